"""One date or time, as people and spreadsheets write it."""

import datetime
import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

_TIME = (
    r"(?P<hour>\d{1,3})(?:(?:[:h]|\.(?=\d\d ?(?:[ap]|uhr)))(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?|(?= ?[ap]\.? ?m))"
    r"(?: ?(?P<half>[ap])(?:\.? ?m\.?)?(?![a-z])| ?(?:uhr|h|hrs)\b)?"
)
_MOMENT = re.compile(
    rf"(?:(?P<date>.{{4,40}}?)(?:,? (?:at )?|t|_))??{_TIME}"
    r"(?: ?(?P<zone>(?:utc|gmt)? ?[+-]\d\d(?::?\d\d)?|(?:utc|gmt)[+-]\d|z|[a-z]{3,4}))?"
    r"(?:\[[\w/+-]+\])?(?: ?\(?\+(?P<later>\d) ?(?:d|days?)?\)?)?"
)
_MONTHS = "january february march april may june july august september october november december"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_SPAN = re.compile(r"(\d{1,3}) days?,?")  # How Python and pandas write a time past 24:00.


class Moment(NamedTuple):
    """A time as a cell states it."""

    date: str  # still as text, since only the whole column tells its order; "" for none
    seconds: float  # from midnight
    zone: str


def plain(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).lower().replace("\u2212", "-")
    return " ".join(text.split()).lstrip("'")


def moment(cell: str) -> Moment | None:
    """Split a time of day from any date before it and any zone after it.

    >>> moment("5/9/2008 9:25 PM"), moment("01:10 +1").seconds
    (Moment(date='5/9/2008', seconds=77100.0, zone=''), 90600.0)
    """
    if not (found := _MOMENT.fullmatch(plain(cell))):
        return None
    hour, date, days = int(found["hour"]), found["date"] or "", int(found["later"] or 0)
    if found["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (found["half"] == "p")
    if span := _SPAN.fullmatch(date):
        date, days = "", int(span[1])
    seconds = float((found["second"] or "0").replace(",", "."))
    seconds += 60 * int(found["minute"] or 0) + 3600 * (hour + 24 * days)
    return Moment(date, seconds, found["zone"] or "")


def time_of_day(text: str) -> float | None:
    """The seconds from midnight, if the text is a time and nothing more."""
    found = moment(text)
    return found.seconds if found and not (found.date or found.zone) else None


def zone_offset(zone: str) -> int | None:
    """Seconds ahead of UTC. Names such as CST stand for several zones, and give `None`."""
    if zone in ("z", "utc", "gmt"):
        return 0
    if not (found := re.search(r"([+-])(\d\d?):?(\d\d)?$", zone)):
        return None
    return int(f"{found[1]}1") * (3600 * int(found[2]) + 60 * int(found[3] or 0))


def day_number(date: str, order: str) -> int | None:
    """A date's ordinal. The `order`, "dmy", "mdy" or "ymd", counts where the text leaves it open.

    >>> day_number("May 9th, 2008", "dmy") == day_number("9/5/08", "dmy") == 733171
    True
    """
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", plain(date)))
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    parts = re.findall(r"\d+|[^\W\d]+", re.sub("[年月日]", " ", text))
    words = [part for part in parts if not part.isdecimal()]
    if len(parts) != 3 or len(words) > 1:
        return None
    if words:
        months = [name.startswith(words[0]) for name in _MONTHS.split()]
        if sum(months) != 1:
            return None
        day, year = sorted((p for p in parts if p.isdecimal()), key=lambda part: len(part) == 4)
        month = str(months.index(True) + 1)
    elif len(parts[0]) == 4 or (order == "ymd" and re.fullmatch(r"\d\d-\d\d-\d\d", text)):
        year, month, day = parts
    elif order != "mdy":
        day, month, year = parts
    else:
        month, day, year = parts
    if len(year) in (2, 4):
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        with suppress(ValueError, OverflowError):
            return datetime.date(century + int(year), int(month), int(day)).toordinal()
    return None
