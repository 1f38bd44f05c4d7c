"""What a graph and a timetable have in common: named nodes, and edges that get used up."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

CENTRE_OF = "centre_of_zone"
"""The column of `node_data` with the zone that a node stands for in demand; "" for none."""


class Words(NamedTuple):
    """What people call a network and its parts."""

    whole: str
    node: str
    edge: str


class Network:
    """A `Graph` or a `Timetable`, whose nodes are stations, edges legs, and capacities seats."""

    words: ClassVar[Words] = Words("graph", "node", "edge")

    edges: np.ndarray
    labels: Sequence[Hashable]
    capacities: np.ndarray | None
    positions: np.ndarray | None
    node_data: Mapping[str, np.ndarray]
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        for name in ("edges", "weights", "capacities", "zones"):
            if (array := getattr(self, name, None)) is not None:
                array.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Unpickled arrays are writeable, and each kernel would be compiled again for them.
        self.__dict__.update(state)
        self.__post_init__()

    @property
    def n_nodes(self) -> int:
        return len(self.labels)

    @property
    def n_edges(self) -> int:
        return len(self.edges)

    @property
    def degrees(self) -> np.ndarray:
        """The number of edges at each node, incoming and outgoing together."""
        return np.bincount(self.edges.ravel(), minlength=self.n_nodes)

    @property
    def total_capacity(self) -> float:
        """How often the edges that are not unlimited can be used, all together."""
        if self.capacities is None:
            return self.n_edges
        return float(self.capacities[np.isfinite(self.capacities)].sum(dtype=np.float64))

    def index_of(self, label: Hashable) -> int:
        """The index of the node with this label or, failing that, this id. 7 and "7" both do.

        Examples
        --------
        >>> from spp import Graph
        >>> Graph.from_edges([(0, 1)], labels=["Bern", "Basel"]).index_of("Basel")
        1
        """
        with suppress(TypeError):
            if label in self._index:
                return self._index[label]
        if str(label) in self._index_by_text:
            return self._index_by_text[str(label)]
        shown = label.item() if isinstance(label, np.generic) else label
        node, whole = self.words.node, self.words.whole
        raise ValueError(f"unknown {node} {shown!r}: the {whole} has no {node} with that label")

    def indices_of(self, labels: Iterable[Hashable]) -> np.ndarray:
        """`index_of` for many labels."""
        return np.fromiter(map(self.index_of, labels), dtype=np.int32)

    def index_of_zone(self, zone: Hashable) -> int:
        """The node that stands for a zone in demand. Without such nodes, zones are nodes."""
        if CENTRE_OF not in self.node_data:
            return self.index_of(zone)
        if str(zone) not in self._index_by_zone:
            raise ValueError(f"unknown zone {zone!r}: no single node is its centre")
        return self._index_by_zone[str(zone)]

    def link_name(self, row: int) -> str:
        """An edge as people read it."""
        raise NotImplementedError

    def largest_component(self) -> int:
        """The number of nodes in the largest (weakly) connected component."""
        from scipy.sparse import coo_array, csgraph

        shape = (self.n_nodes, self.n_nodes)
        matrix = coo_array((np.ones(self.n_edges, dtype=bool), tuple(self.edges.T)), shape=shape)
        return int(np.bincount(csgraph.connected_components(matrix, directed=False)[1]).max())

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: node for node, label in enumerate(self.labels)}

    @cached_property
    def _index_by_zone(self) -> dict[str, int]:
        return {zone: node for node, zone in enumerate(self.node_data[CENTRE_OF]) if zone}

    @cached_property
    def _index_by_text(self) -> dict[str, int]:
        ids = self.node_data["id"].tolist() if "id" in self.node_data else ()
        return {str(name): node for names in (ids, self.labels) for node, name in enumerate(names)}
