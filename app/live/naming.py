"""What the curves of an experiment are called, and their colours."""

from typing import NamedTuple

from spp.drawing.palette import CATEGORIES
from spp.model.budget import Budget
from spp.model.curves.terms import Terms

from ..widgets import theme
from ..widgets.model_options import COOPERATION_TITLES
from ..widgets.units import Units

_LEGENDS = {"none": "No cooperation", "alliances": "Alliances", "full": "Full cooperation"}
_COLOURS = {"none": theme.VERMILION, "alliances": theme.GREEN, "full": theme.BLUE}


class Naming(NamedTuple):
    """A curve is named by what tells it from the others: its budget, its cooperation, or both."""

    budgets: tuple[Budget, ...] = ()
    units: Units = Units()

    @property
    def compares(self) -> bool:
        return len({one.cooperation for one in self.budgets if isinstance(one, Terms)}) > 1

    @property
    def has_one_budget(self) -> bool:
        return len({one.label for one in self.budgets}) == 1

    def legend(self, budget: Budget) -> str:
        if not (self.compares and isinstance(budget, Terms)):
            return self.units.legend(budget)
        kind = _LEGENDS[budget.cooperation]
        return kind if self.has_one_budget else f"{kind}, {self.units.legend(budget)}"

    def cells(self, budget: Budget) -> dict[str, str]:
        """The first columns of its row in a table."""
        cells = {} if self.compares and self.has_one_budget else {"C": self.units.title(budget)}
        if self.compares and isinstance(budget, Terms):
            cells["Cooperation"] = COOPERATION_TITLES[budget.cooperation]
        return {name: text.replace(" ", "\xa0") for name, text in cells.items()}

    def colour(self, budget: Budget) -> str:
        if not (self.compares and isinstance(budget, Terms)):
            return theme.budget_colours(one.label for one in self.budgets)[budget.label]
        by_place = CATEGORIES[self.budgets.index(budget)]
        return _COLOURS[budget.cooperation] if self.has_one_budget else by_place
