"""Arcs with costs and capacities."""

from typing import NamedTuple

import numpy as np

from ...jit import inline
from ..ledger import Ledger
from ..log import Log, record_removal

# The capacity of an unlimited edge. No run lasts long enough to take half of it.
UNLIMITED = 2**62


class Arcs(NamedTuple):
    """The arcs that leave (or enter) node v are those from `starts[v]` to `starts[v + 1]`."""

    starts: np.ndarray
    heads: np.ndarray  # the other end
    edges: np.ndarray  # the row of the graph's edges
    costs: np.ndarray


class Network(NamedTuple):
    outward: Arcs
    inward: Arcs
    capacity: np.ndarray  # what each edge has left; searches pass over those with none
    limit: float


class Route(NamedTuple):
    """The path that a search found."""

    nodes: np.ndarray
    edges: np.ndarray


def new_network(
    n_nodes: int,
    edges: np.ndarray,
    costs: np.ndarray,
    capacity: np.ndarray,
    directed: bool,
    limit: float,
) -> Network:
    def arcs(pairs: np.ndarray) -> Arcs:
        order = np.argsort(pairs[:, 0], kind="stable")
        starts = np.searchsorted(pairs[order, 0], np.arange(n_nodes + 1))
        rows = (order % max(len(edges), 1)).astype(np.int32)
        return Arcs(starts.astype(np.int64), pairs[order, 1], rows, costs[rows])

    if directed:
        return Network(arcs(edges), arcs(edges[:, ::-1]), capacity, limit)
    both_ways = arcs(np.concatenate([edges, edges[:, ::-1]]))
    return Network(both_ways, both_ways, capacity, limit)


@inline
def is_limited(network: Network, edge: int) -> bool:
    return network.capacity[edge] < UNLIMITED // 2


@inline
def travel(
    network: Network, route: Route, length: int, cost: float, log: Log, ledger: Ledger
) -> None:
    """Serve a demand: use each edge of its route once, from origin to destination."""
    used = ledger.used
    ledger.t[used.rows], ledger.costs[used.rows] = log.now.t, cost
    ledger.lengths[used.rows] = length
    for step in range(length + 1):
        ledger.nodes[used.nodes + step] = route.nodes[step]
    used.rows += 1
    used.nodes += length + 1
    wears = False
    for step in range(length):
        wears |= is_limited(network, route.edges[step])
        network.capacity[route.edges[step]] -= 1
        if network.capacity[route.edges[step]] == 0:
            record_removal(log, route.nodes[step], route.nodes[step + 1])
    used.harmless += 0 if wears else 24 + 4 * length
