"""Whether random demand can still use up anything, where some edges are unlimited.

A pair whose cheapest paths are all unlimited keeps them, and one that cannot be served never will
be. So an origin that has only such pairs is done for good, and the run ends when all origins are.
Finding that out draws none of the run's random numbers.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...jit import kernel
from .dijkstra import Tree, is_parent, next_cost, plant, settle
from .gravity import Gravity
from .heap import with_slack
from .network import Network, is_limited, slots_of
from .pairs import Pairs


class Wear:
    """Goes through the origins, and stays with the first that can still wear an edge."""

    def __init__(self, network: Network, tree: Tree, demand: Pairs | Gravity) -> None:
        self._network, self._tree = network, tree
        self._origins = _origins(demand, len(tree.labels))
        self._current = next(self._origins, None)
        self._worn = np.zeros(len(tree.labels), bool)
        self._rng = np.ones(4, np.uint64)  # for the search's choice of parents, which is not used

    def is_over(self, work: int) -> bool:
        """Whether so much more work shows that no demand can use a limited edge again."""
        while self._current is not None and work > 0:
            if _can_wear(self._network, self._tree, self._worn, self._rng, *self._current):
                return False
            work -= self._tree.state["work"] + len(self._worn) // 8
            self._current = next(self._origins, None)
        return self._current is None


def _origins(demand: Pairs | Gravity, n_nodes: int) -> Iterator[tuple[int, np.ndarray]]:
    """Each origin, with a mask of its destinations."""
    if isinstance(demand, Gravity):
        wanted = demand.weights > 0
        yield from ((origin, wanted) for origin in np.flatnonzero(wanted).tolist())
        return
    pairs = demand.pairs[np.argsort(demand.pairs[:, 0])]
    for rows in np.split(pairs, np.flatnonzero(np.diff(pairs[:, 0])) + 1):
        wanted = np.zeros(n_nodes, bool)
        wanted[rows[:, 1]] = True
        yield int(rows[0, 0]), wanted


@kernel
def _can_wear(
    network: Network, tree: Tree, worn: np.ndarray, rng: np.ndarray, origin: int, wanted: np.ndarray
) -> bool:
    """Whether any cheapest path to a wanted node within the budget has a limited edge."""
    arcs = network.inward
    plant(tree, origin)
    while next_cost(tree) < math.inf and next_cost(tree) <= with_slack(network.limit):
        node = settle(network, tree, rng)
        worn[node] = False
        for slot in slots_of(arcs, node):
            arc = arcs.table[slot]
            if is_parent(network, tree, arc, node):
                worn[node] |= worn[arc.head] or is_limited(network, arc.edge)
        if worn[node] and wanted[node]:
            return True
    return False
