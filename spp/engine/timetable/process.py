"""A run on a timetable in progress.

Each origin has a bound: the demand from it that its latest scan could serve. A pair that fails once
fails for good, so the next demand within the bounds comes after a geometric wait whose success is
their share of all demand. A uniform point below its origin's bound then picks the destination.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...jit import inline, kernel
from ..chance import MAX_TIME, uniform, wait, wait_scale
from ..ledger import Ledger, Served, check_time, empty, has_room, new_ledger
from ..log import Log, counters, new_log, record_removal
from ..sum_tree import locate, new_tree, set_weight
from .legs import Legs
from .scan import START, Scan, scan_from
from .surveys import Surveys, destination_at, draw, is_known, keep, new_surveys, node_of
from .wants import Wants, want_from

TRIES = 4  # draws from an old scan before a new one is made
_DEMAND_COST = 32  # in the units of work: legs scanned


class Desk(NamedTuple):
    """All that a booking reads and changes. Legs go by their places in the scan."""

    legs: Legs
    scan: Scan
    surveys: Surveys
    wants: Wants
    bounds: np.ndarray  # a sum tree, by origin
    listed: np.ndarray  # pairs to take in order, unless the demand is random
    edges: np.ndarray
    seats: np.ndarray
    changed: np.ndarray  # the number of the booking that last changed each fare
    way: np.ndarray
    filled: np.ndarray  # the row of each leg in the log
    state: Any


class Booking:
    """Serves any demand on a timetable, and keeps every itinerary."""

    def __init__(
        self,
        edges: np.ndarray,
        seats: np.ndarray,
        legs: Legs,
        scan: Scan,
        by_seats: bool,
        unit: float,
        wants: Wants,
        listed: np.ndarray | None,
        rng: np.ndarray,
    ) -> None:
        self.log = new_log(len(edges))
        self.done = False
        self.served: list[Served] = []  # with the rows of legs in place of nodes
        self.filled = np.empty(len(edges), np.int32)
        state = counters(total=np.float64, served=np.int64, is_random=np.bool_, by_seats=np.bool_)
        bounds = new_tree(wants.totals)
        state["total"], state["is_random"], state["by_seats"] = bounds[1], listed is None, by_seats
        self._desk = Desk(
            legs=legs,
            scan=scan,
            surveys=new_surveys(scan),
            wants=wants,
            bounds=bounds,
            listed=np.array([] if listed is None else listed, np.int32, order="C").reshape(-1, 2),
            edges=edges,
            seats=np.append(0, seats[legs.table["row"][1:]]),
            changed=np.zeros(len(edges) + 1, np.int64),
            way=np.empty(len(edges), np.int32),
            filled=self.filled,
            state=state,
        )
        self._ledger, self._rng, self._unit = new_ledger(len(edges)), rng, unit

    def advance(self, work: int) -> None:
        stop_work = self.log.now["work"] + work
        self.done = _serve(self._desk, self.log, self._ledger, self._rng, stop_work)
        part = empty(self._ledger)
        self.served.append(part._replace(costs=part.costs / self._unit))
        check_time(part, self.log, self.done)

    def remaining_edges(self) -> np.ndarray:
        return np.delete(self._desk.edges, self.filled[: self.log.now["removed"]], axis=0)


@kernel
def _serve(desk: Desk, log: Log, ledger: Ledger, rng: np.ndarray, stop_work: int) -> bool:
    """Serve demands until the work is done; return True when none is left."""
    now, bounds, is_random = log.now, desk.bounds, desk.state.is_random
    while bounds[1] > 0 if is_random else now.t < len(desk.listed):
        if now.work >= stop_work or not has_room(ledger) or now.t > MAX_TIME // 2:
            return False
        origin, destination, point = 0, 0, 0.0
        if is_random:
            now.t += wait(rng, wait_scale(bounds[1] / desk.state.total))
            origin, _ = locate(bounds, uniform(rng) * bounds[1])
            point = uniform(rng) * bounds[len(bounds) // 2 + origin]
        else:
            origin, destination = desk.listed[now.t, 0], desk.listed[now.t, 1]
            now.t += 1
        now.work += _DEMAND_COST
        for turn in range(TRIES + 1):
            if turn == TRIES or not is_known(desk.surveys, origin):
                now.work += _survey(desk, origin)
            if is_random and turn == 0:
                destination = destination_at(desk.surveys, origin, point)
            node = node_of(desk.surveys, origin, destination)
            if node == START:
                break
            since = desk.surveys.origins[origin].served
            length = draw(desk.surveys, node, rng, desk.changed, since, desk.way)
            if length:
                _book(desk, length, log, ledger)
                break
    return True


@inline
def _survey(desk: Desk, origin: int) -> int:
    work = scan_from(desk.legs, desk.scan, origin)
    want_from(desk.wants, origin)
    bound = keep(desk.surveys, desk.scan, desk.wants, origin, desk.state.served)
    set_weight(desk.bounds, origin, bound)
    return work


@inline
def _book(desk: Desk, length: int, log: Log, ledger: Ledger) -> None:
    """Take a seat on each leg of `desk.way`, from origin to destination."""
    table, fares, used = desk.legs.table, desk.scan.fares, ledger.used
    desk.state.served += 1
    cost = table[desk.way[length - 1]].opening
    for step in range(length):
        place = desk.way[length - 1 - step]
        row = ledger.nodes[used.nodes + step] = table[place].row
        cost += fares[place]
        desk.seats[place] -= 1
        if desk.seats[place] == 0:
            desk.filled[log.now.removed] = row
            record_removal(log, desk.edges[row, 0], desk.edges[row, 1])
            fares[place], desk.changed[place] = math.inf, desk.state.served
        elif desk.state.by_seats:
            fares[place], desk.changed[place] = 1 / desk.seats[place], desk.state.served
    ledger.t[used.rows], ledger.lengths[used.rows] = log.now.t, length
    ledger.costs[used.rows] = cost + table[desk.way[0]].closing
    used.rows += 1
    used.nodes += length


@kernel
def servable_from(legs: Legs, scan: Scan, wants: Wants, origin: int) -> float:
    """Scan from an origin, and return the demand from it that could be served now."""
    scan_from(legs, scan, origin)
    want_from(wants, origin)
    volume = 0.0
    for station in range(len(scan.arrived)):
        if scan.arrived[station].cost < math.inf:
            volume += wants.row[station]
    return volume
