"""Skip the demands whose ends are known to be disconnected: the sampler for large budgets.

Nodes are partitioned into blocks, and each component lies inside one. Only the L ordered pairs
inside blocks can be served, so the next such demand comes after a geometric wait with success
L / M, and is uniform among them. It is then searched as any demand is. A search that runs dry has
listed a component, which becomes a block. Edges never come back, so the blocks stay valid.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit import inline, kernel
from ...radix import sort_pairs
from ..chance import below, branch, wait, wait_scale
from ..log import Log, counters
from ..machine import unsigned, wide
from ..sum_tree import locate, new_tree, set_weight
from .adjacency import DEGREE, Adjacency, degree, is_whole, remove_path
from .batch import UNKNOWN, Batch, fetch_ahead, is_searched, learn, next_size, post, room_of
from .frontier import Search
from .search import CUT_OFF, FOUND, TOO_FAR, search_between

# Demands found too long between two looks at whether ball bounds would now be cheaper.
REVIEW_PERIOD = 128

# Ball bounds are quicker on a dust of small components, if it has this many edges.
LEAST_EDGES = 4096
_CUTS = 64  # for each served demand, from which on it pays to find all components at once
_FEW = 24  # edges in a block, and pairs for an edge

# What `serve_in_blocks` finds due. With SMALL_BLOCKS, `search.parent` has a bound for each ball.
NOTHING, NEW_BATCH, SMALL_BALLS, SMALL_BLOCKS, MANY_PIECES = range(5)

_START, _SIZE = 0, 1
_PLACE, _BLOCK = 0, 1
_NO_BLOCK = -1


class Blocks(NamedTuple):
    members: np.ndarray  # the nodes, block by block
    places: np.ndarray  # each node's _PLACE in `members`, and its _BLOCK
    extents: np.ndarray  # each block's _START in `members`, and _SIZE
    pairs: np.ndarray  # a sum tree of each block's number of pairs
    tally: Any  # the number of blocks, and how draws have fared since the last review


def new_blocks(graph: Adjacency, groups: np.ndarray | None = None) -> Blocks:
    """A block for each group of the nodes that have an edge; by default, one of them all."""
    n_nodes = len(graph.span)
    members = np.flatnonzero(graph.span[:, DEGREE]).astype(np.int32)
    starts = np.zeros(1, np.int64)
    if groups is not None:
        members, starts = _grouped(members, groups)
    sizes = np.diff(starts, append=len(members))
    places = np.full((n_nodes, 2), _NO_BLOCK, np.int32)
    places[members, _PLACE] = np.arange(len(members), dtype=np.int32)
    places[members, _BLOCK] = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    # A block is added only when one falls into two that both have pairs.
    extents = np.zeros((len(members) // 2 + 1, 2), np.int32)
    extents[: len(sizes), _START], extents[: len(sizes), _SIZE] = starts, sizes
    pairs = np.zeros(len(extents), np.int64)
    pairs[: len(sizes)] = sizes * (sizes - 1)
    tally = counters(**dict.fromkeys(("blocks", "served", "too_far", "wasted", "cuts"), np.int64))
    tally["blocks"] = len(sizes)
    return Blocks(members, places, extents, new_tree(pairs), tally)


def _grouped(members: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The members group by group, and where each group starts."""
    keys = groups[members].astype(np.int64)
    keys <<= 32
    keys |= members
    keys = sort_pairs(keys, len(groups), 1)
    members = keys.astype(np.int32)
    keys >>= 32
    return members, np.append(0, np.flatnonzero(keys[1:] != keys[:-1]) + 1)


@kernel
def serve_in_blocks(
    graph: Adjacency,
    search: Search,
    blocks: Blocks,
    batch: Batch,
    log: Log,
    rng: np.ndarray,
    limit: int,
    review_period: int,
    least_edges: int,
    stop_work: int,
) -> int:
    """Serve demands until the work is done, or until something else is due: return what."""
    now, tally, state = log.now, blocks.tally, batch.state
    while now.removed < len(log.t) and now.work < stop_work:
        if state.next == state.count:
            left = len(log.t) - now.removed
            if least_edges <= left <= _FEW * tally.blocks and blocks.pairs[1] <= _FEW * left:
                _count_others(blocks, search.parent)
                return SMALL_BLOCKS
            if left >= least_edges and tally.cuts * _CUTS * 4 >= len(graph.span):
                return MANY_PIECES
            _draw(blocks, batch, rng, len(graph.span))
        if not is_searched(batch):
            return NEW_BATCH
        now.t += batch.demands[state.next].wait
        outcome, size, work = _serve_next(graph, search, blocks, batch, log, rng, limit)
        now.work += work + 32
        tally.served += outcome == FOUND
        tally.cuts = max(tally.cuts + (outcome == CUT_OFF) - _CUTS * (outcome == FOUND), 0)
        if outcome == TOO_FAR:
            tally.too_far += 1
            tally.wasted += work + 32
            if tally.too_far % review_period == 0 and _balls_are_cheaper(tally, size):
                return SMALL_BALLS
    return NOTHING


