"""Panes of mean curves: P(p), S(p) and p(t)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..peaks import half_maximum, pseudocritical_point
from ..resampling import Floats, batch_weights, mean
from .panes import Curve, Pane, Power, Residuals, Scaling
from .quality import HoudayerHartmann

if TYPE_CHECKING:
    from ...sweep.results import Sample

RESAMPLINGS = 100
FEWEST_BATCHES = 3  # the scatter of two says next to nothing about the error
HEIGHTS = {"P": Power("beta_nu", +1), "S": Power("gamma_nu", -1)}


class Transition(NamedTuple):
    """Where the mean of S peaks under each row of batch weights, and the peak's half-width."""

    weights: Floats
    centres: Floats
    half_width: float


_transitions: WeakKeyDictionary[Sample, Transition] = WeakKeyDictionary()


def transition(sample: Sample) -> Transition:
    """Locate a sample's transition, once; its centres are NaN if S has no peak."""
    if sample not in _transitions:
        weights = batch_weights(sample, RESAMPLINGS)
        centres = pseudocritical_point(sample, weights)
        left, right = half_maximum(sample.p, sample.mean("S"))
        centres = np.where(np.isfinite(centres), centres, centres[0])
        _transitions[sample] = Transition(weights, centres, (right - left) / 2)
    return _transitions[sample]


def percolation_panes(
    samples: Sequence[Sample], centre: str, window: tuple[float, float]
) -> list[Pane]:
    """Make P(p) and S(p); the window is in half-widths of each size's peak of S, from its top."""
    panes = []
    for name, height in HEIGHTS.items():
        curves = [_percolation_curve(sample, name, centre == "own", window) for sample in samples]
        scaling = Scaling(Power("inverse_nu", +1), height, on_p_c=centre == "p_c")
        panes.append(_pane(name, name, scaling, samples, curves))
    return panes


def demand_panes(samples: Sequence[Sample], thetas: str, window: tuple[float, float]) -> list[Pane]:
    """Make p(t), whole or on each side of the transition; the window is a share of its rise."""
    panes = []
    for name in ("theta",) if thetas == "one" else ("theta_minus", "theta_plus"):
        curves = [_demand_curve(sample, name, window) for sample in samples]
        panes.append(_pane(name, "p_at_t", Scaling(Power(name, -1), log_x=True), samples, curves))
    return panes


def _demand_curve(sample: Sample, theta: str, window: tuple[float, float]) -> Curve:
    """Make one size's p(t), with its window in the regime that this θ describes."""
    t, p, error = sample.t[1:], sample.mean("p_at_t")[1:], sample.error("p_at_t")[1:]
    kink = transition(sample).centres[0]
    regimes = {"theta": (0, p[-1]), "theta_minus": (0, kink), "theta_plus": (kink, p[-1])}
    levels = np.interp(window, (0, 1), regimes[theta])
    low, high = np.exp(np.interp(levels, p, np.log(t)))
    return Curve(sample.n_nodes, t, p, error, _window(sample, low, high))


def _percolation_curve(sample: Sample, name: str, own: bool, window: tuple[float, float]) -> Curve:
    weights, centres, half_width = transition(sample)
    low, high = (centres[0] + half_width * np.array(window)).clip(0, 1)
    curve = Curve(
        sample.n_nodes, sample.p, sample.mean(name), sample.error(name), _window(sample, low, high)
    )
    if not own:
        return curve
    if curve.window is None:
        # With no peak to centre on, the curve is still drawn, from where S is highest.
        return replace(curve, centre=float(sample.p[sample.mean("S").argmax()]))
    # The error of p_c(N) moves the whole curve sideways, so it belongs in the band.
    shifts = centres - centres[0]
    replicas = zip(shifts, mean(weights, getattr(sample, name)), strict=True)
    error = np.std([np.interp(sample.p + shift, sample.p, y) for shift, y in replicas], axis=0)
    return replace(curve, error=error, centre=float(centres[0]))


def _window(sample: Sample, low: float, high: float) -> tuple[float, float] | None:
    usable = len(sample.batch_runs) >= FEWEST_BATCHES and low < high
    return (float(low), float(high)) if usable else None


def _pane(
    name: str, column: str, scaling: Scaling, samples: Sequence[Sample], curves: list[Curve]
) -> Pane:
    def resampled(sample: Sample, curve: Curve, row: int) -> Curve:
        weights, centres, _ = transition(sample)
        y = mean(weights[row : row + 1], getattr(sample, column))[0, -len(curve.x) :]
        return replace(curve, y=y, centre=centres[row] if curve.centre else 0.0)

    def mismatch(row: int) -> Residuals:
        pairs = zip(samples, curves, strict=True)
        scored = [resampled(sample, curve, row) for sample, curve in pairs if curve.window]
        return HoudayerHartmann(scored, scaling)

    return Pane(name, scaling, curves, mismatch)
