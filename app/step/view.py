"""The Step tab's page."""

from pathlib import Path
from typing import Any

import panel as pn

from spp.wording import counted

from ..widgets.layout import tab_layout
from ..widgets.units import Units
from . import rail, scenes
from .diagram import diagram
from .exhibit import Exhibit
from .forecasts import Forecasts
from .picture import FIRST_LAYERS, picture
from .player import Player
from .plots import PREFIXES, VIEWS, Plots, colours, curve
from .state import StepState

_BOARD = Path(__file__).with_name("board.css").read_text(encoding="utf-8")
_SHARES = """
:host > :not(.bk-Figure) { display: none !important; }
:host { column-gap: 14px; flex-direction: var(--pictures, row) !important; }
:host > .bk-Figure { flex: 1 1 0 !important; min-width: 0 !important; min-height: 0; }
"""
_PLOTS = """
:host { flex-direction: var(--plots) !important; }
:host > .bk-Figure ~ .bk-Figure { display: var(--more-plots); }
"""
_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}


def _cell(area: str, *looks: str) -> dict[str, Any]:
    return {"styles": {"grid-area": area}, "margin": 0, "stylesheets": list(looks)}


class StepView(pn.viewable.Viewer):
    def __init__(self, state: StepState) -> None:
        super().__init__()
        self._state = state
        self._panes = [pn.pane.Bokeh(picture(state.visit, PREFIXES[0]), margin=0)]
        first: Any = self._panes[0].object
        self._layers = list(first.renderers)
        first.renderers = [layer for layer in self._layers if layer.name in FIRST_LAYERS]
        self._pictures = pn.Row(
            *self._panes, sizing_mode="stretch_both", **_cell("picture", _SHARES)
        )
        self._diagram: list[pn.pane.Bokeh] = []  # made for the first timetable
        self._plots = Plots()
        self._beside = pn.Column(sizing_mode="stretch_both", **_cell("plots", _SHARES, _PLOTS))
        self._player = Player(state, margin=0)
        self._board = pn.Column(
            self._player, self._pictures, self._beside, stylesheets=[_BOARD], **_WIDE
        )
        self._settings = pn.Column(**_WIDE)
        sized = pn.Column(
            self._board, styles={"container-type": "inline-size", "min-width": "0"}, **_WIDE
        )
        self._layout: Any = tab_layout([self._settings], [sized])
        self._forecasts = Forecasts(state)
        self._is_furnished = False
        self._shown: dict[str, object] = {}
        self._stages = 0
        self._arrange()
        self._send(animated=False)
        state.param.watch(lambda _event: self._send(state.animated), "moved")

    def __panel__(self) -> Any:
        # The network is drawn first. All else comes into room that is kept for it.
        self._state.visit.soon(self._furnish)
        return self._layout

    def _furnish(self) -> None:
        state, self._is_furnished = self._state, True
        self._panes[0].object.renderers = self._layers
        self._settings.objects = rail.settings(state)
        self._arrange()
        self._send(animated=False)
        state.param.watch(lambda _event: self._send(animated=False), "show")
        state.param.watch(self._arrange, "presenter")
        self._forecasts.param.watch(self._send_forecasts, "latest")
        self._send_forecasts()

    def _is_new(self, part: str, *depends_on: object) -> bool:
        is_new, self._shown[part] = self._shown.get(part) != depends_on, depends_on
        return is_new

    def _arrange(self, *_events: object) -> None:
        state, exhibit = self._state, self._state.exhibit
        panes = len(state.setup.budgets() if exhibit is None else exhibit.reels)
        is_timetable = state.setup.is_timetable if exhibit is None else exhibit.is_timetable
        self._board.css_classes = [
            "board",
            *["pair"] * (panes > 1 or is_timetable),
            *["diagram"] * (panes == 1 and is_timetable),
            *["presenter"] * state.presenter,
        ]
        self._layout[0].visible = not state.presenter

    def _send(self, animated: bool) -> None:
        """Send the scene at the cursor, with the stage and the curves if they are new."""
        state, exhibit = self._state, self._state.exhibit
        if state.busy:
            return
        message: dict[str, Any] = {}
        if exhibit is not None:
            if self._is_new("stage", exhibit, state.is_film):
                self._stages += 1
                self._hang_pictures(exhibit)
                self._arrange()
                zoom = self._is_new(
                    "zoom", exhibit.recipe.network, exhibit.layout, len(exhibit.reels)
                )
                marks = {"number": self._stages, "resets_zoom": zoom}
                message["stage"] = scenes.stage(exhibit, state.is_film) | marks
            inks = colours(exhibit) if len(exhibit.reels) > 1 else []
            units = Units.of(exhibit.timeline.graph)
            if self._is_furnished and self._is_new("plots", state.show, inks, units):
                figures = self._plots.figures(state.show, inks, units)
                self._beside.objects = [pn.pane.Bokeh(plot, margin=0) for plot in figures]
            if self._is_furnished and self._is_new("curves", exhibit, state.show):
                message["curves"] = [
                    [curve(reel.timeline, *axes) for axes in VIEWS[state.show]]
                    for reel in exhibit.reels
                ]
        message["scene"] = scenes.scene(state, animated) | {"stage": self._stages}
        self._player.param.update(**message)
        if "stage" in message and self._is_furnished:
            self._send_forecasts()

    def _hang_pictures(self, exhibit: Exhibit) -> None:
        reels, graph = exhibit.reels, exhibit.timeline.graph
        if len(self._panes) < len(reels):
            self._panes.append(pn.pane.Bokeh(picture(self._state.visit, PREFIXES[1]), margin=0))
        has_diagram = exhibit.is_timetable and len(reels) == 1
        if has_diagram and not self._diagram:
            self._diagram.append(pn.pane.Bokeh(diagram(self._state.visit), margin=0))
        if len(self._pictures) < len(self._panes) + len(self._diagram):
            self._pictures.objects = [*self._panes, *self._diagram]
        for pane in self._diagram:
            pane.object.visible = has_diagram
        for pane in self._panes[1:]:
            pane.object.visible = len(reels) > 1
        _, node, edge = graph.words
        title = exhibit.recipe.network.title
        size = f"{counted(graph.n_nodes, node)}, {counted(graph.n_edges, edge)}"
        # Beside the diagram there is no room for both.
        alone = (
            f"{title}: {size}"
            if not has_diagram
            else size
            if exhibit.recipe.network.upload
            else title
        )
        for pane, reel in zip(self._panes, reels, strict=False):
            pane.object.title.text = reel.legend if len(reels) > 1 else alone

    def _send_forecasts(self, *_events: object) -> None:
        latest = self._forecasts.latest
        if latest and latest[0] is self._state.exhibit:
            panes = [scenes.forecast(*found) for found in latest[1]]
            self._player.forecasts = {"stage": self._stages, "panes": panes}
