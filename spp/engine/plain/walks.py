"""Draw a walk by its middle, and keep it if it is a shortest path: the sampler for C = 2 and 3.

Each walk of up to C steps that does not turn back has one ticket, held by a node in its middle. A
drawn walk is served if it is one of the σ shortest paths between its ends, and then only with
chance 1/σ. So each servable demand has the weight of one ticket, and its path is uniform. With L
tickets, and L at most M, the next comes after a geometric wait with success L / M. Walks are drawn
in batches, which is as exact: none appears meanwhile, and one that has lost an edge fails.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit import inline, kernel
from ..chance import uniform, wait, wait_scale
from ..log import Log, counters
from ..machine import prefetch, unsigned, wide
from .adjacency import START, Adjacency, degree, is_whole, remove_path, slots
from .bounds import BATCH, ORIGIN, RANK, Bounds, draw_tickets, make_table, new_bounds
from .frontier import Search

LONGEST = 3
# Balls take over when walks fail so many times for each that is served, as they do in cliques.
MOST_DETOURS = 16
_CREDIT = 4096
_MOST_TICKETS = 2**31 - 1  # of one node
_DRAW_COST = 16  # in the units of work: neighbours visited
_AHEAD = 48


class Walks(NamedTuple):
    tickets: Bounds  # whose `bound` counts the tickets of a middle node
    nodes: np.ndarray  # (BATCH, LONGEST + 1)
    lengths: np.ndarray  # 0 where a ticket stands for no walk
    tally: Any


def new_walks(graph: Adjacency, search: Search, limit: int) -> Walks | None:
    """None unless the walks are few enough."""
    if limit > LONGEST:
        return None
    tickets, n_nodes = new_bounds(search), len(graph.span)
    if _first_deal(graph, tickets, limit) > n_nodes * (n_nodes - 1):
        return None
    nodes, lengths = np.zeros((BATCH, LONGEST + 1), np.int32), np.zeros(BATCH, np.int64)
    return Walks(tickets, nodes, lengths, counters(stale=np.int64, detours=np.int64))


@kernel
def _first_deal(graph: Adjacency, tickets: Bounds, limit: int) -> float:
    return _deal(graph, tickets, limit)


@kernel
def serve_walks(
    graph: Adjacency,
    search: Search,
    walks: Walks,
    log: Log,
    rng: np.ndarray,
    limit: int,
    most_detours: int,
    stop_work: int,
) -> bool:
    """Serve demands until the work is done; return True when ball bounds should take over."""
    now, tickets, tally, n_nodes = log.now, walks.tickets, walks.tally, len(graph.span)
    while now.removed < len(log.t) and now.work < stop_work:
        if tally.stale * 2 >= tickets.table.rows * (limit - 1):
            _deal(graph, tickets, limit)
            tally.stale = 0
        count = tickets.firsts[tickets.table.rows]
        scale = wait_scale(count / (n_nodes * (n_nodes - 1)))
        draw_tickets(graph, tickets, rng, count)
        _look_up(graph, walks, limit)
        for turn in range(BATCH):
            now.t += wait(rng, scale)
            path, length = walks.nodes[turn], walks.lengths[turn]
            tally.stale += length == 0
            if length and is_whole(graph, path, length):
                is_served, work = _is_chosen(graph, search.marks, rng, path, length)
                now.work += work
                tally.detours = max(tally.detours + 1 - is_served * (most_detours + 1), 0)
                if is_served:
                    remove_path(graph, log, path, length)
        now.work += BATCH * _DRAW_COST
        if tally.detours > _CREDIT:
            return True
    return False


@inline
def _deal(graph: Adjacency, tickets: Bounds, limit: int) -> float:
    """Give a node of degree d as many tickets as `_look_up` needs, and return their total."""
    total, last_slot = 0.0, len(graph.neighbours) - 1
    for row in range(unsigned(tickets.table.rows)):
        node = tickets.nodes[row]
        onward = wide(degree(graph, node))
        if limit == 3:
            onward = wide(0)
            for slot in slots(graph, node):
                prefetch(graph.span, graph.neighbours[min(wide(slot) + _AHEAD, last_slot)])
                onward += degree(graph, graph.neighbours[slot])
        count = onward * degree(graph, node)
        tickets.bound[unsigned(node)] = min(count, _MOST_TICKETS)
        total += count if count <= _MOST_TICKETS else np.inf
    make_table(graph, tickets)
    return total


@inline
def _look_up(graph: Adjacency, walks: Walks, limit: int) -> None:
    """Turn the drawn tickets into walks, in stages, so that each stage's cache misses overlap."""
    draws, nodes, lengths = walks.tickets.draws, walks.nodes, walks.lengths
    for turn in range(BATCH * (limit == 3)):
        _fetch_neighbours(graph, draws[turn, ORIGIN])
    for turn in range(BATCH):
        middle, rank = draws[turn, ORIGIN], draws[turn, RANK]
        if limit == 3:
            lengths[turn], draws[turn, RANK] = _three_steps(graph, middle, rank, nodes[turn])
        else:
            lengths[turn] = _two_steps(graph, middle, rank, nodes[turn])
    for turn in range(BATCH * (limit == 3)):
        if lengths[turn]:
            lengths[turn] = _last_step(graph, draws[turn, RANK], nodes[turn])
    for turn in range(BATCH):
        for end in (nodes[turn, 0], nodes[turn, lengths[turn]]):
            prefetch(graph.neighbours, graph.span[unsigned(end), START])
    for turn in range(BATCH):
        if lengths[turn] == 3:
            _fetch_neighbours(graph, _ends(graph, nodes[turn], 3)[0])
    for turn in range(BATCH):
        if lengths[turn] == 3:
            for slot in slots(graph, _ends(graph, nodes[turn], 3)[0]):
                prefetch(graph.neighbours, graph.span[unsigned(graph.neighbours[slot]), START])


