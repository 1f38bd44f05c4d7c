"""A run as GraphML: the intact network, with the time at which each edge went."""

import html
import json
import re
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from ...graphs.graph import NO_THROUGH
from ...graphs.timetable import Timetable
from ...model.run import Run
from .legs import named_kinds

FORMAT_VERSION = 2
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BREAKS = {code: f"&#{code};" for code in b"\t\n\r"}
_BLOCK = 1 << 14
_Columns = dict[str, tuple[str, np.ndarray, np.ndarray]]  # The type, values, and where known.


def write_graphml(run: Run, file: IO[bytes]) -> None:
    """Write nodes under their labels. An edge that never went has no removal attributes."""
    graph = run.graph
    facts = {"spp_format": FORMAT_VERSION, "engine_version": run.engine_version}
    about: dict[str, Any] = facts | {"budget": run.budget.label}
    if isinstance(run.seed, int):
        about["seed"] = run.seed
    if isinstance(graph, Timetable):
        rules = {name: it for name, it in vars(graph.rules).items() if it} | {"date": graph.date}
        texts = {k: it if isinstance(it, str) else json.dumps(it) for k, it in rules.items() if it}
        about |= {name: _text(text) for name, text in texts.items()}
    nodes, edges = _node_columns(run), _edge_columns(run)
    keys = [("graph", name, "int" if name in facts else "string") for name in about]
    keys += [("node", name, kind) for name, (kind, *_) in nodes.items()]
    keys += [("edge", name, kind) for name, (kind, *_) in edges.items()]
    head = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(f'<key id="{n}" for="{of}" attr.name="{n}" attr.type="{kind}"/>' for of, n, kind in keys),
        f'<graph edgedefault="{"directed" if graph.directed else "undirected"}">',
        *(f'<data key="{name}">{value}</data>' for name, value in about.items()),
    ]
    file.write("\n".join([*head, ""]).encode())

    ids = [f'"{_text(label)}"' for label in graph.labels]
    for block, data in _blocks(nodes, graph.n_nodes):
        rows = zip(ids[block], data, strict=True)
        file.write("".join(f"<node id={name}>{cells}</node>\n" for name, cells in rows).encode())
    for block, data in _blocks(edges, graph.n_edges):
        lines = (
            f"<edge source={ids[source]} target={ids[target]}>{cells}</edge>\n"
            for (source, target), cells in zip(graph.edges[block].tolist(), data, strict=True)
        )
        file.write("".join(lines).encode())
    file.write(b"</graph>\n</graphml>\n")


def _text(label: object) -> str:
    # XML cannot hold control characters at all, so they are spelled out.
    text = html.escape(_NOT_XML.sub(lambda found: ascii(found[0])[1:-1], str(label)))
    return text.translate(_BREAKS)


def _node_columns(run: Run) -> _Columns:
    points, zones = run.graph.positions, getattr(run.graph, "zones", None)
    columns: _Columns = {}
    if points is not None:
        known = np.isfinite(points).all(axis=1)
        columns |= {"x": ("double", points[:, 0], known), "y": ("double", points[:, 1], known)}
    if zones is not None:
        columns[NO_THROUGH] = ("boolean", np.where(zones, "true", "false"), np.ones_like(zones))
    return columns


def _edge_columns(run: Run) -> _Columns:
    graph = run.graph
    rank, time = np.zeros((2, graph.n_edges), np.int64)
    rank[run.edge_ids], time[run.edge_ids] = np.arange(1, len(run.t) + 1), run.t
    columns = {"removal_time": ("long", time, rank > 0), "removal_rank": ("long", rank, rank > 0)}
    always = np.ones(graph.n_edges, bool)
    if isinstance(graph, Timetable):
        columns |= _leg_columns(graph, always)
    elif graph.weights is not None:
        columns["weight"] = ("double", graph.weights, always)
    if graph.capacities is not None:
        unlimited = np.isinf(graph.capacities)
        columns["capacity"] = ("long", graph.capacities, always)
        if unlimited.any():  # Java's readers take no other spelling.
            values = np.where(unlimited, "Infinity", graph.capacities.astype(str))
            columns["capacity"] = ("double", values, always)
    return columns


def _leg_columns(timetable: Timetable, always: np.ndarray) -> _Columns:
    columns = {"leg": ("long", np.arange(timetable.n_edges), always)}
    for name, seconds in (("departure", timetable.departures), ("arrival", timetable.arrivals)):
        columns[name] = ("double", seconds, always)
    if timetable.lengths is not None:
        columns["length"] = ("double", timetable.lengths, always)
    for kind, names in named_kinds(timetable).items():
        texts = np.array([*map(_text, names.names)], object)
        columns[kind] = ("string", texts[names.codes], ~names.bearing(""))
    return columns


def _blocks(columns: _Columns, count: int) -> Iterator[tuple[slice, list[str]]]:
    """The ``<data>`` elements of each row, some thousands of rows at a time."""
    for start in range(0, count, _BLOCK):
        block = slice(start, start + _BLOCK)
        data = [""] * min(_BLOCK, count - start)
        for name, (_, values, known) in columns.items():
            rows = zip(data, values[block].tolist(), known[block].tolist(), strict=True)
            data = [
                f'{cells}<data key="{name}">{value}</data>' if is_known else cells
                for cells, value, is_known in rows
            ]
        yield block, data
