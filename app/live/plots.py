"""The Live tab's plots, fed from an experiment's snapshots."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, DataRange1d, Range1d
from bokeh.models.annotations.legends import Legend, LegendItem

from spp.model import theory
from spp.model.budget import Budget
from spp.model.curves.experiment import Experiment, Snapshot
from spp.model.curves.trace import COLUMNS, CURVES, GRIDS, SUPPLY_CURVES, Curve, curves_of

from ..drawing.figures import figure, style_legend
from ..visit.visit import Visit
from ..widgets import theme
from ..widgets.help import GLOSSARY
from .naming import Naming

LARGEST, _, REMOVED = CURVES[:3]

_TITLES = {
    "P": "Largest cluster", "S": "Mean size of the others", "p": "Edges used up",
    "share": "Share of demands served", "cost": "Cost of served paths",
    "seats": "Seats left", "servable": "Demand still servable",
}  # fmt: skip
_LABELS = {"share": "served / t", "cost": "mean cost", "seats": "share of seats"}
_LABELS["servable"] = "share of demand"
_HELP = GLOSSARY | {
    "share": GLOSSARY["service"],
    "seats": "The share of all seats, on all legs, that is still unsold.",
    "servable": "The share of all demand that has an itinerary with seats, within the budget.",
}
_TABLES = {"picture": "clusters", "seats": "supply"}
_AT_LEAST = {"S": [1, 10], "share": [0.1, 1], "cost": [0, 2]}
_BAND = ("x", "mean", "lower", "upper")


def _plot(curve: Curve, y_log: bool) -> Any:
    def extent(name: str) -> Any:
        is_share = name in ("p", "P") or (curve.table == "supply" and name != "t")
        return Range1d(start=-0.02, end=1.02) if is_share else DataRange1d()

    plot = figure(
        _TITLES[curve.y],
        f"$${curve.x}$$",
        _LABELS.get(curve.y, f"$${curve.y}$$"),
        help=f"{curve.y}: {_HELP[curve.y]}\n{curve.x}: {_HELP[curve.x]}",
        x_log=curve.x == "t",
        y_log=y_log,
        x_range=extent(curve.x),
        y_range=extent(curve.y),
        name=f"live {curve.y}({curve.x})",
    )
    plot.add_layout(Legend(items=[]))
    falls = curve.y in ("P", "share") or curve.table == "supply"
    style_legend(plot, "bottom_left" if falls else "top_left")
    return plot


class _Series:
    """One budget's data in the browser, and what of it has been sent."""

    def __init__(self, budget: Budget, table: str, curves: list[Curve], scale: float) -> None:
        self.table, self._scale = table, scale
        self.run = ColumnDataSource(name=f"live {table} {budget}")
        self.drop = ColumnDataSource()
        self.bands = {curve: ColumnDataSource() for curve in curves if curve in curves_of(budget)}
        self.clear()

    def clear(self) -> None:
        self._sent: Snapshot | None = None
        self.run.data = {name: np.empty(0) for name in COLUMNS[self.table]}
        self.drop.data = {"p": [], "before": [], "after": []}
        for source in self.bands.values():
            source.data = {name: np.empty(0) for name in _BAND}

    def update(self, snapshot: Snapshot) -> None:
        sent, self._sent = self._sent, snapshot
        points = {
            name: self._scaled(name, column) for name, column in snapshot.tables[self.table].items()
        }
        if sent is None or sent.repeat != snapshot.repeat:
            self.run.data = points
        elif len(points["t"]) > (known := len(sent.tables[self.table]["t"])):
            self.run.stream({name: column[known:] for name, column in points.items()})
        if (drop := snapshot.drop) is not None and (sent is None or sent.drop != drop):
            self.drop.data = {name: [value] for name, value in drop._asdict().items()}
        if snapshot.bands and (sent is None or sent.bands is not snapshot.bands):
            for curve, source in self.bands.items():
                band = snapshot.bands[curve]
                heights = {name: self._scaled(curve.y, getattr(band, name)) for name in _BAND[1:]}
                source.data = {"x": band.x, **heights}

    def _scaled(self, name: str, values: np.ndarray) -> np.ndarray:
        return values / self._scale if name == "cost" else values


