"""The controls of a new sweep."""

from collections.abc import Callable
from typing import Any

import param

from spp.graphs.families import FAMILIES, Family
from spp.graphs.timetable import AnyNetwork
from spp.sweep import Plan

from ..visit.visit import State, Visit
from ..widgets.help import GLOSSARY
from ..widgets.units import Units


class PlanForm(State):
    """Parameters that make a `Plan`, over sizes or, when `fixed`, on the visitor's network."""

    family: Any = param.Selector(
        objects={title: name for name, title in FAMILIES.items()},
        label="Network",
        doc="The kind of network. Every run draws a new one.",
    )
    mean_degree = param.Number(4.0, step=0.5, label="Mean degree k", doc=GLOSSARY["k"])
    exponent = param.Number(
        2.5, step=0.1, label="Exponent", doc="How fast hubs become rare: the lower, the more hubs."
    )
    min_degree = param.Integer(2, label="Least degree", doc="The fewest edges that a node gets.")
    sizes = param.String(
        "2^10..2^14",
        label="Sizes N",
        doc="Numbers of nodes, with commas between. 2^10..2^14 doubles from 1,024 to 16,384.",
    )
    budgets = param.String(
        "1, inf",
        label="Budgets C",
        doc="The longest path that is served, with commas between: numbers, log, cbrt or inf; "
        "durations as 6 h or 90 min. "
        "Add explosive to compare with explosive percolation.",
    )
    runs = param.String(
        "200",
        label="Runs",
        doc="Independent runs for each budget and size; four times the runs halve the errors. "
        "Give one number, one for each size, or a taper such as 2000..100.",
    )
    seed = param.Integer(1, bounds=(0, 2**32 - 1), label="Seed", doc=GLOSSARY["seed"])

    def __init__(self, visit: Visit, fixed: bool) -> None:
        super().__init__(visit)
        self.fixed = fixed
        self.source: Callable[[], tuple[AnyNetwork | None, Any, str]] = lambda: (
            visit.network,
            visit.demand,
            visit.network_name,
        )
        if fixed:
            self.budgets = "1, 2, 3, 4, 6, inf"

    def plan(self) -> Plan:
        if not self.fixed:
            family = Family(self.family, self.mean_degree, self.exponent, self.min_degree)
            return Plan(self.sizes, self.budgets, self.runs, self.seed, family=family)
        network, demands, name = self.source()
        if network is None:
            raise ValueError("Choose a network first.")
        budgets = [
            Units.of(network).budget(it.strip()) for it in self.budgets.split(",") if it.strip()
        ]
        return Plan(
            None, budgets, self.runs, self.seed, network=network, demands=demands, name=name
        )
