"""Service reports, changes and shortlists as tables, in columns for `write_csv`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...graphs.network import Network
from ...model.planning.changes import Change
from ...model.planning.leg_changes import LegChange
from ...model.planning.losses import Losses
from ...model.planning.report import Report
from ...model.planning.search import Shortlist
from .legs import leg_columns
from .runs import label_column

Columns = dict[str, Any]


def curves_table(report: Report) -> Columns:
    """Service and detours against t."""
    return _with_overlay(report, Report.curves, shared=("t",))


def places_table(report: Report) -> Columns:
    """Each node that was asked for, as origin or destination; the most refused first."""
    rows, graph = _worst_first(report.places), report.graph
    table = {"place": label_column(graph).take(rows)}
    if graph.positions is not None:
        table |= {"x": graph.positions[rows, 0], "y": graph.positions[rows, 1]}
    return table | _with_overlay(report, lambda one: _shares(one.places, rows, one.runs))


def pairs_table(report: Report) -> Columns:
    """Each origin and destination that was asked for; the most refused first."""
    rows, labels = _worst_first(report.pairs), label_column(report.graph)
    origins, destinations = report.pair_nodes[rows].T
    table = {"origin": labels.take(origins), "destination": labels.take(destinations)}
    return table | _with_overlay(report, lambda one: _shares(one.pairs, rows, one.runs))


def shortlist_table(shortlist: Shortlist, graph: Network | None = None) -> Columns:
    """The links, best first. Given their timetable, it says which legs they are."""
    links = shortlist.links
    table: Columns = {"action": [shortlist.action] * len(links)}
    for name in ("source", "target", "capacity"):
        table[name] = [getattr(link, name) for link in links]
    for name in ("gain", "error", "is_clear"):
        table[name] = [getattr(link.effect, name) for link in links]
    rows = np.array([link.row for link in links], int)
    return table if graph is None else table | leg_columns(graph, rows)


def changes_table(changes: Sequence[Change | LegChange]) -> Columns:
    """What `read_changes` reads."""
    fields = changes[0]._fields if changes else Change._fields
    table: Columns = {name: [getattr(one, name) for one in changes] for name in fields}
    return table | {name: np.array(table[name], float) for name in fields[3:]}


def _worst_first(losses: Losses) -> np.ndarray:
    rows = np.flatnonzero(losses.asked)
    return rows[np.lexsort((-losses.asked[rows], -losses.shares()[0][rows]))]


def _shares(losses: Losses, rows: np.ndarray, runs: int) -> Columns:
    share, error = losses.shares()
    return {"asked": losses.asked[rows] / runs, "share_refused": share[rows], "error": error[rows]}


def _with_overlay(
    report: Report, columns: Callable[[Report], Columns], shared: tuple[str, ...] = ("asked",)
) -> Columns:
    other = columns(report.overlay) if report.overlay else {}
    return columns(report) | {f"overlay_{n}": it for n, it in other.items() if n not in shared}
