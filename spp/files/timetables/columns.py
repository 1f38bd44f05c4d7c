"""Which column of a table of legs has which role."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from ...wording import listed
from ..networks.formats import open_content
from ..tables.clock import moment
from ..tables.headers import named_ends
from ..tables.numbers import is_number
from ..tables.options import Options
from ..tables.sheet import Sheet
from ..tables.table import Table, squash
from ..tables.unpack import Unpacked, unpack
from .options import TimetableOptions

_GLANCE = 1 << 16
_PLANNED = "(crs|sched|scheduled|planned)"
_SUFFIX = "(datetime|time|at|ts|timestamp)?(utc|gmt|local|s|sec|secs|seconds|min|minutes|hhmm)?"


def _time_names(words: str, short: str, vague: str) -> tuple[str, ...]:
    return (
        f"{_PLANNED}({words}){_SUFFIX}|{short}",
        f"(time|timeof|local|utc|heurede?|horade)?({words}){_SUFFIX}",
        f"({words})date",
        f"({vague}){_SUFFIX}",
    )


# Patterns for squashed names, in order of trust.
_NAMES = {
    "departure": _time_names(
        "departure|departs?|departing|dep|dept|leaves?|abfahrt(szeit)?|abflug|départ|salida|partida",
        "std",
        "start|begin",
    ),
    "arrival": _time_names(
        "arrival|arrives?|arriving|arr|ankunft(szeit)?|arrivée|llegada|chegada", "sta", "end"
    ),
    "date": ("(dep|departure)date", "(fl|flight|service|travel)?date|datum|fecha", "day"),
    "arrival_date": ("(arr|arrival)date",),
    "seats": ("(n|num|numberof|total|available)?seats|capacity|seatcapacity|sitze|plätze",),
    "length": ("(length|distance|dist)(in)?(km|mi|miles|m|nm)?|miles|km|kilomet(er|re)s",),
    "trip": ("trip(id)?", "(op(erating)?carrier)?(train|flight|fl)(id|no|nr|num|number)?"),
    "carrier": (
        "(op|operating|unique|opunique|reporting)?(carrier|airline|operator|agency)(id|code|name)?",
    ),
    "route": ("(route|line)(id|name)?",),
    "mode": ("mode",),
}
_TIMES = ("departure", "arrival")


def open_table(content: Unpacked, options: Options) -> Sheet:
    sheet = open_content(content, options)
    if not isinstance(sheet, Sheet):
        raise ValueError(f"it is {sheet.format}, not a GTFS feed or a table of legs")
    if not options.picked and (name := _header_cell(sheet)):
        options = replace(options, source=name, target=name)  # The row with that name.
    sheet.take_header(options)
    return sheet


def _header_cell(sheet: Sheet) -> str | None:
    """The name of the departures, in the first row that names arrivals too."""
    patterns = [re.compile("|".join(_NAMES[role][:3])) for role in _TIMES]
    for index in range(min(len(sheet.rows), 30)):
        row = sheet.rows.row(index)[:200]
        departures, arrivals = ([it for it in row if p.fullmatch(squash(it))] for p in patterns)
        if departures and arrivals:
            return departures[0]
    return None


def has_times(data: bytes) -> bool:
    """Whether a file's first rows are a table with columns of departure and arrival times."""
    with suppress(ValueError):
        content = unpack(data, Options())
        if not content.zipped and not content.data.startswith(b"PAR1"):
            content = content._replace(data=_head(content.data))
        table = open_table(content, Options(max_rows=200)).table()
        # Any contact has a start and an end, so those names make no timetable.
        found = [_called(table, role, _NAMES[role][:3]) for role in _TIMES]
        if found[0] is not None and found[1] is not None:
            return _ends(table.names, found) is not None
    return False


def with_date(table: Table) -> Table:
    """Add a column of dates to a table that has the year, the month and the day apart."""
    found = (table.named("year"), table.named("month"), table.named("dayofmonth", "day"))
    parts = [index for index in found if index is not None]
    if len(parts) < 3:
        return table
    return table.plus("date", lambda: (10_000, 100, 1) @ np.array([*map(table.numbers, parts)]))


def find_columns(table: Table, options: TimetableOptions) -> dict[str, int]:
    """The column for each role that has one: as chosen, or else by its name."""
    chosen = options.columns or {}
    found = {role: table.find(it, role) for role, it in chosen.items() if it is not None}
    for role in _NAMES:
        if role not in chosen:
            column = _called(table, role, _NAMES[role], list(found.values()))
            found |= {} if column is None else {role: column}
    if ends := _ends(table.names, [found.get(role) for role in _NAMES]):
        found = dict(zip(("origin", "destination"), ends, strict=True)) | found
    for role in ("origin", "destination", *_TIMES):
        if role not in found:
            known = listed(table.names) if any(table.names) else "its unnamed ones"
            raise ValueError(
                f"it has no column of {role}s among {known}; choose one with "
                f"columns= (--columns {role}=NAME)"
            )
    for first, second in (("origin", "destination"), _TIMES):
        if found[first] == found[second]:
            raise ValueError(f"the {first} and the {second} need two different columns")
    return found


def _called(
    table: Table, role: str, patterns: Sequence[str], taken: Sequence[int] = ()
) -> int | None:
    for pattern, (index, name) in product(patterns, enumerate(table.names[:200])):
        is_named = index not in taken and re.fullmatch(pattern, squash(name))
        # "Departure" may as well head the stations.
        if is_named and (role not in _TIMES or _holds_times(table, index, name)):
            return index
    return None


def _holds_times(table: Table, index: int, name: str) -> bool:
    cells = [cell for cell in table.column(index)[:50].to_pylist() if cell]
    is_time = [moment(cell) is not None or is_number(cell) for cell in cells]
    return "time" in name.lower() or 2 * sum(is_time) >= len(cells) > 0


def _ends(names: Sequence[str], taken: Sequence[int | None]) -> tuple[int, int] | None:
    free = ["" if index in taken else name for index, name in enumerate(names)]
    short = [re.sub(r"(?i)^(dep|arr)(?=[\W_]|st|air)", _in_full, name) for name in free]
    return next(iter(named_ends(short)), None)


def _in_full(found: re.Match[str]) -> str:
    return "departure" if found[1].lower() == "dep" else "arrival"


def _head(data: bytes) -> bytes:
    """Whole lines from the top, in an even number of bytes for the sake of UTF-16."""
    if len(data) <= _GLANCE:
        return data
    end = data.rfind(b"\n", 0, _GLANCE) + 1 or _GLANCE
    return data[: end + (-end % 4 if b"\0" in data[:100] else 0)]
