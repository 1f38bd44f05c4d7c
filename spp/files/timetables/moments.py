"""The departures and arrivals of a table of legs, as seconds on one clock.

Where dates can be read in several orders, all are tried, and the table has to tell them apart.
"""

import datetime
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from ...graphs.timetable import DAY
from ...wording import counted, quoted
from ..tables.clock import day_number, moment, plain, zone_offset
from ..tables.numbers import LOOKS_NUMERIC
from ..tables.table import Table, squash
from ..tables.text import matches
from .options import TIME_UNITS, TimetableOptions

_LONGEST_NIGHT = 18 * 3600  # A leg that would take longer is a slip, not an overnight one.
_LONGEST_LEG = 20 * DAY  # With day and month swapped, a night takes a month.
_UNITS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": DAY}
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_ENOUGH_HHMM = 20  # So many counts of minutes would hardly all end in 00 to 59.


class Times(NamedTuple):
    seconds: np.ndarray  # (L, 2) from the midnight before the first departure
    days: np.ndarray | None  # (L,) the ordinal of each departure's date, where that is known
    first_day: int | None
    is_dated: bool


class _Column(NamedTuple):
    """Times as written. Dates are codes into `texts`, and may come from another column."""

    seconds: np.ndarray
    zones: np.ndarray
    dates: np.ndarray
    texts: list[str]
    source: int


def read_times(
    table: Table, columns: dict[str, int], options: TimetableOptions, notes: list[str]
) -> Times:
    ends = [columns["departure"], columns["arrival"]]
    start, end = _written(table, ends, options.time_unit, notes)
    start = _with_dates(table, start, columns.get("date"))
    end = _with_dates(table, end, columns.get("arrival_date"))
    seconds = np.column_stack([start.seconds, end.seconds])
    seconds -= _offsets(table, ends, np.column_stack([start.zones, end.zones]), notes)
    if any(end.texts) and not any(start.texts):
        raise ValueError("the arrivals have dates, but the departures have none")
    days, is_known = np.zeros(seconds.shape), False
    if any(start.texts):
        days, is_known = _days(table, [start, end if any(end.texts) else start], seconds, options)
        notes += ["The order of day and month is unclear, but does not matter."] * (not is_known)
    seconds += DAY * (days - days.min())
    if not any(end.texts):
        behind = seconds[:, 0] - seconds[:, 1]
        overnight = (behind > 0) & (-behind % DAY <= _LONGEST_NIGHT)
        seconds[overnight, 1] += DAY * np.ceil(behind[overnight] / DAY)
        if overnight.any():
            notes.append(
                f"Took {counted(overnight.sum(), 'leg')} to arrive on the next day, the first on "
                f"line {table.lines[overnight.argmax()]}."
            )
    if (early := seconds[:, 1] < seconds[:, 0]).any():
        row = int(early.argmax())
        leaves, arrives = (quoted(table.column(index)[row].as_py()) for index in ends)
        raise ValueError(
            f"the leg on line {table.lines[row]} arrives before it leaves: at {arrives}, having "
            f"left at {leaves}; if these are local times, add their zones, as in 09:25-05:00"
        )
    if not is_known:
        return Times(seconds, None, None, any(start.texts))
    return Times(seconds, days[:, 0], int(days.min()), True)


def _written(table: Table, ends: list[int], unit: str | None, notes: list[str]) -> list[_Column]:
    for index in ends:
        table.refuse(index, matches(table.column(index), "^$"), "but every leg needs its times")
    is_bare = np.mean([matches(table.column(i), f"^{LOOKS_NUMERIC}$") for i in ends]) > 0.5
    if is_bare:
        return _numbers(table, ends, unit, notes)
    if unit:
        raise ValueError("time_unit is for times that are bare numbers, which these are not")
    return [_moments(table, index) for index in ends]


def _moments(table: Table, index: int) -> _Column:
    codes, found = _distinct(table, index, moment)
    table.refuse(index, np.array([it is None for it in found])[codes], "which is not a time")
    dates, seconds, zones = (np.array(part, object) for part in zip(*found, strict=True))
    if not all(dates):  # Excel holds 25:10 as ten past one on the first day of 1900.
        for row in np.flatnonzero([bool(re.match("1900-01-|1899-12-3", it)) for it in dates]):
            seconds[row] += DAY * int(dates[row][-2:]) * dates[row].startswith("1900")
            dates[row] = ""
    texts, numbers = np.unique(dates, return_inverse=True)
    return _Column(seconds.astype(float)[codes], zones[codes], numbers[codes], list(texts), index)


