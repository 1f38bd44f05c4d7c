"""The step that every breadth-first search shares: from one level of nodes to the next.

A search leaves one byte on each node that it reaches and wipes those afterwards. It counts no
paths: `paths` does that later, on the few nodes that lie between the two ends.
"""

from typing import NamedTuple

import numpy as np

from ...jit import inline
from ..machine import BLOCK, copy_block, unsigned
from .adjacency import DEGREE, START, Adjacency

# A mark holds the level modulo 3, which tells parents from siblings and children, in two bits
# for the search from the origin and in the next two for that from the destination.
FORWARD, BACKWARD = 1, 4
LISTED = 16

SLICE = 256  # neighbours gathered at a time: enough to overlap their cache misses


class Search(NamedTuple):
    marks: np.ndarray
    forward: np.ndarray  # nodes reached from the origin, in order
    backward: np.ndarray  # and from the destination
    gathered: np.ndarray
    meeting: np.ndarray  # nodes at which the two searches met
    links: np.ndarray  # (child, parent) on the shortest paths
    log_paths: np.ndarray  # (N,) logarithm of the number of shortest paths to a node
    parent: np.ndarray  # (N,) the last step of a uniform one of them
    path: np.ndarray


def new_search(n_nodes: int, n_edges: int) -> Search:
    """Room for the worst case. Pages that no search touches take no memory."""

    def nodes(extra: int = 1) -> np.ndarray:
        return np.empty(n_nodes + extra, np.int32)

    return Search(
        marks=np.zeros(n_nodes, np.uint8),
        forward=nodes(),
        backward=nodes(),
        gathered=nodes(SLICE + BLOCK),
        meeting=nodes(),
        links=np.empty((n_edges + 1, 2), np.int32),
        log_paths=np.empty(n_nodes),
        parent=nodes(),
        path=nodes(),
    )


@inline
def level_mark(side: int, level: int) -> int:
    return side * (1 + level % 3)


@inline
def gather(
    graph: Adjacency, gathered: np.ndarray, queue: np.ndarray, head: int, end: int
) -> tuple[int, int]:
    """List the neighbours of `queue[head:end]`, or a slice of them: the new head, and how many.

    Copying a whole block and keeping `degree` of it leaves no branch to mispredict, so the
    processor has the lists of many nodes on their way from memory at once.
    """
    count = 0
    while head < end and count < SLICE:
        node = unsigned(queue[unsigned(head)])
        start, degree = graph.span[node, START], graph.span[node, DEGREE]
        copy_block(graph.neighbours, start, gathered, count)
        done = BLOCK
        while done < degree:
            copy_block(graph.neighbours, start + done, gathered, count + done)
            done += BLOCK
        count += degree
        head += 1
    return head, count


@inline
def admit(search: Search, count: int, queue: np.ndarray, tail: int, mark: int) -> tuple[int, int]:
    """Mark and queue the gathered nodes that are new: the new tail, and all marks met, or-ed."""
    met = 0
    for place in range(unsigned(count)):
        node = search.gathered[place]
        old = search.marks[unsigned(node)]
        is_new = old == 0
        search.marks[unsigned(node)] = old + mark * is_new
        queue[unsigned(tail)] = node
        tail += is_new
        met |= old
    return tail, met


@inline
def wipe(marks: np.ndarray, queue: np.ndarray, count: int) -> None:
    for place in range(unsigned(count)):
        marks[unsigned(queue[place])] = 0
