"""The options with which commands read a network and its demand from files."""

import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from ..files.bundles import files_at, is_feed_at
from ..files.demand import Kind, parse_demand
from ..files.networks import read_graph
from ..files.tables.options import Options
from ..files.timetables import is_timetable, read_timetable
from ..graphs.graph import Graph
from ..graphs.timetable import AnyNetwork
from ..model.demand import DemandLike, NodeWeights
from .options import Command
from .timetables import HINT, TIMETABLE_OPTIONS, timetable_arguments

FILE = click.Path(dir_okay=False, path_type=Path)
FILE_OR_FOLDER = click.Path(path_type=Path)
_NUMBER = {"type": float, "metavar": "X"}
READING_OPTIONS: dict[str, dict[str, Any]] = {
    "source": {"help": "Column of the edges' first ends: a name or a 0-based index."},
    "target": {"help": "Column of the edges' second ends."},
    "weight": {"help": "Column to use as each edge's cost."},
    "capacity": {"help": "Column with the number of demands that an edge serves."},
    "capacity_scale": {"help": "Multiply the capacities by this.", **_NUMBER, "default": 1.0},
    "unlimited": {
        "help": "Capacities from X on are no limit.  [default: 99999 in TNTP and GMNS]",
        **_NUMBER,
    },
    "lists": {
        "help": "What to take of a cost or capacity that is a list.",
        "type": click.Choice(["min", "mean", "max"]),
    },
    "missing": {"help": "For edges without one: drop, median or a number.", "metavar": "RULE"},
    "zones": {"help": "Whether to keep paths from crossing the file's zones.", "default": True},
    "adjacency": {"help": "Each line is a node and its neighbours.", "is_flag": True},
    "directed": {"help": "Keep the edges' directions.", "is_flag": True},
    "node_table": {"help": "Labels, coordinates and columns, by node id.", "type": FILE},
    "header": {"help": "Whether the first row is a header.  [default: detected]"},
    "sheet": {"help": "Worksheet of an xlsx file.", "metavar": "NAME"},
    "encoding": {"help": "Text encoding, such as cp1250.  [default: detected]", "metavar": "NAME"},
}
FILE_OPTIONS = (*READING_OPTIONS, *TIMETABLE_OPTIONS)
_EITHER_KIND = ("node_table", "header", "sheet", "encoding")
_GRAPHS_ONLY = [name for name in READING_OPTIONS if name not in _EITHER_KIND]
_GLANCE = 1 << 22
_DEMAND_OPTIONS: dict[str, dict[str, Any]] = {
    "demand": {
        "help": "Origin–destination table: CSV, xlsx or TNTP trips.",
        "type": FILE_OR_FOLDER,
    },
    "demand_list": {"help": "Pairs to ask for once each, in the file's order.", "type": FILE},
    "node_weights": {
        "help": "Draw pairs by the product of their weights: degree, a node column, or a file.",
        "metavar": "WHAT",
    },
    "decay": {"help": "On a timetable, divide that product by distance to this power.", **_NUMBER},
    "demand_source": {"help": "In the demand's file: the column of origins, or of nodes."},
    "demand_target": {"help": "The column of destinations."},
    "demand_volume": {"help": "The column of volumes, or of node weights."},
    "demand_header": {"help": "Whether its first row is a header.  [default: detected]"},
    "demand_sheet": {"help": "Its worksheet.", "metavar": "NAME"},
    "demand_encoding": {"help": "Its text encoding.  [default: detected]", "metavar": "NAME"},
}


def add_options(command: Command, table: dict[str, dict[str, Any]]) -> Command:
    for name, details in reversed(table.items()):
        flag = "--" + name.replace("_", "-")
        if name.endswith(("header", "zones")) or "off" in details:
            details = {"default": None} | details
            flag += f"/--{details.pop('off', f'no-{flag[2:]}')}"
        elif list(details) == ["help"]:
            details = details | {"metavar": "COLUMN"}
        command = click.option(flag, name, **details)(command)
    return command


@dataclass(frozen=True)
class Reading:
    """How a command line reads a network file.

    A feed is a timetable. A table is one only if an option says so, since the same table of
    flights is a sound edge list too.
    """

    of_graph: dict[str, Any]
    of_timetable: dict[str, Any]

    def network(self, path: Path) -> AnyNetwork:
        if is_feed_at(path) or typed_among(self.of_timetable):
            refuse_given(_GRAPHS_ONLY, "is for graphs, not for a timetable")
            shared = {k: self.of_graph[k] for k in ("nodes", "header", "sheet", "encoding")}
            return read_timetable(path, **shared, **timetable_arguments(self.of_timetable))
        try:
            return read_graph(path, **self.of_graph)
        except ValueError as error:
            if not self._may_be_legs(path):
                raise
            raise ValueError(f"{error}. {HINT}") from error

    def hints(self, path: Path, network: AnyNetwork) -> list[str]:
        """A word for whoever may have expected a timetable."""
        return [HINT] if isinstance(network, Graph) and self._may_be_legs(path) else []

    def _may_be_legs(self, path: Path) -> bool:
        if not self.of_timetable or typed_among(_GRAPHS_ONLY) or not path.is_file():
            return False
        with path.open("rb") as file:
            return is_timetable(file.read(_GLANCE))


