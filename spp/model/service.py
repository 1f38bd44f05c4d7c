"""What an operator would ask of a run: which demands were served, when, and at what cost."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..engine.ledger import Served
from ..graphs.network import Network
from ..graphs.timetable import Timetable


@dataclass(frozen=True, eq=False, repr=False)
class Paths:
    """The served paths: `paths[i]` is an array of nodes or of legs, from origin to destination."""

    nodes: np.ndarray
    starts: np.ndarray

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> np.ndarray:
        index = range(len(self))[index]
        return self.nodes[self.starts[index] : self.starts[index + 1]]

    def __iter__(self) -> Iterator[np.ndarray]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        return f"<Paths: {len(self):,}>"


@dataclass(frozen=True, eq=False, repr=False)
class Service:
    """One entry for each served demand, in order.

    Attributes
    ----------
    t : array
        The demand's number.
    cost : array
        Its path's cost; the number of edges when the graph has no weights.
    p : array
        The share of edges gone just after it.
    share : array
        The share of the first `t` demands that were served.
    paths : Paths
        Its path. On a timetable, the stations; both ends of a walk are among them.
    legs : Paths or None
        On a timetable, the rows of its legs.
    """

    t: np.ndarray
    cost: np.ndarray
    p: np.ndarray
    share: np.ndarray
    paths: Paths
    legs: Paths | None = None

    def __len__(self) -> int:
        return len(self.t)

    def __repr__(self) -> str:
        return f"<Service: {len(self):,} demands served>"


def served_by_removals(edges: np.ndarray, t: np.ndarray) -> Served:
    """The served demands of a run with unit costs and capacities, whose removals tell it all."""
    firsts = np.flatnonzero(np.diff(t, prepend=0))
    lengths = np.diff(firsts, append=len(t))
    nodes = np.insert(edges[:, 1], firsts, edges[firsts, 0])
    return Served(t[firsts], lengths.astype(np.float64), lengths, nodes)


def joined(parts: list[Served]) -> Served:
    if not parts:
        return served_by_removals(np.empty((0, 2), np.int32), np.empty(0, np.int64))
    return Served(*map(np.concatenate, zip(*parts, strict=True)))


def service(served: Served, removal_t: np.ndarray, graph: Network, earlier: int = 0) -> Service:
    """Describe served demands that follow `earlier` ones; `removal_t` is that of the whole run."""
    legs = None
    if isinstance(graph, Timetable):
        legs = Paths(served.nodes, np.append(0, np.cumsum(served.lengths)))
        paths = _stations(legs, graph)
    else:
        paths = Paths(served.nodes, np.append(0, np.cumsum(served.lengths + 1)))
    return Service(
        t=served.t,
        cost=served.costs,
        p=np.searchsorted(removal_t, served.t, side="right") / max(graph.n_edges, 1),
        share=(earlier + 1 + np.arange(len(served.t))) / served.t,
        paths=paths,
        legs=legs,
    )


def _stations(legs: Paths, timetable: Timetable) -> Paths:
    ends = timetable.edges[legs.nodes]
    is_kept = np.ones(ends.shape, bool)
    is_kept[1:, 0] = ends[1:, 0] != ends[:-1, 1]
    is_kept[legs.starts[:-1], 0] = True
    return Paths(ends[is_kept], legs.starts + np.append(0, np.cumsum(is_kept[:, 0]))[legs.starts])
