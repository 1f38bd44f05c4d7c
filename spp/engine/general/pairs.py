"""Demand among given pairs: a list, taken in order, or a table of volumes.

A table's pair that fails once fails for good, so it is struck out, and dropped once such pairs have
been drawn often enough to pay for that. The next demand among those that are not yet dropped comes
after a geometric wait whose success is their share of the volume.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit import inline, kernel
from ..chance import MAX_TIME, uniform, wait, wait_scale
from ..ledger import Ledger, has_room
from ..log import Log, counters, record_type
from ..machine import prefetch, unsigned
from .atlas import Atlas, find_route
from .network import Network, travel
from .search import Search

# `upto` is the volume of this row and those before. A row that is struck out has no `volume`.
_ROW = record_type(upto=np.float64, volume=np.float64, origin=np.int32, destination=np.int32)
_BATCH = 32


class Pairs(NamedTuple):
    pairs: np.ndarray
    rows: np.ndarray  # empty for a list
    guide: np.ndarray  # for each of as many equal parts of the volume as rows, a row to search from
    points: np.ndarray  # in [0, 1), drawn ahead of their turn
    drawn: np.ndarray  # and the rows that they fall in
    state: Any


def new_pairs(pairs: np.ndarray, volumes: np.ndarray | None) -> Pairs:
    rows = np.zeros(0 if volumes is None else len(pairs), _ROW)
    counts = dict.fromkeys(("closed", "rows", "wasted", "next"), np.int64)
    state = counters(total=np.float64, scale=np.float64, **counts)
    if volumes is not None:
        rows["origin"], rows["destination"] = pairs.T
        rows["volume"] = np.maximum(volumes / volumes.max(), np.finfo(float).tiny)
        state["total"], state["rows"], state["wasted"] = rows["volume"].sum(), len(rows), len(rows)
    lookup = (np.empty(len(rows) + 1, np.int32), np.empty(_BATCH), np.empty(_BATCH, np.int64))
    return Pairs(np.array(pairs, dtype=np.int32, order="C"), rows, *lookup, state)


@kernel
def serve_pairs(
    network: Network,
    search: Search,
    atlas: Atlas,
    demand: Pairs,
    log: Log,
    ledger: Ledger,
    rng: np.ndarray,
    stop_work: int,
) -> bool:
    """Serve demands until the work is done; return True when none is left."""
    now, state, is_table = log.now, demand.state, len(demand.rows) > 0
    while state.closed < len(demand.pairs):
        if now.work >= stop_work or not has_room(ledger) or now.t > MAX_TIME // 2:
            return False
        if is_table:
            row = _next_row(demand, rng)
            now.t += wait(rng, state.scale)
            if demand.rows[row].volume == 0:
                state.wasted += 1
                continue
            origin, destination = demand.rows[row].origin, demand.rows[row].destination
        else:
            now.t += 1
            row = state.closed
            origin, destination = demand.pairs[row, 0], demand.pairs[row, 1]
        length, cost, work = find_route(network, search, atlas, rng, origin, destination)
        now.work += work
        if length:
            travel(network, search.route, length, cost, log, ledger)
        elif is_table:
            demand.rows[row].volume = 0.0
        state.closed += length == 0 or not is_table
    return True


@inline
def _next_row(demand: Pairs, rng: np.ndarray) -> int:
    state = demand.state
    if 8 * state.wasted >= state.rows:
        _drop_struck(demand)
        state.wasted, state.next = 0, _BATCH
    if state.next == _BATCH:
        _draw_rows(demand, rng)
        state.next = 0
    state.next += 1
    return demand.drawn[state.next - 1]


@inline
def _drop_struck(demand: Pairs) -> None:
    rows, state, kept, upto = demand.rows, demand.state, 0, 0.0
    for row in range(state.rows):
        rows[kept] = rows[row]
        upto += rows[kept].volume
        rows[kept].upto = upto
        kept += rows[kept].volume > 0
    state.rows, state.scale = kept, wait_scale(upto / state.total)
    row = 0
    for part in range(kept):
        while row + 1 < kept and rows[row].upto <= part / kept * upto:
            row += 1
        demand.guide[part] = row


@inline
def _draw_rows(demand: Pairs, rng: np.ndarray) -> None:
    """In stages, so that each stage's cache misses overlap."""
    rows, count = demand.rows, demand.state.rows
    for turn in range(_BATCH):
        demand.points[turn] = uniform(rng)
        demand.drawn[turn] = demand.guide[min(int(demand.points[turn] * count), count - 1)]
        prefetch(rows, demand.drawn[turn])
    for turn in range(_BATCH):
        row, point = demand.drawn[turn], demand.points[turn] * rows[count - 1].upto
        while row + 1 < count and rows[unsigned(row)].upto <= point:
            row += 1
        demand.drawn[turn] = row
