"""A folder tree of the authors' nine-column files, read as the results of a sweep."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from ..files.exports.nine_columns import read_nine_columns
from ..graphs.families import Family
from ..model.budget import Budget
from ..model.run import Run
from .plan import Cell, Plan
from .results import Results, Sample
from .samples import assemble
from .summary import CLUSTERS, summarise

_FOLDERS = re.compile(r"/N(\d+)/k(\d+(?:\.\d+)?)/C([^/]+)/")


def read_folder(folder: Path) -> Results:
    """Summarise every ``N…/k…/C…/full_data_*.csv`` under a folder."""
    files: dict[Cell, list[Path]] = defaultdict(list)
    degrees = set()
    for path in sorted(folder.absolute().rglob("full_data*.csv"), key=_by_number):
        if match := _FOLDERS.search(path.as_posix()):
            n_nodes, budget = int(match[1]), Budget.parse(match[3])
            # No path is longer than N - 1, and the authors ask for C = N to mean unlimited.
            label = "inf" if budget.limit(n_nodes) >= n_nodes - 1 else budget.label
            files[Cell(label, n_nodes)].append(path)
            degrees.add(float(match[2]))
    if not files:
        raise ValueError(f"{folder} holds no file laid out like N1024/k4/C3/full_data_0.csv")
    if len(degrees) > 1:
        found = ", ".join(f"k{degree:g}" for degree in sorted(degrees))
        raise ValueError(f"{folder} mixes mean degrees ({found}): give a tree with only one")
    plan = Plan(next(iter(files)).n_nodes, family=Family(mean_degree=degrees.pop()))
    plan = plan.with_cells({cell: len(paths) for cell, paths in files.items()})
    return Results(plan, None, [_summarise(cell, files[cell]) for cell in plan.cells])


def _by_number(path: Path) -> tuple[Path, int, str]:
    return path.parent, len(path.name), path.name


def _summarise(cell: Cell, paths: list[Path]) -> Sample:
    def read(number: int) -> Run:
        return read_nine_columns(paths[number], cell.n_nodes, cell.budget, CLUSTERS)

    return replace(assemble(cell, *summarise(range(len(paths)), read)), engine_versions=None)
