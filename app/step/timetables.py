"""What the browser is sent of a timetable, beyond what it is of any network."""

from typing import Any

import numpy as np

from spp.drawing.node_layouts import line_up
from spp.graphs.legs import Names
from spp.graphs.timetable import Timetable
from spp.model.run import Run
from spp.model.stepping import Journey
from spp.model.stepping.journey import CARRIERS, changes

from .naming import short


def stage(timetable: Timetable) -> dict[str, Any]:
    """Return the legs, and the routes: their lines on the map."""
    ends, routes = timetable.lines
    return {
        "routes": {"tails": ends[:, 0].copy(), "heads": ends[:, 1].copy()},
        "route_of": routes,
        "departures": timetable.departures - timetable.midnight,
        "arrivals": timetable.arrivals - timetable.midnight,
        "seats": timetable.seats.astype(np.int32),
        "previous": timetable.previous,
        "trips": _names(timetable.trips),
        "carriers": _names(timetable.carriers),
        "ranks": line_up(timetable),
    }


def bookings(run: Run) -> dict[str, Any]:
    """Return every seat sold, from which a film counts those left at any moment."""
    travelled = run.travelled
    return {
        "served": run.service.t.astype(float),
        "sold": travelled.nodes.astype(np.uint16),  # Step's legs are fewer than 2^16
        "sold_by": travelled.starts.astype(np.int32),
    }


def demand(timetable: Timetable, journey: Journey) -> dict[str, Any]:
    """Return the itinerary that tells a demand's story, whether or not it was booked."""
    legs, boarded = journey.legs, changes(timetable, journey.legs)
    ends = timetable.edges[legs].tolist()
    calls = [station for place in boarded for station in (ends[place - 1][1], ends[place][0])]
    story = {
        "legs": legs.tolist(),
        "changes": boarded,
        "calls": [*dict.fromkeys(calls)],
        "missed": journey.missed,
        "obstacle": "no cooperation" if journey.obstacle == CARRIERS else journey.obstacle,
    }
    return story if journey.served else story | {"tied": legs, "n_paths": ""}


def _names(names: Names | None) -> dict[str, Any] | None:
    return names and {"codes": names.codes, "names": [*map(short, names.names)]}
