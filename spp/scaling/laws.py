"""Fit a scaling law to a series, and judge whether the data determine the result."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from ..sweep.notation import format_sizes
from .estimate import Estimate, LocalSlopes, Measured
from .fits import Shift, fit_line, fit_shift, logarithm
from .measures import Series
from .resampling import ONE_SIGMA, Floats, error

LARGEST_EXPONENT_ERROR = 0.25
# A law is said to miss the points when chance would leave such residuals this rarely.
MISFIT_CHANCE = 0.001
LARGEST_MISFIT = 5.0  # the typical residual of a three-parameter fit, in errors
# A limit may lie this many times further from the largest size than the smallest size does,
# in the fit to the data and in all but 2.5% of the resamplings.
LONGEST_REACH, LONGEST_RESAMPLED_REACH = 3.0, 10.0
FASTEST_SHIFT = 1.0  # one edge is a step of about 1/N in p
SLOWEST_VANISHING = -0.25  # t/N² falls faster than this wherever the budget grows with N


def power_law(blank: Estimate, series: Series, sign: int) -> Estimate:
    """Estimate x in ``series ~ N^(sign x)`` by the paper's log–log regression."""
    blank = replace(blank, series=series, notes=omissions(series))
    if reason := too_few_sizes(series, 2):
        return replace(blank, reason=reason)
    if (series.values <= 0).any():
        return replace(blank, reason=f"it is 0 at N = {_names(series.sizes[series.values <= 0])}")

    x, y = np.log(series.sizes), logarithm(series.replicas)
    line = fit_line(x, y)
    local = sign * np.diff(y) / np.diff(x)
    fitted = line.intercept[0] + line.slope[0] * x
    blank = replace(
        blank,
        fitted=np.exp(fitted),
        local_slopes=LocalSlopes(np.exp((x[1:] + x[:-1]) / 2), local[0], error(local)),
    )
    if not is_stable(line.slope):
        return replace(blank, reason="resampling the runs too often leaves no power law to fit")
    if (uncertainty := error(line.slope)) > LARGEST_EXPONENT_ERROR:
        return replace(blank, reason=f"its error would be {uncertainty:.2f}: add runs or sizes")

    return replace(
        blank,
        replicas=sign * line.slope,
        regression_error=float(line.slope_error[0]) if len(x) > 2 else None,
        notes=blank.notes + _drift(x, sign * y),
    )


def known_shift(blank: Estimate, thresholds: Series, limit: Floats, label: str) -> Estimate:
    """Estimate 1/ν̄ and b in ``limit = threshold(N) + b N^(−1/ν̄)``, given the limit's replicas."""
    gaps = limit[:, None] - thresholds.replicas
    sign = np.sign(gaps[0].sum())
    estimate = power_law(blank, replace(thresholds, label=label, replicas=sign * gaps), -1)
    if (sign * gaps[0] <= 0).any() and not too_few_sizes(thresholds, 2):
        reason = "the thresholds of these sizes lie on both sides of their limit"
        return replace(blank, reason=reason)
    if estimate.replicas is None:
        return estimate
    b = sign * np.exp(fit_line(np.log(thresholds.sizes), logarithm(sign * gaps)).intercept)
    return replace(estimate, extras={"b": Measured.of(b)})


def free_shift(
    limit: Estimate, exponent: Estimate, thresholds: Series, label: str
) -> tuple[Estimate, Estimate]:
    """Estimate the limit, 1/ν̄ and b of ``limit = threshold(N) + b N^(−1/ν̄)`` together."""
    limit = replace(limit, series=thresholds, notes=omissions(thresholds))
    if vanishes(thresholds):
        return _shift_to_zero(limit, exponent, thresholds, label)
    sizes, errors = thresholds.sizes, thresholds.errors
    reason = too_few_sizes(thresholds, 4)
    if not reason and not (errors > 0).all():
        reason = f"the runs do not scatter at N = {_names(sizes[~(errors > 0)])}"
    if not reason:
        fit = fit_shift(sizes, thresholds.replicas, errors)
        # Residuals beyond the errors mean that the fit is less certain than its replicas say.
        misfit = max(1.0, float(np.sqrt(fit.chi_squared[0] / (len(sizes) - 3))))
        reason = _unconstrained(fit, sizes, misfit, 1 if limit.quantity == "p_c" else np.inf)
    if reason:
        return replace(limit, reason=reason), replace(exponent, reason=reason)

    notes = limit.notes
    if chdtrc(len(sizes) - 3, fit.chi_squared[0]) < MISFIT_CHANCE:
        notes += (f"one power misses the points by {misfit:.1f} errors: try larger sizes only",)
    gap = fit.b[0] * sizes ** -fit.exponent[0]
    limit = replace(limit, replicas=fit.limit, fitted=fit.limit[0] - gap, notes=notes)

    uncertainty = misfit * error(fit.exponent)
    if uncertainty > fit.exponent[0] / 2:
        return limit, replace(exponent, reason="the threshold moves too little beside its errors")
    gaps = np.sign(fit.b[0]) * (fit.limit[:, None] - thresholds.replicas)
    regression = power_law(exponent, replace(thresholds, label=label, replicas=gaps), -1)
    return limit, replace(
        regression,
        replicas=fit.exponent,
        reason="",
        notes=notes,
        fitted=np.abs(gap),
        extras={"b": Measured.of(fit.b)},
    )


