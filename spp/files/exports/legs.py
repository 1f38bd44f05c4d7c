"""The columns that say which leg of a timetable a row is about."""

from typing import Any

import numpy as np

from ...graphs.legs import Names
from ...graphs.network import Network
from ...graphs.timetable import Timetable
from .tables import safe_column


def leg_columns(network: Network, rows: np.ndarray) -> dict[str, Any]:
    """For these rows of `edges`. An edge of a graph is known by its ends, and has none."""
    if not isinstance(network, Timetable):
        return {}
    columns: dict[str, Any] = {"leg": rows}
    for kind, names in named_kinds(network).items():
        columns[kind] = safe_column(names.names).take(names.codes[rows])
    return columns | time_columns(network, rows, rows)


def time_columns(timetable: Timetable, firsts: np.ndarray, lasts: np.ndarray) -> dict[str, Any]:
    """When journeys with these first and last legs leave and arrive, on the timetable's clock."""
    columns = {"departure": timetable.departures[firsts], "arrival": timetable.arrivals[lasts]}
    for name, seconds in columns.items():
        distinct, which = np.unique(seconds, return_inverse=True)
        # With seconds throughout, or a spreadsheet would show 25:10 unlike 09:25.
        texts = [timetable.clock(it) for it in distinct.tolist()]
        columns[name] = safe_column([it + ":00" * (it.count(":") < 2) for it in texts]).take(which)
    return columns


def named_kinds(timetable: Timetable) -> dict[str, Names]:
    kinds = {"trip": timetable.trips, "route": timetable.routes, "carrier": timetable.carriers}
    return {kind: names for kind, names in kinds.items() if names is not None}
