"""Runs up to a horizon, in which every network meets the same demands."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass

import numpy as np

from ...checks import Seed, seed_sequence, whole_number
from ...graphs.graph import Graph
from ...graphs.timetable import MAX_SEATS, AnyNetwork, Timetable
from ..booking import booking_bytes, least_costs
from ..budget import Budget, BudgetLike
from ..demand import Demand, DemandLike, Listed, bind
from ..processes import with_cost
from ..run import Run
from ..simulation import Simulation, peak_bytes

MAX_HORIZON = 10_000_000
MAX_RUNS = 10_000
USUAL_RUNS = (20, 200)
_PROBES = 200
_CHECK_SECONDS = 0.25

Cancelled = Callable[[], bool]


def never() -> bool:
    return False


@dataclass(frozen=True, eq=False)
class Trials:
    """A network, its demand and a horizon. The seed and a run's key fix that run's demands."""

    graph: AnyNetwork
    demand: Demand
    limit: float
    horizon: int
    root: np.random.SeedSequence
    path_edges: float = 1  # in a typical path of the intact network

    @classmethod
    def of(
        cls,
        graph: AnyNetwork,
        horizon: int | None,
        budget: BudgetLike,
        demands: DemandLike,
        seed: Seed,
    ) -> Trials:
        """Check the arguments. The usual horizon asks for about all the capacity."""
        if not with_cost(graph, None).n_edges:
            raise ValueError(f"the network has no {graph.words.edge}, so it serves no demand")
        if horizon is not None:
            horizon = whole_number("the horizon", horizon, 1, MAX_HORIZON)
        demand, limit = bind(demands, graph), Budget.parse(budget).limit(graph.n_nodes)
        if isinstance(demand, Listed):
            listed = whole_number("the number of demands in the list", len(demand.pairs), 1)
            if (horizon := horizon or min(listed, MAX_HORIZON)) > listed:
                raise ValueError(f"the horizon is {horizon:,}, but the list has {listed:,} demands")
        # With a seed of its own, so that the usual horizon is the same for every seed.
        probe = cls(graph, demand, limit, _PROBES, np.random.SeedSequence(0))
        paths = probe.run(unworn(graph), probe.pairs(()), ()).service.paths
        length = len(paths.nodes) / len(paths) - 1 if len(paths) else 1
        if horizon is None:
            usual = float(f"{graph.total_capacity / length:.2g}")
            horizon = int(np.clip(usual, 10, MAX_HORIZON))
        return cls(graph, demand, limit, horizon, seed_sequence(seed), length)

    @property
    def seconds(self) -> float:
        """Roughly what one run takes. It comes from sizes and not the clock, so seeds repeat."""
        edges = self.graph.n_edges
        if isinstance(self.graph, Timetable):
            scans = self.horizon / (3 if self.graph.rules.cost == "seats" else 10)
            scans += min(self.horizon, self.graph.n_nodes)
            return 1e-3 + 5e-7 * self.horizon + 1e-8 * edges * scans
        return 5e-4 + 3e-7 * edges + self.horizon * (2e-7 + 4e-9 * min(edges, 50_000))

    @property
    def memory(self) -> int:
        paths = self.horizon * (200 + 50 * self.path_edges)
        if isinstance(self.graph, Timetable):
            return 2 * booking_bytes(self.graph, 0) + int(paths)
        return 4 * peak_bytes(self.graph.n_nodes, self.graph.n_edges) + int(paths)

    def count(self, runs: int | None, seconds: float) -> int:
        """The runs asked for, or else as many as take about so long."""
        if runs is None:
            return int(np.clip(10 * round(seconds / self.seconds / 10), *USUAL_RUNS))
        return whole_number("the number of runs", runs, 2, MAX_RUNS)

    def intact_costs(
        self, graph: AnyNetwork, pairs: np.ndarray, key: tuple[int, ...], cancelled: Cancelled
    ) -> np.ndarray:
        """What these pairs, all servable and sorted by origin, cost before anything is used."""
        if not isinstance(graph, Timetable):
            return self.run(unworn(graph), pairs, key, cancelled).service.cost
        origins, starts = np.unique(pairs[:, 0], return_index=True)
        rows = zip(
            least_costs(graph, graph.seats, origins),
            np.split(pairs[:, 1], starts[1:]),
            strict=False,
        )
        return np.concatenate([np.empty(0), *(costs[destinations] for costs, destinations in rows)])

    def seed(self, *key: int) -> np.random.SeedSequence:
        return np.random.SeedSequence(self.root.entropy, spawn_key=(*self.root.spawn_key, *key))

    def pairs(self, key: tuple[int, ...]) -> np.ndarray:
        """A run's demands. The engine skips refused ones, so one seed would not pair two runs."""
        if isinstance(self.demand, Listed):
            return self.demand.pairs[: self.horizon]
        return self.demand.draw(np.random.default_rng(self.seed(*key, 0)), self.horizon)

    def run(
        self,
        graph: AnyNetwork,
        pairs: np.ndarray,
        key: tuple[int, ...],
        cancelled: Cancelled = never,
    ) -> Run:
        simulation = Simulation(graph, self.limit, seed=self.seed(*key, 1), demands=Listed(pairs))
        while not simulation.done:
            if cancelled():
                raise CancelledError
            simulation.advance(_CHECK_SECONDS)
        return simulation.run()


def unworn(graph: AnyNetwork) -> AnyNetwork:
    """The same network with no limit on any edge."""
    if isinstance(graph, Timetable):
        return dataclasses.replace(graph, capacities=np.full(graph.n_edges, MAX_SEATS))
    return dataclasses.replace(graph, capacities=np.full(graph.n_edges, math.inf))


def aligned(other: AnyNetwork, graph: AnyNetwork) -> AnyNetwork:
    """`other` with its nodes numbered as in `graph`. Those that it lacks are there, but cut off."""
    if type(with_cost(other, None)) is not type(graph):
        raise ValueError("a timetable can be compared only with a timetable")
    if list(other.labels) == list(graph.labels):
        return other
    places, n_nodes = np.empty(other.n_nodes, np.int32), graph.n_nodes
    for node, label in enumerate(other.labels):
        try:
            places[node] = graph.index_of(label)
        except ValueError:
            places[node], n_nodes = n_nodes, n_nodes + 1
    if np.count_nonzero(places < graph.n_nodes) < 2:
        raise ValueError("the two networks share fewer than two nodes; nodes are matched by label")
    if len(np.unique(places)) < len(places):
        raise ValueError("two labels of the second network name the same node of the first")
    if isinstance(other, Timetable):
        stations: dict[str, object] = {"labels": range(n_nodes), "positions": None, "node_data": {}}
        return other.replace(edges=places[other.edges], **stations)
    zones = np.zeros(n_nodes, bool)
    zones[places] = False if other.zones is None else other.zones
    return Graph.from_edges(
        places[other.edges],
        n_nodes,
        weights=other.weights,
        capacities=other.capacities,
        directed=other.directed,
        zones=zones,
    )
