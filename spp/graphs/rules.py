"""How people may travel on a timetable, and what they count as its cost."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ..checks import positive_number
from ..wording import quoted

COSTS = ("duration", "length", "legs", "seats")
COOPERATION = ("none", "alliances", "full")
MIN_CONNECTION = 120


@dataclass(frozen=True)
class Rules:
    """Times are in seconds.

    Attributes
    ----------
    cost : "duration", "length", "legs" or "seats"
        "seats" is the sum over an itinerary's legs of 1 / seats left.
    min_connection : positive number
        The least time from an arrival to a departure that is not the same trip's next.
    cooperation : "none", "alliances" or "full"
        Whether a change must keep to one carrier, to one alliance, or to neither.
    alliances : groups of carriers
        A carrier that is in none stands alone.
    interline : number, optional
        The least time for a change between two carriers, if that is longer.
    window : (start, end), optional
        When an itinerary may begin, both ends included.
    """

    cost: str = "duration"
    min_connection: float = MIN_CONNECTION
    cooperation: str = "full"
    alliances: tuple[tuple[str, ...], ...] = ()
    interline: float | None = None
    window: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        for name, allowed in (("cost", COSTS), ("cooperation", COOPERATION)):
            if not isinstance(value := getattr(self, name), str) or value not in allowed:
                raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {quoted(value)}")
        tidy: dict[str, Any] = {"alliances": _groups(self.alliances)}
        tidy["min_connection"] = positive_number("min_connection", self.min_connection)
        if self.interline is not None:
            tidy["interline"] = positive_number("interline", self.interline)
        if self.window is not None:
            tidy["window"] = _window(self.window)
        self.__dict__.update(tidy)
        if self.cooperation == "alliances" and not self.alliances:
            raise ValueError("cooperation in alliances needs alliances: say who is in each")


def _groups(alliances: Any) -> tuple[tuple[str, ...], ...]:
    given = alliances or ()
    groups = list(given) if isinstance(given, Iterable) else [given]
    if any(isinstance(group, str) or not isinstance(group, Iterable) for group in groups):
        raise ValueError('alliances must be groups of carriers, such as [["AA", "AS"], ["DL"]]')
    named = tuple(tuple(dict.fromkeys(map(str, group))) for group in groups)
    members = [carrier for group in named for carrier in group]
    if twice := [carrier for carrier in members if members.count(carrier) > 1]:
        raise ValueError(f"the carrier {quoted(twice[0])} is in more than one alliance")
    return named


def _window(window: Any) -> tuple[float, float]:
    ends = list(window) if isinstance(window, Iterable) else []
    if len(ends) != 2 or not all(isinstance(end, Real) and not math.isnan(end) for end in ends):
        raise ValueError(f"the window must be a start and an end in seconds, not {quoted(window)}")
    if ends[0] > ends[1]:
        raise ValueError("the window of departure times ends before it starts")
    return float(ends[0]), float(ends[1])
