"""A layout that follows the break-up: each cluster is a disc, and the largest lie innermost.

It is worked out once for a whole run, so a moment looks the same however one comes to it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..model.lineage import last_removals
from ..model.run import Run
from .node_layouts import Points
from .settling import Discs, settle_discs, settle_nodes

EVEN_STOPS, LARGEST_SPLITS = 100, 60
_FILL = 0.8  # the root of the share of the field that the discs cover
_WIDEST = 0.94
_CRUMB = 0.22  # a lone node's room, against that of one in a large cluster
_FIRST_ROUNDS, _ROUNDS = 100, 8


class Places(NamedTuple):
    """Where the nodes are from each of some numbers of removals on: (K,) and (K, N, 2)."""

    stops: np.ndarray
    points: np.ndarray

    @classmethod
    def fixed(cls, points: Points) -> Places:
        return cls(np.zeros(1, np.int32), points[None])

    def after(self, removals: int) -> Points:
        points: Points = self.points[np.searchsorted(self.stops, removals, side="right") - 1]
        return points


def follow(run: Run, start: Points, aspect: float) -> Places:
    """Lay out a run in an ellipse of height 2, `aspect` times as wide, beginning near `start`."""
    n_nodes, lineage, rng = run.graph.n_nodes, run.lineage, np.random.default_rng(0)
    points = (start - np.median(start, axis=0)) / (np.ptp(start, axis=0) + 1e-12)
    lone = run.graph.degrees == 0
    points[lone] = rng.normal(0, 1, (lone.sum(), 2))
    points += rng.normal(0, 1e-3, points.shape)  # twins would never part
    stops, gone = _stops(run), last_removals(run.graph.n_edges, run.edge_ids)
    frames = np.empty((len(stops), n_nodes, 2), np.float32)
    for number, stop in enumerate(stops):
        roots, groups, sizes = np.unique(
            lineage.roots(stop), return_inverse=True, return_counts=True
        )
        # Lone nodes and crumbs get less room, which the pieces that matter take up.
        areas = sizes * np.interp(np.log(sizes), [0, np.log(30)], [_CRUMB, 1])
        radii = _FILL * np.sqrt(aspect * areas / areas.sum())
        radii *= min(1, _WIDEST / radii.max())
        were = np.column_stack([np.bincount(groups, axis) / sizes for axis in points.T])
        centres = _pack(were.copy(), radii, lineage.parted[roots], aspect)
        points += (centres - were)[groups]
        own = radii / np.sqrt(sizes)
        nodes = Discs.of(points, 0.85 * own[groups], np.ones(n_nodes), groups)
        edges, sums = run.graph.edges[gone > stop], np.empty((n_nodes, 6))
        rounds = _ROUNDS if number else _FIRST_ROUNDS
        settle_nodes(nodes, edges, centres, radii - own + 1e-9, sums, rounds)
        frames[number] = points
    return Places(stops, frames)


def _stops(run: Run) -> np.ndarray:
    """Even steps, and each removal at which a large piece comes off."""
    lineage, removed = run.lineage, len(run.t)
    pieces = np.flatnonzero((lineage.parted > 0) & (lineage.parted <= removed))
    # A piece is its root's whole tree, so the last to part are added to their parents first.
    sizes = np.ones(run.graph.n_nodes, np.int64)
    for piece in pieces[np.argsort(-lineage.parted[pieces])].tolist():
        sizes[lineage.parents[piece]] += sizes[piece]
    splits = lineage.parted[pieces[np.argsort(-sizes[pieces], kind="stable")[:LARGEST_SPLITS]]]
    even = np.linspace(0, removed, EVEN_STOPS + 1).round()
    return np.union1d(even, splits).astype(np.int32)


def _pack(centres: np.ndarray, radii: np.ndarray, births: np.ndarray, aspect: float) -> np.ndarray:
    """Spread the discs over the field: by falling size, and among equals the youngest first."""
    order = np.lexsort((-births, -radii))
    # Margins make pieces easy to tell apart.
    radii = radii + np.minimum(0.15 * radii, 0.025)
    areas = radii[order] ** 2
    taken = min(areas[0] / aspect, 1)
    within = (np.cumsum(areas) - areas[0] - areas / 2) / max(areas[1:].sum(), 1e-9)
    rings = np.empty(len(radii))
    rings[order] = np.sqrt(np.maximum(taken + (1 - taken) * within, 0))
    rings[order[0]] = 0
    discs = Discs.of(centres, radii, radii**2, np.zeros(len(radii), np.intp))
    settle_discs(discs, rings, float(aspect), 2 * _ROUNDS)
    return centres
