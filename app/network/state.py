"""The Network tab's state: which network is shown, and what is known about it."""

from typing import Any

import param

from spp.graphs.timetable import AnyNetwork, Timetable
from spp.wording import counted

from ..step.networks import too_large
from ..sweeps.state import SweepsState
from ..visit.visit import State, Visit
from ..visit.work import Job
from ..widgets.model_options import COMPARE, ModelOptions
from ..widgets.samples import ON_US_MAP, SAMPLE_CHOICES, SAMPLES, UPLOAD_CHOICE
from ..widgets.units import Units, budgets_worth
from .belongings import Belongings
from .placing import Placing, looks_the_same, place
from .planner import Planner
from .ranking import Ranking, Subject

UPLOAD = "upload"
_HOPS = (1, 2, 3, 4, 6)
_VIEWS = {"Trips": "trips", "What if": "what-if", "Your files": "files", "Sweep": "sweep"}
# For a graph and for a timetable, whose runs take longer.
_RANKS = ("Which links go first", "Which legs fill first")
_RUNS = (200, 30)


class NetworkState(State):
    """Ties the uploads, the ranking, the planner and the sweeps to the chosen network."""

    graph: Any = param.Selector(
        default="airlines",
        objects=SAMPLE_CHOICES,
        label="Network",
        doc="Your upload, or one of the real networks that come with the dashboard.",
    )
    show: Any = param.Selector(
        objects={_RANKS[0]: "ranks"} | _VIEWS,
        label="View",
    )
    network = param.Parameter(None, doc="The chosen network, before the model's options.")
    has_legs = param.Boolean(False, doc="Whether that is a timetable.")
    placing = param.Parameter(None, doc="Its Placing on the map, once that is known.")
    summary = param.String("")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.belongings = Belongings.of(visit)
        self.upload, self.demand_upload = self.belongings.network, self.belongings.demand
        self.options, self.ranking = ModelOptions(visit), Ranking(visit)
        self.planner = Planner(visit, self.ranking, self.options)
        self.sweeps = SweepsState.of(visit, fixed=True)
        self.sweeps.source = self.subject
        self._placing_job: Job | None = None
        self._is_choosing = False
        self._suggested = self.sweeps.budgets

        self._offer_upload()
        visit.address.track("network", self, "graph", "show")
        self._choose()
        visit.address.track("network", self.options, *ModelOptions.NAMES)
        visit.address.track("network", self.ranking, "budget", "runs", "seed")
        visit.address.track("network", self.sweeps, "sweep")
        self.param.watch(lambda event: self.planner.open(event.new), "show")
        visit.param.watch(self._offer_upload, "network")
        visit.param.watch(self._rank, "demand")
        self.param.watch(self._choose, "graph")
        self.options.param.watch(self._rank, list(ModelOptions.NAMES))
        self._rank()
        self.planner.open(self.show)
        visit.address.track("network", self.planner.edits, "changes")
        visit.address.track("network", self.planner, *Planner.LINKED)

    def take_network(self, filename: str, data: bytes) -> None:
        """Read an uploaded network, and show what became of it."""
        self.upload.take(filename, data)
        self.show = "files"

    def subject(self) -> Subject:
        """The chosen network as the model sees it."""
        model = self.options.model()
        return Subject(model.apply(self.network), model.demands, self._name())

    def open_in(self, tab: str) -> None:
        """Carry the network and its options over to the Step or the Live tab."""
        if tab == "step" and (reason := too_large(self.network)):
            raise ValueError(reason)
        options = {name: getattr(self.options, name) for name in ModelOptions.NAMES}
        if tab == "live" and "cooperation" in self.options.offered:
            options["cooperation"] = COMPARE
        self.visit.open(tab, graph=self.graph, **options)

    def _name(self) -> str:
        return self.visit.network_name if self.graph == UPLOAD else SAMPLES[self.graph].title

    def _offer_upload(self, *events: object) -> None:
        if self.visit.network is None:
            self.graph = self.param.graph.default if self.graph == UPLOAD else self.graph
            self.param.graph.objects = dict(SAMPLE_CHOICES)
            return
        self.param.graph.objects = SAMPLE_CHOICES | UPLOAD_CHOICE
        if events and self.graph == UPLOAD:
            self._choose()
        elif self.visit.network_is_new:
            self.graph = UPLOAD

    def _choose(self, *_events: object) -> None:
        is_upload, has_costs = self.graph == UPLOAD, self.graph == "airline-costs"
        graph: AnyNetwork = self.visit.network if is_upload else SAMPLES[self.graph].build()
        is_airlines, has_legs = self.graph in ON_US_MAP, isinstance(graph, Timetable)
        self._is_choosing = True
        try:
            self.ranking.show(None)
            self.planner.show(None)
            if self.ranking.runs == _RUNS[self.has_legs]:
                self.ranking.runs = _RUNS[has_legs]
            if self.sweeps.runs == str(_RUNS[self.has_legs]):
                self.sweeps.runs = str(_RUNS[has_legs])
            self.param.show.objects = {_RANKS[has_legs]: "ranks"} | _VIEWS
            summary = f"{self._name()}: {_facts(graph)}"
            kept = self.placing if looks_the_same(self.network, graph) else None
            self.param.update(network=graph, placing=kept, summary=summary, has_legs=has_legs)
            self.options.offer(graph)
            if not is_upload:
                self.options.demand = "degree" if has_costs else "uniform"
        finally:
            self._is_choosing = False

        def placed(outcome: tuple[Placing, int]) -> None:
            placing, largest = outcome
            whole = largest == graph.n_nodes
            rest = f"; {largest:,} {graph.words.node}s in the largest cluster"
            if isinstance(graph, Timetable) and graph.transfers is not None:
                rest += ", walks aside"
            rest = ", all connected" * (not has_legs) if whole else rest
            self.param.update(placing=placing, summary=summary + rest)

        if self._placing_job is not None:
            self._placing_job.cancel()
        self._placing_job = self.visit.background(
            lambda _cancelled: (kept or place(graph, is_airlines), graph.largest_component()),
            placed,
        )
        self._rank()

    def _rank(self, *_events: object) -> None:
        if self._is_choosing:
            return
        try:
            subject = self.subject()
        except ValueError as error:
            self.ranking.show(None, str(error))
            self.planner.show(None)
            return
        # Leave what the visitor typed, unless it was for another kind of cost.
        units = Units.of(subject.graph)
        if not units.accepts(self.ranking.budget):
            self.ranking.show(None)
            self.ranking.budget = "inf"
        if self.sweeps.budgets == self._suggested or not units.accepts(self.sweeps.budgets):
            self._suggested = self.sweeps.budgets = budgets_worth(subject.graph, *_HOPS)
        self.planner.show(subject)
        self.ranking.show(subject)


def _facts(network: AnyNetwork) -> str:
    if not isinstance(network, Timetable):
        edges = "arcs" if network.directed else "edges"
        return f"{network.n_nodes:,} nodes and {network.n_edges:,} {edges}"
    counts = {"station": network.n_nodes, "trip": network.n_trips, "leg": network.n_edges}
    if network.n_trips == network.n_edges:
        del counts["trip"]
    parts = ", ".join(counted(count, word) for word, count in counts.items())
    day = f" on {network.date}" * bool(network.date)
    return f"{parts} and {counted(network.total_capacity, 'seat')}{day}"
