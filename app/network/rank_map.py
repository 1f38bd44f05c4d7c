"""The network, with its links coloured by their mean removal rank."""

import numpy as np
from bokeh.models import ColumnDataSource, LinearColorMapper
from bokeh.palettes import interp_palette

from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.ranks import Ranks

from ..visit.visit import Visit
from ..widgets import theme
from .network_map import SEGMENT, NetworkMap, bundles, segments
from .placing import Placing

_PALETTE = interp_palette((theme.VERMILION, theme.AMBER, theme.SKY, theme.BLUE), 64)
_KEYS = ("Mean removal rank: early to late", "Mean rank of a line's first leg to fill")
_HELP = (
    "A link's rank in a run is its place in the order of removal: 1 for the first to go. "
    "Links that outlast a run share the remaining ranks. Early links are drawn thicker. "
    "On a timetable a line shows the first to fill of all legs between its two stations."
)


class RankMap(NetworkMap):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "network map", _HELP, 490)
        self._links = ColumnDataSource(name="network links")
        self._scale = LinearColorMapper(palette=_PALETTE, nan_color=theme.GREY, low=1, high=2)
        self._key = self._add_key(self._scale, _KEYS[0])
        self.draw(None, None, None)
        links = self.figure.segment(
            *SEGMENT, source=self._links, name="links", line_cap="round",
            line_color={"field": "rank", "transform": self._scale},
            line_width="width", line_alpha="alpha",
        )  # fmt: skip
        tips = [("Link", "@label"), ("Mean rank", "@rank{0,0.0}")]
        self._add_tips(links, tips, line_policy="interp")
        self._add_nodes()

    def draw(self, graph: AnyNetwork | None, placing: Placing | None, ranks: Ranks | None) -> None:
        """Show `ranks` if there are any, or else the bare `graph`."""
        graph, points = ranks.graph if ranks else graph, placing.points if placing else None
        self._key.visible = bool(ranks) and points is not None
        self._draw_ground(graph, placing)
        if graph is None or points is None:
            columns = (*SEGMENT, "rank", "width", "alpha", "label")
            self._links.data = {name: [] for name in columns}
            return
        mean = ranks.mean if ranks else np.full(graph.n_edges, np.nan)
        rows = bundles(graph, np.argsort(mean, kind="stable"))[0][::-1]  # The earliest go on top.
        has_legs = isinstance(graph, Timetable)
        self._key.title = _KEYS[has_legs]
        earliness = np.linspace(0, 1, len(rows)) if ranks else np.full(len(rows), 0.5)
        # The more crowded the drawing, the fewer links stand out.
        crowding = np.clip((len(rows) if has_legs else graph.n_edges) / graph.n_nodes, 1, 10)
        prominence = earliness ** (1.6 * crowding)
        thickness = np.clip(2.4 - np.log10(len(rows)) / 2, 0.5, 2)
        thickness *= 1.6 if has_legs and crowding < 2 else 1
        self._links.data = segments(points, graph.edges[rows]) | {
            "rank": mean[rows].astype(np.float32),
            "width": (thickness * (1 + 2 * prominence)).astype(np.float32),
            "alpha": (crowding**-0.7 * (1 - prominence) + prominence).astype(np.float32),
            "label": [*map(graph.link_name, rows)],
        }  # fmt: skip
        if ranks:
            low = mean[rows[-1]]
            self._scale.update(low=low, high=max(mean[rows[0]], low + 1))
