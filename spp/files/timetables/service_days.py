"""On which days a feed's services run."""

import datetime
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ...wording import listed, quoted
from .feed import Feed, converted, natural, rows_in
from .typed import parse_date

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MAX_STRETCHES = 20  # The specification allows a service one row, but feeds have a few.


class Calendar:
    """`calendar.txt` and its exceptions, for the given services. Days are ordinals."""

    def __init__(self, feed: Feed, services: Any) -> None:
        self._n_services = len(services)
        weeks = feed.read("calendar.txt", ("service_id", *_WEEK, "start_date", "end_date"))
        columns = {day: converted(weeks, day, _flag, "0 or 1") > 0 for day in _WEEK}
        for end in ("start", "end"):
            columns[end] = converted(weeks, f"{end}_date", _ordinal, "a date").astype(int)
        regular = pd.DataFrame(columns | {"service": rows_in(weeks, "service_id", services)})
        self._regular = regular.query("service >= 0 and start <= end").drop_duplicates()

        dates = feed.read("calendar_dates.txt", ("service_id", "date", "exception_type"))
        columns = {
            "service": rows_in(dates, "service_id", services),
            "day": converted(dates, "date", _ordinal, "a date").astype(int),
            "runs": converted(dates, "exception_type", {"1": 1, "2": 0}.get, "1 or 2") > 0,
        }
        exceptions = pd.DataFrame(columns).query("service >= 0")
        self._exceptions = exceptions.drop_duplicates(["service", "day"], keep="last")
        sizes = [
            np.bincount(it["service"], minlength=len(services))
            for it in (self._regular, exceptions)
        ]
        if sizes[0].max(initial=0) > _MAX_STRETCHES:
            service = quoted(services[sizes[0].argmax()])
            raise ValueError(f"calendar.txt has {sizes[0].max():,} rows for the service {service}")
        if len(lacking := services[(sizes[0] + sizes[1] == 0) & (services != "")]):
            feed.notes.append(f"Left out the trips of services without days: {listed(lacking)}.")

    def running(self, day: int) -> np.ndarray:
        """A mask of the services."""
        regular, mask = self._regular, np.zeros(self._n_services, bool)
        is_on = (regular["start"] <= day) & (day <= regular["end"]) & regular[_WEEK[(day - 1) % 7]]
        mask[regular["service"][is_on]] = True
        exceptions = self._exceptions[self._exceptions["day"] == day]
        mask[exceptions["service"]] = exceptions["runs"]
        return mask

    def choose(self, date: str | None, trips: np.ndarray) -> int:
        """That date or else the first of the busiest, given each service's number of trips."""
        if date and trips[self.running(day := parse_date(date).toordinal())].any():
            return day
        days, counts = self._daily(trips)
        if not counts.any():
            raise ValueError("no trip runs on any date: the calendar has none of their service_id")
        busiest, served = int(days[counts.argmax()]), days[counts > 0]
        if date:
            raise ValueError(
                f"it has no service on {date}; the feed runs from {iso(served[0])} to "
                f"{iso(served[-1])}, and is busiest on {iso(busiest)}"
            )
        return busiest

    def _daily(self, trips: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """All days from the first to the last, and the number of trips on each."""
        regular, exceptions = self._regular, self._exceptions
        named = np.concatenate([regular["start"], regular["end"], exceptions["day"]])
        if not len(named):
            return named, named
        first = named.min()
        days = np.arange(first, named.max() + 2)
        counts = np.zeros(len(days))
        for weekday, name in enumerate(_WEEK):
            rows = regular[regular[name]]
            weights = trips[rows["service"]]
            steps = np.bincount(rows["start"] - first, weights, len(days))
            steps = steps - np.bincount(rows["end"] + 1 - first, weights, len(days))
            counts += steps.cumsum() * ((days - 1) % 7 == weekday)
        # An exception replaces whatever the week says of its service on its day.
        both = exceptions.merge(regular, on="service")
        was_on = both[list(_WEEK)].to_numpy(bool)[np.arange(len(both)), (both["day"] - 1) % 7]
        replaced = both[was_on & both["day"].between(both["start"], both["end"])]
        for rows, sign in ((replaced, -1), (exceptions[exceptions["runs"]], 1)):
            counts += sign * np.bincount(rows["day"] - first, trips[rows["service"]], len(days))
        return days, counts


def iso(day: int) -> str:
    return datetime.date.fromordinal(int(day)).isoformat()


def _flag(text: str) -> int | None:
    return value if (value := natural(text or "0")) in (0, 1) else None


def _ordinal(text: str) -> int | None:
    with suppress(ValueError):
        return parse_date(text).toordinal()
    return None
