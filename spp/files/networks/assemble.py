"""From a network as its file states it to a `Graph`."""

from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...graphs.graph import NO_THROUGH, Graph
from ...graphs.network import CENTRE_OF
from ...wording import counted, quoted
from ..tables.options import Options
from ..tables.table import Table, squash
from ..tables.text import mask, matches
from .gmns import zones_of
from .identifiers import number_nodes, unique_labels
from .nodes import node_names, numeric_columns, positions
from .parsed import Parsed
from .values import edge_values

_CASE_CHECK_NODES = 200_000
_SPARE_NODES = 2**19


def assemble(parsed: Parsed, options: Options) -> Graph:
    """Number the nodes, apply the options, and say what was done."""
    notes = list(parsed.notes)
    _check_declared(parsed)
    ids, edges, rows = _number(parsed, options, notes)
    if not len(ids):
        raise ValueError("it has no nodes and no edges")
    if not len(edges):
        notes.append("The file has no edges.")
    options.check_nodes(len(ids))
    labels, node_data = _describe_nodes(parsed.nodes, ids, rows, notes)
    points = positions(node_data, parsed.y_down)
    if labels is not ids:
        node_data["id"] = np.array(ids, dtype=np.int64 if isinstance(ids[0], int) else object)
    _note_look_alikes(ids, notes)

    zones = _zones(parsed, ids, edges, rows, node_data)
    if zones.any():
        rule = "may cross" if not options.zones else "may start and end at, but not cross,"
        notes.append(f"Paths {rule} {counted(zones.sum(), 'zone')}.")

    def name(row: int) -> str:
        source, target = (quoted(labels[node]) for node in edges[row])
        place = f"{'on' if parsed.unit == 'line' else 'in'} {parsed.unit} {parsed.edges.lines[row]}"
        return f"the edge from {source} to {target} {place}"

    values, kept = edge_values(parsed, options, edges[:, 0] != edges[:, 1], name, notes)
    if options.weight is None and _has_weights(parsed.edges):
        notes.append("Every edge costs 1: the file's weights are costs only when asked for.")
    one_way = np.broadcast_to(parsed.one_way is None or parsed.one_way, len(edges))
    if not kept.all():
        edges, one_way = edges[kept], one_way[kept]
        values = {option: column[kept] for option, column in values.items()}
    if options.directed and not one_way.all():
        notes.append(f"Made two opposite arcs of {counted((~one_way).sum(), 'undirected edge')}.")
        back = ~one_way & (edges[:, 0] != edges[:, 1])
        edges = np.concatenate([edges, edges[back, ::-1]])
        values = {name: np.concatenate([column, column[back]]) for name, column in values.items()}
    elif not options.directed and parsed.one_way is not None and one_way.any():
        notes.append(f"Ignored the directions of {counted(one_way.sum(), 'arc')}.")
    return Graph.from_edges(
        edges,
        weights=values.get("weight"),
        capacities=values.get("capacity"),
        directed=options.directed,
        labels=labels,
        positions=points,
        node_data=node_data,
        notes=notes,
        zones=zones if options.zones and zones.any() else None,
    )


def _zones(
    parsed: Parsed,
    ids: Sequence[Any],
    edges: NDArray[np.int64],
    rows: NDArray[np.int64],
    node_data: dict[str, Any],
) -> NDArray[np.bool_]:
    """The nodes that paths may not cross. Those that stand for zones go into `node_data`."""
    zones, nodes = np.zeros(len(ids), bool), parsed.nodes
    if parsed.first_through:
        zones[:] = [isinstance(key, int) and key < parsed.first_through for key in ids]
    if nodes is None or not len(nodes):
        return zones
    if parsed.format == "GMNS":
        zones[rows], centres = zones_of(nodes, edges, rows)
        if centres is not None:
            node_data[CENTRE_OF] = np.full(len(ids), "", object)
            node_data[CENTRE_OF][rows] = centres
    if (column := nodes.named(squash(NO_THROUGH))) is not None:
        zones[rows] = matches(nodes.column(column), r"(?i)^(true|yes|1(\.0)?)$")
    return zones