def graph_options(command: Command) -> Command:
    """Add the options of a graph's file; the command receives a `Reading` as `reading`."""

    @functools.wraps(command)
    def with_reading(**options: Any) -> Any:
        of_graph = {name: options.pop(name) for name in READING_OPTIONS}
        of_graph["nodes"] = of_graph.pop("node_table")
        of_timetable = {name: options.pop(name) for name in TIMETABLE_OPTIONS if name in options}
        return command(reading=Reading(of_graph, of_timetable), **options)

    return add_options(with_reading, READING_OPTIONS)


def reading_options(command: Command) -> Command:
    """`graph_options`, and those of a timetable."""
    return graph_options(add_options(command, TIMETABLE_OPTIONS))


@dataclass(frozen=True)
class DemandChoice:
    """The demand that a command line asks for: a file, a node column, or neither."""

    kind: Kind
    given: Path | str | None
    options: Options
    decay: float | None

    def read(self, graph: AnyNetwork) -> tuple[DemandLike, list[str]]:
        """The demand, checked against `graph`, and notes on reading it."""
        demand, notes = self._read(graph)
        if self.decay is not None and isinstance(demand, NodeWeights):
            demand = replace(demand, decay=self.decay)
        return demand, notes

    def _read(self, graph: AnyNetwork) -> tuple[DemandLike, list[str]]:
        from ..files.tables.unpack import load

        if self.given is None:
            return None, []
        is_column = self.given in ("degree", *graph.node_data) or not Path(self.given).exists()
        if isinstance(self.given, str) and is_column:
            return NodeWeights(self.given), []
        (path,) = files_at(self.given, "demand")
        data = load(path, self.options)
        try:
            return parse_demand(data, str(path), self.kind, self.options, graph)
        except ValueError as error:  # Its advice has to name the demand's flags, not the network's.
            flags = r"--(no-)?(source|target|volume|header|sheet)\b"
            raise ValueError(re.sub(flags, r"--\1demand-\2", str(error))) from error


def demand_options(command: Command) -> Command:
    """Add the options of demand; the command receives a `DemandChoice` as `demand`."""

    @functools.wraps(command)
    def with_demand(**options: Any) -> Any:
        table, ordered, weights, decay, source, target, volume, header, sheet, encoding = (
            options.pop(name) for name in _DEMAND_OPTIONS
        )
        kinds: list[tuple[Kind, Any]] = [("table", table), ("list", ordered), ("weights", weights)]
        chosen = [(kind, given) for kind, given in kinds if given is not None]
        if len(chosen) > 1:
            raise ValueError("give only one of --demand, --demand-list and --node-weights")
        if weights is None:
            refuse_given(["decay"], "goes with --node-weights")
        if not chosen:
            refuse_given(_DEMAND_OPTIONS, "needs a file of demand")
        kind, given = (chosen or kinds)[0]
        reading = Options(source, target, volume, header=header, sheet=sheet, encoding=encoding)
        return command(demand=DemandChoice(kind, given, reading, decay), **options)

    return add_options(with_demand, _DEMAND_OPTIONS)


def network_files(path: Path | None) -> list[Path]:
    if path is None:
        return []
    return list(path.iterdir()) if path.is_dir() and is_feed_at(path) else files_at(path, "network")


def input_files(file: Path | None, reading: Reading, demand: DemandChoice) -> list[Any]:
    """All that a command may read, which none of its outputs may overwrite."""
    demands = files_at(demand.given, "demand") if isinstance(demand.given, Path) else [demand.given]
    return [*network_files(file), reading.of_graph["nodes"], *demands]


def typed_among(names: Iterable[str]) -> list[str]:
    """Those of these options that were typed."""
    source = click.get_current_context().get_parameter_source
    # None: the command has no such option.
    return [name for name in names if source(name) not in (ParameterSource.DEFAULT, None)]


def refuse_given(names: Iterable[str], reason: str) -> None:
    """Refuse any of these options that was typed, instead of ignoring it."""
    if typed := typed_among(names):
        raise ValueError(f"--{typed[0].replace('_', '-')} {reason}")
