"""What is kept of a run: a row of landmarks, and its curves added to those of its batch.

Everything is an integer, so sums are exact and do not depend on how runs were grouped.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import engine
from ..jit import inline, kernel
from ..model.run import Run
from .grids import Grids, make_grids

Integers = NDArray[np.int64]

CLUSTERS = 5
FEWEST_BATCHES = 16
UNDEFINED = -1
# Real numbers are kept as whole multiples of one over these.
S_SCALE = 2**10
EVENT_S_SCALE = 2**16
LOG_T_SCALE = 2**12

LANDMARKS = (
    *("edges", "edges_left", "served", "t_max"),
    *("j_plus", "size_plus", "size_drop", "S_plus", "S_minus", "t_plus", "t_wait"),
    *("j_half", "t_half", "j_root", "t_root"),
    *("peak2", "peak3", "peak4", "peak5"),
)
_EVENT, _HALF, _ROOT, _PEAKS = map(LANDMARKS.index, ("j_plus", "j_half", "j_root", "peak2"))


@dataclass(frozen=True, eq=False)
class Tally:
    """Consecutive runs of one batch."""

    first_run: int
    landmarks: Integers  # (runs, len(LANDMARKS))
    by_p: Integers  # (3, G) sums of the largest cluster's size, S and ln t
    by_t: Integers  # (3, T) sums of the largest cluster's size, S and the edges removed
    engines: Integers  # (runs,) the version of the engine that made each

    @classmethod
    def blank(cls, runs: range, grids: Grids) -> "Tally":
        return cls(
            runs.start,
            np.zeros((len(runs), len(LANDMARKS)), np.int64),
            np.zeros((3, len(grids.removals)), np.int64),
            np.zeros((3, len(grids.t)), np.int64),
            np.full(len(runs), engine.ENGINE_VERSION, np.int64),
        )

    @classmethod
    def join(cls, parts: Sequence["Tally"]) -> "Tally":
        return cls(
            parts[0].first_run,
            np.concatenate([part.landmarks for part in parts]),
            np.sum([part.by_p for part in parts], axis=0),
            np.sum([part.by_t for part in parts], axis=0),
            np.concatenate([part.engines for part in parts]),
        )

    @property
    def runs(self) -> range:
        return range(self.first_run, self.first_run + len(self.landmarks))

    def add(self, number: int, run: Run, grids: Grids) -> None:
        """Count a finished run, made with ``clusters=CLUSTERS``, as the given run number."""
        graph, row = run.graph, self.landmarks[number - self.first_run]
        # Without capacities every served demand removes an edge, so t alone tells their number.
        served = _distinct(run.t) if graph.capacities is None else len(run.service)
        _find_landmarks(run.clusters, run.S, run.t, graph.n_nodes, graph.n_edges, served, row)
        _add_curves(run.clusters, run.S, run.t, graph.n_edges, *grids, self.by_p, self.by_t)


def batch_size(runs: int) -> int:
    """Return the largest power of two that leaves at least 16 batches, so at most 30.

    More runs can only join whole batches in pairs, which is why a store can be extended.

    Examples
    --------
    >>> batch_size(20), batch_size(100), batch_size(4000)
    (1, 4, 256)
    """
    size = 1
    while math.ceil(runs / (2 * size)) >= FEWEST_BATCHES:
        size *= 2
    return size


def summarise(
    numbers: range, run_of: Callable[[int], Run], grids: Grids | None = None
) -> tuple[Grids, list[Tally]]:
    """Tally consecutive runs, batch by batch. Without grids, the first run lays them."""
    size = batch_size(numbers.stop)
    tallies: list[Tally] = []
    for number in numbers:
        run = run_of(number)
        grids = grids or _grids_around(run)
        if not tallies or number % size == 0:
            stop = min(number - number % size + size, numbers.stop)
            tallies.append(Tally.blank(range(number, stop), grids))
        tallies[-1].add(number, run, grids)
        del run  # Or two large runs would be held at once.
    assert grids is not None
    return grids, tallies


def _grids_around(run: Run) -> Grids:
    """Lay grids around this run's largest drop of P, or around its end if P never drops."""
    removals = _event(run.clusters) or len(run.t)
    t = int(run.t[removals - 1]) if removals else 1
    return make_grids(run.graph.n_nodes, run.graph.n_edges, removals, t)


