"""What the views Trips and What if have in common."""

from typing import Any

import panel as pn

from ..widgets.controls import button, control
from ..widgets.frame import PHONE
from ..widgets.layout import note, row
from ..widgets.progress import Progress
from .asking import Asking
from .state import NetworkState

LEFT_OUT = (
    "The model has no congestion, and capacity never comes back. Each ± is one standard error."
)
WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}
_WRAP = {"flex-wrap": "wrap", "column-gap": "16px"}
_LOW_MAP = f"{PHONE} {{ :host, :host > * {{ max-height: 350px; min-height: 0 !important; }} }}"


def setting_controls(state: NetworkState) -> list[Any]:
    plan, ranking = state.planner.param, state.ranking.param
    return [
        row(control(plan.horizon, placeholder="Auto"), control(plan.repeats, placeholder="Auto")),
        row(control(ranking.budget), control(ranking.seed)),
    ]


def run_bar(asking: Asking, choice: Any, verdict: Any) -> list[Any]:
    """A picker beside Run or Cancel; beneath them the progress, and then the verdict."""
    visit, shown = asking.visit, asking.param
    size: dict[str, Any] = {"sizing_mode": "fixed", "width": 96, "height": 38}
    idle = shown.running.rx.not_()
    run = button(visit, "Run", asking.start, icon="play_arrow", primary=True, visible=idle, **size)
    cancel = button(visit, "Cancel", asking.cancel, icon="stop", visible=shown.running, **size)
    picker = control(choice, max_width=320, min_width=180)
    return [
        pn.Row(picker, run, cancel, styles={"column-gap": "8px"}, **WIDE),
        Progress("Runs", shown.percent),
        note(shown.problem, "warning", visible=shown.problem.rx() != ""),
        note(shown.status.rx.or_(verdict), min_height=38, visible=shown.problem.rx() == ""),
    ]


def beside(figure: Any, *tables: Any, least: int = 350, is_wide: Any = False) -> pn.Row:
    """A map takes the room that its tables leave, and they drop below it on a narrow screen."""

    def share(flex: str, if_wide: str) -> Any:
        return pn.rx(lambda wide: {"flex": if_wide if wide else flex, "min-width": "0"})(is_wide)

    room, rest = share(f"3 1 {least}px", "1 1 380px"), share("1 1 230px", "1 1 400px")
    return pn.Row(
        pn.Column(figure, styles=room, stylesheets=[_LOW_MAP], **WIDE),
        pn.Column(*tables, styles=rest, **WIDE),
        styles=_WRAP,
        **WIDE,
    )
