"""What a visitor chooses on the Live tab, and the experiment that it describes."""

import math
import re
from typing import Any

import param

from spp.checks import parse_size
from spp.drawing import raster
from spp.files.timetables.typed import any_budget
from spp.graphs.families import FAMILIES, Family
from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.booking import booking_bytes
from spp.model.budget import EXPLOSIVE
from spp.model.curves.experiment import Experiment
from spp.model.curves.terms import Terms
from spp.model.explosive import check_explosive
from spp.model.simulation import peak_bytes

from ..visit.places import booking_work
from ..visit.visit import State, Visit
from ..widgets.help import GLOSSARY
from ..widgets.model_options import COMPARE, ModelOptions, cooperations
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
        self.options = ModelOptions(visit, compares=True)
        self._suggested = self.budgets
        self._had_timetable = False
        self.options.param.watch(self._fit_budgets, "cost")
        self._offer_upload()
        visit.param.watch(lambda _event: self._offer_upload(), "network")
        visit.address.track("live", self, *self.NAMES)
        visit.address.track("live", self.options, *ModelOptions.NAMES)

    def fixed_graph(self) -> AnyNetwork | None:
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

    def work(self) -> float:
        """Return roughly what one run costs, in edges removed by the plain model."""
        if isinstance(graph := self.fixed_graph(), Timetable):
            return booking_work(graph)
        return self.size()[1]

    def experiment(self) -> Experiment:
        """Return the experiment, not yet run, or raise ValueError."""
        self.visit.settings.check_size(*(size := self.size()))
        model, graph = self.options.model(), self.fixed_graph()
        budgets = list(dict.fromkeys(map(self.options.units.budget, self._budget_texts())))
        family = self.family() if graph is None else Family()
        if EXPLOSIVE in budgets:
            check_explosive(family if graph is None else None, model.demands)

        needed = peak_bytes(*size)
        if isinstance(graph, Timetable):
            kinds = cooperations(graph) if model.cooperation == COMPARE else [model.cooperation]
            budgets = [Terms(budget.label, kind) for budget in budgets for kind in kinds]
            needed = booking_bytes(graph, graph.total_capacity)
        if len(budgets) > MOST_BUDGETS:
            raise ValueError(
                f"these budgets and kinds of cooperation make {len(budgets)} curves, and Live "
                f"draws {MOST_BUDGETS}; give fewer budgets, or choose one Cooperation"
            )

        def build(seed: int) -> AnyNetwork:
            return family.build(size[0], seed) if graph is None else model.apply(graph)

        # Together the runs take no more memory than the largest one that the server allows.
        settings = self.visit.settings
        at_once = max(peak_bytes(settings.max_nodes, settings.max_edges) // needed, 1)
        return Experiment(build, budgets, self.repeats, self.seed, model.demands, at_once)

    def no_picture(self) -> str:
        """Say why the network cannot be shown as an image; nothing if it can."""
        if isinstance(graph := self.fixed_graph(), Timetable):
            return "it is a timetable"
        if graph is not None:
            return raster.obstacle(graph)
        if self.graph != "lattice":
            return "it has no coordinates"
        return raster.lattice_obstacle(math.isqrt(self.size()[0]))

    @param.depends("budgets", watch=True)
    def _budget_texts(self) -> list[str]:
        texts = [text.strip() for text in re.split("[,;]", self.budgets) if text.strip()]
        if not 1 <= len(set(map(any_budget, texts))) <= MOST_BUDGETS:
            raise ValueError(f"give 1 to {MOST_BUDGETS} budgets, with commas between them")
        return texts

    def _fit_budgets(self, _event: object) -> None:
        """A duration is no length, nor the other way round."""
        if not self.options.units.accepts(self.budgets):
            self.budgets = self._suggested

    @param.depends("nodes", watch=True)
    def _check_nodes(self) -> None:
        self.visit.settings.check_size(parse_size(self.nodes), 0)

    @param.depends("graph", watch=True)
    def _offer_options(self) -> None:
        self.options.offer(graph := self.fixed_graph())
        is_untouched = self.budgets in (self._suggested, _KILOMETRES)
        is_timetable = isinstance(graph, Timetable)
        # Budgets that were typed for a graph mean nothing on a timetable, nor the reverse.
        is_untouched |= is_timetable != self._had_timetable
        self._had_timetable = is_timetable
        self._suggested = "inf" if is_timetable else budgets_worth(graph, 1, 3)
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
