"""Skip the demands whose ends are known to be disconnected: the sampler for large budgets.

Nodes are partitioned into blocks, and each component lies inside one. Only the L ordered pairs
inside blocks can be served, so the next such demand comes after a geometric wait with success
L / M, and is uniform among them. It is then searched as any demand is. A search that runs dry has
listed a component, which becomes a block. Edges never come back, so the blocks stay valid.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit import inline, kernel
from ..chance import below, wait, wait_scale
from ..log import Log, counters
from ..machine import unsigned
from ..sum_tree import locate, new_tree, set_weight
from .adjacency import DEGREE, Adjacency, degree, remove_path
from .frontier import Search
from .search import CUT_OFF, FOUND, search_between

# Demands found too long between two looks at whether ball bounds would now be cheaper.
REVIEW_PERIOD = 128

_START, _SIZE = 0, 1


class Blocks(NamedTuple):
    members: np.ndarray  # the nodes, block by block
    places: np.ndarray  # where each node is in `members`
    extents: np.ndarray  # each block's _START in `members`, and _SIZE
    pairs: np.ndarray  # a sum tree of each block's number of pairs
    tally: Any  # the number of blocks, and how draws have fared since the last review


def new_blocks(graph: Adjacency) -> Blocks:
    """One block of all the nodes that have an edge."""
    n_nodes = len(graph.span)
    members = np.flatnonzero(graph.span[:, DEGREE]).astype(np.int32)
    places = np.empty(n_nodes, np.int32)
    places[members] = np.arange(len(members), dtype=np.int32)
    # A block is added only when one falls into two that both have pairs.
    extents = np.zeros((n_nodes // 2 + 1, 2), np.int32)
    extents[0, _SIZE] = len(members)
    pairs = np.zeros(len(extents), np.int64)
    pairs[0] = len(members) * (len(members) - 1)
    tally = counters(blocks=np.int64, served=np.int64, too_far=np.int64, wasted=np.int64)
    tally["blocks"] = 1
    return Blocks(members, places, extents, new_tree(pairs), tally)


@kernel
def serve_in_blocks(
    graph: Adjacency,
    search: Search,
    blocks: Blocks,
    log: Log,
    rng: np.ndarray,
    limit: int,
    review_period: int,
    stop_work: int,
) -> bool:
    """Serve demands until the work is done; return True when ball bounds should take over."""
    now, tally = log.now, blocks.tally
    n_nodes = len(graph.span)
    all_pairs = n_nodes * (n_nodes - 1)
    while now.removed < len(log.t) and now.work < stop_work:
        now.t += wait(rng, wait_scale(blocks.pairs[1] / all_pairs))
        block, pair = locate(blocks.pairs, below(rng, blocks.pairs[1]))
        start, size = blocks.extents[block, _START], blocks.extents[block, _SIZE]
        first, second = divmod(pair, size - 1)
        origin = blocks.members[start + first]
        destination = blocks.members[start + second + (second >= first)]
        outcome, count, nodes, work = search_between(graph, search, rng, origin, destination, limit)
        now.work += work + 32
        if outcome == FOUND:
            remove_path(graph, log, nodes, count)
            _drop_isolated(graph, blocks, block, nodes, count + 1)
            tally.served += 1
        elif outcome == CUT_OFF:
            _split(blocks, block, nodes, count)
        else:
            tally.too_far += 1
            tally.wasted += work + 32
            if tally.too_far % review_period == 0 and _balls_are_cheaper(tally, size):
                return True
    return False


@inline
def _balls_are_cheaper(tally: Any, block_size: int) -> bool:
    """Compare the work lost on demands too long with that of one ball for each served demand."""
    served = tally.served + 2  # a short unlucky streak must not pass for tiny balls
    ball_size = block_size * served / (served + tally.too_far)
    verdict = tally.wasted >= ball_size * served
    if tally.served >= 32:
        tally.served = tally.too_far = tally.wasted = 0
    return verdict


@inline
def _drop_isolated(
    graph: Adjacency, blocks: Blocks, block: int, nodes: np.ndarray, count: int
) -> None:
    size = blocks.extents[block, _SIZE]
    for place in range(unsigned(count)):
        if degree(graph, nodes[place]) == 0:
            _move_out(blocks, block, nodes[place])
    if blocks.extents[block, _SIZE] != size:
        _count_pairs(blocks, block)


@inline
def _split(blocks: Blocks, block: int, component: np.ndarray, size: int) -> None:
    """Neither part is a single node, since nodes leave their block with their last edge."""
    for place in range(unsigned(size)):
        _move_out(blocks, block, component[place])
    new = blocks.tally.blocks
    blocks.tally.blocks += 1
    blocks.extents[new, _START] = blocks.extents[block, _START] + blocks.extents[block, _SIZE]
    blocks.extents[new, _SIZE] = size
    _count_pairs(blocks, block)
    _count_pairs(blocks, new)


@inline
def _move_out(blocks: Blocks, block: int, node: int) -> None:
    """Swap a node to the end of its block, and end the block before it."""
    blocks.extents[block, _SIZE] -= 1
    end = unsigned(blocks.extents[block, _START] + blocks.extents[block, _SIZE])
    place, other = blocks.places[unsigned(node)], blocks.members[end]
    blocks.members[unsigned(place)], blocks.places[unsigned(other)] = other, place
    blocks.members[end], blocks.places[unsigned(node)] = node, end


@inline
def _count_pairs(blocks: Blocks, block: int) -> None:
    size = np.int64(blocks.extents[block, _SIZE])
    set_weight(blocks.pairs, block, size * (size - 1))