def too_few_sizes(series: Series, needed: int) -> str:
    """Say why a series is too short for a fit, if it is."""
    if len(series.sizes) >= needed:
        return ""
    if len(series.sizes) + len(series.lacks) >= needed:
        return " and ".join(_lacks(series))
    total = len(series.sizes) + len(series.lacks)
    return f"it takes at least {needed} sizes, and there {'is' if total == 1 else 'are'} {total}"


def omissions(series: Series) -> tuple[str, ...]:
    """Name the sizes and runs that a series leaves out."""
    notes = tuple(f"left out where {lack}" for lack in _lacks(series))
    if series.left_out:
        notes += (f"left out {series.left_out:,} runs in which it is undefined",)
    return notes


def is_stable(replicas: Floats) -> bool:
    """Whether a result exists for the data, and for enough resamplings to bound it."""
    return bool(np.isfinite(replicas[0]) and np.isnan(replicas[1:]).mean() < ONE_SIGMA[0])


def vanishes(thresholds: Series) -> bool:
    """Whether a threshold clearly falls as a power of N, over both halves of the sizes."""
    if len(thresholds.sizes) < 3:
        return False
    ends = [0, (len(thresholds.sizes) - 1) // 2, -1]
    x, y = np.log(thresholds.sizes[ends]), logarithm(thresholds.replicas[:, ends])
    slopes = np.diff(y) / np.diff(x)
    return bool((slopes[0] + 2 * error(slopes) < SLOWEST_VANISHING).all())


def _shift_to_zero(
    limit: Estimate, exponent: Estimate, thresholds: Series, label: str
) -> tuple[Estimate, Estimate]:
    """Take the limit as 0. A free one would soak up corrections, and be tiny but significant."""
    zero = np.zeros(len(thresholds.replicas))
    exponent = known_shift(exponent, thresholds, zero, label)
    note = "it falls as a power of N at these sizes, so its error is its value at the largest"
    bound, notes = float(thresholds.values[-1]), (*limit.notes, note)
    return replace(limit, replicas=zero, bound=bound, fitted=exponent.fitted, notes=notes), exponent


def _unconstrained(fit: Shift, sizes: Floats, misfit: float, highest: float) -> str:
    """Say why a three-parameter fit has no limit worth reporting, if it has none."""
    if not is_stable(fit.exponent):
        return "resampling the runs too often leaves no threshold to fit"
    if misfit > LARGEST_MISFIT:
        return f"one power misses the points by {misfit:.0f} errors: leave out the smallest sizes"
    best = fit.exponent[0]
    if best > FASTEST_SHIFT:
        return "only the smallest sizes differ from the rest, which says nothing about a limit"
    lowest = best - misfit * (best - np.nanquantile(fit.exponent[1:], 0.025))
    span = np.log(sizes[-1] / sizes[0])
    # What is left of the shift, over what the sizes cover, is 1 / (exp(exponent × span) − 1).
    if (
        best * span < np.log1p(1 / LONGEST_REACH)
        or lowest * span < np.log1p(1 / LONGEST_RESAMPLED_REACH)
        or not 0 < fit.limit[0] < highest
    ):
        return (
            "the threshold does not clearly level off over these sizes, so its limit and 1/ν̄ "
            "trade off in the three-parameter fit: add runs or larger sizes, or leave out the "
            "smallest"
        )
    return ""


def _drift(x: Floats, y: Floats) -> tuple[str, ...]:
    """Say how the slope changes along a parabola through the points, unless that is chance."""
    if len(x) < 3:
        return ()
    x = x - x.mean()
    curvature, slope, _ = np.linalg.pinv(np.vander(x, 3)) @ y.T
    first, last = slope[0] + 2 * curvature[0] * x[[0, -1]]
    significance = curvature[0] / max(error(curvature), 1e-12)
    if abs(last - first) < 0.01 or not chdtrc(1, significance**2) < MISFIT_CHANCE:
        return ()
    return (f"the local slope drifts with N, from about {first:.2f} to {last:.2f}",)


def _lacks(series: Series) -> list[str]:
    return [
        f"{lack} (N = {_names([n for n, other in series.lacks.items() if other == lack])})"
        for lack in dict.fromkeys(series.lacks.values())
    ]


def _names(sizes: Floats | list[int]) -> str:
    return format_sizes([int(size) for size in sizes])
