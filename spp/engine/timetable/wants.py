"""How much demand goes from one station to each of the others, without a table of all pairs."""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inline


class Wants(NamedTuple):
    """Rows of a table by origin or, if there are `weights`, their product over distance^decay."""

    totals: np.ndarray  # (N,) from each origin
    starts: np.ndarray  # the rows from origin o are those from `starts[o]` to `starts[o + 1]`
    destinations: np.ndarray
    volumes: np.ndarray
    weights: np.ndarray
    points: np.ndarray  # (N, 3) on the unit sphere
    decay: float
    nearest: float  # the angle below which distance counts no further
    row: np.ndarray  # (N,) what `want_from` found


def table_wants(n_nodes: int, pairs: np.ndarray, volumes: np.ndarray) -> Wants:
    order = np.argsort(pairs[:, 0], kind="stable")
    pairs, volumes = pairs[order], volumes[order] / volumes.max(initial=0)
    starts = np.searchsorted(pairs[:, 0], np.arange(n_nodes + 1)).astype(np.int64)
    totals = np.bincount(pairs[:, 0], volumes, n_nodes).astype(float)
    table = (starts, pairs[:, 1].astype(np.int32), volumes)
    return Wants(totals, *table, np.empty(0), np.empty((0, 3)), 0.0, 0.0, np.empty(n_nodes))


def gravity_wants(
    weights: np.ndarray, totals: np.ndarray, points: np.ndarray, decay: float, nearest: float
) -> Wants:
    table = (np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0))
    places = np.array(points, float, order="C")
    return Wants(
        totals.copy(), *table, weights.copy(), places, decay, nearest, np.empty(len(weights))
    )


@inline
def want_from(wants: Wants, origin: int) -> None:
    """Fill `wants.row`."""
    row, points = wants.row, wants.points
    if len(wants.weights):
        for station in range(len(row)):
            row[station] = wants.weights[origin] * wants.weights[station]
            if wants.decay and row[station]:
                square = 0.0
                for axis in range(3):
                    square += (points[origin, axis] - points[station, axis]) ** 2
                angle = 2 * math.asin(min(math.sqrt(square) / 2, 1.0))
                row[station] *= (wants.nearest / max(angle, wants.nearest)) ** wants.decay
    else:
        for station in range(len(row)):
            row[station] = 0.0
        for place in range(wants.starts[origin], wants.starts[origin + 1]):
            row[wants.destinations[place]] += wants.volumes[place]
    row[origin] = 0.0
