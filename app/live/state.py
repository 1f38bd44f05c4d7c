"""Starts and stops the Live tab's experiment, and tells the view when there is more to draw."""

import re
import secrets
import threading
import time
from functools import partial
from typing import Any

import param

from spp.checks import parse_size
from spp.drawing.raster import MAX_SIDE
from spp.graphs.timetable import Timetable
from spp.sweep.notation import format_sizes
from spp.wording import counted

from ..visit.places import PLACES
from ..visit.visit import State, Visit
from ..visit.work import Job
from ..widgets.model_options import ModelOptions
from ..widgets.samples import ON_US_MAP, SAMPLES
from .album import Album
from .naming import Naming
from .setup import Setup

FRAME_SECONDS = 0.12
QUICK_EDGES = 2**19  # work up to this size starts by itself when a setting changes
_SHOWS = {"Clusters": "clusters", "Service": "service", "Picture": "picture"}
_TIMETABLE_SHOWS = {"Seats": "seats", "Clusters": "clusters", "Service": "service"}


class LiveState(State):
    """The experiment on show. It runs on a thread; a timer fires `advanced` as it goes."""

    show: Any = param.Selector(
        objects=_SHOWS,
        label="",
        doc="Clusters: how the network falls apart. Service: what its users get. "
        "Picture: the clusters themselves. Seats: what a timetable has left to offer.",
    )
    at = param.Number(None, bounds=(0, 1), label="p", doc="Of the picture; None follows the runs.")
    no_picture = param.String("", doc="Why the experiment has no picture, if it has none.")
    log_s = param.Boolean(True, label="Log axis for S", doc="S spans many decades at large N.")
    experiment: Any = param.Parameter(None, doc="The latest Experiment, running or not.")
    exact = param.Dict({}, doc="N and k, as far as the exact C = 1 curves apply to them.")
    running = param.Boolean(False)
    has_whole_runs = param.Boolean(False)
    progress = param.Number(0.0)
    status = param.String("")
    advanced = param.Event()

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.setup = Setup(visit)
        self.album: Album | None = None
        self.naming = Naming()
        self._offer_shows()
        self.setup.param.watch(self._offer_shows, "graph", precedence=1)
        visit.address.track("live", self, "show", "log_s", "at")
        self._job: Job | None = None
        self._turn = threading.Lock()  # a new run waits for the last to free its memory
        self._began = 0.0
        self._subject = ""
        self._tried: list[object] = []
        self._timer = visit.every(FRAME_SECONDS, self._refresh)
        self._timer.stop()
        self.setup.param.watch(self._changed, list(Setup.NAMES))
        self.setup.options.param.watch(self._changed, list(ModelOptions.NAMES))
        visit.param.watch(self._changed, ["tab", "network", "demand"])
        visit.on_close(self._forget)
        self._try_start()

    def start(self) -> None:
        """Run the present settings, in place of whatever is running."""
        self._tried = self.setup.choices()
        experiment, subject, exact = self.setup.experiment(), self._describe(), self._exact()
        no_picture = self.setup.no_picture()
        album = None if no_picture else Album(self.setup.graph in ON_US_MAP)
        PLACES.take(self._turn, self.visit.settings.max_live_runs)
        turn = self._turn

        def work(cancelled: threading.Event) -> float:
            try:
                with turn:
                    experiment.run(cancelled, *([album.take] if album else []))
                return time.monotonic()
            finally:
                PLACES.give_back(turn)

        if self._job is not None:
            self._job.cancel()
        self._began, self._subject, self.album = time.monotonic(), subject, album
        self.naming = Naming(tuple(experiment.budgets), self.setup.options.units)
        at = self.at if self.experiment is None else None  # A link's stays.
        try:
            self._watch_album()
            self.param.update(
                exact=exact, experiment=experiment, running=True, no_picture=no_picture, at=at
            )
            self._timer.start()
            self._refresh()
        finally:  # even if drawing fails: only the work gives the place back
            self._job = self.visit.background(work, partial(self._end, "Done in"), self._fail)

    def stop(self) -> None:
        """Stop, and keep what has been drawn."""
        if self.running and self._job is not None:
            self._job.cancel()
            self._end("Stopped after", time.monotonic())
            self.visit.background(self._wait_for_last_words, lambda _none: self._refresh())

    def _wait_for_last_words(self, _cancelled: object) -> None:
        with self._turn:  # A stopped run still draws its image.
            pass

    def reseed(self) -> None:
        self.setup.seed = secrets.randbelow(100_000)
        if self._tried != self.setup.choices():
            self.start()

    def draw_lattice(self) -> None:
        nodes = min(parse_size(self.setup.nodes), MAX_SIDE**2)
        budgets = re.sub(r"(?i)[,;]?\s*explosive", "", self.setup.budgets).strip(",; ") or "1"
        self.setup.param.update(graph="lattice", nodes=format_sizes([nodes]), budgets=budgets)
        self.start()

    @param.depends("show", watch=True)
    def _watch_album(self) -> None:
        if self.album is not None:
            self.album.is_watched = self.show == "picture"

    def _offer_shows(self, *_events: object) -> None:
        is_timetable = isinstance(self.setup.fixed_graph(), Timetable)
        shows = _TIMETABLE_SHOWS if is_timetable else _SHOWS
        if shows != self.param.show.get_range():
            self.param.show.objects = dict(shows)
            if is_timetable or self.show not in shows.values():
                self.show = next(iter(shows.values()))

    def _try_start(self) -> None:
        try:
            self.start()
        except ValueError as error:
            self._refuse(error)

    def _changed(self, *_events: object) -> None:
        # Later, so that a link or a lesson can finish setting several values.
        self.visit.soon(self._catch_up)

    def _catch_up(self) -> None:
        if self.visit.tab != "live" or self._tried == self.setup.choices():
            return
        try:
            experiment = self.setup.experiment()
        except ValueError as error:
            self._tried = self.setup.choices()
            self._refuse(error)
            return
        if self.setup.work() * len(experiment.budgets) * experiment.repeats <= QUICK_EDGES:
            self._try_start()
        elif not self.running:
            self.status = "Press Run to draw the new settings."

    def _refresh(self) -> None:
        experiment = self.experiment
        self.progress = round(experiment.progress, 3)
        self.has_whole_runs = bool(experiment.whole_runs) and not self.running
        if self.running:
            repeat = min(len(experiment.records) // len(experiment.budgets) + 1, experiment.repeats)
            which = f", repeat {repeat} of {experiment.repeats}" if experiment.repeats > 1 else ""
            going = ", ".join(map(self.naming.units.title, experiment.running))
            doing = f"Running{'' if self.naming.compares else f' C = {going}'}{which}"
            self.status = f"{self._subject}. {doing if experiment.snapshots else 'Building it'}…"
        self.param.trigger("advanced")

    def _end(self, words: str, when: float) -> None:
        self._timer.stop()
        self.running = False
        self.status = f"{self._subject}. {words} {when - self._began:.2f} s."
        self._refresh()

    def _fail(self, error: Exception) -> None:
        self._end("Failed after", time.monotonic())
        self._refuse(error)

    def _refuse(self, error: Exception) -> None:
        self.visit.report(error)
        if not self.running:
            self.status = f"Not run: {self.visit.messages[-1][1]}"

    def _forget(self) -> None:
        with param.discard_events(self):
            self.experiment = self._job = self.album = None

    def _describe(self) -> str:
        setup = self.setup
        if (graph := setup.fixed_graph()) is None:
            return f"{setup.family().describe()}, N = {setup.size()[0]:,}"
        title = SAMPLES[setup.graph].title if setup.graph in SAMPLES else self.visit.network_name
        _, node, edge = graph.words
        return f"{title}, {counted(graph.n_nodes, node)} and {counted(graph.n_edges, edge)}"

    def _exact(self) -> dict[str, float]:
        setup, options = self.setup, self.setup.options
        uses_extras = any(getattr(options, name) for name in options.offered)
        if uses_extras or options.demand != "uniform":
            return {}
        n_nodes, n_edges = setup.size()
        if setup.graph == "erdos-renyi":
            return {"n_nodes": n_nodes, "mean_degree": 2 * n_edges / n_nodes}
        return {"n_nodes": n_nodes}
