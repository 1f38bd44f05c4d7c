"""Keeps the exhibit up with the controls, working in the background."""

from contextlib import suppress
from functools import partial
from typing import Any

import param

from ..visit.visit import State, Visit
from ..visit.work import Job
from ..widgets.model_options import ModelOptions
from . import choices
from .exhibit import Exhibit, Recipe, build, shared
from .setup import Setup


def build_first_screen() -> None:
    """Build what a visitor without a link sees first."""
    Workshop(Visit()).request()


class Workshop(State):
    """Fires `restarted` when the settings call for a new run, and `built` when work ends."""

    clicked = param.String("", doc="The demands made by clicking, as a link spells them.")
    busy = param.Boolean(False, doc="Whether the exhibit is behind the controls.")
    exhibit: Any = param.Parameter(None, doc="The Exhibit; None before the first, or on failure.")
    restarted = param.Event()
    built = param.Event()

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.setup = setup = Setup(visit)
        self._values = setup.values()
        self._recipe: Recipe | None = None
        self._job: Job | None = None
        self._due = False
        # After the setup's own checks, so that a refused value never gets here.
        setup.param.watch(self._restart, list(Setup.NAMES), precedence=1)
        setup.options.param.watch(self._restart, list(ModelOptions.NAMES), precedence=1)
        setup.param.watch(self.request, "layout", precedence=1)
        visit.param.watch(self._restart, "demand", precedence=1)
        visit.param.watch(lambda _event: self.request() if self.busy else None, "tab")
        visit.on_close(self._forget)

    def begin(self) -> None:
        """Take a shared exhibit at once, so that it comes with the page, or else ask for one."""
        exhibit = None
        with suppress(ValueError):  # `request` reports it
            exhibit = None if self.clicked else shared(self._new_recipe(), self.setup.layout)
        if exhibit is None:
            self.request()
        else:
            self._adopt(exhibit)

    def request(self, *_events: object) -> None:
        """Build later, so that a link or a lesson can finish setting several values."""
        if self._job is not None:
            self._job.cancel()
        self.busy = True
        if not self._due:
            self._due = True
            self.visit.soon(self._start)

    @param.depends("clicked", watch=True)
    def _follow_clicked(self) -> None:
        made = () if self.exhibit is None else self.exhibit.choices
        if choices.read(self.clicked) != made or self.busy:
            self.request()

    def _restart(self, *_events: object) -> None:
        if self._values != (values := self.setup.values()):
            self._values, self._recipe, self.busy = values, None, True
            self.param.trigger("restarted")
            self.request()

    def _new_recipe(self) -> Recipe:
        setup = self.setup
        budgets = tuple(setup.options.units.budget(text).label for text in setup.budgets())
        return Recipe(setup.network(), setup.options.model(), budgets, setup.seed)

    def _start(self) -> None:
        self._due = False
        if self.visit.tab != "step" or not self.busy:
            return
        setup = self.setup
        try:
            self._recipe = recipe = self._recipe or self._new_recipe()
        except ValueError as error:
            self._fail(error)
            return
        work = partial(build, recipe, setup.layout, choices.read(self.clicked), self.exhibit)
        self._job = self.visit.background(lambda _cancelled: work(), self._adopt, self._fail)

    def _adopt(self, exhibit: Exhibit) -> None:
        self._recipe = exhibit.recipe
        if exhibit.complaint:
            self.visit.tell(exhibit.complaint, "warning")
        self.param.update(exhibit=exhibit, busy=False, clicked=choices.write(exhibit.choices))
        self.param.trigger("built")

    def _fail(self, error: Exception) -> None:
        self.visit.report(error)
        self.param.update(exhibit=None, busy=False)
        self.param.trigger("built")

    def _forget(self) -> None:
        with param.discard_events(self):
            self.exhibit = self._recipe = self._job = None
        self._values = ()
