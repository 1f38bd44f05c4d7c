"""C = 1, which is ordinary percolation.

With R edges left, 2R of the M demands can be served, each by its own edge. So the next removal
comes after a geometric wait with success 2R / M, and takes a uniform edge in a uniform direction.
"""

import numpy as np

from ...jit import kernel
from ..chance import below, wait, wait_scale
from ..log import Log, record_removal
from ..machine import prefetch

BATCH = 64
_EDGE_COST = 8


@kernel
def shuffle_edges(
    log: Log, rng: np.ndarray, picks: np.ndarray, n_nodes: int, stop_work: int
) -> None:
    """Fisher–Yates on `log.edges`, whose rows past the removed ones hold the edges left."""
    now, edges = log.now, log.edges
    all_pairs = n_nodes * (n_nodes - 1)
    while now.removed < len(edges) and now.work < stop_work:
        first = now.removed
        count = min(BATCH, len(edges) - first)
        for turn in range(count):
            servable = 2 * (len(edges) - first - turn)
            picks[turn] = 2 * (first + turn) + below(rng, servable)
            prefetch(edges, picks[turn] >> 1)
        for turn in range(count):
            now.t += wait(rng, wait_scale(2 * (len(edges) - now.removed) / all_pairs))
            row, end = picks[turn] >> 1, picks[turn] & 1
            source, target = edges[row, end], edges[row, 1 - end]
            edges[row, 0], edges[row, 1] = edges[now.removed, 0], edges[now.removed, 1]
            record_removal(log, source, target)
        now.work += _EDGE_COST * count
