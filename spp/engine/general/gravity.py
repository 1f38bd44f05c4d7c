"""Demand between any two nodes, in proportion to the product of their weights.

While demands mostly succeed, each is drawn and searched. After that, each origin keeps an upper
bound on the weight of the destinations that it can reach. Origins are drawn by weight × bound
after a geometric wait whose success is their share of all demand, and a uniform point below the
bound picks a destination as the search passes its weight. So each servable pair keeps exactly its
own chance. A point past the last destination is a failed demand, and lowers the bound.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...jit import inline, kernel
from ..chance import MAX_TIME, uniform, wait, wait_scale
from ..ledger import Ledger, has_room
from ..log import Log, counters
from ..sum_tree import locate, new_tree, set_weight
from .dijkstra import Tree, next_cost, plant, relax, settle, with_slack, write_route
from .network import Network, travel
from .search import Search, search_between

# Failures between two looks at whether bounds would now be cheaper.
REVIEW_PERIOD = 64
_NODE_COST = 32  # the work of settling a typical node


class Gravity(NamedTuple):
    weights: np.ndarray
    cumulative: np.ndarray  # (N + 1,) the weight of the nodes before each
    bound: np.ndarray
    origins: np.ndarray  # a sum tree of weight × bound
    state: Any


def sums_of_others(weights: np.ndarray) -> np.ndarray:
    """Those before plus those after: the total less its own would cancel for a dominant node."""
    return np.append(0.0, np.cumsum(weights[:-1])) + np.append(np.cumsum(weights[:0:-1])[::-1], 0.0)


def new_gravity(weights: np.ndarray) -> Gravity:
    weights = weights / weights.max()
    cumulative = np.concatenate([[0.0], np.cumsum(weights)])
    others = sums_of_others(weights)
    origins = new_tree(weights * others)
    state = counters(
        total=np.float64, bounded=np.bool_, served=np.int64, failed=np.int64, wasted=np.int64
    )
    state["total"] = origins[1]
    return Gravity(weights, cumulative, others, origins, state)


@kernel
def serve_gravity(
    network: Network,
    search: Search,
    demand: Gravity,
    log: Log,
    ledger: Ledger,
    rng: np.ndarray,
    review_period: int,
    stop_work: int,
) -> bool:
    """Serve demands until the work is done; return True when none can be served any more."""
    now, state, origins = log.now, demand.state, demand.origins
    while origins[1] > 0 and now.removed < len(log.t):
        if now.work >= stop_work or not has_room(ledger) or now.t > MAX_TIME // 2:
            return False
        now.t += wait(rng, wait_scale(origins[1] / state.total))
        origin, _ = locate(origins, uniform(rng) * origins[1])
        if state.bounded:
            length, cost, work = _search_ball(network, search, demand, rng, origin)
        else:
            destination = _other_node(demand, rng, origin)
            length, cost, work = search_between(network, search, rng, origin, destination)
            _review(state, length > 0, work, len(demand.weights), review_period)
        now.work += work + _NODE_COST
        if length:
            travel(network, search.route, length, cost, log, ledger)
    return True


@inline
def _other_node(demand: Gravity, rng: np.ndarray, origin: int) -> int:
    while True:  # only rounding makes a second turn
        point = uniform(rng) * demand.bound[origin]
        if point >= demand.cumulative[origin]:
            point += demand.weights[origin]
        low, high = 0, len(demand.weights)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if demand.cumulative[middle] <= point else (low, middle)
        if low != origin and demand.weights[low] > 0:
            return low


@inline
def _review(state: Any, is_served: bool, work: int, n_nodes: int, period: int) -> None:
    """Turn to bounds once failures cost more than one ball for each served demand would."""
    if is_served:
        state.served += 1
        return
    state.failed += 1
    state.wasted += work
    if state.failed == period:
        ball_size = n_nodes * state.served / (state.served + state.failed)
        state.bounded = state.wasted >= _NODE_COST * ball_size * state.served
        state.served = state.failed = state.wasted = 0


@inline
def _search_ball(
    network: Network, search: Search, demand: Gravity, rng: np.ndarray, origin: int
) -> tuple[int, float, int]:
    tree = search.forward
    point, passed = uniform(rng) * demand.bound[origin], 0.0
    plant(tree, origin)
    cost = 0.0
    while cost < math.inf and cost <= with_slack(network.limit):
        node = settle(tree)
        if node != origin:
            passed += demand.weights[node]
        if point < passed:
            return write_route(tree, node, search.route), cost, tree.state.work
        relax(network.outward, network.capacity, tree, rng, node, -1)
        cost = next_cost(tree)

    _lower(demand, origin, passed)
    _bound_those_near(network, tree, demand, rng, passed + demand.weights[origin])
    return 0, 0.0, tree.state.work


@inline
def _bound_those_near(
    network: Network, tree: Tree, demand: Gravity, rng: np.ndarray, weight: float
) -> None:
    """Search a little further: what lies within C + r holds the reach of every node within r."""
    enough = tree.state.settled * 4 // 3
    while next_cost(tree) < math.inf and tree.state.settled < enough:
        node = settle(tree)
        weight += demand.weights[node]
        relax(network.outward, network.capacity, tree, rng, node, -1)
    radius = next_cost(tree)
    for node in tree.settled[1 : tree.state.settled]:
        if radius < math.inf and with_slack(tree.labels[node].cost + network.limit) >= radius:
            break
        if not tree.labels[node].is_zone:  # The search has not gone on from a zone.
            _lower(demand, node, weight - demand.weights[node])


@inline
def _lower(demand: Gravity, node: int, bound: float) -> None:
    if bound < demand.bound[node]:
        demand.bound[node] = bound
        set_weight(demand.origins, node, demand.weights[node] * bound)
