"""What a visitor chooses on the Step tab: the network, its layout, the budget and the seed."""

from typing import Any

import param

from spp.drawing.film import LAYOUTS, MAX_EDGES, MAX_NODES, PIECES
from spp.drawing.node_layouts import NATURAL, check_layout
from spp.graphs.families import FAMILIES, Family
from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.processes import check_steps

from ..visit.visit import State, Visit
from ..widgets.controls import BudgetText
from ..widgets.help import GLOSSARY
from ..widgets.model_options import ModelOptions
from ..widgets.samples import UPLOAD_CHOICE
from ..widgets.units import budgets_worth
from .networks import PRESETS, Network, too_large, too_much_capacity

_GRAPHS = {sample.title: name for name, sample in PRESETS.items()}
_GRAPHS |= {title: name for name, title in FAMILIES.items()}
_SHAPELESS = FAMILIES.keys() - {"lattice"}  # A fixed layout shows these as a hairball.


class Setup(State):
    """The controls. A value that cannot be drawn is refused as it is set."""

    # In the order in which a link's values are applied.
    NAMES = ("graph", "mean_degree", "nodes", "layout", "mode", "budget", "versus", "seed")

    graph: Any = param.Selector(
        default="airlines",
        objects=_GRAPHS,
        label="Network",
        doc=f"A preset, a random network drawn from the seed, or an upload from the Network tab "
        f"of up to {MAX_NODES:,} nodes and {MAX_EDGES:,} edges.",
    )
    nodes = param.Integer(100, bounds=(4, MAX_NODES), label="Nodes N", doc=GLOSSARY["N"])
    mean_degree = param.Number(
        4, bounds=(0, 2 * MAX_EDGES // MAX_NODES), inclusive_bounds=(False, True), step=1,
        label="Degree k", doc=GLOSSARY["k"],
    )  # fmt: skip
    layout: Any = param.Selector(
        default=NATURAL,
        objects={title: name for name, title in LAYOUTS.items()},
        label="Layout",
        doc="""Where the nodes are drawn, which has no effect on the run. Pieces follow the
        break-up, with the largest clusters innermost. The others are fixed: Natural is the
        network's own coordinates, or springs if it has none.""",
    )
    mode: Any = param.Selector(
        objects={"Demands": "demands", "Whole run": "film", "Side by side": "pair"}, label=""
    )
    budget = BudgetText("inf", label="Budget C", doc=GLOSSARY["C"])
    versus = BudgetText("1", label="Against C", doc="The second budget, on the same network.")
    seed = param.Integer(1, bounds=(0, 2**32 - 1), label="Seed", doc=GLOSSARY["seed"])
    notice = param.String("", doc="Why the uploaded network is not on show, or not in full.")

    is_timetable = param.Boolean(False)

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.options = ModelOptions(visit)
        self._adopted: tuple[str, AnyNetwork | None] = (self.graph, self._fixed_graph())
        self._offer_upload()
        visit.param.watch(lambda _event: self._offer_upload(), "network")
        self.options.param.watch(lambda _event: self._check_budget(), "costs")
        self.options.param.watch(lambda _event: self._check_capacities(), "capacities")
        self.options.param.watch(lambda _event: self._fit_budgets(), "cost")

    def network(self) -> Network:
        """Return the chosen network, not yet built."""
        if self.graph in FAMILIES:
            return Network(self.graph, Family(self.graph, self.mean_degree), self.nodes, self.seed)
        return Network(self.graph, upload=self.visit.network if self.graph == "upload" else None)

    def budgets(self) -> tuple[str, ...]:
        """Return the budgets as they were typed."""
        return (self.budget, self.versus) if self.mode == "pair" else (self.budget,)

    def values(self) -> tuple[object, ...]:
        """Return all that decides the run, to tell whether any of it has changed."""
        options = [getattr(self.options, name) for name in ModelOptions.NAMES]
        uploaded = self.visit.demand if self.options.demand == "upload" else None
        return self.network(), self.budgets(), self.seed, *options, uploaded

    def _fixed_graph(self) -> AnyNetwork | None:
        return None if self.graph in FAMILIES else self.network().build()

    @param.depends("graph", watch=True)
    def _adopt_graph(self) -> None:
        graph = self._fixed_graph()
        if (self.graph, graph) == self._adopted:  # a refused choice was taken back
            return
        if graph is not None and (reason := too_large(graph)):
            raise ValueError(reason)
        self._check_size()
        if (was_shapeless := self._adopted[0] in _SHAPELESS) != (self.graph in _SHAPELESS):
            usual, fitting = (PIECES, NATURAL) if was_shapeless else (NATURAL, PIECES)
            self.layout = fitting if self.layout == usual else self.layout
        self._adopted, had_costs = (self.graph, graph), "costs" in self.options.offered
        had_costs |= self.is_timetable
        self.is_timetable = isinstance(graph, Timetable)
        self.options.offer(graph)
        # A budget in one network's costs means nothing on the next.
        if self.graph == "airline-costs":
            self.budget, self.versus, self.options.demand = "3000", "inf", "degree"
        elif self.is_timetable:
            self._fit_budgets()
        elif had_costs:
            self.param.update(budget="inf", versus="1")
            if self.options.demand == "degree":
                self.options.demand = "uniform"
        if self.graph != "airline-costs" and "costs" in self.options.offered:
            self.versus = budgets_worth(graph, 3).partition(",")[0]
        if graph is not None and (reason := too_much_capacity(graph)):
            self.options.capacities, self.notice = False, f"{reason} Capacities are off."

    def _fit_budgets(self) -> None:
        """A budget in one of a timetable's costs means nothing in the next."""
        if self.is_timetable:
            versus = budgets_worth(self.options.ruled(), 2).partition(",")[0]
            self.param.update(budget="inf", versus=versus)

    @param.depends("nodes", "mean_degree", watch=True)
    def _check_size(self) -> None:
        network = self.network()
        if network.family is not None:
            network.family.check(self.nodes)
        try:
            self._check_layout()
        except ValueError as error:
            self.layout = NATURAL
            self.visit.tell(str(error), "warning")

    @param.depends("layout", watch=True)
    def _check_layout(self) -> None:
        graph = self._fixed_graph()
        check_layout(self.layout, self.nodes if graph is None else graph.n_nodes)

    @param.depends("mode", "budget", "versus", watch=True)
    def _check_budget(self) -> None:
        units, edge = self.options.units, "leg" if self.is_timetable else "edge"
        has_costs = self.options.costs and "costs" in self.options.offered
        lowest = min(units.budget(text).limit(MAX_NODES) for text in self.budgets())
        if not has_costs and units.cost in ("", "legs"):
            check_steps(lowest, edge)

    def _check_capacities(self) -> None:
        graph = self._fixed_graph()
        if self.options.capacities and graph is not None and (reason := too_much_capacity(graph)):
            raise ValueError(reason)

    def _offer_upload(self) -> None:
        upload = self.visit.network
        is_chosen = self.visit.network_is_new or self.graph == "upload"
        self.notice = too_large(upload) if upload is not None and is_chosen else ""
        usable = upload is not None and is_chosen and not self.notice
        if self.graph == "upload" and not usable:
            self.graph = self.param.graph.default
        self.param.graph.objects = _GRAPHS | ({} if upload is None else UPLOAD_CHOICE)
        if usable:
            with param.discard_events(self):
                self.graph = "upload"
            self.param.trigger("graph")  # also when one upload replaces another
