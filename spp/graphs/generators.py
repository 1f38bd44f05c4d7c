"""Random and regular graphs, fast enough for millions of nodes."""

import math

import numpy as np

from ..checks import Seed, positive_number, seed_sequence, whole_number
from ..radix import sort_pairs
from .graph import MAX_EDGES, MAX_NODES, Graph
from .simplify import edge_keys

_REWIRING_ROUNDS = 2000


def erdos_renyi(n_nodes: int, mean_degree: float = 4, seed: Seed = None) -> Graph:
    """G(N, E): exactly floor(k N / 2) distinct edges, every such graph being equally likely.

    Examples
    --------
    >>> erdos_renyi(1000, mean_degree=4, seed=1)
    <Graph: 1,000 nodes, 2,000 edges>
    """
    n_edges = erdos_renyi_edges(n_nodes, mean_degree)
    n_nodes = int(n_nodes)
    rng = _generator(seed)
    n_pairs = n_nodes * (n_nodes - 1) // 2
    if n_edges > n_pairs // 4:
        pairs = np.column_stack(np.triu_indices(n_nodes, 1)).astype(np.int32)
        return Graph(pairs[np.sort(rng.choice(n_pairs, n_edges, replace=False))], range(n_nodes))

    # The first E distinct pairs of an independent sequence are a uniform choice of E pairs.
    keys = _distinct_pair_keys(rng, n_nodes, n_edges)
    while len(keys) < n_edges:
        extra = _distinct_pair_keys(rng, n_nodes, n_edges - len(keys))
        places = np.searchsorted(keys, extra)
        new = places == np.searchsorted(keys, extra, side="right")
        keys = np.insert(keys, places[new], extra[new])
    return Graph(keys.view(np.int32).reshape(-1, 2), range(n_nodes))


def erdos_renyi_edges(n_nodes: int, mean_degree: float) -> int:
    """The number of edges that `erdos_renyi` makes, or the reason why it cannot."""
    n_nodes = _node_count(n_nodes)
    # The slack keeps 4.1 * 100 / 2, which is 204.99… in floats, at 205.
    n_edges = math.floor(positive_number("the mean degree", mean_degree) * n_nodes / 2 + 1e-6)
    n_pairs = n_nodes * (n_nodes - 1) // 2
    if n_edges > n_pairs:
        raise ValueError(
            f"mean degree {mean_degree:g} asks for more edges ({n_edges:,}) than {n_nodes:,} "
            f"nodes have pairs ({n_pairs:,}); the most is {n_nodes - 1:,}"
        )
    return whole_number("the number of edges", n_edges, 0, MAX_EDGES)


def square_lattice(side: int) -> Graph:
    """A `side` × `side` grid with open boundaries.

    Examples
    --------
    >>> square_lattice(3)
    <Graph: 9 nodes, 12 edges>
    """
    side = whole_number("the lattice's side", side, 2, math.isqrt(MAX_NODES))
    grid = np.arange(side * side, dtype=np.int32).reshape(side, side)
    across = np.stack([grid[:, :-1], grid[:, 1:]], axis=-1).reshape(-1, 2)
    up = np.stack([grid[:-1], grid[1:]], axis=-1).reshape(-1, 2)
    row, column = np.divmod(grid.ravel(), side)
    positions = np.column_stack([column, row]).astype(np.float64)
    return Graph(np.concatenate([across, up]), range(side * side), positions=positions)


def random_regular(n_nodes: int, degree: int = 4, seed: Seed = None) -> Graph:
    """A random graph in which every node has `degree` neighbours.

    Edge ends are paired at random, and the few loops and parallel edges are rewired, which is
    uniform over regular graphs in the limit of many nodes.

    Examples
    --------
    >>> set(random_regular(100, degree=3, seed=1).degrees.tolist())
    {3}
    """
    random_regular_edges(n_nodes, degree)
    n_nodes, degree = int(n_nodes), int(degree)
    rng = _generator(seed)
    if 2 * degree < n_nodes:
        return Graph(_configuration_model(rng, np.full(n_nodes, degree)), range(n_nodes))
    # A dense graph leaves little room to rewire, so make the one that it lacks.
    lacking = _configuration_model(rng, np.full(n_nodes, n_nodes - 1 - degree))
    joined = np.triu(np.ones((n_nodes, n_nodes), dtype=bool), 1)
    joined[lacking.min(axis=1), lacking.max(axis=1)] = False
    return Graph(np.argwhere(joined).astype(np.int32, order="C"), range(n_nodes))


