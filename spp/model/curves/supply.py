"""What a timetable has left to offer as a run goes on."""

import math
from collections.abc import Callable

import numpy as np

from ...graphs.timetable import Timetable
from ..booking import Servable
from ..demand import Demand
from ..service import Service

COLUMNS = ("t", "seats", "servable")
_WORK_A_POINT = 5e6  # legs scanned
_MOST_SKIPPED = 20


class Supply:
    """The shares of the seats left and of the demand still servable, after t demands.

    Each point is exact, and takes a scan from every origin. So they are taken at the given
    `times` (of a large timetable, at only some), and after the last served demand.
    """

    def __init__(
        self, timetable: Timetable, demand: Demand, limit: float, times: np.ndarray
    ) -> None:
        self._timetable, self._seats = timetable, timetable.seats.copy()
        self._servable = Servable(timetable, demand, limit)
        self._costs_move = timetable.rules.cost == "seats" and limit < math.inf
        self._measured = -1  # the number of legs that were full then, or of seats sold
        stride = min(math.ceil(self._servable.work / _WORK_A_POINT) or 1, _MOST_SKIPPED)
        self.times = times[::stride]
        self._t = self._taken = 0

    def add(
        self, service: Service, is_last: bool, cancelled: Callable[[], bool] = lambda: False
    ) -> dict[str, np.ndarray]:
        """Take in the next served demands, and return the points that they complete."""
        assert service.legs is not None
        legs, starts = service.legs.nodes, service.legs.starts
        self._t = int(service.t[-1]) if len(service) else self._t
        due = self.times[self._taken : np.searchsorted(self.times, self._t, side="right")].tolist()
        self._taken += len(due)
        if is_last and self._t not in self.times[: self._taken]:
            due.append(max(self._t, 1))
        points, sold = [], 0
        for t in due:
            upto = starts[np.searchsorted(service.t, t, side="right")]
            np.subtract.at(self._seats, legs[sold:upto], 1)
            sold = upto
            if not self._measure(cancelled):
                break
            seats = self._seats.sum() / max(self._timetable.total_capacity, 1)
            points.append((t, seats, self._servable.share))
        np.subtract.at(self._seats, legs[sold:], 1)
        return dict(zip(COLUMNS, np.array(points, float).reshape(-1, 3).T, strict=True))

    def _measure(self, cancelled: Callable[[], bool]) -> bool:
        gone = self._timetable.seats - self._seats if self._costs_move else self._seats == 0
        if self._measured != gone.sum():
            if any(cancelled() for _ in self._servable.measure(self._seats)):
                return False
            self._measured = gone.sum()
        return True
