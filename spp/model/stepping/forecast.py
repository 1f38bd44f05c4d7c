"""Where the next served demand is likely to go: Brandes's betweenness, within the budget."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...jit import kernel
from ..demand import Demand, Distant, Gravity, Listed, Uniform
from .outcome import Snapshot, within

MOST_WORK = 20_000_000  # origins times arcs; about a second
COST_BINS = 24
_ORIGINS_AT_ONCE = 64


class Forecast(NamedTuple):
    """The next served demand, in chances; there are none if no demand can be served.

    Attributes
    ----------
    chances : (E,) array
        That its path takes each edge.
    lengths, shares : array
        Its possible lengths (with costs, the middles of equal bins), and the chance of each.
    sampled : int
        The number of origins that this is estimated from, or 0 if it is exact.
    """

    chances: np.ndarray
    lengths: np.ndarray
    shares: np.ndarray
    sampled: int


def forecast(snapshot: Snapshot, demand: Demand, limit: float) -> Forecast:
    """Go through the origins in a random order, until all are done or the work is too much.

    Examples
    --------
    >>> from spp import Graph
    >>> path = Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    >>> found = forecast(Snapshot(path, np.ones(3)), Uniform(4), limit=2)
    >>> found.chances.tolist(), found.lengths.tolist(), found.shares.tolist()
    ([0.4, 0.6, 0.4], [1.0, 2.0], [0.6, 0.4])
    """
    graph = snapshot.graph
    origins = np.random.default_rng(0).permutation(snapshot.origins())
    uses, scratch = np.zeros(graph.n_edges), np.empty((2, graph.n_nodes))
    lengths, weights = [np.empty(0)], [np.empty(0)]
    work = done = 0
    while done < len(origins) and work <= MOST_WORK:
        batch = origins[done : done + _ORIGINS_AT_ONCE]
        done += len(batch)
        volumes = _volumes(demand, batch, graph.n_nodes)
        batch, volumes = batch[volumes.any(axis=1)], volumes[volumes.any(axis=1)]
        rows = snapshot.all_distances(batch, limit)
        for origin, distances, volume in zip(batch.tolist(), rows, volumes, strict=True):
            _spread(snapshot.shortest_arcs(distances, origin, limit), origin, volume, scratch, uses)
            served = within(distances, limit) & (volume > 0)
            lengths.append(distances[served])
            weights.append(volume[served])
        work += len(batch) * snapshot.n_arcs
    bins, totals = _histogram(np.hstack(lengths), np.hstack(weights), graph.weights is None)
    total = totals.sum() or 1.0
    return Forecast(uses / total, bins, totals / total, done * (done < len(origins)))


def _volumes(demand: Demand, origins: np.ndarray, n_nodes: int) -> np.ndarray:
    """How often each of these origins asks for each node, up to a common factor."""
    if isinstance(demand, Uniform):
        volumes = np.ones((len(origins), n_nodes))
    elif isinstance(demand, Gravity):
        volumes = np.outer(demand.weights[origins], demand.weights)
    elif isinstance(demand, Distant):
        volumes = np.array([demand.volumes_from(origin) for origin in origins])
    else:
        row_of = np.full(n_nodes, -1)
        row_of[origins] = np.arange(len(origins))
        volumes = np.zeros((len(origins) + 1, n_nodes))  # the last row takes the other origins
        amounts = 1.0 if isinstance(demand, Listed) else demand.volumes
        np.add.at(volumes, (row_of[demand.pairs[:, 0]], demand.pairs[:, 1]), amounts)
    volumes[np.arange(len(origins)), origins] = 0
    return volumes[: len(origins)]


def _histogram(
    lengths: np.ndarray, weights: np.ndarray, are_whole: bool
) -> tuple[np.ndarray, np.ndarray]:
    if not len(lengths):
        return lengths, weights
    longest = float(lengths.max())
    ends = np.arange(0.5, longest + 1) if are_whole else np.linspace(0, longest or 1, COST_BINS + 1)
    totals = np.histogram(lengths, len(ends) - 1, (ends[0], ends[-1]), weights=weights)[0]
    return (ends[1:] + ends[:-1]) / 2, totals


@kernel
def _spread(
    arcs: np.ndarray, origin: int, volumes: np.ndarray, scratch: np.ndarray, uses: np.ndarray
) -> None:
    """Share each demand equally among its shortest paths: count them outwards, pay inwards."""
    scratch[:] = 0
    paths, flow, tails, heads = scratch[0], scratch[1], arcs[0], arcs[1]
    paths[origin] = 1
    for arc in range(len(tails) - 1, -1, -1):
        paths[heads[arc]] += paths[tails[arc]]
    for arc in range(len(tails)):
        tail, head = tails[arc], heads[arc]
        share = (volumes[head] + flow[head]) * paths[tail] / paths[head]
        uses[arcs[2, arc]] += share
        flow[tail] += share
