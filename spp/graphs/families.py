"""A kind of graph with its parameters, to be built at any size."""

import math
from dataclasses import dataclass

from ..checks import Seed, whole_number
from . import generators
from .graph import MAX_NODES, Graph

FAMILIES = {
    "erdos-renyi": "Erdős–Rényi",
    "lattice": "Square lattice",
    "random-regular": "Random regular",
    "scale-free": "Scale-free",
}


@dataclass(frozen=True)
class Family:
    """A generator and its parameters; each generator ignores those of the others.

    Examples
    --------
    >>> Family("lattice").build(100)
    <Graph: 100 nodes, 180 edges>
    """

    name: str = "erdos-renyi"
    mean_degree: float = 4
    exponent: float = 2.5
    min_degree: int = 2

    def __post_init__(self) -> None:
        if self.name not in FAMILIES:
            raise ValueError(f"unknown graph family {self.name!r}; choose {', '.join(FAMILIES)}")

    def check(self, n_nodes: int) -> None:
        """Raise at once the `ValueError` that `build` would."""
        self.expected_edges(n_nodes)

    def expected_edges(self, n_nodes: int) -> int:
        """The number of edges at this size: exact, or the mean for scale-free graphs."""
        if self.name == "lattice":
            side = _side(n_nodes)
            return 2 * side * (side - 1)
        if self.name == "random-regular":
            return generators.random_regular_edges(n_nodes, self.mean_degree)
        if self.name == "scale-free":
            return generators.scale_free_edges(n_nodes, self.exponent, self.min_degree)
        return generators.erdos_renyi_edges(n_nodes, self.mean_degree)

    def build(self, n_nodes: int, seed: Seed = None) -> Graph:
        """One graph of the family. A lattice takes the square nearest to `n_nodes`."""
        if self.name == "lattice":
            return generators.square_lattice(_side(n_nodes))
        if self.name == "random-regular":
            self.check(n_nodes)
            return generators.random_regular(n_nodes, int(self.mean_degree), seed)
        if self.name == "scale-free":
            return generators.scale_free(n_nodes, self.exponent, self.min_degree, seed)
        return generators.erdos_renyi(n_nodes, self.mean_degree, seed)

    def describe(self) -> str:
        """The family and the parameters that matter to it."""
        title = FAMILIES[self.name]
        if self.name == "lattice":
            return title
        if self.name == "scale-free":
            return f"{title}, exponent {self.exponent:g}, minimum degree {self.min_degree}"
        return f"{title}, k = {self.mean_degree:g}"


def _side(n_nodes: int) -> int:
    return round(math.sqrt(whole_number("the number of nodes", n_nodes, 4, MAX_NODES)))
