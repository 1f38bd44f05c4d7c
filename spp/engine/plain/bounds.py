"""Upper bounds on the size of each node's ball, and a table to draw nodes by them.

A node's ball is the other nodes within the budget of it. Balls only shrink, so a bound that was
true once stays true.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit import inline
from ..chance import below
from ..log import counters
from ..machine import prefetch, unsigned, wide
from .adjacency import START, Adjacency, degree, slots
from .frontier import Search

BATCH = 64
ORIGIN, RANK = 0, 1
_AHEAD = 48
_MANY = 2**31 - 1  # a walk count that is no longer known


class Bounds(NamedTuple):
    bound: np.ndarray  # (N,) never above N − 1
    walks: np.ndarray  # (2, N) scratch for `tighten`, in memory that is idle between searches
    nodes: np.ndarray  # the table's nodes: those that had an edge when it was made
    firsts: np.ndarray  # the first ticket of each; a node has as many tickets as its bound was
    guide: np.ndarray  # the table's row for ticket i << shift
    draws: np.ndarray  # (BATCH, 2) origins and ranks, drawn ahead of their turn
    table: Any


def new_bounds(search: Search) -> Bounds:
    n_nodes = len(search.marks)
    table = counters(
        rows=np.int64,
        shift=np.int64,
        next_draw=np.int64,
        walk_cost=np.int64,
        wasted_since_walks=np.int64,
        wasted_since_table=np.int64,
    )
    table["rows"] = n_nodes
    # As good as endless waste, so that the first demand starts with a count and a table.
    table["wasted_since_walks"] = table["wasted_since_table"] = 2**62
    return Bounds(
        bound=np.full(n_nodes, n_nodes - 1, np.int32),
        walks=search.log_paths.view(np.int32).reshape(2, n_nodes),
        nodes=np.arange(n_nodes, dtype=np.int32),
        firsts=np.empty(n_nodes + 1, np.int64),
        guide=np.empty(n_nodes + 2, np.int32),
        draws=np.empty((BATCH, 2), np.int64),
        table=table,
    )


def known_bounds(search: Search, bound: np.ndarray) -> Bounds:
    """For components so small that counting walks would tell little more than `bound` does."""
    bounds = new_bounds(search)
    bounds.bound[:] = bound
    bounds.table["wasted_since_walks"], bounds.table["walk_cost"] = 0, 2**62
    return bounds


@inline
def tighten(graph: Adjacency, bounds: Bounds, limit: int) -> int:
    """Lower each bound to the number of non-backtracking walks of 1 to `limit` steps.

    With a(k) such walks of k steps from a node of degree d, a(k) is the sum of its neighbours'
    a(k − 1), less (d − 1) a(k − 2) that turned back; less d a(0) when k = 2. Returns the work done.
    """
    nodes, rows = bounds.nodes, unsigned(bounds.table.rows)
    totals = bounds.firsts  # free until the table is made again
    older, newer = bounds.walks[0], bounds.walks[1]
    for row in range(rows):
        node = unsigned(nodes[row])
        older[node] = 1
        totals[row] = newer[node] = degree(graph, node)
    work, last_slot = 0, len(graph.neighbours) - 1
    for steps in range(2, limit + 1):
        is_open = False
        for row in range(rows):
            node = unsigned(nodes[row])
            count, most = 0, older[node]
            for slot in slots(graph, node):
                prefetch(newer, graph.neighbours[min(wide(slot) + _AHEAD, last_slot)])
                onward = newer[unsigned(graph.neighbours[slot])]
                count += wide(onward)
                most = max(most, onward)
            count -= max(degree(graph, node) - (steps > 2), 0) * wide(older[node])
            older[node] = _MANY if most == _MANY else min(count, _MANY)
            totals[row] += older[node]
            is_open |= (older[node] > 0) & (totals[row] < bounds.bound[node])
            work += degree(graph, node) + 2
        older, newer = newer, older
        if not is_open:
            break
    for row in range(rows):
        node = unsigned(nodes[row])
        bounds.bound[node] = min(bounds.bound[node], totals[row])
    return work // 2  # a pass in order is that much quicker than a search


@inline
def make_table(graph: Adjacency, bounds: Bounds) -> None:
    """Deal out tickets by the present bounds."""
    table, rows, tickets = bounds.table, 0, 0
    for row in range(unsigned(table.rows)):
        node = bounds.nodes[row]
        bounds.nodes[unsigned(rows)], bounds.firsts[unsigned(rows)] = node, tickets
        has_edge = degree(graph, node) > 0
        tickets += wide(bounds.bound[unsigned(node)]) * has_edge
        rows += has_edge
    bounds.firsts[rows] = tickets
    shift = 0
    while tickets >> shift > rows:
        shift += 1
    # Each row signs the first guide entry at or after its first ticket; later rows overwrite.
    entries = (tickets >> shift) + 2
    for entry in range(entries):
        bounds.guide[entry] = 0
    for row in range(rows):
        bounds.guide[unsigned((bounds.firsts[row] + (1 << shift) - 1) >> shift)] = row
    latest = 0
    for entry in range(entries):
        latest = max(latest, bounds.guide[entry])
        bounds.guide[entry] = latest
    table.rows, table.shift, table.next_draw = rows, shift, BATCH


@inline
def draw_tickets(graph: Adjacency, bounds: Bounds, rng: np.ndarray, tickets: int) -> None:
    """Look up a batch of tickets in stages, so that each stage's cache misses overlap."""
    draws, shift = bounds.draws, bounds.table.shift
    for turn in range(BATCH):
        draws[turn, RANK] = below(rng, tickets)
        prefetch(bounds.guide, draws[turn, RANK] >> shift)
    for turn in range(BATCH):
        draws[turn, ORIGIN] = row = bounds.guide[draws[turn, RANK] >> shift]
        prefetch(bounds.firsts, row)
        prefetch(bounds.nodes, row)
    for turn in range(BATCH):
        row, ticket = draws[turn, ORIGIN], draws[turn, RANK]
        while bounds.firsts[row + 1] <= ticket:
            row += 1
        draws[turn, ORIGIN], draws[turn, RANK] = bounds.nodes[row], ticket - bounds.firsts[row]
        prefetch(graph.span, bounds.nodes[row])
        prefetch(bounds.bound, bounds.nodes[row])
    for turn in range(BATCH):
        prefetch(graph.neighbours, graph.span[draws[turn, ORIGIN], START])
