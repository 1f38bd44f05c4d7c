"""The operator's limit on live runs at once, over all visitors."""

import threading
from collections import Counter
from collections.abc import Hashable

from spp.graphs.timetable import Timetable


class Places:
    """Counts the visitors who have a run going.

    A visitor who starts again, while the run before is still ending, keeps one place.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders: Counter[Hashable] = Counter()

    def take(self, holder: Hashable, limit: int) -> None:
        with self._lock:
            if holder not in self._holders and len(self._holders) >= limit:
                raise ValueError(
                    f"this server is at its limit of live runs at once ({limit}); "
                    "press Run again in a moment"
                )
            self._holders[holder] += 1

    def give_back(self, holder: Hashable) -> None:
        with self._lock:
            self._holders -= Counter([holder])


PLACES = Places()


def booking_work(timetable: Timetable) -> float:
    """Return a measure of what one run takes: its seats, each dearer among more legs."""
    return timetable.total_capacity * max(timetable.n_edges / 1000, 1)
