"""One service day of a GTFS feed, as a timetable."""

import dataclasses
import os
from typing import Any

import numpy as np
import pandas as pd

from ...graphs.legs import Names
from ...graphs.timetable import Timetable
from ...wording import counted
from ..networks.identifiers import unique_labels
from .feed import Feed, cell_at, converted, natural, open_feed, refuse, rows_in
from .options import DEFAULT_SEATS, TimetableOptions
from .seats import mode_of, seats_of
from .service_days import Calendar, iso
from .stations import Stations
from .stop_times import Legs, legs_of, read_calls, read_frequencies, repeated
from .transfers import read_transfers

_NEAR_METRES = 200


def read_feed(source: bytes | str | os.PathLike[str], options: TimetableOptions) -> Timetable:
    """The timetable in a folder or a zip."""
    with open_feed(source, options) as feed:
        for name in ("stops.txt", "trips.txt", "stop_times.txt", "routes.txt"):
            feed.require(name)
        feed.require("calendar.txt", "calendar_dates.txt")
        stops, parents = _stops(feed)
        routes = _keyed(feed, "routes.txt", (), ("agency_id", "route_short_name", "route_type"))
        trips = _keyed(feed, "trips.txt", ("route_id", "service_id"))
        ids = {"stop": stops.ids, "route": _texts(routes, "route_id")}
        ids["trip"] = _texts(trips, "trip_id")
        trip_routes = rows_in(trips, "route_id", ids["route"])
        refuse(trips, "route_id", trip_routes < 0, "a route that is not in routes.txt")
        legs, journeys, date = _day(feed, trips, stops, options)
        rows = {"stop": legs.stops, "route": trip_routes[legs.trips], "trip": legs.trips}
        transfers = read_transfers(feed, ids, parents, rows)
        operation = _operation(feed, routes, rows["route"], options)
    served = np.flatnonzero(np.bincount(parents[legs.stops].ravel()))
    stations = Stations(*(np.asarray(column)[served] for column in stops))
    stations, groups = stations.joined(options.join, feed.notes)
    if transfers is not None:
        feed.notes.append("Took times to change, and any walks, from transfers.txt.")
    elif not options.join and (near := stations.count_near(_NEAR_METRES)):
        feed.notes.append(
            f"{near:,} stations lie within {_NEAR_METRES} m of another. Nobody can change between "
            "them unless they are joined, with join= (--join)."
        )
    numbers = np.zeros(len(parents), np.int32)
    numbers[served] = groups
    return Timetable.checked(
        edges=numbers[parents][legs.stops],
        departures=legs.times[:, 0],
        arrivals=legs.times[:, 1],
        trips=journeys,
        access=None if legs.access.all() else legs.access,
        transfers=transfers,
        notes=tuple(feed.notes),
        date=date,
        **operation,
        **stations.attributes(),
    )


def _day(
    feed: Feed, trips: Any, stops: Stations, options: TimetableOptions
) -> tuple[Legs, Names, str]:
    """The legs of the chosen day, the trips that they belong to, and its date."""
    trip_ids, services = _texts(trips, "trip_id"), trips["service_id"].array
    calendar = Calendar(feed, services.categories)
    frequencies = read_frequencies(feed, trip_ids)
    calls = read_calls(feed, trip_ids, stops.ids)
    n_legs = np.bincount(calls["trip"], minlength=len(trips)) - 1
    if not (n_legs > 0).any():
        raise ValueError("stop_times.txt has no trip with two stops")
    repeats = np.bincount(frequencies["trip"], frequencies["count"], len(trips)).astype(float)
    repeats[np.setdiff1d(np.arange(len(trips)), frequencies["trip"])] = 1
    repeats[n_legs < 1] = 0
    day = calendar.choose(
        options.date, np.bincount(services.codes, repeats, len(services.categories))
    )
    if not options.date:
        feed.notes.insert(0, f"Took {iso(day)}, the feed's busiest day.")
    runs = calendar.running(day)[services.codes]
    if short := np.count_nonzero(runs & (n_legs < 1)):
        feed.notes.append(f"Left out {counted(short, 'trip')} with fewer than two stops.")
    runs &= repeats > 0
    options.check_size((n_legs * repeats)[runs].sum(), repeats[runs].sum())
    calls = calls[runs[calls["trip"]]]
    legs = legs_of(calls, stops.places, feed.notes)
    legs, numbers, names = repeated(legs, frequencies, trip_ids)
    if len(names) > runs.sum():
        made = f"{counted(len(names), 'trip')} of {runs.sum():,}"
        feed.notes.append(f"Made {made}, by their frequencies.")
    return legs, Names(numbers, names), iso(day)


