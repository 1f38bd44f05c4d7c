"""Where the nodes of a network go on its map."""

from typing import NamedTuple

import numpy as np

from spp import Graph
from spp.drawing import geography, node_layouts
from spp.graphs.timetable import AnyNetwork, Timetable

SPRING_NODES = 2000
SKETCH_NODES = 20_000


class Placing(NamedTuple):
    """The nodes' places, or None where a layout would take too long; and any land beneath."""

    points: np.ndarray | None
    land: tuple[np.ndarray, ...] = ()
    captions: tuple[geography.Region, ...] = ()


def looks_the_same(old: AnyNetwork | None, new: AnyNetwork) -> bool:
    """Whether a layout of `old` serves `new`, as when only the costs were changed."""
    if old is None or old.positions is not None or new.positions is not None:
        return False
    return old.labels == new.labels and np.array_equal(old.edges, new.edges)


def place(graph: AnyNetwork, is_airlines: bool) -> Placing:
    """Use the network's own coordinates, or else lay it out. May take a few seconds."""
    given = graph.positions
    if given is not None and is_airlines:
        land, captions = geography.outlines(), geography.captions(given)
        return Placing(geography.project(given), tuple(land), tuple(captions))
    if given is not None and np.isfinite(given).any():
        points = given.copy()
        if isinstance(graph, Timetable) or any("lat" in name.lower() for name in graph.node_data):
            # A degree of longitude is shorter than one of latitude, away from the equator.
            latitude = np.nanmedian(points[:, 1])
            points[:, 0] *= np.cos(np.radians(latitude)) if abs(latitude) < 85 else 1
        return Placing(points)
    if isinstance(graph, Timetable):
        lines = graph.lines.ends
        graph = Graph.from_edges(lines[lines[:, 0] != lines[:, 1]], graph.n_nodes)
    if graph.n_nodes <= SPRING_NODES and graph.n_edges <= 50 * SPRING_NODES:
        return Placing(node_layouts.arrange(graph, "spring"))
    if graph.n_nodes <= SKETCH_NODES and graph.n_edges <= 5 * SKETCH_NODES:
        return Placing(node_layouts.sketch(graph))
    return Placing(None)
