"""The three small plots beside the network. The browser moves their cursors."""

from functools import partial
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomAction, CustomJS, DataRange1d, LogAxis

from spp.drawing.palette import pane_colours
from spp.model.curves.thinning import thin
from spp.model.stepping import Timeline

from ..drawing.figures import figure
from ..widgets import theme
from ..widgets.units import Units
from .exhibit import Exhibit

PREFIXES = ("step", "second")  # of the names by which the browser finds each pane's models
VIEWS = {
    "clusters": (("p", "P"), ("p", "S"), ("t", "p")),
    "distributions": (("size", "count"), ("length", "chance"), ("p", "P")),
    "seats": (("t", "seats"), ("t", "service"), ("t", "p")),
    "service-t": (("t", "service"), ("t", "cost"), ("t", "p")),
    "service-p": (("p", "service"), ("p", "cost"), ("p", "P")),
}
_LOOKS = {
    "P": ("Largest cluster", "P", theme.BLUE),
    "S": ("Other clusters", "S", theme.AMBER),
    "p": ("Edges used up", "p", theme.VERMILION),
    "service": ("Demands served", "share", theme.GREEN),
    "cost": ("Path cost", "cost", theme.PURPLE),
    "seats": ("Seats left", "share", theme.BLUE),
    "count": ("Cluster sizes", "clusters", theme.BLUE),
    "chance": ("Next path's length", "chance", theme.VERMILION),
}
_COSTS = {
    "duration": "Duration", "length": "Length", "legs": "Legs taken", "seats": "Sum of 1 / seats",
}  # fmt: skip
_LOGARITHMIC = ("t", "size", "count", "chance")
_FUTURE: dict[str, Any] = {"color": theme.GREY, "alpha": 0.45}
_MOST_DEMANDS = 1_000
# The page's theme sets a gap in the browser that these plots have no room for.
_KEEP_LABEL_CLOSE = "cb_obj.axis_label_standoff = 0"


def colours(exhibit: Exhibit) -> list[str]:
    return pane_colours([reel.run.budget.label for reel in exhibit.reels])


def readings(timeline: Timeline, t: int) -> dict[str, float]:
    """Return every plotted quantity after `t` demands; NaN where there is none yet."""
    run, removed, served = timeline.run, timeline.n_removed(t), timeline.n_served(t)
    just_served, scale = served and timeline.time_of(served) == t, Units.of(run.graph).scale
    return {
        "t": float(t),
        "p": float(run.p[removed]),
        "P": float(run.P[removed]),
        "S": float(run.S[removed]),
        "service": served / t if t else np.nan,
        "seats": float(timeline.seats_left(np.array(t))),
        "cost": float(run.service.cost[served - 1]) / scale if just_served else np.nan,
    }


def curve(timeline: Timeline, x: str, y: str) -> dict[str, Any]:
    """Return the whole run's points, thinned, each with the demand and removal that bring it."""
    run, service = timeline.run, timeline.run.service
    if y in ("count", "chance"):  # These are of one moment.
        return {"of": y}
    if y in ("service", "cost", "seats"):
        columns = {"t": service.t, "p": service.p, "service": service.share}
        columns["cost"] = service.cost / Units.of(run.graph).scale
        columns["seats"] = timeline.seats_left(service.t)
        kept = np.arange(0, len(service), len(service) // _MOST_DEMANDS + 1)
        kept = np.union1d(kept, np.arange(min(len(service), 100)))  # a log axis spreads these out
        kept = np.union1d(kept, np.arange(len(service))[-1:])
    else:
        columns = {"t": np.append(0, run.t), "p": run.p, "P": run.P, "S": run.S}
        kept = thin(run.p, columns["t"], run.S, -np.diff(run.P, prepend=run.P[0]))
        if x == "t" and run.t[:1].sum() > 1:  # t = 0 is off a log axis, but t = 1 is the same
            columns["t"][0] = 1
        elif x == "t":
            kept = kept[1:]
    columns["removed"] = np.rint(columns["p"] * run.graph.n_edges)
    names = {"x": x, "y": y, "t": "t", "removed": "removed"}
    points = {key: columns[name][kept].astype(float) for key, name in names.items()}
    return {**points, "against_t": x == "t"}


class Plots:
    """Each plot has, for each pane, the whole run faintly, the part so far, and a dot for now."""

    def __init__(self) -> None:
        names = [
            f"{prefix} {part} {number}"
            for prefix in PREFIXES
            for part in ("whole run", "so far", "now")
            for number in range(3)
        ]
        self._sources = {
            name: ColumnDataSource({"x": [], "y": []}, name=name, syncable=False) for name in names
        }

    def figures(self, view: str, inks: list[str], units: Units) -> list[Any]:
        """With two `inks`, curves take their budget's colour; else each quantity has its own."""
        return [
            self._figure(number, x, y, inks, units) for number, (x, y) in enumerate(VIEWS[view])
        ]

    def _figure(self, number: int, x: str, y: str, inks: list[str], units: Units) -> Any:
        title, symbol, colour = _LOOKS[y]
        if units.cost:  # a timetable's
            title = {"p": "Legs full", "cost": _COSTS[units.cost]}.get(y, title)
            symbol = units.symbol if y == "cost" and units.symbol else symbol
        plot = _frame(title, x, y, symbol)
        dots = partial(plot.scatter, size=3 if y == "cost" else 5, line_width=0)
        draw = dots if y in ("cost", "count") else partial(plot.line, line_width=2)
        for prefix, ink in zip(PREFIXES, inks if len(inks) > 1 else [colour], strict=False):
            whole, so_far, now = (
                {"source": self._sources[f"{prefix} {part} {number}"], "name": part}
                for part in ("whole run", "so far", "now")
            )
            faint = {"color": ink, "alpha": 0.25} if len(inks) > 1 else _FUTURE
            draw("x", "y", **whole, **faint)
            draw("x", "y", **so_far, color=ink, level="overlay")
            size = 6 if y == "chance" else 10
            plot.scatter("x", "y", **now, size=size, color=ink, line_color="white", level="overlay")
        return plot


def _frame(title: str, x: str, y: str, symbol: str) -> Any:
    def extent(name: str, margin: float) -> Any:
        if name in ("p", "P", "service", "seats"):
            return -margin, 1 + margin
        return DataRange1d(range_padding=0.1) if name in _LOGARITHMIC else DataRange1d(start=0)

    plot: Any = figure(
        title, x, symbol, x_log=x in _LOGARITHMIC, y_log=y in _LOGARITHMIC,
        x_range=extent(x, 0.03), y_range=extent(y, 0.06),
        min_border_left=56, min_border_right=12, min_border_bottom=0,
    )  # fmt: skip
    plot.update(sizing_mode="stretch_both", height=None)
    plot.toolbar.active_drag = None
    plot.tools = [tool for tool in plot.tools if isinstance(tool, CustomAction)]
    for axis in plot.axis:
        if not isinstance(axis, LogAxis):
            axis.ticker.update(num_minor_ticks=0, desired_num_ticks=3)
        axis.js_on_change("axis_label_standoff", CustomJS(code=_KEEP_LABEL_CLOSE))
    plot.title.offset = -40  # over the axis, which leaves the Save button its room
    return plot
