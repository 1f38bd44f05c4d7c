"""Search for several future demands at once, on the graph as it stands.

Each demand of a batch has a random stream of its own, so it does not matter which thread takes it.
The demands are then served in order. A path that is still whole is used, and one that an earlier
demand has hit is searched again. With k of n tied paths hit, each survivor then has the chance
1/n + (k/n)/(n − k) = 1/(n − k). A demand that failed fails still. The size of a batch follows from
counted work and hits alone.
"""

import math
from threading import Thread
from time import sleep
from typing import Any, NamedTuple

import numpy as np

from ...jit import inline, is_interpreted, kernel
from ..log import counters, record_type
from ..machine import prefetch, shared_add, shared_read, shared_swap, unsigned
from .adjacency import START, Adjacency
from .frontier import Search, new_search
from .search import FOUND, search_between

FIRST_SIZE, LARGEST = 16, 512
AFTER_A_HIT, _OTHERWISE = 0.9, 1.002  # factors on the size, which balance at 2% hits
# A batch has to be worth a return to Python. Only so many of its searches count towards that,
# since short ones gain too little to be worth the hits.
LEAST_WORK, _COUNTED = 2**16, 44
UNKNOWN = -1  # the outcome of a demand that is yet to be searched

PATH_ROOM = 2**17  # nodes, shared equally
_UNTAKEN, _UNFINISHED, _THREADS = 0, 8, 16  # each in a cache line of its own
_PATIENCE, _NAP_SECONDS = 1000, 1e-3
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
    board: np.ndarray  # the numbers by which threads agree
    state: Any  # count, next: of the demands; planned: the next size; work: of a typical search


def new_batch() -> Batch:
    tuning = {"least_work": LEAST_WORK, "after_a_hit": AFTER_A_HIT, "planned": FIRST_SIZE}
    numbers = dict.fromkeys(("work", *tuning), np.float64)
    state = counters(count=np.int64, next=np.int64, **numbers)
    for name, value in tuning.items():
        state[name] = value
    streams, paths = np.empty((LARGEST, 4), np.uint64), np.empty(PATH_ROOM, np.int32)
    return Batch(np.empty(LARGEST, _DEMAND), streams, paths, np.zeros(24, np.int64), state)


@inline
def next_size(batch: Batch) -> int:
    """How many demands to draw now."""
    size = int(batch.state.planned)
    return size if min(size, _COUNTED) * batch.state.work >= batch.state.least_work else 1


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


@inline
def post(batch: Batch) -> None:
    """Offer the demands that have been drawn to all threads."""
    shared_swap(batch.board, _UNFINISHED, batch.state.count)
    shared_swap(batch.board, _UNTAKEN, batch.state.count)


@inline
def is_searched(batch: Batch) -> bool:
    return shared_read(batch.board, _UNFINISHED) == 0


@inline
def fetch_ahead(graph: Adjacency, batch: Batch, places: np.ndarray) -> None:
    """Start to load what serving the next two demands will touch."""
    for turn in range(batch.state.next, min(batch.state.next + 2, batch.state.count)):
        demand, path = batch.demands[turn], batch.paths[room_of(batch, turn)]
        prefetch(places, demand.origin)
        prefetch(places, demand.destination)
        for step in range((demand.length + 1) * (demand.outcome == FOUND)):
            if turn == batch.state.next:
                prefetch(graph.neighbours, graph.span[unsigned(path[step]), START])
            else:
                prefetch(graph.span, path[step])


@kernel
def _search_ahead(graph: Adjacency, search: Search, batch: Batch, limit: int, thread: int) -> bool:
    """Take demands as they are posted. Thread 0 returns True once its batch is searched.

    A thread with nothing to take stays awake for some milliseconds before it gives up, because
    waking it can take as long as a batch does.
    """
    board, waited = batch.board, 0.0
    while waited < _PATIENCE and thread < shared_read(board, _THREADS):
        left = shared_add(board, _UNTAKEN, -1) if shared_read(board, _UNTAKEN) > 0 else 0
        if left > 0:
            _search_for(graph, search, batch, limit, left - 1)
            shared_add(board, _UNFINISHED, -1)
            waited = 0.0
        elif thread == 0 and is_searched(batch):
            return True
        # Counting by slow roots leaves the core's other units to a thread that shares it.
        waited = math.sqrt(waited * waited + 1)
    return False


@inline
def _search_for(graph: Adjacency, search: Search, batch: Batch, limit: int, turn: int) -> None:
    demand, path = batch.demands[turn], batch.paths[room_of(batch, turn)]
    outcome, length, nodes, work = search_between(
        graph, search, batch.streams[turn], demand.origin, demand.destination, limit
    )
    if outcome == FOUND and length >= len(path):
        outcome = UNKNOWN  # All tied paths are as long, so this favours none.
    for step in range((length + 1) * (outcome == FOUND)):
        path[step] = nodes[step]
    demand.outcome, demand.length, demand.work = outcome, length, work


class Crew:
    """The calling thread and its helpers, each with a search of its own."""

    def __init__(self, search: Search) -> None:
        self._searches = {0: search}
        self._helpers: dict[int, Thread] = {}

    def search(self, graph: Adjacency, batch: Batch, limit: int, threads: int) -> None:
        """Return once the batch that has been posted is searched."""
        own = self._searches[0]
        batch.board[_THREADS] = threads = 1 if is_interpreted() else threads
        for number in range(1, threads):
            if number not in self._searches:
                self._searches[number] = new_search(len(own.marks), len(own.links) - 1)
            if number not in self._helpers or not self._helpers[number].is_alive():
                task = (graph, self._searches[number], batch, limit, number)
                self._helpers[number] = Thread(target=_search_ahead, args=task)
                self._helpers[number].start()
        while not _search_ahead(graph, own, batch, limit, 0):
            sleep(_NAP_SECONDS)  # A helper has lost its core in the midst of a search.
