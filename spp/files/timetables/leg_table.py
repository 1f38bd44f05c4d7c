"""A table with a row for each leg, as a timetable."""

from typing import Any

import numpy as np
import pyarrow.compute as pc

from ...graphs.distances import great_circle_km
from ...graphs.legs import Names
from ...graphs.timetable import DAY, MAX_SEATS, Timetable
from ...wording import counted, listed
from ..networks.identifiers import number_nodes, tidy
from ..networks.nodes import node_names, numeric_columns, positions, read_node_table
from ..tables.options import Options
from ..tables.table import Table
from ..tables.text import matches
from ..tables.unpack import unpack
from .columns import find_columns, open_table, with_date
from .moments import Times, read_times
from .options import DEFAULT_SEATS, TimetableOptions
from .seats import seats_of
from .service_days import iso
from .stations import Stations
from .typed import parse_date

_LONGEST_HALT = 6 * 3600


def read_leg_table(data: bytes, options: TimetableOptions, nodes: bytes | None) -> Timetable:
    """The legs in the order of their rows."""
    content = unpack(data, options.table)
    sheet = open_table(content, options.table)
    table, notes = with_date(sheet.table()), sheet.notes
    columns = find_columns(table, options)
    sheet.check_widths()
    taken = (f"{role.replace('_', ' ')} from {table.title(i)}" for role, i in columns.items())
    notes.append(f"Took {', '.join(taken)}.")
    times = read_times(table, columns, options, notes)
    table, seconds, date = _on_date(table, times, options.date, notes)
    options.check_size(len(table))
    ends = (columns["origin"], columns["destination"])
    for index in ends:
        table.refuse(index, matches(table.column(index), "^$"), "but every leg needs two stations")
    ids, indices = number_nodes([table.column(index) for index in ends])
    edges = np.column_stack(indices)
    names = {k: _names(table, columns.get(k)) for k in ("trip", "route", "carrier", "mode")}
    trips = _told_apart(names.pop("trip"), names["carrier"])
    if trips and not times.is_dated:
        _carry_past_midnight(seconds, edges, trips, notes)
    lengths = _lengths(table, columns.get("length"), options.cost == "length", notes)
    places: dict[str, Any] = {"labels": ids}
    if (nodes := nodes or content.node_table) is not None:
        stations, numbers = _stations(ids, nodes, options.table, notes)
        if lengths is None and np.isfinite(stations.places).all():
            lengths = great_circle_km(*stations.places[edges.T])
        stations, groups = stations.joined(options.join, notes)
        edges, places = groups[edges], stations.attributes()
        for name, values in numbers.items():
            is_known = ~np.isnan(values)
            sums = np.bincount(groups, np.where(is_known, values, 0))
            places["node_data"][name] = np.where(np.bincount(groups, is_known), sums, np.nan)
    elif options.join:
        raise ValueError("joining stops needs their coordinates, from nodes= (--node-table)")
    return Timetable.checked(
        edges=edges,
        departures=seconds[:, 0],
        arrivals=seconds[:, 1],
        capacities=_seats(table, columns.get("seats"), options, list(names.values()), notes),
        lengths=lengths,
        trips=trips,
        carriers=names["carrier"],
        routes=names["route"],
        rules=options.rules,
        notes=tuple(notes),
        date=date,
        **places,
    )


def _on_date(
    table: Table, times: Times, date: str | None, notes: list[str]
) -> tuple[Table, np.ndarray, str]:
    """The legs that leave on a date, or all; their times; and the date that these count from."""
    if times.days is None or times.first_day is None:
        return table, times.seconds, date or ""
    if not date:
        return table, times.seconds, iso(times.first_day)
    day = parse_date(date).toordinal()
    if not (keep := times.days == day).any():
        span = f"from {iso(times.days.min())} to {iso(times.days.max())}"
        raise ValueError(f"it has no service on {date}; its legs leave {span}")
    if not keep.all():
        notes.append(
            f"Kept the {keep.sum():,} of {counted(len(keep), 'leg')} that leave on {date}."
        )
    return table.where(keep), times.seconds[keep] - DAY * (day - times.first_day), date


def _names(table: Table, index: int | None) -> Names | None:
    if index is None:
        return None
    coded = pc.dictionary_encode(table.column(index))
    texts = [tidy(text) for text in coded.dictionary.to_pylist()]
    names = Names.of("names", texts, len(texts))
    return names.take(np.asarray(coded.indices)) if names and any(texts) else None


