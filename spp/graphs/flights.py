"""An invented day of flights on real routes."""

from functools import cache

import numpy as np

from .distances import great_circle_km
from .timetable import Timetable

# Each stands for the routes of one real carrier. Names, times, seats and alliances are invented.
CARRIERS = ("Amber", "Birch", "Cedar", "Dune", "Ember", "Fern", "Gale", "Heath", "Iris")
_ALLIANCES = (CARRIERS[0::3], CARRIERS[1::3], CARRIERS[2::3])
_KM_A_SECOND = 800 / 3600
_ON_THE_GROUND = 1800
_EASTERN_LONGITUDE = -75


@cache
def us_flights(n_flights: int = 1000, n_airports: int = 60, seats: int = 12) -> Timetable:
    """Flights among the busiest US airports: an illustration, not anyone's schedule.

    Flights fall on routes at random, more of them between larger airports. They leave between
    6:00 and 22:00 by the sun, and are given in Eastern time. See `AIRLINE_CREDIT` for the routes.

    Examples
    --------
    >>> us_flights()
    <Timetable: 60 stations, 1,000 legs, 12,000 seats>
    """
    from bokeh_sampledata.airport_routes import airports, routes

    places = airports.set_index("AirportID")
    flown = routes[["SourceID", "DestinationID", "AirlineID"]].astype(np.int64)
    flown = flown[flown["SourceID"] != flown["DestinationID"]]
    traffic = flown["SourceID"].value_counts().sort_index().sort_values(kind="stable")
    flown = flown[
        flown[["SourceID", "DestinationID"]].isin(traffic.index[-n_airports:]).all(axis=1)
    ]
    sizes = flown["AirlineID"].value_counts().sort_index().sort_values(kind="stable")
    names = dict(zip(sizes.index[::-1], CARRIERS, strict=False))
    flown = flown[flown["AirlineID"].isin(names)]

    rng = np.random.default_rng(0)
    pull = np.sqrt(
        traffic[flown["SourceID"]].to_numpy() * traffic[flown["DestinationID"]].to_numpy()
    )
    flights = flown.iloc[rng.choice(len(flown), n_flights, p=pull / pull.sum())]
    start, end = (places.loc[flights[column]] for column in ("SourceID", "DestinationID"))
    here, there = (ends[["Longitude", "Latitude"]].to_numpy() for ends in (start, end))
    behind = np.round((_EASTERN_LONGITUDE - here[:, 0]) % 360 / 15) % 24
    departures = 300 * rng.integers(6 * 12, 22 * 12, n_flights) + 3600 * np.where(
        behind > 20, 0, behind
    )
    lengths = great_circle_km(here, there).round()
    durations = 300 * np.round((_ON_THE_GROUND + lengths / _KM_A_SECOND) / 300)
    carriers = flights["AirlineID"].map(names).tolist()
    return Timetable.from_legs(
        start["IATA"].tolist(),
        end["IATA"].tolist(),
        departures,
        departures + durations,
        seats,
        lengths=lengths,
        trips=[f"{carrier} {number}" for number, carrier in enumerate(carriers, start=1)],
        carriers=carriers,
        positions=dict(zip([*start["IATA"], *end["IATA"]], [*here, *there], strict=True)),
        min_connection=_ON_THE_GROUND,
        alliances=[[name for name in group if name in carriers] for group in _ALLIANCES],
    )