@kernel
def _distinct(t: Integers) -> int:
    count = min(len(t), 1)
    for j in range(1, len(t)):
        count += t[j] != t[j - 1]
    return count


@kernel
def _event(sizes: NDArray[np.int32]) -> int:
    return _largest_drop(sizes)


@inline
def _largest_drop(sizes: NDArray[np.int32]) -> int:
    """The number of removals just after the first of the largest drops, or 0 if none."""
    best, after = 0, 0
    for j in range(1, len(sizes)):
        drop = sizes[j - 1, 0] - sizes[j, 0]
        if drop > best:
            best, after = drop, j
    return after


@inline
def _last_above(sizes: NDArray[np.int32], t: Integers, bound: float) -> tuple[int, int]:
    """The last state whose largest cluster exceeds the bound, and the demand that ended it."""
    low, high = 0, len(sizes) - 1
    if sizes[low, 0] <= bound or sizes[high, 0] > bound:
        return UNDEFINED, UNDEFINED
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if sizes[middle, 0] > bound else (low, middle)
    return low, t[low]


@kernel
def _find_landmarks(
    sizes: NDArray[np.int32],
    S: NDArray[np.float64],
    t: Integers,
    n_nodes: int,
    n_edges: int,
    served: int,
    row: Integers,
) -> None:
    """Fill a row in the order of LANDMARKS."""
    row[:] = UNDEFINED
    row[0], row[1], row[2] = n_edges, n_edges - len(t), served
    if len(t):
        row[3] = t[-1]
    j = _largest_drop(sizes)
    if j:
        row[_EVENT] = j
        row[_EVENT + 1] = sizes[j, 0]
        row[_EVENT + 2] = sizes[j - 1, 0] - sizes[j, 0]
        row[_EVENT + 3] = int(S[j] * EVENT_S_SCALE + 0.5)
        row[_EVENT + 4] = int(S[j - 1] * EVENT_S_SCALE + 0.5)
        row[_EVENT + 5] = t[j - 1]
        row[_EVENT + 6] = t[j - 1] - (t[j - 2] if j > 1 else 0)
    row[_HALF], row[_HALF + 1] = _last_above(sizes, t, n_nodes / 2)
    row[_ROOT], row[_ROOT + 1] = _last_above(sizes, t, math.sqrt(n_nodes))
    second = third = fourth = fifth = 0
    for j in range(len(sizes)):
        second, third = max(second, sizes[j, 1]), max(third, sizes[j, 2])
        fourth, fifth = max(fourth, sizes[j, 3]), max(fifth, sizes[j, 4])
    row[_PEAKS], row[_PEAKS + 1], row[_PEAKS + 2], row[_PEAKS + 3] = second, third, fourth, fifth


@kernel
def _add_curves(
    sizes: NDArray[np.int32],
    S: NDArray[np.float64],
    t: Integers,
    n_edges: int,
    removal_grid: Integers,
    t_grid: Integers,
    by_p: Integers,
    by_t: Integers,
) -> None:
    """Add the run's state at each grid point; past its end a run holds its last state."""
    stretch = max(n_edges, 1) / max(removal_grid[-1], 1)  # 1 unless E varies between runs
    for point in range(len(removal_grid)):
        j = min(int(removal_grid[point] * stretch + 0.5), len(t))
        by_p[0, point] += sizes[j, 0]
        by_p[1, point] += int(S[j] * S_SCALE + 0.5)
        if j:
            by_p[2, point] += int(math.log(t[j - 1]) * LOG_T_SCALE + 0.5)
    j = 0
    for point in range(len(t_grid)):
        for stride in (1024, 32, 1):
            while j + stride <= len(t) and t[j + stride - 1] <= t_grid[point]:
                j += stride
        by_t[0, point] += sizes[j, 0]
        by_t[1, point] += int(S[j] * S_SCALE + 0.5)
        by_t[2, point] += int(j / stretch + 0.5)