def _told_apart(trips: Names | None, carriers: Names | None) -> Names | None:
    """Put the carriers in front, if several have a trip of one name, such as flight 100."""
    if trips is None or carriers is None:
        return trips
    keys = trips.codes.astype(np.int64) * len(carriers.names) + carriers.codes
    _, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
    named = [row for row in firsts if trips.at(row)]
    if len(named) == len(set(trips.codes[named])):
        return trips
    texts = [trips.at(row) and f"{carriers.at(row)} {trips.at(row)}" for row in firsts]
    names = Names.of("trips", texts, len(texts))
    return names and names.take(codes)


def _carry_past_midnight(
    seconds: np.ndarray, edges: np.ndarray, trips: Names, notes: list[str]
) -> None:
    """Move to the next day the legs with which a trip goes on after midnight."""
    order = np.argsort(trips.codes, kind="stable")
    before, after = order[:-1], order[1:]
    goes_on = (trips.codes[before] == trips.codes[after]) & ~trips.bearing("")[after]
    goes_on &= edges[before, 1] == edges[after, 0]
    halts = seconds[after, 0] - seconds[before, 1]
    wraps = goes_on & (halts < 0) & (halts % DAY <= _LONGEST_HALT)
    days = wraps.cumsum()
    days -= np.maximum.accumulate(days * ~goes_on)
    seconds[after] += DAY * days[:, None]
    if moved := np.count_nonzero(days):
        notes.append(f"Moved {counted(moved, 'leg')} to the next day, on trips that pass midnight.")


def _lengths(
    table: Table, index: int | None, are_needed: bool, notes: list[str]
) -> np.ndarray | None:
    if index is None:
        return None
    try:
        lengths = table.numbers(index)
        table.refuse(index, ~(np.isfinite(lengths) & (lengths >= 0)), "which is not a length")
    except ValueError as error:
        if are_needed:
            raise
        notes.append(f"Left out the lengths: {error}.")
        return None
    return lengths


def _seats(
    table: Table,
    index: int | None,
    options: TimetableOptions,
    kinds: list[Names | None],
    notes: list[str],
) -> np.ndarray:
    if index is not None and options.seats is None:
        seats = table.numbers(index)
        is_whole = (seats >= 1) & (seats <= MAX_SEATS) & (np.floor(seats) == seats)
        table.refuse(index, ~is_whole, "but seats must be a whole number, 1 or more")
        return seats
    if index is not None:
        notes.append(f"Put the given seats in the place of those in {table.title(index)}.")
    elif options.seats is None:
        notes.append(f"There is no column of seats: gave each leg {DEFAULT_SEATS}.")
    return seats_of(options.seats, [kind for kind in kinds if kind], len(table))


def _stations(
    ids: list[Any], data: bytes, options: Options, notes: list[str]
) -> tuple[Stations, dict[str, np.ndarray]]:
    """The stations as a table of nodes has them, and its other numeric columns."""
    try:
        limits = Options(encoding=options.encoding, max_bytes=options.max_bytes)
        table, key, said = read_node_table(data, limits)
    except ValueError as error:
        raise ValueError(f"its table of nodes: {error}") from error
    table = table.with_first(key)
    keys, (indices,) = number_nodes([table.column(0)])
    is_again = np.ones(len(table), bool)
    is_again[np.unique(indices, return_index=True)[1]] = False
    found = {str(keys[index]): row for row, index in enumerate(indices.tolist())}
    is_used = np.isin(indices, indices[[found[str(it)] for it in ids if str(it) in found]])
    table.refuse(0, is_again & is_used, "which the table of nodes has twice")
    if unknown := [name for name in ids if str(name) not in found]:
        lacking = counted(len(unknown), "station")
        raise ValueError(f"the table of nodes lacks {lacking}: {listed(unknown)}")
    rows = np.array([found[str(name)] for name in ids])
    numbers = numeric_columns(table, said)
    places, names = positions(numbers, y_down=False), node_names(table)
    if places is not None and (np.abs(places[rows]) > (360, 90)).any():
        said.append("Left out the coordinates, which are not longitudes and latitudes.")
        places = None
    notes += [f"Table of nodes: {note}" for note in said]
    stations = Stations(
        ids,
        [""] * len(ids) if names is None else names.take(rows).to_pylist(),
        np.full((len(ids), 2), np.nan) if places is None else places[rows],
    )
    return stations, {name: values[rows] for name, values in numbers.items()}
