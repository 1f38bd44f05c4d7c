"""Reading timetables: GTFS feeds and tables of legs. The parsers load on first use."""

import datetime
import os
from collections.abc import Mapping
from typing import Any

from ...graphs.rules import MIN_CONNECTION
from ...graphs.timetable import Timetable
from ...wording import about
from ..bundles import files_at, is_feed, is_feed_at
from .options import TimetableOptions


def read_timetable(
    path: str | os.PathLike[str],
    date: str | datetime.date | None = None,
    seats: int | Mapping[str, int] | str | None = None,
    min_connection: float | str = MIN_CONNECTION,
    *,
    nodes: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Timetable:
    """Read a GTFS feed, zipped or in a folder, or a table of legs; `notes` say what was done.

    Parameters
    ----------
    date
        The service day, as "2024-12-16". By default a feed's busiest, and all of a table.
    seats
        One number, or one for each route or mode, as in ``{"bus": 60, "default": 50}``.
        By default a table's column of seats, or else 50.
    min_connection
        The least time for a change, in seconds.
    nodes
        For a table of legs, a table of stations with their coordinates.
    **options
        `join`, the other rules, and how a table is laid out: see `TimetableOptions`.

    Raises
    ------
    ValueError
        If the file is damaged, ambiguous or past a limit. The message says what settles it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "trains.csv")
    ...     _ = path.write_text("From,To,Departure,Arrival\\nBern,Wien,21:40,7:55\\n")
    ...     timetable = read_timetable(path, seats=200)
    >>> timetable, timetable.link_name(0)
    (<Timetable: 2 stations, 1 leg, 200 seats>, 'Bern 21:40 → Wien 31:55')
    """
    from ..tables.unpack import load

    given: dict[str, Any] = {"date": date, "seats": seats, "min_connection": min_connection}
    chosen = TimetableOptions(**given, **options)
    stations = None if nodes is None else load(files_at(nodes, "nodes")[0], chosen.table)
    if is_feed_at(path):
        return _read_feed(path, os.fspath(path), chosen, stations)
    file, *beside = files_at(path, "network")
    if stations is None and beside:
        stations = load(beside[0], chosen.table)
    return parse_timetable(load(file, chosen.table), os.fspath(path), chosen, stations)


def parse_timetable(
    data: bytes, name: str, options: TimetableOptions, nodes: bytes | None = None
) -> Timetable:
    """`read_timetable` for a file, and perhaps its table of stations, already in memory."""
    if is_feed(data):
        return _read_feed(data, name, options, nodes)
    from .leg_table import read_leg_table

    with about(name):
        return read_leg_table(data, options, nodes)


def is_timetable(data: bytes, name: str = "") -> bool:
    """Whether a file is a GTFS feed, or a table with times of departure and arrival.

    The content decides, not the name.
    """
    from .columns import has_times

    return is_feed(data) or has_times(data)


def _read_feed(
    source: bytes | str | os.PathLike[str],
    name: str,
    options: TimetableOptions,
    nodes: bytes | None,
) -> Timetable:
    from .gtfs import read_feed

    with about(name):
        if unfit := options.for_tables_only() + ["a table of nodes"] * (nodes is not None):
            raise ValueError(f"it is a GTFS feed, and {unfit[0]} is for a table of legs")
        return read_feed(source, options)
