"""Find the node of an origin's ball that a ticket stands for, and a uniform path to it.

Every node of the ball has exactly one of the ranks below the origin's bound. Inner nodes are ranked
as the search meets them. The outermost level is most of the ball, so when the bound leaves room it
is not listed: the arcs that leave the level before are ranked in its place, and of those that lead
to the same node only one counts.
"""

from typing import NamedTuple

import numpy as np

from ...jit import inline
from ..machine import unsigned
from .adjacency import START, Adjacency, degree, degree_sum
from .frontier import FORWARD, Search, admit, gather, level_mark, wipe
from .paths import CHILD, PARENT, draw_path, link, link_to_root

# What `search_ball` returns in place of a length.
PAST_THE_BALL, SPARE_ARC = 0, -1


class Ball(NamedTuple):
    """A search from one node. `search.forward[head:tail]` has yet to be grown."""

    head: int
    tail: int
    level: int
    work: int


@inline
def search_ball(
    graph: Adjacency,
    search: Search,
    bound: np.ndarray,
    rng: np.ndarray,
    origin: int,
    rank: int,
    limit: int,
) -> tuple[int, int]:
    """Fill `search.path`, or else lower the bound if it was too high: (length, work done)."""
    queue, wanted = search.forward, rank + 2
    queue[0] = origin
    search.marks[origin] = level_mark(FORWARD, 0)
    ball = _grow(graph, search, Ball(0, 1, 0, 0), limit - 1, wanted)
    ranks, via = ball.tail - 1, -1
    if ball.tail < wanted:
        # One arc of each frontier node leads back, and needs no rank.
        ranks += degree_sum(graph, queue, ball.head, ball.tail) - (ball.tail - ball.head)
        if ranks > bound[origin]:
            ball = _grow(graph, search, ball, limit, wanted)
            ranks = ball.tail - 1

    if rank >= ranks:
        bound[origin] = ranks
        ball = _bound_those_near(graph, search, bound, ball, limit)
        length = PAST_THE_BALL
    else:
        if ball.tail >= wanted:
            target, length = queue[rank + 1], ball.level
        else:
            via, target = _outward_arc(graph, search, ball.head, wanted - 1 - ball.tail)
            length = limit
        count = link(graph, search, target, CHILD, level_mark(FORWARD, length - 1), 0)
        if via >= 0 and (search.marks[target] or search.links[0, PARENT] != via):
            length = SPARE_ARC
        else:
            count = link_to_root(graph, search, FORWARD, length - 1, 0, count)
            draw_path(search, rng, count, length, True)
    wipe(search.marks, queue, ball.tail)
    return length, ball.work + ball.tail


@inline
def _grow(graph: Adjacency, search: Search, ball: Ball, limit: int, wanted: int) -> Ball:
    """Go on to the end of level `limit`, or until `wanted` nodes are known."""
    head, tail, level, work = ball
    while tail < wanted and head < tail and level < limit:
        level += 1
        end, mark = tail, level_mark(FORWARD, level)
        while head < end and tail < wanted:
            head, count = gather(graph, search.gathered, search.forward, head, end)
            tail, _ = admit(search, count, search.forward, tail, mark)
            work += count + 4
    return Ball(head, tail, level, work)


@inline
def _outward_arc(graph: Adjacency, search: Search, head: int, rank: int) -> tuple[int, int]:
    """The frontier's arc of this rank. A node's last arc stands in for its first back."""
    node = search.forward[head]
    while rank >= degree(graph, node) - 1:
        rank -= degree(graph, node) - 1
        head += 1
        node = search.forward[unsigned(head)]
    start = graph.span[node, START]
    back = start
    while back <= start + rank and not search.marks[unsigned(graph.neighbours[back])]:
        back += 1
    slot = start + (degree(graph, node) - 1 if back == start + rank else rank)
    return node, graph.neighbours[slot]


@inline
def _bound_those_near(
    graph: Adjacency, search: Search, bound: np.ndarray, ball: Ball, limit: int
) -> Ball:
    """Let one search bound many balls: that of radius C + r holds those of all nodes within r.

    It pays where balls grow slowly, as on lattices and roads, and when a component is exhausted.
    """
    queue, first_size = search.forward, ball.tail
    if 8 * (ball.tail - ball.head) > ball.tail:
        return ball
    while ball.head < ball.tail and 2 * ball.tail < 3 * first_size:
        ball = _grow(graph, search, ball, ball.level + 1, len(queue))
    level = 0
    for place in range(1, ball.tail):
        level += search.marks[queue[place]] != search.marks[queue[place - 1]]
        if level > ball.level - limit and ball.head < ball.tail:
            break
        bound[queue[place]] = min(bound[queue[place]], ball.tail - 1)
    return ball
