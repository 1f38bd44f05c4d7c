"""What a caller may say about a timetable's file, and the limits on what is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ...checks import positive_number, whole_number
from ...graphs.rules import MIN_CONNECTION, Rules
from ...graphs.timetable import MAX_SEATS, RULES
from ...wording import listed, quoted
from ..tables.options import MAX_BYTES, Column, Options
from . import typed

DEFAULT_SEATS = 50
MAX_FEED_BYTES = 2**30
MAX_LEGS = 10_000_000
ROLES = ["origin", "destination", "departure", "arrival", "date", "arrival_date"]
ROLES += ["seats", "length", "trip", "carrier", "route", "mode"]
TIME_UNITS = ("hhmm", "seconds", "minutes", "hours", "days")

_TYPED: dict[str, Callable[[str], Any]] = {
    "seats": typed.parse_seats,
    "min_connection": typed.parse_duration,
    "interline": typed.parse_duration,
    "alliances": typed.parse_alliances,
    "window": typed.parse_window,
    "columns": typed.parse_columns,
}
_FOR_TABLES = ("columns", "day_first", "time_unit", "header", "sheet")


@dataclass(frozen=True)
class TimetableOptions:
    """The options of `spp.read_timetable`. JSON can hold them, and typed forms are understood.

    Attributes
    ----------
    date, seats
        As for `read_timetable`.
    join
        Stops within so many metres of each other become one station.
    cost, min_connection, cooperation, alliances, interline, window
        See `Rules`.
    columns
        A table's column for any of `ROLES`, by name or 0-based index; `None` for no column.
    day_first
        Whether 01/02/2024 is in February, where a table leaves that in doubt.
    time_unit
        One of `TIME_UNITS`: what times that are bare numbers count.
    header, sheet, encoding
        As for `read_graph`.
    max_bytes, max_legs
        Limits, which a server may tighten.

    Examples
    --------
    >>> options = TimetableOptions(seats="bus=60, 50", min_connection="5min")
    >>> options.seats, options.min_connection
    ({'bus': 60, 'default': 50}, 300.0)
    """

    date: str | None = None
    seats: int | Mapping[str, int] | None = None
    join: float = 0
    cost: str = "duration"
    min_connection: float = MIN_CONNECTION
    cooperation: str = "full"
    alliances: tuple[tuple[str, ...], ...] = ()
    interline: float | None = None
    window: tuple[float, float] | None = None
    columns: Mapping[str, Column | None] | None = None
    day_first: bool | None = None
    time_unit: str | None = None
    header: bool | None = None
    sheet: str | None = None
    encoding: str | None = None
    max_bytes: int = MAX_FEED_BYTES
    max_legs: int = MAX_LEGS

    def __post_init__(self) -> None:
        values = self.__dict__
        values |= {k: parse(values[k]) for k, parse in _TYPED.items() if isinstance(values[k], str)}
        values |= vars(self.rules)
        values["date"] = typed.parse_date(self.date).isoformat() if self.date else None
        values["seats"] = _checked_seats(self.seats)
        values["join"] = positive_number("join", self.join) if self.join else 0
        if unknown := set(self.columns or ()) - set(ROLES):
            raise ValueError(f"columns can be chosen for {listed(ROLES)}, not {listed(unknown)}")
        if self.time_unit not in (None, *TIME_UNITS):
            units = ", ".join(TIME_UNITS)
            raise ValueError(f"time_unit must be one of {units}, not {quoted(self.time_unit)}")

    @property
    def rules(self) -> Rules:
        return Rules(**{name: getattr(self, name) for name in RULES})

    @property
    def table(self) -> Options:
        """What the reader of tables needs to know."""
        ends = ((self.columns or {}).get(role) for role in ROLES[:2])
        layout: dict[str, Any] = {k: getattr(self, k) for k in ("header", "sheet", "encoding")}
        return Options(next(ends), next(ends), **layout, max_bytes=min(self.max_bytes, MAX_BYTES))

    def for_tables_only(self) -> list[str]:
        """The options that were given and mean nothing for a feed."""
        return [name for name in _FOR_TABLES if getattr(self, name) not in (None, {})]

    def check_size(self, legs: float, trips: float = 0) -> None:
        limits = (("legs", legs, self.max_legs), ("trips", trips, self.max_legs // 5))
        for noun, count, limit in limits:
            if count > limit:
                raise ValueError(f"it has {count:,.0f} {noun}, past the limit of {limit:,}")


def _checked_seats(seats: Any) -> int | dict[str, int] | None:
    if isinstance(seats, Mapping):
        return {
            str(key): whole_number(f"the seats of {quoted(key)}", count, 1, MAX_SEATS)
            for key, count in seats.items()
        }
    return None if seats is None else whole_number("seats", seats, 1, MAX_SEATS)
