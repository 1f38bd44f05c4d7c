"""One view of one budget's samples, with its score."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..resampling import Floats
from .distributions import FEWEST_RUNS, distribution_panes
from .means import FEWEST_BATCHES, demand_panes, percolation_panes
from .panes import Pane, Residuals, Values

if TYPE_CHECKING:
    from ...sweep.results import Sample


class View(NamedTuple):
    """How a view is made, its variants, its default and widest windows, and what a score needs."""

    make: Callable[[Sequence[Sample], str, tuple[float, float]], list[Pane]]
    variants: tuple[str, str]
    window: tuple[float, float]
    limits: tuple[float, float]
    needs: str


_BATCHES = f"{FEWEST_BATCHES} batches of runs that pass through the transition"
_EVENTS = f"{FEWEST_RUNS} runs in which the largest cluster breaks"
VIEWS = {
    "curves": View(percolation_panes, ("p_c", "own"), (-1.0, 1.0), (-4.0, 4.0), _BATCHES),
    "distributions": View(distribution_panes, ("plus", "minus"), (0.05, 0.95), (0, 1), _EVENTS),
    "time": View(demand_panes, ("one", "two"), (0.15, 0.85), (0, 1), _BATCHES),
}


class Collapse:
    """The panes of one view, and how well a set of exponents collapses them.

    Parameters
    ----------
    samples : list of Sample
        One budget's, as `Results.of` gives them.
    view, variant : str
        ``"curves"`` is P(p) and S(p), centred on ``"p_c"`` or on each size's ``"own"`` p_c(N).
        ``"distributions"`` is P and S just after (``"plus"``) or before (``"minus"``) the
        largest drop. ``"time"`` is p(t), with ``"one"`` θ or ``"two"``, θ⊖ and θ⊕. The first
        variant is the default.
    window : (float, float), optional
        What is scored. For curves it is the distance from p_c(N) in half-widths of the peak of
        S, for distributions a range of quantiles, and for p(t) a share of each regime's rise.
    """

    def __init__(
        self,
        samples: Sequence[Sample],
        view: str = "curves",
        variant: str | None = None,
        window: tuple[float, float] | None = None,
    ) -> None:
        if view not in VIEWS:
            raise ValueError(f"the view must be one of {', '.join(VIEWS)}, not {view!r}")
        make, variants, default_window, (lowest, highest), _ = VIEWS[view]
        self.samples, self.view = list(samples), view
        self.variant, self.window = variant or variants[0], window or default_window
        if self.variant not in variants:
            raise ValueError(f"the {view} view is {' or '.join(variants)}, not {variant!r}")
        if not lowest <= self.window[0] < self.window[1] <= highest:
            raise ValueError(f"the fit window must be a range within {lowest:g} to {highest:g}")
        self.panes = make(self.samples, self.variant, self.window)

    @property
    def parameters(self) -> list[str]:
        """The names of the values that rescale this view."""
        return list(dict.fromkeys(name for p in self.panes for name in p.scaling.parameters))

    @property
    def obstacle(self) -> str:
        """Why there is no score, or an empty string when there is one."""
        if all(len(pane.scored) >= 2 for pane in self.panes):
            return ""
        return f"A score needs two sizes, each with at least {VIEWS[self.view].needs}."

    def scores(self, values: Values) -> list[float]:
        """Give each pane's score: about 1 if the sizes agree within errors, NaN without one."""
        if self.obstacle:
            return [math.nan] * len(self.panes)
        return [float(np.mean(mismatch(values) ** 2)) for mismatch in self._mismatches]

    def score(self, values: Values) -> float:
        """Give the mean of `scores`. Lower is better."""
        return float(np.mean(self.scores(values)))

    def profile(self, values: Values, name: str, trials: Iterable[float]) -> Floats:
        """Give the score at each trial value of one parameter, with the others held."""
        return np.array([self.score({**values, name: trial}) for trial in trials])

    def residuals(self, resampling: int = 0) -> Residuals:
        """Give the function whose sum of squares is the score, on the data or a resampling."""
        parts = [p.mismatch(resampling) for p in self.panes] if resampling else self._mismatches

        def joined(values: Values) -> Floats:
            arrays = [part(values) for part in parts]
            return np.concatenate([array / np.sqrt(len(array) * len(parts)) for array in arrays])

        return joined

    @cached_property
    def _mismatches(self) -> list[Residuals]:
        return [pane.mismatch(0) for pane in self.panes]

    def __repr__(self) -> str:
        return f"<Collapse of {len(self.samples)} sizes: {self.view}, {self.variant}>"
