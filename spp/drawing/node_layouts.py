"""Where to draw the nodes: networkx layouts, one cluster at a time."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..graphs.timetable import AnyNetwork, Timetable

Points = NDArray[np.float64]

NATURAL = "natural"
LAYOUTS = {
    NATURAL: "Natural",
    "spring": "Spring",
    "kamada-kawai": "Kamada–Kawai",
    "spectral": "Spectral",
    "circular": "Circular",
    "shell": "Shells by degree",
}
KAMADA_KAWAI_NODES = 400  # it takes a few seconds here, and minutes at 2,000 nodes
SPRING_WORK = 5e7  # node pairs times iterations: about two seconds
WIDTH = 1.5  # of a layout that is free to stretch, against its height


def check_layout(layout: str, n_nodes: int) -> None:
    """Refuse a layout that would keep the visitor waiting for minutes."""
    if layout == "kamada-kawai" and n_nodes > KAMADA_KAWAI_NODES:
        raise ValueError(
            f"The Kamada–Kawai layout is too slow above {KAMADA_KAWAI_NODES} nodes, and this "
            f"network has {n_nodes:,}. Choose another layout."
        )


def arrange(graph: AnyNetwork, layout: str) -> Points:
    """Return a position for every node; the natural layout is the graph's own, if it has one."""
    check_layout(layout, graph.n_nodes)
    if layout == NATURAL and graph.positions is not None and _is_placed(graph.positions).any():
        is_on_earth = isinstance(graph, Timetable)
        return _complete(true_to_scale(graph.positions) if is_on_earth else graph.positions)
    network = _bare(graph)
    if layout == "circular":
        return _points(network, nx.circular_layout(network))
    if layout == "shell":
        return _points(network, nx.shell_layout(network, _shells(graph)))
    place = {"kamada-kawai": nx.kamada_kawai_layout, "spectral": nx.spectral_layout}
    return _pack(network, place.get(layout, _spring))


def sketch(graph: AnyNetwork) -> Points:
    """Return a rough layout in about linear time, for a graph too large for springs."""
    return _pack(_bare(graph), _sketch)


def true_to_scale(places: Points) -> Points:
    """Narrow longitudes to what they measure at these places' latitude."""
    latitudes = places[_is_placed(places), 1]
    return places * (math.cos(math.radians(latitudes.mean())) if len(latitudes) else 1, 1)


def line_up(timetable: Timetable) -> NDArray[np.int32]:
    """Return each station's rank on one axis: along the map, or else along the lines.

    The map's order is easier to read, so it gives way only to one that halves the legs' spans.
    """
    orders = [sketch(timetable)[:, 0]]
    if timetable.positions is not None and _is_placed(timetable.positions).all():
        points = true_to_scale(timetable.positions)
        axis = np.linalg.eigh(np.cov(points.T, bias=True))[1][:, -1]
        orders.append(points @ (axis if axis[0] > axis[1] else -axis))  # from west or north
    ranks = [order.argsort(kind="stable").argsort().astype(np.int32) for order in orders]
    spans = [np.abs(np.diff(rank[timetable.edges])).sum() for rank in ranks]
    return ranks[0 if 2 * spans[0] < spans[-1] else -1]


def _bare(graph: AnyNetwork) -> nx.Graph:
    network = nx.empty_graph(graph.n_nodes)
    network.add_edges_from(graph.edges[graph.edges[:, 0] != graph.edges[:, 1]].tolist())
    return network


def _points(network: nx.Graph, positions: dict[int, Any]) -> Points:
    return np.array([positions[node] for node in network], dtype=float)


def _spring(network: nx.Graph) -> dict[int, Any]:
    # Large graphs get few iterations, so they start from a sketch that is already untangled.
    iterations = int(np.clip(SPRING_WORK / len(network) ** 2, 10, 120))
    rest = nx.spring_layout(network, pos=_sketch(network), iterations=iterations, method="force")
    # Springs leave a knot with long whiskers. Keep each node's direction and its rank in distance
    # from the centre, but fill the disc more evenly.
    points = _points(network, rest)
    radii = np.hypot(*points.T) + 1e-9
    even = np.sqrt((radii.argsort().argsort() + 0.5) / len(radii))
    return dict(zip(network, points * (0.8 * even / radii + 0.2)[:, None], strict=True))


def _sketch(network: nx.Graph) -> dict[int, Any]:
    """Project the distances to a few pivots on their two main axes (Brandes and Pich, 2007)."""
    rng = np.random.default_rng(0)
    pivots = rng.permutation(list(network))[:30].tolist()
    lengths = [nx.single_source_shortest_path_length(network, pivot) for pivot in pivots]
    squares = np.array([[length[node] for length in lengths] for node in network], float) ** 2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    axes = np.linalg.svd(centred, full_matrices=False)[0][:, :2]
    points = (axes - axes.min(0)) / np.ptp(axes)
    points += rng.normal(0, 0.01, points.shape)  # twins would otherwise never part
    return dict(zip(network, points, strict=True))


def _shells(graph: AnyNetwork) -> list[list[int]]:
    """Split the nodes into rings, hubs innermost, each as crowded as the next."""
    by_degree = np.argsort(-graph.degrees, kind="stable")
    rings = np.arange(1, max(2, round(math.sqrt(graph.n_nodes) / 3)) + 1)
    ends = np.round(np.cumsum(rings) / rings.sum() * graph.n_nodes).astype(int)
    return [ring.tolist() for ring in np.split(by_degree, ends[:-1]) if len(ring)]


def _pack(network: nx.Graph, place: Callable[[nx.Graph], dict[int, Any]]) -> Points:
    """Lay out each cluster alone, then stack them in columns, largest first.

    Laid out together, small clusters fly off and squeeze the largest into a dot.
    """
    clusters = sorted(nx.connected_components(network), key=len, reverse=True)
    height = max(math.sqrt(len(clusters[0])), math.sqrt(len(network) / WIDTH))
    points = np.zeros((len(network), 2))
    left = top = right = 0.0
    for members in clusters:
        cluster = network.subgraph(members).copy()
        side = math.sqrt(len(cluster))
        if top + side > height * 1.001:
            left, top = right, 0.0
        local = _points(cluster, (place if len(cluster) > 3 else nx.circular_layout)(cluster))
        local = local @ np.linalg.eigh(np.cov(local.T, bias=True))[1][:, ::-1]  # long side level
        local -= (local.max(0) + local.min(0)) / 2
        local *= (side - 0.7) / np.maximum(np.ptp(local, axis=0), 1e-9 + np.ptp(local) / 10)
        points[list(cluster)] = local + np.array([left + side / 2, -top - side / 2])
        top, right = top + side, max(right, left + side)
    return points * (WIDTH, 1)


def _is_placed(points: Points) -> NDArray[np.bool_]:
    return np.isfinite(points[:, 0]) & np.isfinite(points[:, 1])


def _complete(given: Points) -> Points:
    """Keep the known coordinates, and line up the nodes that have none beneath them."""
    known = _is_placed(given)
    points = given.astype(float)
    if not known.all():
        low, high = points[known].min(0), points[known].max(0)
        span = float((high - low).max()) or 1.0
        points[~known, 0] = low[0] + span * np.linspace(0, 1, len(given) - known.sum())
        points[~known, 1] = low[1] - span / 10
    return points
