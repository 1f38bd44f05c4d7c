"""A uniform cheapest path between two nodes, by Dijkstra's search from both ends.

The searches stop when their next costs and one more edge add up to more than the best path's cost.
By then a cheapest path has at most one node that neither has settled. So its first node that the
forward search has not settled (or else its last) bears both searches' counts of the paths, and
choosing that node by (paths before it) × (paths after it) is uniform. A hub in the middle of a path
is thus never settled, which would cost its degree.
"""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inline
from ..chance import add_paths
from .dijkstra import (
    ROOT,
    Tree,
    is_settled,
    label_of,
    leads_on,
    new_trees,
    next_cost,
    plant,
    settle,
    write_route,
)
from .heap import precedes, with_slack
from .network import Network, Route, slots_of


class Search(NamedTuple):
    forward: Tree
    backward: Tree
    route: Route


def new_search(network: Network) -> Search:
    room = len(network.zones) + 1
    return Search(*new_trees(network), Route(np.empty(room, np.int32), np.empty(room, np.int32)))


@inline
def search_between(
    network: Network, search: Search, rng: np.ndarray, origin: int, destination: int
) -> tuple[int, float, int]:
    """Fill `search.route`: (its number of edges or 0 for none, its cost, work done)."""
    forward, backward = search.forward, search.backward
    plant(forward, origin)
    plant(backward, destination)
    forward.state.far_epoch, backward.state.far_epoch = backward.state.epoch, forward.state.epoch
    best, fewest = math.inf, 0
    while _may_improve(network, search, best, fewest):
        near, far = forward, backward
        if _next_work(forward) > _next_work(backward):
            near, far = backward, forward
        # Each side goes on for a while, since a change of sides stalls the processor.
        known, turn_end = near.state.met, _next_work(far) * 9 // 8
        gap = 0.0 if network.has_zeros else network.least
        near.state.ceiling = _highest(network, best) - next_cost(far) - gap
        while near.state.met == known and near.state.heap and _next_work(near) <= turn_end:
            settle(network, near, rng)
            if not _may_improve(network, search, best, fewest):
                break
        for place in range(known, near.state.met):
            cost, zeros = _through(network, search, near.met[place])
            if precedes(cost, zeros, best, fewest):
                best, fewest = cost, zeros
    length = 0
    if best <= with_slack(network.limit) and best < math.inf:
        middle = _choose_middle(network, search, rng, best, fewest, destination)
        length = _join(network, search, middle)
    return length, best, forward.state.work + backward.state.work + 8


@inline
def _next_work(tree: Tree) -> int:
    return tree.state.work + 4 * len(slots_of(tree.arcs, tree.heap[0].node))


@inline
def _highest(network: Network, best: float) -> float:
    # Twice the slack, so that rounding cannot hide a path at the very edge of the tolerance.
    return with_slack(with_slack(min(best, network.limit)))


@inline
def _may_improve(network: Network, search: Search, best: float, fewest: int) -> bool:
    """Whether a path as good as the best may have an edge between two unsettled nodes."""
    reach = next_cost(search.forward) + next_cost(search.backward)
    highest = _highest(network, best)
    if reach == math.inf or reach > highest:
        return False
    if reach + network.least <= highest:
        return True
    zeros = search.forward.heap[0].zeros + 1 + search.backward.heap[0].zeros
    return network.has_zeros and (with_slack(reach) < best or zeros <= fewest)


@inline
def _through(network: Network, search: Search, node: int) -> tuple[float, int]:
    """The cost and the zeros of the best known path through a node that both have reached."""
    before, after = label_of(search.forward, node), label_of(search.backward, node)
    is_open = leads_on(network, search.forward, node) or after.edge == ROOT
    return before.cost + after.cost if is_open else math.inf, before.zeros + after.zeros


@inline
def _choose_middle(
    network: Network, search: Search, rng: np.ndarray, best: float, fewest: int, destination: int
) -> int:
    forward, backward = search.forward, search.backward
    log_paths, middle, fallback = -math.inf, -1, -1
    for place in range(forward.state.met + backward.state.met):
        later = place - forward.state.met
        node = forward.met[place] if later < 0 else backward.met[later]
        cost, zeros = _through(network, search, node)
        after = label_of(backward, node)
        if cost > with_slack(best) or zeros != fewest or after.stamp == 0:
            continue
        after.stamp, fallback = 0, node  # so that it counts once
        if node == destination or not is_settled(forward, node):
            through = label_of(forward, node).log_paths + after.log_paths
            is_kept = middle < 0
            log_paths, is_kept = (through, True) if is_kept else add_paths(rng, log_paths, through)
            middle = node if is_kept else middle
    # Only costs at the very edge of the tolerance can leave none.
    return middle if middle >= 0 else fallback


@inline
def _join(network: Network, search: Search, node: int) -> int:
    route, length = search.route, write_route(network, search.forward, node, search.route)
    edge = label_of(search.backward, node).edge
    while edge != ROOT:
        node = node ^ network.across[edge]
        if is_settled(search.forward, node):
            # Only edges cheaper than the tolerance lead back here. No node may come twice.
            length = write_route(network, search.forward, node, route)
        else:
            route.edges[length], route.nodes[length + 1] = edge, node
            length += 1
        edge = label_of(search.backward, node).edge
    return length
