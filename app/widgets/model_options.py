"""Costs, directions, capacities and demand: the options beyond the plain model."""

from typing import Any, NamedTuple

import numpy as np
import panel as pn
import param

from spp import NodeWeights
from spp.graphs.rules import COOPERATION
from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.demand import DemandLike
from spp.model.processes import with_cost

from ..visit.visit import State, Visit
from .controls import control
from .layout import folded, note
from .units import Units

_GENERAL_DEMAND = {"Uniform pairs": "uniform", "By degree": "degree"}
_COLUMN = "column:"
_COSTS = {"Duration": "duration", "Length": "length", "Legs": "legs", "Seats left": "seats"}
COOPERATION_TITLES = {"none": "None", "alliances": "In alliances", "full": "Full"}
COMPARE = "compare"
_SWITCHES = ("costs", "directions", "capacities")
_RULES = ("cost", "cooperation")


class Model(NamedTuple):
    """A frozen copy of the options, safe to take to another thread."""

    costs: bool
    directions: bool
    capacities: bool
    demands: DemandLike
    cost: str = "duration"
    cooperation: str = "full"

    def apply(self, graph: Any) -> Any:
        """Return the graph without what is switched off, or the timetable with these rules."""
        changes: dict[str, Any] = {}
        if isinstance(graph, Timetable):
            kind = "full" if self.cooperation == COMPARE else self.cooperation
            changes = {"cost": self.cost, "cooperation": kind}
            is_same = all(getattr(graph.rules, name) == changes[name] for name in _RULES)
            return graph if is_same else graph.replace(**changes)
        if graph.weights is not None and not self.costs:
            changes["weights"] = None
        if graph.capacities is not None and not self.capacities:
            changes["capacities"] = None
        if graph.directed and not self.directions:
            changes["directed"] = False
        return graph.replace(**changes) if changes else graph