def _check_declared(parsed: Parsed) -> None:
    """Naming millions of nodes takes minutes, which a file of three lines must not cost."""
    declared, described = len(parsed.declared or ()), len(parsed.nodes or ())
    if described and declared > _SPARE_NODES + 2 * (described + len(parsed.edges)):
        raise ValueError(
            f"it declares {declared:,} nodes but describes {described:,}; with labels, the limit "
            f"on nodes that occur nowhere is {_SPARE_NODES:,}"
        )


def _has_weights(edges: Table) -> bool:
    column = edges.named("weight")
    return column is not None and not matches(edges.column(column)[:1000], r"^(1(\.0*)?)?$").all()


def _number(
    parsed: Parsed, options: Options, notes: list[str]
) -> tuple[Sequence[Any], NDArray[np.int64], NDArray[np.int64]]:
    """The nodes' ids, the edges by node index, and the node that each row of nodes describes."""
    ends = [
        _filled(parsed.edges, end, parsed.unit, "an edge lacks one of its ends")
        for end in parsed.ends
    ]
    nodes = parsed.nodes
    keys = ends[0][:0] if nodes is None else _filled(nodes, 0, parsed.unit, "a node has no id")
    if parsed.declared is not None and _within(keys, parsed.declared):
        start = parsed.declared.start
        rows, *pair = (np.asarray(pc.cast(cells, pa.int64())) - start for cells in (keys, *ends))
        return parsed.declared, np.column_stack(pair), rows
    if parsed.declared is not None:
        ends.append(pc.cast(pa.array(np.array(parsed.declared)), pa.large_string()))
    ids, (rows, sources, targets, *_) = number_nodes([keys, *ends])
    if nodes is not None and len(nodes):
        listed = np.zeros(len(ids), bool)
        listed[rows] = True
        if len(sources) and not (listed[sources].any() or listed[targets].any()):
            example = f"{quoted(ids[sources[0]])} and {quoted(ids[rows[0]])}"
            raise ValueError(f"its edges and its nodes use different ids, such as {example}")
        if not listed.all():
            notes.append(
                f"Added {counted((~listed).sum(), 'node')} that only the edges name, "
                f"such as {quoted(ids[listed.argmin()])}."
            )
    return ids, np.column_stack([sources, targets]), rows


def _filled(table: Table, index: int, unit: str, problem: str) -> Any:
    cells = table.column(index)
    empty = mask(pc.equal(cells, ""))
    if empty.any():
        raise ValueError(f"at {unit} {table.lines[empty.argmax()]}, {problem}")
    return cells


def _within(cells: Any, ids: range) -> bool:
    try:
        numbers = np.asarray(pc.cast(cells, pa.int64()))
    except pa.ArrowInvalid:
        return False
    return bool(((numbers >= ids.start) & (numbers < ids.stop)).all())


def _describe_nodes(
    nodes: Table | None, ids: Sequence[Any], rows: NDArray[np.int64], notes: list[str]
) -> tuple[Sequence[Any], dict[str, Any]]:
    """Labels (`ids` itself where the file has no others) and numeric columns, by node index."""
    if nodes is None or not len(nodes):
        return ids, {}
    _, first = np.unique(rows, return_index=True)
    if len(first) < len(rows):
        again = np.setdiff1d(np.arange(len(rows)), first)[0]
        before = (rows == rows[again]).argmax()
        raise ValueError(
            f"the node {quoted(ids[rows[again]])} is declared twice, on lines "
            f"{nodes.lines[before]} and {nodes.lines[again]}; each node needs an id of its own"
        )
    node_data = {}
    for name, values in numeric_columns(nodes, notes).items():
        node_data[name] = np.full(len(ids), np.nan)
        node_data[name][rows] = values
    given = node_names(nodes)
    if given is None:
        return ids, node_data
    names = [""] * len(ids)
    for node, name in zip(rows.tolist(), given.to_pylist(), strict=True):
        names[node] = name
    labels = unique_labels(ids, names)
    return (ids if labels == list(ids) else labels), node_data


def _note_look_alikes(ids: Sequence[Any], notes: list[str]) -> None:
    if not isinstance(ids[0], str) or len(ids) > _CASE_CHECK_NODES:
        return
    seen: dict[str, str] = {}
    for name in ids:
        other = seen.setdefault(
            " ".join(normalize("NFKC", name).casefold().rstrip(".").split()), name
        )
        if other != name:
            notes.append(
                f"Kept look-alike names apart, such as {quoted(other)} and {quoted(name)}."
            )
            return
