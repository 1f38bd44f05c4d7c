"""The immutable graph that every run starts from."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import whole_number
from ..wording import counted
from .network import Network
from .simplify import edge_keys, simplify

if TYPE_CHECKING:
    import networkx as nx

# Both ends of every edge are indexed in 32 bits, and t ~ N² ln N has to fit in 63.
MAX_NODES = 2**28
MAX_EDGES = 2**30 - 8
NO_THROUGH = "no_through"
"""The node attribute that marks zones, in networkx and in files."""


@dataclass(frozen=True, eq=False, repr=False)
class Graph(Network):
    """A simple graph. Make one with `from_edges`, `from_networkx`, a generator or `read_graph`.

    Attributes
    ----------
    edges : (E, 2) array
        Node indices; source and target when the graph is `directed`.
    labels : sequence
        The distinct name of each node.
    weights, capacities : (E,) array or None
        What each edge costs, and how many demands it serves. `None` stands for ones.
        Capacities are integers, or floats if any is unlimited (inf).
    zones : (N,) bool array or None
        The nodes at which a path may start or end, but which it may not cross.
    positions : (N, 2) array or None
        Where to draw each node, NaN where unknown.
    node_data : mapping
        Further columns with one value for each node.
    notes : tuple of str
        What was done to the input to make it a simple graph.

    Examples
    --------
    >>> graph = Graph.from_edges([(0, 1), (1, 2), (1, 0)], labels=["a", "b", "c"])
    >>> graph
    <Graph: 3 nodes, 2 edges>
    >>> graph.notes
    ('Merged 1 duplicate edge.',)
    """

    edges: np.ndarray
    labels: Sequence[Hashable]
    weights: np.ndarray | None = None
    capacities: np.ndarray | None = None
    directed: bool = False
    positions: np.ndarray | None = None
    node_data: Mapping[str, np.ndarray] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    zones: np.ndarray | None = None

    @classmethod
    def from_edges(
        cls,
        edges: ArrayLike | Iterable[tuple[int, int]],
        n_nodes: int | None = None,
        *,
        weights: ArrayLike | None = None,
        capacities: ArrayLike | None = None,
        directed: bool = False,
        labels: Sequence[Hashable] | np.ndarray | None = None,
        positions: ArrayLike | None = None,
        node_data: Mapping[str, ArrayLike] | None = None,
        notes: Iterable[str] = (),
        zones: ArrayLike | None = None,
    ) -> Graph:
        """Make a graph of pairs of node indices.

        Loops are dropped. Parallel edges merge into one with their lowest weight and the sum of
        their capacities, and fractional capacities are rounded up; `notes` says when.
        A weight may be 0 and a capacity inf. `zones` has a truth value for each node.

        Examples
        --------
        >>> Graph.from_edges([(0, 1), (1, 2)], labels=["a", "b", "c"], weights=[2, 0.5])
        <Graph: 3 nodes, 2 edges, with costs>
        """
        pairs = _index_pairs(edges)
        highest = int(pairs.max(initial=-1))
        if n_nodes is None:
            n_nodes = highest + 1 if labels is None else len(labels)
        n_nodes = whole_number("the number of nodes", n_nodes, 1, MAX_NODES)
        if highest >= n_nodes or pairs.min(initial=0) < 0:
            unknown = highest if highest >= n_nodes else pairs.min()
            raise ValueError(f"unknown node {unknown}: node indices run from 0 to {n_nodes - 1}")
        names = _distinct_labels(labels, n_nodes)
        simple = simplify(pairs.astype(np.int32, order="C"), names, directed, weights, capacities)
        places = None if positions is None else np.array(positions, dtype=np.float64)
        if places is not None and places.shape != (n_nodes, 2):
            raise ValueError(f"positions must hold an (x, y) for each of the {n_nodes:,} nodes")
        columns = {name: np.array(values) for name, values in (node_data or {}).items()}
        for name, values in columns.items():
            if values.shape != (n_nodes,):
                raise ValueError(f"node column {name!r} must hold one value for each node")
        barred = np.zeros(0, bool) if zones is None else np.array(zones)
        if zones is not None and (barred.shape != (n_nodes,) or not np.isin(barred, (0, 1)).all()):
            raise ValueError(f"zones must hold True or False for each of the {n_nodes:,} nodes")
        return cls(
            edges=simple.edges,
            labels=names,
            weights=simple.weights,
            capacities=simple.capacities,
            directed=bool(directed),
            positions=places,
            node_data=columns,
            notes=(*notes, *simple.notes),
            zones=barred.astype(bool) if barred.any() else None,
        )

    @classmethod
    def from_networkx(
        cls, graph: nx.Graph, weight: str | None = None, capacity: str | None = None
    ) -> Graph:
        """Convert a networkx graph. An edge attribute counts only when it is named.

        Numeric attributes that every node has become `node_data`, and `pos` the positions.
        Nodes with a true `no_through` are zones.

        Examples
        --------
        >>> import networkx as nx
        >>> Graph.from_networkx(nx.karate_club_graph(), capacity="weight")
        <Graph: 34 nodes, 78 edges, with capacities>
        """
        index = {node: place for place, node in enumerate(graph)}
        rows = list(graph.edges(data=True))
        attributes = [data for _, data in graph.nodes(data=True)]
        columns = {}
        for name in attributes[0] if attributes else ():
            with suppress(KeyError, TypeError, ValueError):
                columns[name] = np.array([data[name] for data in attributes], dtype=np.float64)
        positions = columns.pop("pos", np.empty(0))
        columns.pop(NO_THROUGH, None)
        return cls.from_edges(
            [(index[source], index[target]) for source, target, _ in rows],
            weights=None if weight is None else [data.get(weight) for *_, data in rows],
            capacities=None if capacity is None else [data.get(capacity) for *_, data in rows],
            directed=graph.is_directed(),
            labels=list(index),
            positions=positions if positions.shape == (len(index), 2) else None,
            node_data={name: values for name, values in columns.items() if values.ndim == 1},
            zones=[data.get(NO_THROUGH) in (1, "true", "True") for data in attributes],
        )

    def to_networkx(self) -> nx.Graph:
        """Convert to networkx, with `weight`, `capacity`, `pos` and `no_through` where known.

        Examples
        --------
        >>> list(Graph.from_edges([(0, 1)], labels=["a", "b"], weights=[2]).to_networkx().edges)
        [('a', 'b')]
        """
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.labels)
        pairs = [(self.labels[u], self.labels[v]) for u, v in self.edges.tolist()]
        graph.add_edges_from(pairs)
        for name, values in (("weight", self.weights), ("capacity", self.capacities)):
            if values is not None:
                nx.set_edge_attributes(graph, dict(zip(pairs, values.tolist(), strict=True)), name)
        columns = {name: values.tolist() for name, values in self.node_data.items()}
        if self.positions is not None:
            columns["pos"] = [tuple(place) for place in self.positions.tolist()]
        if self.zones is not None:
            columns[NO_THROUGH] = self.zones.tolist()
        for name, column in columns.items():
            nx.set_node_attributes(graph, dict(zip(self.labels, column, strict=True)), name)
        return graph

    def edge_ids(self, pairs: np.ndarray) -> np.ndarray:
        """The row of `edges` that joins each of these pairs, all of which must be edges."""
        keys = edge_keys(self.edges, self.directed)
        order = np.argsort(keys)
        return order[np.searchsorted(keys[order], edge_keys(pairs, self.directed))]

    def row_of(self, source: int, target: int) -> int | None:
        """The row of `edges` that joins two nodes, if there is one."""
        keys, order = self._edge_index
        key = edge_keys(np.array([(source, target)]), self.directed)[0]
        place = np.searchsorted(keys, key)
        return int(order[place]) if place < len(keys) and keys[place] == key else None

    def link_name(self, row: int) -> str:
        """An edge as people read it."""
        joint = " → " if self.directed else " – "
        return joint.join(str(self.labels[node])[:60] for node in self.edges[row].tolist())

    def replace(self, **changes: Any) -> Graph:
        """A copy with some arguments of `from_edges` changed, such as ``weights=None``.

        Examples
        --------
        >>> Graph.from_edges([(0, 1), (1, 2)]).replace(capacities=[3, 1])
        <Graph: 3 nodes, 2 edges, with capacities>
        """
        current = {part.name: getattr(self, part.name) for part in dataclasses.fields(self)}
        return Graph.from_edges(**current | changes)

    def subgraph(self, edge_mask: np.ndarray, capacities: np.ndarray | None = None) -> Graph:
        """The same nodes with the chosen edges only; `capacities` has one for every edge."""
        capacities = self.capacities if capacities is None else capacities
        return self.replace(
            edges=self.edges[edge_mask],
            weights=None if self.weights is None else self.weights[edge_mask],
            capacities=None if capacities is None else capacities[edge_mask],
        )

    def __repr__(self) -> str:
        traits = [counted(self.n_nodes, "node"), counted(self.n_edges, "edge")]
        traits += ["directed"] * self.directed
        traits += ["with costs"] * (self.weights is not None)
        traits += ["with capacities"] * (self.capacities is not None)
        traits += ["with zones"] * (self.zones is not None)
        return f"<Graph: {', '.join(traits)}>"

    @cached_property
    def _edge_index(self) -> tuple[np.ndarray, np.ndarray]:
        keys = edge_keys(self.edges, self.directed)
        order = np.argsort(keys)
        return keys[order], order


def _index_pairs(edges: Any) -> np.ndarray:
    expected = "edges must be pairs of whole-number node indices"
    try:
        pairs = np.asarray(edges if hasattr(edges, "__array__") else list(edges))
    except (TypeError, ValueError):
        raise ValueError(expected) from None
    if pairs.size == 0:
        return np.empty((0, 2), dtype=np.int32)
    whole = pairs.dtype.kind in "iu" or (pairs.dtype.kind == "f" and (pairs % 1 == 0).all())
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not whole:
        raise ValueError(f"{expected}; for named nodes, give labels= or use from_networkx")
    whole_number("the number of edges", len(pairs), 0, MAX_EDGES)
    return pairs


def _distinct_labels(labels: Any, n_nodes: int) -> Sequence[Hashable]:
    if labels is None:
        return range(n_nodes)
    if not isinstance(labels, range):
        labels = labels.tolist() if hasattr(labels, "tolist") else list(labels)
    if len(labels) != n_nodes:
        raise ValueError(f"{len(labels):,} labels were given for {n_nodes:,} nodes")
    if not isinstance(labels, range) and len(set(labels)) < n_nodes:
        last = {label: node for node, label in enumerate(labels)}
        repeated = next(label for node, label in enumerate(labels) if last[label] != node)
        raise ValueError(f"the label {repeated!r} names more than one node")
    return labels
