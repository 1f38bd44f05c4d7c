"""What a sweep is to compute."""

from __future__ import annotations

import copy
import math
import zlib
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ..checks import whole_number
from ..graphs.families import Family
from ..graphs.graph import Graph
from ..graphs.timetable import AnyNetwork, Timetable, cost_of
from ..model import processes
from ..model.booking import booking_bytes
from ..model.budget import EXPLOSIVE, Budget
from ..model.demand import Demand, DemandLike, Listed, bind
from ..model.explosive import check_explosive
from ..model.simulation import peak_bytes
from .notation import format_sizes, parse_budgets, parse_runs, parse_sizes

MAX_RUNS = 10_000_000
MAX_CELLS = 2_000
MAX_SEED = 2**63 - 1


class Cell(NamedTuple):
    """One budget at one size."""

    budget: str
    n_nodes: int


class Plan:
    """Sizes, budgets and a number of runs, on a family of graphs or on one fixed network.

    Parameters
    ----------
    sizes : str or list of int, optional
        Numbers of nodes, such as ``"2^10..2^14"``. Leave out with `network`.
    budgets : str or list
        Such as ``"1,inf"`` or ``[1, "log", None]``; "explosive" adds that reference process.
    runs : int, list of int or str
        Runs for each budget and size: one number, one for each size, or a taper such as
        ``"4000..100"`` that falls as a power of N.
    seed : int
        With the budget, the size and a run's number, it fixes that run.
    family : Family, optional
        Each run draws a new graph from it. Erdős–Rényi with mean degree 4 by default.
    network : Graph or Timetable, optional
        Every run uses this one, with its costs, directions and capacities, or its rules.
    demands : optional
        The demand on `network`, as for `spp.simulate`.
    name : str
        What to call `network`.

    Attributes
    ----------
    cells : dict
        The number of runs for each (budget, n_nodes), small sizes first.

    Examples
    --------
    >>> plan = Plan(sizes="2^10..2^12", budgets=[1, "inf"], runs="400..100", seed=1)
    >>> plan.cells["inf", 2048], plan.total_runs
    (200, 1400)
    """

    def __init__(
        self,
        sizes: str | int | Iterable[int] | None = None,
        budgets: str | float | Iterable[Budget | str | float | None] | None = "inf",
        runs: str | int | Iterable[int] = 100,
        seed: int = 1,
        *,
        family: Family | None = None,
        network: AnyNetwork | None = None,
        demands: DemandLike = None,
        name: str = "one network",
    ) -> None:
        self.seed = whole_number("seed", seed, 0, MAX_SEED)
        self.network, self.name = network, name
        self.family: Family | None = None
        self.demands: Demand | None = None
        if network is not None:
            if sizes is not None or family is not None:
                raise ValueError("a sweep on one network takes neither sizes nor a graph family")
            if not network.n_edges:
                raise ValueError(f"the network has no {network.words.edge} to remove")
            self.demands = bind(demands, network)
            nodes = [network.n_nodes]
        elif sizes is None:
            raise ValueError("a sweep needs sizes, or one network")
        elif demands is not None:
            raise ValueError("demands need one fixed network, not a graph family")
        else:
            self.family = family or Family()
            nodes = [_attainable(self.family, size) for size in parse_sizes(sizes)]
        labels = parse_budgets(budgets)
        if len(nodes) * len(labels) > MAX_CELLS:
            raise ValueError(f"a sweep has at most {MAX_CELLS:,} pairs of budget and size")
        counts = [whole_number("runs", count, 1, MAX_RUNS) for count in parse_runs(runs, nodes)]
        self.cells = _in_order(
            (Cell(label, size), count)
            for size, count in zip(nodes, counts, strict=True)
            for label in labels
        )
        # Refused here, a budget that the engine rejects cannot get into a store's plan.
        graph = network or Graph.from_edges([(0, 1)])
        for budget in map(Budget, labels):
            if budget == EXPLOSIVE:
                check_explosive(self.family)
            else:
                processes.check(graph, bind(self.demands, graph), budget.limit(min(nodes)))

    @property
    def sizes(self) -> list[int]:
        """The numbers of nodes, smallest first."""
        return sorted({cell.n_nodes for cell in self.cells})

    @property
    def budgets(self) -> list[str]:
        """The budgets' labels, smallest first."""
        return sorted({cell.budget for cell in self.cells}, key=Budget.parse)

    @property
    def total_runs(self) -> int:
        """The number of runs over all budgets and sizes."""
        return sum(self.cells.values())

    def with_cells(self, *cells: Mapping[Cell, int]) -> Plan:
        """Return a plan with the same graphs and seed, and the most runs that any of these asks."""
        plan = copy.copy(self)
        plan.cells = _in_order(item for counts in cells for item in counts.items())
        return plan

    def inputs(self, cell: Cell, run: int) -> tuple[AnyNetwork, np.random.SeedSequence]:
        """Return the graph and the seed with which `spp.simulate` repeats one run."""
        key = (cell.n_nodes, zlib.crc32(cell.budget.encode()), run)
        seed = np.random.SeedSequence(self.seed, spawn_key=(*key, 0))
        if self.network is not None:
            return self.network, seed
        assert self.family is not None
        graph_seed = np.random.SeedSequence(self.seed, spawn_key=(*key, 1))
        return self.family.build(cell.n_nodes, graph_seed), seed

    def expected_edges(self, n_nodes: int) -> int:
        """Return about how many edges a graph of this size has."""
        if self.network is not None:
            return self.network.n_edges
        assert self.family is not None
        return int(self.family.expected_edges(n_nodes))

    def memory(self, n_nodes: int) -> int:
        """Estimate the bytes that one run of this size needs."""
        if isinstance(self.network, Timetable):
            sold = self.network.total_capacity
            if isinstance(self.demands, Listed):  # No itinerary is at a station more than once.
                sold = min(sold, len(self.demands.pairs) * n_nodes)
            return booking_bytes(self.network, sold)
        return peak_bytes(n_nodes, self.expected_edges(n_nodes))

    def describe_graphs(self) -> str:
        """Name the graph family or the network."""
        return self.name if self.family is None else self.family.describe()

    def describe(self) -> str:
        """Say in one line what the plan asks for."""
        fewest, most = min(self.cells.values()), max(self.cells.values())
        runs = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
        cost = cost_of(self.network)
        budgets = ", ".join(Budget.parse(label).title_by(cost) for label in self.budgets)
        return (
            f"{self.describe_graphs()}; N = {format_sizes(self.sizes)}; C = {budgets}; "
            f"{runs} {'run' if most == 1 else 'runs'} each"
        )

    def __repr__(self) -> str:
        return f"<Plan: {self.describe()}; seed {self.seed}>"


def _attainable(family: Family, size: int) -> int:
    family.check(size)
    return round(math.sqrt(size)) ** 2 if family.name == "lattice" else size


def _in_order(counts: Iterable[tuple[Cell, int]]) -> dict[Cell, int]:
    # A cell that is named twice keeps the larger number, which sorts last.
    return dict(sorted(counts, key=lambda x: (x[0].n_nodes, Budget.parse(x[0].budget), x[1])))
