"""Where a sample's curves are measured.

Neither the place of the transition nor its width is known in advance. So run 0 says where it
is, and the step grows in proportion to the distance from there: whatever its width, the window
holds dozens of points, at a cost logarithmic in N.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

POINTS_PER_DISTANCE = 16
NEAR_STEP = 0.0005  # in p, wherever the p_c of the infinite system may lie
FAR_STEP = 0.005
LOG_T_STEP = 0.15
LAST_T = 2**62


class Grids(NamedTuple):
    """The points shared by all runs of one budget at one size; both start at 0 and rise."""

    removals: NDArray[np.int64]  # ends at the number of edges of run 0
    t: NDArray[np.int64]

    @property
    def p(self) -> NDArray[np.float64]:
        return np.asarray(self.removals / max(self.removals[-1], 1))


def make_grids(n_nodes: int, n_edges: int, removals: int, t: int) -> Grids:
    """Lay grids around a transition that was seen after so many removals, at demand t."""
    finest = n_nodes**-0.5 / 32
    # One run's transition scatters as N^(-1/3) at most, and p_c(N) drifts by up to 0.03 more.
    near = 0.04 + 1.25 * n_nodes ** (-1 / 3)

    def removal_step(at: int) -> float:
        distance = abs(at - removals) / n_edges
        coarsest = min(NEAR_STEP + max(distance - near, 0) / POINTS_PER_DISTANCE, FAR_STEP)
        return n_edges * min(max(distance / POINTS_PER_DISTANCE, finest), coarsest)

    def t_step(at: int) -> float:
        distance = abs(math.log(max(at, 1) / t))
        return at * min(max(distance / POINTS_PER_DISTANCE, 2 * finest), LOG_T_STEP)

    return Grids(_walk(n_edges, removal_step), _walk(LAST_T, t_step))


def _walk(last: int, step: Callable[[int], float]) -> NDArray[np.int64]:
    points = [0]
    while points[-1] < last:
        points.append(min(points[-1] + max(int(step(points[-1])), 1), last))
    return np.array(points, np.int64)
