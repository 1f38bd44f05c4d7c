"""Breadth-first search between two nodes, from both ends at once."""

from typing import NamedTuple

import numpy as np

from ...jit import inline
from ..machine import unsigned, wide
from .adjacency import Adjacency, degree_sum
from .frontier import BACKWARD, FORWARD, LISTED, Search, admit, gather, level_mark, wipe
from .paths import CHILD, PARENT, draw_path, link, link_to_root, turn_links_round

FOUND, TOO_FAR, CUT_OFF = 0, 1, 2


class Front(NamedTuple):
    """One end's search. Its frontier is `queue[head:tail]`, the level before `queue[last:head]`."""

    queue: np.ndarray
    side: int
    level: int
    last: int
    head: int
    tail: int
    spent: int  # neighbours that the level before has
    cost: int  # what growing the frontier would take


@inline
def search_between(
    graph: Adjacency, search: Search, rng: np.ndarray, origin: int, destination: int, limit: int
) -> tuple[int, int, np.ndarray, int]:
    """Look for a path of at most `limit` edges: (outcome, size, nodes, work done).

    FOUND: `nodes` is a uniform shortest path of `size` edges, origin first.
    CUT_OFF: `nodes[:size]` is the whole component of one end, and lacks the other.
    """
    near = _start(graph, search, search.forward, FORWARD, origin)
    far = _start(graph, search, search.backward, BACKWARD, destination)
    outcome, size, nodes, work = TOO_FAR, 0, search.path, 0
    while near.level + far.level < limit:
        if (far.cost, far.tail) < (near.cost, near.tail):
            near, far = far, near
        near, n_met = _grow(graph, search, near, level_mark(far.side, far.level))
        work += near.spent + 4
        if n_met:
            outcome, size = FOUND, near.level + far.level
            count = _link_ends(graph, search, near, far, n_met)
            draw_path(search, rng, count, size, near.side == FORWARD)
            break
        if near.head == near.tail:
            outcome, size, nodes = CUT_OFF, near.tail, near.queue
            break
    wipe(search.marks, near.queue, near.tail)
    wipe(search.marks, far.queue, far.tail)
    return outcome, size, nodes, work


@inline
def _start(graph: Adjacency, search: Search, queue: np.ndarray, side: int, node: int) -> Front:
    queue[0] = node
    search.marks[unsigned(node)] = level_mark(side, 0)
    return Front(queue, wide(side), 0, 0, 0, 1, 0, _cost(graph, queue, 0, 1))


@inline
def _cost(graph: Adjacency, queue: np.ndarray, start: int, end: int) -> int:
    """Without hubs, the number of nodes tells the cost well enough and reads no memory."""
    return degree_sum(graph, queue, start, end) if len(graph.twins) else end - start


@inline
def _grow(graph: Adjacency, search: Search, front: Front, far_mark: int) -> tuple[Front, int]:
    """Advance by a whole level, and list the nodes of the other frontier that it touches."""
    queue, head, tail = front.queue, front.head, front.tail
    mark = level_mark(front.side, front.level + 1)
    n_met = spent = 0
    while head < front.tail:
        head, count = gather(graph, search.gathered, queue, head, front.tail)
        spent += count
        if n_met == 0:
            tail, met = admit(search, count, queue, tail, mark)
            if not met & far_mark:
                continue
        # Once the ends have met this level is the last, and only the meetings matter.
        for place in range(unsigned(count)):
            node = search.gathered[place]
            if search.marks[unsigned(node)] == far_mark:
                search.marks[unsigned(node)] |= LISTED
                search.meeting[n_met] = node
                n_met += 1
    cost = 0 if n_met else _cost(graph, queue, front.tail, tail)
    grown = Front(queue, front.side, front.level + 1, front.head, front.tail, tail, spent, cost)
    return grown, n_met


@inline
def _link_ends(graph: Adjacency, search: Search, near: Front, far: Front, n_met: int) -> int:
    """List the links of all shortest paths, from the far end down to the near one."""
    count = 0
    for half in range(2):
        front = near if half else far
        if front.level == 0:
            continue
        # The meeting nodes may be hubs, so start from whichever level has fewer neighbours.
        start = count
        if degree_sum(graph, search.meeting, 0, n_met) <= front.spent:
            nodes, first, end = search.meeting, 0, n_met
            role, mark = CHILD, level_mark(front.side, front.level - 1)
        else:
            nodes, first, end = front.queue, front.last, front.head
            role, mark = PARENT, level_mark(far.side, far.level) | LISTED
        for place in range(first, end):
            count = link(graph, search, nodes[place], role, mark, count)
        count = link_to_root(graph, search, front.side, front.level - 1, start, count)
        if not half:
            turn_links_round(search, count)
    return count
