"""Demand among given pairs: a list, taken in order, or a table of volumes.

A table's pair that fails once fails for good, so it is struck out. The next demand among those
left comes after a geometric wait whose success is their share of the volume.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit import kernel
from ..chance import MAX_TIME, uniform, wait, wait_scale
from ..ledger import Ledger, has_room
from ..log import Log, counters
from ..sum_tree import locate, new_tree, set_weight
from .network import Network, travel
from .search import Search, search_between


class Pairs(NamedTuple):
    pairs: np.ndarray
    volumes: np.ndarray  # a sum tree; empty for a list
    state: Any


def new_pairs(pairs: np.ndarray, volumes: np.ndarray | None) -> Pairs:
    tree = np.empty(0) if volumes is None else new_tree(volumes / volumes.max())
    state = counters(total=np.float64, closed=np.int64)
    state["total"] = tree[1:2].sum()
    return Pairs(np.array(pairs, dtype=np.int32, order="C"), tree, state)


@kernel
def serve_pairs(
    network: Network,
    search: Search,
    demand: Pairs,
    log: Log,
    ledger: Ledger,
    rng: np.ndarray,
    stop_work: int,
) -> bool:
    """Serve demands until the work is done; return True when none is left."""
    now, state, volumes = log.now, demand.state, demand.volumes
    while state.closed < len(demand.pairs):
        if now.work >= stop_work or not has_room(ledger) or now.t > MAX_TIME // 2:
            return False
        if len(volumes):
            now.t += wait(rng, wait_scale(volumes[1] / state.total))
            row, _ = locate(volumes, uniform(rng) * volumes[1])
        else:
            now.t += 1
            row = state.closed
        origin, destination = demand.pairs[row, 0], demand.pairs[row, 1]
        length, cost, work = search_between(network, search, rng, origin, destination)
        now.work += work
        if length:
            travel(network, search.route, length, cost, log, ledger)
        elif len(volumes):
            set_weight(volumes, row, 0.0)
        state.closed += length == 0 or len(volumes) == 0
    return True
