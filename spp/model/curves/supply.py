"""What a timetable has left to offer as a run goes on."""

import math
from collections.abc import Callable

import numpy as np

from ...graphs.timetable import Timetable
from ..booking import Servable
from ..demand import Demand, Listed
from ..service import Service

COLUMNS = ("t", "seats", "share", "servable")
_WORK_A_POINT = 2e6  # legs scanned
_MOST_SKIPPED = 8


class Supply:
    """The shares of seats left, of demands served and of demand still servable, after t demands.

    Each point is exact, and takes a scan from every origin. So they are taken at the given
    `times` (of a large timetable, at only some), and at the end of the run.
    """

    def __init__(
        self, timetable: Timetable, demand: Demand, limit: float, times: np.ndarray
    ) -> None:
        self._timetable, self._seats = timetable, timetable.seats.copy()
        self._servable = Servable(timetable, demand, limit)
        self._costs_move = timetable.rules.cost == "seats" and limit < math.inf
        self._measured = -1  # the number of legs that were full then, or of seats sold
        self._listed = len(demand.pairs) if isinstance(demand, Listed) else 0
        stride = min(math.ceil(self._servable.work / _WORK_A_POINT) or 1, _MOST_SKIPPED)
        self.times = times[::stride][times[::stride] <= (self._listed or math.inf)]
        self.at_first = math.nan  # the share servable before any demand
        self._t = self._taken = self._served = 0

    def add(
        self, service: Service, is_last: bool, cancelled: Callable[[], bool] = lambda: False
    ) -> dict[str, np.ndarray]:
        """Take in the next served demands, and return the points that they complete."""
        assert service.legs is not None
        if math.isnan(self.at_first) and self._measure(cancelled):
            self.at_first = self._servable.share
        legs, starts = service.legs.nodes, service.legs.starts
        points, sold = [], 0
        for t in self._due(service, is_last):
            served = np.searchsorted(service.t, t, side="right")
            np.subtract.at(self._seats, legs[sold : starts[served]], 1)
            sold = starts[served]
            if not self._measure(cancelled):
                break
            seats = self._seats.sum() / max(self._timetable.total_capacity, 1)
            points.append((t, seats, (self._served + served) / t, self._servable.share))
        np.subtract.at(self._seats, legs[sold:], 1)
        self._served += len(service)
        columns = np.array(points, float).reshape(-1, len(COLUMNS)).T
        return dict(zip(COLUMNS, columns, strict=True))

    def _due(self, service: Service, is_last: bool) -> list[float]:
        self._t = int(service.t[-1]) if len(service) else self._t
        reached = max(self._t, self._listed, 1) if is_last else self._t
        due = self.times[self._taken : np.searchsorted(self.times, reached, side="right")].tolist()
        self._taken += len(due)
        return [*due, reached] if is_last and reached not in self.times else due

    def _measure(self, cancelled: Callable[[], bool]) -> bool:
        gone = self._timetable.seats - self._seats if self._costs_move else self._seats == 0
        if self._measured != gone.sum():
            if any(cancelled() for _ in self._servable.measure(self._seats)):
                return False
            self._measured = gone.sum()
        return True
