"""Draw a path uniformly among the shortest ones that a search has marked.

The (child, parent) links of all shortest paths are listed level by level, from one end down to
the other. Going through them in reverse counts the paths to each child, and keeps one parent with
probability (its paths) / (all paths so far). Following the kept parents is then uniform.
"""

import numpy as np

from ...jit import inline
from ..chance import add_paths
from ..machine import unsigned
from .adjacency import Adjacency, slots
from .frontier import LISTED, Search, level_mark

CHILD, PARENT = 0, 1


@inline
def link(graph: Adjacency, search: Search, node: int, role: int, mark: int, count: int) -> int:
    """Link a node, as CHILD or as PARENT, to its neighbours with `mark`; return the new count."""
    for slot in slots(graph, node):
        neighbour = graph.neighbours[slot]
        search.links[unsigned(count), role] = node
        search.links[unsigned(count), 1 - role] = neighbour
        count += search.marks[unsigned(neighbour)] == mark
    return count


@inline
def link_to_root(
    graph: Adjacency, search: Search, side: int, level: int, start: int, count: int
) -> int:
    """Extend `links[start:count]`, whose parents are at `level`, down to the search's root."""
    for below in range(level - 1, -1, -1):
        end, mark = count, level_mark(side, below)
        for row in range(unsigned(start), unsigned(end)):
            node = search.links[row, PARENT]
            if not search.marks[unsigned(node)] & LISTED:
                search.marks[unsigned(node)] |= LISTED
                count = link(graph, search, node, CHILD, mark, count)
        start = end
    return count


@inline
def turn_links_round(search: Search, count: int) -> None:
    """Make the first `count` links lead down from their root instead of down to it."""
    links = search.links
    for row in range(count):
        mirror = count - 1 - row
        links[row, CHILD], links[mirror, PARENT] = links[mirror, PARENT], links[row, CHILD]


@inline
def draw_path(search: Search, rng: np.ndarray, count: int, length: int, root_first: bool) -> None:
    """Fill `search.path` with a uniform way down the first `count` links."""
    is_tied = count > length
    if is_tied:
        _choose_parents(search, rng, count)
    node = search.links[0, CHILD]
    for step in range(length):
        search.path[length - step if root_first else step] = node
        node = search.parent[node] if is_tied else search.links[step, PARENT]
    search.path[0 if root_first else length] = node


@inline
def _choose_parents(search: Search, rng: np.ndarray, count: int) -> None:
    links, log_paths = search.links, search.log_paths
    for row in range(count):
        search.parent[links[row, CHILD]] = -1
    log_paths[links[count - 1, PARENT]] = 0.0
    for row in range(count - 1, -1, -1):
        child, parent = links[row, CHILD], links[row, PARENT]
        if search.parent[child] < 0:
            log_paths[child], is_kept = log_paths[parent], True
        else:
            log_paths[child], is_kept = add_paths(rng, log_paths[child], log_paths[parent])
        if is_kept:
            search.parent[child] = parent
