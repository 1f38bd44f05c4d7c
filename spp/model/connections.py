"""Which changes a timetable's rules allow, as links between gates."""

from typing import Any

import numpy as np

from ..engine.timetable.legs import Links
from ..graphs.timetable import Timetable

TICKS = 1e6  # in a second; times are whole ticks, so that sums and differences are exact
MAX_CONNECTIONS = 50_000_000


def links_of(timetable: Timetable) -> Links:
    """A gate here is one of the timetable's, as seen by a group of carriers that change alike."""
    import pandas as pd  # which a run on a graph should not wait for

    rules, transfers = timetable.rules, timetable.transfers
    (boarding, outward), (alighting, inward) = (_gates(timetable, end) for end in (0, 1))
    n_pairs = inward.value_counts(["station", "group"]) * outward.value_counts(["station", "group"])
    _check_size(n_pairs.sum())
    links = inward.merge(outward, on=["station", "group"]).assign(seconds=0.0)
    if transfers is not None:
        listed = pd.DataFrame(transfers.pairs, columns=["gate", "to"]).assign(
            seconds=transfers.seconds
        )
        special = inward.merge(listed, on="gate").merge(
            outward.rename(columns={"gate": "to"}), on=["to", "group"]
        )
        links = pd.concat([special, links]).drop_duplicates(["number_x", "number_y"])
    links = links[links["seconds"] < np.inf]
    seconds = np.maximum(links["seconds"].to_numpy(float), rules.min_connection)
    between = (links["firm_x"] != links["firm_y"]).to_numpy()
    seconds = np.maximum(seconds, between * (rules.interline or 0))
    pairs = links[["number_x", "number_y"]].to_numpy(np.int64)
    _check_size(np.bincount(boarding + 1, minlength=len(outward) + 1)[pairs[:, 1] + 1].sum())
    return Links(boarding, alighting, pairs, np.maximum(np.rint(seconds * TICKS), 1))


def _gates(timetable: Timetable, end: int) -> tuple[np.ndarray, Any]:
    """The number of each leg's gate at one end, or -1; and a row for each gate."""
    import pandas as pd

    transfers, stations, groups = timetable.transfers, timetable.edges[:, end], _groups(timetable)
    carriers, gates = timetable.carriers, stations if transfers is None else transfers.gates[:, end]
    firms = carriers.codes if carriers and timetable.rules.interline else groups
    access = timetable.access
    rows = np.arange(len(gates)) if access is None else np.flatnonzero(access[:, end])
    keys = gates[rows].astype(np.int64) * (firms.max(initial=0) + 1) + firms[rows]
    _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
    numbers = np.full(len(gates), -1, np.int32)
    numbers[rows] = inverse
    columns = {"number": numbers, "gate": gates, "station": stations, "group": groups}
    return numbers, pd.DataFrame(
        {k: v[rows[firsts]] for k, v in (columns | {"firm": firms}).items()}
    )


def _groups(timetable: Timetable) -> np.ndarray:
    """For each leg a number, which a change must keep."""
    rules, carriers = timetable.rules, timetable.carriers
    if rules.cooperation == "full" or carriers is None:
        return np.zeros(timetable.n_edges, np.int32)
    groups = np.arange(len(carriers.names), dtype=np.int32)
    for alliance in rules.alliances if rules.cooperation == "alliances" else ():
        members = [carriers.names.index(name) for name in alliance]
        groups[members] = min(members, default=0)
    return groups[carriers.codes]


def _check_size(count: float) -> None:
    if count > MAX_CONNECTIONS:
        raise ValueError(
            f"the rules for changes make {count:,.0f} kinds of connection, past the limit of "
            f"{MAX_CONNECTIONS:,}; join fewer stops, or drop the longer time between carriers"
        )
