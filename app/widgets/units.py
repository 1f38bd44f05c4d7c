"""Budgets and costs in the units of a network's cost: a duration is never bare seconds."""

import re
from typing import NamedTuple

import numpy as np

from spp.files.timetables.typed import seconds_in
from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.budget import Budget
from spp.wording import duration_text

_HOUR, _MINUTE = 3600, 60


class Units(NamedTuple):
    """How to type and show amounts of one cost.

    >>> hours = Units("duration", "h", 3600)
    >>> hours.budget("90 min").label, hours.legend(Budget("5400")), hours.amount(600)
    ('5400', 'C = 1 h 30 min', '10 min')
    """

    cost: str = ""  # a timetable's; nothing for a graph
    symbol: str = ""  # for an axis whose values are divided by `scale`
    scale: float = 1

    @classmethod
    def of(cls, network: AnyNetwork | None, cost: str = "") -> "Units":
        """Return the units of a network's cost, or of another `cost` on a timetable."""
        if not isinstance(network, Timetable):
            return cls()
        if (cost := cost or network.rules.cost) != "duration":
            return cls(cost)
        is_slow = network.n_edges and np.median(network.arrivals - network.departures) >= _HOUR / 2
        return cls(cost, "h", _HOUR) if is_slow else cls(cost, "min", _MINUTE)

    def budget(self, text: str) -> Budget:
        """Read a typed budget, or raise ValueError."""
        if self.cost != "duration":
            return Budget.parse(text)
        if seconds := seconds_in(text):
            return Budget.parse(seconds)
        if seconds is None and re.search(r"(?i)inf|unlimited|none|∞", text):
            return Budget.parse(text)
        raise ValueError(
            f"a budget of duration is written as 6 h, 90 min or inf (unlimited), not {text[:40]!r}"
        )

    def accepts(self, texts: str) -> bool:
        """Tell whether budgets with commas between them can be read."""
        try:
            return all(self.budget(text) for text in re.split("[,;]", texts) if text.strip())
        except ValueError:
            return False

    def amount(self, cost: float) -> str:
        if self.cost == "duration":
            return duration_text(cost)
        return f"{cost:,.0f}" if cost >= 1000 else f"{cost:.4g}"

    def typed(self, budget: Budget) -> str:
        """Write a budget so that `budget` reads it back."""
        return budget.typed_by(self.cost)

    def title(self, budget: Budget) -> str:
        return budget.title_by(self.cost)

    def legend(self, budget: Budget) -> str:
        return f"C = {self.title(budget)}" if self.cost else budget.legend


def budgets_worth(network: AnyNetwork | None, *hops: int) -> str:
    """Return budgets that pay for so many typical edges or legs, and then the unlimited one."""
    costs, units = _edge_costs(network), Units.of(network)
    typical = float(f"{np.median(costs[costs > 0]) / units.scale:.1g}") if costs.any() else 1
    texts = [f"{count * typical:g} {units.symbol}".strip() for count in hops]
    return ", ".join([*texts, "inf"])


def _edge_costs(network: AnyNetwork | None) -> np.ndarray:
    if isinstance(network, Timetable):
        durations = network.arrivals - network.departures
        by_cost = {"duration": durations, "length": network.lengths, "seats": 1 / network.seats}
        costs = by_cost.get(network.rules.cost)
        costs = np.ones(network.n_edges) if costs is None else costs
        # Where vehicles stop often, a journey is more like a quarter of a trip than one leg.
        costs = costs * max(network.n_edges / max(network.n_trips, 1) / 4, 1)
    else:
        costs = None if network is None else network.weights
    return np.ones(1) if costs is None else costs
