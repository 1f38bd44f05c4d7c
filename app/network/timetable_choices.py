"""The choices on how to read a GTFS feed or a table of legs."""

import re
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import param

from spp.files.bundles import is_feed
from spp.files.networks.network import Preview, preview
from spp.files.tables.options import Options
from spp.files.timetables import is_timetable
from spp.files.timetables.options import DEFAULT_SEATS, ROLES, TIME_UNITS, TimetableOptions
from spp.files.timetables.typed import parse_columns, seconds_in
from spp.graphs.timetable import Timetable
from spp.wording import counted, listed

UNSET = "unset"
AUTOMATIC = {"Automatic": UNSET}


@dataclass(frozen=True)
class Glance(Preview):
    """The preview of a file that looks like a timetable."""

    is_feed: bool = False


def glance_at(data: bytes, layout: Options, most_uses: float) -> Preview | None:
    if is_feed(data):
        return Glance("GTFS feed", False, [], [], [], [], is_feed=True)
    # The preview comes first, since it keeps to the server's limit on what is unpacked.
    rows = preview(data, layout, "network", most_uses)
    return Glance(**vars(rows)) if rows and rows.is_table and is_timetable(data) else rows


def shows_times(glance: Preview | None) -> bool:
    """Whether a table has times of day, and so may hold legs whatever its columns are called."""
    cells = (cell for row in glance.rows for cell in row) if glance and glance.is_table else ()
    return any(re.search(r"(?<![\d:])\d\d?:[0-5]\d(?!\d)", cell) for cell in cells)


def means_legs(read_as: str, glance: Preview | None) -> bool:
    return isinstance(glance, Glance) if read_as == UNSET else read_as == "timetable"


class TimetableChoices(param.Parameterized):
    """As they are typed. They are checked when the file is read, and a refusal loses nothing."""

    TIMES: ClassVar[tuple[str, ...]] = ("departure", "arrival")
    TIMETABLE = (
        "read_as", "date", "seats", "min_connection", "join", "alliances", "interline", "window",
        "columns", "time_unit", "day_first", *TIMES,
    )  # fmt: skip

    read_as: Any = param.Selector(
        objects=AUTOMATIC | {"A timetable": "timetable", "A plain graph": "graph"},
        label="Read as",
        doc="A table with times of departure and arrival is a timetable. A graph ignores them.",
    )
    date = param.String(
        "",
        label="Date",
        doc="The day, as 2024-12-16. Left empty: a feed's busiest, or all of a table.",
    )
    seats = param.String(
        "",
        label="Seats",
        doc=f"""On each leg: one number, or by route or mode, as in bus=60, subway=900, 50. Left
        empty: a table's column of seats, or else {DEFAULT_SEATS}.""",
    )
    min_connection = param.String(
        "2 min", label="Time to change", doc="The least time from one trip to another."
    )
    join = param.Number(
        0, bounds=(0, 10_000), step=50, label="Join within (m)",
        doc="Stops within so many metres of each other become one station.",
    )  # fmt: skip
    alliances = param.String(
        "", label="Alliances", doc="Carriers that cooperate, as in AA+AS, DL+KL."
    )
    interline = param.String(
        "", label="Between carriers", doc="The least time for a change of carrier, if longer."
    )
    window = param.String(
        "", label="Journeys begin", doc="When an itinerary may begin, as in 07:00-09:30."
    )
    departure: Any = param.Selector(
        objects=AUTOMATIC, label="Departure", doc="The column with the time at which a leg leaves."
    )
    arrival: Any = param.Selector(
        objects=AUTOMATIC, label="Arrival", doc="The column with the time at which it arrives."
    )
    columns = param.String(
        "",
        label="Other columns",
        doc=f"As in seats=Capacity, or trip= for none. There are {', '.join(ROLES[4:])}.",
    )
    time_unit: Any = param.Selector(
        objects=AUTOMATIC | {unit: unit for unit in TIME_UNITS},
        label="Bare times",
        doc="What times count that are bare numbers: 930 is half past nine in hhmm.",
    )
    day_first: Any = param.Selector(
        objects=AUTOMATIC | {"Day first": "yes", "Month first": "no"},
        label="Order of dates",
        doc="Whether 01/02/2024 is in February or in January.",
    )


def timetable_options(chosen: dict[str, Any], table: Options, max_legs: int) -> TimetableOptions:
    """Turn the choices into the reader's options; `table` has the ends and the layout."""
    given = {name: value for name, value in chosen.items() if value not in (UNSET, "")}
    columns = {"origin": table.source, "destination": table.target}
    columns |= {name: given.pop(name, None) for name in TimetableChoices.TIMES}
    given["columns"] = {role: it for role, it in columns.items() if it is not None}
    given["columns"] |= parse_columns(chosen["columns"])
    for name in {"min_connection", "interline"} & given.keys():
        if not (seconds := seconds_in(given[name])):
            label = TimetableChoices.param[name].label
            raise ValueError(f"{label} is written as 5 min or 90 s, not {given[name][:40]!r}")
        given[name] = seconds
    if "day_first" in given:
        given["day_first"] = given["day_first"] == "yes"
    given.pop("read_as", None)
    given |= {name: getattr(table, name) for name in ("header", "sheet", "encoding", "max_bytes")}
    return TimetableOptions(**given, max_legs=max_legs)


def facts(timetable: Timetable) -> str:
    """When its legs run, and the names by which seats and alliances can be given."""
    first, last = map(timetable.clock, (timetable.departures.min(), timetable.arrivals.max()))
    text = f"Legs run from {first} to {last}."
    for kind, names in (("carrier", timetable.carriers), ("route", timetable.routes)):
        if names is not None:
            used = [names.names[code] for code in np.unique(names.codes)]
            text += f" {counted(len(used), kind)}: {listed(used)}."
    return text.replace("….", "…")