@inline
def _fetch_neighbours(graph: Adjacency, node: int) -> None:
    for slot in slots(graph, node):
        prefetch(graph.span, graph.neighbours[slot])


@inline
def _two_steps(graph: Adjacency, middle: int, rank: int, path: np.ndarray) -> int:
    """The d² ranks are the pairs of neighbours. Twice the same stands for the edge from it."""
    start, count = graph.span[middle, START], wide(degree(graph, middle))
    if rank >= count * count:
        return 0
    second, first = divmod(rank, count)
    path[0], path[1] = graph.neighbours[start + first], middle
    path[2] = graph.neighbours[start + second]
    prefetch(graph.span, path[0])
    prefetch(graph.span, path[2])
    return 1 + (first != second)


@inline
def _three_steps(graph: Adjacency, middle: int, rank: int, path: np.ndarray) -> tuple[int, int]:
    """The ranks are a neighbour to come from, one to go to, and the slot of a step from that."""
    start, count = graph.span[middle, START], wide(degree(graph, middle))
    rank, first = divmod(rank, max(count, 1))
    for slot in slots(graph, middle):
        onward = graph.neighbours[slot]
        if rank < degree(graph, onward):
            path[0], path[1], path[2] = graph.neighbours[start + first], middle, onward
            last = graph.span[unsigned(onward), START] + rank
            prefetch(graph.neighbours, last)
            return 3, last
        rank -= degree(graph, onward)
    return 0, rank


@inline
def _last_step(graph: Adjacency, slot: int, path: np.ndarray) -> int:
    """A step that turns back stands for no step. Of the two ways to get two steps, one counts."""
    path[3] = graph.neighbours[slot]
    prefetch(graph.span, path[3])
    if path[3] == path[1]:
        return 1 + (path[0] != path[2])
    return 3 * (path[0] != path[2])


@inline
def _ends(graph: Adjacency, path: np.ndarray, length: int) -> tuple[int, int]:
    """The end with fewer neighbours first."""
    first, last = path[0], path[length]
    return (first, last) if degree(graph, first) <= degree(graph, last) else (last, first)


@inline
def _is_chosen(
    graph: Adjacency, marks: np.ndarray, rng: np.ndarray, path: np.ndarray, length: int
) -> tuple[bool, int]:
    """True with chance 1/σ if the walk is a shortest path; and the work done."""
    near, far = _ends(graph, path, length)
    if length == 1 or near == far:
        return length == 1, 0
    for slot in slots(graph, far):
        marks[unsigned(graph.neighbours[slot])] = 1
    # σ is at most 1/u with chance 1/σ, and counting can stop there.
    most, work = 1 / (1 - uniform(rng)), wide(degree(graph, far))
    count = _marked(graph, marks, near)
    is_shortest = marks[unsigned(near)] == 0 and (length == 2 or count == 0)
    if is_shortest and length == 3:
        for slot in slots(graph, near):
            count += _marked(graph, marks, graph.neighbours[slot])
            work += degree(graph, graph.neighbours[slot])
            if count > most:
                break
    for slot in slots(graph, far):
        marks[unsigned(graph.neighbours[slot])] = 0
    return is_shortest and count <= most, work


@inline
def _marked(graph: Adjacency, marks: np.ndarray, node: int) -> int:
    count = wide(0)
    for slot in slots(graph, node):
        count += marks[unsigned(graph.neighbours[slot])] != 0
    return count
