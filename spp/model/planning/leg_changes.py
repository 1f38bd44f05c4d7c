"""Cancelling legs of a timetable, and adding seats to them."""

from collections.abc import Iterable
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ...checks import whole_number
from ...graphs.timetable import MAX_SEATS, Timetable
from ...wording import listed, quoted

KINDS = ("leg", "trip", "route", "carrier")


class LegChange(NamedTuple):
    """The fate of one leg, by its row, or of all legs of a trip, a route or a carrier."""

    action: str  # "close" or "reinforce"
    kind: str
    name: Any
    seats: float | None = None  # what each leg gains; by default as many again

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
        names = getattr(timetable, f"{self.kind}s")
        if names is None:
            raise ValueError(f"the timetable names no {self.kind}s")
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
