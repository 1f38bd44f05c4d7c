"""The map of What if, on which links are marked and clicked."""

from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from bokeh.core.properties import value
from bokeh.models import ColumnDataSource, CustomJSHover
from bokeh.models.annotations.legends import Legend, LegendItem

from spp.graphs.timetable import AnyNetwork, Timetable
from spp.wording import counted

from ..drawing.figures import style_legend
from ..visit.visit import Visit
from ..widgets import theme
from .network_map import SEGMENT, NetworkMap, bundles, pixel_of, segments
from .placing import Placing

_NEAREST = Path(__file__).with_name("nearest.js").read_text(encoding="utf-8")
_COLOURS = {"close": theme.VERMILION, "reinforce": theme.BLUE, "add": theme.GREEN}
_COLOURS["chosen"] = theme.AMBER
# For a graph and for a timetable.
_KEYS = (
    {"close": "Closed", "reinforce": "Reinforced", "add": "New"},
    {"close": "Cancelled", "reinforce": "More seats", "chosen": "Listed"},
)
_HELP = (
    "Numbers follow the list. An arc is drawn to the right of its direction. A click takes the "
    "nearest link or node. On a timetable a line stands for all legs between two stations, and is "
    "marked if any of them is changed."
)
_BADGE: dict[str, Any] = {
    "background_fill_color": "colour",
    "background_fill_alpha": "alpha",
    "border_radius": 8,
    "padding": (5, 3),
}

Mark = tuple[str, int, int, str]  # an action, its two nodes and a caption


def _badges(captions: list[str], pixels: np.ndarray) -> dict[str, list[Any]]:
    """Captions that would cover each other are joined, and point at the first from its left.

    >>> _badges(["1", "2", "", "3", "4"], np.array([0, 90, 0, 5, 0])[:, None] * [1, 1])["text"]
    ['1, 3, 4 →', '2', '', '', '']
    """
    texts, shifts = list(captions), np.zeros(len(captions))

    def overlap(one: int, other: int) -> bool:
        dx, dy = pixels[one] - pixels[other]
        reach = 8 + 3 * len(texts[one] + texts[other])
        is_near = abs(dx) < 14 or abs(dx + shifts[one] - shifts[other]) < reach
        return bool(is_near and abs(dy) < 14)

    # A badge that has grown may reach another.
    while pairs := [it for it in combinations(np.flatnonzero(texts).tolist(), 2) if overlap(*it)]:
        first, second = pairs[0]
        texts[first], texts[second] = f"{texts[first]}, {texts[second]}", ""
        shifts[first] = -18 - 3 * len(texts[first])
    texts = [f"{text} →" if "," in text else text for text in texts]
    return {"text": texts, "shift": shifts.tolist(), "alpha": [int(bool(it)) for it in texts]}


