"""Shortest-path percolation: exact, fast simulation and finite-size scaling."""

from .demand import DemandTable, NodeWeights
from .graphs.generators import erdos_renyi, random_regular, scale_free, square_lattice
from .graphs.graph import Graph

__all__ = [
    "DemandTable",
    "Graph",
    "NodeWeights",
    "erdos_renyi",
    "random_regular",
    "scale_free",
    "square_lattice",
]
