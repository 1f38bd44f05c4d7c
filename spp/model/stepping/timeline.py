"""One engine run, in which any demand can be looked up and any can be chosen by hand."""

from __future__ import annotations

import copy
import dataclasses
from functools import cache
from typing import NamedTuple

import numpy as np

from ...checks import whole_number
from ...engine.clusters import observe
from ...engine.ledger import Served
from ...graphs.graph import Graph
from ...graphs.timetable import AnyNetwork, Timetable
from ..budget import BudgetLike
from ..demand import Demand, DemandLike, Listed, bind
from ..lineage import last_removals
from ..run import Run
from ..simulation import simulate
from .forecast import Forecast, forecast
from .journey import Seating
from .outcome import Outcome, Snapshot

# Each use of the seed has a stream of its own.
_REFUSED, _CHOSEN, _FUTURE = range(3)
_DRAWS_AT_ONCE = 64


class Choice(NamedTuple):
    """Demand number `t`, chosen by hand; the nodes are indices."""

    t: int
    origin: int
    destination: int


class Timeline:
    """The run that `spp.simulate` gives for these arguments, open at every demand.

    A timeline never changes: `choose` returns another.

    Attributes
    ----------
    run : Run
        The removals and the served demands.
    limit : float
        The budget, as a number.
    choices : tuple of Choice
        The demands chosen by hand.

    Examples
    --------
    >>> ring = Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 0)])
    >>> timeline = Timeline(ring, budget=2, seed=1).choose(Choice(1, 0, 2))
    >>> outcome = timeline.outcome(1)
    >>> outcome.served, outcome.length, outcome.n_paths
    (True, 2.0, 2)
    >>> int(timeline.remaining(1).sum()), int(timeline.remaining(timeline.end).sum())
    (2, 0)
    """

    def __init__(
        self,
        graph: AnyNetwork,
        budget: BudgetLike = None,
        *,
        seed: int,
        demands: DemandLike = None,
    ) -> None:
        self.graph = graph
        self.choices: tuple[Choice, ...] = ()
        self._seed = seed
        self._demand = bind(demands, graph)
        self.run = simulate(graph, budget, seed=seed, demands=self._demand)
        self.limit = self.run.budget.limit(graph.n_nodes)

    @property
    def end(self) -> int:
        """The last demand: the end of a list, or else the last that was served or chosen."""
        listed = len(self._demand.pairs) if isinstance(self._demand, Listed) else 0
        chosen = [choice.t for choice in self.choices]
        return max(listed + len(chosen), *chosen, int(self.run.service.t.max(initial=0)))

    def n_served(self, t: int) -> int:
        """The number of the first `t` demands that were served."""
        return int(np.searchsorted(self.run.service.t, t, side="right"))

    def n_removed(self, t: int) -> int:
        """The number of edges gone after `t` demands: the index into `run.p`, `P` and `S`."""
        return int(np.searchsorted(self.run.t, t, side="right"))

    def time_of(self, n_served: int) -> int:
        """The demand with which this many had been served."""
        return int(self.run.service.t[n_served - 1]) if n_served else 0

    def remaining(self, t: int) -> np.ndarray:
        """How many more demands each edge can serve after `t` demands."""
        travelled = self.run.travelled
        hops = travelled.nodes[: travelled.starts[self.n_served(t)]]
        uses = np.bincount(hops, minlength=self.graph.n_edges)
        capacities = 1 if self.graph.capacities is None else self.graph.capacities
        return capacities - uses

    def seats_left(self, t: np.ndarray) -> np.ndarray:
        """The share of all capacity that is left after each of these numbers of demands."""
        sold = self.run.travelled.starts[np.searchsorted(self.run.service.t, t, side="right")]
        return 1 - sold / max(self.graph.total_capacity, 1)

    def snapshot(self, t: int) -> Snapshot | Seating:
        """The network after `t` demands."""
        if isinstance(self.graph, Timetable):
            return Seating(self.graph, self.remaining(t))
        return Snapshot(self.graph, self.remaining(t))

    def forecast(self, removed: int) -> Forecast:
        """What the next served demand is likely to do, once so many edges are gone."""
        if not isinstance(self.graph, Graph):
            raise ValueError("the next demand is forecast on graphs only, not on timetables")
        demand, service = self._demand, self.run.service
        if isinstance(demand, Listed):  # nothing but the choice among ties is left to chance
            served = self.n_served(int(self.run.t[removed - 1])) if removed else 0
            ends = [service.paths[served][[0, -1]]] if served < len(service) else []
            demand = Listed(np.array(ends, dtype=np.int32).reshape(-1, 2))
        left = last_removals(self.graph.n_edges, self.run.edge_ids) > removed
        return forecast(Snapshot(self.graph, left), demand, self.limit)

    def outcome(self, t: int) -> Outcome:
        """Describe demand number `t`, counted from 1. On a timetable it is a `Journey`."""
        t = whole_number("the demand's number", t, 1, self.end)
        before, served = self.snapshot(t - 1), self.n_served(t)
        if self.time_of(served) == t:
            path, used = self.run.service.paths[served - 1], self.run.travelled[served - 1]
            return before.describe(t, int(path[0]), int(path[-1]), path, used)
        return before.describe(t, *self._refused_pair(t, before))

    def choose(self, choice: Choice) -> Timeline:
        """Keep the demands before `choice`, make it, and run on afresh from there.

        The rest of a list of demands follows the chosen one.
        """
        t = whole_number("the number of a chosen demand", choice.t, 1, self.end + 1)
        pair = [
            whole_number("a node index", node, 0, self.graph.n_nodes - 1) for node in choice[1:]
        ]
        if pair[0] == pair[1]:
            raise ValueError("origin and destination must be distinct nodes")
        timeline = copy.copy(self)
        timeline.choices = (*(earlier for earlier in self.choices if earlier.t < t), choice)
        timeline._resume(t - 1, Listed(np.array([pair], dtype=np.int32)), _CHOSEN)
        future = self._demand
        if isinstance(future, Listed):
            future = Listed(future.pairs[t - len(timeline.choices) :])
        timeline._resume(t, future, _FUTURE)
        return timeline

    def _stream(self, use: int, t: int) -> np.random.SeedSequence:
        return np.random.SeedSequence(self._seed, spawn_key=(use, t))

    def _resume(self, t: int, demand: Demand, use: int) -> None:
        """Replace all that follows demand `t`. The process has no memory, so this is exact."""
        graph, past = self.graph, self.run
        left, rows = _what_is_left(graph, self.remaining(t))
        if isinstance(left, Timetable) and not left.total_capacity:
            demand = Listed(np.empty((0, 2), np.int32))
        future = simulate(left, past.budget, seed=self._stream(use, t), demands=demand)
        removed, served = self.n_removed(t), self.n_served(t)
        edges = np.concatenate([past.edges[:removed], future.edges])
        gone = np.concatenate([past.edge_ids[:removed], rows[future.edge_ids]])
        times = np.concatenate([past.t[:removed], future.t + t])
        old, new = past.service, future.service
        before, after = (service.legs or service.paths for service in (old, new))
        history = Served(
            np.concatenate([old.t[:served], new.t + t]),
            np.concatenate([old.cost[:served], new.cost]),
            np.append(
                np.diff(past.travelled.starts[: served + 1]), np.diff(future.travelled.starts)
            ),
            np.concatenate([before.nodes[: before.starts[served]], after.nodes]),
        )
        sizes, S = observe(graph.n_nodes, edges, np.delete(graph.edges, gone, axis=0))
        self.run = Run(graph, past.budget, edges, times, S, sizes, _served=history, _filled=gone)

    def _refused_pair(self, t: int, before: Snapshot | Seating) -> tuple[int, int]:
        """Return the pair of a refused demand, which the engine skipped without drawing it.

        A refusal changes nothing, so given the run the pair is a draw from the demand that is
        conditioned on refusal alone. Refusals that take many draws to find are that much rarer:
        on average this costs at most one search for each demand of the run.
        """
        earlier = [choice for choice in self.choices if choice.t <= t]
        if earlier and earlier[-1].t == t:
            return earlier[-1][1:]
        if isinstance(self._demand, Listed):
            origin, destination = self._demand.pairs[t - 1 - len(earlier)].tolist()
            return origin, destination

        @cache
        def reach(origin: int) -> np.ndarray:
            return before.reach(origin, self.limit)

        rng = np.random.default_rng(self._stream(_REFUSED, t))
        while True:
            for origin, destination in self._demand.draw(rng, _DRAWS_AT_ONCE).tolist():
                if not reach(origin)[destination]:
                    return origin, destination


def _what_is_left(graph: AnyNetwork, remaining: np.ndarray) -> tuple[AnyNetwork, np.ndarray]:
    """The network with these capacities, and the row that each of its edges has in `graph`."""
    if isinstance(graph, Timetable):
        # Full legs stay, without seats: a trip that lost a loop would join up across the gap.
        return dataclasses.replace(graph, capacities=remaining), np.arange(graph.n_edges)
    capacities = None if graph.capacities is None else remaining
    return graph.subgraph(remaining > 0, capacities), np.flatnonzero(remaining > 0)
