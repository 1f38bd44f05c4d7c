"""The view What if: change links on the map, or ask which of them matter most."""

from typing import Any

import numpy as np
import pandas as pd
import panel as pn
from bokeh.events import Tap

from spp.files.exports.planning import changes_table, shortlist_table
from spp.files.exports.tables import to_csv
from spp.graphs.timetable import Timetable
from spp.model.planning.changes import Change, settle
from spp.model.planning.effect import Effect
from spp.model.planning.search import Shortlist
from spp.wording import with_error

from ..widgets.controls import button, control, download
from ..widgets.layout import note, row, section, table
from ..widgets.upload import upload_button
from .change_map import ChangeMap, Mark
from .network_map import bundles
from .planning_controls import LEFT_OUT, WIDE, beside, run_bar, setting_controls
from .ranking import link_columns
from .state import NetworkState

_LISTED = 6
# For a graph and for a timetable.
_COLUMNS = (
    "Columns: action (close, reinforce, add), source, target, capacity, cost.",
    "Columns: action (close, reinforce), kind (leg, trip, route, carrier), name, seats.",
)
_HINTS = (
    "Click the map to change a link, or upload a table of changes.",
    "Click a line on the map to list its legs; then cancel one, or add seats to it.",
)


class WhatIfView:
    def __init__(self, state: NetworkState) -> None:
        self._state, self._plan = state, state.planner
        self._map = ChangeMap(state.visit)
        self._map.figure.on_event(Tap, self._click)
        state.param.watch(self._draw, "placing")
        self._plan.param.watch(self._draw, ["subject", "question"])
        self._plan.edits.param.watch(self._draw, ["made", "anchor"])
        self._plan.picker.param.watch(self._draw, ["line", "kind"])
        self._plan.what_if.param.watch(self._draw, "answer")
        self._draw()

    def controls(self) -> list[Any]:
        visit, plan, edits = self._state.visit, self._plan, self._plan.edits
        no_list = plan.what_if.param.answer.rx.pipe(lambda it: not isinstance(it, Shortlist))
        return [
            section(
                "What if",
                *setting_controls(self._state),
                control(plan.param.factor, visible=plan.param.question.rx() == "reinforce"),
                upload_button(visit, "Upload a table of changes", edits.take_table),
                note(self._state.param.has_legs.rx.pipe(lambda has_legs: _COLUMNS[has_legs])),
                download(
                    visit, "Changes as CSV", "changes.csv",
                    lambda: to_csv(changes_table(self._settled())),
                    disabled=edits.param.made.rx.not_(),
                ),
                download(visit, "The best as CSV", "links.csv", self._list_csv, disabled=no_list),
            )
        ]  # fmt: skip

    def main(self) -> list[Any]:
        plan, edits, asking = self._plan, self._plan.edits, self._plan.what_if
        visit = self._state.visit
        shown = asking.param.answer, edits.param.made, plan.param.question, plan.param.subject
        is_directed = plan.param.subject.rx.pipe(lambda it: bool(it and it.graph.directed))
        has_legs = self._state.param.has_legs.rx()
        clicks = [
            control(edits.param.tool, margin=(10, 0, 4, 0)),
            control(edits.param.both_ways, visible=is_directed),
        ]
        is_picking = has_legs.rx.and_(plan.param.question.rx() == "changes")
        side = [
            pn.Column(*clicks, visible=has_legs.rx.not_(), **WIDE),
            pn.Column(*self._picker(), visible=is_picking, **WIDE),
            note(edits.param.anchor.rx.is_(None).rx.where("", "Now click the other node."), "info"),
            note(pn.bind(_headline, asking.param.answer), "lead"),
            table(pn.bind(self._list, *shown)),
            row(
                button(visit, "Undo", edits.take_back, variant="text", visible=has_legs),
                button(visit, "Clear your changes", edits.clear, variant="text"),
                visible=edits.param.made.rx.bool(),
            ),
        ]  # fmt: skip
        return [
            *run_bar(asking, plan.param.question, pn.bind(self._verdict, *shown)),
            beside(self._map.figure, *side, least=330, is_wide=has_legs),
            note(LEFT_OUT),
        ]

    def _picker(self) -> list[Any]:
        picker, visit = self._plan.picker, self._state.visit
        return [
            row(
                control(picker.param.kind),
                control(picker.param.seats, placeholder="As many again"),
                margin=(6, 0, 0, 0),
            ),
            control(picker.param.which),
            row(
                button(visit, "Cancel it", picker.cancel, icon="block"),
                button(visit, "Add seats", picker.add_seats, icon="add"),
            ),
        ]

    def _click(self, event: Any) -> None:
        edits = self._plan.edits
        if self._state.has_legs:
            if (found := self._map.nearest(event.x, event.y, False)) is not None:
                self._plan.question = "changes"
                self._plan.picker.click(found)
        elif (found := self._map.nearest(event.x, event.y, edits.tool == "add")) is not None:
            with self._state.visit.reporting():
                (edits.click_node if edits.tool == "add" else edits.click_link)(found)

    def _settled(self) -> list[Any]:
        if (subject := self._plan.subject) is None:
            return []
        made = self._plan.edits.fitting(subject.graph)
        if isinstance(subject.graph, Timetable):
            return made
        try:
            return [change for _, change in settle(subject.graph, made)]
        except ValueError:  # Running says why.
            return []

    def _draw(self, *_events: object) -> None:
        plan, answer = self._plan, self._plan.what_if.answer
        marks: list[Mark] = []
        graph = plan.subject and plan.subject.graph
        if graph and isinstance(answer, Shortlist):
            for place, link in enumerate(answer.links, start=1):
                source, target = graph.edges[link.row].tolist()
                marks.append((answer.action, source, target, str(place)))
        elif isinstance(graph, Timetable) and plan.question == "changes":
            marks = self._leg_marks(graph)
        elif graph and plan.question == "changes":
            index = graph.index_of
            marks = [(it.action, index(it.source), index(it.target), "") for it in self._settled()]
        self._map.draw(graph, self._state.placing if graph else None, marks, plan.edits.anchor)

    def _leg_marks(self, timetable: Timetable) -> list[Mark]:
        picker = self._plan.picker
        marks: list[Mark] = []
        if picker.kind != "carrier":
            marks.append(("chosen", picker.line[0], picker.line[1], ""))
        for action in ("reinforce", "close"):
            rows = [it.rows(timetable) for it in self._settled() if it.action == action]
            lines = timetable.edges[bundles(timetable, np.concatenate([[], *rows]).astype(int))[0]]
            marks += [(action, source, target, "") for source, target in lines.tolist()]
        return marks

    def _verdict(self, answer: Any, made: tuple[Change, ...], question: str, _subject: Any) -> str:
        if answer is None:
            is_idle = question == "changes" and not made
            return _HINTS[self._state.has_legs] * is_idle
        if isinstance(answer, Shortlist):
            text = answer.describe()
            return text + " The search leaves out your changes." * bool(made)
        too_many = " The changes are too many for a link to carry." * (not self._plan.edits.changes)
        return f"{answer.describe()} In each run both networks meet the same demands.{too_many}"

    def _list(self, answer: Any, _made: Any, question: str, subject: Any) -> pd.DataFrame | None:
        if subject and isinstance(answer, Shortlist) and answer.links:
            (title, names), *_ = link_columns(
                subject.graph, [it.row for it in answer.links]
            ).items()
            columns = {title: [f"({n}) {name}" for n, name in enumerate(names, 1)]}
            columns["Served"] = [_gain(it.effect) for it in answer.links]
            if answer.action == "reinforce":
                amounts = [f"+{it.capacity:,.0f}" for it in answer.links]
                columns["Seats" if self._state.has_legs else "Capacity"] = amounts
            return pd.DataFrame(columns)
        if question != "changes" or not (changes := self._settled()):
            return None
        graph, has_legs = subject.graph, isinstance(subject.graph, Timetable)
        joint = " → " if graph.directed else " – "

        def name(change: Any) -> str:
            ends = (str(end)[:60] for end in change[1:3])
            return change.subject(graph) if has_legs else joint.join(ends)

        rows = [(name(it), it.describe()) for it in changes[-_LISTED:]]
        rows += [(f"and {len(changes) - _LISTED:,} more", "")] * (len(changes) > _LISTED)
        return pd.DataFrame(rows, columns=["Legs" if has_legs else "Link", "Change"])

    def _list_csv(self) -> str:
        if not isinstance(answer := self._plan.what_if.answer, Shortlist):
            raise ValueError("There is no list to save yet.")
        return to_csv(shortlist_table(answer, self._plan.subject.graph))


def _gain(effect: Effect) -> str:
    if not (effect.gain or effect.error):
        return "no change seen"
    text = with_error(effect.gain, effect.error, "+").replace(" ", "\xa0")
    return text if effect.is_clear else f"{text} (may\xa0be\xa0zero)"


def _headline(answer: object) -> str:
    return f"Served: {_gain(answer)}" if isinstance(answer, Effect) else ""
