"""Arcs with costs and capacities, and how a path uses them."""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inline
from ...radix import sort_pairs
from ..ledger import Ledger
from ..log import Log, record_removal, record_type
from ..machine import unsigned

# The capacity of an unlimited edge. No run lasts long enough to take half of it.
UNLIMITED = 2**62

_ARC = record_type(
    cost=np.float64,  # inf once its edge has gone
    head=np.int32,  # the other end
    edge=np.int32,  # the row of the graph's edges
)


class Arcs(NamedTuple):
    """The arcs that leave (or enter) node v are those from `starts[v]` to `starts[v + 1]`."""

    starts: np.ndarray
    table: np.ndarray


class Network(NamedTuple):
    outward: Arcs
    inward: Arcs
    capacity: np.ndarray  # what each edge has left
    costs: np.ndarray
    across: np.ndarray  # each edge's two ends, exclusive-or-ed: one end gives the other
    slots: np.ndarray  # (E, 2) each edge's arc in `outward`, and that in `inward`
    zones: np.ndarray  # a path may start or end at these, but not go on
    limit: float
    least: float  # of the positive costs
    has_zeros: bool


class Route(NamedTuple):
    """The path that a search found."""

    nodes: np.ndarray
    edges: np.ndarray


def new_network(
    edges: np.ndarray,
    costs: np.ndarray,
    capacity: np.ndarray,
    zones: np.ndarray,
    directed: bool,
    limit: float,
) -> Network:
    def arcs(pairs: np.ndarray) -> tuple[Arcs, np.ndarray]:
        keys = pairs[:, 0].astype(np.int64) << 32 | np.arange(len(pairs))
        order = sort_pairs(keys, len(zones), 1) & 0xFFFFFFFF
        starts = np.append(0, np.cumsum(np.bincount(pairs[:, 0], minlength=len(zones))))
        table, slots = np.empty(len(pairs), _ARC), np.empty(len(pairs), np.int32)
        rows = order % max(len(edges), 1)
        table["cost"], table["head"], table["edge"] = costs[rows], pairs[order, 1], rows
        slots[order] = np.arange(len(pairs))
        return Arcs(starts.astype(np.int32), table), slots

    if directed:
        (outward, there), (inward, back) = arcs(edges), arcs(edges[:, ::-1])
    else:
        outward, slots = arcs(np.concatenate([edges, edges[:, ::-1]]))
        inward, (there, back) = outward, np.split(slots, 2)
    columns = (capacity, costs.copy(), edges[:, 0] ^ edges[:, 1], np.column_stack([there, back]))
    least = float(costs.min(where=costs > 0, initial=costs.max(initial=0)))
    return Network(outward, inward, *columns, zones.copy(), limit, least, bool((costs == 0).any()))


@inline
def slots_of(arcs: Arcs, node: int) -> range:
    return range(unsigned(arcs.starts[unsigned(node)]), unsigned(arcs.starts[unsigned(node + 1)]))


@inline
def is_limited(network: Network, edge: int) -> bool:
    return network.capacity[unsigned(edge)] < UNLIMITED // 2


@inline
def travel(
    network: Network, route: Route, length: int, cost: float, log: Log, ledger: Ledger
) -> None:
    """Serve a demand: use each edge of its route once, from origin to destination."""
    used, start, wears = ledger.used, unsigned(ledger.used.nodes), False
    ledger.t[used.rows], ledger.costs[used.rows] = log.now.t, cost
    ledger.lengths[used.rows] = length
    ledger.nodes[start + unsigned(length)] = route.nodes[length]
    used.rows += 1
    used.nodes += length + 1
    for step in range(unsigned(length)):
        edge, ledger.nodes[start + step] = unsigned(route.edges[step]), route.nodes[step]
        wears |= is_limited(network, edge)
        network.capacity[edge] -= 1
        if network.capacity[edge] == 0:
            network.outward.table[network.slots[edge, 0]].cost = math.inf
            network.inward.table[network.slots[edge, 1]].cost = math.inf
            record_removal(log, route.nodes[step], route.nodes[step + unsigned(1)])
    used.harmless += 0 if wears else 24 + 4 * length
