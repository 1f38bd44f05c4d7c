"""Who asks for what: demand as people give it, and as the engine takes it (by node index)."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import positive_number
from ..engine.general.gravity import MAX_DOMINANCE
from ..graphs.distances import great_circle_km
from ..graphs.network import Network
from ..graphs.timetable import Timetable

MAX_DECAY = 4


@dataclass(frozen=True, eq=False, repr=False)
class DemandTable:
    """An origin–destination table: each demand is a row, drawn in proportion to its volume.

    Rows with no volume, and those from a node to itself, are never drawn. With `by_zone`, origins
    and destinations are GMNS zones, each of which stands for the node at its centre.

    Examples
    --------
    >>> DemandTable(["a", "b"], ["c", "a"], [2.5, 1])
    <DemandTable: 2 rows, total volume 3.5>
    """

    origins: Sequence[Hashable]
    destinations: Sequence[Hashable]
    volumes: ArrayLike
    by_zone: bool = False

    def __repr__(self) -> str:
        total = np.sum(np.asarray(self.volumes, dtype=float))
        return f"<DemandTable: {len(self.origins):,} rows, total volume {total:g}>"


@dataclass(frozen=True, eq=False)
class NodeWeights:
    """Gravity-like demand: distinct nodes o and d are drawn in proportion to w[o] · w[d].

    `weights` is "degree" (in the intact graph), the name of a column of `Graph.node_data`, a
    mapping from labels (a node left out gets 0), or one number for each node. With `by_zone`,
    the mapping is from GMNS zones.

    On a timetable with positions, `decay` divides that by the distance to this power. Stations
    nearer than a hundredth of the network's diagonal count as that far apart.

    Examples
    --------
    >>> NodeWeights("degree")
    NodeWeights(weights='degree')
    """

    weights: str | Mapping[Hashable, float] | ArrayLike
    by_zone: bool = field(default=False, repr=False)
    decay: float = field(default=0, repr=False, kw_only=True)


class ZonePairs(list[tuple[Hashable, Hashable]]):
    """A list of demands between GMNS zones."""


@dataclass(frozen=True)
class Uniform:
    """Every ordered pair of distinct nodes is equally likely."""

    n_nodes: int

    def draw(self, rng: np.random.Generator, size: int) -> np.ndarray:
        origins = rng.integers(self.n_nodes, size=size)
        destinations = (origins + rng.integers(1, self.n_nodes, size=size)) % self.n_nodes
        return np.column_stack([origins, destinations])


@dataclass(frozen=True, eq=False)
class Listed:
    """These pairs, once each and in order."""

    pairs: np.ndarray


@dataclass(frozen=True, eq=False)
class Table:
    """These pairs, in proportion to their positive volumes."""

    pairs: np.ndarray
    volumes: np.ndarray

    def draw(self, rng: np.random.Generator, size: int) -> np.ndarray:
        return rng.choice(self.pairs, size=size, p=self.volumes / self.volumes.sum())


@dataclass(frozen=True, eq=False)
class Gravity:
    """Pairs of distinct nodes, in proportion to the product of their weights."""

    weights: np.ndarray

    def draw(self, rng: np.random.Generator, size: int) -> np.ndarray:
        cumulative = np.cumsum(self.weights)
        others = cumulative[-1] - self.weights
        volumes = self.weights * others
        origins = rng.choice(len(volumes), size=size, p=volumes / volumes.sum())
        # A point among the others' weights, counted round from the end of the origin's own.
        points = (cumulative[origins] + rng.random(size) * others[origins]) % cumulative[-1]
        return np.column_stack([origins, np.searchsorted(cumulative, points, side="right")])


@dataclass(frozen=True, eq=False)
class Distant:
    """As `Gravity`, times (nearest / distance)^decay for stations further apart than `nearest`."""

    weights: np.ndarray
    places: np.ndarray
    decay: float
    nearest: float  # in km
    totals: np.ndarray  # from each origin

    def volumes_from(self, origin: int | np.integer) -> np.ndarray:
        distances = np.maximum(great_circle_km(self.places[origin], self.places), self.nearest)
        volumes = self.weights[origin] * self.weights * (self.nearest / distances) ** self.decay
        volumes[origin] = 0
        return volumes

    def draw(self, rng: np.random.Generator, size: int) -> np.ndarray:
        counts = rng.multinomial(size, self.totals / self.totals.sum())
        pairs = np.repeat(np.arange(len(counts)), 2 * counts).reshape(-1, 2)
        for origin, end in zip(np.flatnonzero(counts), np.cumsum(counts)[counts > 0], strict=True):
            volumes, count = self.volumes_from(origin), counts[origin]
            pairs[end - count : end, 1] = rng.choice(len(volumes), count, p=volumes / volumes.sum())
        return rng.permutation(pairs)


Demand = Uniform | Listed | Table | Gravity | Distant
DemandLike = Demand | DemandTable | NodeWeights | Iterable[Sequence[Hashable]] | None


def bind(demands: DemandLike, graph: Network) -> Demand:
    """Check demand against a graph, and turn its labels into node indices."""
    if demands is None:
        return Uniform(graph.n_nodes)
    if isinstance(demands, Demand):
        return demands
    if isinstance(demands, DemandTable):
        return _bind_table(demands, graph)
    if isinstance(demands, NodeWeights):
        gravity = _bind_weights(demands, graph)
        return gravity if demands.decay == 0 else _bind_distance(gravity, demands.decay, graph)
    if isinstance(demands, str | Mapping) or not isinstance(demands, Iterable):
        raise ValueError(
            "demands must be a list of (origin, destination) pairs, a DemandTable or NodeWeights"
        )
    return _bind_list(demands, graph)


def _indices(names: Iterable[Hashable], graph: Network, by_zone: bool) -> np.ndarray:
    index_of: Callable[[Any], int] = graph.index_of_zone if by_zone else graph.index_of
    names = list(names)
    with suppress(TypeError):  # `index_of` says what is wrong with an unhashable name
        index_of = {name: index_of(name) for name in dict.fromkeys(names)}.__getitem__
    return np.fromiter(map(index_of, names), np.int32)


def _bind_list(demands: Iterable[Any], graph: Network) -> Listed:
    index_of = graph.index_of_zone if isinstance(demands, ZonePairs) else graph.index_of
    if hasattr(demands, "to_numpy"):  # A data frame iterates over its column names.
        demands = demands.to_numpy()
    pairs = []
    for number, pair in enumerate(demands, start=1):
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise ValueError(f"demand {number} is not an (origin, destination) pair: {pair!r}")
        origin, destination = map(index_of, pair)
        if origin == destination:
            raise ValueError(
                f"demand {number} goes from {graph.labels[origin]!r} to itself; "
                "origin and destination must be distinct nodes"
            )
        pairs.append((origin, destination))
    return Listed(np.array(pairs, dtype=np.int32).reshape(-1, 2))


def _bind_table(table: DemandTable, graph: Network) -> Table:
    volumes = _numbers("volumes", table.volumes)
    if volumes.shape != (len(table.origins),) or len(table.destinations) != len(volumes):
        raise ValueError("a demand table needs as many origins, destinations and volumes")
    ends = (table.origins, table.destinations)
    pairs = np.column_stack([_indices(names, graph, table.by_zone) for names in ends])
    if (row := _first_fault(volumes)) is not None:
        origin, destination = (graph.labels[node] for node in pairs[row])
        raise ValueError(
            f"the demand from {origin!r} to {destination!r} has volume {volumes[row]:g}; "
            "a volume must be zero or positive"
        )
    drawn = (volumes > 0) & (pairs[:, 0] != pairs[:, 1])
    if not drawn.any():
        raise ValueError("the demand table has no positive volume between distinct nodes")
    return Table(pairs[drawn], volumes[drawn])


def _bind_weights(demand: NodeWeights, graph: Network) -> Gravity:
    given: Any = demand.weights
    if isinstance(given, str):
        columns = {"degree": graph.degrees, **graph.node_data}
        if given not in columns:
            raise ValueError(f"the graph has no node column {given!r}; it has {', '.join(columns)}")
        weights = _numbers(f"the node column {given!r}", columns[given])
    elif hasattr(given, "items"):
        by_label = dict(given.items())
        weights = np.zeros(graph.n_nodes)
        nodes = _indices(by_label, graph, demand.by_zone)
        weights[nodes] = _numbers("node weights", list(by_label.values()))
    else:
        weights = _numbers("node weights", given)
    if weights.shape != (graph.n_nodes,):
        raise ValueError(f"one weight is needed for each of the {graph.n_nodes:,} nodes")
    if (node := _first_fault(weights)) is not None:
        raise ValueError(
            f"node {graph.labels[node]!r} has weight {weights[node]:g}; "
            "a node weight must be zero or positive"
        )
    if np.count_nonzero(weights) < 2:
        raise ValueError("at least two nodes need a positive weight")
    heaviest = int(weights.argmax())
    if weights[heaviest] / MAX_DOMINANCE > np.delete(weights, heaviest).sum():
        raise ValueError(
            f"the node weights are too unequal: {graph.labels[heaviest]!r} weighs more than "
            f"{MAX_DOMINANCE:g} times all other nodes together"
        )
    return Gravity(weights)


def _bind_distance(gravity: Gravity, decay: float, graph: Network) -> Distant:
    if positive_number("the decay with distance", decay) > MAX_DECAY:
        raise ValueError(f"the decay with distance must be at most {MAX_DECAY}, not {decay:g}")
    if not isinstance(graph, Timetable) or graph.positions is None:
        raise ValueError("demand that falls with distance needs a timetable with positions")
    weights, is_placed = gravity.weights, np.isfinite(graph.positions).all(axis=1)
    if len(lost := np.flatnonzero((weights > 0) & ~is_placed)):
        raise ValueError(
            f"demand that falls with distance needs to know where {graph.labels[lost[0]]!r} is"
        )
    known = graph.positions[is_placed]
    nearest = float(great_circle_km(known.min(axis=0), known.max(axis=0))) / 100 or 1.0
    totals, places = np.zeros(len(weights)), np.nan_to_num(graph.positions)
    demand = Distant(weights / weights.max(), places, float(decay), nearest, totals)
    for origin in np.flatnonzero(weights):
        totals[origin] = demand.volumes_from(origin).sum()
    return demand


def _numbers(name: str, values: Any) -> np.ndarray:
    try:
        return np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold numbers only") from None


def _first_fault(values: np.ndarray) -> int | None:
    faults = np.flatnonzero(~(np.isfinite(values) & (values >= 0)))
    return int(faults[0]) if len(faults) else None
