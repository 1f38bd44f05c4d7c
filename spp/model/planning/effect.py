"""What a change of the network does to the number of demands served."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...checks import Seed
from ...graphs.timetable import AnyNetwork
from ...wording import with_error
from ..budget import BudgetLike
from ..demand import DemandLike
from ..processes import with_cost
from .study import Batch, Stage, Study, pieces
from .trials import Cancelled, Trials, aligned

FALSE_ALARMS = 0.05
USUAL_SECONDS = 4


@dataclass(frozen=True)
class Effect:
    """The change in the demands served among the first `horizon`, as a mean over `runs`.

    `error` is the standard error of `gain`, and `served` the mean without the change.
    `is_clear` says whether the gain can be told from zero, with 95% confidence.
    """

    gain: float
    error: float
    served: float
    horizon: int
    runs: int
    is_clear: bool

    @classmethod
    def between(cls, before: np.ndarray, after: np.ndarray, horizon: int, among: int = 1) -> Effect:
        """From the counts of paired runs. Effects that are judged together share the 5% risk."""
        from scipy.special import stdtrit

        gains, runs = after - before, len(before)
        gain, error = float(gains.mean()), float(gains.std(ddof=1) / np.sqrt(runs))
        is_clear = abs(gain) > error * stdtrit(runs - 1, 1 - FALSE_ALARMS / (2 * among))
        return cls(gain, error, float(before.mean()), horizon, runs, bool(is_clear))

    def describe(self) -> str:
        """Say the result in a sentence."""
        before = f"{self.served:,.0f} of {self.horizon:,}"
        if not (self.gain or self.error):
            return f"No difference in any of {self.runs:,} runs: {before} demands are served."
        change = with_error(self.gain, self.error, "+")
        text = f"The change in demands served is {change}, from {before}."
        return text if self.is_clear else f"{text} That cannot be told from zero."


def what_if(
    graph: AnyNetwork,
    changed: AnyNetwork,
    *,
    horizon: int | None = None,
    runs: int | None = None,
    seed: Seed = None,
    budget: BudgetLike = None,
    demands: DemandLike = None,
    cost: str | None = None,
) -> Effect:
    """Find how many more of the first `horizon` demands `changed` serves than `graph`.

    Parameters
    ----------
    graph, changed : Graph or Timetable
        In each run both meet the same demands, drawn on `graph`. Nodes are matched by label.
    horizon : int, optional
        By default a whole list, or as many demands as ask for about all the capacity.
    runs : int, optional
        By default from 20 to 200: the larger the network and the horizon, the fewer.
    seed, budget, demands, cost
        As for `simulate`.

    Examples
    --------
    >>> from spp import Graph
    >>> road = Graph.from_edges([(0, 1)], capacities=[3])
    >>> effect = what_if(road, road.replace(capacities=[5]), horizon=10, seed=1)
    >>> effect.gain, effect.error
    (2.0, 0.0)
    """
    graph, changed = with_cost(graph, cost), with_cost(changed, cost)
    return study_effect(Trials.of(graph, horizon, budget, demands, seed), changed, runs).answer()


def study_effect(trials: Trials, changed: AnyNetwork, runs: int | None) -> Study[Effect]:
    other, count = aligned(changed, trials.graph), trials.count(runs, USUAL_SECONDS)

    def stages() -> Generator[Stage, None, Effect]:
        served = np.zeros((count, 2), np.int64)
        yield Stage(
            [
                Batch(
                    partial(_count_both, trials, other, part),
                    partial(served.__setitem__, slice(part.start, part.stop)),
                    2 * len(part),
                )
                for part in pieces(range(count), 2 * trials.seconds)
            ]
        )
        return Effect.between(served[:, 0], served[:, 1], trials.horizon)

    return Study(trials, 2 * count, stages())


def _count_both(
    trials: Trials, other: AnyNetwork, runs: range, cancelled: Cancelled
) -> list[list[int]]:
    counts = []
    for number in runs:
        pairs, graphs = trials.pairs((number,)), (trials.graph, other)
        counts.append([len(trials.run(one, pairs, (number,), cancelled).service) for one in graphs])
    return counts
