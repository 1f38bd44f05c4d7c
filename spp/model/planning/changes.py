"""Closing, adding and reinforcing links."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from numbers import Real
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...graphs.graph import Graph
from ...graphs.network import Network
from ...graphs.timetable import Timetable
from ...wording import quoted
from .leg_changes import LegChange, change_legs

ACTIONS = ("close", "reinforce", "add")

Changed = TypeVar("Changed", Graph, Timetable)


class Change(NamedTuple):
    """One link's fate. `capacity` is what a link gains, or what a new one has."""

    action: str
    source: Hashable
    target: Hashable
    capacity: float | None = None
    cost: float | None = None

    def describe(self) -> str:
        """What is done to the link, once the defaults are filled in."""
        if self.action == "close":
            return "closed"
        if self.action == "reinforce":
            return f"capacity +{self.capacity:,.0f}"
        cost = "" if self.cost is None else f", cost {self.cost:,g}"
        return f"new, capacity {self.capacity:,.0f}{cost}"


def change_links(graph: Changed, changes: Iterable[Sequence[Any]]) -> Changed:
    """Return the network with some links closed, reinforced or added.

    Parameters
    ----------
    graph : Graph or Timetable
    changes : list of (action, source, target[, capacity[, cost]])
        Nodes go by label; in a directed network, each direction is a link of its own.
        "close" removes a link. "reinforce" adds `capacity` to it, by default as much again.
        "add" makes a link: by default with the median capacity, and with the median cost for
        its length, or the median cost where there are no positions.

        On a timetable a change is (action, kind, name[, seats]). The kind is "trip", "route",
        "carrier", or "leg" with a row for its name. "close" cancels; "reinforce" adds to each leg.

    Examples
    --------
    >>> road = Graph.from_edges([(0, 1), (1, 2)], labels="ABC", capacities=[3, 5])
    >>> changes = [("close", "A", "B"), ("reinforce", "C", "B"), ("add", "A", "C", 4)]
    >>> changed = change_links(road, changes)
    >>> changed.edges.tolist(), changed.capacities.tolist()
    ([[1, 2], [0, 2]], [10, 4])
    """
    if isinstance(graph, Timetable):
        return change_legs(
            graph, [LegChange(*given) for given in _shaped(changes, 4, "kind, name")]
        )
    kept, capacities, added = np.ones(graph.n_edges, bool), capacities_of(graph), []
    for row, change in settle(graph, changes):
        if row is None:
            added.append(change)
        elif change.capacity is None:
            kept[row] = False
        else:
            capacities[row] += change.capacity
    ends: list[np.ndarray] = [graph.indices_of((new.source, new.target)) for new in added]
    capacities = np.append(capacities[kept], np.array([new.capacity for new in added], float))
    costs = np.array([new.cost for new in added], float)
    return graph.replace(
        edges=np.vstack([graph.edges[kept], *ends]),
        weights=None if graph.weights is None else np.append(graph.weights[kept], costs),
        capacities=None if graph.capacities is None and (capacities == 1).all() else capacities,
    )


def capacities_of(graph: Network) -> np.ndarray:
    return np.ones(graph.n_edges) if graph.capacities is None else graph.capacities.astype(float)


def settle(graph: Graph, changes: Iterable[Sequence[Any]]) -> list[tuple[int | None, Change]]:
    """Check changes and fill in their defaults. Each comes with its row of edges, unless new."""
    settler = Settler(graph)
    return [settler.take(Change(*given)) for given in _shaped(changes, 5, "source, target")]


def _shaped(changes: Iterable[Any], longest: int, parts: str) -> Iterator[Sequence[Any]]:
    for number, given in enumerate(changes, start=1):
        if (
            isinstance(given, str)
            or not hasattr(given, "__len__")
            or not 3 <= len(given) <= longest
        ):
            raise ValueError(f"change {number} is not (action, {parts}): {quoted(given)}")
        yield given


class Settler:
    """Takes one change after another, and refuses those that do not fit the network."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._capacities = graph, capacities_of(graph)
        self._taken: set[tuple[int, ...]] = set()

    def take(self, change: Change) -> tuple[int | None, Change]:
        graph, (action, source, target, capacity, cost) = self._graph, change
        if action not in ACTIONS:
            raise ValueError(f"the action {quoted(action)} must be close, reinforce or add")
        ends = graph.index_of(source), graph.index_of(target)
        source, target = (graph.labels[node] for node in ends)
        row, key = graph.row_of(*ends), ends if graph.directed else tuple(sorted(ends))
        if fault := self._fault(change, row, key):
            raise ValueError(
                f"cannot {action} the link from {quoted(source)} to {quoted(target)}: {fault}"
            )
        self._taken.add(key)
        if action == "reinforce" and capacity is None:
            capacity = float(self._capacities[row])
        if action == "add":
            limited = self._capacities[np.isfinite(self._capacities)]
            capacity = capacity or (math.ceil(np.median(limited)) if len(limited) else math.inf)
            cost = self._usual_cost(ends) if cost is None else cost
        capacity = None if capacity is None else float(np.ceil(capacity))
        return row, Change(action, source, target, capacity, cost)

    def _fault(self, change: Change, row: int | None, key: tuple[int, ...]) -> str:
        action, _, _, capacity, cost = change
        if key[0] == key[1]:
            return "its ends are the same node"
        if key in self._taken:
            return "it is changed twice"
        if action == "add" and row is not None:
            return "it is there already; reinforce it instead"
        if action != "add" and row is None:
            is_reversed = self._graph.row_of(key[1], key[0]) is not None
            return "there is no such link" + ", only one the other way" * is_reversed
        if action == "reinforce" and self._capacities[row] == math.inf:
            return "it has no limit already"
        if capacity is not None and action == "close":
            return "a closed link takes no capacity"
        if capacity is not None and not (isinstance(capacity, Real) and float(capacity) > 0):
            return f"the capacity must be above 0, not {quoted(capacity)}"
        if cost is not None and action != "add":
            return "only a new link takes a cost"
        if cost is not None and not (isinstance(cost, Real) and 0 <= float(cost) < math.inf):
            return f"the cost must be finite, and 0 or more, not {quoted(cost)}"
        if cost not in (None, 1) and self._graph.weights is None:
            return "it has a cost, but the network has none"
        return ""

    def _usual_cost(self, ends: tuple[int, int]) -> float | None:
        graph = self._graph
        if graph.weights is None or not graph.n_edges:
            return None if graph.weights is None else 1.0
        cost = np.median(graph.weights)
        if graph.positions is not None:
            points = graph.positions[np.vstack([graph.edges, ends])]
            spans = np.linalg.norm(points[:, 0] - points[:, 1], axis=1)
            lengths, known = spans[:-1], (spans[:-1] > 0) & (graph.weights > 0)
            if known.any() and spans[-1] > 0:
                cost = spans[-1] * np.median(graph.weights[known] / lengths[known])
        return float(f"{cost:.3g}")
