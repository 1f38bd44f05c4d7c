"""The Step tab's page."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from spp.graphs.families import FAMILIES

from ..shared.controls import button, control
from ..shared.layout import folded, note, prose, row, section, tab_layout
from ..shared.model_options import model_controls
from . import scenes, story
from .geography import OUTLINE_CREDIT
from .networks import PRESETS, Network
from .picture import picture
from .player import Player
from .plots import VIEWS, Plots, curve
from .state import StepState

_KEYS = """\
**→** next demand, **Shift →** next served

**←** back, **Shift ←** last served

**Space** play or pause, **Home** reset
"""
# The plots stand beside the network or, where that would squeeze it, beneath it.
_BOARD = """
:host {
  display: grid !important; gap: 2px 12px; height: calc(100vh - 64px) !important; min-height: 540px;
  min-width: 0 !important;
  grid-template: "words words" auto "picture plots" minmax(0, 1fr) "bar bar" auto / minmax(0, 1fr) 27%;
}
:host > * { min-width: 0 !important; min-height: 0; }
@container (max-width: 780px) {
  :host { grid-template: "words" auto "picture" minmax(0, 1fr) "bar" auto "plots" 160px / 100%; }
}
"""
_PLOTS = """
:host { display: grid !important; grid-template: repeat(3, minmax(0, 1fr)) / 100%; }
@container (max-width: 780px) { :host { grid-template: 100% / repeat(3, minmax(0, 1fr)); } }
"""


def _cell(area: str, **styles: str) -> dict[str, Any]:
    return {"styles": {"grid-area": area, **styles}, "margin": 0}


def _remark(graph: str) -> str:
    remark = PRESETS[graph].remark if graph in PRESETS else ""
    return f"{remark} {OUTLINE_CREDIT}" if Network(graph).has_map else remark


class StepView(pn.viewable.Viewer):
    def __init__(self, state: StepState) -> None:
        super().__init__()
        self._state = state
        self._picture = picture(state.visit)
        self._plots = Plots()
        self._beside = pn.Column(stylesheets=[_PLOTS], sizing_mode="stretch_both", **_cell("plots"))
        self._player = Player(state, sizing_mode="stretch_width", **_cell("words"))
        self._staged: tuple[object, ...] = ()
        self._plotted: tuple[object, ...] = ()
        self._change_plots()
        state.param.watch(lambda _event: self._change_plots(), "show")
        state.param.watch(lambda _event: self._send(state.animated), "moved")

    def __panel__(self) -> Any:
        network = pn.pane.Bokeh(self._picture, **_cell("picture"))
        board = pn.Column(
            self._player, network, self._beside, self._bar(),
            stylesheets=[_BOARD], sizing_mode="stretch_width", margin=0,
        )  # fmt: skip
        sized = pn.Column(
            board,
            styles={"container-type": "inline-size", "min-width": "0"},
            sizing_mode="stretch_width",
            margin=0,
        )
        return tab_layout(self._controls(), [sized])

    def _controls(self) -> list[Any]:
        state, setup = self._state, self._state.setup

        graph_in = setup.param.graph.rx.in_
        degree = control(
            setup.param.mean_degree, visible=graph_in(["erdos-renyi", "random-regular"])
        )
        network = section(
            "Network",
            control(setup.param.graph),
            note(setup.param.notice, "warning"),
            row(control(setup.param.nodes), degree, visible=graph_in(list(FAMILIES))),
            control(setup.param.layout),
        )
        run = section(
            "Run",
            row(control(setup.param.budget), control(setup.param.seed)),
            row(
                control(state.param.step),
                button(
                    state.visit,
                    "New seed",
                    state.reseed,
                    icon="casino",
                    align="center",
                    help="Start again with another seed.",
                ),
            ),
        )
        view = section(
            "View",
            control(state.param.show),
            control(state.param.speed),
            control(state.param.skip),
        )
        remark = note(pn.bind(_remark, setup.param.graph))
        return [
            network,
            run,
            view,
            model_controls(setup.options),
            folded("Keys", prose(_KEYS)),
            remark,
        ]

    def _bar(self) -> pn.Row:
        state = self._state

        def press(label: Any, action: Any, icon: Any, width: int, help: str, **options: Any) -> Any:
            size = {"sizing_mode": "fixed", "width": width, "height": 34, "align": "center"}
            return button(state.visit, label, action, icon=icon, help=help, **size, **options)

        playing = state.param.playing.rx
        return pn.Row(
            press("Reset", state.reset, "replay", 80, "The intact network again, without your clicked demands (Home)."),
            press("Back", state.back, "chevron_left", 76, "One demand back (←)."),
            press(playing.where("Pause", "Play"), state.toggle_play, playing.where("pause", "play_arrow"), 82, "One demand after another (Space)."),
            press("Next demand", state.next_demand, "chevron_right", 126, "One demand on, served or refused (→).", primary=True),
            press("Next served", state.next_served, "skip_next", 120, "Skip refusals, to the next demand that is served (Shift →)."),
            control(state.param.served, pmui.IntSlider, min_width=160, margin=(0, 10), align="center"),
            sizing_mode="stretch_width",
            **_cell("bar", **{"flex-wrap": "wrap", "column-gap": "6px"}),
        )  # fmt: skip

    def _change_plots(self) -> None:
        figures = self._plots.figures(self._state.show)
        self._beside.objects = [pn.pane.Bokeh(plot, margin=0) for plot in figures]
        self._send(animated=False)

    def _send(self, animated: bool) -> None:
        """Send the demand at the cursor, with the network and the curves if they are new."""
        state, exhibit = self._state, self._state.exhibit
        if state.busy:
            return
        message: dict[str, Any] = {"scene": scenes.scene(state, animated)}
        if exhibit is not None:
            graph, recipe = exhibit.timeline.graph, exhibit.recipe
            if self._staged != (staged := (recipe.network, exhibit.layout, recipe.model[:3])):
                self._staged, message["stage"] = staged, scenes.stage(exhibit)
                size = f"{story.count(graph.n_nodes, 'node')}, {story.count(graph.n_edges, 'edge')}"
                self._picture.title.text = f"{recipe.network.title}: {size}"
            if self._plotted != (plotted := (exhibit.timeline, state.show)):
                self._plotted = plotted
                message["curves"] = [curve(exhibit.timeline, *axes) for axes in VIEWS[state.show]]
        self._player.param.update(**message)
