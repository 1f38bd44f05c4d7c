"""Cancelling legs of a timetable, and adding seats to them."""

from collections.abc import Iterable
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ...checks import whole_number
from ...graphs.legs import Names
from ...graphs.timetable import MAX_SEATS, Timetable
from ...wording import listed, quoted

KINDS = ("leg", "trip", "route", "carrier")


class LegChange(NamedTuple):
    """The fate of one leg, by its row, or of all legs of a trip, a route or a carrier."""

    action: str  # "close" or "reinforce"
    kind: str
    name: Any
    seats: float | None = None  # what each leg gains; by default as many again

    @classmethod
    def at(
        cls, timetable: Timetable, action: str, kind: str, place: int, seats: int | None = None
    ) -> "LegChange":
        """The change of the leg, trip, route or carrier with this place among those of its kind."""
        name = place if kind == "leg" else _names(timetable, kind).names[place]
        return cls(action, kind, name, seats)

    def place(self, timetable: Timetable) -> int:
        if self.kind == "leg":
            return int(self.name)
        return _names(timetable, self.kind).names.index(str(self.name))

    def rows(self, timetable: Timetable) -> np.ndarray:
        """The legs that it is about. Refuses a change that does not fit the timetable."""
        if self.action not in ("close", "reinforce"):
            raise ValueError(
                f"on a timetable the action must be close or reinforce, not {quoted(self.action)}"
            )
        if self.seats is not None and self.action == "close":
            raise ValueError("what is cancelled takes no seats")
        if self.seats is not None:
            whole_number("the seats to add", self.seats, 1, MAX_SEATS)
        if self.kind not in KINDS:
            raise ValueError(
                f"a change of a timetable names one of {listed(KINDS)}, not {quoted(self.kind)}"
            )
        if self.kind == "leg":
            is_digits = not isinstance(self.name, Real) and str(self.name).isdecimal()
            row = int(self.name) if is_digits else self.name
            return np.array([whole_number("a leg's row", row, 0, timetable.n_edges - 1)])
        names = _names(timetable, self.kind)
        if not len(rows := np.flatnonzero(names.bearing(self.name))):
            raise ValueError(
                f"unknown {self.kind} {quoted(self.name)}; there are {listed(names.names)}"
            )
        return rows

    def subject(self, timetable: Timetable) -> str:
        if self.kind == "leg":
            return timetable.link_name(int(self.rows(timetable)[0]))
        return f"{self.kind.capitalize()} {str(self.name)[:60]}"

    def describe(self) -> str:
        if self.action == "close":
            return "cancelled"
        return "seats doubled" if self.seats is None else f"seats +{self.seats:,.0f}"


def _names(timetable: Timetable, kind: str) -> Names:
    if (names := timetable.names_of(kind)) is None:
        raise ValueError(f"the timetable names no {kind}s")
    return names


def change_legs(timetable: Timetable, changes: Iterable[LegChange]) -> Timetable:
    """Seats that several changes add to a leg add up, and a cancellation overrides them."""
    kept, seats = np.ones(timetable.n_edges, bool), timetable.seats.copy()
    for change in changes:
        rows = change.rows(timetable)
        if change.action == "close":
            kept[rows] = False
        else:
            seats[rows] += timetable.seats[rows] if change.seats is None else int(change.seats)
    return timetable.subgraph(kept, seats)
