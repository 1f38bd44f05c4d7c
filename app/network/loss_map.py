"""The map of Trips: who is refused."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, LinearColorMapper
from bokeh.palettes import interp_palette

from spp.graphs.timetable import AnyNetwork
from spp.model.planning.report import Report

from ..visit.visit import Visit
from ..widgets import theme
from .network_map import DRAWN_EDGES, SEGMENT, NetworkMap, bundles, segments
from .placing import Placing

LISTED = 5
_MAP_HELP = (
    "A place's colour is the share of its demands, from it or to it, that is refused within the "
    "horizon. Whoever is cut off stays so, so the highest share marks the first to lose out. "
    "Dashes join the listed pairs. The lists are chosen on half of the runs and measured on the "
    "others, so that bad luck does not inflate them."
)


class LossMap(NetworkMap):
    """Places coloured by their share of refused demands, and the pairs that lose out first."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "loss map", _MAP_HELP, 390)
        self._links, self._pairs = (ColumnDataSource({n: [] for n in SEGMENT}) for _ in range(2))
        self._places = ColumnDataSource(name="losing places")
        colours = interp_palette((theme.SKY, theme.AMBER, theme.VERMILION), 64)
        self._scale = LinearColorMapper(palette=colours, low=0, high=100)
        self._key = self._add_key(self._scale, "Demands refused (%)")
        self.draw(None, None, None)
        plot = self.figure
        self._ground = plot.segment(*SEGMENT, source=self._links, line_color=theme.GREY).glyph
        plot.segment(*SEGMENT, source=self._pairs, line_color=theme.VERMILION, line_dash="dashed")
        self._add_nodes()
        fill: Any = {"field": "share", "transform": self._scale}
        places = plot.scatter("x", "y", size="size", source=self._places, color=fill)
        self._add_tips(places, "@share{0.0} ± @error{0.0}% refused", attachment="below")

    def draw(
        self, graph: AnyNetwork | None, placing: Placing | None, report: Report | None
    ) -> None:
        points, is_new = placing.points if placing else None, placing is not self._placing
        self._draw_ground(graph, placing)
        self._key.visible = report is not None and points is not None
        if graph is not None and points is not None and is_new:
            rows = bundles(graph)[0]
            self._links.data = segments(points, graph.edges[rows])
            self._ground.line_alpha = 0.7 / np.clip(len(rows) / graph.n_nodes - 1, 1, 8)
        elif points is None:
            self._links.data = {name: [] for name in SEGMENT}
        if report is None or points is None:
            self._pairs.data = {name: [] for name in SEGMENT}
            self._places.data = {name: [] for name in ("x", "y", "share", "error", "size")}
            return
        share, error = (100 * values for values in report.places.shares())
        rows = np.argsort(-share)[: min(np.count_nonzero(report.places.asked), DRAWN_EDGES)][::-1]
        size = np.full(len(rows), np.clip(17 - 4.5 * np.log10(len(rows)), 3, 12))
        x, y = points[rows].T
        self._places.data = {
            "x": x,
            "y": y,
            "share": share[rows],
            "error": error[rows],
            "size": size,
        }
        self._pairs.data = segments(points, report.pair_nodes[report.pairs.worst(LISTED)[0]])
        self._scale.high = max(share[rows[-1]], 1)
