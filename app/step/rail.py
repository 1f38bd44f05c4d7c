"""The Step tab's settings, in the rail."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from spp.drawing.geography import OUTLINE_CREDIT
from spp.graphs.families import FAMILIES

from ..widgets.controls import button, control
from ..widgets.layout import folded_lazily, note, prose, row, section
from ..widgets.model_options import model_controls
from ..widgets.progress import Progress
from .networks import PRESETS, Network
from .saving import Saving
from .state import StepState

_KEYS = """\
**→** one step on, **Shift →** next served

**←** one back, **Shift ←** last served

**Space** play or pause, **Home** reset

**P** presenter view
"""
_ABOUT_DROP = "Replay, slowly, the demand that takes most nodes from the largest cluster."
_MODES = {"& .MuiToggleButton-root": {"padding": "4px 2px", "whiteSpace": "nowrap", "flex": "auto"}}


def _remark(graph: str) -> str:
    remark = PRESETS[graph].remark if graph in PRESETS else ""
    return f"{remark} {OUTLINE_CREDIT}" if Network(graph).has_map else remark


def settings(state: StepState) -> list[Any]:
    setup = state.setup
    graph_in = setup.param.graph.rx.in_
    degree = control(setup.param.mean_degree, visible=graph_in(["erdos-renyi", "random-regular"]))
    reseed = button(
        state.visit, "New seed", state.reseed, icon="casino", align="center",
        help="Start again with another seed.",
    )  # fmt: skip
    mode_in = setup.param.mode.rx.in_
    by_demand = mode_in(["demands"])
    drop = button(
        state.visit, "Largest drop", state.replay_drop, align="center", visible=by_demand,
        help=_ABOUT_DROP,
    )  # fmt: skip
    return [
        section(
            "Network",
            control(setup.param.graph),
            note(setup.param.notice, "warning"),
            row(control(setup.param.nodes), degree, visible=graph_in(list(FAMILIES))),
            control(setup.param.layout),
        ),
        section(
            "Run",
            control(setup.param.mode, pmui.RadioButtonGroup, sx=_MODES, margin=(0, 0, 8, 0)),
            row(
                control(setup.param.budget),
                control(setup.param.versus, visible=mode_in(["pair"])),
                drop,
            ),
            row(control(setup.param.seed), reseed),
        ),
        section(
            "View",
            control(state.param.show),
            row(
                control(state.param.speed),
                control(state.param.equal, visible=mode_in(["film", "pair"])),
            ),
            control(state.param.damage, margin=0, visible=setup.param.is_timetable.rx.not_()),
        ),
        folded_lazily("Playing", partial(_playing, state)),
        folded_lazily("Save as animation", lambda: _saving(Saving(state))),
        model_controls(setup.options),
        note(pn.bind(_remark, setup.param.graph)),
    ]


def _playing(state: StepState) -> list[Any]:
    return [control(state.param.future), control(state.param.skip), prose(_KEYS)]


def _saving(saving: Saving) -> list[Any]:
    running = saving.param.running.rx()
    return [
        row(control(saving.param.kind), control(saving.param.seconds)),
        control(saving.param.from_cursor),
        button(saving.visit, "Save animation", saving.start, icon="movie",
               visible=running.rx.not_(),
               help="The whole run, or both side by side, as spp animate makes it."),
        button(saving.visit, "Cancel", saving.cancel, visible=running),
        Progress("Animation", saving.param.progress.rx() * 100, visible=running),
    ]  # fmt: skip
