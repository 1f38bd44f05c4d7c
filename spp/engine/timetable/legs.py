"""Legs laid out for a scan in the order of their arrivals.

People wait at gates. Each leg names the one that arrived at its gate before it and, for each gate
from which one can change to it, the last leg that arrives there in time: its feeders. So no leg is
linked to all that it connects with. Place 0 stands for no leg.
"""

from typing import NamedTuple

import numpy as np

from ..log import record_type

_LEG = record_type(
    opening=np.float64,  # what it costs to begin here; inf if one may not
    closing=np.float64,  # and to end here
    origin=np.int32,
    destination=np.int32,  # -1 if one may not alight
    previous=np.int32,  # of the same trip
    earlier=np.int32,  # at the same gate
    feeders_end=np.int32,  # they begin where those of the place before end
    row=np.int32,  # in the timetable
)


class Links(NamedTuple):
    """The changes that can be made."""

    boarding: np.ndarray  # (L,) the gate at which one boards each leg; -1 for none
    alighting: np.ndarray
    pairs: np.ndarray  # (K, 2) from an alighting gate to a boarding gate
    times: np.ndarray  # (K,) the least that each takes; positive


class Legs(NamedTuple):
    table: np.ndarray
    feeders: np.ndarray
    firsts: np.ndarray  # (N,) the place of the first leg with which one can leave each station


def new_legs(
    n_nodes: int,
    edges: np.ndarray,
    times: np.ndarray,
    trip_order: np.ndarray,
    previous: np.ndarray,
    links: Links,
    terms: tuple[np.ndarray, np.ndarray],
) -> Legs:
    """`times` are (departure, arrival), and `terms` each leg's opening and closing cost."""
    # Legs of no duration keep the order of their trip. A feeder arrives strictly earlier.
    rows = trip_order[np.argsort(times[trip_order, 1], kind="stable")]
    places = np.zeros(len(rows) + 1, np.int32)  # the last entry serves for row -1
    places[rows] = np.arange(1, len(rows) + 1)
    boarding, alighting, times = links.boarding[rows], links.alighting[rows], times[rows]
    table = np.zeros(len(rows) + 1, _LEG)
    legs = table[1:]
    legs["row"], legs["origin"], legs["previous"] = rows, edges[rows, 0], places[previous[rows]]
    legs["destination"] = np.where(alighting < 0, -1, edges[rows, 1])
    legs["opening"] = np.where(boarding < 0, np.inf, terms[0][rows])
    legs["closing"] = terms[1][rows]
    by_gate = np.argsort(alighting, kind="stable")
    is_same_gate = alighting[by_gate[1:]] == alighting[by_gate[:-1]]
    legs["earlier"][by_gate[1:]] = (by_gate[:-1] + 1) * is_same_gate
    fed, feeders = _feeders(links._replace(boarding=boarding, alighting=alighting), times, by_gate)
    legs["feeders_end"] = np.cumsum(np.bincount(fed, minlength=len(rows)))
    firsts = np.full(n_nodes, len(table), np.int32)
    openers = np.flatnonzero(legs["opening"] < np.inf)
    np.minimum.at(firsts, legs["origin"][openers], openers + 1)
    return Legs(table, feeders, firsts)


def _feeders(links: Links, times: np.ndarray, by_gate: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each leg that has a feeder, once for each, and the feeder's place."""
    by_target = np.argsort(links.pairs[:, 1], kind="stable")
    targets = links.pairs[by_target, 1]
    starts, ends = (np.searchsorted(targets, links.boarding, side) for side in ("left", "right"))
    counts = ends - starts
    fed = np.repeat(np.arange(len(times)), counts)
    link = by_target[np.arange(len(fed)) + (ends - np.cumsum(counts))[fed]]
    in_time = np.searchsorted(times[:, 1], times[fed, 0] - links.times[link], side="right")
    gates, span = links.pairs[link, 0].astype(np.int64), len(times) + 1
    keys = links.alighting[by_gate].astype(np.int64) * span + by_gate
    found = np.searchsorted(keys, gates * span + in_time) - 1
    is_fed = (found >= 0) & (keys[found] // span == gates)
    return fed[is_fed], (by_gate[found[is_fed]] + 1).astype(np.int32)
