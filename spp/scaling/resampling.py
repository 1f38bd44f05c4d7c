"""Errors by resampling whole runs, or whole batches of runs.

Points along one curve are strongly correlated, so only whole realisations are ever resampled.
A resampling is a row of weights. Row 0 is the data as they are and every later row is one
resampling, so that one array expression gives an estimate and all its replicas together.

Examples
--------
>>> values = np.array([1.0, 2.0, 3.0, 6.0])
>>> weights = draw_weights(np.ones(4), 400, np.random.default_rng(1))
>>> replicas = mean(weights, values)
>>> float(replicas[0]), round(float(error(replicas)))
(3.0, 1)
"""

from __future__ import annotations

import zlib
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from ..sweep.results import Sample

Floats = NDArray[np.float64]

RESAMPLINGS = 400
ONE_SIGMA = (0.158655, 0.841345)


def draw_weights(runs: ArrayLike, resamplings: int, rng: np.random.Generator) -> Floats:
    """Draw (1 + resamplings, n) weights for n units that hold the given numbers of runs.

    Each resampling draws n − 1 units with replacement: drawing n would make the variance of a
    mean too small by (n − 1)/n. A single unit cannot be resampled, and its later rows are 0.
    """
    runs = np.asarray(runs, dtype=float)
    n = len(runs)
    drawn = rng.integers(n, size=(resamplings, n - 1)) + n * np.arange(resamplings)[:, None]
    counts = np.bincount(drawn.ravel(), minlength=resamplings * n).reshape(resamplings, n)
    return np.vstack([runs, counts * runs])


def run_weights(sample: Sample, resamplings: int = RESAMPLINGS, seed: int = 0) -> Floats:
    """Weights over a sample's runs, for its scalars."""
    return draw_weights(np.ones(sample.runs), resamplings, _generator(sample, seed))


def batch_weights(sample: Sample, resamplings: int = RESAMPLINGS, seed: int = 0) -> Floats:
    """Weights over a sample's batches, for its curves."""
    return draw_weights(sample.batch_runs, resamplings, _generator(sample, seed))


def mean(weights: Floats, values: ArrayLike) -> Floats:
    """Average (n,) scalars or (n, G) curves under each row of weights, leaving out NaN."""
    values = np.asarray(values, dtype=float)
    known = np.isfinite(values)
    with np.errstate(invalid="ignore"):
        if not known.all():
            return weights @ np.where(known, values, 0.0) / (weights @ known.astype(float))
        sums = weights @ values
        sums /= weights.sum(axis=1).reshape(-1, *[1] * (values.ndim - 1))
        return sums


def spread(weights: Floats, values: ArrayLike) -> Floats:
    """The standard deviation of (n,) scalars under each row of run weights, leaving out NaN."""
    values = np.asarray(values, dtype=float)
    known = values[np.isfinite(values)]
    if len(known) < 2:
        return np.full(len(weights), np.nan)
    centred = values - np.median(known)  # t reaches 1e15: squaring it would lose the spread
    variance = np.maximum(mean(weights, centred**2) - mean(weights, centred) ** 2, 0.0)
    return np.sqrt(variance * len(known) / (len(known) - 1))


def error(replicas: Floats) -> Floats:
    """Half the width of the central 68% of rows 1 onwards; NaN if most of them are undefined.

    Unlike a standard deviation, this is not ruled by the few wild replicas of a nonlinear fit.
    """
    if len(replicas) < 3:
        return np.full(replicas.shape[1:], np.nan)
    ordered = np.sort(np.where(np.isfinite(replicas[1:]), replicas[1:], np.nan), axis=0)
    count = np.isfinite(ordered).sum(axis=0)
    low, high = (
        np.take_along_axis(ordered, np.asarray(share * count).astype(int)[None], axis=0)[0]
        for share in ONE_SIGMA
    )
    width = np.where(high - low < 1e-13 * np.abs(high), 0.0, high - low)  # rounding is no error
    return np.where(2 * count > len(ordered), width / 2, np.nan)


def _generator(sample: Sample, seed: int) -> np.random.Generator:
    """A stream for this sample alone, so its errors do not depend on which others are chosen."""
    return np.random.default_rng([seed, sample.n_nodes, zlib.crc32(sample.budget.encode())])
