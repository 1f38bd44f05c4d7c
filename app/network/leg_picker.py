"""Choosing what to cancel, or add seats to: a leg, a trip, a route or a carrier."""

from typing import Any

import numpy as np
import param

from spp.graphs.timetable import MAX_SEATS, Timetable
from spp.model.planning.leg_changes import KINDS, LegChange

from ..visit.visit import State
from .edits import Edits
from .network_map import bundles

MOST_CHOICES = 1000


class LegPicker(State):
    """A line on the map stands for many legs, so a click only narrows the list."""

    kind: Any = param.Selector(
        objects={"A leg": "leg"},
        label="Change",
        doc="One leg from a station to the next, or all legs of a trip, a route or a carrier.",
    )
    which: Any = param.Selector(
        objects={"": 0},
        label="Which",
        doc="Legs and trips are those between the two stations whose line you click on the map.",
    )
    seats = param.Integer(
        None,
        bounds=(1, MAX_SEATS),
        label="Seats to add",
        doc="To each leg. Left empty: as many again.",
    )
    line = param.Parameter(None, doc="The two stations whose legs are listed.")

    def __init__(self, edits: Edits) -> None:
        super().__init__(edits.visit)
        self._edits = edits
        self._timetable: Timetable | None = None
        self.param.watch(self._list, ["kind", "line"])

    def follow(self, timetable: Timetable | None) -> None:
        """Begin with the busiest line, unless the legs are the same."""
        before, self._timetable = self._timetable, timetable
        if timetable is None:
            return
        kinds = {f"A {kind}": kind for kind in KINDS if _tells_apart(timetable, kind)}
        self.param.kind.objects = kinds
        line = self.line
        if before is None or not np.array_equal(before.edges, timetable.edges):
            rows, counts = bundles(timetable)
            line = tuple(timetable.edges[rows[counts.argmax()]].tolist())
        self.param.update(kind=self.kind if self.kind in kinds.values() else "leg", line=line)
        self._list()

    def click(self, row: int) -> None:
        assert self._timetable is not None
        self.line = tuple(self._timetable.edges[row].tolist())
        self.kind = "leg" if self.kind == "carrier" else self.kind

    def cancel(self) -> None:
        self._edits.put(self._change("close"))

    def add_seats(self) -> None:
        self._edits.put(self._change("reinforce")._replace(seats=self.seats))

    def _change(self, action: str) -> LegChange:
        if self._timetable is None or self.which is None:
            raise ValueError(f"No {self.kind} is named here; click another line on the map.")
        return LegChange.at(self._timetable, action, self.kind, self.which)

    def _list(self, *_events: object) -> None:
        if (timetable := self._timetable) is None:
            return
        rows = np.flatnonzero((np.sort(timetable.edges) == sorted(self.line)).all(axis=1))
        rows = rows[np.lexsort((timetable.departures[rows], timetable.edges[rows, 0]))]
        if self.kind == "leg" or (named := timetable.names_of(self.kind)) is None:
            titles = {row: _leg_title(timetable, row) for row in rows[:MOST_CHOICES].tolist()}
        else:
            codes, names = named
            is_short = self.kind != "trip" and len(names) <= MOST_CHOICES
            shown = np.unique(codes) if is_short else codes[rows[:MOST_CHOICES]]
            titles = {code: names[code][:60] for code in shown.tolist() if names[code]}
            if is_short:
                titles = dict(sorted(titles.items(), key=lambda item: item[1]))
            else:
                first = dict(zip(codes[rows[::-1]].tolist(), rows[::-1].tolist(), strict=True))
                at = {code: timetable.clock(timetable.departures[first[code]]) for code in titles}
                titles = {code: f"{at[code]} {name}" for code, name in titles.items()}
        choices: dict[str, int | None] = {}
        for number, title in titles.items():
            choices[f"{title} ({number})" if title in choices else title] = number
        if (choices := choices or {"None here": None}) != self.param.which.get_range():
            self.param.which.objects = choices
            self.which = next(iter(choices.values()))


def _leg_title(timetable: Timetable, row: int) -> str:
    """The times come first: a narrow list cuts off the end."""
    times = (timetable.clock(it[row]) for it in (timetable.departures, timetable.arrivals))
    stations = (str(timetable.labels[node])[:60] for node in timetable.edges[row])
    return f"{'–'.join(times)}, {' → '.join(stations)}"


def _tells_apart(timetable: Timetable, kind: str) -> bool:
    if kind == "leg":
        return True
    names = timetable.names_of(kind)
    return names is not None and len(names.names) > 1
