"""The budget C: the most that a served path may cost."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import total_ordering

from ..wording import duration_text

_TITLES = {"log": "log N", "cbrt": "N^(1/3)", "inf": "∞", "explosive": "explosive"}
_SPELLINGS = {
    "inf": {"inf", "infinite", "infinity", "unlimited", "none", "∞", "n"},
    "log": {"log", "logn", "ln", "lnn"},
    "cbrt": {"cbrt", "cbrtn", "n^1/3", "n**1/3"},
    "explosive": {"explosive"},
}


@total_ordering
@dataclass(frozen=True)
class Budget:
    """A number, or a rule that gives one for each size.

    Where budgets are compared, `EXPLOSIVE` stands among them for that reference process.

    Examples
    --------
    >>> Budget.parse("N^(1/3)").limit(4096)
    16.0
    >>> [budget.label for budget in sorted(map(Budget.parse, [None, 10, "log N", 2.5]))]
    ['2.5', '10', 'log', 'inf']
    """

    label: str

    @classmethod
    def parse(cls, budget: BudgetLike) -> Budget:
        """Read a positive number, `None` or "inf" (unlimited), "log" or "cbrt"."""
        if isinstance(budget, Budget):
            return budget
        text = re.sub(r"[\s()]", "", str(budget)).lower()
        for label, spellings in _SPELLINGS.items():
            if text in spellings:
                return cls(label)
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not value > 0:
            raise ValueError(
                "the budget must be a positive number, inf (unlimited), log (log N) "
                f"or cbrt (N^(1/3)), not {budget!r}"
            )
        return cls(repr(value).removesuffix(".0"))

    @property
    def title(self) -> str:
        """The budget as a list or a column of budgets shows it."""
        return _TITLES.get(self.label, self.label)

    def title_by(self, cost: str) -> str:
        """The title where a timetable has this cost.

        >>> Budget("5400").title_by("duration"), Budget("5400").title_by("length")
        ('1 h 30 min', '5400')
        """
        is_timed = cost == "duration" and self.label not in _TITLES
        return duration_text(float(self.label)) if is_timed else self.title

    def typed_by(self, cost: str) -> str:
        """The same in a form that can be typed: `inf`, not `∞`."""
        return self.label if self.label in _TITLES else self.title_by(cost)

    @property
    def legend(self) -> str:
        return "Explosive" if self == EXPLOSIVE else f"C = {self.title}"

    def limit(self, n_nodes: int) -> float:
        """The highest cost served on a graph of `n_nodes` nodes."""
        if self == EXPLOSIVE:
            raise ValueError(
                "explosive percolation has no demands and no budget; "
                "it runs in Live, in sweeps and as spp.explosive"
            )
        if self.label == "log":
            return float(math.floor(math.log(n_nodes)))
        if self.label == "cbrt":
            # In floats 4096 ** (1 / 3) < 16, so round and then check in integers.
            root = round(n_nodes ** (1 / 3))
            return float(root - (root**3 > n_nodes))
        return float(self.label)

    def __lt__(self, other: Budget) -> bool:
        return self._rank() < other._rank()

    def __str__(self) -> str:
        return self.label

    def _rank(self) -> tuple[int, float]:
        if self.label in _TITLES:
            return 1, list(_TITLES).index(self.label)
        return 0, float(self.label)


EXPLOSIVE = Budget("explosive")
BudgetLike = Budget | float | str | None
