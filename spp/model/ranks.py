"""Which links go first: each edge's mean place in the order of removal, over many runs."""

from collections.abc import Iterator

import numpy as np

from ..checks import Seed, seed_sequence, whole_number
from ..graphs.timetable import AnyNetwork
from .budget import BudgetLike
from .demand import DemandLike, bind
from .run import Run
from .simulation import Simulation

_BEAT_SECONDS = 0.1


class Ranks:
    """Running statistics of each edge's rank; the first edge that a run removes has rank 1.

    Edges that outlast a run share the ranks that are left: each gets their mean.

    Examples
    --------
    >>> import spp
    >>> path = spp.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    >>> ranks = Ranks(path)
    >>> ranks.add(spp.simulate(path, demands=[(3, 2)]))
    >>> ranks.mean.tolist(), ranks.share_removed.tolist()
    ([2.5, 2.5, 1.0], [0.0, 0.0, 1.0])
    """

    def __init__(self, graph: AnyNetwork) -> None:
        self.graph = graph
        self.runs = 0
        self.mean, self.share_removed, self._squares = np.zeros((3, graph.n_edges))

    def add(self, run: Run) -> None:
        """Count a run. Arrays are replaced, not changed, so a shallow copy is a snapshot."""
        removed, n_edges = len(run.t), self.graph.n_edges
        rank = np.full(n_edges, (removed + 1 + n_edges) / 2)
        rank[run.edge_ids] = np.arange(1, removed + 1)
        gone = np.bincount(run.edge_ids, minlength=n_edges)
        self.runs += 1
        deviation = rank - self.mean  # Welford's update.
        self.mean = self.mean + deviation / self.runs
        self._squares = self._squares + deviation * (rank - self.mean)
        self.share_removed = self.share_removed + (gone - self.share_removed) / self.runs

    @property
    def error(self) -> np.ndarray:
        """The standard error of `mean`; NaN after a single run."""
        return np.sqrt(self._squares / (self.runs * (self.runs - 1) or np.nan))


def rank_edges(
    graph: AnyNetwork,
    budget: BudgetLike = None,
    runs: int = 100,
    *,
    seed: Seed = None,
    demands: DemandLike = None,
) -> Iterator[Ranks]:
    """Make independent runs, yielding one growing `Ranks` often enough to show progress or stop.

    Examples
    --------
    >>> from spp import Graph
    >>> *_, ranks = rank_edges(Graph.from_edges([(0, 1), (1, 2), (2, 3)]), runs=50, seed=1)
    >>> ranks.runs, round(float(ranks.mean.sum()), 6)
    (50, 6.0)
    """
    ranks, demand, root = Ranks(graph), bind(demands, graph), seed_sequence(seed)
    for number in range(whole_number("the number of runs", runs, 1)):
        own = np.random.SeedSequence(root.entropy, spawn_key=(*root.spawn_key, number))
        simulation = Simulation(graph, budget, seed=own, demands=demand)
        while not simulation.done:
            simulation.advance(_BEAT_SECONDS)
            if simulation.done:
                ranks.add(simulation.run())
            yield ranks
