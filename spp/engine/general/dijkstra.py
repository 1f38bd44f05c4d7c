"""Dijkstra's search from one node, a step at a time, with a uniform choice among tied paths.

Each node counts its cheapest paths, and keeps one parent with probability
(that parent's paths) / (all paths so far).

A cost of zero counts as infinitesimal: of paths that tie in cost, those with the fewest such edges
are the cheapest. So every edge lengthens a path, and a node's parents are all settled before it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...jit import inline
from ..chance import add_paths
from ..log import counters, record_type
from ..machine import prefetch, unsigned
from .heap import ENTRY, pop, push, with_slack
from .network import Arcs, Network, Route, slots_of

ROOT = -1  # in place of a label's edge
ALONE = 2**62  # in place of the other search's epoch

_CACHED_NODES = 2**13
_LINE = 64  # bytes of the cache, and of one node's labels
_LABEL = record_type(
    stamp=np.int64,  # the search's epoch when reached, and one more when settled
    cost=np.float64,
    log_paths=np.float64,
    edge=np.int32,  # to the parent
    zeros=np.int32,  # edges of no cost on the way
)


class Tree(NamedTuple):
    arcs: Arcs
    labels: np.ndarray  # (N, 2) of this search and of that from the other end
    side: int
    settled: np.ndarray  # in order
    heap: np.ndarray  # a node is pushed again when its cost falls
    met: np.ndarray  # nodes that the other search has reached too, each time that their cost falls
    state: Any  # with a `ceiling`: the cost above which no node will be settled


def new_trees(network: Network) -> tuple[Tree, Tree]:
    """For the searches forwards and backwards."""
    n_nodes, n_arcs = len(network.zones), len(network.outward.table)
    memory = np.zeros((n_nodes + 1) * _LINE, np.uint8)
    labels = memory[-memory.ctypes.data % _LINE :][: n_nodes * _LINE].view(_LABEL).reshape(-1, 2)

    def tree(arcs: Arcs, side: int) -> Tree:
        names = ("epoch", "far_epoch", "settled", "heap", "met", "work")
        state, settled = (
            counters(ceiling=np.float64, **dict.fromkeys(names, np.int64)),
            np.empty(n_nodes, np.int32),
        )
        heap, met = np.empty(n_arcs + 2, ENTRY), np.empty(n_arcs + 1, np.int32)
        return Tree(arcs, labels, side, settled, heap, met, state)

    return tree(network.outward, 0), tree(network.inward, 1)


@inline
def label_of(tree: Tree, node: int) -> Any:
    return tree.labels[unsigned(node), unsigned(tree.side)]


@inline
def plant(tree: Tree, root: int) -> None:
    """Start a new search."""
    state, label = tree.state, label_of(tree, root)
    state.epoch, state.far_epoch, state.ceiling = state.epoch + 2, ALONE, math.inf
    state.settled = state.met = state.work = 0
    label.stamp, label.cost, label.log_paths = state.epoch, 0.0, 0.0
    label.edge, label.zeros, state.heap = ROOT, 0, 1
    push(tree.heap, 0, 0.0, 0, root, False)


@inline
def is_settled(tree: Tree, node: int) -> bool:
    return label_of(tree, node).stamp > tree.state.epoch


@inline
def leads_on(network: Network, tree: Tree, node: int) -> bool:
    """Whether a path may leave a node that has been reached."""
    return not network.zones[unsigned(node)] or label_of(tree, node).edge == ROOT


@inline
def is_parent(network: Network, tree: Tree, arc: Any, node: int) -> bool:
    """Whether an arc into the node that was settled last lies on a cheapest path to it."""
    before, here = label_of(tree, arc.head), label_of(tree, node)
    is_open = is_settled(tree, arc.head) and leads_on(network, tree, arc.head)
    is_as_cheap = before.cost + arc.cost <= with_slack(here.cost)
    return is_open and is_as_cheap and before.zeros + (arc.cost == 0) == here.zeros


@inline
def next_cost(tree: Tree) -> float:
    """The cost of the node that would be settled next; infinite when the search has run dry."""
    return tree.heap[0].cost if tree.state.heap else math.inf


@inline
def settle(network: Network, tree: Tree, rng: np.ndarray) -> int:
    """Take the next node, and offer the paths through it to its neighbours."""
    # Compiled twice over, so that a network without zero costs does not pay for them.
    if network.has_zeros:
        return _settle(network, tree, rng, True)
    return _settle(network, tree, rng, False)


@inline
def _settle(network: Network, tree: Tree, rng: np.ndarray, has_zeros: bool) -> int:
    state, heap, node = tree.state, tree.heap, tree.heap[0].node
    here, slots = label_of(tree, node), slots_of(tree.arcs, node)
    mark_settled(tree, node)
    while state.heap and is_settled(tree, heap[0].node):
        state.heap -= 1
        pop(heap, state.heap, has_zeros)
    if len(tree.labels) > _CACHED_NODES:
        _fetch_ahead(tree)
    state.work += 8 + 4 * len(slots)
    if leads_on(network, tree, node):
        for slot in slots:
            arc = tree.arcs.table[slot]
            offer(tree, rng, here, arc, arc.head, has_zeros)
    return node


@inline
def _fetch_ahead(tree: Tree) -> None:
    """The labels that the next node will need, and the arcs of the two that may follow it."""
    arcs = tree.arcs
    for place in range(1, 3):
        node = tree.heap[unsigned(place * (place < tree.state.heap))].node
        prefetch(tree.labels, node)
        prefetch(arcs.table, arcs.starts[unsigned(node)])
        prefetch(arcs.table, arcs.starts[unsigned(node + 1)] - 1)
    for slot in slots_of(arcs, tree.heap[0].node):
        prefetch(tree.labels, arcs.table[slot].head)


@inline
def mark_settled(tree: Tree, node: int) -> None:
    label_of(tree, node).stamp = tree.state.epoch + 1
    tree.settled[unsigned(tree.state.settled)] = node
    tree.state.settled += 1


@inline
def offer(tree: Tree, rng: np.ndarray, here: Any, arc: Any, node: int, has_zeros: bool) -> None:
    """Offer the paths to a settled node with the label `here`, and on by an arc, to a node."""
    state, there = tree.state, label_of(tree, node)
    if (arc.cost == math.inf) | (there.stamp > state.epoch):
        return
    cost, zeros = here.cost + arc.cost, here.zeros + (arc.cost == 0) if has_zeros else 0
    is_tied = cost <= with_slack(there.cost)
    is_cheaper = (with_slack(cost) < there.cost) | (is_tied & (zeros < there.zeros))
    if (there.stamp < state.epoch) | is_cheaper:
        there.stamp, there.cost, there.log_paths = state.epoch, cost, here.log_paths
        there.edge, there.zeros = arc.edge, zeros
        if cost <= state.ceiling:
            prefetch(tree.arcs.starts, node)
            push(tree.heap, state.heap, cost, zeros, node, has_zeros)
            state.heap += 1
        if tree.labels[unsigned(node), unsigned(1 - tree.side)].stamp >= state.far_epoch:
            tree.met[state.met] = node
            state.met += 1
    elif is_tied and zeros == there.zeros:
        there.log_paths, is_kept = add_paths(rng, there.log_paths, here.log_paths)
        if is_kept:
            there.edge = arc.edge


@inline
def write_route(network: Network, tree: Tree, node: int, route: Route) -> int:
    """Write the path from the root to a node, and return its number of edges."""
    length, edge = 0, label_of(tree, node).edge
    while edge != ROOT:
        route.nodes[length], route.edges[length] = node, edge
        length, node = length + 1, node ^ network.across[edge]
        edge = label_of(tree, node).edge
    route.nodes[length] = node
    turn_round(route, length)
    return length


@inline
def turn_round(route: Route, length: int) -> None:
    nodes, edges = route
    for step in range((length + 1) // 2):
        first, last = unsigned(step), unsigned(length - step)
        nodes[first], nodes[last] = nodes[last], nodes[first]
        edges[first], edges[last - unsigned(1)] = edges[last - unsigned(1)], edges[first]
