"""Repeated and background work that belongs to one visit."""

import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .gate import Call, Gate

if TYPE_CHECKING:
    from .visit import Visit

Failed = Callable[[Exception], object]


class Timer:
    """Calls `callback` every `period` seconds while running.

    Each call is scheduled when the one before has ended, and always after a pause, so a slow
    callback neither piles up nor starves other visitors. It goes on after a failure, of
    which only the first in a row is raised.
    """

    SHORTEST_PAUSE = 0.005

    def __init__(self, gate: Gate | None, period: float, callback: Call) -> None:
        self.period = period
        self.callback = callback
        self._gate = gate
        self._failing = False
        self._turn: object | None = None

    @property
    def running(self) -> bool:
        return self._turn is not None

    def start(self) -> None:
        if not self.running:
            self._schedule(self.period)

    def stop(self) -> None:
        self._turn = None

    def _schedule(self, delay: float) -> None:
        # A call that was scheduled before a stop finds that it is no longer its turn.
        turn = self._turn = object()

        def fire() -> None:
            if self._turn is not turn:
                return
            began = time.monotonic()
            failed_before, self._failing = self._failing, False
            try:
                self.callback()
            except Exception:
                self._failing = True
                if not failed_before:
                    raise
            finally:
                if self._turn is turn:
                    left = self.period - (time.monotonic() - began)
                    self._schedule(max(left, self.SHORTEST_PAUSE))

        if self._gate is not None:
            self._gate.after(delay, fire)


class Job:
    """One piece of work whose outcome is handed to `done` or `failed` through `deliver`.

    If `done` fails, `failed` is called too, so that it can always free the controls.
    """

    def __init__(
        self,
        work: Callable[[threading.Event], Any],
        done: Callable[[Any], object] | None,
        failed: Failed,
        deliver: Callable[[Call], None],
    ) -> None:
        self.running = True
        self._cancelled = threading.Event()
        self._work, self._done, self._failed, self._deliver = work, done, failed, deliver

    def cancel(self) -> None:
        """Ask the work to end, and drop its outcome."""
        self._cancelled.set()
        self.running = False

    def start(self) -> None:
        """Run on a thread of its own."""
        try:
            threading.Thread(target=self.run, daemon=True).start()
        except RuntimeError as error:  # the system has no thread to spare
            self._hand_over(self._failed, error)

    def run(self) -> None:
        try:
            result = self._work(self._cancelled)
        except Exception as error:
            self._hand_over(self._failed, error)
        else:
            self._hand_over(self._succeed, result)

    def _succeed(self, result: object) -> None:
        try:
            if self._done is not None:
                self._done(result)
        except Exception as error:
            self._failed(error)

    def _hand_over(self, receiver: Callable[[Any], object], outcome: object) -> None:
        def finish() -> None:
            self.running = False
            if not self._cancelled.is_set():
                receiver(outcome)

        self._deliver(finish)


class OneAtATime:
    """One job at a time; changes meanwhile lead to one more.

    `catch_up` is called after each job. It starts the next, unless `busy` or nothing has changed.
    """

    def __init__(self, visit: "Visit", catch_up: Call) -> None:
        self.busy = False
        self._visit, self._catch_up = visit, catch_up

    def start(
        self, work: Callable[[threading.Event], Any], done: Callable[[Any], object], instead: object
    ) -> None:
        """If the job fails, that is reported, and `done` gets `instead`."""

        def finish(result: object) -> None:
            self.busy = False
            done(result)
            self._catch_up()

        def fail(error: Exception) -> None:
            self._visit.report(error)
            finish(instead)

        self.busy = True
        self._visit.background(work, finish, fail)


class Pace:
    """Keeps work that follows a growing sweep to a small share of the server's time."""

    SHARE, LONGEST_REST = 0.12, 20.0

    def __init__(self) -> None:
        self._due = 0.0

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def spend(self, work: Callable[[], Any]) -> Any:
        began = time.thread_time()
        try:
            return work()
        finally:
            rest, now = (time.thread_time() - began) / self.SHARE, time.monotonic()
            self._due = min(max(self._due, now) + rest, now + self.LONGEST_REST)
