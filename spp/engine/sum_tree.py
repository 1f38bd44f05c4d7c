"""Draw an item in proportion to a weight that changes, in O(log n).

With n items, `tree[n + i]` is the weight of item i, and `tree[k] = tree[2k] + tree[2k + 1]`, so
`tree[1]` is the total. Sums are made anew, never adjusted: floats do not drift, and zero is zero.
"""

import numpy as np

from ..jit import inline
from .machine import prefetch


def new_tree(weights: np.ndarray) -> np.ndarray:
    tree = np.concatenate([np.zeros_like(weights), weights])
    end = len(weights)
    while end > 1:
        start = (end + 1) // 2
        tree[start:end] = tree[2 * start : 2 * end : 2] + tree[2 * start + 1 : 2 * end : 2]
        end = start
    return tree


@inline
def set_weight(tree: np.ndarray, item: int, weight: float) -> None:
    place = len(tree) // 2 + item
    tree[place] = weight
    while place > 1:
        weight += tree[place ^ 1]
        place >>= 1
        tree[place] = weight


@inline
def locate(tree: np.ndarray, point: float) -> tuple[int, float]:
    """The item that covers a point in [0, total), and how far into the item that is."""
    count = len(tree) // 2
    place = 1
    while place < count:
        prefetch(tree, 16 * place)  # four levels down; past the end it does no harm
        prefetch(tree, 16 * place + 8)
        left = tree[2 * place]
        # The second test keeps a rounding error from leading to an item of no weight.
        right = (point >= left) & (tree[2 * place + 1] > 0)
        point -= left * right
        place = 2 * place + right
    return place - count, point