def _numbers(table: Table, ends: list[int], unit: str | None, notes: list[str]) -> list[_Column]:
    values = np.array([table.numbers(index) for index in ends])
    for index, column in zip(ends, values, strict=True):
        table.refuse(index, ~np.isfinite(column), "which is not a time")
    is_hhmm = (values % 1 == 0) & (values % 100 < 60) & (values >= 0) & (values < 4800)
    if not unit:
        unit = _unit(table, ends, values, bool(is_hhmm.all()))
        notes.append(f"Read the times as {unit}, all on one clock.")
    if unit == "hhmm":
        for index, fits in zip(ends, is_hhmm, strict=True):
            table.refuse(index, ~fits, "which is not a time as hhmm")
        values = values // 100 * 3600 + values % 100 * 60
    else:
        values = np.round(values * _UNITS[unit], 0 if unit == "days" else 6)
    date, first = "", int(values.min() // DAY)
    if 10_000 < first < 80_000 and unit in ("days", "seconds"):  # Excel's dates, and Unix time.
        epoch = _EXCEL_EPOCH if unit == "days" else datetime.date(1970, 1, 1)
        date = (epoch + datetime.timedelta(first)).isoformat()
        values -= first * DAY
    blank, zeros = np.full(len(table), "", object), np.zeros(len(table), int)
    return [_Column(it, blank, zeros, [date], i) for it, i in zip(values, ends, strict=True)]


def _unit(table: Table, ends: list[int], values: np.ndarray, may_be_hhmm: bool) -> str:
    name, low, high = squash(table.names[ends[0]]), values.min(), values.max()
    if stated := re.search(r"(?i)[\W_](s|sec|secs|seconds|min|minutes)\W*$", table.names[ends[0]]):
        return "seconds" if stated[1].lower().startswith("s") else "minutes"
    is_padded = any(matches(table.column(index), r"^0\d{3}$").any() for index in ends)
    is_varied = len(np.unique(values)) >= _ENOUGH_HHMM and high >= 600
    if may_be_hhmm and (is_padded or is_varied or re.search("^crs|hhmm", name)):
        return "hhmm"
    if (values % 1).any() and ((low >= 0 and high <= 1) or 30_000 < low <= high < low + 400 < 6e4):
        return "days"
    if 9e8 < low <= high < 4e9:
        return "seconds"
    raise ValueError(
        f"{table.cell(ends[0], 0)}, a bare number; say what the times count with "
        f"time_unit= (--time-unit): {', '.join(TIME_UNITS)}"
    )


def _with_dates(table: Table, column: _Column, index: int | None) -> _Column:
    if index is None or any(column.texts):
        return column
    codes, texts = _distinct(table, index, _date_in)
    return column._replace(dates=codes, texts=texts, source=index)


def _date_in(cell: str) -> str:
    """A date without the midnight that Excel adds."""
    if re.fullmatch(r"[2-7]\d{4}", cell):
        return (_EXCEL_EPOCH + datetime.timedelta(int(cell))).isoformat()
    found = moment(cell)
    return found.date if found and found.date else plain(cell)


def _offsets(table: Table, ends: list[int], zones: np.ndarray, notes: list[str]) -> np.ndarray:
    """How far each time is ahead of the clock of the first row's departure."""
    names = set(zones.ravel().tolist())
    if len(names) == 1:
        return np.zeros(zones.shape)
    known = {name: zone_offset(name) for name in names}
    offsets = np.array([known[name] for name in zones.ravel()], float).reshape(zones.shape)
    for index, column in zip(ends, offsets.T, strict=True):
        why = "but where zones differ, every time needs its offset, as in 09:25-05:00"
        table.refuse(index, np.isnan(column), why)
    notes.append(f"Put all times on the clock of the first row, {zones[0, 0].upper()}.")
    return offsets - offsets[0, 0]


def _days(
    table: Table, ends: list[_Column], seconds: np.ndarray, options: TimetableOptions
) -> tuple[np.ndarray, bool]:
    """The ordinals of the dates, and whether they are right rather than only rightly spaced."""
    readings = [
        np.column_stack(
            [np.array([day_number(t, order) for t in end.texts], float)[end.dates] for end in ends]
        )
        for order in _orders(ends[0].texts, options.day_first)
    ]
    best = min(readings, key=lambda days: np.isnan(days).sum())
    for end, days in zip(ends, best.T, strict=True):
        table.refuse(end.source, np.isnan(days), "whose date is missing or unlike the others")
    readings = [days for days in readings if not np.isnan(days).any()]
    durations = [np.diff(DAY * days + seconds) for days in readings]
    sound = [((taken >= 0) & (taken < _LONGEST_LEG)).all() for taken in durations]
    first, *others = [it for it, ok in zip(readings, sound, strict=True) if ok] or readings
    if not (rivals := [days for days in others if (days != first).any()]):
        return first, True
    if not any(np.ptp(days - first) for days in rivals) and not options.date:
        return first, False
    row, side = divmod(int((first != rivals[0]).argmax()), 2)
    raise ValueError(
        f"{table.cell(ends[side].source, row)}, in which the day or the month may come first; "
        "say which with day_first= (--day-first, --month-first), or write dates as 2024-12-16"
    )


def _orders(dates: list[str], day_first: bool | None) -> list[str]:
    if day_first is not None:
        return ["dmy" if day_first else "mdy"]
    # Those who write dots put the day first.
    return ["dmy"] if all("." in date for date in dates) else ["dmy", "mdy", "ymd"]


def _distinct(table: Table, index: int, read: Callable[[str], Any]) -> tuple[np.ndarray, list[Any]]:
    coded = pc.dictionary_encode(table.column(index))
    return np.asarray(coded.indices), [read(cell) for cell in coded.dictionary.to_pylist()]
