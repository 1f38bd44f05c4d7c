"""Find the exponents that give the best score, and their errors."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from ...checks import whole_number
from ..resampling import Floats, error
from .means import RESAMPLINGS, transition
from .panes import Residuals, Values
from .values import PARAMETERS
from .views import Collapse

STARTS = 6
AT_BOUND = 1e-3  # as a share of the range between the bounds

Bounds = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Fit:
    """The best values of a view's parameters.

    Attributes
    ----------
    values : dict
        Every parameter of the view, the locked ones included.
    errors : dict
        For each free parameter, half the central 68% of its fits to resampled runs. It is
        statistical only: a score far above 1 means that corrections to scaling matter more.
    undetermined : dict
        The free parameters that the data do not determine, each with the reason.
    score : float
    """

    values: dict[str, float]
    errors: dict[str, float]
    undetermined: dict[str, str]
    score: float


def fit(
    collapse: Collapse,
    start: Values,
    *,
    locked: Collection[str] = (),
    bounds: Bounds | None = None,
    starts: int = STARTS,
    resamplings: int = RESAMPLINGS,
    progress: Callable[[float], None] = lambda share: None,
) -> Fit:
    """Minimise the score from several starts, then refit to resampled runs for the errors.

    Parameters
    ----------
    start : dict
        The first start, and the values of the locked parameters. Other starts cover the bounds.
    locked : collection of str
        Parameters to hold.
    bounds : dict of (low, high), optional
        Narrower ranges than those of `PARAMETERS`.
    resamplings : int
        At most 100. With none, the errors are NaN.
    progress : callable
        Called with the share of the work done; it may raise to abandon the fit.
    """
    starts = whole_number("the number of starts", starts, 1, 1000)
    resamplings = whole_number("the number of resamplings", resamplings, 0, RESAMPLINGS)
    bounds = bounds or {}
    if unknown := {*locked, *bounds} - set(PARAMETERS):
        raise ValueError(f"there is no parameter {min(unknown)!r}: use {', '.join(PARAMETERS)}")
    if collapse.obstacle:
        raise ValueError(collapse.obstacle)
    free = [name for name in collapse.parameters if name not in locked]
    if not free:
        raise ValueError("Every parameter is locked, so there is nothing to fit.")
    low, high = np.array([bounds.get(name, PARAMETERS[name].bounds) for name in free]).T
    if not (low < high).all():
        symbol = PARAMETERS[free[np.argmin(low < high)]].symbol
        raise ValueError(f"The lower bound of {symbol} must be below its upper bound.")

    def named(point: Floats) -> dict[str, float]:
        found = dict(zip(free, point.tolist(), strict=True))
        return {name: found.get(name, start[name]) for name in collapse.parameters}

    def descend(residuals: Residuals, point: Floats, step: int) -> Floats:
        progress(step / (starts + resamplings))
        found = least_squares(
            lambda trial: residuals(named(trial)),
            point.clip(low, high),
            bounds=(low, high),
            x_scale="jac",
            ftol=1e-6,
            xtol=1e-6,
            max_nfev=60,
        )
        return np.asarray(found.x)

    first = np.array([start[name] for name in free], dtype=float)
    points = [first, *_scatter(collapse, free, low, high, starts - 1)]
    minima = [descend(collapse.residuals(), point, step) for step, point in enumerate(points)]
    best = min(minima, key=lambda point: collapse.score(named(point)))
    rows = range(1, resamplings + 1)
    replicas = [descend(collapse.residuals(row), best, starts + row) for row in rows]
    errors = error(np.array([best, *replicas]))

    reasons = zip(free, map(_doubt, best, errors, low, high), strict=True)
    return Fit(
        named(best),
        dict(zip(free, errors.tolist(), strict=True)),
        {name: reason for name, reason in reasons if reason},
        collapse.score(named(best)),
    )


def _scatter(collapse: Collapse, free: list[str], low: Floats, high: Floats, count: int) -> Floats:
    """Spread starts over the bounds; far from the transition, p_c has no slope to follow."""
    shares = np.tile((np.arange(count)[:, None] + 0.5) / max(count, 1), len(free))
    points = low + (high - low) * np.random.default_rng(0).permuted(shares, axis=0)
    if "p_c" in free:
        centres = [transition(sample).centres[0] for sample in collapse.samples]
        last = [centre for centre in centres if np.isfinite(centre)][-1]
        points[:, free.index("p_c")] = last + np.linspace(-0.02, 0.02, count)
    return np.asarray(points)


def _doubt(value: float, uncertainty: float, low: float, high: float) -> str:
    if min(value - low, high - value) < AT_BOUND * (high - low):
        return "the best value lies at a bound"
    if uncertainty > (high - low) / 4:
        return "its error spans most of the allowed range"
    return ""
