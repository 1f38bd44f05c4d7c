"""Tables of nodes: their ids, names, coordinates and numeric columns."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...wording import counted, quoted
from ..tables.headers import NODE_WEIGHTS
from ..tables.options import Options
from ..tables.sheet import Sheet
from ..tables.table import Table, squash
from ..tables.text import matches
from ..tables.unpack import unpack
from .formats import open_content
from .values import MISSING

_MAX_NUMERIC_COLUMNS = 64
_AXES = [
    (r"(node|stop)?(longitude|long|lon|lng)(deg)?", r"(node|stop)?(latitude|lat)(deg)?"),
    (r"(node|pos|gps)?x(coord|coordinate)?", r"(node|pos|gps)?y(coord|coordinate)?"),
]


def read_node_table(data: bytes, options: Options) -> tuple[Table, int, list[str]]:
    """A table with one row for each node, the column of its ids, and notes on reading it."""
    sheet = open_content(unpack(data, options, "nodes"), options)
    if not isinstance(sheet, Sheet):
        if sheet.nodes is not None and not len(sheet.edges):
            return sheet.nodes, _key(sheet.nodes, options), sheet.notes
        raise ValueError(f"a table of nodes must be a table or GeoJSON points, not {sheet.format}")
    sheet.take_header(options)
    table = sheet.table()
    if sheet.delimiter in ",;":
        sheet.check_widths()
    return table, _key(table, options), sheet.notes


def _key(table: Table, options: Options) -> int:
    if options.source is not None:
        return table.find(options.source, "source")
    if table.names[0] == "id" and not pc.any(pc.not_equal(table.column(0), "")).as_py():
        table = replace(table, names=["", *table.names[1:]])  # Features without an id of their own.
    key = table.named("id", "nodeid", "node", "index", "osmid")
    if list(table.names) == ["", "0"]:  # A pandas series without a name, by node.
        key = 0
    elif key is None:  # A data frame's own index comes first and has no name.
        keys = (i for i, name in enumerate(table.names) if squash(name) not in ("", *NODE_WEIGHTS))
        key = next(keys, 0)
    return key


def node_names(nodes: Table) -> Any | None:
    """The column of labels; or of names, where the ids are mere numbers."""
    column = nodes.named("label", "nodelabel")
    if column is None and matches(nodes.column(0), r"^n?\d+$").all():
        column = nodes.named("name", "nodename")
        if column is not None and pc.any(pc.equal(nodes.column(column), "")).as_py():
            return None
    return nodes.column(column) if column else None


def numeric_columns(nodes: Table, notes: list[str]) -> dict[str, NDArray[np.float64]]:
    """The columns that hold nothing but numbers and gaps. In coordinates, junk is a gap."""
    found: dict[str, NDArray[np.float64]] = {}
    for index, name in list(enumerate(nodes.names))[1:_MAX_NUMERIC_COLUMNS]:
        cells = nodes.column(index)
        if name == "_pos":  # Netzschleuder's layout, as "array([x, y])".
            parts = pc.extract_regex(cells, r"\[\s*(?P<x>[^,\s]+)\s*,\s*(?P<y>[^\]\s]+)").flatten()
            layout = Table.of(
                {"x": parts[0].fill_null(""), "y": parts[1].fill_null("")}, nodes.lines
            )
            found |= {axis: layout.numbers(i) for i, axis in enumerate("xy") if axis not in found}
            continue
        is_axis = any(re.fullmatch(axis, squash(name)) for pair in _AXES for axis in pair)
        try:
            values = nodes.numbers(index)
        except ValueError as error:  # Ambiguous numbers in a column that nobody has asked for.
            notes += [f"Left out the coordinates in {nodes.title(index)}: {error}."] * is_axis
            continue
        gaps = np.isnan(values)
        junk = np.flatnonzero(gaps)[~matches(cells.filter(gaps), MISSING)]
        if is_axis and len(junk):
            notes.append(
                f"Left {counted(len(junk), 'node')} without a position: {nodes.title(index)} "
                f"holds no number, first {quoted(cells[junk[0]])} on line {nodes.lines[junk[0]]}."
            )
        is_numeric = not gaps.all() and (is_axis or not len(junk))
        if is_numeric and squash(name) not in ("id", "label", "nothrough"):
            found[name or f"column {index}"] = values
    return found


def positions(columns: dict[str, NDArray[np.float64]], y_down: bool) -> NDArray[np.float64] | None:
    """Longitude and latitude if there are any, else x and y."""
    for patterns in _AXES:
        axes = [
            next(
                (values for name, values in columns.items() if re.fullmatch(axis, squash(name))),
                None,
            )
            for axis in patterns
        ]
        if axes[0] is not None and axes[1] is not None:
            flip = -1 if y_down and patterns is _AXES[1] else 1
            points = np.column_stack([axes[0], flip * axes[1]])
            known = np.isfinite(points).all(axis=1)
            points[~known] = np.nan
            if known.any() and np.ptp(points[known], axis=0).any():  # Not all on one spot.
                return points
    return None
