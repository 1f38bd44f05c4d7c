"""The r² scan: the threshold is where the mean of P is most nearly a power of N."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..sweep.results import Sample
from .fits import Line, fit_line, logarithm
from .measures import control_curves
from .peaks import read_off
from .resampling import Floats, batch_weights, mean

SCAN_POINTS = 121
# Far past the threshold P ~ ln N / N, as straight a line as any. Hyperscaling with γ ≥ 0 rules it
# out by β/ν̄ ≤ 1/2. Long before the threshold P is flat, and r² only reflects noise.
EXPONENTS = (0.005, 0.5)


@dataclass(frozen=True, eq=False)
class Scan:
    """An r² scan. The control is p or t/N²; the last four have a row for each replica.

    Attributes
    ----------
    control, r_squared : (K,) arrays
        The scan of the data themselves.
    threshold : (rows,) array
        The control with the highest r².
    at_end : (rows,) array
        Whether that is at an end of the scan, and so no maximum.
    P, S : (rows, sizes) arrays
        The means at that threshold.
    """

    control: Floats
    r_squared: Floats
    threshold: Floats
    at_end: NDArray[np.bool_]
    P: Floats
    S: Floats


def scan_threshold(samples: list[Sample], control: str) -> Scan | None:
    """Scan "p" or "t"; None if nowhere does P fall with N as a critical power could."""
    log_sizes = np.log([sample.n_nodes for sample in samples])
    grids, strengths, cluster_sizes = [], [], []
    for sample in samples:
        grid, P, S = control_curves(sample, control)
        weights = batch_weights(sample)
        grids.append(grid)
        strengths.append(mean(weights, P))
        cluster_sizes.append(mean(weights, S))

    def lines(points: Floats, rows: slice) -> Line:
        P = [_interpolate(g, s[rows], points) for g, s in zip(grids, strengths, strict=True)]
        return fit_line(log_sizes, logarithm(np.stack(P, axis=-1)))

    # A threshold lies before or within the peak of S, never far behind it.
    largest = cluster_sizes[-1][0]
    grid = grids[-1][: np.flatnonzero(largest >= largest.max() / 2)[-1] + 1]
    points = _candidates(grid, -lines(grid, slice(1)).slope[0])
    if points is None:
        return None
    r_squared = np.nan_to_num(lines(points, slice(None)).r_squared)
    best = r_squared.argmax(axis=1)
    at_end = (best == 0) | (best == len(points) - 1)

    # Each replica then looks closely between the neighbours of its own best point.
    best = best.clip(1, len(points) - 2)
    close = np.linspace(points[best - 1], points[best + 1], 33)

    def at(curves: list[Floats], where: Floats) -> Floats:
        return np.column_stack([read_off(g, c, where) for g, c in zip(grids, curves, strict=True)])

    close_r_squared = [fit_line(log_sizes, logarithm(at(strengths, x))).r_squared for x in close]
    closest = np.nan_to_num(close_r_squared).argmax(axis=0)
    threshold = close[closest, np.arange(len(best))]
    P, S = at(strengths, threshold), at(cluster_sizes, threshold)
    if control == "t":
        points, threshold = np.exp(points), np.exp(threshold)
    return Scan(points, r_squared[0], threshold, at_end, P, S)


def _candidates(grid: Floats, exponents: Floats) -> Floats | None:
    """Points, spaced like the grid, over the last stretch whose exponents are within EXPONENTS."""
    too_steep = np.flatnonzero(exponents > EXPONENTS[1])
    stop = too_steep[0] if len(too_steep) else len(grid)
    too_flat = np.flatnonzero(~(exponents[:stop] >= EXPONENTS[0]))
    start = too_flat[-1] + 1 if len(too_flat) else 0
    if stop - start < 3:
        return None
    return np.interp(np.linspace(start, stop - 1, SCAN_POINTS), np.arange(len(grid)), grid)


def _interpolate(grid: Floats, curves: Floats, points: Floats) -> Floats:
    position = np.interp(points, grid, np.arange(len(grid)))
    left = np.minimum(position.astype(int), len(grid) - 2)
    return curves[:, left] + (position - left) * (curves[:, left + 1] - curves[:, left])
