"""The values to quote: corrected fits under every reasonable choice, weighed together.

One corrected fit is still off by more than its noise, since only the leading correction is in it
and its ω is seldom known. So ω, the smallest size and the window are all varied. Nothing here
knows a true value, or what the curves are of.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..quotes import Quote, Settling, Trend, combine, credit
from ..resampling import Floats
from .correction import FEWEST_SIZES, Master
from .panes import Values
from .trials import Plots, Trial, try_out

Window = tuple[float, float]

# ω in units of 1/ν. That makes it the same whether a size is a length or a number of nodes, and
# a scaling variable that is not quite linear in x always gives a correction with ω = 1/ν. These
# are the middles of five equal steps, in logarithms, from half of that to twice.
OMEGAS = 2 ** np.linspace(-0.8, 0.8, 5)
# Where logarithms of N appear, a correction can fade more slowly than any of those.
SLOW_OMEGAS = 2 ** np.linspace(-2.4, 0.8, 9)
MOST_SMALLEST = 8
SIZES_LEFT = 4  # with fewer, a correction can bend a curve through any points


class Choice(NamedTuple):
    window: Window
    smallest: float


@dataclass(frozen=True)
class Consensus:
    """What the choices agree on. It is empty if no fit converges.

    Attributes
    ----------
    quotes, settling : dict
        For each parameter.
    omega, window
        The window that weighs most, and the ω that suits the quoted values best in it.
    misfit : float
        How many errors the best choice misses the points by, if more than 1. It is in the errors.
    """

    quotes: dict[str, Quote] = field(default_factory=dict)
    settling: dict[str, Settling] = field(default_factory=dict)
    omega: float = 1.0
    window: Window = (-1.0, 1.0)
    misfit: float = 1.0

    @property
    def values(self) -> dict[str, float]:
        return {name: quote.value for name, quote in self.quotes.items()} | {"omega": self.omega}


def agree(
    windows: Mapping[Window, Plots],
    start: Values,
    ratios: Floats = OMEGAS,
    omega: float | None = None,
) -> Consensus:
    """Fit the parameters of `start` in every window, at these ratios ω ν or at one ω.

    The first window serves for the fits without a correction.
    """
    names, first = list(start), next(iter(windows.values()))
    sizes = np.unique(first[0][0].sizes)
    last = max(len(sizes) - SIZES_LEFT, 0)
    smallest_sizes = sizes[np.unique(np.linspace(0, last, MOST_SMALLEST).round().astype(int))]
    plain = {size: try_out(_from_size(first, size), start, names) for size in smallest_sizes}
    if pilot := plain[sizes[0]]:
        start = dict(zip(names, pilot.values.tolist(), strict=True))
    omegas = [omega] if omega else ratios * abs(start[first[0][1].x.parameter])
    if not omegas[0]:  # At 1/ν = 0 the fits are singular, and only rounding would let one through.
        return Consensus()

    trials = []
    for window, whole in windows.items():
        for smallest in smallest_sizes:
            plots = _from_size(whole, smallest)
            if len(np.unique(plots[0][0].sizes)) < FEWEST_SIZES:
                continue
            for each in omegas:
                if trial := try_out(plots, {**start, "omega": each}, names):
                    trials.append((Choice(window, smallest), trial))
    if not trials:
        return Consensus()
    found = _weighed(names, trials, plain, omega is None)

    def chi_squared(omega: float) -> float:
        values, plots = found.values | {"omega": omega}, windows[found.window]
        return sum(float((Master(*plot, values).residuals ** 2).sum()) for plot in plots)

    return replace(found, omega=min(np.geomspace(omegas[0], omegas[-1], 25), key=chi_squared))


def _from_size(plots: Plots, smallest: float) -> Plots:
    return [(points.from_size(smallest), scaling) for points, scaling in plots]


def _weighed(
    names: list[str],
    trials: list[tuple[Choice, Trial]],
    plain: dict[float, Trial | None],
    omega_is_free: bool,
) -> Consensus:
    # If even the best choice misses, the errors of the points were too small by that much.
    excess = max(1.0, min(trial.misfit for _, trial in trials))

    def credits(chosen: Sequence[Trial]) -> Floats:
        misfit, freedom, pull = np.array([(t.misfit, t.freedom, t.pull) for t in chosen]).T
        # A larger ω gives a more precise fit, which is no evidence for that ω.
        fair = np.array([trial.omega or 1 for trial in chosen]) ** -0.5
        likely = fair * np.exp(-0.5 * omega_is_free * pull**2 / excess)
        return credit(misfit * freedom / excess, freedom) * likely

    def quote(index: int, chosen: Sequence[Trial]) -> Quote:
        values = np.array([trial.values[index] for trial in chosen])
        noise = np.array([trial.noise[:, index] for trial in chosen]) * np.sqrt(excess)
        return combine(values, noise, credits(chosen))

    by_size: dict[float, list[Trial]] = {}
    for choice, trial in trials:
        by_size.setdefault(choice.smallest, []).append(trial)
    every = [trial for _, trial in trials]
    weights = (credits(every) + 1e-300) / np.array([trial.noise[:, -1].var() for trial in every])
    windows = [choice.window for choice, _ in trials]
    return Consensus(
        {name: quote(index, every) for index, name in enumerate(names)},
        {
            name: Settling(
                Trend.of({size: quote(index, by_size[size]) for size in sorted(by_size)}),
                Trend.of({size: quote(index, [one]) for size, one in plain.items() if one}),
            )
            for index, name in enumerate(names)
        },
        window=max(windows, key=lambda window: weights @ [other == window for other in windows]),
        misfit=float(np.sqrt(excess)),
    )
