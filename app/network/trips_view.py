"""The view Trips: how many are served, until when, by what detours, and who loses out."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import panel as pn
from bokeh.models import BasicTicker, ColumnDataSource, Range1d
from bokeh.models.annotations.legends import Legend, LegendItem

from spp.files.exports.planning import curves_table, pairs_table, places_table
from spp.files.exports.tables import to_csv
from spp.graphs.timetable import AnyNetwork
from spp.model.planning.report import Report
from spp.wording import counted

from ..drawing.figures import figure, style_legend
from ..widgets import theme
from ..widgets.controls import download
from ..widgets.layout import grid, note, section, table
from ..widgets.upload import upload_button
from .loss_map import LISTED, LossMap
from .planning_controls import LEFT_OUT, beside, run_bar, setting_controls
from .state import NetworkState

_NAMES = ("This network", "Compared")
_PLOTS = {
    "share_served": (
        "Service", "Served (%)", "The chance that demand t is served. Bands are one standard error."
    ),
    "detour": (
        "Detours", "Extra cost (%)",
        "How much more the trips served around t cost than they would on the intact network.",
    ),
}  # fmt: skip


class TripsView:
    def __init__(self, state: NetworkState) -> None:
        self._state, self._asking = state, state.planner.trips
        self._map = LossMap(state.visit)
        self._plots, self._sources, self._entries = [], {}, []
        self._t = Range1d(start=0, end=100)
        for name, (title, label, explanation) in _PLOTS.items():
            ranges: dict[str, Any] = {"x_range": self._t, "y_range": Range1d(start=0, end=103)}
            plot = figure(title, "Demand t", label, help=explanation, height=215, **ranges)
            plot.min_border_right = 28  # for half of the last label
            plot.xaxis.ticker = BasicTicker(desired_num_ticks=4)
            for number, colour in enumerate((theme.BLUE, theme.VERMILION)):
                source = self._sources[name, number] = ColumnDataSource()
                look: dict[str, Any] = {"source": source, "color": colour, "name": _NAMES[number]}
                drawn: list[Any] = [plot.varea("t", "lower", "upper", alpha=0.25, **look)]
                drawn.append(plot.line("t", "mean", line_width=2, **look))
                self._entries.append(LegendItem(label=_NAMES[number], renderers=drawn))
            self._plots.append(plot)
        self._plots[0].add_layout(Legend(items=self._entries[:2]))
        style_legend(self._plots[0], "bottom_left")
        state.param.watch(self._draw, ["network", "placing"])
        self._asking.param.watch(self._draw, "answer")
        self._draw()

    def controls(self) -> list[Any]:
        state, visit, plan = self._state, self._state.visit, self._state.planner
        missing = self._asking.param.answer.rx.is_(None)
        files = [
            download(
                visit,
                f"{it} as CSV",
                f"{it.lower()}.csv",
                partial(self._csv, make),
                disabled=missing,
            )
            for it, make in (
                ("Curves", curves_table),
                ("Places", places_table),
                ("Pairs", pairs_table),
            )
        ]
        second = upload_button(
            visit, "Upload a second network", partial(plan.take_second, state.upload)
        )
        about = pn.bind(_about_second, plan.param.second, plan.param.second_name)
        return [section("Trips", *setting_controls(state), second, note(about), *files)]

    def main(self) -> list[Any]:
        answer = self._asking.param.answer
        lists = [table(pn.bind(_losers, answer, kind)) for kind in ("place", "pair")]
        return [
            *run_bar(self._asking, self._state.planner.param.overlay, pn.bind(_verdict, answer)),
            table(pn.bind(_summary, answer), min_height=62),
            grid(*self._plots, min_width=290, max_columns=2),
            beside(self._map.figure, *lists),
            note(LEFT_OUT),
        ]

    def _csv(self, make: Any) -> str:
        if (report := self._asking.answer) is None:
            raise ValueError("There is no answer to save yet.")
        return to_csv(make(report))

    def _draw(self, *_events: object) -> None:
        report: Report | None = self._asking.answer
        self._map.draw(self._state.network, self._state.placing, report)
        reports = (report, report and report.overlay)
        for (name, number), source in self._sources.items():
            t = mean = error = np.empty(0)
            if shown := reports[number]:
                curves = shown.curves()
                known = np.isfinite(curves[name])
                t, mean, error = (curves[n][known] for n in ("t", name, f"{name}_error"))
            mean, error = 100 * mean, 100 * error
            source.data = {"t": t, "mean": mean, "lower": mean - error, "upper": mean + error}
        self._plots[0].legend[0].visible = bool(reports[1])
        if report:
            self._t.update(start=0, end=report.horizon, reset_start=0, reset_end=report.horizon)
            tops = [self._sources["detour", number].data["upper"] for number in range(2)]
            top = 1.05 * np.concatenate(tops).max(initial=1)
            self._plots[1].y_range.update(start=0, end=top, reset_start=0, reset_end=top)


def _about_second(graph: AnyNetwork | None, name: str) -> str:
    if graph is None:
        return "It is read with the choices made for your upload."
    return f"{name}: {repr(graph).partition(': ')[2].removesuffix('>')}."


def _verdict(report: Report | None) -> str:
    if report is None:
        return ""
    text = f"Means of {report.runs:,} runs, each of {counted(report.horizon, 'demand')}."
    return f"{text} {report.effect.describe()}" if report.effect else text


def _summary(report: Report | None) -> pd.DataFrame | None:
    if report is None:
        return None
    if report.overlay is None:
        return pd.DataFrame([report.summary()])
    rows = zip(_NAMES, (report, report.overlay), strict=True)
    return pd.DataFrame([{"": name} | one.summary() for name, one in rows])


def _losers(report: Report | None, kind: str) -> pd.DataFrame | None:
    found = report.losers(LISTED)[kind] if report else []
    rows = [(name, text.replace(" ± ", "\xa0±\xa0")) for name, text in found]
    return (
        pd.DataFrame(rows, columns=[f"{kind.title()}s that lose first", "Refused"])
        if rows
        else None
    )
