"""The links that are most worth reinforcing, or whose loss hurts most.

Runs of the unchanged network name the candidates. Rounds of trials then keep the best third each
time. Whatever won did so partly by luck, so the winners are measured again on fresh seeds, and
those figures change neither the choice nor its order.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Generator, Hashable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...checks import Seed, positive_number, whole_number
from ...graphs.timetable import AnyNetwork, Timetable
from ...wording import counted, with_error
from ..budget import BudgetLike
from ..demand import DemandLike
from ..processes import with_cost
from .changes import capacities_of
from .effect import Effect
from .study import Batch, Stage, Study, pieces
from .trials import Cancelled, Trials

CANDIDATES = 150
MAX_BEST = 20
USUAL_SECONDS = 1.5
_SHRINK = 3
_ROUND_SECONDS = 2
_PILOT, _SCREEN, _CONFIRM = range(3)  # Each has seeds of its own.
_UNCHANGED = -1


class Finding(NamedTuple):
    """A link, its row in `graph.edges`, the capacity that it gains or loses, and the effect."""

    source: Hashable
    target: Hashable
    row: int
    capacity: float
    effect: Effect

    def describe(self, action: str) -> str:
        added = f" for capacity +{self.capacity:,.0f}" * (action == "reinforce")
        doubt = "" if self.effect.is_clear else " (may be zero)"
        return f"{with_error(self.effect.gain, self.effect.error, '+')} served{added}{doubt}"


@dataclass(frozen=True)
class Shortlist:
    """The chosen `links`, best first; `tried` of the `eligible` ones went through trials."""

    action: str
    links: list[Finding]
    tried: int
    eligible: int
    horizon: int
    first_full: str = ""  # the link that filled before any other in most runs, if one did
    noun: str = "link"

    @property
    def is_clear(self) -> bool:
        """Whether any link helps, or any loss hurts, by more than chance explains."""
        sign = -1 if self.action == "close" else 1
        return any(link.effect.is_clear and sign * link.effect.gain > 0 for link in self.links)

    def describe(self) -> str:
        """Say how the links were found, and whether their effects can be told from zero."""
        verb, change = (
            ("carried trips", "loss") if self.action == "close" else ("filled up", "gain")
        )
        if not self.links:
            demands = counted(self.horizon, "demand")
            return f"No {self.noun} {verb} within {demands}, so there is none to try."
        effect, tried = self.links[0].effect, counted(self.eligible, self.noun)
        tried = f"{self.tried:,} of the {tried}" if self.tried < self.eligible else f"the {tried}"
        text = (
            f"Tried {tried} that {verb}, then measured the best on {effect.runs:,} fresh runs. "
            f"Unchanged, the network serves {effect.served:,.0f} of {self.horizon:,} demands."
        )
        gains = [link.effect.gain for link in self.links]
        if gains != sorted(gains, reverse=self.action != "close"):
            text += " The list keeps the order of the search, though the fresh runs differ."
        text += f" {self.first_full} is usually the first to fill." * bool(self.first_full)
        return text if self.is_clear else f"No {change} can be told from zero. {text}"


def best_links(
    graph: AnyNetwork,
    action: str = "reinforce",
    *,
    count: int = 5,
    factor: float = 2,
    horizon: int | None = None,
    runs: int | None = None,
    seed: Seed = None,
    budget: BudgetLike = None,
    demands: DemandLike = None,
    cost: str | None = None,
) -> Shortlist:
    """Find the links whose reinforcement serves most demands, or whose loss costs most.

    Parameters
    ----------
    graph : Graph or Timetable
    action : "reinforce" or "close"
        What is tried on one link at a time.
    count : int
        How many links to return, at most.
    factor : float
        What reinforcing multiplies a capacity by.
    horizon, runs, seed, budget, demands, cost
        As for `what_if`. The screening grows with `runs` too.

    Examples
    --------
    >>> from spp import Graph
    >>> road = Graph.from_edges([(0, 1), (1, 2)], labels="ABC", capacities=[9, 3])
    >>> [link] = best_links(road, demands=[("A", "C")] * 10, runs=5).links
    >>> link.source, link.target, link.effect.gain
    ('B', 'C', 3.0)
    """
    trials = Trials.of(with_cost(graph, cost), horizon, budget, demands, seed)
    return study_links(trials, action, count, factor, runs).answer()


def study_links(
    trials: Trials, action: str, count: int, factor: float, runs: int | None
) -> Study[Shortlist]:
    if action not in ("reinforce", "close"):
        raise ValueError(f"the action must be 'reinforce' or 'close', not {action!r}")
    if positive_number("the factor", factor) <= 1:
        raise ValueError(f"the factor must be above 1, not {factor:g}")
    search = _Search(
        trials,
        0 if action == "close" else factor,
        whole_number("the number of links", count, 1, MAX_BEST),
        trials.count(runs, USUAL_SECONDS),
    )
    return Study(trials, search.pilots + search.most_runs, search.stages(action))


@dataclass(frozen=True, eq=False)
class _Search:
    trials: Trials
    factor: float  # 0 closes
    count: int
    runs: int

    @property
    def pilots(self) -> int:
        return max(self.runs // 4, 2)

    @property
    def most_runs(self) -> int:
        return self._runs_for(self._rounds(min(self.trials.graph.n_edges, CANDIDATES)))

    def stages(self, action: str) -> Generator[Stage, None, Shortlist]:
        graph, horizon = self.trials.graph, self.trials.horizon
        noun = "leg" if isinstance(graph, Timetable) else "link"
        promise, firsts = sums = np.zeros((2, graph.n_edges), np.int64)
        parts = pieces(range(self.pilots), self.trials.seconds)
        pilots = [Batch(partial(self._promise, p), sums.__iadd__, len(p)) for p in parts]
        yield Stage(pilots, self.most_runs)
        eligible = int(np.count_nonzero(promise))
        rows = np.argsort(-promise, kind="stable")[: min(eligible, CANDIDATES)]
        if not (tried := len(rows)):
            return Shortlist(action, [], 0, 0, horizon, noun=noun)

        rounds, totals = self._rounds(tried), np.zeros(tried, np.int64)
        for done, (size, numbers) in enumerate(rounds, start=1):
            rows, totals = rows[:size], totals[:size]
            served = yield from self._try(rows, _SCREEN, numbers, self._runs_for(rounds[done:]))
            totals = totals + served.sum(axis=0)
            order = np.argsort(-totals if self.factor else totals, kind="stable")
            rows, totals = rows[order], totals[order]

        rows, capacities = rows[: self.count], capacities_of(graph)
        served = yield from self._try(np.append(rows, _UNCHANGED), _CONFIRM, range(self.runs), 0)
        links = []
        for row, after in zip(rows.tolist(), served.T, strict=False):
            source, target = (graph.labels[node] for node in graph.edges[row])
            amount = self._extra(capacities[row]) if self.factor else capacities[row]
            effect = Effect.between(served[:, -1], after, horizon, among=len(rows))
            links.append(Finding(source, target, row, float(amount), effect))
        first_full = graph.link_name(int(firsts.argmax())) * bool(2 * firsts.max() > self.pilots)
        return Shortlist(action, links, tried, eligible, horizon, first_full, noun)

    def _rounds(self, candidates: int) -> list[tuple[int, range]]:
        """How many links each round tries, and on which runs.

        The last has had half of `runs`. Where runs are cheap, every round has them all.
        """
        sizes = [candidates]
        while sizes[-1] > 2 * self.count:
            sizes.append(max(math.ceil(sizes[-1] / _SHRINK), self.count + 3 * self.count // 5))
        rounds, start = [], 0
        for place, size in enumerate(sizes, start=1):
            cheap = min(int(_ROUND_SECONDS / (size * self.trials.seconds)), self.runs)
            stop = max(self.runs // (2 * _SHRINK ** (len(sizes) - place)), cheap, start + 1)
            rounds.append((size, range(start, stop)))
            start = stop
        return rounds

    def _runs_for(self, rounds: list[tuple[int, range]]) -> int:
        return sum(size * len(numbers) for size, numbers in rounds) + (self.count + 1) * self.runs

    def _try(
        self, rows: np.ndarray, phase: int, numbers: range, runs_after: int
    ) -> Generator[Stage, None, np.ndarray]:
        """The demands served in each of these runs, with each of these links changed."""
        served, seconds = np.zeros((len(numbers), len(rows)), np.int64), self.trials.seconds
        batches = [
            Batch(
                partial(self._served, rows[links], phase, numbers[part.start : part.stop]),
                partial(served.__setitem__, np.ix_(part, links)),
                len(part) * len(links),
            )
            for part in pieces(range(len(numbers)), seconds * len(rows))
            for links in pieces(range(len(rows)), seconds)
        ]
        yield Stage(batches, runs_after)
        return served

    def _served(
        self, rows: np.ndarray, phase: int, numbers: range, cancelled: Cancelled
    ) -> list[list[int]]:
        trials, graphs, counts = self.trials, [*map(self._changed, rows.tolist())], []
        for key in ((phase, number) for number in numbers):
            pairs = trials.pairs(key)
            counts.append([len(trials.run(one, pairs, key, cancelled).service) for one in graphs])
        return counts

    def _changed(self, row: int) -> AnyNetwork:
        graph = self.trials.graph
        if row == _UNCHANGED:
            return graph
        if not self.factor:
            return graph.subgraph(np.arange(graph.n_edges) != row)
        capacities = capacities_of(graph)
        capacities[row] += self._extra(capacities[row])
        if isinstance(graph, Timetable):
            return graph.replace(seats=capacities)
        return dataclasses.replace(graph, capacities=capacities)

    def _extra(self, capacity: np.ndarray) -> np.ndarray:
        return np.maximum(np.ceil(capacity * (self.factor - 1) - 1e-9), 1)

    def _promise(self, numbers: range, cancelled: Cancelled) -> np.ndarray:
        """The trips that each link carries; or those that more of it would, at its past rate.

        A second row counts how often each link filled first.
        """
        trials, graph = self.trials, self.trials.graph
        promise, firsts = sums = np.zeros((2, graph.n_edges), np.int64)
        for key in ((_PILOT, number) for number in numbers):
            run = trials.run(graph, trials.pairs(key), key, cancelled)
            if self.factor:
                firsts[run.edge_ids[:1]] += 1
                capacity = capacities_of(graph)[run.edge_ids]
                wanted = capacity * (trials.horizon / run.t - 1)
                # Where the added capacity would be used up either way, the earlier link leads.
                score = 100 * np.minimum(wanted, self._extra(capacity)) + np.log1p(wanted)
                promise[run.edge_ids] += np.ceil(10 * score).astype(np.int64)
            else:
                promise += np.bincount(run.travelled.nodes, minlength=graph.n_edges)
        return sums
