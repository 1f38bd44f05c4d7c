"""One run, reduced chunk by chunk to what plots and means need."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..budget import EXPLOSIVE, Budget
from ..service import Service
from ..simulation import Chunk
from .supply import COLUMNS as SUPPLY_COLUMNS
from .supply import Supply
from .terms import Terms
from .thinning import stretch_starts, thin

Columns = dict[str, NDArray]

GRIDS = {"p": np.arange(1001) / 1000, "t": np.unique(np.floor(np.logspace(0, 19, 761)))}


class Curve(NamedTuple):
    """Which column of which table is drawn against which."""

    table: str
    x: str
    y: str


CURVES = (
    Curve("clusters", "p", "P"),
    Curve("clusters", "p", "S"),
    Curve("clusters", "t", "p"),
    Curve("service", "t", "share"),
    Curve("service", "p", "share"),
    Curve("service", "t", "cost"),
    Curve("service", "p", "cost"),
)
SUPPLY_CURVES = tuple(Curve("supply", "t", y) for y in SUPPLY_COLUMNS[1:])
COLUMNS = {
    "clusters": ("t", "p", "P", "S"),
    "service": ("t", "p", "share", "cost"),
    "supply": SUPPLY_COLUMNS,
}


def curves_of(budget: Budget) -> tuple[Curve, ...]:
    """Explosive percolation has no demands, so only P and S against p; a timetable has more."""
    if isinstance(budget, Terms):
        return SUPPLY_CURVES + CURVES
    return CURVES[:2] if budget == EXPLOSIVE else CURVES


class Drop(NamedTuple):
    """The largest fall of P at one removal; p is just after it."""

    p: float
    before: float
    after: float


class Trace:
    """The thinned tables of a run so far, its largest drop, and its values on `GRIDS`.

    Points of the clusters table are exact points of the run. A point of the service table ends
    a stretch of served demands, and its cost is their mean. Only a timetable has a `supply`.
    """

    def __init__(self, n_nodes: int, supply: Supply | None = None) -> None:
        self.supply = supply
        self.tables: dict[str, Columns] = {
            table: {name: np.empty(0) for name in names} for table, names in COLUMNS.items()
        }
        self.drop: Drop | None = None
        self.served = 0
        self._n_nodes = n_nodes
        self._most_lost = 0
        self._served_by_t = np.zeros(len(GRIDS["t"]))
        self._on_grid = {curve: np.full(len(GRIDS[curve.x]), np.nan) for curve in CURVES}

    def add(
        self, chunk: Chunk, is_last: bool = False, cancelled: Callable[[], bool] = lambda: False
    ) -> None:
        """Take in the next chunk. `tables` is replaced, never changed, so readers need no lock."""
        if len(chunk.p):
            self._add_clusters({"t": chunk.t, "p": chunk.p, "P": chunk.P, "S": chunk.S})
        if len(chunk.service):
            self._add_service(chunk.service)
        if self.supply is not None:
            self._append("supply", self.supply.add(chunk.service, is_last, cancelled))

    def on_grid(self, curve: Curve) -> NDArray:
        """Return a curve's values on its grid, with NaN where the run has none."""
        if curve.table == "supply":
            return self._supply_on_grid(curve.y)
        if (curve.x, curve.y) == ("t", "share"):  # it falls between served demands too
            return self._served_by_t / GRIDS["t"]
        values, reached = self._on_grid[curve], self.tables[curve.table][curve.x]
        if curve.y == "p" or not len(reached):  # p(t) stays where it is after the last demand
            return values
        return np.where(GRIDS[curve.x] <= reached[-1], values, np.nan)

    def _supply_on_grid(self, name: str) -> NDArray:
        """After the last served demand, the seats and what is servable stay as they are."""
        assert self.supply is not None
        points, grid = self.tables["supply"], GRIDS["t"]
        last = np.searchsorted(points["t"], grid, side="right") - 1
        values = self._served_by_t / grid if name == "share" else points[name][last]
        return np.where(np.isin(grid, self.supply.times), values, np.nan)

    def _add_clusters(self, points: Columns) -> None:
        P, earlier = points["P"], self.tables["clusters"]["P"]
        before = np.concatenate([earlier[-1:] if len(earlier) else P[:1], P[:-1]])
        # In whole nodes, so that rounding cannot break a tie: the first largest drop counts.
        lost = np.rint((before - P) * self._n_nodes)
        if lost[worst := int(lost.argmax())] > self._most_lost:
            self._most_lost = lost[worst]
            self.drop = Drop(float(points["p"][worst]), float(before[worst]), float(P[worst]))
        kept = thin(points["p"], points["t"], points["S"], lost)
        self._sample("clusters", points)
        self._append("clusters", {name: column[kept] for name, column in points.items()})

    def _add_service(self, service: Service) -> None:
        starts = stretch_starts(service.p, service.t, along_p=100)  # wide, to average the costs
        ends = np.append(starts[1:], len(service))
        points = {name: getattr(service, name)[ends - 1] for name in ("t", "p", "share")}
        points["cost"] = np.add.reduceat(service.cost, starts) / (ends - starts)
        self.served += len(service)
        self._sample("service", points)
        self._served_by_t += np.searchsorted(service.t, GRIDS["t"], side="right")
        self._append("service", points)

    def _sample(self, table: str, points: Columns) -> None:
        """Give each grid point the last value at or before it; later chunks overwrite."""
        for curve in CURVES:
            if curve.table == table:
                last = np.searchsorted(points[curve.x], GRIDS[curve.x], side="right") - 1
                self._on_grid[curve][last >= 0] = points[curve.y][last[last >= 0]]

    def _append(self, table: str, points: Columns) -> None:
        old = self.tables[table]
        new = {name: np.concatenate([old[name], points[name]]) for name in old}
        self.tables = self.tables | {table: new}
