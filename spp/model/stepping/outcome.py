"""What there is to see of one demand. The engine decides its fate; this only describes it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph, csr_array

from ...engine.general.heap import TIE_TOLERANCE
from ...graphs.graph import Graph

NO_PATH = np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class Outcome:
    """Demand number `t`, on the network as it stood just before.

    Attributes
    ----------
    origin, destination : int
        Node indices.
    distances, parents : (N,) array
        Each node's distance from the origin (inf when cut off), and the node before it on one
        shortest path.
    n_paths : int
        The exact number of shortest paths, whether or not the budget covers them.
    tied : array
        The rows of `graph.edges` that lie on any of them.
    path, used : array
        The nodes and the edge rows of the path taken; empty when the demand was refused.
    """

    t: int
    origin: int
    destination: int
    distances: np.ndarray
    parents: np.ndarray
    n_paths: int
    tied: np.ndarray
    path: np.ndarray
    used: np.ndarray

    @property
    def served(self) -> bool:
        return len(self.path) > 0

    @property
    def length(self) -> float:
        """The cost of a shortest path; inf when there is none."""
        return float(self.distances[self.destination])


def within(distances: np.ndarray, limit: float) -> np.ndarray:
    """Which of these distances a budget covers."""
    return np.isfinite(distances) & (distances <= limit * (1 + TIE_TOLERANCE))


class Snapshot:
    """The edges of a graph that are left at one moment.

    Examples
    --------
    >>> square = Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 0)])
    >>> Snapshot(square, np.array([1, 1, 1, 1])).describe(1, 0, 2).n_paths
    2
    >>> Snapshot(square, np.array([0, 1, 1, 0])).clusters()[0].tolist()
    [1, 0, 0, 0]
    """

    def __init__(self, graph: Graph, remaining: np.ndarray) -> None:
        self.graph = graph
        rows = np.flatnonzero(remaining)
        arcs = graph.edges[rows]
        if not graph.directed:
            rows, arcs = np.tile(rows, 2), np.concatenate([arcs, arcs[:, ::-1]])
        self._rows, (self._tails, self._heads) = rows, np.array(arcs.T, np.intp, order="C")
        self._costs = np.ones(len(rows)) if graph.weights is None else graph.weights[rows]
        self._matrix = csr_array((self._costs, tuple(arcs.T)), shape=(graph.n_nodes,) * 2)

    @property
    def n_arcs(self) -> int:
        return len(self._rows)

    def origins(self) -> np.ndarray:
        """The nodes that an edge still leads away from."""
        return np.unique(self._tails)

    def clusters(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the rank of each node's cluster (0 is the largest), and the sizes by rank."""
        membership = csgraph.connected_components(self._matrix, directed=False)[1]
        sizes = np.bincount(membership)
        by_size = np.argsort(-sizes, kind="stable")
        return np.argsort(by_size)[membership], sizes[by_size]

    def distances(self, origin: int) -> np.ndarray:
        return self._search(origin, self._open_from(origin), self._costs)[0]

    def reach(self, origin: int, limit: float) -> np.ndarray:
        """To which nodes a demand would be served."""
        return within(self.distances(origin), limit)

    def _open_from(self, origin: int) -> np.ndarray:
        """The arcs that a path from `origin` may take: none that leaves another zone."""
        zones = self.graph.zones
        if zones is None:
            return np.ones(len(self._rows), bool)
        return ~zones[self._tails] | (self._tails == origin)

    def _search(
        self, origin: int, arcs: np.ndarray, costs: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        matrix = self._matrix
        if costs is not self._costs or not arcs.all():
            matrix = csr_array((costs[arcs], (self._tails[arcs], self._heads[arcs])), matrix.shape)
        return csgraph.dijkstra(matrix, indices=origin, return_predecessors=True)

    def describe(
        self,
        t: int,
        origin: int,
        destination: int,
        path: np.ndarray = NO_PATH,
        used: np.ndarray = NO_PATH,
    ) -> Outcome:
        """Describe a demand that took the edges `used` along `path`, or that was refused."""
        distances, parents = self._search(origin, self._open_from(origin), self._costs)
        n_paths, tied = self._shortest_paths(distances, origin, destination)
        return Outcome(t, origin, destination, distances, parents, n_paths, tied, path, used)

    def all_distances(self, origins: np.ndarray, limit: float) -> np.ndarray:
        """A row of `distances` for each origin; those past the limit may be inf."""
        if self.graph.zones is not None:
            return np.array([self.distances(origin) for origin in origins])
        rows: np.ndarray = csgraph.dijkstra(
            self._matrix, indices=origins, limit=limit * (1 + TIE_TOLERANCE)
        )
        return rows

    def shortest_arcs(self, distances: np.ndarray, origin: int, limit: float) -> np.ndarray:
        """The tails, heads and edge rows on the shortest paths up to a length, farthest first."""
        near, far = distances[self._tails], distances[self._heads]
        is_free = self._costs == 0
        tight = ((near < far) | is_free) & within(far, limit)
        tight &= (near + self._costs <= far * (1 + TIE_TOLERANCE)) & self._open_from(origin)
        zeros = np.zeros(len(distances))
        if is_free.any():  # Of the tied paths, those with the fewest edges of no cost count.
            zeros = self._search(origin, tight, is_free.astype(float))[0]
            tight &= zeros[self._tails] + is_free == zeros[self._heads]
        arcs = np.flatnonzero(tight & np.isfinite(zeros[self._heads]))
        passed = zeros[self._heads[arcs]]
        arcs = arcs[np.lexsort((-passed, -far[arcs] * (1 + 2 * TIE_TOLERANCE * passed)))]
        return np.array([self._tails[arcs], self._heads[arcs], self._rows[arcs]], dtype=np.int64)

    def _shortest_paths(
        self, distances: np.ndarray, origin: int, destination: int
    ) -> tuple[int, np.ndarray]:
        # Farthest first, so a head's count is whole before it is passed on. Python's integers
        # keep the count exact where a lattice would overflow 64 bits.
        onward, tied = Counter({destination: 1}), []
        arcs = self.shortest_arcs(distances, origin, distances[destination])
        for tail, head, row in arcs.T.tolist():
            if head in onward:
                onward[tail] += onward[head]
                tied.append(row)
        return onward[origin], np.array(tied, dtype=np.int32)
