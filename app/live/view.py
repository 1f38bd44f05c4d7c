"""The Live tab's page."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from spp.drawing.raster import MAX_EDGES, MAX_SIDE
from spp.graphs.families import FAMILIES
from spp.model.curves.experiment import MOST_EDGES_KEPT

from ..widgets.controls import button, control, download
from ..widgets.layout import folded, grid, note, row, section, tab_layout, table
from ..widgets.model_options import model_controls
from ..widgets.progress import Progress
from ..widgets.samples import SAMPLES
from . import tables
from .cursor import Cursor
from .pictures import Pictures
from .plots import Plots
from .state import LiveState

_ROW_HEIGHT = "clamp(260px, calc(50vh - 62px), 40vw)"
_PICTURES = (
    f"Pictures are for a square lattice of up to {MAX_SIDE:,} × {MAX_SIDE:,} nodes, or for a "
    f"network with coordinates and up to {MAX_EDGES:,} edges."
)
_ABOUT_SUMMARY = {
    "clusters": "Means over finished runs. p⁺ is just after the largest drop of P, which the rings "
    "mark on the latest run. Final p is below 1 if no demand could be served any more.",
    "seats": "Means over finished runs; ± is one standard error. The share of demand servable at "
    "first; then the demands served and the seats unsold by the time that none can be served. "
    "More cooperation can serve fewer: a journey with a change takes a seat on each of its legs.",
}


class LiveView(pn.viewable.Viewer):
    def __init__(self, state: LiveState) -> None:
        super().__init__()
        self._state = state
        self._summary = pn.rx(None)
        self._summarised = -1
        self._area = pn.Column(sizing_mode="stretch_width", margin=0)
        self._cursor = Cursor(state)
        self._pictures: Pictures | None = None
        self._build_plots()
        self._cursor.param.watch(self._show_images, "images")
        state.param.watch(lambda *_events: self._build_plots(), ["show", "log_s"])
        state.param.watch(lambda _event: self._follow_experiment(), "experiment")
        state.param.watch(lambda _event: self._update(), "advanced")

    def __panel__(self) -> Any:
        state = self._state
        switch = control(
            state.param.show, pmui.RadioButtonGroup, sizing_mode=None, width=246, margin=0
        )
        progress = Progress("Runs", state.param.progress.rx() * 100)
        status = note(
            state.param.status, "lead", align="center", min_width=240, styles={"flex": "1 1 0"}
        )
        wrapping = {"flex-wrap": "wrap"}
        top = pn.Row(
            status, switch, styles=wrapping, sizing_mode="stretch_width", min_height=44, margin=0
        )
        return tab_layout(self._controls(), [top, progress, self._area])

    def _controls(self) -> list[Any]:
        state, setup, visit = self._state, self._state.setup, self._state.visit
        graph = setup.param.graph.rx

        def data(label: str, name: str, make: Any, explanation: str) -> Any:
            missing = state.param.experiment.rx.is_(None)
            return download(
                visit,
                label,
                name,
                lambda: make(state.experiment),
                help=explanation,
                disabled=missing,
            )

        network = section(
            "Network",
            control(setup.param.graph),
            row(
                control(setup.param.nodes),
                control(
                    setup.param.mean_degree, visible=graph.in_(["erdos-renyi", "random-regular"])
                ),
                visible=graph.in_(list(FAMILIES)),
            ),
            row(
                control(setup.param.exponent),
                control(setup.param.min_degree),
                visible=graph.in_(["scale-free"]),
            ),
            note(graph.pipe(lambda name: SAMPLES[name].remark if name in SAMPLES else "")),
        )
        runs = section(
            "Runs",
            control(setup.param.budgets),
            row(control(setup.param.repeats), control(setup.param.seed)),
            row(
                button(visit, "Run", state.start, icon="play_arrow", primary=True,
                       help="Start these settings from the intact network."),
                button(visit, "Stop", state.stop, icon="stop", help="Stop, and keep what is drawn.",
                       disabled=state.param.running.rx.not_()),
            ),
            button(visit, "New seed", state.reseed, icon="casino", help="Run with another seed."),
        )  # fmt: skip
        downloads = section(
            "Data",
            row(
                data("Curves", "curves.csv", tables.curves_csv, "All plotted curves, as CSV."),
                data("Runs", "runs.csv", tables.runs_csv, "One CSV row for each finished run."),
            ),
            download(
                visit,
                "Every removal",
                "runs.zip",
                lambda: tables.whole_runs_zip(state.experiment),
                help="The last repeat in full: each removed edge and each served demand, as CSV. "
                f"Past {MOST_EDGES_KEPT:,} edges in all, use spp run with the same seed.",
                disabled=state.param.has_whole_runs.rx.not_(),
            ),
        )
        axes = folded("Axes", control(state.param.log_s))
        return [network, runs, model_controls(setup.options), axes, downloads]

    def _build_plots(self) -> None:
        """Only the plots on show exist, so the others cost neither traffic nor painting."""
        state = self._state
        self._plots = Plots(state.visit, state.show, state.log_s)
        cells, self._pictures = list(self._plots.figures.values()), None
        if state.show == "picture":
            self._begin()
            self._area.objects = self._picture_area(*cells)
            return
        if state.show in _ABOUT_SUMMARY:
            summary = table(self._summary), note(_ABOUT_SUMMARY[state.show])
            cells.append(pn.Column(*summary, margin=(24, 0, 0, 16), styles={"overflow": "auto"}))
        self._begin()
        self._area.objects = [grid(*cells, min_width=380, max_columns=2, height=_ROW_HEIGHT)]

    def _picture_area(self, curve: Any) -> list[Any]:
        state = self._state
        if state.album is not None:
            self._pictures = Pictures(self._cursor, list(state.experiment.budgets), curve)
            return self._pictures.layout()
        why = f"This network cannot be a picture: {state.no_picture}. " * bool(state.no_picture)
        lattice = button(
            state.visit, "Draw a lattice", state.draw_lattice, icon="grid_on", primary=True,
            sizing_mode="fixed", width=160,
        )  # fmt: skip
        return [note(why + _PICTURES, "info"), lattice, grid(curve, height=_ROW_HEIGHT)]

    def _show_images(self, _event: object) -> None:
        if self._pictures is not None:
            self._pictures.update()

    def _follow_experiment(self) -> None:
        state, pictures = self._state, self._pictures
        fits = pictures and state.album and pictures.budgets == list(state.experiment.budgets)
        if state.show == "picture" and not fits:
            self._build_plots()
        else:
            self._begin()

    def _begin(self) -> None:
        if (experiment := self._state.experiment) is not None:
            self._summarised = -1
            self._plots.begin(experiment, self._state.exact, self._state.naming)
            self._update()

    def _update(self) -> None:
        experiment = self._state.experiment
        self._plots.update(experiment)
        if self._summarised != len(experiment.records):
            self._summarised = len(experiment.records)
            summarise = tables.seats_summary if self._state.show == "seats" else tables.summary
            self._summary.rx.value = summarise(experiment, self._state.naming)
