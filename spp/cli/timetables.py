"""The options with which commands read a timetable."""

from typing import Any

import click

from ..files.timetables.options import TIME_UNITS
from ..graphs.rules import COOPERATION, COSTS, MIN_CONNECTION

TIMETABLE_OPTIONS: dict[str, dict[str, Any]] = {
    "timetable": {
        "help": "Read a table as legs with times. So does each option down to --time-unit.",
        "is_flag": True,
    },
    "date": {"help": "The service day.  [default: a feed's busiest]", "metavar": "YYYY-MM-DD"},
    "seats": {
        "help": 'On each leg, or by route or mode: "bus=60, subway=900, 50".  '
        "[default: a table's column, or 50]",
        "metavar": "N",
    },
    "cost": {
        "help": "What an itinerary costs; a duration is in seconds.  [default: duration]",
        "type": click.Choice(COSTS),
    },
    "min_connection": {
        "help": f"The least time for a change: seconds, or 31min.  [default: {MIN_CONNECTION}]",
        "metavar": "TIME",
    },
    "cooperation": {
        "help": "Between which carriers one may change.  [default: full, or the --alliances]",
        "type": click.Choice(COOPERATION),
    },
    "alliances": {"help": 'Groups of carriers: "AA+AS, DL+KL".', "metavar": "GROUPS"},
    "interline": {"help": "The least time for a change between carriers.", "metavar": "TIME"},
    "window": {"help": "When itineraries may begin: 07:00-09:30.", "metavar": "FROM-TO"},
    "join": {"help": "Make one station of stops this near.", "type": float, "metavar": "METRES"},
    "columns": {"help": 'Of a table of legs: "departure=STD, arrival=STA".', "metavar": "ROLES"},
    "day_first": {"help": "How to read 01/02/2024.  [default: detected]", "off": "month-first"},
    "time_unit": {"help": "What times count that are numbers.", "type": click.Choice(TIME_UNITS)},
}
HINT = "It has departure and arrival times: add --timetable to read it as legs, not as a graph."


def timetable_arguments(typed: dict[str, Any]) -> dict[str, Any]:
    """Those of `read_timetable`, from the values of these options."""
    given = {name: it for name, it in typed.items() if it is not None and name != "timetable"}
    if "alliances" in given and given.setdefault("cooperation", "alliances") != "alliances":
        raise ValueError(f"--alliances has no effect with --cooperation {given['cooperation']}")
    if "interline" in given and given.get("cooperation") == "none":
        raise ValueError("--interline has no effect with --cooperation none")
    return given
