"""The network and demand that a command is about: from files, or generated."""

import sys
from collections.abc import Callable
from pathlib import Path

from ..checks import parse_size
from ..graphs.families import Family
from ..graphs.timetable import AnyNetwork
from ..model.demand import DemandLike
from .options import FAMILY_OPTIONS
from .reading import FILE_OPTIONS, DemandChoice, Reading, refuse_given


def subject_of(
    file: Path | None,
    nodes: str | None,
    family: Family,
    seed: int,
    reading: Reading,
    demand: DemandChoice,
    quiet: bool,
    check_size: Callable[[int, int], None] = lambda _nodes, _edges: None,
) -> tuple[AnyNetwork, DemandLike, list[str]]:
    """Read or make the graph; also give the lines to say once nothing has been refused."""
    if file is not None:
        refuse_given(("nodes", *FAMILY_OPTIONS), "is for generated graphs, not for a network FILE")
        graph = reading.network(file)
    elif nodes is not None:
        refuse_given(FILE_OPTIONS, "needs a network FILE")
        check_size(size := parse_size(nodes), family.expected_edges(size))
        graph = family.build(size, seed)
    else:
        raise ValueError("give a network FILE, or --nodes for a generated graph")
    check_size(graph.n_nodes, graph.n_edges)
    demands, notes = demand.read(graph)
    said = [*graph.notes, *reading.hints(file, graph)] if file and not quiet else []
    said += [f"Demand: {note}" for note in notes if not quiet]
    # Whoever is watching learns at once if the shell has made 220 of 2^20.
    if file is None and (not quiet or sys.stderr.isatty()):
        said.insert(0, f"{family.describe()}; N = {graph.n_nodes:,}")
    return graph, demands, said
