"""The cheapest paths from recent origins, kept for as long as their edges last.

Costs never fall. So a path drawn uniformly from an old tree of the cheapest ones, if all its edges
are still there, is uniform among the cheapest of now; and a node that was out of reach stays so.
Otherwise the demand is searched, or its origin's tree is mended. That costs more than one search,
so it is paid for out of the work that trees have saved, and a little of that spent on searching.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...jit import inline
from ..chance import uniform
from ..log import counters, record_type
from ..machine import unsigned, wide
from .dijkstra import (
    ROOT,
    Tree,
    is_parent,
    is_settled,
    label_of,
    leads_on,
    mark_settled,
    next_cost,
    offer,
    plant,
    settle,
    turn_round,
)
from .heap import with_slack
from .network import Network, Route, slots_of
from .search import Search, search_between

ROOM = 2**26  # bytes
TRIAL_SHARE = 1 / 16  # of the work of searching, to be spent on trees that may not pay

# In place of an edge, and of a length. A node with several parents has _FORK less their first row.
_OUT_OF_REACH, _OUTDATED, _FORK = ROOT - 1, ROOT - 2, ROOT - 3
_PARENT = record_type(upto=np.float64, edge=np.int32)


class Atlas(NamedTuple):
    edges: np.ndarray  # (pages, N) the last edge on the way to each node from a page's origin
    forks: np.ndarray  # (pages, E) parents, each with its share of the paths and those before
    orders: np.ndarray  # (pages, N) the nodes within reach, each after its parent
    sizes: np.ndarray  # how many those are
    origins: np.ndarray
    state: Any  # credit, and the typical work of a search and of a tree


def new_atlas(network: Network) -> Atlas:
    """Without pages where every path uses up its edges."""
    n_nodes, n_edges = len(network.zones), len(network.costs)
    pages = min(n_nodes, ROOM // (8 * n_nodes + _PARENT.itemsize * n_edges))
    pages *= int(network.capacity.max(initial=0) > 1)
    state = counters(credit=np.float64, search=np.float64, tree=np.float64, share=np.float64)
    state["tree"], state["share"] = 8 * n_nodes + 4 * len(network.outward.table), TRIAL_SHARE
    edges, orders = np.empty((2, pages, n_nodes), np.int32)
    forks, sizes = np.empty((pages, n_edges), _PARENT), np.empty(pages, np.int32)
    return Atlas(edges, forks, orders, sizes, np.full(pages, -1, np.int32), state)


@inline
def find_route(
    network: Network, search: Search, atlas: Atlas, rng: np.ndarray, origin: int, destination: int
) -> tuple[int, float, int]:
    """As `search_between`, but from memory if possible."""
    state, pages, work = atlas.state, len(atlas.origins), wide(0)
    page = origin if origin < pages else origin % max(pages, 1)
    for turn in range(2 * (pages > 0)):
        length, cost = wide(_OUTDATED), 0.0
        if atlas.origins[page] == origin:
            length, cost = _look_up(network, atlas, page, destination, rng, search.route)
        if length > 0 or length == _OUT_OF_REACH:
            state.credit += state.search / 2
            return max(length, 0), cost, work + 8
        if turn or state.credit < state.tree:
            break
        work = _draw_page(network, search.forward, atlas, page, rng, origin)
        state.credit, state.tree = state.credit - work, state.tree + (work - state.tree) / 16
    length, cost, searched = search_between(network, search, rng, origin, destination)
    state.credit += state.share * searched
    state.search += (searched - state.search) / 64
    return length, cost, work + searched


@inline
def _look_up(
    network: Network, atlas: Atlas, page: int, node: int, rng: np.ndarray, route: Route
) -> tuple[int, float]:
    length, cost, edges = wide(0), 0.0, atlas.edges[page]
    edge = edges[unsigned(node)]
    if edge == _OUT_OF_REACH:
        return wide(edge), math.inf
    while edge != ROOT:
        if edge <= _FORK:
            edge = _choose_parent(atlas.forks[page], _FORK - edge, rng)
        if network.capacity[unsigned(edge)] == 0:
            return wide(_OUTDATED), math.inf
        route.nodes[unsigned(length)], route.edges[unsigned(length)] = node, edge
        length, cost = length + 1, cost + network.costs[unsigned(edge)]
        node = node ^ network.across[unsigned(edge)]
        edge = edges[unsigned(node)]
    route.nodes[length] = node
    turn_round(route, length)
    return length, cost


@inline
def _choose_parent(forks: np.ndarray, row: int, rng: np.ndarray) -> int:
    point = uniform(rng)
    while point >= forks[row].upto:
        row += 1
    return forks[row].edge


@inline
def _list_parents(network: Network, tree: Tree, node: int, forks: np.ndarray, row: int) -> int:
    """Write a node's parents from `row` on, with their shares of its paths; return the next row."""
    upto = 0.0
    for slot in slots_of(network.inward, node):
        arc = network.inward.table[slot]
        if is_parent(network, tree, arc, node):
            upto += math.exp(label_of(tree, arc.head).log_paths - label_of(tree, node).log_paths)
            forks[row].upto, forks[row].edge = upto, arc.edge
            row += 1
    forks[row - 1].upto = 1.0
    return row


@inline
def _draw_page(
    network: Network, tree: Tree, atlas: Atlas, page: int, rng: np.ndarray, origin: int
) -> int:
    """Return the work done."""
    edges, order, forks, rows = atlas.edges[page], atlas.orders[page], atlas.forks[page], 0
    plant(tree, origin)
    if atlas.origins[page] == origin:
        _take_over(network, tree, edges, order[: atlas.sizes[page]], rng)
    else:
        for node in range(len(edges)):
            edges[node] = _OUT_OF_REACH
        tree.state.work += len(edges) // 8
    while next_cost(tree) < math.inf and next_cost(tree) <= with_slack(network.limit):
        node = settle(network, tree, rng)
        label = label_of(tree, node)
        edges[unsigned(node)] = label.edge
        if label.log_paths > 0:
            end = _list_parents(network, tree, node, forks, rows)
            if end > rows + 1:
                edges[unsigned(node)], rows = _FORK - rows, end
    atlas.origins[page], atlas.sizes[page] = origin, tree.state.settled
    for place in range(unsigned(tree.state.settled)):
        order[place] = tree.settled[place]
    return tree.state.work + tree.state.settled


@inline
def _take_over(
    network: Network, tree: Tree, edges: np.ndarray, order: np.ndarray, rng: np.ndarray
) -> None:
    """Settle the nodes whose only path has lasted, and search on from those into the rest."""
    mark_settled(tree, order[0])
    tree.state.heap = lost = 0
    for place in range(1, len(order)):
        node = order[unsigned(place)]
        edge = edges[unsigned(node)]
        parent = node ^ network.across[unsigned(max(edge, 0))]
        if edge >= 0 and network.capacity[unsigned(edge)] and is_settled(tree, parent):
            label, above = label_of(tree, node), label_of(tree, parent)
            cost = network.costs[unsigned(edge)]
            label.cost, label.zeros = above.cost + cost, above.zeros + (cost == 0)
            label.log_paths, label.edge = 0.0, edge
            mark_settled(tree, node)
        else:
            edges[unsigned(node)], order[unsigned(lost)] = _OUT_OF_REACH, node
            lost += 1
    for place in range(unsigned(lost)):
        for slot in slots_of(network.inward, order[place]):
            arc = network.inward.table[slot]
            if is_settled(tree, arc.head) and leads_on(network, tree, arc.head):
                offer(tree, rng, label_of(tree, arc.head), arc, order[place], True)
            tree.state.work += 2
