"""Several budgets and repeats: the budgets run together, on threads, while another watches."""

import threading
from bisect import insort
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ...graphs.timetable import AnyNetwork, Timetable
from ..budget import EXPLOSIVE, Budget
from ..cores import free_cores
from ..demand import DemandLike
from ..explosive import begin
from ..run import Run
from ..simulation import Simulation
from .average import Band, RunningMean
from .supply import Supply
from .terms import Terms
from .trace import GRIDS, Columns, Curve, Drop, Trace, curves_of

MOST_EDGES_KEPT = 2**19  # over all budgets
_SEATS_AN_EDGE = 8  # that take as much room in a run that is kept

Watch = Callable[[Simulation, bool], object]


@dataclass(frozen=True)
class Snapshot:
    """A budget's latest run so far, and the bands over its finished runs if there are several."""

    repeat: int
    tables: dict[str, Columns]
    drop: Drop | None
    bands: dict[Curve, Band] = field(default_factory=dict)


class Experiment:
    """Runs every budget on each of `repeats` graphs made by ``build(seed)``, `at_once` at a time.

    On a timetable the budgets are `Terms`, so they can differ in their cooperation too.

    A watcher reads `snapshots`, `records` and `progress` at its own pace. Entries are replaced
    whole or appended, so it needs no lock, and nothing piles up if it falls behind.

    Examples
    --------
    >>> from spp import erdos_renyi
    >>> experiment = Experiment(lambda seed: erdos_renyi(100, seed=seed), [Budget("1")], 3, seed=1)
    >>> experiment.run(threading.Event())
    >>> [record["served"] for record in experiment.records], experiment.progress
    ([200, 200, 200], 1.0)
    """

    def __init__(
        self,
        build: Callable[[int], AnyNetwork],
        budgets: Sequence[Budget],
        repeats: int,
        seed: int,
        demands: DemandLike = None,
        at_once: int = 1,
    ) -> None:
        self.budgets, self.repeats = budgets, repeats
        self.snapshots: dict[Budget, Snapshot] = {}
        self.records: list[dict[str, Any]] = []  # one for each finished run, in the plan's order
        self.whole_runs: dict[Budget, Run] = {}  # the last repeat, on a small graph
        self._build, self._seed, self._demands, self._at_once = build, seed, demands, at_once
        self._runs_done = dict.fromkeys(budgets, 0.0)
        self._recording = threading.Lock()
        self._means = {
            budget: {curve: RunningMean(GRIDS[curve.x]) for curve in curves_of(budget)}
            for budget in budgets
        }

    @property
    def progress(self) -> float:
        return sum(self._runs_done.values()) / (self.repeats * len(self.budgets))

    @property
    def running(self) -> list[Budget]:
        """The budgets whose run in the present repeat has not ended."""
        repeat = min(int(min(self._runs_done.values())) + 1, self.repeats)
        return [budget for budget, done in self._runs_done.items() if done < repeat]

    def run(self, cancelled: threading.Event, watch: Watch = lambda _run, _is_last: None) -> None:
        """Do the work; return within a chunk's time once `cancelled` is set.

        After each chunk `watch` gets the simulation, and whether it is its budget's last word.
        """
        failed = threading.Event()

        def follow(graph: AnyNetwork, repeat: int, seed: int, budget: Budget) -> None:
            try:
                if not cancelled.is_set() and not failed.is_set():
                    self._follow(graph, budget, repeat, seed, (cancelled, failed), watch)
            except BaseException:
                failed.set()
                raise

        with ThreadPoolExecutor(self._at_once) as threads:
            for repeat in range(self.repeats):
                # One number for graph and run, as in `spp run`; nearby seeds share no repeat.
                seed = self._seed + (repeat << 32)
                if not cancelled.is_set():
                    list(
                        threads.map(partial(follow, self._build(seed), repeat, seed), self.budgets)
                    )

    def _follow(
        self,
        graph: AnyNetwork,
        budget: Budget,
        repeat: int,
        seed: int,
        stops: Sequence[threading.Event],
        watch: Watch,
    ) -> None:
        def is_stopped() -> bool:
            return any(stop.is_set() for stop in stops)

        simulation, trace = self._begin(graph, budget, seed)
        bands, is_last = self.snapshots[budget].bands if repeat else {}, repeat == self.repeats - 1
        with free_cores(graph.n_nodes) as claim:
            for chunk in simulation.stream():
                if not is_stopped():
                    trace.add(chunk, simulation.done, is_stopped)
                if is_stopped():  # also midway through that chunk
                    watch(simulation, True)
                    return
                self.snapshots[budget] = Snapshot(repeat, trace.tables, trace.drop, bands)
                watch(simulation, is_last and simulation.done)
                self._runs_done[budget] = repeat + min(simulation.progress, 0.999)
                simulation.threads = claim.renew()
        record = {"budget": budget, "run": repeat + 1, "seed": seed} | _outcome(trace, budget)
        with self._recording:
            insort(self.records, record, key=lambda r: (r["run"], self.budgets.index(r["budget"])))
        if self.repeats > 1:
            bands = self._add_to_means(budget, trace)
            self.snapshots[budget] = replace(self.snapshots[budget], bands=bands)
        seats = graph.total_capacity / _SEATS_AN_EDGE if isinstance(graph, Timetable) else 0
        if is_last and max(graph.n_edges, seats) * len(self.budgets) <= MOST_EDGES_KEPT:
            self.whole_runs[budget] = simulation.run()
        self._runs_done[budget] = repeat + 1

    def _begin(self, graph: AnyNetwork, budget: Budget, seed: int) -> tuple[Simulation, Trace]:
        if not (isinstance(graph, Timetable) and isinstance(budget, Terms)):
            return begin(graph, budget, seed, self._demands), Trace(graph.n_nodes)
        timetable = budget.apply(graph)
        simulation = begin(timetable, budget, seed, self._demands)
        supply = Supply(timetable, simulation.demand, budget.limit(graph.n_nodes), GRIDS["t"])
        return simulation, Trace(graph.n_nodes, supply)

    def _add_to_means(self, budget: Budget, trace: Trace) -> dict[Curve, Band]:
        t_last = max(each["t_last"] or 0 for each in list(self.records) if each["budget"] == budget)
        bands = {}
        for curve, mean in self._means[budget].items():
            mean.add(trace.on_grid(curve))
            times, end = GRIDS["t"], t_last
            if trace.supply is not None and curve.table == "supply":
                times, end = trace.supply.times, max(t_last, trace.tables["supply"]["t"][-1])
            # One grid point past the last demand, so that a curve is seen to arrive.
            limit = times[times >= end].min(initial=np.inf) if curve.x == "t" else 1.0
            bands[curve] = mean.band(up_to=limit)
        return bands


def _outcome(trace: Trace, budget: Budget) -> dict[str, Any]:
    clusters, service = trace.tables["clusters"], trace.tables["service"]
    drop = trace.drop or Drop(np.nan, np.nan, np.nan)
    outcome = {
        "p_plus": drop.p,
        "P_minus": drop.before,
        "P_plus": drop.after,
        "S_peak": clusters["S"].max(),
        "p_end": clusters["p"][-1],
        "served": None if budget == EXPLOSIVE else trace.served,
        "t_last": None if budget == EXPLOSIVE else int(service["t"].max(initial=0)),
    }
    if trace.supply is not None:
        outcome["servable_at_first"] = trace.supply.at_first
        outcome["seats_left"] = trace.tables["supply"]["seats"][-1]
    return outcome
