"""The Exponents tab's controls, plots and tables."""

from typing import Any

import panel as pn
import param

from spp.scaling import Estimate
from spp.scaling.tables import COMPARISON, ERRORS, LAWS, verdicts
from spp.scaling.topics import RECOMMENDED, explained

from ..sweeps.view import SweepsView
from ..visit.work import OneAtATime
from ..widgets.controls import button, control, download
from ..widgets.layout import PHONE, grid, note, row, section, tab_layout, table
from .plots import figures
from .state import ExponentsState

PLOT_HEIGHT = 310
_FIRST_ON_PHONE = f"{PHONE} {{ :host {{ order: -1; }} }}"
# A published row has no quantity of its own: it is set as part of the row above.
_PUBLISHED_ROWS = """
th, td { padding-left: 6px; padding-right: 6px; font-size: 13px; white-space: nowrap; }
tr:has(+ tr > td:first-child:empty) td { border-bottom: 0; padding-bottom: 0; }
tr:has(td:first-child:empty) td {
  padding-top: 0; font-style: italic; color: var(--mui-palette-text-secondary);
}
"""


class ExponentsView(pn.viewable.Viewer):
    """Two plots of one fit, its numbers, and the table of its topic."""

    remarks = param.String("")
    sweep_name = param.String("")
    headline = param.Parameter(None)
    laws = param.Parameter(None)
    verdicts = param.String("")
    details = param.Parameter(None)
    overview = param.Parameter(None)
    obstacle = param.String("")
    heading = param.String("")
    about = param.String("")
    footnote = param.String("")

    def __init__(self, state: ExponentsState) -> None:
        super().__init__()
        self.state = state
        self._drawn: list[Estimate] = []
        self._drawing = OneAtATime(state.visit, self._draw)
        # The space is kept while the first plots are drawn, so the tables do not jump.
        waiting = state.param.working.rx.and_(state.sweeps.param.running.rx.not_())
        self.plots = pn.Column(
            stylesheets=[_FIRST_ON_PHONE],
            min_height=PLOT_HEIGHT,
            loading=waiting,
            sizing_mode="stretch_width",
            margin=0,
        )
        self._show()
        state.param.watch(self._show, ["analysis", "working", "topic", "fit", "budgets"])

    def __panel__(self) -> pn.Row:
        return tab_layout(self._controls(), self._main())

    def _controls(self) -> list[object]:
        state, visit = self.state, self.state.visit
        blocked, made = self.param.obstacle.rx.bool(), state.param.report.rx.bool()
        return [
            SweepsView(state.sweeps),
            section(
                "Estimates",
                control(state.param.topic),
                control(state.param.fit),
                control(state.param.budgets),
                row(control(state.param.smallest), control(state.param.largest)),
            ),
            section(
                "Download",
                row(
                    download(
                        visit, "CSV", "estimates.csv", state.csv, disabled=blocked,
                        help="Every estimate at the chosen budgets and sizes, one to a row.",
                    ),
                    download(
                        visit, "LaTeX", "estimates.tex", state.latex, disabled=blocked,
                        help="Every topic's table at the chosen budgets and sizes.",
                    ),
                ),
                button(
                    visit, "Make the report", state.make_report, icon="article",
                    help="Draw one page with every figure and table of the paper.",
                    disabled=blocked.rx.or_(state.sweeps.param.running),
                    loading=state.param.reporting, visible=made.rx.not_(),
                ),
                download(
                    visit, "Save the report", "report.html", lambda: state.report, visible=made,
                    help="One HTML file that needs nothing else.", variant="contained",
                ),
            ),
        ]  # fmt: skip

    def _main(self) -> list[object]:
        headline, overview = table(self.param.headline), table(self.param.overview)
        for each in (headline, overview):
            each.stylesheets = [*each.stylesheets, _PUBLISHED_ROWS]
        leads, doubts = (self.param[name].rx.is_not(None) for name in ("headline", "laws"))
        return [
            note(self.param.obstacle, "info"),
            note(RECOMMENDED.title + ": " + self.param.sweep_name.rx(), "lead", visible=leads),
            headline,
            self.plots,
            table(self.param.details),
            note(self.param.remarks, "info"),
            note(RECOMMENDED.about, visible=leads),
            note(LAWS, "lead", margin=(14, 0, 0, 0), visible=doubts),
            note(self.param.verdicts),
            table(self.param.laws),
            note(self.param.heading, "lead", margin=(14, 0, 0, 0)),
            note(self.param.about),
            overview,
            note(self.param.footnote),
        ]

    def _show(self, *_events: object) -> None:
        state, topic = self.state, self.state.tabulated
        self.param.update(obstacle=state.obstacle, details=state.details(), remarks=state.remarks())
        laws = state.laws()
        said = "" if laws is None else verdicts(state.analysis, state.shown_budgets)
        self.param.update(
            headline=state.headline(), laws=laws, verdicts=said, sweep_name=state.sweep_name
        )
        self._draw()
        overview = state.overview()
        if overview is None:
            self.param.update(overview=None, heading="", about="", footnote="")
            return
        compared = (overview.Method == "published").any()
        source = f" {COMPARISON}" * bool(compared)
        self.param.update(
            overview=overview,
            heading=topic.title,
            about=f"{topic.about} {explained(topic.keys)}",
            footnote=f"{state.analysis.describe()}. {ERRORS}{source}",
        )

    def _draw(self) -> None:
        """Render the plots on a thread."""
        state = self.state
        analysis, estimates = state.analysis, state.estimates
        if self._drawing.busy or estimates == self._drawn:
            return

        def work(_cancelled: object) -> list[Any]:
            return figures(analysis, estimates, PLOT_HEIGHT) if estimates else []

        def done(drawn: list[Any]) -> None:
            panes = [pn.pane.Bokeh(figure, margin=0) for figure in drawn]
            empty = [note("This fit has no points to plot; the reason is below.", "lead")]
            self.plots[:] = (
                [grid(*(panes or empty), min_width=310, max_columns=2)] if estimates else []
            )
            self._drawn = estimates

        self._drawing.start(work, done, instead=[])