@inline
def _count_others(blocks: Blocks, others: np.ndarray) -> None:
    """For each node, in its block."""
    for node in range(len(blocks.places)):
        block = blocks.places[node, _BLOCK]
        others[node] = 0 if block == _NO_BLOCK else blocks.extents[block, _SIZE] - 1


@inline
def _draw(blocks: Blocks, batch: Batch, rng: np.ndarray, n_nodes: int) -> None:
    """The blocks of now hold every demand that can be served later in the batch, too."""
    state, scale = batch.state, wait_scale(blocks.pairs[1] / (n_nodes * (n_nodes - 1)))
    state.next, state.count = 0, next_size(batch)
    for turn in range(state.count):
        demand = batch.demands[turn]
        demand.wait, demand.outcome, demand.work = wait(rng, scale), UNKNOWN, 0
        block, pair = locate(blocks.pairs, below(rng, blocks.pairs[1]))
        start, size = blocks.extents[block, _START], blocks.extents[block, _SIZE]
        first, second = divmod(pair, size - 1)
        demand.origin = blocks.members[start + first]
        demand.destination = blocks.members[start + second + (second >= first)]
        if state.count > 1:
            branch(rng, batch.streams[turn])
    if state.count > 1:
        post(batch)


@inline
def _serve_next(
    graph: Adjacency,
    search: Search,
    blocks: Blocks,
    batch: Batch,
    log: Log,
    rng: np.ndarray,
    limit: int,
) -> tuple[int, int, int]:
    """The outcome of the batch's next demand, the size of its block, and the work done."""
    turn = batch.state.next
    demand, nodes = batch.demands[turn], batch.paths[room_of(batch, turn)]
    batch.state.next += 1
    fetch_ahead(graph, batch, blocks.places)
    outcome, count, work = wide(demand.outcome), wide(demand.length), demand.work
    block = blocks.places[unsigned(demand.origin), _BLOCK]
    if block == _NO_BLOCK or block != blocks.places[unsigned(demand.destination), _BLOCK]:
        learn(batch, work, True)
        return CUT_OFF, 0, work
    is_hit = outcome == FOUND and not is_whole(graph, nodes, count)
    # A batch keeps no component, so the search that lists it is made again.
    if is_hit or outcome in (UNKNOWN, CUT_OFF):
        outcome, count, nodes, work = search_between(
            graph, search, rng, demand.origin, demand.destination, limit
        )
    learn(batch, work, is_hit)
    if outcome == FOUND:
        remove_path(graph, log, nodes, count)
        _drop_isolated(graph, blocks, block, nodes, count + 1)
    elif outcome == CUT_OFF:
        _split(blocks, block, nodes, count)
    return outcome, wide(blocks.extents[block, _SIZE]), work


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
            _move_out(blocks, block, nodes[place], _NO_BLOCK)
    if blocks.extents[block, _SIZE] != size:
        _count_pairs(blocks, block)


@inline
def _split(blocks: Blocks, block: int, component: np.ndarray, size: int) -> None:
    """Neither part is a single node, since nodes leave their block with their last edge."""
    new = blocks.tally.blocks
    blocks.tally.blocks += 1
    for place in range(unsigned(size)):
        _move_out(blocks, block, component[place], new)
    blocks.extents[new, _START] = blocks.extents[block, _START] + blocks.extents[block, _SIZE]
    blocks.extents[new, _SIZE] = size
    _count_pairs(blocks, block)
    _count_pairs(blocks, new)


@inline
def _move_out(blocks: Blocks, block: int, node: int, home: int) -> None:
    """Swap a node to the end of its block, and end the block before it."""
    blocks.extents[block, _SIZE] -= 1
    end = unsigned(blocks.extents[block, _START] + blocks.extents[block, _SIZE])
    place, other = blocks.places[unsigned(node), _PLACE], blocks.members[end]
    blocks.members[unsigned(place)], blocks.places[unsigned(other), _PLACE] = other, place
    blocks.members[end], blocks.places[unsigned(node), _PLACE] = node, end
    blocks.places[unsigned(node), _BLOCK] = home


@inline
def _count_pairs(blocks: Blocks, block: int) -> None:
    size = np.int64(blocks.extents[block, _SIZE])
    set_weight(blocks.pairs, block, size * (size - 1))
