"""The tab's layout: raw plots, rescaled plots and the score, all in view beside the sliders."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from spp.scaling.collapse import PARAMETERS

from ..shared.controls import button, control
from ..shared.layout import note, tab_layout
from .plots import PanePlots
from .rail import rail
from .scoreboard import Scoreboard
from .state import GROWING_BUDGETS, CollapseState
from .texts import story

_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}
# With room, three columns fill the window. On a tablet, or beside the tour, the score goes on top.
_NARROW = "@container (max-width: 780px)"
_STAGE = f"""
:host {{
  display: grid !important; gap: 4px 14px; flex: 1 0 440px !important;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) clamp(200px, 24%, 320px);
}}
:host > * {{ min-width: 0 !important; height: 100% !important; }}
{_NARROW} {{
  :host {{
    flex: none !important; max-height: none !important; grid-template: auto auto / minmax(0, 1fr);
  }}
}}
"""
_PLOTS = f"""
:host {{
  display: grid !important; gap: 4px 10px;
  grid-template-columns: minmax(0, 4fr) minmax(0, 5fr); grid-auto-rows: minmax(0, 1fr);
}}
:host > * {{ min-width: 0 !important; min-height: 0 !important; }}
.scroll-button {{ display: none !important; }}  /* Panel's own, which would take a row */
{_NARROW} {{ :host {{ grid-auto-rows: 260px; }} }}
"""
_BOARD = f"""
:host {{ padding-top: 6px; box-sizing: border-box; }}
{_NARROW} {{
  :host {{ order: -1; display: grid !important; grid-template: auto 1fr / 1fr 1fr; gap: 0 14px; }}
  :host > * {{ min-width: 0 !important; }}
}}
"""


class CollapseView(pn.viewable.Viewer):
    """Shows a `CollapseState`."""

    def __init__(self, state: CollapseState) -> None:
        super().__init__()
        self._state = state
        self._values = state.values
        self._plots: dict[object, PanePlots] = {}
        self._grid = pn.Column(stylesheets=[_PLOTS], **_WIDE)
        # Changed in place: what is sent later is current, and a drag is not echoed to the browser.
        state.param.watch(lambda *_events: self._values.update(state.values), list(PARAMETERS))
        state.param.watch(lambda _event: self._draw(), "collapse")
        self._draw()

    def __panel__(self) -> pn.Row:
        board = Scoreboard(self._state)
        beside = f"{_NARROW} {{ :host {{ grid-area: 1 / 2 / 3; }} }}"
        plot = pn.Column(board.plot, stylesheets=[beside], **_WIDE)
        score = pn.Column(board.headline, plot, board.summary, stylesheets=[_BOARD], **_WIDE)
        stage = pn.Row(self._grid, score, stylesheets=[_STAGE], **_WIDE)
        fitted = {"container-type": "inline-size", "height": "100%"}
        main = pn.Column(*self._heading(), stage, styles=fitted, **_WIDE)
        return tab_layout(controls=rail(self._state), main=[main])

    def _heading(self) -> list[Any]:
        state, choices = self._state, self._state.param
        growing = choices.budget.rx.pipe(lambda budget: budget in GROWING_BUDGETS)
        textbook = (choices.view.rx() == "curves").rx.and_(choices.centre.rx() == "p_c")
        small: dict[str, Any] = {
            "sizing_mode": "fixed",
            "width": 250,
            "height": 36,
            "variant": "text",
            "margin": (4, 0, 4, 8),
        }
        detours = [
            button(
                state.visit, "See the textbook collapse fail", state.show_textbook_collapse,
                visible=growing.rx.and_(textbook.rx.not_()), **small,
            ),
            button(
                state.visit, "Centre each size on its own peak", state.show_centred_collapse,
                visible=growing.rx.and_(textbook), **small,
            ),
        ]  # fmt: skip
        views = control(
            choices.view,
            pmui.RadioButtonGroup,
            label="",
            max_width=380,
            styles={"flex": "1 1 340px"},
        )
        text = pn.bind(story, choices.view, choices.centre, growing)
        return [
            pn.Row(views, *detours, styles={"flex-wrap": "wrap"}, **_WIDE),
            note(text, "info"),
        ]

    def _draw(self) -> None:
        panes = {(pane.name, pane.scaling): pane for pane in self._state.collapse.panes}
        if panes.keys() == self._plots.keys():
            for key, pane in panes.items():
                self._plots[key].show(pane)
            return
        self._values.update(self._state.values)
        self._plots = {key: PanePlots(pane, self._values) for key, pane in panes.items()}
        figures = [each for plots in self._plots.values() for each in (plots.raw, plots.rescaled)]
        for each in figures:
            each.update(height=None, sizing_mode="stretch_both")
        self._grid.objects = [pn.pane.Bokeh(each, margin=0) for each in figures]
