"""What there is to see of one demand on a timetable: its itinerary, or what stood in its way."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...engine.timetable.scan import START, STEP
from ...graphs.timetable import Timetable
from .. import booking
from .outcome import NO_PATH, Outcome

NO_CONNECTION, SOLD_OUT, OVER_BUDGET = "no connection in time", "sold out", "over budget"
CARRIERS, TOO_LATE = "carriers", "too late"


@dataclass(frozen=True, eq=False)
class Journey(Outcome):
    """An `Outcome` whose paths are itineraries, and whose distances are least costs.

    Attributes
    ----------
    reason : str
        Why it was refused: `NO_CONNECTION`, `SOLD_OUT` or `OVER_BUDGET`; "" if it was served.
    legs : array
        The rows of the itinerary that tells its story. That is the one booked; the best one left,
        if over budget; the best of the empty timetable, if sold out; or else one that fails at a
        change, if there is such a one.
    obstacle : str
        Why that change fails: `CARRIERS` that do not cooperate, or it comes `TOO_LATE`.
    missed : int
        The place in `legs` of the leg that cannot be boarded then, or 0.
    first_cost : float
        For a refused demand, its least cost while every seat was free.
    """

    reason: str
    legs: np.ndarray
    obstacle: str = ""
    missed: int = 0
    first_cost: float = np.nan


def changes(timetable: Timetable, legs: np.ndarray) -> list[int]:
    """The places in an itinerary of the legs that one changes to."""
    return (np.flatnonzero(timetable.previous[legs[1:]] != legs[:-1]) + 1).tolist()


class _Search:
    """The engine's own scan from one origin, read as itineraries."""

    def __init__(
        self, timetable: Timetable, seats: np.ndarray, origin: int, limit: float = np.inf
    ) -> None:
        self._scan = booking.scan_from(timetable, seats, origin, limit)
        self._table = booking.legs_of(timetable).table
        self.costs: np.ndarray = self._scan.arrived["cost"] / booking.unit_of(timetable)

    def best(self, station: int) -> np.ndarray:
        """The rows of one best itinerary; none if the station is out of reach."""
        return self._way(self._end(station))

    def onto(self, row: int) -> np.ndarray:
        """The same for one that ends with this leg, which must be among `alightings`."""
        return self._way(self._scan.aboard["node"][1:][self._table["row"][1:] == row][0])

    def alightings(self) -> np.ndarray:
        """The legs with which an itinerary can end."""
        is_end = (self._scan.aboard["cost"] < np.inf) & (self._table["destination"] >= 0)
        rows: np.ndarray = self._table["row"][is_end]
        return rows

    def parents(self) -> np.ndarray:
        """The station before each on a best itinerary, or -1."""
        nodes, reached = self._scan.nodes, np.isfinite(self.costs)
        ends = self._scan.arrived["node"][reached]
        while (is_fork := nodes["share"][ends] != STEP).any():
            ends[is_fork] = nodes["first"][ends[is_fork]]
        parents = np.full(len(reached), -1, np.int32)
        parents[reached] = self._table["origin"][nodes["second"][ends]]
        return parents

    def ties(self, station: int) -> tuple[int, np.ndarray]:
        """The number of best itineraries, and the rows of all their legs."""
        end, rows = self._end(station), set()
        onward = Counter({end: int(end != START)})
        # A node is made after those that it points to, so its count is whole when its turn comes.
        for node in range(end, START, -1):
            if node in onward:
                share, first, second = self._scan.nodes[node].tolist()
                onward[first] += onward[node]
                if share == STEP:
                    rows.add(self._table["row"][second])
                else:
                    onward[second] += onward[node]
        return onward[START], np.array(sorted(rows), np.int32)

    def _end(self, station: int) -> int:
        return int(self._scan.arrived["node"][station]) if self.costs[station] < np.inf else START

    def _way(self, node: int) -> np.ndarray:
        places = []
        while node != START:
            share, node, second = self._scan.nodes[node].tolist()
            places += [second] * (share == STEP)
        return np.array(self._table["row"][places[::-1]], np.int32)


class Seating:
    """The seats of a timetable that are left at one moment: its `Snapshot`.

    Examples
    --------
    >>> bus = Timetable.from_legs("AB", "BC", [0, 900], [600, 1500], seats=5)
    >>> journey = Seating(bus, np.array([5, 0])).describe(1, 0, 2)
    >>> journey.reason, journey.legs.tolist()
    ('sold out', [0, 1])
    """

    def __init__(self, timetable: Timetable, seats: np.ndarray) -> None:
        self.timetable, self.seats = timetable, seats

    def reach(self, origin: int, limit: float) -> np.ndarray:
        """To which stations a demand would be served."""
        return np.isfinite(_Search(self.timetable, self.seats, origin, limit).costs)

    def describe(
        self,
        t: int,
        origin: int,
        destination: int,
        path: np.ndarray = NO_PATH,
        used: np.ndarray = NO_PATH,
    ) -> Journey:
        """Describe a demand that took the legs `used` along `path`, or that was refused."""
        now = _Search(self.timetable, self.seats, origin)
        costs, parents = now.costs.copy(), now.parents()
        costs[origin], parents[origin] = 0, -1  # not those of a round trip
        seen = (t, origin, destination, costs, parents, *now.ties(destination), path, used)
        if len(used):
            return Journey(*seen, "", used)
        empty = _Search(self.timetable, self.timetable.seats, origin)
        first_cost = float(empty.costs[destination])
        for reason, search in ((OVER_BUDGET, now), (SOLD_OUT, empty)):
            if len(legs := search.best(destination)):
                return Journey(*seen, reason, legs, first_cost=first_cost)
        miss = self._across_carriers(origin, destination) or self._late(empty, origin, destination)
        return Journey(*seen, NO_CONNECTION, *miss, first_cost)

    def _across_carriers(self, origin: int, destination: int) -> tuple[np.ndarray, str, int] | None:
        """The itinerary that full cooperation would allow, if there is one."""
        rules, carriers = self.timetable.rules, self.timetable.carriers
        if rules.cooperation == "full" or carriers is None:
            return None
        open_to_all = self.timetable.replace(cooperation="full")
        legs = _Search(open_to_all, self.seats, origin).best(destination)
        if not len(legs):
            legs = _Search(open_to_all, open_to_all.seats, origin).best(destination)
        alliances = rules.alliances if rules.cooperation == "alliances" else ()
        for place in changes(self.timetable, legs):
            pair = {carriers.at(legs[place - 1]), carriers.at(legs[place])}
            if len(pair) > 1 and not any(pair <= set(alliance) for alliance in alliances):
                return legs, CARRIERS, place
        return None

    def _late(self, empty: _Search, origin: int, destination: int) -> tuple[np.ndarray, str, int]:
        """The last leg to the destination that is missed by least, after the earliest way to it."""
        timetable, ends = self.timetable, empty.alightings()
        (starts, stops), arrivals = timetable.edges.T, timetable.arrivals
        earliest = np.full(timetable.n_nodes, np.inf)
        np.minimum.at(earliest, stops[ends], arrivals[ends])
        is_last = (stops == destination) & (starts != origin)
        spare = np.where(is_last, timetable.departures - earliest[starts], -np.inf)
        last = int(spare.argmax())
        if not -np.inf < spare[last] < timetable.rules.min_connection:
            return NO_PATH, "", 0
        feeders = ends[stops[ends] == starts[last]]
        way = empty.onto(feeders[arrivals[feeders].argmin()])
        return np.append(way, last).astype(np.int32), TOO_LATE, len(way)
