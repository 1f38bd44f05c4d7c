"""The cheapest paths from recent origins, kept for as long as their edges last.

Costs never fall. So a path that was the only cheapest one stays so while all its edges are there,
and a node that was out of reach stays so. Any other demand is searched, or its origin's tree is
mended. That costs more than one search, so it is paid for out of the work that trees have saved,
and a little of that spent on searching.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...jit import inline
from ..log import counters
from ..machine import unsigned, wide
from .dijkstra import (
    ROOT,
    Tree,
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

ROOM = 2**22  # entries, of eight bytes
TRIAL_SHARE = 1 / 16  # of the work of searching, to be spent on trees that may not pay

# In place of an edge, and of a length.
_TIED, _OUT_OF_REACH, _OUTDATED = ROOT - 1, ROOT - 2, ROOT - 3


class Atlas(NamedTuple):
    edges: np.ndarray  # (pages, N) the last edge on the way to each node from a page's origin
    orders: np.ndarray  # (pages, N) the nodes within reach, each after its parent
    sizes: np.ndarray  # how many those are
    origins: np.ndarray
    state: Any  # credit, and the typical work of a search and of a tree


def new_atlas(network: Network) -> Atlas:
    """Without pages where every path uses up its edges."""
    n_nodes = len(network.zones)
    pages = min(n_nodes, ROOM // n_nodes) if network.capacity.max(initial=0) > 1 else 0
    state = counters(credit=np.float64, search=np.float64, tree=np.float64, share=np.float64)
    state["tree"], state["share"] = 8 * n_nodes + 4 * len(network.outward.table), TRIAL_SHARE
    edges, orders = np.empty((2, pages, n_nodes), np.int32)
    return Atlas(edges, orders, np.empty(pages, np.int32), np.full(pages, -1, np.int32), state)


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
            length, cost = _look_up(network, atlas.edges[page], destination, search.route)
        if length > 0 or length == _OUT_OF_REACH:
            state.credit += state.search / 2
            return max(length, 0), cost, work + 8
        if turn or length == _TIED or state.credit < state.tree:
            break
        work = _draw_page(network, search.forward, atlas, page, rng, origin)
        state.credit, state.tree = state.credit - work, state.tree + (work - state.tree) / 16
    length, cost, searched = search_between(network, search, rng, origin, destination)
    state.credit += state.share * searched
    state.search += (searched - state.search) / 64
    return length, cost, work + searched


@inline
def _look_up(network: Network, page: np.ndarray, node: int, route: Route) -> tuple[int, float]:
    length, cost, edge = wide(0), 0.0, page[unsigned(node)]
    if edge < 0:
        return wide(edge), math.inf
    while edge != ROOT:
        if network.capacity[unsigned(edge)] == 0:
            return wide(_OUTDATED), math.inf
        route.nodes[unsigned(length)], route.edges[unsigned(length)] = node, edge
        length, cost = length + 1, cost + network.costs[unsigned(edge)]
        node = node ^ network.across[unsigned(edge)]
        edge = page[unsigned(node)]
    route.nodes[length] = node
    turn_round(route, length)
    return length, cost


@inline
def _draw_page(
    network: Network, tree: Tree, atlas: Atlas, page: int, rng: np.ndarray, origin: int
) -> int:
    """Return the work done."""
    edges, order = atlas.edges[page], atlas.orders[page]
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
        edges[unsigned(node)] = _TIED if label.log_paths > 0 else label.edge
    atlas.origins[page], atlas.sizes[page] = origin, tree.state.settled
    for place in range(unsigned(tree.state.settled)):
        order[place] = tree.settled[place]
    return tree.state.work + tree.state.settled


@inline
def _take_over(
    network: Network, tree: Tree, edges: np.ndarray, order: np.ndarray, rng: np.ndarray
) -> None:
    """Settle the nodes whose paths have lasted, and start the search from those into the rest."""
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
