"""Explosive percolation, the abrupt process that the paper compares itself with."""

from ..checks import Seed, seed_sequence
from ..engine.chance import new_state
from ..engine.product_rule import ProductRule
from ..graphs.families import Family
from ..graphs.generators import erdos_renyi_edges
from ..graphs.graph import Graph
from ..graphs.timetable import AnyNetwork
from .budget import EXPLOSIVE, Budget
from .demand import DemandLike, Uniform
from .run import Run
from .simulation import Simulation


class _Explosion(Simulation):
    def __init__(self, n_nodes: int, n_edges: int, seed: Seed, clusters: int) -> None:
        sequence = seed_sequence(seed)
        process = ProductRule(n_nodes, n_edges, new_state(sequence))
        self._set_up(Graph(process.log.edges.copy(), range(n_nodes)), EXPLOSIVE, clusters)
        self._follow(process, Uniform(n_nodes), sequence.entropy if seed is None else seed)


def explosive(n_nodes: int, mean_degree: float = 4, seed: Seed = None, clusters: int = 1) -> Run:
    """Grow a graph by the product rule, and return that growth backwards, as a run.

    Each step draws two pairs of nodes, and joins the pair whose clusters have the smaller product
    of sizes, until there are floor(k N / 2) distinct edges. There are no demands: t counts the
    removals.

    Examples
    --------
    >>> run = explosive(2**14, mean_degree=4, seed=1)
    >>> bool(run.P[int(0.54 * len(run.t))] > 0.5), bool(run.P[int(0.58 * len(run.t))] < 0.05)
    (True, True)
    """
    n_edges = erdos_renyi_edges(n_nodes, mean_degree)
    simulation = _Explosion(int(n_nodes), n_edges, seed, clusters)
    simulation.advance()
    return simulation.run()


def check_explosive(family: Family | None, demands: DemandLike = None) -> None:
    """Refuse graphs and demand for which the product rule is no comparison."""
    if family is None or family.name != "erdos-renyi" or demands is not None:
        raise ValueError(
            "explosive percolation grows a random graph of its own, so it goes only beside "
            "Erdős–Rényi graphs with uniform demand"
        )


def begin(
    graph: AnyNetwork, budget: Budget, seed: Seed, demands: DemandLike, clusters: int = 1
) -> Simulation:
    """Start a run on the graph or, if explosive, on one of its own with as many nodes and edges."""
    if budget == EXPLOSIVE:
        return _Explosion(graph.n_nodes, graph.n_edges, seed, clusters)
    return Simulation(graph, budget, seed=seed, demands=demands, clusters=clusters)
