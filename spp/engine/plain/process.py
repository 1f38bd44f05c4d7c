"""A run of the plain model in progress: its arrays, and which sampler has the turn."""

import numpy as np

from ..log import new_log
from . import blocks
from .adjacency import live_edges, new_adjacency
from .balls import serve_in_balls
from .bounds import Bounds, new_bounds
from .frontier import new_search
from .shuffle import BATCH, shuffle_edges


class Shuffle:
    """C = 1."""

    def __init__(self, n_nodes: int, edges: np.ndarray, rng: np.ndarray) -> None:
        self.log = new_log(len(edges))
        self.log.edges[:] = edges
        self._n_nodes = n_nodes
        self._rng = rng

    @property
    def done(self) -> bool:
        return self.log.now["removed"] == len(self.log.t)

    def advance(self, work: int) -> None:
        picks = np.empty(BATCH, np.int64)
        shuffle_edges(self.log, self._rng, picks, self._n_nodes, self.log.now["work"] + work)

    def remaining_edges(self) -> np.ndarray:
        return self.log.edges[self.log.now["removed"] :]


class Searches:
    """C ≥ 2: blocks first, then ball bounds if most draws turn out too long.

    Either sampler is exact from any state, and the switch depends on the past alone.
    """

    def __init__(self, n_nodes: int, edges: np.ndarray, rng: np.ndarray, limit: int) -> None:
        self.log = new_log(len(edges))
        self._graph = new_adjacency(n_nodes, edges)
        self._search = new_search(n_nodes, len(edges))
        self._sampler: blocks.Blocks | Bounds = blocks.new_blocks(self._graph)
        self._rng = rng
        self._limit = limit

    @property
    def done(self) -> bool:
        return self.log.now["removed"] == len(self.log.t)

    def advance(self, work: int) -> None:
        stop_work = self.log.now["work"] + work
        graph, search, log, rng, limit = self._graph, self._search, self.log, self._rng, self._limit
        if isinstance(self._sampler, Bounds):
            serve_in_balls(graph, search, self._sampler, log, rng, limit, stop_work)
        elif blocks.serve_in_blocks(
            graph, search, self._sampler, log, rng, limit, blocks.REVIEW_PERIOD, stop_work
        ):
            del self._sampler  # first, so that the bounds can take its memory
            self._sampler = new_bounds(search)

    def remaining_edges(self) -> np.ndarray:
        return live_edges(self._graph, len(self.log.t) - self.log.now["removed"])
