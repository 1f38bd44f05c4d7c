"""Repeated and background work that belongs to one visit."""

import threading
import time
from collections.abc import Callable
from typing import Any

from bokeh.document import Document

Call = Callable[[], object]


class Timer:
    """Calls `callback` every `period` seconds while running.

    Each call is scheduled when the one before has ended, and always after a pause, so a slow
    callback neither piles up nor starves other visitors.
    """

    SHORTEST_PAUSE = 0.005

    def __init__(self, document: Document | None, period: float, callback: Call) -> None:
        self.period = period
        self.callback = callback
        self._document = document
        self._turn: object | None = None

    @property
    def running(self) -> bool:
        return self._turn is not None

    def start(self) -> None:
        if not self.running:
            self._schedule(self.period)

    def stop(self) -> None:
        self._turn = None

    def close(self) -> None:
        """Stop for good."""
        self._turn = self._document = None

    def _schedule(self, delay: float) -> None:
        # A call that was scheduled before a stop finds that it is no longer its turn.
        turn = self._turn = object()

        def fire() -> None:
            if self._turn is not turn:
                return
            began = time.monotonic()
            try:
                self.callback()
            except Exception:
                self.stop()
                raise
            if self._turn is turn:
                self._schedule(max(self.period - (time.monotonic() - began), self.SHORTEST_PAUSE))

        if self._document is not None:
            self._document.add_timeout_callback(fire, round(1000 * delay))


class Job:
    """One piece of work whose outcome is handed to `done` or `failed` through `deliver`."""

    def __init__(
        self,
        work: Callable[[threading.Event], Any],
        done: Callable[[Any], object] | None,
        failed: Callable[[Exception], object],
        deliver: Callable[[Call], None],
    ) -> None:
        self.running = True
        self._cancelled = threading.Event()
        self._work, self._done, self._failed, self._deliver = work, done, failed, deliver

    def cancel(self) -> None:
        """Ask the work to end, and drop its outcome."""
        self._cancelled.set()
        self.running = False

    def run(self) -> None:
        try:
            result = self._work(self._cancelled)
        except Exception as error:
            self._hand_over(self._failed, error)
        else:
            self._hand_over(self._done, result)

    def _hand_over(self, receiver: Callable[[Any], object] | None, outcome: object) -> None:
        def finish() -> None:
            self.running = False
            if receiver is not None and not self._cancelled.is_set():
                receiver(outcome)

        self._deliver(finish)
