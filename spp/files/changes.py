"""Tables of links to close, reinforce or add, and of legs to cancel or give more seats."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..graphs.graph import Graph
from ..graphs.timetable import AnyNetwork, Timetable
from ..model.planning.changes import Change, Settler
from ..model.planning.leg_changes import LegChange
from ..wording import about, listed, quoted
from .tables.options import Options

if TYPE_CHECKING:
    from .tables.table import Table

MAX_CHANGES = 2_000
_LEG_ACTIONS = {"cancel": "close", "add seats": "reinforce"}


def read_changes(path: str | os.PathLike[str], graph: AnyNetwork) -> list[Any]:
    """Read what `change_links` takes from CSV, plain text or xlsx, and check it against `graph`.

    The header names `action`, `source` and `target`, and perhaps `capacity` and `cost`; for a
    timetable, `action`, `kind` and `name`, and perhaps `seats`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "works.csv")
    ...     _ = path.write_text("action,from,to,capacity\\nreinforce,A,B,4\\n")
    ...     read_changes(path, Graph.from_edges([(0, 1)], labels="AB"))
    [Change(action='reinforce', source='A', target='B', capacity=4.0, cost=None)]
    """
    from .tables.unpack import load

    return parse_changes(load(path, Options()), os.fspath(path), Options(), graph)


def parse_changes(data: bytes, name: str, options: Options, graph: AnyNetwork) -> list[Any]:
    """`read_changes` from memory."""
    with about(name):
        if isinstance(graph, Timetable):
            return _leg_changes(data, options, graph)
        return _link_changes(data, options, graph)


def _link_changes(data: bytes, options: Options, graph: Graph) -> list[Change]:
    from .networks.identifiers import number_nodes

    table, action, ends = _table(data, options, Change._fields)
    labels, indices = number_nodes([table.column(end) for end in ends])
    amounts = [_numbers(table, column) for column in ("capacity", "cost")]
    rows = zip(table.column(action).to_pylist(), *indices, *amounts, strict=True)
    changes = [Change(word.lower(), labels[a], labels[b], *rest) for word, a, b, *rest in rows]
    return _checked(table, changes, Settler(graph).take)


def _leg_changes(data: bytes, options: Options, timetable: Timetable) -> list[LegChange]:
    table, action, subject = _table(data, options, LegChange._fields)
    texts = (table.column(index).to_pylist() for index in (action, *subject))
    changes = [
        LegChange(_LEG_ACTIONS.get(word.lower(), word.lower()), kind.lower(), name, seats)
        for word, kind, name, seats in zip(*texts, _numbers(table, "seats"), strict=True)
    ]
    return _checked(table, changes, lambda change: change.rows(timetable))


def _checked(table: Table, changes: list[Any], check: Callable[[Any], object]) -> list[Any]:
    for line, change in zip(table.lines, changes, strict=True):
        try:
            check(change)
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from error
    return changes


def _table(
    data: bytes, options: Options, fields: tuple[str, ...]
) -> tuple[Table, int, tuple[int, int]]:
    """The table, its column of actions, and the two that say what each is done to."""
    from .networks.formats import open_content
    from .tables.headers import named_ends
    from .tables.sheet import Sheet
    from .tables.unpack import unpack

    sheet = open_content(unpack(data, options), options)
    if not isinstance(sheet, Sheet):
        raise ValueError(f"it is {sheet.format}, not a table of changes")
    sheet.take_header(replace(options, source="action", target="action"))  # The row with that name.
    table = sheet.table()
    action, ends = table.named("action"), named_ends(table.names)
    if fields == LegChange._fields:
        kind, which = table.named("kind"), table.named("name")
        ends = [] if kind is None or which is None else [(kind, which)]
    if action is None or len(ends) != 1:
        wanted = f"action, {fields[1]} and {fields[2]}, and perhaps {' and '.join(fields[3:])}"
        raise ValueError(
            f"it needs a header with {wanted}"
            + (f"; it has {listed(sheet.names)}" if sheet.names else "")
        )
    if len(table) > MAX_CHANGES:
        raise ValueError(f"it has {len(table):,} changes, past the limit of {MAX_CHANGES:,}")
    sheet.check_widths()
    # A misspelt or renamed column would silently give way to the defaults.
    known = {action, *ends[0], *map(table.named, (*fields[3:], "id", "index"))}
    for index, name in enumerate(table.names):
        if name and index not in known and table.has_numbers(index):
            amounts = " or ".join(fields[3:])
            raise ValueError(f"{table.title(index)} holds numbers, but is not {amounts}")
    return table, action, ends[0]


def _numbers(table: Table, name: str) -> list[float | None]:
    from .networks.values import MISSING
    from .tables.text import matches

    if (column := table.named(name)) is None:
        return [None] * len(table)
    values, cells = table.numbers(column), table.column(column)
    values = np.where(matches(cells, "(?i)^inf(inity)?$"), np.inf, values)
    if (wrong := np.isnan(values) & ~matches(cells, MISSING)).any():
        cell, line = cells[wrong.argmax()].as_py(), table.lines[wrong.argmax()]
        raise ValueError(f"line {line} has the {name} {quoted(cell)}, which is no number")
    return [None if np.isnan(value) else value for value in values.tolist()]