class ModelOptions(State):
    """Which of a network's extras to use. A switch matters only if the network has the extra."""

    NAMES = (*_SWITCHES, "demand", *_RULES)

    costs = param.Boolean(
        True,
        label="Costs",
        doc="Measure paths, and the budget, by the edges' costs. Off: every edge counts 1.",
    )
    directions = param.Boolean(
        True,
        label="Directions",
        doc="Paths follow the arrows, and use up only the arcs travelled.",
    )
    capacities = param.Boolean(
        True,
        label="Capacities",
        doc="An edge serves as many demands as its capacity. Off: it goes after one.",
    )
    demand: Any = param.Selector(
        objects=_GENERAL_DEMAND,
        label="Demand",
        doc="""How origin and destination are drawn: all pairs alike, in proportion to the product
        of their degrees or of a node column, or from a file uploaded on the Network tab.
        Gravity, on a timetable, is by the legs at both stations over their distance squared.""",
    )
    cost: Any = param.Selector(
        objects=_COSTS,
        label="Cost",
        doc="""What a traveller keeps least, and the budget limits: the time from first departure
        to last arrival, the length, the number of legs, or the sum of 1 / seats left.""",
    )
    cooperation: Any = param.Selector(
        default="full",
        objects={title: kind for kind, title in COOPERATION_TITLES.items()},
        label="Cooperation",
        doc="Whether a change must keep to one carrier, to one alliance, or to neither.",
    )
    offered = param.List([], doc="The options that the present network gives a meaning to.")

    def __init__(self, visit: Visit, compares: bool = False) -> None:
        """With `compares`, the cooperation can also be `COMPARE`: each kind beside the others."""
        super().__init__(visit)
        self._compares = compares
        self._graph: AnyNetwork | None = None
        visit.param.watch(lambda _event: self.offer(self._graph), "demand")

    def offer(self, graph: AnyNetwork | None) -> None:
        """Fit the choices to a network; None stands for a generated one."""
        self._graph = graph
        demands, offered = dict(_GENERAL_DEMAND), []
        rules = {"cost": "duration", "cooperation": "full"}
        if isinstance(graph, Timetable):
            rules = self._offer_rules(graph)
            offered = [name for name in _RULES if len(self.param[name].objects) > 1]
            if graph.positions is not None and np.isfinite(graph.positions[graph.edges]).all():
                demands["Gravity with distance"] = "gravity"
        elif graph is not None:
            extras = (graph.weights is not None, graph.directed, graph.capacities is not None)
            offered = [name for name, has in zip(_SWITCHES, extras, strict=True) if has]
        if graph is not None:
            for name, column in graph.node_data.items():
                if column.dtype.kind in "iuf" and name not in ("id", "degree"):
                    demands[f"By {name}"] = _COLUMN + name
            if graph is self.visit.network and self.visit.demand is not None:
                demands["Uploaded demand"] = "upload"
        is_new = "upload" in demands.values() and "upload" not in self.param.demand.objects
        kept = self.demand if self.demand in demands.values() else "uniform"
        self.param.demand.objects = demands
        self.param.update(offered=offered, demand="upload" if is_new else kept, **rules)

    def _offer_rules(self, timetable: Timetable) -> dict[str, str]:
        """List the timetable's costs and kinds of cooperation, and return those to choose."""
        costs = {title: cost for title, cost in _COSTS.items() if cost != "length"}
        kinds = {COOPERATION_TITLES[kind]: kind for kind in cooperations(timetable)}
        kind = self.cooperation
        if self._compares and len(kinds) > 1:
            kinds = {"Compare the kinds": COMPARE} | kinds
            kind = kind if "cooperation" in self.offered else COMPARE
        self.param.cost.objects = costs if timetable.lengths is None else dict(_COSTS)
        self.param.cooperation.objects = kinds
        return {
            "cost": self.cost if self.cost in self.param.cost.objects else "duration",
            "cooperation": kind if kind in kinds.values() else "full",
        }

    def ruled(self) -> Any:
        """Return the present network, with the chosen cost if it is a timetable."""
        graph = self._graph
        if isinstance(graph, Timetable) and self.cost in self.param.cost.objects:
            return with_cost(graph, self.cost)
        return graph

    @property
    def units(self) -> Units:
        """Of the budget and the costs, as the options stand."""
        return Units.of(self._graph, self.cost)

    def model(self) -> Model:
        """Return the options as they stand, or refuse capacities that would never run out."""
        graph, limit = self._graph, self.visit.settings.max_edges
        if isinstance(graph, Timetable):
            if graph.total_capacity > limit:
                raise ValueError(
                    f"the seats add up to {graph.total_capacity:,.0f}, past this server's limit "
                    f"of {limit:,}; give fewer under Seats on the Network tab"
                )
        elif graph is not None and graph.capacities is not None and self.capacities:
            uses = graph.total_capacity
            if uses > limit:
                raise ValueError(
                    f"the capacities add up to {uses:,.0f}, past this server's limit of "
                    f"{limit:,}; scale them down, or switch Capacities off"
                )
        demands: DemandLike = None
        if self.demand == "upload":
            demands = self.visit.demand
        elif self.demand == "gravity":
            demands = NodeWeights("degree", decay=2)
        elif self.demand != "uniform":
            demands = NodeWeights(self.demand.removeprefix(_COLUMN))
        return Model(
            self.costs, self.directions, self.capacities, demands, self.cost, self.cooperation
        )


def cooperations(timetable: Timetable) -> list[str]:
    """Return the kinds of cooperation that differ on a timetable, from least to most."""
    carriers = timetable.carriers
    flying = {carriers.names[code] for code in np.unique(carriers.codes)} if carriers else set()
    largest = max((len(flying & set(group)) for group in timetable.rules.alliances), default=0)
    differs = {"none": len(flying) > 1, "alliances": 1 < largest < len(flying), "full": True}
    return [kind for kind in COOPERATION if differs[kind]]


def model_controls(options: ModelOptions) -> pn.Card:
    """Return the options' controls, folded away until a network has extras."""

    def remark(offered: list[str], directions: bool) -> str:
        if not offered:
            return "Costs, directions and capacities come with a network that has them."
        if "directions" in offered and directions:
            return "P and S are over weakly connected clusters: directions do not split a cluster."
        return ""

    switches = [
        control(options.param[name], visible=options.param.offered.rx.pipe(list.count, name) > 0)
        for name in (*_RULES, *_SWITCHES)
    ]
    card = folded(
        "Costs and demand",
        control(options.param.demand),
        *switches,
        note(pn.bind(remark, options.param.offered, options.param.directions)),
        collapsed=not options.offered and options.demand == "uniform",
    )
    options.param.watch(lambda _event: card.param.update(collapsed=not options.offered), "offered")
    return card
