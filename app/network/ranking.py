"""Many runs on one network, to see which of its links go first."""

import copy
import io
import threading
import time
from os.path import commonprefix
from typing import NamedTuple

import numpy as np
import pandas as pd
import param

from spp import Run, Simulation
from spp.files.exports.ranks import ranks_table
from spp.files.exports.runs import WRITERS
from spp.files.exports.tables import for_excel, to_csv
from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.demand import DemandLike
from spp.model.ranks import Ranks, rank_edges
from spp.wording import clipped

from ..visit.places import PLACES, booking_work
from ..visit.visit import State, Visit
from ..visit.work import Job
from ..widgets.controls import BudgetText
from ..widgets.help import GLOSSARY
from ..widgets.units import Units

UNASKED_WORK = 25_000_000  # Some seconds: it starts by itself.
QUICK_WORK = 2_000_000  # It does not count against the server's limit on live runs.
GENERAL_SLOWDOWN = 25
EXPORT_EDGES = 250_000
EXPORT_USES = 2_000_000
REDRAW_SECONDS = 0.7
_NAME_WIDTH = 16


class Subject(NamedTuple):
    """A network with the model's options applied, its demand, and its name."""

    graph: AnyNetwork
    demands: DemandLike
    name: str

    @property
    def uses(self) -> float:
        """The most that one run can serve, counted in edges travelled."""
        return self.graph.total_capacity


def link_columns(network: AnyNetwork, rows: list[int]) -> dict[str, list[str]]:
    """Name links in a table. A leg comes with its trip, and its carrier or else its route."""
    names = [*map(network.link_name, rows)]
    if not isinstance(network, Timetable):
        return {"Link": names}
    kinds = {"Trip": network.trips, "Carrier": network.carriers, "Route": network.routes}
    telling = [(title, it) for title, it in kinds.items() if it is not None and len(it.names) > 1]
    return {"Leg": names} | {title: _short([*map(it.at, rows)]) for title, it in telling[:2]}


def _short(names: list[str]) -> list[str]:
    """Cut long names down to where they begin to differ.

    >>> _short(["Weekday-Winter-2024-0815-North", "Weekday-Winter-2024-1140-North"])
    ['…-2024-0815-North', '…-2024-1140-North']
    """
    shared, cut = len(commonprefix(names)), []  # noqa: RUF071 - they are no paths
    for name in names:
        start = max(min(shared - 6, len(name) - _NAME_WIDTH), 0)
        cut.append("…" * bool(start) + clipped(name[start:], _NAME_WIDTH))
    return cut


