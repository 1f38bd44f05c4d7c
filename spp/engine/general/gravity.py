"""Demand between any two nodes, in proportion to the product of their weights.

While demands mostly succeed, each is drawn and searched, and nodes without an edge are left out
from time to time. After that, each origin keeps an upper bound on the weight of the destinations
that it can reach. Origins are drawn by weight × bound after a geometric wait whose success is their
share of all demand, and a uniform point below the bound picks a destination as the search passes
its weight. So each servable pair keeps exactly its own chance. A point past the last destination is
a failed demand, and lowers the bound.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...jit import inline, kernel
from ..chance import MAX_TIME, uniform, wait, wait_scale
from ..ledger import Ledger, has_room
from ..log import Log, counters
from ..sum_tree import locate, new_tree, set_weight
from .atlas import Atlas, find_route
from .dijkstra import Tree, label_of, next_cost, plant, settle, write_route
from .heap import with_slack
from .network import Network, travel
from .search import Search

# Failures between two looks at whether bounds would now be cheaper.
REVIEW_PERIOD = 64
_NODE_COST = 24  # the work of settling a typical node
PATIENCE = 8  # work lost on failures, for each node, before stranded ones are looked for
MAX_DOMINANCE = 1e12  # beyond it, running sums would lose the other nodes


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
    size, counts = len(weights), ("nodes", "served", "failed", "wasted", "patience", "allowance")
    state = counters(total=np.float64, bounded=np.bool_, **dict.fromkeys(counts, np.int64))
    demand = Gravity(np.empty(size), np.zeros(size + 1), np.empty(size), np.empty(2 * size), state)
    _weigh(demand, weights / weights.max())
    state["total"] = demand.origins[1]
    state["patience"] = state["allowance"] = PATIENCE * (size + 1024)
    return demand


def drop_stranded(demand: Gravity, edges_left: np.ndarray) -> None:
    """Leave out the nodes that have lost all their edges. It is due when `patience` runs out."""
    state, before = demand.state, demand.origins[1]
    weights = demand.weights * (np.bincount(edges_left.ravel(), minlength=len(demand.weights)) > 0)
    if (weights <= MAX_DOMINANCE * sums_of_others(weights)).all():
        _weigh(demand, weights)
    if 2 * demand.origins[1] < before:
        state["bounded"] = False  # No bound has been lowered yet, and failures are now fewer.
    if demand.origins[1] > 0.9 * before:
        state["allowance"] *= 2
    state["patience"] = state["allowance"]


def _weigh(demand: Gravity, weights: np.ndarray) -> None:
    demand.weights[:], demand.cumulative[1:] = weights, np.cumsum(weights)
    demand.bound[:] = sums_of_others(weights)
    demand.origins[:] = new_tree(weights * demand.bound)
    demand.state["nodes"] = np.count_nonzero(weights)


@kernel
def serve_gravity(
    network: Network,
    search: Search,
    atlas: Atlas,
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
        if state.patience < 0:
            return False
        now.t += wait(rng, wait_scale(origins[1] / state.total))
        origin, _ = locate(origins, uniform(rng) * origins[1])
        if state.bounded:
            length, cost, work = _search_ball(network, search, demand, rng, origin)
        else:
            destination = _other_node(demand, rng, origin)
            length, cost, work = find_route(network, search, atlas, rng, origin, destination)
            _review(state, length > 0, work + _NODE_COST, review_period)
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
def _review(state: Any, is_served: bool, work: int, period: int) -> None:
    """Turn to bounds once failures cost more than one ball for each served demand would."""
    if is_served:
        state.served += 1
        return
    state.failed += 1
    state.wasted += work
    state.patience -= work
    if state.failed == period:
        ball_size = state.nodes * state.served / (state.served + state.failed)
        state.bounded = state.wasted >= _NODE_COST * ball_size * state.served
        state.served = state.failed = state.wasted = 0
        if state.bounded:
            state.patience = -1


@inline
def _search_ball(
    network: Network, search: Search, demand: Gravity, rng: np.ndarray, origin: int
) -> tuple[int, float, int]:
    tree = search.forward
    point, passed = uniform(rng) * demand.bound[origin], 0.0
    plant(tree, origin)
    cost = 0.0
    while cost < math.inf and cost <= with_slack(network.limit):
        node = settle(network, tree, rng)
        if node != origin:
            passed += demand.weights[node]
        if point < passed:
            return write_route(network, tree, node, search.route), cost, tree.state.work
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
        weight += demand.weights[settle(network, tree, rng)]
    radius = next_cost(tree)
    for node in tree.settled[1 : tree.state.settled]:
        if radius < math.inf and with_slack(label_of(tree, node).cost + network.limit) >= radius:
            break
        if not network.zones[node]:  # The search has not gone on from a zone.
            _lower(demand, node, weight - demand.weights[node])


@inline
def _lower(demand: Gravity, node: int, bound: float) -> None:
    if bound < demand.bound[node]:
        demand.bound[node] = bound
        set_weight(demand.origins, node, demand.weights[node] * bound)
