"""What a visitor chooses on the Live tab, and the experiment that it describes."""

import math
import re
from typing import Any

import param

from spp import Graph
from spp.checks import parse_size
from spp.drawing import raster
from spp.graphs.families import FAMILIES, Family
from spp.model.budget import EXPLOSIVE, Budget
from spp.model.curves.experiment import Experiment
from spp.model.explosive import check_explosive
from spp.model.simulation import peak_bytes

from ..visit.visit import State, Visit
from ..widgets.help import GLOSSARY
from ..widgets.model_options import ModelOptions
from ..widgets.samples import SAMPLE_CHOICES, SAMPLES, UPLOAD_CHOICE
from ..widgets.units import budgets_worth

MOST_BUDGETS = 6

_GRAPHS = {title: name for name, title in FAMILIES.items()} | SAMPLE_CHOICES
_KILOMETRES = "1500, 3000, inf"


class Setup(State):
    """The controls. Each value is checked as it is set, and all together by `experiment`."""

    NAMES = (
        "graph",
        "nodes",
        "mean_degree",
        "exponent",
        "min_degree",
        "budgets",
        "repeats",
        "seed",
    )

    graph: Any = param.Selector(
        objects=_GRAPHS,
        label="Network",
        doc="A random family (drawn anew for each repeat), a real network, or your upload.",
    )
    nodes = param.String("2^16", label="Nodes N", doc=f"{GLOSSARY['N']} Write 16384 or 2^14.")
    mean_degree = param.Number(
        4, bounds=(0, None), inclusive_bounds=(False, True), step=1,
        label="Degree k", doc=GLOSSARY["k"],
    )  # fmt: skip
    exponent = param.Number(
        2.5, step=0.1, label="Exponent",
        doc="The share of nodes with degree d falls as d to the power of minus this.",
    )  # fmt: skip
    min_degree = param.Integer(
        2, bounds=(1, None), label="Min. degree", doc="The lowest degree that a node is given."
    )
    budgets = param.String(
        "1, 3, inf",
        label="Budgets C",
        doc=f"{GLOSSARY['C']} Put commas between several; explosive adds that process.",
    )
    repeats = param.Integer(
        1, bounds=(1, 1000), label="Repeats",
        doc="Runs for each budget. With several, plots show their mean and standard deviation.",
    )  # fmt: skip
    seed = param.Integer(1, bounds=(0, 2**32 - 1), label="Seed", doc=GLOSSARY["seed"])

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.options = ModelOptions(visit)
        self._suggested = self.budgets
        self._offer_upload()
        visit.param.watch(lambda _event: self._offer_upload(), "network")
        visit.address.track("live", self, *self.NAMES)
        visit.address.track("live", self.options, *ModelOptions.NAMES)

    def fixed_graph(self) -> Graph | None:
        """Return the chosen network, or None if it is generated."""
        if self.graph in FAMILIES:
            return None
        return self.visit.network if self.graph == "upload" else SAMPLES[self.graph].build()

    def choices(self) -> list[object]:
        """Return everything that decides the result, to tell whether any of it has changed."""
        values = [getattr(self, name) for name in self.NAMES]
        values += [getattr(self.options, name) for name in ModelOptions.NAMES]
        uploaded = self.visit.demand if self.options.demand == "upload" else None
        return [*values, id(self.fixed_graph()), id(uploaded)]

    def family(self) -> Family:
        return Family(self.graph, self.mean_degree, self.exponent, self.min_degree)

    def size(self) -> tuple[int, int]:
        """Return the numbers of nodes and edges (for scale-free graphs, about)."""
        if (graph := self.fixed_graph()) is not None:
            return graph.n_nodes, graph.n_edges
        n_nodes = parse_size(self.nodes)
        n_edges = self.family().expected_edges(n_nodes)
        return round(n_nodes**0.5) ** 2 if self.graph == "lattice" else n_nodes, n_edges

    def experiment(self) -> Experiment:
        """Return the experiment, not yet run, or raise ValueError."""
        self.visit.settings.check_size(*(size := self.size()))
        model, graph, budgets = self.options.model(), self.fixed_graph(), self._budgets()
        family = self.family() if graph is None else Family()
        if EXPLOSIVE in budgets:
            check_explosive(family if graph is None else None, model.demands)

        def build(seed: int) -> Graph:
            return family.build(size[0], seed) if graph is None else model.apply(graph)

        # Together the runs take no more memory than the largest one that the server allows.
        settings = self.visit.settings
        at_once = peak_bytes(settings.max_nodes, settings.max_edges) // peak_bytes(*size)
        return Experiment(build, budgets, self.repeats, self.seed, model.demands, at_once)

    def no_picture(self) -> str:
        """Say why the network cannot be shown as an image; nothing if it can."""
        if (graph := self.fixed_graph()) is not None:
            return raster.obstacle(graph)
        if self.graph != "lattice":
            return "it has no coordinates"
        return raster.lattice_obstacle(math.isqrt(self.size()[0]))

    @param.depends("budgets", watch=True)
    def _budgets(self) -> list[Budget]:
        texts = [text for text in re.split("[,;]", self.budgets) if text.strip()]
        budgets = list(dict.fromkeys(Budget.parse(text.strip()) for text in texts))
        if not 1 <= len(budgets) <= MOST_BUDGETS:
            raise ValueError(f"give 1 to {MOST_BUDGETS} budgets, with commas between them")
        return budgets

    @param.depends("nodes", watch=True)
    def _check_nodes(self) -> None:
        self.visit.settings.check_size(parse_size(self.nodes), 0)

    @param.depends("graph", watch=True)
    def _offer_options(self) -> None:
        self.options.offer(graph := self.fixed_graph())
        is_untouched = self.budgets in (self._suggested, _KILOMETRES)
        self._suggested = budgets_worth(graph, 1, 3)
        if self.graph == "airline-costs":
            self.options.demand, self.budgets = "degree", _KILOMETRES
        elif is_untouched:
            if self.budgets == _KILOMETRES and self.options.demand == "degree":
                self.options.demand = "uniform"
            self.budgets = self._suggested

    def _offer_upload(self) -> None:
        if self.visit.network is None:
            self.graph = "erdos-renyi" if self.graph == "upload" else self.graph
            self.param.graph.objects = dict(_GRAPHS)
            return
        self.param.graph.objects = _GRAPHS | UPLOAD_CHOICE
        if self.graph == "upload":
            self.param.trigger("graph")
        elif self.visit.network_is_new:
            self.graph = "upload"
