"""What every map of the Network tab has: land, links, nodes and a key."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool
from bokeh.models.annotations.legends import ColorBar

from spp.graphs.timetable import AnyNetwork, Timetable
from spp.wording import clipped

from ..drawing.figures import network_figure
from ..visit.visit import Visit
from ..widgets import theme
from .placing import Placing

DRAWN_EDGES = 30_000
DRAWN_NODES = 2_000
NAMED_NODES = 40
_LANDMARKS = 14
_CAPTION_ROOM = 0.02  # in Earth radii
_LABEL = ("x", "y", "text", "shift", "align")
SEGMENT = ("x0", "y0", "x1", "y1")


def segments(points: np.ndarray, pairs: np.ndarray) -> dict[str, Any]:
    start, end = points[pairs.reshape(-1, 2).T].astype(np.float32)
    return dict(zip(SEGMENT, (*start.T, *end.T), strict=True))


def bundles(network: AnyNetwork, order: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The rows to draw, in this order, and how many each stands for.

    All legs between two stations would lie on one line, so only the first is drawn.
    """
    rows = np.arange(network.n_edges) if order is None else order
    counts = np.ones(len(rows), int)
    if isinstance(network, Timetable):
        lines = network.lines.of_leg[rows]
        _, firsts, counts = np.unique(lines, return_index=True, return_counts=True)
        rows, counts = rows[np.sort(firsts)], counts[np.argsort(firsts)]
    return rows[:DRAWN_EDGES], counts[:DRAWN_EDGES]


def pixel_of(points: np.ndarray) -> float:
    """About how long a pixel is, on one of the smaller maps."""
    return float(max((np.nanmax(points, axis=0) - np.nanmin(points, axis=0)).max(), 1e-30) / 380)


def _roominess(timetable: Timetable, points: np.ndarray) -> float:
    start, end = points[timetable.edges.T]
    usual = np.median(np.nan_to_num(np.hypot(*(end - start).T))) / pixel_of(points)
    return float(np.clip(usual / 20, 0.4, 1))


def _landmarks(timetable: Timetable, points: np.ndarray, marked: list[int]) -> dict[str, Any]:
    """Marked, then busy stations whose names have room: right of the dot, or left near the edge."""
    marks = np.bincount(np.array(marked, int), minlength=timetable.n_nodes)
    middle = (np.nanmin(points[:, 0]) + np.nanmax(points[:, 0])) / 2
    pixels = (points - (middle, 0)) / pixel_of(points)
    labels: dict[str, list[Any]] = {name: [] for name in _LABEL}
    boxes = np.empty((0, 3))  # left, right and height of each name with its dot
    for node in np.lexsort((-timetable.degrees, -marks))[:400].tolist():
        name, (x, y) = clipped(str(timetable.labels[node]), 28), pixels[node]
        side = 1 if x + 6 * len(name) < 215 else -1
        left, right = sorted([x, x + side * (7 * len(name) + 7)])
        is_clear = (
            (left > boxes[:, 1] + 7) | (right < boxes[:, 0] - 7) | (abs(y - boxes[:, 2]) > 22)
        )
        if len(boxes) < _LANDMARKS and np.isfinite(x) and is_clear.all():
            boxes = np.vstack([boxes, (left, right, y)])
            label = (*points[node], name, 7 * side, "left" if side > 0 else "right")
            for column, value in zip(labels.values(), label, strict=True):
                column.append(value)
    return labels