class Plots:
    """The plots of one view, or P beside a "picture". A zoom stays as they grow."""

    def __init__(self, visit: Visit, show: str, log_s: bool) -> None:
        self._table = _TABLES.get(show, show)
        logs = {"service": "share", "clusters": "S" if log_s else ""}
        self.figures = {
            curve: _plot(curve, y_log=logs.get(curve.table) == curve.y)
            for curve in ([LARGEST] if show == "picture" else SUPPLY_CURVES + CURVES)
            if curve.table == self._table
        }
        self._exact = {}
        for curve in self.figures.keys() & {LARGEST, REMOVED}:
            line = self.figures[curve].line(
                [], [], line_dash=[5, 4], line_width=1.5, level="overlay"
            )
            theme.follow(visit, line.glyph, line_color="ink")
            self._exact[curve] = line
        # Never drawn: these keep automatic ranges from closing in on the first few points.
        self._anchors = {
            curve: plot.line([1, 10], _AT_LEAST.get(curve.y, [1, 1]), visible=False)
            for curve, plot in self.figures.items()
        }
        self._series: dict[Budget, _Series] = {}
        self._drawn_for: object = None

    def begin(self, experiment: Experiment, exact: dict[str, float], naming: Naming) -> None:
        """Empty the plots for a new experiment."""
        exact = exact if Budget("1") in experiment.budgets else {}
        wanted = (naming, experiment.repeats > 1, list(exact))
        if wanted == self._drawn_for:
            for series in self._series.values():
                series.clear()
        else:
            self._drawn_for = wanted
            self._series = {
                budget: _Series(budget, self._table, list(self.figures), naming.units.scale)
                for budget in experiment.budgets
            }
            for curve in self.figures:
                self._draw(curve, experiment.repeats > 1, naming)
        if self._exact:
            self._draw_exact(exact)

    def update(self, experiment: Experiment) -> None:
        """Send what is new."""
        for budget, series in self._series.items():
            if (snapshot := experiment.snapshots.get(budget)) is not None:
                series.update(snapshot)

    def _draw(self, curve: Curve, has_mean: bool, naming: Naming) -> None:
        plot, items = self.figures[curve], []
        plot.renderers = [kept[curve] for kept in (self._anchors, self._exact) if curve in kept]
        if curve == REMOVED:
            plot.title.text = "Legs sold out" if naming.units.cost else _TITLES["p"]
        if curve.y == "cost":
            unit = f" ({naming.units.symbol})" * bool(naming.units.symbol)
            plot.yaxis.axis_label = _LABELS["cost"] + unit
        for budget, series in self._series.items():
            if curve not in curves_of(budget):
                continue
            colour, label = naming.colour(budget), naming.legend(budget)
            weight = {"line_width": 1, "line_alpha": 0.45} if has_mean else {"line_width": 2.5}
            drawn = [
                plot.line(curve.x, curve.y, source=series.run, color=colour, name="run", **weight)
            ]
            if has_mean:
                band = {"source": series.bands[curve], "color": colour}
                drawn.append(plot.varea("x", "lower", "upper", alpha=0.2, name="band", **band))
                drawn.append(plot.line("x", "mean", line_width=2.5, name="mean", **band))
            if curve == LARGEST:
                for end in ("before", "after"):
                    ring = {"size": 9, "fill_color": None, "line_color": colour, "line_width": 2}
                    name = f"{label}, {end} the largest drop"
                    plot.scatter("p", end, source=series.drop, name=name, **ring)
            items.append(LegendItem(label={"value": label}, renderers=drawn))
        if curve == LARGEST and len(self.figures) > 1:
            items.append(LegendItem(label="largest drop", renderers=plot.renderers[-1:]))
        plot.legend.items = items
        # Long legends would cover curves that begin low; the first plot has room.
        is_crowded = curve.table == "supply" or (naming.compares and not naming.has_one_budget)
        plot.legend.visible = curve == next(iter(self.figures)) or not is_crowded

    def _draw_exact(self, exact: dict[str, float]) -> None:
        curves = {}
        if "mean_degree" in exact:
            curves[LARGEST] = GRIDS["p"], theory.largest_cluster(GRIDS["p"], exact["mean_degree"])
        if "n_nodes" in exact:
            t = np.geomspace(1, 5 * exact["n_nodes"] ** 2, 400)
            curves[REMOVED] = t, theory.removed_fraction(t, int(exact["n_nodes"]))
        for curve, line in self._exact.items():
            line.data_source.data = dict(zip("xy", curves.get(curve, ([], [])), strict=True))
            legend = self.figures[curve].legend[0]
            items = [item for item in legend.items if line not in item.renderers]
            if curve in curves:
                items.append(LegendItem(label="exact, C = 1", renderers=[line]))
            legend.items = items
