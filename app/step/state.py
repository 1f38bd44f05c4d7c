"""The cursor of the Step tab, and the run that it moves along."""

import secrets
from functools import partial

import param

from spp.stepping import Choice, Outcome

from ..shared.help import GLOSSARY
from ..shared.model_options import ModelOptions
from ..shared.visit import State, Visit
from ..shared.work import Job
from . import choices, story
from .exhibit import Exhibit, Recipe, build
from .setup import Setup


class StepState(State):
    """Fires `moved` when there is a new demand to show; the browser does the animating."""

    step = param.Integer(0, bounds=(0, None), label="Demand t", doc=GLOSSARY["t"])
    served = param.Integer(
        0, bounds=(0, None), softbounds=(0, 1), label="Served demands",
        doc="Drag to go anywhere in the run.",
    )  # fmt: skip
    clicked = param.String("", doc="The demands made by clicking, as a link spells them.")
    speed = param.Selector(
        default=1,
        objects={f"{factor}×": factor for factor in (0.5, 1, 2, 4, 8, 16, 64)},
        label="Speed",
        doc="How fast a demand plays. At 1× it takes about three seconds.",
    )
    skip = param.Boolean(
        True,
        label="Play skips refusals",
        doc="Late in a run nearly every demand is refused. Off: Play shows each of them.",
    )
    show = param.Selector(
        objects={
            "Clusters": "clusters",
            "Service against t": "service-t",
            "Service against p": "service-p",
        },
        label="Plots",
        doc=" ".join(f"{name}: {GLOSSARY[name]}" for name in ("p", "P", "S", "service", "cost")),
    )
    playing = param.Boolean(False)
    origin = param.Integer(None, allow_None=True, doc="The first of two clicked nodes.")
    busy = param.Boolean(False, doc="Whether the exhibit is behind the controls.")
    exhibit = param.ClassSelector(class_=Exhibit, default=None)
    moved = param.Event()

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.outcome: Outcome | None = None
        self.sentence = ""
        self.animated = False
        self._recipe: Recipe | None = None
        self._job: Job | None = None
        self._own_move = self._due = False
        self.setup = setup = Setup(visit)
        self._values = setup.values()
        # After the setup's own checks, so that a refused value never gets here.
        setup.param.watch(self._restart, list(Setup.NAMES), precedence=1)
        setup.options.param.watch(self._restart, list(ModelOptions.NAMES), precedence=1)
        setup.param.watch(self._request, "layout", precedence=1)
        visit.param.watch(self._restart, "demand", precedence=1)
        visit.param.watch(lambda _event: self._change_tab(), "tab")
        visit.address.track("step", setup, "graph")
        visit.address.track("step", setup.options, *ModelOptions.NAMES)
        visit.address.track("step", setup, *Setup.NAMES)
        visit.address.track("step", self, "clicked", "step", "speed", "skip", "show")
        visit.on_close(self._forget)
        self._request()

    def next_demand(self) -> None:
        self._go(self.step + 1, animated=True)

    def next_served(self) -> None:
        self._go(self._served_time(self.served + 1), animated=True)

    def back(self) -> None:
        self._go(self.step - 1)

    def previous_served(self) -> None:
        on_one = self.outcome is not None and self.outcome.served
        self._go(self._served_time(self.served - on_one))

    def reset(self) -> None:
        """Return to the intact network, and forget the clicked demands."""
        self.param.update(playing=False, origin=None, clicked="", step=0)

    def reseed(self) -> None:
        self.setup.seed = secrets.randbelow(100_000)

    def toggle_play(self) -> None:
        if self.playing:
            self.playing = False
        elif self._end > 0:
            if self.step == self._end:
                self._go(0)
            self.playing = True
            self.play_on()

    def play_on(self) -> None:
        """Play the next demand. The browser asks for it, so a slow one is never flooded."""
        if self.playing:
            t = self._served_time(self.served + 1) if self.skip else self.step + 1
            self._go(t, animated=True, playing=t < self._end)

    def pick(self, node: int | None) -> None:
        """Take a click on a node, or beside all of them. Two nodes make the next demand."""
        if self.busy or self.exhibit is None:
            return
        origin, t = self.origin, self.step + 1
        if node is not None and origin not in (None, node):
            earlier = [choice for choice in self.exhibit.choices if choice.t < t]
            text = choices.write([*earlier, Choice(t, origin, node)])
            choices.read(text)
            self.origin, self.clicked = None, text
            self._go(t, animated=True, past_end=True)
        else:
            self.playing = self.playing and node is None
            self.origin = node if origin is None else None

    @property
    def _end(self) -> int:
        return 0 if self.busy or self.exhibit is None else self.exhibit.timeline.end

    def _served_time(self, n_served: int) -> int:
        """Return the time of a served demand; past the last of them, the end of the run."""
        if self.exhibit is None:
            return 0
        timeline = self.exhibit.timeline
        return timeline.end if n_served > len(timeline.run.service) else timeline.time_of(n_served)

    def _go(
        self, t: int, animated: bool = False, playing: bool = False, past_end: bool = False
    ) -> None:
        self.playing = playing
        if past_end or (not self.busy and 0 <= t <= self._end):
            self._own_move, self.animated = True, animated
            try:
                self.step = t
            finally:
                self._own_move = False

    @param.depends("step", watch=True)
    def _follow_step(self) -> None:
        if not self._own_move:
            self.playing = self.animated = False
        if self.busy or self.exhibit is None:
            return
        if self.step > self._end:
            raise ValueError(f"this run ends at demand {self._end:,}")
        self._describe()

    @param.depends("served", watch=True)
    def _scrub(self) -> None:
        if self.exhibit is not None and self.served != self.exhibit.timeline.n_served(self.step):
            self._go(self._served_time(self.served))

    def _describe(self) -> None:
        timeline = self.exhibit.timeline
        self.outcome = timeline.outcome(self.step) if self.step else None
        self.sentence = story.tell(timeline, self.outcome, self.exhibit.recipe.network.unit)
        self.param.update(served=timeline.n_served(self.step), origin=None)
        self.param.trigger("moved")

    @param.depends("clicked", watch=True)
    def _follow_clicked(self) -> None:
        made = self.exhibit.choices if self.exhibit is not None else ()
        if choices.read(self.clicked) != made or self.busy:
            self._request()

    def _change_tab(self) -> None:
        self.playing = False
        if self.busy:
            self._request()

    def _restart(self, *_events: object) -> None:
        if self._values != (values := self.setup.values()):
            self._values, self._recipe, self.busy = values, None, True
            self.reset()
            self._request()

    def _request(self, *_events: object) -> None:
        """Rebuild later, so that a link or a lesson can finish setting several values."""
        if self._job is not None:
            self._job.cancel()
        self.param.update(busy=True, playing=False)
        self.animated = False
        if not self._due:
            self._due = True
            self.visit.soon(self._rebuild)

    def _rebuild(self) -> None:
        self._due = False
        if self.visit.tab != "step":
            return
        setup = self.setup
        try:
            self._recipe = recipe = self._recipe or Recipe(
                setup.network(), setup.options.model(), setup.budget, setup.seed
            )
        except ValueError as error:
            self._fail(error)
            return
        work = partial(build, recipe, setup.layout, choices.read(self.clicked), self.exhibit)
        self._job = self.visit.background(lambda _cancelled: work(), self._adopt, self._fail)

    def _adopt(self, exhibit: Exhibit) -> None:
        end = exhibit.timeline.end
        if exhibit.complaint:
            self.visit.tell(exhibit.complaint, "warning")
        if self.step > end:
            self.visit.address.reject("step", str(self.step), f"this run ends at demand {end:,}")
            self.step = 0
        self.param.update(exhibit=exhibit, busy=False, clicked=choices.write(exhibit.choices))
        self.param.served.softbounds = (0, max(len(exhibit.timeline.run.service), 1))
        self._describe()

    def _fail(self, error: Exception) -> None:
        self.visit.report(error)
        self.outcome, self.sentence = None, f"Not run: {self.visit.messages[-1][1]}"
        self.param.update(exhibit=None, busy=False)
        self.param.trigger("moved")

    def _forget(self) -> None:
        with param.discard_events(self):
            self.exhibit = self.outcome = self._recipe = self._job = None
        self._values = ()
