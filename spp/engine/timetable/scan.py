"""All best itineraries from one station, in one pass over the legs (a connection scan).

An itinerary is best if it costs least and, among those, has the fewest changes. Both add up leg by
leg, so the beginning of a best itinerary is a best way onto its last leg. Each set of tied ways is
a node: a step, which adds a leg to an earlier set, or a fork, which joins two disjoint sets and
knows the first one's share of the ways. Following the forks by their shares is uniform.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...jit import inline
from ..log import counters, record_type
from ..machine import unsigned, wide
from .legs import Legs

START = 0  # the node of the empty itinerary
STEP = -1.0  # in place of a fork's share

# A step goes on from `first` with the leg at the place `second`.
NODE = record_type(share=np.float64, first=np.int32, second=np.int32)
_LABEL = record_type(cost=np.float64, count=np.float64, changes=np.int32, node=np.int32)
_MANY = 1e300


class Ways(NamedTuple):
    """A set of tied itineraries; there is none if `cost` is infinite."""

    cost: float
    number: float
    changes: int
    node: int


class Scan(NamedTuple):
    fares: np.ndarray  # what each leg adds to the cost; inf when it is full
    aboard: np.ndarray  # the best ways to be on each leg
    waiting: np.ndarray  # to be at its gate once it has arrived
    arrived: np.ndarray  # (N,) and to end at each station
    nodes: np.ndarray
    state: Any


def new_scan(legs: Legs, fares: np.ndarray, slack: float, limit: float) -> Scan:
    """Costs tie within the factor `slack`."""

    def labels(count: int) -> np.ndarray:
        made = np.zeros(count, _LABEL)
        made["cost"] = math.inf
        return made

    state = counters(
        slack=np.float64, limit=np.float64, nodes=np.int64, first=np.int64, in_logs=np.bool_
    )
    state["slack"], state["limit"] = slack, min(limit, np.finfo(float).max)
    # A leg makes one step, and at most a fork for each way onto it, at its gate and at its station.
    nodes = np.empty(4 * len(fares) + len(legs.feeders), NODE)
    return Scan(
        fares, labels(len(fares)), labels(len(fares)), labels(len(legs.firsts)), nodes, state
    )


@inline
def scan_from(legs: Legs, scan: Scan, origin: int) -> int:
    """Fill `scan.arrived` and `scan.nodes`, and return the work done."""
    state, first = scan.state, wide(legs.firsts[origin])
    for place in range(state.first, first):
        scan.aboard[place].cost = scan.waiting[place].cost = math.inf
    state.first = first
    # Where ties are too many to count in floats, their logarithms serve from then on.
    while not _pass(legs, scan, origin, first) and not state.in_logs:
        state.in_logs = True
    return len(scan.fares) - first + len(scan.arrived)


@inline
def _pass(legs: Legs, scan: Scan, origin: int, first: int) -> bool:
    """Return whether the numbers of ways have stayed within range."""
    slack, limit, in_logs = scan.state.slack, scan.state.limit, scan.state.in_logs
    none, used, most = Ways(math.inf, 0.0, wide(0), wide(0)), wide(START + 1), 0.0
    for station in range(len(scan.arrived)):
        scan.arrived[station].cost = math.inf
    for place in range(unsigned(first), unsigned(len(scan.fares))):
        leg, fare, ways = legs.table[place], scan.fares[place], none
        if fare < math.inf:
            ways = _read(scan.aboard, leg.previous, 0)
            if leg.origin == origin:
                start = Ways(leg.opening, 0.0 if in_logs else 1.0, wide(0), wide(START))
                ways, used = _better(scan, ways, start, used, slack, in_logs)
            before = legs.table[place - unsigned(1)]
            for slot in range(unsigned(before.feeders_end), unsigned(leg.feeders_end)):
                changing = _read(scan.waiting, legs.feeders[slot], 1)
                ways, used = _better(scan, ways, changing, used, slack, in_logs)
        if ways.cost + fare + leg.closing <= limit:
            node = scan.nodes[unsigned(used)]
            node.share, node.first, node.second = STEP, ways.node, place
            ways, used = Ways(ways.cost + fare, ways.number, ways.changes, used), used + 1
            most = max(most, ways.number)
        else:
            ways = none
        _write(scan.aboard, place, ways)
        waiting = _read(scan.waiting, leg.earlier, 0)
        if ways.cost < math.inf and leg.destination >= 0:
            waiting, used = _better(scan, waiting, ways, used, slack, in_logs)
            ending = Ways(ways.cost + leg.closing, ways.number, ways.changes, ways.node)
            known = _read(scan.arrived, leg.destination, 0)
            known, used = _better(scan, known, ending, used, slack, in_logs)
            _write(scan.arrived, leg.destination, known)
        _write(scan.waiting, place, waiting)
    scan.state.nodes = used
    return most * len(scan.fares) < _MANY


@inline
def _better(
    scan: Scan, known: Ways, new: Ways, used: int, slack: float, in_logs: bool
) -> tuple[Ways, int]:
    """The better of two sets, or both if they tie; and the number of nodes in use."""
    if new.cost * slack < known.cost:
        return new, used
    if known.cost * slack < new.cost or new.cost == math.inf or known.changes < new.changes:
        return known, used
    if new.changes < known.changes:
        return new, used
    if in_logs:
        larger = max(known.number, new.number)
        number = larger + math.log1p(math.exp(-abs(known.number - new.number)))
        share = math.exp(new.number - number)
    else:
        number = known.number + new.number
        share = new.number / number
    node = scan.nodes[unsigned(used)]
    node.share, node.first, node.second = share, new.node, known.node
    return Ways(known.cost, number, known.changes, used), used + 1


@inline
def _read(labels: np.ndarray, place: int, changes: int) -> Ways:
    label = labels[unsigned(place)]
    return Ways(label.cost, label.count, wide(label.changes) + changes, wide(label.node))


@inline
def _write(labels: np.ndarray, place: int, ways: Ways) -> None:
    label = labels[unsigned(place)]
    label.cost, label.count, label.changes, label.node = ways
