"""A run of the plain model in progress: its arrays, and which sampler has the turn."""

from functools import partial

import numpy as np

from ..clusters import components
from ..log import new_log
from . import batch, blocks, walks
from .adjacency import live_edges, new_adjacency
from .balls import serve_in_balls
from .bounds import Bounds, known_bounds, new_bounds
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
    """C ≥ 2: walks where they are few; else blocks, and ball bounds once those are cheaper.

    Each sampler is exact from any state, and a switch depends on the past alone. `threads` may be
    changed at any time.
    """

    def __init__(self, n_nodes: int, edges: np.ndarray, rng: np.ndarray, limit: int) -> None:
        self.log = new_log(len(edges))
        self.threads = 1
        self._graph = graph = new_adjacency(n_nodes, edges)
        self._search = search = new_search(n_nodes, len(edges))
        self._sampler: blocks.Blocks | Bounds | walks.Walks
        self._sampler = walks.new_walks(graph, search, limit) or blocks.new_blocks(graph)
        self._batch, self._crew = batch.new_batch(), batch.Crew(search)
        self._rng = rng
        self._limit = limit

    @property
    def done(self) -> bool:
        return self.log.now["removed"] == len(self.log.t)

    def advance(self, work: int) -> None:
        stop_work = self.log.now["work"] + work
        graph, search, terms = self._graph, self._search, (self.log, self._rng, self._limit)
        if isinstance(self._sampler, Bounds):
            serve_in_balls(graph, search, self._sampler, *terms, stop_work)
        elif isinstance(self._sampler, blocks.Blocks):
            self._serve_in_blocks(stop_work)
        elif walks.serve_walks(graph, search, self._sampler, *terms, walks.MOST_DETOURS, stop_work):
            del self._sampler  # first, so that the next can take its memory
            self._sampler = new_bounds(search)

    def _serve_in_blocks(self, stop_work: int) -> None:
        graph, search, limit = self._graph, self._search, self._limit
        terms = (self._batch, self.log, self._rng, limit, blocks.REVIEW_PERIOD, blocks.LEAST_EDGES)
        assert isinstance(self._sampler, blocks.Blocks)
        serve = partial(blocks.serve_in_blocks, graph, search)
        while (due := serve(self._sampler, *terms, stop_work)) == blocks.NEW_BATCH:
            self._crew.search(graph, self._batch, limit, self.threads)
        if due == blocks.NOTHING:
            return
        del self._sampler
        self._crew = batch.Crew(search)  # The helpers' memory is free for what comes next.
        if due == blocks.MANY_PIECES:
            search.parent[:-1] = components(len(graph.span), self.remaining_edges())
            self._sampler = blocks.new_blocks(graph, search.parent)
        elif due == blocks.SMALL_BLOCKS:
            self._sampler = known_bounds(search, search.parent[:-1])
        else:
            self._sampler = walks.new_walks(graph, search, limit) or new_bounds(search)

    def remaining_edges(self) -> np.ndarray:
        return live_edges(self._graph, len(self.log.t) - self.log.now["removed"])
