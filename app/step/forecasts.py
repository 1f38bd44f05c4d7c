"""Keeps a forecast of the next demand up with the cursor, while anything on the page shows one."""

from typing import Any

import param

from spp.model.stepping import Forecast

from ..visit import engine
from ..visit.visit import State
from .exhibit import Exhibit
from .state import StepState


class Forecasts(State):
    """One is worked out at a time; moves meanwhile lead to one more."""

    latest: Any = param.Parameter(None, doc="The exhibit, and each pane's (Forecast, removals).")

    def __init__(self, state: StepState) -> None:
        super().__init__(state.visit)
        self._state = state
        self._asked: tuple[Exhibit, list[int]] | None = None
        self._working = False
        state.param.watch(self._catch_up, ["moved", "at", "damage", "show"], precedence=1)
        self._catch_up()

    def _catch_up(self, *_events: object) -> None:
        state, exhibit = self._state, self._state.exhibit
        is_shown = state.damage or state.show == "distributions"
        if self._working or state.busy or exhibit is None or exhibit.is_timetable or not is_shown:
            return
        removals = [moment.removed for moment in state.moments()]
        if self._asked == (exhibit, removals):
            return

        def work(_cancelled: object) -> list[tuple[Forecast, int]]:
            engine.ready.wait()
            return [
                (reel.timeline.forecast(removed), removed)
                for reel, removed in zip(exhibit.reels, removals, strict=False)
            ]

        def done(found: list[tuple[Forecast, int]]) -> None:
            self._working, self.latest = False, (exhibit, found)
            self._catch_up()

        def failed(error: Exception) -> None:
            self._working = False
            self.visit.report(error)

        self._asked, self._working = (exhibit, removals), True
        self.visit.background(work, done, failed)
