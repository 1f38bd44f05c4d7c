"""Explosive percolation: the product rule of Achlioptas, D'Souza and Spencer."""

import numpy as np

from ..jit import inline, kernel
from .chance import below
from .clusters import root_of, unite
from .log import Log, new_log
from .machine import wide

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # spreads keys over the table


class ProductRule:
    """Makes all its edges at once. Read backwards they are removals, one at each t."""

    def __init__(self, n_nodes: int, n_edges: int, rng: np.ndarray) -> None:
        self.log = new_log(n_edges)
        known = np.zeros(n_edges + n_edges // 2 + 1, np.int64)
        _add_edges(self.log, rng, np.full(n_nodes, -1, np.int32), known)
        self.log.t[:] = np.arange(1, n_edges + 1)

    @property
    def done(self) -> bool:
        return self.log.now["removed"] == len(self.log.t)

    def advance(self, work: int) -> None:
        self.log.now["removed"] = min(self.log.now["removed"] + work, len(self.log.t))

    def remaining_edges(self) -> np.ndarray:
        return self.log.edges[self.log.now["removed"] :]


@kernel
def _add_edges(log: Log, rng: np.ndarray, parent: np.ndarray, known: np.ndarray) -> None:
    """Of two random pairs, add the one whose clusters' sizes have the smaller product."""
    row = len(log.t)
    while row > 0:
        one, other, product = _draw_pair(rng, parent)
        rival_one, rival_other, rival_product = _draw_pair(rng, parent)
        if rival_product < product:
            one, other = rival_one, rival_other
        if not _is_new(known, min(one, other) * len(parent) + max(one, other)):
            continue
        row -= 1
        log.edges[row, 0], log.edges[row, 1] = one, other
        one, other = root_of(parent, one), root_of(parent, other)
        if one != other:
            unite(parent, one, other)


@inline
def _draw_pair(rng: np.ndarray, parent: np.ndarray) -> tuple[int, int, int]:
    one = below(rng, len(parent))
    other = (one + 1 + below(rng, len(parent) - 1)) % len(parent)
    return one, other, wide(parent[root_of(parent, one)]) * parent[root_of(parent, other)]


@inline
def _is_new(known: np.ndarray, key: int) -> bool:
    """Put a positive key into a hash table that is never full."""
    slot = wide((np.uint64(key) * _GOLDEN >> np.uint64(24)) % np.uint64(len(known)))
    while known[slot] != 0:
        if known[slot] == key:
            return False
        slot = (slot + 1) % len(known)
    known[slot] = key
    return True
