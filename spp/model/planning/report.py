"""Service within a horizon: how many are served, until when, by what detours, and who is not."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, NamedTuple

import numpy as np

from ...checks import Seed
from ...graphs.graph import Graph
from ...graphs.rewiring import rewired
from ...graphs.timetable import AnyNetwork, Timetable
from ...wording import with_error
from ..budget import BudgetLike
from ..demand import DemandLike
from ..processes import with_cost
from . import losses
from .effect import USUAL_SECONDS, Effect
from .losses import Counts, Losses
from .study import Batch, Stage, Study, pieces
from .trials import Cancelled, Trials, aligned

LEVELS = (0.9, 0.5)
_STEPS = 60
_RESAMPLINGS = 200

Overlay = AnyNetwork | Literal["shuffle"] | None


class Measure(NamedTuple):
    """A mean over runs and its standard error."""

    value: float
    error: float


class _Seen(NamedTuple):
    """One run. In each stretch of t: demands served, their cost, and their cost when intact."""

    sums: np.ndarray
    places: Counts
    pairs: Counts


class Report:
    """What `service_report` found; a second network's is in `overlay`, with the `effect`."""

    def __init__(self, trials: Trials, runs: int, keys: np.ndarray) -> None:
        self.graph, self.horizon, self.runs = trials.graph, trials.horizon, runs
        self.overlay: Report | None = None
        self.places, self.pairs = Losses(trials.graph.n_nodes), Losses(len(keys))
        self.pair_nodes = losses.pairs_of(keys)
        self._bounds = _fine_bounds(trials.horizon)
        self._sums = np.zeros((3, runs, len(self._bounds) - 1))

    def add(self, number: int, seen: _Seen) -> None:
        self._sums[:, number] = seen.sums
        self.places.add(number, seen.places)
        self.pairs.add(number, seen.pairs)

    @property
    def counts(self) -> np.ndarray:
        """The demands served in each run."""
        return self._sums[0].sum(axis=1)

    @property
    def served(self) -> Measure:
        return Measure(float(self.counts.mean()), float(self.counts.std(ddof=1) / self.runs**0.5))

    @property
    def effect(self) -> Effect | None:
        """How many more the overlay serves."""
        other = self.overlay
        return None if other is None else Effect.between(self.counts, other.counts, self.horizon)

    @property
    def detour(self) -> Measure:
        """How much more the served trips cost than on the intact network: 0.1 is 10%."""
        value, error = _excess(*self._sums[1:].sum(axis=2, keepdims=True))
        return Measure(float(value[0]), float(error[0]))

    @cached_property
    def falls_to(self) -> dict[float, Measure | None]:
        """The t at which a demand's chance of being served falls to 0.9, and to 0.5.

        None if that is past the horizon, and 0 if it is no higher at the start.
        """
        from scipy.optimize import isotonic_regression

        widths, middles = np.diff(self._bounds), _middles(self._bounds)
        rng = np.random.default_rng(0)
        drawn = rng.multinomial(self.runs, np.full(self.runs, 1 / self.runs), _RESAMPLINGS)
        shares = np.vstack([np.ones(self.runs), drawn]) @ self._sums[0] / (self.runs * widths)
        # Capacity never comes back, so whatever rises in such a curve is noise.
        curves = [isotonic_regression(row, weights=widths, increasing=False).x for row in shares]
        found: dict[float, Measure | None] = {}
        for level in LEVELS:
            value, *others = (_crossing(middles, curve, level) for curve in curves)
            # A sudden fall may lie anywhere in its stretch.
            blur = widths[np.searchsorted(middles[:-1], value)] - 1
            error = float(np.hypot(np.std(others), blur / 12**0.5 * bool(value)))
            found[level] = Measure(value, error) if curves[0][-1] <= level else None
        return found

    def curves(self) -> dict[str, np.ndarray]:
        """Around each t: the share of demands served and their detour, with standard errors."""
        bounds = _even_bounds(self.horizon)
        starts = np.searchsorted(self._bounds, bounds[:-1])
        served, cost, intact = np.add.reduceat(self._sums, starts, axis=2)
        shares, (detour, detour_error) = served / np.diff(bounds), _excess(cost, intact)
        return {
            "t": _middles(bounds),
            "share_served": shares.mean(axis=0),
            "share_served_error": shares.std(axis=0, ddof=1) / self.runs**0.5,
            "detour": detour,
            "detour_error": detour_error,
        }

    def summary(self) -> dict[str, str]:
        """The main figures, worded."""
        texts = {f"Served of {self.horizon:,}": with_error(*self.served)}
        for level, moment in self.falls_to.items():
            text = "past the horizon" if moment is None else "the start"
            if moment is not None and moment.value:
                text = with_error(*moment)
            texts[f"Falls to {level:.0%} at t"] = text
        value, error = self.detour
        detour = "none served" if np.isnan(value) else f"{with_error(100 * value, 100 * error)}%"
        return texts | {"Mean detour": detour}

    def losers(self, count: int) -> dict[str, list[tuple[str, str]]]:
        """The places and the pairs that lose out first, each with its share refused, worded."""
        found = {}
        for kind, tally in (("place", self.places), ("pair", self.pairs)):
            rows, shares, errors = tally.worst(count)
            nodes = self.pair_nodes[rows] if kind == "pair" else rows[:, None]
            names = [" → ".join(str(self.graph.labels[n])[:60] for n in ends) for ends in nodes]
            texts = [f"{text}%" for text in map(with_error, 100 * shares, 100 * errors)]
            unsure = shares - 2 * errors <= 1 - self.served.value / self.horizon
            texts = [text + " (unsure)" * bool(it) for text, it in zip(texts, unsure, strict=True)]
            found[kind] = list(zip(names, texts, strict=True))
        return found


