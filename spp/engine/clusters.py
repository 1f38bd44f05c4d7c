"""Cluster sizes after every removal: Newman and Ziff's algorithm, adding the edges back."""

import numpy as np

from ..jit import inline, kernel
from .machine import prefetch, unsigned, wide

MAX_RANK = 5
_AHEAD = 24


def observe(
    n_nodes: int, removed: np.ndarray, remaining: np.ndarray, k: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """The `k` largest cluster sizes and S, before the first of the `removed` edges and after each.

    `remaining` are the edges left after the last. Directions are ignored.

    Examples
    --------
    >>> sizes, S = observe(4, np.array([[1, 2], [0, 1]]), np.array([[2, 3]]), k=2)
    >>> sizes.tolist(), S.tolist()
    ([[4, 0], [2, 2], [2, 1]], [0.0, 2.0, 1.0])
    """
    sizes = np.zeros((len(removed) + 1, k), np.int32)
    S = np.empty(len(removed) + 1)
    parent = np.full(n_nodes, -1, np.int32)  # a root holds minus its cluster's size
    tally = np.zeros(n_nodes + 1 if k > 1 else 0, np.int32)  # how many clusters have each size
    tally[1:2] = n_nodes
    top = (np.arange(k) < n_nodes).astype(np.int32)
    _add_back(frozen(removed), frozen(remaining), parent, tally, top, sizes, S)
    return sizes, S


def components(n_nodes: int, edges: np.ndarray) -> np.ndarray:
    """For each node, the one that stands for its cluster."""
    parent, roots = np.full(n_nodes, -1, np.int32), np.empty(n_nodes, np.int32)
    _find_roots(frozen(edges), parent, np.zeros(1, np.int32), roots)
    return roots


@kernel
def _find_roots(edges: np.ndarray, parent: np.ndarray, top: np.ndarray, roots: np.ndarray) -> None:
    for row in range(len(edges) - 1, -1, -1):
        _join(edges, row, parent, top[:0], top)
    for node in range(len(parent)):
        roots[node] = root_of(parent, node)


def frozen(edges: np.ndarray) -> np.ndarray:
    """One array type, whatever comes in, so that the kernel is compiled once."""
    view = np.ascontiguousarray(edges, dtype=np.int32).reshape(-1, 2).view()
    view.flags.writeable = False
    return view


@kernel
def _add_back(
    removed: np.ndarray,
    remaining: np.ndarray,
    parent: np.ndarray,
    tally: np.ndarray,
    top: np.ndarray,
    sizes: np.ndarray,
    S: np.ndarray,
) -> None:
    n_nodes = len(parent)
    squares = n_nodes
    for row in range(len(remaining) - 1, -1, -1):
        squares += _join(remaining, row, parent, tally, top)
    for row in range(len(removed), -1, -1):
        if row < len(removed):
            squares += _join(removed, row, parent, tally, top)
        for rank in range(len(top)):
            sizes[row, rank] = top[rank]
        largest = wide(top[0])
        S[row] = (squares - largest * largest) / max(n_nodes - largest, 1)


@inline
def _join(
    edges: np.ndarray, row: int, parent: np.ndarray, tally: np.ndarray, top: np.ndarray
) -> int:
    """Add one edge, and return the growth of the sum of squared cluster sizes."""
    if row >= _AHEAD:
        for end in range(2):
            prefetch(parent, edges[row - _AHEAD, end])
            prefetch(parent, parent[unsigned(edges[row - _AHEAD // 2, end])])
    first, second = root_of(parent, edges[row, 0]), root_of(parent, edges[row, 1])
    if first == second:
        return 0
    first_size, second_size = -parent[unsigned(first)], -parent[unsigned(second)]
    big, small = max(first_size, second_size), min(first_size, second_size)
    unite(parent, first, second)
    if len(top) == 1:
        top[0] = max(top[0], big + small)
    else:
        _rank_merger(tally, top, big, small)
    return 2 * wide(big) * small


@inline
def unite(parent: np.ndarray, one: int, other: int) -> tuple[int, int]:
    """Hang the smaller of two clusters under the larger: their roots, the larger one's first."""
    big = one if parent[unsigned(one)] <= parent[unsigned(other)] else other
    small = one + other - big
    parent[unsigned(big)] += parent[unsigned(small)]
    parent[unsigned(small)] = big
    return big, small


@inline
def root_of(parent: np.ndarray, node: int) -> int:
    root = node
    while parent[unsigned(root)] >= 0:
        root = parent[unsigned(root)]
    while node != root:
        above = parent[unsigned(node)]
        parent[unsigned(node)] = root
        node = above
    return root


@inline
def _rank_merger(tally: np.ndarray, top: np.ndarray, big: int, small: int) -> None:
    """Keep `top`, the largest sizes in falling order, right as two clusters become one."""
    merged, last = big + small, len(top) - 1
    tally[big] -= 1
    tally[small] -= 1
    tally[merged] += 1
    lowest = top[last]
    if merged <= lowest:
        return
    place = 0
    while place < last and top[place] > big:
        place += 1
    while place > 0 and top[place - 1] < merged:
        top[place] = top[place - 1]
        place -= 1
    top[place] = merged
    if small < lowest or top[last] > small:
        return

    # The smaller cluster was ranked too: close its gap, and find the largest unranked size.
    for place in range(last):
        if top[place] <= small:
            top[place] = top[place + 1]
    ranked = 0
    for place in range(last):
        ranked += top[place] == lowest
    while lowest > 0 and tally[lowest] <= ranked:
        lowest -= 1
        ranked = 0
    top[last] = lowest
