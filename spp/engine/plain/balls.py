"""Skip the demands whose ends are known to be too far apart: the sampler for small budgets.

Each origin holds at least as many tickets as its ball has nodes, and at most N − 1. One ticket
stands for the demand from that origin to each node of its ball, and the others for demands of
its that fail. So L tickets are L of the M demands, with every servable one
among them: the next comes after a geometric wait with success L / M, and is uniform. A failure
lowers the origin's bound, and tickets are dealt again once failures have cost as much as that does.
"""

import numpy as np

from ...jit import inline, kernel
from ..chance import wait, wait_scale
from ..log import Log
from ..machine import prefetch, unsigned
from .adjacency import START, Adjacency, remove_path, slots
from .ball_search import PAST_THE_BALL, search_ball
from .bounds import BATCH, ORIGIN, RANK, Bounds, draw_tickets, make_table, tighten
from .frontier import Search

_DRAW_COST = 16  # in the units of work: neighbours visited
_ROW_COST = 1


@kernel
def serve_in_balls(
    graph: Adjacency,
    search: Search,
    bounds: Bounds,
    log: Log,
    rng: np.ndarray,
    limit: int,
    stop_work: int,
) -> None:
    """Serve demands until the work is done."""
    now, table = log.now, bounds.table
    n_nodes = len(graph.span)
    tickets, scale = 0, 0.0
    while now.removed < len(log.t) and now.work < stop_work:
        now.work += _renew_if_stale(graph, bounds, limit)
        if tickets != bounds.firsts[table.rows]:
            tickets = bounds.firsts[table.rows]
            scale = wait_scale(tickets / (n_nodes * (n_nodes - 1)))
        now.t += wait(rng, scale)
        origin, rank = _next_draw(graph, search, bounds, rng, tickets)
        length, work = PAST_THE_BALL, 0
        if rank < bounds.bound[origin]:
            length, work = search_ball(graph, search, bounds.bound, rng, origin, rank, limit)
        work += _DRAW_COST
        now.work += work
        if length > 0:
            remove_path(graph, log, search.path, length)
        elif length == PAST_THE_BALL:
            table.wasted_since_walks += work
            table.wasted_since_table += work


@inline
def _renew_if_stale(graph: Adjacency, bounds: Bounds, limit: int) -> int:
    table, work = bounds.table, 0
    if table.wasted_since_table < _ROW_COST * table.rows:
        return 0
    if table.wasted_since_walks >= table.walk_cost:
        table.walk_cost = work = tighten(graph, bounds, limit)
        table.wasted_since_walks = 0
    make_table(graph, bounds)
    table.wasted_since_table = 0
    return work + _ROW_COST * table.rows


@inline
def _next_draw(
    graph: Adjacency, search: Search, bounds: Bounds, rng: np.ndarray, tickets: int
) -> tuple[int, int]:
    """The next ticket's origin and rank, while the neighbourhoods of later ones are fetched."""
    table, draws = bounds.table, bounds.draws
    if table.next_draw == BATCH:
        draw_tickets(graph, bounds, rng, tickets)
        table.next_draw = 0
    turn = table.next_draw
    table.next_draw += 1
    if turn + 2 < BATCH:
        for slot in slots(graph, draws[turn + 2, ORIGIN]):
            prefetch(graph.span, graph.neighbours[slot])
            prefetch(search.marks, graph.neighbours[slot])
        for slot in slots(graph, draws[turn + 1, ORIGIN]):
            prefetch(graph.neighbours, graph.span[unsigned(graph.neighbours[slot]), START])
    return draws[turn, ORIGIN], draws[turn, RANK]
