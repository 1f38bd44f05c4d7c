"""Which cluster each node is in after any number of removals, in two numbers a node.

The edges are added back, and at each merger the smaller cluster's root is hung under the larger
one's, with the removal that parts them. Without the links that have parted by then, the forest's
trees are the clusters. No tree is deeper than log₂ N.
"""

import numpy as np

from ..jit import inline, kernel
from .clusters import frozen, root_of, unite

NEVER = np.iinfo(np.int32).max


def grow(n_nodes: int, removed: np.ndarray, remaining: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each node's parent, and the removal (from 1) that parts the two; 0 for a node with none."""
    parents, parted = np.arange(n_nodes, dtype=np.int32), np.zeros(n_nodes, np.int32)
    _hang(frozen(removed), frozen(remaining), np.full(n_nodes, -1, np.int32), parents, parted)
    return parents, parted


def roots_after(parents: np.ndarray, parted: np.ndarray, removals: int) -> np.ndarray:
    roots = np.empty_like(parents)
    _climb(parents, parted, removals, roots)
    return roots


@kernel
def _hang(
    removed: np.ndarray,
    remaining: np.ndarray,
    shortcuts: np.ndarray,
    parents: np.ndarray,
    parted: np.ndarray,
) -> None:
    for row in range(len(remaining)):
        _merge(remaining[row, 0], remaining[row, 1], NEVER, shortcuts, parents, parted)
    for row in range(len(removed) - 1, -1, -1):
        _merge(removed[row, 0], removed[row, 1], row + 1, shortcuts, parents, parted)


@inline
def _merge(
    one: int,
    other: int,
    removal: int,
    shortcuts: np.ndarray,
    parents: np.ndarray,
    parted: np.ndarray,
) -> None:
    """A root's shortcut is minus its size. A tie goes by the edge alone, not by what is to come."""
    first, second = root_of(shortcuts, one), root_of(shortcuts, other)
    if first != second:
        big, small = unite(shortcuts, first, second)
        parents[small], parted[small] = big, removal


@kernel
def _climb(parents: np.ndarray, parted: np.ndarray, removals: int, roots: np.ndarray) -> None:
    for node in range(len(parents)):
        root = node
        while parted[root] > removals:
            root = parents[root]
        roots[node] = root