class NetworkMap:
    """Its land and nodes are sent only when the placing changes."""

    def __init__(self, visit: Visit, name: str, help: str, height: int) -> None:
        self._visit = visit
        self.figure = plot = network_figure("", help=help, height=height, name=name)
        self._land = ColumnDataSource({"xs": [], "ys": []})
        self._captions = ColumnDataSource({"x": [], "y": [], "text": [], "drop": []})
        self._nodes = ColumnDataSource({"x": [], "y": [], "label": [], "size": []})
        self._stations = ColumnDataSource({name: [] for name in _LABEL})
        self._placing: Placing | None = None
        land = plot.patches("xs", "ys", source=self._land, line_width=0.6)
        theme.follow(visit, land.glyph, fill_color="rail", line_color="faint")

    def _add_nodes(self) -> None:
        """Call it once the links are there, which go beneath."""
        captions = self.figure.text(
            "x", "y", "text", source=self._captions, y_offset="drop",
            text_font_size="11px", text_align="center", text_baseline="top",
        )  # fmt: skip
        theme.follow(self._visit, captions.glyph, text_color="muted")
        nodes = self.figure.scatter(
            "x", "y", size="size", source=self._nodes, line_width=0.5, name="nodes"
        )
        theme.follow(self._visit, nodes.glyph, fill_color="ink", line_color="paper")
        self._add_tips(nodes, "@label", attachment="above")
        plate: dict[str, Any] = {"background_fill_alpha": 0.8, "border_radius": 3, "padding": 1}
        names = self.figure.text(
            "x", "y", "text", source=self._stations, x_offset="shift", text_font_size="11px",
            text_align={"field": "align"}, text_baseline="middle", **plate,
        )  # fmt: skip
        theme.follow(self._visit, names.glyph, text_color="ink", background_fill_color="paper")

    def _add_tips(self, renderer: Any, tips: Any, **options: Any) -> None:
        hover = HoverTool(renderers=[renderer], tooltips=tips, limit=1, visible=False, **options)
        self.figure.add_tools(hover)

    def _add_key(self, scale: Any, title: str) -> ColorBar:
        key = ColorBar(
            color_mapper=scale, title=title, height=10,
            title_text_font_style="normal", background_fill_alpha=0, padding=4,
        )  # fmt: skip
        theme.follow(self._visit, key, title_text_color="muted", major_label_text_color="muted")
        self.figure.add_layout(key, "below")
        return key

    def _draw_ground(
        self, graph: AnyNetwork | None, placing: Placing | None, marked: list[int] | None = None
    ) -> None:
        """With `marked`, stations are named anew, and those first."""
        points = placing.points if placing else None
        if placing is not self._placing or marked is not None:
            self._name_stations(graph, points, marked or [])
        if placing is self._placing:
            return
        self._placing = placing
        land, regions = (placing.land, placing.captions) if placing else ((), ())
        self._land.data = {"xs": [part[:, 0] for part in land], "ys": [part[:, 1] for part in land]}
        captions = [(*region.caption, region.name, 0) for region in regions]
        # A range fits a caption's anchor but not its lines, so an empty one keeps room beneath.
        captions += [(x, y - _CAPTION_ROOM, "", 0) for x, y, *_ in captions]
        if graph is None or points is None or graph.n_nodes > DRAWN_NODES:
            self._nodes.data = {name: [] for name in self._nodes.data}
        else:
            degrees, labels = graph.degrees, [str(label)[:120] for label in graph.labels]
            smallest = np.clip(9 - 2.4 * np.log10(graph.n_nodes), 1.5, 8)
            sizes = smallest * (1 + degrees / max(degrees.max(), 20))
            if isinstance(graph, Timetable):  # Close stations would hide the lines between them.
                sizes = np.maximum(sizes * _roominess(graph, points), 2)
            self._nodes.data = {
                "x": points[:, 0],
                "y": points[:, 1],
                "label": labels,
                "size": sizes,
            }
            if graph.n_nodes <= NAMED_NODES and not isinstance(graph, Timetable):
                captions += [
                    (x, y, name[:12], 6) for (x, y), name in zip(points, labels, strict=True)
                ]
        columns = enumerate(self._captions.data)
        self._captions.data = {name: [row[at] for row in captions] for at, name in columns}

    def _name_stations(
        self, graph: AnyNetwork | None, points: np.ndarray | None, marked: list[int]
    ) -> None:
        if isinstance(graph, Timetable) and points is not None:
            self._stations.data = _landmarks(graph, points, marked)
        else:
            self._stations.data = {name: [] for name in _LABEL}
