"""Choose the engine's process for a graph and its demand."""

import numpy as np

from ..engine.chance import new_state
from ..engine.general.gravity import new_gravity
from ..engine.general.network import UNLIMITED, new_network
from ..engine.general.pairs import new_pairs
from ..engine.general.process import Routing
from ..engine.plain.process import Searches, Shuffle
from ..engine.timetable.process import Booking
from ..graphs.graph import Graph
from ..graphs.timetable import AnyNetwork, Timetable
from .booking import start_booking
from .demand import Demand, Gravity, Listed, Table, Uniform

Process = Shuffle | Searches | Routing | Booking

# Random demand goes on until capacity is used up, and every served path is kept.
MAX_TOTAL_CAPACITY = 2 * 10**8


def start(graph: AnyNetwork, demand: Demand, limit: float, seed: np.random.SeedSequence) -> Process:
    rng = new_state(seed)
    if isinstance(graph, Timetable):
        return start_booking(graph, demand, limit, rng)
    extras = (graph.weights, graph.capacities, graph.zones)
    is_plain = all(extra is None for extra in extras) and not graph.directed
    if is_plain and isinstance(demand, Uniform):
        steps = int(min(limit, graph.n_nodes))
        if steps == 1:
            return Shuffle(graph.n_nodes, graph.edges, rng)
        return Searches(graph.n_nodes, graph.edges, rng, steps)

    ones = np.ones(graph.n_edges)
    costs = ones if graph.weights is None else graph.weights
    capacity = ones if graph.capacities is None else graph.capacities
    capacity = np.minimum(capacity, UNLIMITED).astype(np.int64)
    zones = np.zeros(graph.n_nodes, bool) if graph.zones is None else graph.zones
    network = new_network(graph.edges, costs, capacity, zones, graph.directed, limit)
    if isinstance(demand, Listed):
        return Routing(graph.edges, network, new_pairs(demand.pairs, None), rng)
    if isinstance(demand, Table):
        return Routing(graph.edges, network, new_pairs(demand.pairs, demand.volumes), rng)
    weights = demand.weights if isinstance(demand, Gravity) else np.ones(graph.n_nodes)
    return Routing(graph.edges, network, new_gravity(weights), rng)


def has_unit_costs(graph: AnyNetwork) -> bool:
    if isinstance(graph, Timetable):
        return graph.rules.cost == "legs"
    return graph.weights is None


def with_cost(graph: AnyNetwork, cost: str | None) -> AnyNetwork:
    """Check what was passed for a network, and give a timetable the cost that was asked for."""
    if not isinstance(graph, Graph | Timetable):
        raise TypeError(
            f"expected a spp.Graph or a spp.Timetable, not {type(graph)}; "
            "make one with Graph.from_networkx, Graph.from_edges, read_graph or read_timetable"
        )
    if cost is None:
        return graph
    if not isinstance(graph, Timetable):
        raise ValueError("cost= is for timetables; a graph's costs are its weights")
    return graph if cost == graph.rules.cost else graph.replace(cost=cost)


def check_steps(limit: float, edge: str) -> None:
    if limit < 1:
        raise ValueError(f"the budget must be at least 1 when every {edge} costs 1, not {limit:g}")


def check(graph: AnyNetwork, demand: Demand, limit: float) -> None:
    """Refuse a run that could serve nothing by its very terms, or that would not fit."""
    if has_unit_costs(graph):
        check_steps(limit, graph.words.edge)
    if graph.capacities is None or isinstance(demand, Listed):
        return
    if graph.n_edges and not graph.total_capacity:
        raise ValueError("every capacity is unlimited, so random demand would never remove an edge")
    if isinstance(graph, Timetable) and graph.total_capacity > MAX_TOTAL_CAPACITY:
        raise ValueError(
            f"the seats add up to {graph.total_capacity:,.0f}, past the limit of "
            f"{MAX_TOTAL_CAPACITY:,}; give fewer with seats= (--seats)"
        )
    if graph.total_capacity > MAX_TOTAL_CAPACITY:
        raise ValueError(
            f"the capacities add up to {graph.total_capacity:,.0f}, past the limit of "
            f"{MAX_TOTAL_CAPACITY:,}; scale them down with capacity_scale= (--capacity-scale), or "
            "say which are placeholders with unlimited= (--unlimited)"
        )
