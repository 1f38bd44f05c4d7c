"""The served demands of a run whose removals do not tell them."""

from typing import Any, NamedTuple

import numpy as np

from ..jit import inline
from .chance import MAX_TIME
from .log import Log, counters

_ROWS = 2**14


class Served(NamedTuple):
    """Served demands: when, at what cost, over how many edges, and their paths end to end."""

    t: np.ndarray
    costs: np.ndarray
    lengths: np.ndarray
    nodes: np.ndarray  # on a timetable, the rows of the legs


class Ledger(NamedTuple):
    """What will be `Served` when Python next empties it."""

    t: np.ndarray
    costs: np.ndarray
    lengths: np.ndarray
    nodes: np.ndarray
    used: Any  # rows and nodes filled; harmless: bytes of the run's paths that wore no edge


def new_ledger(longest_path: int) -> Ledger:
    return Ledger(
        t=np.empty(_ROWS, np.int64),
        costs=np.empty(_ROWS),
        lengths=np.empty(_ROWS, np.int32),
        nodes=np.empty(8 * _ROWS + longest_path, np.int32),
        used=counters(rows=np.int64, nodes=np.int64, harmless=np.int64),
    )


@inline
def has_room(ledger: Ledger) -> bool:
    """Whether another path fits, however long."""
    return ledger.used.rows < _ROWS and ledger.used.nodes < 8 * _ROWS


def empty(ledger: Ledger) -> Served:
    t, costs, lengths, nodes, used = ledger
    rows = used["rows"]
    filled = (t[:rows], costs[:rows], lengths[:rows], nodes[: used["nodes"]])
    used["rows"] = used["nodes"] = 0
    return Served(*(column.copy() for column in filled))


def check_time(latest: Served, log: Log, done: bool) -> None:
    """Refuse a run whose waits have been cut off."""
    if (latest.t[-1:] > MAX_TIME // 2).any() or (log.now["t"] > MAX_TIME // 2 and not done):
        raise ValueError(
            "the demand's volumes are too unequal: reaching its rarest pair would take "
            "more than 2^61 demands; set the smallest volumes or weights to zero"
        )
