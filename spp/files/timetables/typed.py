"""A timetable's options as people type them, on the command line or in the dashboard."""

import datetime
import re
from contextlib import suppress

from ...checks import typed_count
from ...graphs.timetable import DAY, AnyNetwork, cost_of
from ...model.budget import Budget
from ...wording import quoted
from ..tables.clock import time_of_day

_NUMBER = r"(\d{1,9}(?:\.\d*)?|\.\d+)"
_DURATION = re.compile(
    rf"(?:{_NUMBER}\s*h(?:rs?|ours?)?\s*)?(?:{_NUMBER}\s*m(?:ins?|inutes?)?\s*)?"
    rf"(?:{_NUMBER}\s*s(?:ecs?|econds?)?)?"
)


def parse_seats(text: str) -> int | dict[str, int] | None:
    """One number, or numbers by route or mode; a bare one is for the rest. Nothing is `None`.

    >>> parse_seats("137"), parse_seats("bus=60, subway=900, 50")
    (137, {'bus': 60, 'subway': 900, 'default': 50})
    """
    if re.search(r"\d,\d{3}\s*([,;]|$)", text):
        raise ValueError(f"write the seats in {quoted(text)} without a thousands mark")
    seats: dict[str, int] = {}
    for part in _parts(text):
        key, _, number = (piece.strip() for piece in part.rpartition("="))
        if (count := typed_count(number)) is None:
            raise ValueError(
                f"{quoted(part)} is not a number of seats; write 50, or bus=60, subway=900, 50"
            )
        if seats.setdefault(key or "default", count) != count:
            raise ValueError(f"the seats of {quoted(key or 'default')} are given twice")
    return seats["default"] if list(seats) == ["default"] else seats or None


def parse_alliances(text: str) -> tuple[tuple[str, ...], ...]:
    """Groups of carriers.

    >>> parse_alliances("AA+AS, DL + KL")
    (('AA', 'AS'), ('DL', 'KL'))
    """
    groups = tuple(tuple(name.strip() for name in part.split("+")) for part in _parts(text))
    if any(len(group) < 2 or not all(group) for group in groups):
        raise ValueError(f"{quoted(text)} is not a list of alliances; write AA+AS, DL+KL")
    return groups


def parse_window(text: str) -> tuple[float, float] | None:
    """Two times of day, in seconds. An end before the start is on the next day.

    >>> parse_window("07:00-09:30"), parse_window("11pm to 1am")
    ((25200.0, 34200.0), (82800.0, 90000.0))
    """
    if not text.strip():
        return None
    ends = [end.strip() for end in re.split(r"[-\u2013\u2014]|\bto\b", text)]
    times = [time_of_day(f"{end}:00" if end.isdecimal() else end) for end in ends]
    if len(times) != 2 or times[0] is None or times[1] is None:
        raise ValueError(f"{quoted(text)} is not a window of times; write 07:00-09:30")
    return times[0], times[1] + DAY * (times[1] < times[0])


def parse_duration(text: str) -> float | None:
    """Seconds. A bare number is seconds already, and nothing is `None`.

    >>> parse_duration("120"), parse_duration("31min"), parse_duration("1h 30m")
    (120.0, 1860.0, 5400.0)
    """
    plain = text.strip().lower()
    if not plain:
        return None
    if found := _DURATION.fullmatch(f"{plain}s" if re.fullmatch(_NUMBER, plain) else plain):
        hours, minutes, seconds = (float(part or 0) for part in found.groups())
        return 3600 * hours + 60 * minutes + seconds
    raise ValueError(f"{quoted(text)} is not a duration; write 120 for seconds, 31min or 1.5h")


def seconds_in(text: str) -> float | None:
    """Read a duration that names its units; None for anything else."""
    try:
        return None if text.strip()[-1:] in "0123456789." else parse_duration(text)
    except ValueError:
        return None


def any_budget(text: str) -> Budget:
    """Read a budget before its cost is known."""
    return Budget.parse(seconds_in(text) or text)


def budget_on(network: AnyNetwork, text: str) -> Budget:
    """Read a budget, which may name its units where the cost is duration."""
    return any_budget(text) if cost_of(network) == "duration" else Budget.parse(text)


def parse_date(date: str | datetime.date) -> datetime.date:
    """A day, written with its year first.

    >>> parse_date("20241216")
    datetime.date(2024, 12, 16)
    """
    pattern = r"(\d{4})(?:(\d\d)(\d\d)|[-/.](\d\d?)[-/.](\d\d?)(?:[ T][\d:.+-]+)?)"
    if found := re.fullmatch(pattern, str(date).strip()):
        with suppress(ValueError):
            return datetime.date(*(int(part) for part in found.groups() if part))
    raise ValueError(f"{quoted(date)} is not a date; write it as 2024-12-16")


def parse_columns(text: str) -> dict[str, str | None]:
    """Which column has which role. Nothing after the sign means that none has.

    >>> parse_columns("departure=STD, trip=")
    {'departure': 'STD', 'trip': None}
    """
    parts = [part.partition("=") for part in _parts(text)]
    if not all(sign for _, sign, _ in parts):
        raise ValueError(f"{quoted(text)} does not choose columns; write departure=STD, arrival=3")
    return {role.strip().lower(): column.strip() or None for role, _, column in parts}


def _parts(text: str) -> list[str]:
    """Split at semicolons if there are any, so that names may hold commas."""
    return [part.strip() for part in text.split(";" if ";" in text else ",") if part.strip()]
