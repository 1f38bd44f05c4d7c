"""The pseudocritical point p_c(N) of the conventional ensemble: where the mean of S peaks."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .resampling import Floats, batch_weights, mean

if TYPE_CHECKING:
    from ..sweep.results import Sample

SEARCH_POINTS = 65
BANDWIDTHS_PER_PEAK = 8
HIGHEST_END = 0.9  # of the peak; runs that end early leave a plateau, whose top is no peak


def pseudocritical_point(sample: Sample, weights: Floats | None = None) -> Floats:
    """Give p_c(N) for each row of batch weights; without weights, one row for the data alone.

    It is NaN where the mean of S has no peak inside the range that the runs reached.
    """
    weights = batch_weights(sample, 0) if weights is None else weights
    return peak(sample.p, mean(weights, sample.S))[0]


def peak(x: Floats, curves: Floats) -> tuple[Floats, Floats]:
    """Locate the peak of each of the (rows, G) curves; give its positions and its heights.

    The highest point of a noisy curve jumps about, overshoots, and resamples badly. So the curves
    are smoothed by local cubics over an eighth of the peak's width, which shrinks with N as the
    peak does and therefore leaves exponents alone.

    Examples
    --------
    >>> x = np.linspace(0, 1, 101)
    >>> position, height = peak(x, np.exp(-((x - 0.333) / 0.1) ** 2)[None])
    >>> position.round(3), height.round(1)
    (array([0.333]), array([1.]))
    """
    known = np.isfinite(curves[0])
    if not known.all():
        x, curves = x[known], curves[:, known]
    if len(x) < 3 or HIGHEST_END * curves[0].max() <= curves[0, [0, -1]].max():
        return np.full(len(curves), np.nan), np.full(len(curves), np.nan)

    left, right = half_maximum(x, curves[0])
    fine = np.linspace(left, right, SEARCH_POINTS)
    bandwidth = max((right - left) / BANDWIDTHS_PER_PEAK, np.gradient(x)[curves[0].argmax()] / 2)
    near = (x > left - 4 * bandwidth) & (x < right + 4 * bandwidth)
    smooth = curves[:, near] @ _smoother(x[near], fine, bandwidth).T

    top = np.nan_to_num(smooth, nan=-np.inf).argmax(axis=1).clip(1, len(fine) - 2)
    before, at, after = (smooth[np.arange(len(smooth)), top + step] for step in (-1, 0, 1))
    with np.errstate(invalid="ignore", divide="ignore"):
        offset = ((before - after) / (2 * (before - 2 * at + after))).clip(-1, 1)
    return fine[top] + offset * (fine[1] - fine[0]), at


def half_maximum(x: Floats, curve: Floats) -> tuple[float, float]:
    """The points of x just outside the range in which a curve reaches half its height."""
    high = np.flatnonzero(curve >= curve.max() / 2)
    return float(x[max(high[0] - 1, 0)]), float(x[min(high[-1] + 1, len(x) - 1)])


def read_off(x: Floats, curves: Floats, positions: Floats) -> Floats:
    """Interpolate each of the (rows, G) curves at its own position; NaN at a NaN position."""
    right = np.searchsorted(x, positions).clip(1, len(x) - 1)
    share = (positions - x[right - 1]) / (x[right] - x[right - 1])
    rows = np.arange(len(curves))
    return (1 - share) * curves[rows, right - 1] + share * curves[rows, right]


def _smoother(x: Floats, at: Floats, bandwidth: float) -> Floats:
    """The matrix that takes values on x to their Gaussian-weighted local cubic fits."""
    distance = (x[None, :] - at[:, None]) / bandwidth
    weight = np.exp(-0.5 * distance**2) * np.gradient(x)  # the grid need not be even
    powers = np.stack(
        [np.ones_like(distance), distance, distance**2, distance**2 * distance], axis=1
    )
    weighted = powers * weight[:, None, :]
    return (np.linalg.pinv(weighted @ powers.transpose(0, 2, 1))[:, :1] @ weighted)[:, 0]
