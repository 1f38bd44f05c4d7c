"""What a run writes down: each removed edge, and the demand that removed it."""

from typing import Any, NamedTuple

import numpy as np

from ..jit import inline


def record_type(**fields: type) -> np.dtype:
    """A row whose fields are attributes, for Python as they are for a kernel."""
    assert not any(hasattr(np.record, name) for name in fields)
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


def counters(**fields: type) -> Any:
    """Named numbers, all zero, that a kernel can change in place."""
    return np.zeros(1, record_type(**fields))[0]


class Log(NamedTuple):
    edges: np.ndarray
    t: np.ndarray
    now: Any  # t: demands so far; removed: edges so far; work: roughly, memory accesses so far


def new_log(n_edges: int) -> Log:
    now = counters(t=np.int64, removed=np.int64, work=np.int64)
    return Log(np.empty((n_edges, 2), np.int32), np.empty(n_edges, np.int64), now)


@inline
def record_removal(log: Log, source: int, target: int) -> None:
    row = log.now.removed
    log.edges[row, 0] = source
    log.edges[row, 1] = target
    log.t[row] = log.now.t
    log.now.removed = row + 1