class ChangeMap(NetworkMap):
    """The network with some links marked."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "change map", _HELP, 390)
        self._links = ColumnDataSource({n: [] for n in (*SEGMENT, "label", "width")})
        self._marks = ColumnDataSource(name="marked links")
        self._anchor = ColumnDataSource()
        self._graph: AnyNetwork | None = None
        self._rows = np.empty(0, int)
        self._key = self._add_colour_key()
        self.draw(None, None, [], None)
        plot = self.figure
        links = plot.segment(*SEGMENT, source=self._links, color=theme.GREY, line_width="width")
        self._ground = links.glyph
        nearest = {"@label": CustomJSHover(code=_NEAREST, args={"links": self._links})}
        self._add_tips(links, "@label{custom}", line_policy="interp", formatters=nearest)
        plot.segment(
            *SEGMENT, source=self._marks, color="colour", line_width="width", line_cap="round"
        )
        self._add_nodes()
        plot.scatter("x", "y", source=self._anchor, size=15, color=theme.GREEN)
        plot.text(
            "x", "y", "text", source=self._marks, text_font_size="12px", text_color="white",
            text_align="center", text_baseline="middle", text_font_style="bold", x_offset="shift",
            **_BADGE,
        )  # fmt: skip

    def draw(
        self,
        graph: AnyNetwork | None,
        placing: Placing | None,
        marks: list[Mark],
        anchor: int | None,
    ) -> None:
        is_new = graph is not self._graph or placing is not self._placing
        self._graph, points = graph, placing.points if placing else None
        listed = [mark for mark in marks if mark[3] or mark[0] == "chosen"]
        self._draw_ground(graph, placing, [end for mark in listed for end in mark[1:3]])
        names = {} if points is None else _KEYS[isinstance(graph, Timetable)]
        for action, item in self._key.items():
            item.update(label=value(names.get(action, "")), visible=action in names)
        if graph is None or points is None:
            self._links.data = {name: [] for name in self._links.data}
            columns = (*SEGMENT, "x", "y", "colour", "width", "text", "shift", "alpha")
            self._marks.data = {name: [] for name in columns}
            self._anchor.data = {"x": [], "y": []}
            return
        if is_new:
            self._draw_links(graph)
        lines = self._lines(np.array([mark[1:3] for mark in marks], int))
        along = 0.6 if graph.directed else 0.5  # so that the numbers of opposite arcs stand apart
        x, y = (lines[f"{a}0"] + along * (lines[f"{a}1"] - lines[f"{a}0"]) for a in "xy")
        width = 5 if len(marks) <= 20 else 1.4  # A whole carrier would cover the map.
        self._marks.data = lines | {
            "x": x,
            "y": y,
            "colour": [_COLOURS[mark[0]] for mark in marks],
            **_badges([mark[3] for mark in marks], np.column_stack([x, y]) / pixel_of(points)),
            "width": [8 if mark[0] == "chosen" else width for mark in marks],
        }
        x, y = points[[] if anchor is None else [anchor]].T
        self._anchor.data = {"x": x, "y": y}

    def nearest(self, x: float, y: float, is_node: bool) -> int | None:
        """The node, or the row of the link, that a click means; None for a click far from all."""
        if self._graph is None or self._placing is None or self._placing.points is None:
            return None
        gaps = self._placing.points - (x, y)
        if not is_node:
            x0, y0, x1, y1 = (np.asarray(self._links.data[name], float) for name in SEGMENT)
            starts, spans = np.column_stack([x0 - x, y0 - y]), np.column_stack([x1 - x0, y1 - y0])
            along = -(starts * spans).sum(axis=1) / np.maximum((spans**2).sum(axis=1), 1e-300)
            gaps = starts + np.clip(along, 0, 1)[:, None] * spans
        distances = np.nan_to_num(np.hypot(*gaps.T), nan=np.inf)
        if distances.min() >= 0.06 * self._extent():
            return None
        return int(distances.argmin() if is_node else self._rows[distances.argmin()])

    def _add_colour_key(self) -> dict[str, LegendItem]:
        items = {}
        for action, colour in _COLOURS.items():  # Without any data a line gets no swatch.
            sample: Any = self.figure.line([np.nan], [np.nan], color=colour, line_width=4)
            sample.tags = ["key"]  # not for the saved CSV
            items[action] = LegendItem(renderers=[sample])
        key = Legend(items=list(items.values()), orientation="horizontal")
        self.figure.add_layout(key, "below")
        style_legend(self.figure, "center")
        key.update(click_policy="none", margin=2)
        return items

    def _extent(self) -> float:
        assert self._placing is not None and self._placing.points is not None
        points = self._placing.points
        return float((np.nanmax(points, axis=0) - np.nanmin(points, axis=0)).max())

    def _lines(self, pairs: np.ndarray) -> dict[str, Any]:
        assert self._graph is not None and self._placing and self._placing.points is not None
        lines = segments(self._placing.points, pairs)
        if self._graph.directed and not isinstance(self._graph, Timetable):
            gap = min(0.006, 0.05 / self._graph.n_edges**0.5) * self._extent()
            dx, dy = lines["x1"] - lines["x0"], lines["y1"] - lines["y0"]
            shift = np.minimum(gap / np.maximum(np.hypot(dx, dy), 1e-30), 0.1)
            lines = {n: at + shift * (dy if n[0] == "x" else -dx) for n, at in lines.items()}
        return lines

    def _draw_links(self, graph: AnyNetwork) -> None:
        rows, counts = bundles(graph)
        self._rows = rows
        labels, widths = [*map(graph.link_name, rows)], np.ones(len(rows))
        if isinstance(graph, Timetable):
            ends = (" – ".join(str(graph.labels[n])[:60] for n in graph.edges[row]) for row in rows)
            labels = [f"{a}, {counted(b, 'leg')}" for a, b in zip(ends, counts, strict=True)]
            widths = 0.6 + 2.2 * counts / counts.max()
        elif graph.capacities is not None:
            capacities = graph.capacities[: len(rows)]
            labels = [f"{a}, capacity {b:,.0f}" for a, b in zip(labels, capacities, strict=True)]
            most = capacities[np.isfinite(capacities)].max(initial=1)
            widths = 0.6 + 2.2 * np.minimum(capacities / most, 1)
        self._ground.line_alpha = 0.7 / np.clip(len(rows) / graph.n_nodes - 2, 1, 4)
        self._links.data = self._lines(graph.edges[rows]) | {
            "label": labels,
            "width": widths,
        }
