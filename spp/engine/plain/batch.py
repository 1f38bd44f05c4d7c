"""Search for several future demands at once, on the graph as it stands.

Each demand of a batch has a random stream of its own, so it does not matter which thread takes it.
The demands are then served in order. A path that is still whole is used, and one that an earlier
demand has hit is searched again. With k of n tied paths hit, each survivor then has the chance
1/n + (k/n)/(n − k) = 1/(n − k). A demand that failed fails still. The size of a batch follows from
counted work and hits alone.
"""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np

from ...jit import inline, is_interpreted, kernel
from ..log import counters, record_type
from ..machine import take_ticket
from .adjacency import Adjacency
from .frontier import Search, new_search
from .search import FOUND, search_between

FIRST_SIZE, LARGEST = 16, 512
AFTER_A_HIT, _OTHERWISE = 0.9, 1.003  # factors on the size, which balance at 3% hits
# A batch has to be worth waking another thread for.
LEAST_WORK = 2**17
UNKNOWN = -1  # the outcome of a demand that is yet to be searched

PATH_ROOM = 2**17  # nodes, shared equally
_DEMAND = record_type(
    wait=np.int64,
    work=np.int64,
    origin=np.int32,
    destination=np.int32,
    outcome=np.int32,
    length=np.int32,
)


class Batch(NamedTuple):
    demands: np.ndarray
    streams: np.ndarray
    paths: np.ndarray
    taken: np.ndarray  # (1,) how many of the demands threads have taken
    state: Any  # count, next: of the demands; planned: the next size; work: of a typical search


def new_batch() -> Batch:
    tuning = {"least_work": LEAST_WORK, "after_a_hit": AFTER_A_HIT, "planned": FIRST_SIZE}
    numbers = dict.fromkeys(("work", *tuning), np.float64)
    state = counters(count=np.int64, next=np.int64, **numbers)
    for name, value in tuning.items():
        state[name] = value
    streams, paths = np.empty((LARGEST, 4), np.uint64), np.empty(PATH_ROOM, np.int32)
    return Batch(np.empty(LARGEST, _DEMAND), streams, paths, np.zeros(1, np.int64), state)


@inline
def next_size(batch: Batch) -> int:
    """How many demands to draw now."""
    size = int(batch.state.planned)
    return size if size * batch.state.work >= batch.state.least_work else 1


@inline
def learn(batch: Batch, work: int, is_hit: bool) -> None:
    state = batch.state
    state.work += (work - state.work) / 32
    state.planned = min(
        max(state.planned * (state.after_a_hit if is_hit else _OTHERWISE), 1.0), LARGEST
    )


@inline
def room_of(batch: Batch, turn: int) -> slice:
    """Where in `batch.paths` a demand's path goes."""
    room = len(batch.paths) // batch.state.count
    return slice(turn * room, (turn + 1) * room)


@kernel
def _search_ahead(graph: Adjacency, search: Search, batch: Batch, limit: int) -> None:
    """Take demands until none is left. Any number of threads may do so at once."""
    turn = take_ticket(batch.taken)
    while turn < batch.state.count:
        demand, path = batch.demands[turn], batch.paths[room_of(batch, turn)]
        outcome, length, nodes, work = search_between(
            graph, search, batch.streams[turn], demand.origin, demand.destination, limit
        )
        if outcome == FOUND and length >= len(path):
            outcome = UNKNOWN  # All tied paths are as long, so this favours none.
        for step in range((length + 1) * (outcome == FOUND)):
            path[step] = nodes[step]
        demand.outcome, demand.length, demand.work = outcome, length, work
        turn = take_ticket(batch.taken)


class Crew:
    """The calling thread and its helpers, each with a search of its own."""

    def __init__(self, search: Search) -> None:
        self._searches = [search]
        self._helpers: ThreadPoolExecutor | None = None

    def search(self, graph: Adjacency, batch: Batch, limit: int, threads: int) -> None:
        threads = 1 if is_interpreted() else min(threads, batch.state["count"])
        own = self._searches[0]
        while len(self._searches) < threads:
            self._searches.append(new_search(len(own.marks), len(own.links) - 1))
        if threads > 1 and self._helpers is None:
            self._helpers = ThreadPoolExecutor(LARGEST, "spp-search")
        batch.taken[0], asked = 0, []
        try:
            for search in self._searches[1:threads]:
                assert self._helpers is not None
                asked.append(self._helpers.submit(_search_ahead, graph, search, batch, limit))
            _search_ahead(graph, own, batch, limit)
        finally:
            wait([helper for helper in asked if not helper.cancel()])
        for helper in asked:
            if not helper.cancelled():
                helper.result()