def random_regular_edges(n_nodes: int, degree: float) -> int:
    """The number of edges that `random_regular` makes, or the reason why it cannot."""
    n_nodes = _node_count(n_nodes)
    degree = whole_number("a regular graph's degree", degree, 1, n_nodes - 1)
    if n_nodes * degree % 2:
        raise ValueError(f"{n_nodes:,} nodes of degree {degree} leave one edge end unpaired")
    return whole_number("the number of edges", n_nodes * degree // 2, 0, MAX_EDGES)


def scale_free(
    n_nodes: int, exponent: float = 2.5, min_degree: int = 2, seed: Seed = None
) -> Graph:
    """The uncorrelated configuration model: degrees k ~ k^(−exponent) from `min_degree` to √N.

    Loops and parallel edges are rewired, so every node keeps the degree that it drew.

    Examples
    --------
    >>> int(scale_free(1000, exponent=2.5, min_degree=2, seed=1).degrees.min())
    2
    """
    scale_free_edges(n_nodes, exponent, min_degree)
    values, chances = _degree_distribution(int(n_nodes), exponent, min_degree)
    rng = _generator(seed)
    degrees = rng.choice(values, size=int(n_nodes), p=chances)
    if degrees.sum() % 2:
        degrees[degrees.argmin()] += 1
    return Graph(_configuration_model(rng, degrees), range(len(degrees)))


def scale_free_edges(n_nodes: int, exponent: float, min_degree: int) -> int:
    """The mean number of edges that `scale_free` makes, or the reason why it cannot."""
    values, chances = _degree_distribution(_node_count(n_nodes), exponent, min_degree)
    return whole_number(
        "the number of edges", round(n_nodes * (values @ chances) / 2), 0, MAX_EDGES
    )


def _degree_distribution(n_nodes: int, exponent: float, min_degree: int) -> tuple[np.ndarray, ...]:
    if positive_number("the degree exponent", exponent) <= 1:
        raise ValueError(f"the degree exponent must be above 1, not {exponent:g}")
    cutoff = math.isqrt(n_nodes)
    lowest = whole_number("the minimum degree (degrees stop at √N)", min_degree, 1, cutoff)
    values = np.arange(lowest, cutoff + 1)
    chances = (values / lowest) ** -float(exponent)
    return values, chances / chances.sum()


def _node_count(n_nodes: int) -> int:
    return whole_number("the number of nodes", n_nodes, 2, MAX_NODES)


def _generator(seed: Seed) -> np.random.Generator:
    return np.random.default_rng(seed_sequence(seed))


def _distinct_pair_keys(rng: np.random.Generator, n_nodes: int, draws: int) -> np.ndarray:
    """Draw pairs of nodes, and return the distinct proper ones, sorted, each packed in an int64."""
    pairs = rng.integers(n_nodes, size=(draws, 2), dtype=np.int32)
    first, second = pairs.T
    lower = np.minimum(first, second)
    np.maximum(first, second, out=second)
    first[:] = lower
    keys = sort_pairs(pairs.view(np.int64).ravel(), n_nodes, n_nodes)
    kept = keys.view(np.int32)[::2] != keys.view(np.int32)[1::2]
    kept[1:] &= keys[1:] != keys[:-1]
    return keys[kept]


def _configuration_model(rng: np.random.Generator, degrees: np.ndarray) -> np.ndarray:
    """Pair edge ends at random, then swap each loop or repeat with another edge if that helps."""
    ends = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
    rng.shuffle(ends)
    edges = ends.reshape(-1, 2)
    for _ in range(_REWIRING_ROUNDS):
        keys = edge_keys(edges, directed=False)
        order = np.argsort(keys)
        ranked = keys[order]
        is_faulty = edges[:, 0] == edges[:, 1]
        is_faulty[order[1:][ranked[1:] == ranked[:-1]]] = True
        faulty = np.flatnonzero(is_faulty)
        if len(faulty) == 0:
            return edges
        partners = rng.choice(len(edges), size=len(faulty), replace=False)
        sides = rng.integers(2, size=len(faulty))
        mended = np.column_stack([edges[faulty, 0], edges[partners, sides]])
        other = np.column_stack([edges[faulty, 1], edges[partners, 1 - sides]])
        helps = ~is_faulty[partners] & _absent(mended, ranked) & _absent(other, ranked)
        edges[faulty[helps]], edges[partners[helps]] = mended[helps], other[helps]
        if not helps.any() and len(edges) < 1000:  # a tiny graph can be stuck
            rng.shuffle(ends)
    raise ValueError("no simple graph with these degrees was found; try another seed")


def _absent(pairs: np.ndarray, ranked_keys: np.ndarray) -> np.ndarray:
    keys = edge_keys(pairs, directed=False)
    found = ranked_keys[np.searchsorted(ranked_keys, keys) % len(ranked_keys)] == keys
    return ~found & (pairs[:, 0] != pairs[:, 1])
