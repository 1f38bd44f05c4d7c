"""Neighbour lists from which edges can be taken."""

from typing import NamedTuple

import numpy as np

from ...jit import inline, kernel
from ..log import Log, record_removal
from ..machine import BLOCK, prefetch, unsigned

START, DEGREE = 0, 1
HUB_DEGREE = 64
_AHEAD = 16


class Adjacency(NamedTuple):
    span: np.ndarray  # (N, 2): where a node's live neighbours START, and their number, its DEGREE
    neighbours: np.ndarray  # padded, so that a whole block can be read from any start
    twins: np.ndarray  # the slot of each edge's other end; empty unless the graph has hubs


def new_adjacency(n_nodes: int, edges: np.ndarray) -> Adjacency:
    span = np.zeros((n_nodes, 2), np.int32)
    has_hubs = _lay_out(edges, span) > HUB_DEGREE
    twins = np.empty(edges.size if has_hubs else 0, np.int32)
    graph = Adjacency(span, np.empty(edges.size + BLOCK, np.int32), twins)
    _fill(edges, graph)
    return graph


def live_edges(graph: Adjacency, count: int) -> np.ndarray:
    """The `count` edges that are left."""
    edges = np.empty((count + 1, 2), np.int32)
    _list_edges(graph, edges)
    return edges[:count]


@kernel
def _lay_out(edges: np.ndarray, span: np.ndarray) -> int:
    """Give each node room for its neighbours, and return the highest degree."""
    for row in range(len(edges)):
        span[unsigned(edges[row, 0]), START] += 1
        span[unsigned(edges[row, 1]), START] += 1
    start = highest = 0
    for node in range(len(span)):
        degree = span[node, START]
        span[node, START] = start
        start += degree
        highest = max(highest, degree)
    return highest


@kernel
def _fill(edges: np.ndarray, graph: Adjacency) -> None:
    span = graph.span
    for row in range(len(edges)):
        if row + 2 * _AHEAD < len(edges):
            for end in range(2):
                prefetch(span, edges[row + 2 * _AHEAD, end])
                prefetch(graph.neighbours, span[unsigned(edges[row + _AHEAD, end]), START])
        first, second = edges[row, 0], edges[row, 1]
        slot, twin = _append(graph, first, second), _append(graph, second, first)
        if len(graph.twins):
            graph.twins[slot], graph.twins[twin] = twin, slot


@inline
def _append(graph: Adjacency, node: int, neighbour: int) -> int:
    slot = graph.span[unsigned(node), START] + graph.span[unsigned(node), DEGREE]
    graph.span[unsigned(node), DEGREE] += 1
    graph.neighbours[unsigned(slot)] = neighbour
    return slot


@kernel
def _list_edges(graph: Adjacency, edges: np.ndarray) -> None:
    count = 0
    for node in range(len(graph.span)):
        for slot in slots(graph, node):
            neighbour = graph.neighbours[slot]
            edges[count, 0], edges[count, 1] = node, neighbour
            count += node < neighbour


@inline
def degree(graph: Adjacency, node: int) -> int:
    return graph.span[unsigned(node), DEGREE]


@inline
def degree_sum(graph: Adjacency, queue: np.ndarray, start: int, end: int) -> int:
    total = 0
    for place in range(unsigned(start), unsigned(end)):
        total += degree(graph, queue[place])
    return total


@inline
def slots(graph: Adjacency, node: int) -> range:
    """Where in `neighbours` the node's live neighbours are."""
    start = graph.span[unsigned(node), START]
    return range(unsigned(start), unsigned(start + degree(graph, node)))


@inline
def is_whole(graph: Adjacency, path: np.ndarray, length: int) -> bool:
    """Whether the `length` edges along `path` are all there still."""
    for step in range(length):
        node, other, is_there = path[step], path[step + 1], False
        if degree(graph, node) > degree(graph, other):
            node, other = other, node
        for slot in slots(graph, node):
            is_there |= graph.neighbours[slot] == other
        if not is_there:
            return False
    return True


@inline
def remove_path(graph: Adjacency, log: Log, path: np.ndarray, length: int) -> None:
    """Take away and record the `length` edges along `path`."""
    for step in range(length):
        node, other = path[step], path[step + 1]
        record_removal(log, node, other)
        if len(graph.twins):
            # A hub's list is never scanned: the twin says where in it the edge is.
            if degree(graph, node) > degree(graph, other):
                node, other = other, node
            slot = _slot_of(graph, node, other)
            twin = graph.twins[slot]
        else:
            slot, twin = _slot_of(graph, node, other), _slot_of(graph, other, node)
        _vacate(graph, node, slot)
        _vacate(graph, other, twin)


@inline
def _slot_of(graph: Adjacency, node: int, neighbour: int) -> int:
    slot = graph.span[unsigned(node), START]
    while graph.neighbours[unsigned(slot)] != neighbour:
        slot += 1
    return slot


@inline
def _vacate(graph: Adjacency, node: int, slot: int) -> None:
    """Fill a slot with the node's last live neighbour."""
    graph.span[unsigned(node), DEGREE] -= 1
    last = graph.span[unsigned(node), START] + degree(graph, node)
    graph.neighbours[unsigned(slot)] = graph.neighbours[unsigned(last)]
    if len(graph.twins) and slot != last:
        graph.twins[slot] = graph.twins[last]
        graph.twins[graph.twins[slot]] = slot