def service_report(
    graph: AnyNetwork,
    *,
    overlay: Overlay = None,
    horizon: int | None = None,
    runs: int | None = None,
    seed: Seed = None,
    budget: BudgetLike = None,
    demands: DemandLike = None,
    cost: str | None = None,
) -> Report:
    """Find how many of the first `horizon` demands are served, until when, and who loses out.

    Parameters
    ----------
    graph : Graph or Timetable
    overlay : Graph or "shuffle", optional
        A second network for the same demands; or, in each run, a new shuffle with the same degrees.
    horizon, runs, seed, budget, demands, cost
        As for `what_if`.

    Examples
    --------
    >>> report = service_report(Graph.from_edges([(0, 1)], capacities=[30]), horizon=50, seed=1)
    >>> report.served, report.falls_to[0.5].value
    (Measure(value=30.0, error=0.0), 30.5)
    """
    if not isinstance(overlay, str | None):
        overlay = with_cost(overlay, cost)
    graph = with_cost(graph, cost)
    return study_service(Trials.of(graph, horizon, budget, demands, seed), overlay, runs).answer()


def study_service(trials: Trials, overlay: Overlay, runs: int | None) -> Study[Report]:
    if isinstance(overlay, str) and overlay != "shuffle":
        raise ValueError(f"the overlay must be a Graph or 'shuffle', not {overlay!r}")
    if isinstance(overlay, str) and isinstance(trials.graph, Timetable):
        raise ValueError("a timetable cannot be shuffled; overlay a second timetable instead")
    if overlay is not None and not isinstance(overlay, str):
        overlay = aligned(overlay, trials.graph)
    count, networks = trials.count(runs, USUAL_SECONDS), 1 + (overlay is not None)

    def stages() -> Generator[Stage, None, Report]:
        observer = _Observer(trials, overlay, losses.followed_pairs(trials))
        reports = [Report(trials, count, observer.keys) for _ in range(networks)]

        def keep(results: list[tuple[int, int, _Seen]]) -> None:
            for network, number, seen in results:
                reports[network].add(number, seen)

        parts = pieces(range(count), 2 * networks * trials.seconds)
        yield Stage([Batch(partial(observer.watch, p), keep, networks * len(p)) for p in parts])
        reports[0].overlay = reports[1] if networks > 1 else None
        return reports[0]

    return Study(trials, networks * count, stages())


@dataclass(frozen=True, eq=False)
class _Observer:
    trials: Trials
    overlay: Overlay
    keys: np.ndarray  # of the pairs to follow

    def watch(self, numbers: range, cancelled: Cancelled) -> list[tuple[int, int, _Seen]]:
        trials, results = self.trials, []
        for number in numbers:
            pairs, other = trials.pairs((number,)), self.overlay
            if isinstance(other, str):
                assert isinstance(trials.graph, Graph)
                other = rewired(trials.graph, np.random.default_rng(trials.seed(number, 2)))
            for network, graph in enumerate([trials.graph, *filter(None, [other])]):
                results.append((network, number, self._see(graph, pairs, number, cancelled)))
        return results

    def _see(
        self, graph: AnyNetwork, pairs: np.ndarray, number: int, cancelled: Cancelled
    ) -> _Seen:
        trials, keys = self.trials, losses.pair_keys(pairs)
        service = trials.run(graph, pairs, (number,), cancelled).service
        distinct, which = np.unique(keys[service.t - 1], return_inverse=True)
        intact = trials.intact_costs(graph, losses.pairs_of(distinct), (number,), cancelled)
        bounds = _fine_bounds(trials.horizon)
        stretch = np.searchsorted(bounds, service.t) - 1
        terms = (None, service.cost, intact[which])
        sums = np.array([np.bincount(stretch, term, len(bounds) - 1) for term in terms])

        refused = np.ones(len(pairs), bool)
        refused[service.t - 1] = False
        rows = np.searchsorted(self.keys, keys)
        followed = np.append(self.keys, -1)[rows] == keys
        return _Seen(
            sums,
            losses.count(pairs.ravel(), refused.repeat(2), trials.graph.n_nodes),
            losses.count(rows[followed], refused[followed], len(self.keys)),
        )


def _even_bounds(horizon: int) -> np.ndarray:
    return np.unique(np.linspace(0, horizon, _STEPS + 1).round().astype(np.int64))


def _fine_bounds(horizon: int) -> np.ndarray:
    """Stretches that are short beside t too, since service may fall long before the horizon."""
    growing = np.geomspace(1, horizon, int(30 * np.log(horizon)) + 1).round().astype(np.int64)
    return np.union1d(_even_bounds(horizon), growing)


def _middles(bounds: np.ndarray) -> np.ndarray:
    return (bounds[:-1] + 1 + bounds[1:]) / 2


def _crossing(t: np.ndarray, falling: np.ndarray, level: float) -> float:
    after = int(np.count_nonzero(falling > level))
    if after in (0, len(t)):
        return float(t[-1]) if after else 0.0
    return float(np.interp(level, falling[[after, after - 1]], t[[after, after - 1]]))


def _excess(cost: np.ndarray, intact: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each column's ratio of sums less 1, and its error; NaN where under two runs have trips."""
    runs = np.count_nonzero(intact, axis=0)
    total = np.where(runs > 1, intact.sum(axis=0), np.nan)
    ratio = cost.sum(axis=0) / total
    scatter = ((cost - ratio * intact) ** 2).sum(axis=0) * runs / np.maximum(runs - 1, 1)
    return (ratio - 1).round(12), (np.sqrt(scatter) / total).round(12)