class Ranking(State):
    """The ranks so far, and one run with the same settings for download."""

    budget = BudgetText("inf", label="Budget C", doc=GLOSSARY["C"])
    runs = param.Integer(
        200, bounds=(1, 100_000), label="Runs", doc="Independent runs to average each rank over."
    )
    seed = param.Integer(1, bounds=(0, 2**32 - 1), label="Seed", doc=GLOSSARY["seed"])
    ranks = param.Parameter(None, doc="A snapshot of the Ranks, once a run has finished.")
    run = param.Parameter(None, doc="The Run that this seed gives, if it is small enough to save.")
    running = param.Boolean(False)
    problem = param.String("")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.subject: Subject | None = None
        self._job: Job | None = None
        self.param.watch(lambda *_events: self.show(self.subject), ["budget", "runs", "seed"])

    def show(self, subject: Subject | None, problem: str = "") -> None:
        """Forget the ranks, and compute those of `subject` at once unless that takes long."""
        self.stop()
        self.subject = subject
        try:
            if subject is not None:
                Units.of(subject.graph).budget(self.budget)
        except ValueError as error:
            problem = str(error)
        self.param.update(ranks=None, run=None, problem=problem)
        if self._work() <= UNASKED_WORK and not problem:
            self.start()

    def start(self) -> None:
        if self.subject is None:
            raise ValueError(self.problem)
        self.stop()
        visit, (graph, demands, _) = self.visit, self.subject
        budget, runs, seed = Units.of(graph).budget(self.budget), self.runs, self.seed
        is_quick = self._work() <= QUICK_WORK
        can_save = graph.n_edges <= EXPORT_EDGES and self.subject.uses <= EXPORT_USES

        def publish(cancelled: threading.Event, **values: object) -> None:
            # A snapshot may be delivered after the final result, which it must not replace.
            def deliver() -> None:
                if not cancelled.is_set() and (self.running or "run" in values):
                    self.param.update(**values)

            visit.soon(deliver)

        def compute(cancelled: threading.Event) -> Ranks | None:
            if can_save:
                simulation = Simulation(graph, budget, seed=seed, demands=demands)
                while not (simulation.done or cancelled.is_set()):
                    simulation.advance(0.1)
                publish(cancelled, run=simulation.run())
            ranks, shown, due = None, 0, time.monotonic() + REDRAW_SECONDS
            for ranks in rank_edges(graph, budget, runs, seed=seed, demands=demands):
                if cancelled.is_set():
                    break
                if ranks.runs > shown and time.monotonic() > due:
                    publish(cancelled, ranks=copy.copy(ranks))
                    shown, due = ranks.runs, time.monotonic() + REDRAW_SECONDS
            return ranks

        def work(cancelled: threading.Event) -> Ranks | None:
            if is_quick:
                return compute(cancelled)
            PLACES.take(visit, visit.settings.max_live_runs)
            try:
                return compute(cancelled)
            finally:
                PLACES.give_back(visit)

        self.param.update(running=True, problem="")
        self._job = visit.background(
            work, lambda ranks: self.param.update(ranks=ranks, running=False), self._fail
        )

    def stop(self) -> None:
        """End the work; the ranks so far stay."""
        if self._job is not None:
            self._job.cancel()
        self.running = False

    def earliest(self, count: int) -> pd.DataFrame | None:
        """The first links to go, for the page."""
        if self.ranks is None:
            return None
        ranks: Ranks = self.ranks
        rows = np.argpartition(ranks.mean, min(count, len(ranks.mean)) - 1)[:count]
        rows = rows[np.argsort(ranks.mean[rows], kind="stable")]
        if (
            isinstance(ranks.graph, Timetable)
            and max(map(len, map(ranks.graph.link_name, rows))) > 32
        ):
            rows = rows[: count * 2 // 3]  # Each takes two lines.
        means, errors = ranks.mean[rows], ranks.error[rows]
        digits = int(means[-1] < 100)
        return pd.DataFrame(
            {
                **link_columns(ranks.graph, rows.tolist()),
                "Mean rank": [
                    f"{mean:,.{digits}f}"
                    + ("" if np.isnan(error) else f"\xa0±\xa0{error:,.{digits}f}")
                    for mean, error in zip(means, errors, strict=True)
                ],
            }
        )

    def table(self) -> str:
        """Every link's rank, as CSV."""
        if self.ranks is None:
            raise ValueError("No run has finished yet.")
        return to_csv(ranks_table(self.ranks))

    def export(self, layout: str) -> bytes:
        """The run of this seed, in one of the layouts of `spp.write_run`."""
        run: Run | None = self.run
        if run is None:
            raise ValueError("There is no run to save yet.")
        file = io.BytesIO()
        WRITERS[layout](run, file)
        return file.getvalue() if layout == "graphml" else for_excel(file.getvalue())

    def _work(self) -> float:
        """Roughly what all runs cost, in edges removed by the plain model."""
        if self.subject is None:
            return np.inf
        graph, demands, _ = self.subject
        if isinstance(graph, Timetable):
            return self.runs * booking_work(graph) * GENERAL_SLOWDOWN
        extras = (graph.weights, graph.capacities, graph.zones, demands)
        is_plain = not graph.directed and all(extra is None for extra in extras)
        uses = max(self.subject.uses, graph.n_nodes, 500)
        return float(self.runs * uses * (1 if is_plain else GENERAL_SLOWDOWN))

    def _fail(self, error: Exception) -> None:
        self.running = False
        if isinstance(error, ValueError):
            self.problem = str(error)
        else:
            self.visit.report(error)
