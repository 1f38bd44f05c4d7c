"""How many threads a run may take without holding up other work."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from time import monotonic, process_time

import psutil

MOST_THREADS = 8  # beyond which serving the demands in order takes most of the time
_LEAST_SECONDS = 0.09  # between two looks; the system counts idle time in hundredths

_running: set[Claim] = set()


@cache
def usable_cores() -> int:
    import loky  # which knows a container's limit

    return int(loky.cpu_count())


def thread_bytes(n_nodes: int) -> int:
    """A generous estimate of the memory that each further thread takes."""
    return 32 * n_nodes


class Claim:
    """Gives a run an even share of the cores that other programs have lately left alone."""

    def __init__(self, n_nodes: int) -> None:
        self._threads, self._seen = 1, _clocks()
        room = psutil.virtual_memory().available // 2 // thread_bytes(n_nodes)
        self._most = min(1 + room, MOST_THREADS)

    def renew(self) -> int:
        """The threads for the next piece of the run."""
        now = _clocks()
        passed, idle, own = (after - before for after, before in zip(now, self._seen, strict=True))
        if passed >= _LEAST_SECONDS:
            self._seen, free = now, min((idle + own) / passed, usable_cores())
            self._threads = max(min(int(free / len(_running) + 0.3), self._most), 1)
        return self._threads


@contextmanager
def free_cores(n_nodes: int) -> Iterator[Claim]:
    _running.add(claim := Claim(n_nodes))
    try:
        yield claim
    finally:
        _running.discard(claim)


def _clocks() -> tuple[float, float, float]:
    return monotonic(), psutil.cpu_times().idle, process_time()
