"""Run the model: at once with `simulate`, or piece by piece with a `Simulation`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from time import perf_counter
from typing import Any

import numpy as np

from .. import radix
from ..checks import Seed, seed_sequence, whole_number
from ..engine.chance import new_state
from ..engine.clusters import MAX_RANK, components, observe
from ..engine.general.process import Routing
from ..engine.ledger import Served
from ..engine.plain.process import Searches
from ..engine.product_rule import ProductRule
from ..engine.timetable.process import Booking
from ..graphs.generators import square_lattice
from ..graphs.timetable import AnyNetwork, Timetable
from . import processes
from .booking import scan_from
from .budget import Budget, BudgetLike
from .cores import usable_cores
from .demand import Demand, DemandLike, Listed, NodeWeights, bind
from .run import Run
from .service import Service, joined, served_by_removals, service

Process = processes.Process | ProductRule

MAX_THREADS = 256

_WORK_SLICE = 2**21  # some tens of milliseconds between looks at the clock, and at Ctrl-C
_BEAT_SECONDS = 0.1
_OBSERVING_SHARE = 0.1  # of a streamed run's time
_EDGE_SECONDS = 1.5e-8  # what observing takes for each edge, until it has been measured


@dataclass(frozen=True, eq=False)
class Chunk:
    """The states of a streamed run from index `start` on; `t` is 0 for the intact graph."""

    start: int
    t: np.ndarray
    p: np.ndarray
    P: np.ndarray
    S: np.ndarray
    _service: Callable[[], Service]

    @cached_property
    def service(self) -> Service:
        """The demands served since the chunk before."""
        return self._service()


class Simulation:
    """A run in progress; takes the arguments of `simulate`. To cancel it, stop calling it.

    How a run is cut into pieces never changes it.

    Examples
    --------
    >>> simulation = Simulation(square_lattice(30), budget=3, seed=1)
    >>> while not simulation.done:
    ...     simulation.advance(seconds=0.01)
    >>> len(simulation.run().t)
    1740
    """

    def __init__(
        self,
        graph: AnyNetwork,
        budget: BudgetLike = None,
        *,
        seed: Seed = None,
        demands: DemandLike = None,
        clusters: int = 1,
        cost: str | None = None,
        threads: int = 1,
    ) -> None:
        graph = processes.with_cost(graph, cost)
        self._set_up(graph, Budget.parse(budget), clusters)
        self.threads = whole_number("the number of threads", threads, 1, MAX_THREADS)
        sequence, demand = seed_sequence(seed), bind(demands, graph)
        limit = self.budget.limit(graph.n_nodes)
        processes.check(graph, demand, limit)
        process = processes.start(graph, demand, limit, sequence)
        self._follow(process, demand, sequence.entropy if seed is None else seed)

    def _set_up(self, graph: AnyNetwork, budget: Budget, clusters: int) -> None:
        self.graph, self.budget, self.threads = graph, budget, 1
        self._rank = whole_number("the number of clusters", clusters, 1, MAX_RANK)
        self._left_at_end = graph.edges

    def _follow(self, process: Process, demand: Demand, seed: Any) -> None:
        self.seed: Seed = seed
        self.demand = demand
        self._process: Process | None = process
        self._log = process.log
        self._served = process.served if isinstance(process, Routing | Booking) else None
        self._filled = process.filled if isinstance(process, Booking) else None

    @property
    def done(self) -> bool:
        """Whether no demand is left that could be served."""
        return self._process is None

    @property
    def n_removed(self) -> int:
        return int(self._log.now["removed"])

    @property
    def progress(self) -> float:
        """The share of the edges (or of a list of demands) that is behind it; 1 when done."""
        if self.done:
            return 1.0
        if isinstance(self.demand, Listed):
            return int(self._log.now["t"]) / max(len(self.demand.pairs), 1)
        return self.n_removed / max(self.graph.n_edges, 1)

    def advance(self, seconds: float = math.inf) -> None:
        """Go on for about so many `seconds`, or to the end. Other threads run meanwhile.

        Examples
        --------
        >>> simulation = Simulation(square_lattice(4), seed=1)
        >>> simulation.advance()
        >>> simulation.done
        True
        """
        deadline = perf_counter() + seconds
        if isinstance(self._process, Searches):  # More threads than cores would hold each other up.
            self._process.threads = min(self.threads, usable_cores()) if self.threads > 1 else 1
        while self._process is not None:
            self._process.advance(_WORK_SLICE)
            if self._process.done:
                # Dropping the process frees its arrays before those of the observables are made.
                self._left_at_end = self._process.remaining_edges()
                self._process = None
            if perf_counter() >= deadline:
                return

    def run(self) -> Run:
        """The run so far.

        Examples
        --------
        >>> Simulation(square_lattice(4), budget=2, seed=1).run()
        <Run: 16 nodes, C = 2, 0 of 24 edges removed>
        """
        edges, t = self._log.edges[: self.n_removed], self._log.t[: self.n_removed]
        sizes, S = observe(self.graph.n_nodes, edges, self._remaining(), self._rank)
        served = None if self._served is None else joined(self._served)
        filled = None if self._filled is None else self._filled[: self.n_removed]
        run = (self.graph, self.budget, edges, t, S, sizes, self.seed)
        return Run(*run, _served=served, _filled=filled)

    def history(self) -> tuple[np.ndarray, np.ndarray]:
        """The edges removed so far, in order, and those left."""
        return self._log.edges[: self.n_removed], self._remaining()

    def stream(self) -> Iterator[Chunk]:
        """Advance to the end, and yield what is new about ten times a second.

        New states cost a pass over the edges left, so on a large graph most chunks are empty:
        they let the caller show progress, or stop.

        Examples
        --------
        >>> sum(len(chunk.P) for chunk in Simulation(square_lattice(4), seed=1).stream())
        25
        """
        start = parts = 0
        due = perf_counter() + self.graph.n_edges * _EDGE_SECONDS / _OBSERVING_SHARE
        while True:
            self.advance(_BEAT_SECONDS)
            began, stop = perf_counter(), start
            if self.done or began >= due:
                stop = self.n_removed + 1
            n_parts = len(self._served or ())
            chunk = self._chunk(start, stop, parts, n_parts)
            if stop > start:
                due = began + (perf_counter() - began) / _OBSERVING_SHARE
            yield chunk
            if self.done:
                return
            start, parts = stop, n_parts

    def _chunk(self, start: int, stop: int, parts: int, n_parts: int) -> Chunk:
        """The states from `start` up to `stop`, which is `start` or else just past the present."""
        first, last = max(start - 1, 0), max(stop - 1, 0)  # the removals that lead to them
        t, P, S = self._log.t[first:last], np.empty(0), np.empty(0)
        if stop > start:
            sizes, S = observe(self.graph.n_nodes, self._log.edges[first:last], self._remaining())
            P, S = sizes[start - first :, 0] / self.graph.n_nodes, S[start - first :]
            t = t if start else np.concatenate([[0], t])
        p = np.arange(start, stop, dtype=np.float64)
        p /= max(self.graph.n_edges, 1)
        return Chunk(start, t, p, P, S, partial(self._service_between, first, last, parts, n_parts))

    def _remaining(self) -> np.ndarray:
        return self._left_at_end if self._process is None else self._process.remaining_edges()

    def _service_between(self, removed: int, end: int, parts: int, n_parts: int) -> Service:
        t = self._log.t[: self.n_removed]
        served: Served
        if self._served is None:
            served = served_by_removals(self._log.edges[removed:end], t[removed:end])
            earlier = np.count_nonzero(np.diff(t[:removed], prepend=0)) if end > removed else 0
        else:
            served = joined(self._served[parts:n_parts])
            earlier = sum(len(part.t) for part in self._served[:parts])
        return service(served, t, self.graph, int(earlier))

    def __repr__(self) -> str:
        return f"<Simulation: {self.budget.legend}, {self.progress:.0%} done>"


def simulate(
    graph: AnyNetwork,
    budget: BudgetLike = None,
    *,
    seed: Seed = None,
    demands: DemandLike = None,
    clusters: int = 1,
    cost: str | None = None,
    threads: int = 1,
) -> Run:
    """Serve demands along shortest paths, using up their edges, until none can be served.

    Parameters
    ----------
    graph : Graph or Timetable
        A graph's weights, capacities and directions all count. It is not changed.
    budget : number, None, "log" or "cbrt"
        The most that a served path may cost: a number, unlimited, floor(ln N) or floor(N^(1/3)).
    seed : int, optional
        The same seed gives the same run, within one `ENGINE_VERSION`.
    demands : list of (origin, destination), DemandTable or NodeWeights, optional
        Nodes go by their labels. By default every ordered pair is equally likely.
    clusters : int
        How many of the largest clusters to follow in `Run.clusters`, up to 5.
    cost : "duration", "length", "legs" or "seats", optional
        For a timetable, in place of that in its rules. A duration is in seconds.
    threads : int
        How many may search at once, which helps the paper's model on large graphs with a large
        budget. The run is the same for any number.

    Examples
    --------
    >>> from spp import Graph
    >>> path = Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    >>> run = simulate(path, budget=2, demands=[(0, 3), (2, 0)])
    >>> run.edges.tolist(), run.t.tolist()
    ([[2, 1], [1, 0]], [2, 2])
    >>> run.P.tolist()
    [1.0, 0.5, 0.5]
    """
    simulation = Simulation(
        graph, budget, seed=seed, demands=demands, clusters=clusters, cost=cost, threads=threads
    )
    simulation.advance()
    return simulation.run()


def warm_up(everything: bool = True) -> None:
    """Compile the kernels, or load them from the cache, so that no later run waits for that.

    Without `everything`, only those for the paper's model at unlimited budget, which come first.
    """
    graph = square_lattice(16)
    simulate(graph, seed=0).lineage.roots(0)
    radix.sort_pairs(np.zeros(radix.FEWEST, np.int64), 2, 1)  # Only large graphs need these two.
    components(graph.n_nodes, graph.edges)
    if not everything:
        return
    for budget in (1, 2):
        simulate(graph, budget, seed=0)
    simulate(square_lattice(192), seed=0)  # large enough for batches, and then for ball bounds
    simulate(graph, demands=[(0, 1)], seed=0)
    ProductRule(4, 4, new_state(seed_sequence(0)))
    simulate(graph, demands=NodeWeights("degree"), seed=0)
    simulate(graph.replace(capacities=np.resize([1, 1, np.inf], graph.n_edges)), seed=0)
    flight = Timetable.from_legs([0], [1], [0], [1])
    simulate(flight, seed=0)
    scan_from(flight, flight.seats, 0)


def peak_bytes(n_nodes: int, n_edges: int) -> int:
    """A generous estimate of the memory that a plain run with all five clusters takes."""
    return 56 * n_nodes + 72 * n_edges
