"""A run as files: its removals, its served demands and their paths."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...graphs.network import Network
from ...graphs.timetable import Timetable
from ...model.run import Run
from .atomic import replacing
from .graphml import write_graphml
from .legs import leg_columns, time_columns
from .nine_columns import write_nine_columns
from .tables import safe_column, write_csv


def label_column(graph: Network) -> Any:
    """The labels as a spreadsheet-safe Arrow array, to `take` from by node index."""
    labels = graph.labels
    if isinstance(labels, range):
        return safe_column(np.arange(labels.start, labels.stop, labels.step))
    is_whole = all(type(label) is int and abs(label) < 2**63 for label in labels)
    return safe_column(np.array(labels) if is_whole else list(map(str, labels)))


def _write_removals(run: Run, file: IO[bytes]) -> None:
    labels = label_column(run.graph)
    columns = {
        "j": np.arange(1, len(run.t) + 1),
        "t": run.t,
        "source": labels.take(run.edges[:, 0]),
        "target": labels.take(run.edges[:, 1]),
        "p": run.p[1:],
        "P": run.P[1:],
        "S": run.S[1:],
    }
    for rank in range(1, run.clusters.shape[1]):
        columns[f"P{rank + 1}"] = run.clusters[1:, rank] / run.graph.n_nodes
    if isinstance(run.graph, Timetable):
        columns |= leg_columns(run.graph, run.edge_ids)
    write_csv(columns, file)


def _write_service(run: Run, file: IO[bytes]) -> None:
    labels, service = label_column(run.graph), run.service
    nodes, starts = service.paths.nodes, service.paths.starts
    columns = {
        "t": service.t,
        "origin": labels.take(nodes[starts[:-1]]),
        "destination": labels.take(nodes[starts[1:] - 1]),
        "edges": np.diff(starts) - 1,
        "cost": service.cost,
        "p": service.p,
        "share_served": service.share,
    }
    if isinstance(run.graph, Timetable):
        legs, starts = run.travelled.nodes, run.travelled.starts
        columns["edges"] = np.diff(starts)  # A walk adds a station to the path, but no leg.
        columns |= time_columns(run.graph, legs[starts[:-1]], legs[starts[1:] - 1])
    write_csv(columns, file)


def _write_paths(run: Run, file: IO[bytes]) -> None:
    graph, labels = run.graph, label_column(run.graph)
    paths = run.travelled if isinstance(graph, Timetable) else run.service.paths
    lengths = np.diff(paths.starts)
    columns = {
        "t": np.repeat(run.service.t, lengths),
        "step": np.arange(len(paths.nodes)) - np.repeat(paths.starts[:-1], lengths),
    }
    if isinstance(graph, Timetable):
        sources, targets = map(labels.take, graph.edges[paths.nodes].T)
        columns |= {"source": sources, "target": targets} | leg_columns(graph, paths.nodes)
    else:
        columns["node"] = labels.take(paths.nodes)
    write_csv(columns, file)


WRITERS: dict[str, Callable[[Run, IO[bytes]], None]] = {
    "csv": _write_removals,
    "graphml": write_graphml,
    "nine-columns": write_nine_columns,
    "service": _write_service,
    "paths": _write_paths,
}


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's name asks for."""
    return "graphml" if Path(path).suffix.lower() == ".graphml" else "csv"


def write_run(run: Run, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Save a run. The file appears whole, or an earlier one stays as it was.

    Parameters
    ----------
    format
        "csv": one row for each removal, with node labels, and p, P and S just after it.
        "graphml": the network, with each edge's `removal_time`; the default for that suffix.
        "nine-columns": the layout of Kim and Radicchi's program.
        "service": one row for each served demand. "paths": one row for each node on their paths.
        On a timetable, "paths" has a row for each leg, and there are no nine columns.

    Examples
    --------
    >>> import pathlib, tempfile, spp
    >>> graph = spp.Graph.from_edges([(0, 1)], labels=["Bern", "Basel"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "run.csv")
    ...     write_run(spp.simulate(graph, demands=[("Basel", "Bern")]), path)
    ...     print(path.read_text(), end="")
    j,t,source,target,p,P,S
    1,1,"Basel","Bern",1,0.5,1
    """
    format = format or format_of(path)
    if format not in WRITERS:
        raise ValueError(f"format must be one of {', '.join(WRITERS)}, not {format!r}")
    with replacing(path) as file:
        WRITERS[format](run, file)
