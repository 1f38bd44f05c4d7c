"""Keeps a forecast of the next demand up with the cursor, while anything on the page shows one."""

from functools import partial
from typing import Any

import param

from spp.model.stepping import Forecast

from ..visit import engine
from ..visit.visit import State
from ..visit.work import OneAtATime
from .exhibit import Exhibit
from .state import StepState


class Forecasts(State):
    latest: Any = param.Parameter(None, doc="The exhibit, and each pane's (Forecast, removals).")

    def __init__(self, state: StepState) -> None:
        super().__init__(state.visit)
        self._state = state
        self._asked: tuple[Exhibit, list[int]] | None = None
        self._forecasting = OneAtATime(state.visit, self._catch_up)
        state.param.watch(self._catch_up, ["moved", "at", "damage", "show"], precedence=1)
        self._catch_up()

    def _catch_up(self, *_events: object) -> None:
        state, exhibit = self._state, self._state.exhibit
        is_shown = state.damage or state.show == "distributions"
        is_busy = self._forecasting.busy or state.busy
        if is_busy or exhibit is None or exhibit.is_timetable or not is_shown:
            return
        removals = [moment.removed for moment in state.moments()]
        if self._asked == (exhibit, removals):
            return

        def work(_cancelled: object) -> tuple[Exhibit, list[tuple[Forecast, int]]]:
            engine.ready.wait()
            return exhibit, [
                (reel.timeline.forecast(removed), removed)
                for reel, removed in zip(exhibit.reels, removals, strict=False)
            ]

        self._asked = exhibit, removals
        self._forecasting.start(work, partial(setattr, self, "latest"), instead=self.latest)
