"""The Network tab."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from spp.drawing.geography import OUTLINE_CREDIT
from spp.model.ranks import Ranks

from ..sweeps.view import SweepsView
from ..widgets.controls import button, control, download
from ..widgets.frame import PHONE
from ..widgets.layout import folded, grid, note, row, section, tab_layout, table
from ..widgets.model_options import model_controls
from ..widgets.samples import SAMPLES
from ..widgets.upload import upload_button
from .file_view import file_controls, files_panel
from .network_map import DRAWN_EDGES
from .placing import SKETCH_NODES, Placing
from .planning_controls import WIDE, beside
from .rank_map import RankMap
from .ranking import EXPORT_EDGES, EXPORT_USES
from .state import UPLOAD, NetworkState
from .sweep_plots import SweepPlots, served
from .trips_view import TripsView
from .what_if_view import WhatIfView

_LISTED = 12
_EXPORTS = (
    ("csv", "Removals as CSV", "run.csv", "One row for each removed edge, with p, P and S."),
    ("graphml", "GraphML", "run.graphml", "The network, with each edge's removal time."),
    ("nine-columns", "Nine columns", "full_data_0.csv", "As Kim and Radicchi's program writes."),
    ("service", "Served demands", "service.csv", "Each served demand, with its cost."),
    ("paths", "Their paths", "paths.csv", "The nodes along each served path."),
)
_NO_SWEEP = (
    "A sweep runs this network many times under each of several budgets, and plots the mean "
    "curves and the threshold against the budget. Press Run sweep to start one."
)
_SWITCH = {
    "& .MuiToggleButton-root": {
        "whiteSpace": "nowrap", "flex": "1 1 auto", "width": "auto",
        PHONE: {"fontSize": 12, "paddingX": "4px"},
    }
}  # fmt: skip
_LATER: dict[str, Any] = {"trips": TripsView, "what-if": WhatIfView}


class NetworkView(pn.viewable.Viewer):
    """Five views of one network; the rail shows the controls of the open one."""

    def __init__(self, state: NetworkState) -> None:
        super().__init__()
        self._state = state
        self._map, self._sweep = RankMap(state.visit), SweepPlots()
        state.param.watch(self._draw_map, ["network", "placing"])
        state.ranking.param.watch(self._draw_map, "ranks")
        state.sweeps.param.watch(lambda event: self._sweep.draw(event.new), "results")
        self._unbuilt = {view: (self._part(view), self._part(view)) for view in _LATER}
        self._rails, self._mains = zip(*self._unbuilt.values(), strict=True)
        state.param.watch(self._build, "show")
        self._build()
        self._draw_map()
        self._sweep.draw(state.sweeps.results)

    def __panel__(self) -> pn.Row:
        state, visit = self._state, self._state.visit
        hand_over = [
            button(visit, f"Open in {tab}", partial(state.open_in, tab.lower()), help=explanation)
            for tab, explanation in (
                ("Step", "Watch this network's demands one at a time."),
                ("Live", "Plot P, S and p while this network runs."),
            )
        ]
        controls = [
            section(
                "Network",
                upload_button(visit, "Upload a network", state.take_network, variant="contained"),
                control(state.param.graph),
                row(*hand_over),
            ),
            model_controls(state.options),
            self._part("ranks", *self._rank_controls()),
            *self._rails,
            self._part("files", file_controls(state)),
            self._part("sweep", SweepsView(state.sweeps)),
        ]
        refusal = state.upload.param.filename, state.upload.param.problem
        main = [
            note(pn.bind(_title, state.param.summary, state.param.show, *refusal), "lead"),
            control(state.param.show, pmui.RadioButtonGroup, label="", max_width=560, sx=_SWITCH),
            self._part("ranks", *self._ranks()),
            *self._mains,
            self._part("files", *files_panel(state)),
            self._part("sweep", *self._sweep_plots()),
        ]
        return tab_layout(controls, main)

    def _part(self, view: str, *items: Any) -> pn.Column:
        return pn.Column(*items, visible=self._state.param.show.rx.in_([view]), **WIDE)

    def _build(self, *_events: object) -> None:
        """A planner's view is built when it is first opened, so that it delays no other."""
        if parts := self._unbuilt.pop(self._state.show, None):
            view = _LATER[self._state.show](self._state)
            caption = note(pn.bind(self._caption, self._state.param.placing, is_ranked=False))
            parts[0].objects, parts[1].objects = view.controls(), [*view.main(), caption]

    def _draw_map(self, *_events: object) -> None:
        state = self._state
        self._map.draw(state.network, state.placing, state.ranking.ranks)

    def _rank_controls(self) -> list[Any]:
        ranking, visit = self._state.ranking, self._state.visit
        shown = ranking.param
        no_run = shown.run.rx.is_(None)
        is_graph = self._state.param.has_legs.rx.not_()
        exports = [
            download(
                visit, label, name, partial(ranking.export, kind), help=text, disabled=no_run,
                visible=is_graph if kind == "nine-columns" else True,
            )
            for kind, label, name, text in _EXPORTS
        ]  # fmt: skip
        return [
            section(
                "Ranking",
                control(shown.budget),
                row(control(shown.runs), control(shown.seed)),
                row(
                    button(visit, "Rank", ranking.start, icon="play_arrow", disabled=shown.running),
                    button(
                        visit, "Stop", ranking.stop, icon="stop", disabled=shown.running.rx.not_()
                    ),
                ),
                download(
                    visit,
                    "Ranks as CSV",
                    "ranks.csv",
                    ranking.table,
                    help="Every link with its mean rank, the error of that, and how often it went.",
                    disabled=shown.ranks.rx.is_(None),
                ),
            ),
            folded(
                "Export one run",
                note(is_graph.rx.pipe(_about_export)),
                *exports,
            ),
        ]

    def _ranks(self) -> list[Any]:
        state, shown = self._state, self._state.ranking.param
        demand, has_legs = state.options.param.demand, state.param.has_legs
        earliest = shown.ranks.rx.pipe(lambda _ranks: state.ranking.earliest(_LISTED))
        return [
            note(shown.problem, "warning"),
            note(pn.bind(_progress, shown.ranks, shown.runs, shown.running, demand, has_legs)),
            beside(self._map.figure, table(earliest), least=480, is_wide=has_legs),
            note(pn.bind(self._caption, state.param.placing)),
        ]

    def _caption(self, placing: Placing | None, is_ranked: bool = True) -> str:
        state = self._state
        if placing is None:
            return "Laying the network out…"
        if placing.points is None:
            return (
                f"This network is too large to lay out (up to {SKETCH_NODES:,} nodes). "
                "With coordinates, from its file or a node table, it would be drawn."
            )
        if state.graph != UPLOAD:
            return f"{SAMPLES[state.graph].remark} {OUTLINE_CREDIT if placing.land else ''}"
        if state.network.n_edges > DRAWN_EDGES and not state.has_legs:
            which = "to go are drawn; the table has all" if is_ranked else "in the file are drawn"
            return f"Only the first {DRAWN_EDGES:,} links {which}."
        return ""

    def _sweep_plots(self) -> list[Any]:
        results = self._state.sweeps.param.results
        plots = grid(*self._sweep.figures, max_columns=2, height=262)
        told = results.rx.pipe(
            lambda it: f"Means of {it.plan.describe()}{served(it)}" if it else ""
        )
        return [
            note(_NO_SWEEP, "info", visible=results.rx.is_(None)),
            note(told),
            # A grid's own display style would override its being hidden.
            pn.Column(plots, visible=results.rx.is_not(None), **WIDE),
        ]


def _about_export(is_graph: bool) -> str:
    limit = (
        f"{EXPORT_EDGES:,} edges" if is_graph else f"{EXPORT_EDGES:,} legs or {EXPORT_USES:,} seats"
    )
    return f"With this budget and seed. Above {limit}, use spp run."


def _title(summary: str, view: str, filename: str, problem: str) -> str:
    """Above a refused file, the network before it would pass for what was read."""
    return f"{filename} was not read" if problem and view == "files" else summary


def _progress(ranks: Ranks | None, runs: int, running: bool, demand: str, has_legs: bool) -> str:
    done = ranks.runs if ranks else 0
    if running:
        return f"Ranking: {done:,} of {runs:,} runs…"
    if ranks is None:
        return f"Press Rank to see which {'legs fill' if has_legs else 'links go'} first."
    link, order, went = ("leg", "filling", "filled") if has_legs else ("link", "removal", "went")
    text = f"Each {link}'s place in the order of {order}, averaged over {done:,} runs"
    text += {"uniform": ".", "upload": " with your demand."}.get(demand, " with weighted demand.")
    if never := int((ranks.share_removed == 0).sum()):
        text += f" {never:,} of the {link}s never {went}."
    return text
