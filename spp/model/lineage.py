"""The family tree of a run's clusters."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..engine.lineage import NEVER, grow, roots_after

__all__ = ["NEVER", "Lineage", "last_removals"]


class Lineage(NamedTuple):
    """When a cluster splits, the larger part keeps its root and the other gets a new one.

    So `parted[root]` is the removal at which a cluster began, and names it for as long as it lasts,
    however far the run has come. It is 0 for those of the intact graph.

    Examples
    --------
    >>> lineage = Lineage.of(4, np.array([[2, 3], [0, 1]]), np.array([[1, 2]]))
    >>> [lineage.parted[lineage.roots(j)].tolist() for j in range(3)]
    [[0, 0, 0, 0], [0, 0, 0, 1], [2, 0, 0, 1]]
    """

    parents: np.ndarray
    parted: np.ndarray

    @classmethod
    def of(cls, n_nodes: int, removed: np.ndarray, remaining: np.ndarray) -> Lineage:
        return cls(*grow(n_nodes, removed, remaining))

    def roots(self, removals: int) -> np.ndarray:
        """The root of each node's cluster after so many removals."""
        return roots_after(self.parents, self.parted, int(removals))


def last_removals(n_edges: int, removed: np.ndarray) -> np.ndarray:
    """The removal, counted from 1, that takes each row of the edges; `NEVER` if none does."""
    gone = np.full(n_edges, NEVER, np.int32)
    gone[removed] = np.arange(1, len(removed) + 1)
    return gone
