"""The settings and questions of the views Trips and What if."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param

from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.planning.changes import change_links
from spp.model.planning.effect import study_effect
from spp.model.planning.report import Overlay, study_service
from spp.model.planning.search import study_links
from spp.model.planning.study import Study
from spp.model.planning.trials import MAX_HORIZON, MAX_RUNS, Trials

from ..visit.visit import State, Visit
from ..widgets.model_options import ModelOptions
from ..widgets.units import Units
from .asking import Asking
from .edits import Edits
from .leg_picker import LegPicker
from .ranking import Ranking, Subject
from .uploads import NetworkUpload

BEST = 5
PAUSE_SECONDS = 0.3  # Settings that change together start one study.
_OVERLAYS = {
    "Nothing": "none",
    "Your changes": "changes",
    "A shuffle": "shuffle",
    "Second network": "second",
}
_QUESTIONS = {
    "Your changes": "changes",
    "Which links should I reinforce?": "reinforce",
    "Which loss hurts most?": "close",
}
_LEG_QUESTIONS = {
    "Your changes": "changes",
    "Which legs need more seats?": "reinforce",
    "Which loss hurts most?": "close",
}


class Planner(State):
    """Follows the ranking's network, budget and seed. Only the open view's question is asked."""

    LINKED = ("horizon", "repeats", "overlay", "question", "factor")

    horizon = param.Integer(
        None,
        bounds=(1, MAX_HORIZON),
        label="Horizon T",
        doc="The demands in each run. Left empty: as many as ask for about all the capacity.",
    )
    repeats = param.Integer(
        None,
        bounds=(2, MAX_RUNS),
        label="Runs",
        doc="Runs to average over. Left empty: from 20 to 200, by the size of the work.",
    )
    overlay: Any = param.Selector(
        objects=_OVERLAYS,
        label="Compare with",
        doc="""It meets the same demands. Your changes are those under What if. A shuffle rewires
        the links at random: each node keeps its degree, and each link its cost and capacity.""",
    )
    question: Any = param.Selector(
        objects=_QUESTIONS,
        label="Question",
    )
    factor = param.Number(
        2,
        bounds=(1, 1000),
        inclusive_bounds=(False, True),
        label="Reinforce by a factor of",
        doc="What the search multiplies a link's capacity, or a leg's seats, by.",
    )
    subject = param.Parameter(None, doc="The Subject, unless the model's options are refused.")
    second = param.Parameter(None, doc="The network to compare with.")
    second_name = param.String("")

    def __init__(self, visit: Visit, ranking: Ranking, options: ModelOptions) -> None:
        super().__init__(visit)
        self._ranking, self._options = ranking, options
        self.edits = Edits(visit)
        self.picker = LegPicker(self.edits)
        self._has_legs = False
        self.trips = Asking(visit, self._prepare_trips)
        self.what_if = Asking(visit, self._prepare_what_if)
        self._open: Asking | None = None
        self._timer = visit.every(PAUSE_SECONDS, self._catch_up)
        both = partial(self._outdate, self.trips, self.what_if)
        ranking.param.watch(lambda *_events: both(), ["budget", "seed"])
        self.param.watch(lambda *_events: both(), ["subject", "horizon", "repeats"])
        self.param.watch(lambda *_events: self._outdate(self.trips), ["overlay", "second"])
        self.param.watch(lambda *_events: self._outdate(self.what_if), ["question", "factor"])
        self.edits.param.watch(self._follow_edits, "made")

    def show(self, subject: Subject | None) -> None:
        if subject is not None:
            self.edits.follow(graph := subject.graph)
            self.picker.follow(graph if isinstance(graph, Timetable) else None)
            self._offer(isinstance(graph, Timetable))
        self.subject = subject

    def open(self, view: str) -> None:
        self._open = {"trips": self.trips, "what-if": self.what_if}.get(view)
        self._timer.start()

    def take_second(self, upload: NetworkUpload, filename: str, data: bytes) -> None:
        """Read a second network with the choices made for the first."""
        read = upload.reader_of(filename, data, self._has_legs)
        self.visit.background(
            lambda _cancelled: read(),
            lambda graph: self.param.update(
                second=graph, second_name=filename[-80:], overlay="second"
            ),
        )

    def _offer(self, has_legs: bool) -> None:
        if has_legs != self._has_legs:
            self._has_legs = has_legs
            overlay = self.overlay if self.overlay == "changes" else "none"
            self.param.update(question="changes", overlay=overlay, second=None, second_name="")
            overlays = {a: b for a, b in _OVERLAYS.items() if not (has_legs and b == "shuffle")}
            self.param.overlay.objects = overlays
            self.param.question.objects = dict(_LEG_QUESTIONS if has_legs else _QUESTIONS)

    def _follow_edits(self, _event: object) -> None:
        self._outdate(*[self.trips] * (self.overlay == "changes"))
        if self.edits.made:
            self.question = "changes"
        self._outdate(*[self.what_if] * (self.question == "changes"))

    def _outdate(self, *questions: Asking) -> None:
        for asking in questions:
            asking.forget()
        self._timer.start()

    def _catch_up(self) -> None:
        self._timer.stop()
        is_idle = self._open is self.what_if and self.question == "changes" and not self.edits.made
        if self._open is not None and self._open.is_stale and not is_idle:
            self._open.start(asked=False)

    def _trials(self) -> Callable[[], Trials]:
        if self.subject is None:
            raise ValueError(self._ranking.problem)
        (graph, demands, _), ranking = self.subject, self._ranking
        budget = Units.of(graph).budget(ranking.budget)
        return partial(Trials.of, graph, self.horizon, budget, demands, ranking.seed)

    def _changed(self) -> Callable[[], AnyNetwork]:
        if not self.edits.made:
            raise ValueError("Make a change first, under What if.")
        return partial(change_links, self.subject.graph, self.edits.fitting(self.subject.graph))

    def _prepare_trips(self) -> Callable[[], Study[Any]]:
        trials, runs, second = self._trials(), self.repeats, self.second
        overlay: Callable[[], Overlay] = (lambda: "shuffle") if self.overlay == "shuffle" else _none
        if self.overlay == "changes":
            overlay = self._changed()
        elif self.overlay == "second":
            if second is None:
                raise ValueError("Upload a second network to compare with.")
            overlay = partial(self._options.model().apply, second)
        return lambda: study_service(trials(), overlay(), runs)

    def _prepare_what_if(self) -> Callable[[], Study[Any]]:
        trials, runs, action, factor = self._trials(), self.repeats, self.question, self.factor
        if action != "changes":
            return lambda: study_links(trials(), action, BEST, factor, runs)
        changed = self._changed()
        return lambda: study_effect(trials(), changed(), runs)


def _none() -> None:
    return None
