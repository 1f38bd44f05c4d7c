"""One or two runs on one graph as a film: a position from 0 to 1 picks a moment of each."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..graphs.timetable import AnyNetwork
from ..model.lineage import last_removals
from ..model.stepping import Timeline
from . import node_layouts
from .node_layouts import Points
from .pieces import Places, follow

MAX_NODES = 2_000
MAX_EDGES = 20_000
PIECES = "pieces"
LAYOUTS = {PIECES: "Pieces that come apart", **node_layouts.LAYOUTS}
# What a node is drawn as. A lone node is nobody's idea of a second-largest cluster.
LARGEST, SECOND, OTHER, LONE = range(4)


def start_of(graph: AnyNetwork, layout: str) -> Points:
    """Where a layout puts the nodes; pieces only begin there, so a sketch will do."""
    if layout == PIECES and graph.positions is None:
        return node_layouts.sketch(graph)
    return node_layouts.arrange(graph, node_layouts.NATURAL if layout == PIECES else layout)


class Moment(NamedTuple):
    """So many edges are gone. At equal p that can be midway along the path of demand `t`."""

    removed: int
    t: int


class Reel:
    """One run, with where to draw its nodes. `legend` can be reworded in the cost's units."""

    def __init__(self, timeline: Timeline, places: Places) -> None:
        self.legend = timeline.run.budget.legend
        self.timeline, self.places, self.run = timeline, places, timeline.run
        self.lineage = self.run.lineage
        self.gone = last_removals(timeline.graph.n_edges, self.run.edge_ids)

    @classmethod
    def of(cls, timeline: Timeline, points: Points, comes_apart: bool, panes: int) -> Reel:
        if not comes_apart:
            return cls(timeline, Places.fixed(points))
        return cls(timeline, follow(timeline.run, points, node_layouts.WIDTH if panes == 1 else 1))

    def at_demand(self, t: int) -> Moment:
        return Moment(self.timeline.n_removed(t), t)

    def at_removal(self, removed: int) -> Moment:
        removed = min(removed, len(self.run.t))
        return Moment(removed, int(self.run.t[removed - 1]) if removed else 0)

    @cached_property
    def drop(self) -> Moment | None:
        """Just after the first of the demands that take most nodes from the largest cluster."""
        ends = np.append(0, np.flatnonzero(np.diff(self.run.t, append=-1)) + 1)
        largest = self.run.clusters[ends, 0]
        worst = int(np.diff(largest, prepend=largest[0]).argmin())
        return self.at_removal(int(ends[worst])) if worst else None

    def roles(self, removed: int) -> np.ndarray:
        roots = self.lineage.roots(removed)
        sizes = np.bincount(roots, minlength=len(roots))
        roles = np.full(len(roots), OTHER)
        roles[np.argsort(-sizes, kind="stable")[:2]] = (LARGEST, SECOND)[: len(roots)]
        return np.where(sizes > 1, roles, LONE)[roots]


class Film:
    """Reels at equal p, or at equal t on a log scale, since a small budget takes so much longer.

    Examples
    --------
    >>> from spp import square_lattice
    >>> graph = square_lattice(3)
    >>> reels = [Reel.of(Timeline(graph, C, seed=1), graph.positions, False, 2) for C in (1, 4)]
    >>> [moment.removed for moment in Film(reels, "p").moments(0.5)]
    [6, 6]
    """

    def __init__(self, reels: Sequence[Reel], equal: str) -> None:
        self.reels, self.by_time = reels, equal == "t"
        ends = [reel.timeline.end if self.by_time else len(reel.run.t) for reel in reels]
        self.end = max(*ends, 1)

    def moments(self, position: float) -> list[Moment]:
        count = self._count(position)
        return [(reel.at_demand if self.by_time else reel.at_removal)(count) for reel in self.reels]

    def position(self, moment: Moment) -> float:
        return self._position(moment.t if self.by_time else moment.removed)

    def neighbour(self, position: float, forwards: bool) -> float:
        """The nearest position either way at which an edge goes, or else the film's end."""
        counts = [
            reel.run.t if self.by_time else np.arange(1, len(reel.run.t) + 1) for reel in self.reels
        ]
        events, now = np.concatenate(counts), self._count(position)
        if forwards:
            return self._position(int(events[events > now].min(initial=self.end)))
        return self._position(int(events[events < now].max(initial=0)))

    def _count(self, position: float) -> int:
        count = math.expm1(position * math.log1p(self.end)) if self.by_time else position * self.end
        return math.floor(count + 0.5)  # as the browser rounds

    def _position(self, count: int) -> float:
        return math.log1p(count) / math.log1p(self.end) if self.by_time else count / self.end