def _stops(feed: Feed) -> tuple[Stations, np.ndarray]:
    """Every stop, and the row of its station: its topmost parent, or itself."""
    rows = _keyed(feed, "stops.txt", (), ("stop_name", "stop_lon", "stop_lat", "parent_station"))
    ids, own = _texts(rows, "stop_id"), np.arange(len(rows))
    places = np.column_stack(
        [converted(rows, name, _degrees, "a number") for name in ("stop_lon", "stop_lat")]
    )
    # Feeds put a stop whose place they do not know at (0, 0).
    places[~(np.abs(places) <= (360, 90)).all(axis=1) | ~places.any(axis=1)] = np.nan
    parents, has_parent = rows_in(rows, "parent_station", ids), _texts(rows, "parent_station") != ""
    if (is_orphan := has_parent & (parents < 0)).any():
        feed.notes.append(
            f"Joined {counted(is_orphan.sum(), 'stop')} by a parent that is not in the feed: "
            f"{cell_at(rows, 'parent_station', is_orphan.argmax())}."
        )
        siblings = pd.Series(own).groupby(rows["parent_station"].array.codes).transform("first")
        parents = np.where(is_orphan, siblings, parents)
    parents = np.where(has_parent, parents, own).astype(np.int32)
    parents = parents[parents][parents]  # A boarding area lies on a platform, in a station.
    refuse(rows, "parent_station", parents[parents] != parents, "whose parents form a circle")
    lends = np.isnan(places[parents, 0]) & ~np.isnan(places[:, 0])
    places[parents[lends]] = places[lends]
    places = np.where(np.isnan(places), places[parents], places)
    return Stations(ids, _texts(rows, "stop_name"), places), parents


def _operation(
    feed: Feed, routes: Any, rows: np.ndarray, options: TimetableOptions
) -> dict[str, Any]:
    """The routes, carriers and seats of legs on these rows of `routes`, and the rules."""
    agencies = _keyed(feed, "agency.txt", (), ("agency_id", "agency_name"), key="agency_id")
    agency_ids = _texts(agencies, "agency_id").tolist()
    firms = dict(zip(agency_ids, _labels(agencies, "agency_id", "agency_name"), strict=True))
    if len(firms) == 1:  # Then routes need not name it.
        firms[""] = firms[agency_ids[0]]
    columns = (
        _texts(routes, "route_id"),
        _labels(routes, "route_id", "route_short_name"),
        _texts(routes, "route_short_name"),
        [firms.get(key, key) for key in routes["agency_id"]],
        [mode_of(natural(text)) for text in routes["route_type"]],
    )
    kinds = []
    for column in columns:
        codes, names = pd.factorize(np.array(column, object))
        kinds.append(Names(codes.astype(np.int32), names.tolist()))
    used = np.flatnonzero(np.bincount(rows))
    seats = np.zeros(len(routes), np.int64)
    seats[used] = seats_of(options.seats, [kind.take(used) for kind in kinds], len(used))
    if options.seats is None:
        feed.notes.append(f"A feed has no seats: gave each leg {DEFAULT_SEATS}.")
    carriers = kinds[3].names
    alliances = tuple(
        tuple(name if name in carriers else firms.get(name, name) for name in group)
        for group in options.alliances
    )
    return {
        "routes": kinds[1].take(rows),
        "carriers": kinds[3].take(rows) if any(carriers) else None,
        "capacities": seats[rows],
        "rules": dataclasses.replace(options.rules, alliances=alliances),
    }


def _keyed(
    feed: Feed, name: str, required: tuple[str, ...], optional: tuple[str, ...] = (), key: str = ""
) -> Any:
    """A file with one row for each id. The id is required, unless it is given as `key`."""
    if not key:
        key = f"{name.removesuffix('s.txt')}_id"
        required = (key, *required)
    rows = feed.read(name, required, optional)
    distinct = rows.drop_duplicates()
    if len(distinct) < len(rows):
        feed.notes.append(
            f"Skipped {counted(len(rows) - len(distinct), 'repeated row')} of {name}."
        )
    again = distinct[key].duplicated().to_numpy()
    refuse(distinct, key, again, "which an earlier line has with other values")
    return distinct


def _texts(rows: Any, column: str) -> Any:
    return rows[column].to_numpy(object)


def _labels(rows: Any, key: str, name: str) -> list[str]:
    return list(map(str, unique_labels(_texts(rows, key), _texts(rows, name))))


def _degrees(text: str) -> float | None:
    try:
        return float(text.replace(",", ".") or "nan")
    except ValueError:
        return None
