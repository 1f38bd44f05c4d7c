"""A sweep on one network: mean curves for each budget, and the threshold against the budget."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, FactorRange, Range1d
from bokeh.models.annotations.legends import Legend, LegendItem

from spp.graphs.timetable import Timetable
from spp.model.budget import Budget
from spp.sweep import Results
from spp.wording import with_error

from ..drawing.figures import figure, style_legend
from ..widgets import theme
from ..widgets.help import GLOSSARY
from ..widgets.units import Units

# The title, the axes, and the names of their arrays in a sample.
_CURVES = (
    ("Largest cluster", "p", "P", "P"),
    ("Mean size of the others", "p", "S", "S"),
    ("Edges used up", "t", "p", "p_at_t"),
)
_THRESHOLDS = {
    "p_plus": ("Largest drop of P", theme.BLUE, "circle"),
    "p_half": ("P falls to ½", theme.VERMILION, "square"),
}
_THRESHOLD_HELP = (
    "Two thresholds, each a mean over runs with its standard error: p just after the largest "
    "drop of P, and the last p with P above one half. A run without one is left out."
)


def thresholds(results: Results, scalar: str) -> dict[str, Any]:
    """A threshold's mean and error bar for each budget, over the runs that have one."""
    means, errors = [], []
    for budget in results.budgets:
        values = results.of(budget)[0].scalars[scalar]
        values = values[np.isfinite(values)]
        means.append(values.mean() if len(values) else np.nan)
        errors.append(values.std(ddof=1) / np.sqrt(len(values)) if len(values) > 1 else np.nan)
    mean, error = np.array(means), np.array(errors)
    units = Units.of(results.plan.network)
    titles = [units.title(Budget.parse(budget)) for budget in results.budgets]
    return {"budget": titles, "p": mean, "lower": mean - error, "upper": mean + error}


def served(results: Results) -> str:
    """Say how many a timetable serves at each budget."""
    units, parts = Units.of(results.plan.network), []
    for budget in results.budgets if isinstance(results.plan.network, Timetable) else ():
        counts = results.of(budget)[0].scalars["served"]
        if len(counts) > 1:
            mean = with_error(counts.mean(), counts.std(ddof=1) / np.sqrt(len(counts)))
            parts.append(f"{mean} at {units.legend(Budget.parse(budget))}")
    return f". Served in all: {'; '.join(parts)}." if parts else ""


class SweepPlots:
    """Four plots whose data are replaced as the sweep grows, so a zoom stays."""

    def __init__(self) -> None:
        self._curves = [
            figure(
                title, f"$${x}$$", f"$${y}$$", help=GLOSSARY[y], x_log=x == "t", name=f"fixed {y}"
            )
            for title, x, y, _ in _CURVES
        ]
        for plot, (_, x, _y, _) in zip(self._curves, _CURVES, strict=True):
            if x == "p":
                plot.x_range = Range1d(start=-0.02, end=1.02)
        self._curves[0].add_layout(Legend(items=[]))
        style_legend(self._curves[0], "bottom_left")
        self._sources: dict[str, list[ColumnDataSource]] = {}
        self._units = Units()
        self._add_series(["inf"])

        self._budgets = FactorRange(factors=["∞"])
        plot = figure(
            "Threshold against budget",
            "$$C$$",
            "$$p$$",
            help=_THRESHOLD_HELP,
            x_range=self._budgets,
            x_axis_type="auto",
        )
        self._thresholds = {}
        for scalar, (title, colour, marker) in _THRESHOLDS.items():
            empty: dict[str, Any] = {name: [] for name in ("budget", "p", "lower", "upper")}
            source = self._thresholds[scalar] = ColumnDataSource(empty, name=f"threshold {scalar}")
            look: dict[str, Any] = {"source": source, "color": colour, "legend_label": title}
            plot.line("budget", "p", line_width=1.5, **look)
            plot.segment(
                "budget", "lower", "budget", "upper", line_width=2, source=source, color=colour
            )
            plot.scatter("budget", "p", marker=marker, size=7, **look)
        plot.y_range.update(range_padding=0.6)  # Room for the legend.
        style_legend(plot, "top_center")
        plot.legend.orientation = "horizontal"
        self.figures = [self._curves[0], plot, *self._curves[1:]]

    def draw(self, results: Results | None) -> None:
        if results is None:
            return
        units = Units.of(results.plan.network)
        if (list(self._sources), self._units) != (results.budgets, units):
            self._units = units
            title: Any = self._curves[2].title
            title.text = "Legs sold out" if units.cost else _CURVES[2][0]
            self._add_series(results.budgets)
        for budget, sources in self._sources.items():
            sample = results.of(budget)[0]
            for source, (_, grid, _y, curve) in zip(sources, _CURVES, strict=True):
                x = getattr(sample, grid)
                # t = 0 has no place on a log axis, and past its end a run has no state.
                kept = x > 0 if grid == "t" else x <= sample.scalars["p_end"].min() + 1e-12
                x, mean = x[kept], sample.mean(curve)[kept]
                error = np.nan_to_num(sample.error(curve)[kept])
                source.data = {"x": x, "mean": mean, "lower": mean - error, "upper": mean + error}
        for scalar, source in self._thresholds.items():
            table = thresholds(results, scalar)
            self._budgets.factors = table["budget"]
            source.data = table

    def _add_series(self, budgets: list[str]) -> None:
        self._sources, items = {}, []
        for plot in self._curves:
            plot.renderers = []
        for budget, colour in theme.budget_colours(budgets).items():
            title = self._units.legend(Budget.parse(budget))
            columns = ("x", "mean", "lower", "upper")
            sources = [ColumnDataSource({name: [] for name in columns}) for _ in self._curves]
            drawn: list[Any] = []
            for plot, source in zip(self._curves, sources, strict=True):
                look: dict[str, Any] = {"source": source, "color": colour, "name": title}
                band = plot.varea("x", "lower", "upper", alpha=0.25, **look)
                drawn.append([band, plot.line("x", "mean", line_width=2, **look)])
            self._sources[budget] = sources
            items.append(LegendItem(label=title, renderers=drawn[0]))
        self._curves[0].legend[0].items = items
