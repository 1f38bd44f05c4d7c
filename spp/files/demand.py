"""Demand from files: origin–destination tables, ordered lists and node weights."""

from __future__ import annotations

import os
import warnings
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ..graphs.network import CENTRE_OF, Network
from ..model.demand import DemandTable, NodeWeights, ZonePairs, bind
from ..wording import about, counted, listed, quoted
from .bundles import files_at
from .tables.options import Column, Options

if TYPE_CHECKING:
    from .tables.table import Table

Kind = Literal["table", "list", "weights"]
FileDemand = DemandTable | NodeWeights | list[tuple[Hashable, Hashable]]

_VOLUMES = ("volume", "demand", "trips", "flow", "passengers", "count", "weight", "value")
_WARNINGS = ("without two ends", "add up to", "not UTF-8")


def read_demand(
    path: str | os.PathLike[str],
    kind: Kind = "table",
    *,
    source: Column | None = None,
    target: Column | None = None,
    volume: Column | None = None,
    header: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> FileDemand:
    """Read what `simulate` takes as `demands`, from CSV, plain text, xlsx or TNTP trips.

    Parameters
    ----------
    kind
        "table": origin, destination and volume in each row, or a matrix. "list": pairs, asked
        once each in the file's order. "weights": a node and its weight in each row.
    source, target, volume
        The columns of origins (or nodes), destinations, and volumes (or weights), by name or
        0-based index. Without a column of volumes, every row of a table counts 1.
    header, sheet, encoding
        As for `read_graph`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "trips.csv")
    ...     _ = path.write_text("Origin,Destination,Trips\\nBern,Basel,2.5\\nBasel,Bern,1\\n")
    ...     read_demand(path), read_demand(path, "list")
    (<DemandTable: 2 rows, total volume 3.5>, [('Bern', 'Basel'), ('Basel', 'Bern')])
    """
    from .tables.unpack import load

    options = Options(source, target, volume, header=header, sheet=sheet, encoding=encoding)
    (path,) = files_at(path, "demand")
    demand, notes = parse_demand(load(path, options), os.fspath(path), kind, options)
    for note in notes:
        if any(words in note for words in _WARNINGS):
            warnings.warn(f"{os.fspath(path)}: {note}", stacklevel=2)
    return demand


def parse_demand(
    data: bytes, name: str, kind: Kind, options: Options, graph: Network | None = None
) -> tuple[FileDemand, list[str]]:
    """`read_demand` from memory, with notes on what was done. Volumes are in `options.weight`.

    Given a graph, it also checks the demand against it and names the nodes that it lacks.
    """
    if kind not in ("table", "list", "weights"):
        raise ValueError(f"kind must be 'table', 'list' or 'weights', not {kind!r}")
    with about(name):
        if kind == "weights":
            demand, notes = _weights(data, options, graph)
        else:
            demand, notes = _pairs(data, kind, options, graph)
        if graph is not None:
            bind(demand, graph)
    return demand, notes


def _pairs(
    data: bytes, kind: Kind, options: Options, graph: Network | None
) -> tuple[FileDemand, list[str]]:
    from .networks.network import read_pairs

    parsed, by_zone = read_pairs(data, options)
    table, notes = parsed.edges, parsed.notes
    origins, destinations = _labels(table, parsed.ends, graph, by_zone, notes)
    if kind == "list":
        return (ZonePairs if by_zone else list)(zip(origins, destinations, strict=True)), notes
    column = _value_column(table, parsed.ends, options, _VOLUMES)
    if column is None:
        notes.append("There is no column of volumes, so every row counts 1.")
        return DemandTable(origins, destinations, np.ones(len(table)), by_zone), notes
    notes.append(f"Took the volumes from {table.title(column)}.")
    volumes = _values(table, column, "volume")
    inside = np.array(origins, object) == np.array(destinations, object)
    if local := int(np.count_nonzero(volumes[inside])):
        notes.append(f"Left out {counted(local, 'row')} from a node to itself.")
    return DemandTable(origins, destinations, volumes, by_zone), notes


def _weights(data: bytes, options: Options, graph: Network | None) -> tuple[FileDemand, list[str]]:
    from .networks.network import names_zones
    from .networks.nodes import read_node_table
    from .tables.headers import NODE_WEIGHTS

    table, key, notes = read_node_table(data, options)
    column = _value_column(table, (key,), options, NODE_WEIGHTS)
    if column is None:
        raise ValueError("it has no column of numbers to weigh the nodes by")
    by_zone = names_zones(table.names[key])
    (nodes,) = _labels(table, (key,), graph, by_zone, notes)
    lines: dict[Hashable, int] = {}
    for node, line in zip(nodes, table.lines.tolist(), strict=True):
        if lines.setdefault(node, line) != line:
            raise ValueError(f"the node {quoted(node)} is on both line {lines[node]} and {line}")
    notes.append(f"Took the weights from {table.title(column)}.")
    if graph is not None and len(nodes) < graph.n_nodes:
        notes.append(f"Gave weight 0 to {counted(graph.n_nodes - len(nodes), 'unlisted node')}.")
    weights = _values(table, column, "weight").tolist()
    return NodeWeights(dict(zip(nodes, weights, strict=True)), by_zone), notes


def _labels(
    table: Table, columns: tuple[int, ...], graph: Network | None, by_zone: bool, notes: list[str]
) -> list[list[Any]]:
    from .networks.identifiers import number_nodes

    if not len(table):
        raise ValueError("it holds no demand")
    names, indices = number_nodes([table.column(column) for column in columns])
    if by_zone and graph is not None:
        by_zone = CENTRE_OF in graph.node_data
        notes.append(f"Took each zone for the node {'at its centre' if by_zone else 'of its id'}.")
    lacking = [i for i, name in enumerate(names) if graph and not _has(graph, name, by_zone)]
    if lacking:
        line = table.lines[np.isin(indices, lacking).any(axis=0).argmax()]
        what = f"{counted(len(lacking), 'node')} that the network lacks"
        if by_zone:
            what = f"{counted(len(lacking), 'zone')} with no one node or centroid at the centre"
        raise ValueError(
            f"it names {what}, first on line {line}: {listed(names[index] for index in lacking)}"
        )
    return [np.array(names, object)[column].tolist() for column in indices]


def _has(graph: Network, label: Hashable, by_zone: bool) -> bool:
    try:
        (graph.index_of_zone if by_zone else graph.index_of)(label)
    except ValueError:
        return False
    return True


def _value_column(
    table: Table, taken: tuple[int, ...], options: Options, usual: tuple[str, ...]
) -> int | None:
    """The chosen column, or one with a usual name, or else the only other one with numbers."""
    if options.weight is not None:
        return table.find(options.weight, "volume")
    if (named := table.named(*usual)) is not None and named not in taken:
        return named
    others = [
        index
        for index, name in enumerate(table.names[:100])
        if index not in taken and (name or not any(table.names)) and table.has_numbers(index)
    ]
    if len(others) > 1:
        choices = " or ".join(map(table.title, others[:6]))
        raise ValueError(f"the volumes may be in {choices}; choose with volume= (--volume)")
    return others[0] if others else None


def _values(table: Table, column: int, noun: str) -> np.ndarray:
    values = table.numbers(column)
    wrong = ~(np.isfinite(values) & (values >= 0))
    if wrong.any():
        cell = table.column(column)[wrong.argmax()].as_py()
        found = f"the {noun} {quoted(cell)}" if cell else f"no {noun}"
        raise ValueError(
            f"line {table.lines[wrong.argmax()]} has {found}; it must be a number, 0 or more"
        )
    return values
