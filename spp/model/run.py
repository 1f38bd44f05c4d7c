"""The result of a simulation."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..checks import Seed
from ..engine import ENGINE_VERSION
from ..engine.clusters import observe
from ..engine.ledger import Served
from ..graphs.graph import Graph
from ..graphs.timetable import AnyNetwork, Timetable
from .budget import Budget, BudgetLike
from .lineage import Lineage
from .service import Paths, Service, served_by_removals, service

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """R removals, and the R + 1 states before and after them; index j is after j removals.

    Attributes
    ----------
    edges : (R, 2) array
        Node indices in removal order, each edge as it was travelled.
    t : (R,) array
        The demand that removed each edge. It starts at 1 and counts failed demands too.
    S : (R + 1,) array
        The size-weighted mean size of the clusters other than one largest; 0 when there is none.
        Clusters of a directed graph are weakly connected ones.
    clusters : (R + 1, k) array
        The sizes of the k largest clusters.
    seed
        Gives this run again under the same `engine_version`, also when none was passed.

    Examples
    --------
    >>> import spp
    >>> run = spp.simulate(Graph.from_edges([(0, 1), (1, 2)]), demands=[(0, 2)])
    >>> run.edges.tolist(), run.t.tolist(), run.p.tolist()
    ([[0, 1], [1, 2]], [1, 1], [0.0, 0.5, 1.0])
    """

    graph: AnyNetwork
    budget: Budget
    edges: np.ndarray
    t: np.ndarray
    S: np.ndarray
    clusters: np.ndarray
    seed: Seed = None
    engine_version: int = ENGINE_VERSION
    _served: Served | None = None
    _filled: np.ndarray | None = None

    @classmethod
    def from_removals(
        cls, graph: Graph, edges: np.ndarray, t: np.ndarray, budget: BudgetLike, clusters: int = 1
    ) -> Run:
        """The run in which these edges of a graph with unit capacities went in this order."""
        edges = np.asarray(edges, dtype=np.int32).reshape(-1, 2)
        remaining = np.delete(graph.edges, graph.edge_ids(edges), axis=0)
        sizes, S = observe(graph.n_nodes, edges, remaining, clusters)
        return cls(graph, Budget.parse(budget), edges, np.asarray(t, dtype=np.int64), S, sizes)

    @cached_property
    def p(self) -> np.ndarray:
        """(R + 1,) the share of edges removed."""
        p = np.arange(len(self.t) + 1, dtype=np.float64)
        p /= max(self.graph.n_edges, 1)
        return p

    @cached_property
    def P(self) -> np.ndarray:
        """(R + 1,) the largest cluster's share of the nodes."""
        return self.clusters[:, 0] / self.graph.n_nodes

    @cached_property
    def edge_ids(self) -> np.ndarray:
        """(R,) the row of `graph.edges` that each removal took."""
        if isinstance(self.graph, Graph):
            return self.graph.edge_ids(self.edges)
        assert self._filled is not None
        return self._filled

    @cached_property
    def service(self) -> Service:
        """The served demands, with their paths and costs."""
        served = self._served or served_by_removals(self.edges, self.t)
        return service(served, self.t, self.graph)

    @cached_property
    def travelled(self) -> Paths:
        """For each served demand, the rows of `graph.edges` that it used."""
        service = self.service
        if isinstance(self.graph, Timetable):
            assert service.legs is not None
            return service.legs
        nodes, starts = service.paths.nodes, service.paths.starts
        steps = np.delete(np.arange(len(nodes)), starts[1:] - 1)
        rows = self.graph.edge_ids(np.column_stack([nodes[steps], nodes[steps + 1]]))
        return Paths(rows, starts - np.arange(len(starts)))

    @cached_property
    def lineage(self) -> Lineage:
        remaining = np.delete(self.graph.edges, self.edge_ids, axis=0)
        return Lineage.of(self.graph.n_nodes, self.edges, remaining)

    def to_frame(self) -> pd.DataFrame:
        """A row for each state: t, the edge that has just gone, p, P and S. Row 0 is intact.

        Examples
        --------
        >>> import spp
        >>> path = Graph.from_edges([(0, 1), (1, 2)], labels=["a", "b", "c"])
        >>> spp.simulate(path, demands=[("a", "c")]).to_frame().round(2)  # doctest: +ELLIPSIS
           t source target    p     P    S
        j...
        0  0    NaN    NaN  0.0  1.00  0.0
        1  1      a      b  0.5  0.67  1.0
        2  1      b      c  1.0  0.33  1.0
        """
        from .notebook import frame_of

        return frame_of(self)

    def plot(self, figure: Figure | None = None) -> Figure:
        """Draw P(p), S(p) and p(t) with Matplotlib. To compare runs, pass an earlier one's figure.

        Examples
        --------
        >>> import spp
        >>> figure = spp.simulate(spp.square_lattice(8), seed=1).plot()
        >>> [axes.get_ylabel() for axes in figure.axes]
        ['$P$', '$S$', '$p$']
        """
        from .notebook import plot

        return plot(self, figure)

    def __repr__(self) -> str:
        _, node, edge = self.graph.words
        removed = f"{len(self.t):,} of {self.graph.n_edges:,} {edge}s removed"
        when = f" by t = {self.t[-1]:,}" if len(self.t) else ""
        return f"<Run: {self.graph.n_nodes:,} {node}s, {self.budget.legend}, {removed}{when}>"
