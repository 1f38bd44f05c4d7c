"""A binary heap of nodes, by cost and then by the number of edges of no cost."""

from typing import Any

import numpy as np

from ...jit import inline
from ..log import record_type
from ..machine import unsigned

# Costs that differ by less than this share are equal, both to each other and to the budget.
TIE_TOLERANCE = 1e-9

ENTRY = record_type(cost=np.float64, zeros=np.int32, node=np.int32)


@inline
def with_slack(cost: float) -> float:
    """The highest cost that ties with this one."""
    return cost * (1 + TIE_TOLERANCE)


@inline
def precedes(cost: float, zeros: int, other_cost: float, other_zeros: int) -> bool:
    if zeros == other_zeros:
        return cost < other_cost
    return cost <= with_slack(other_cost) if zeros < other_zeros else with_slack(cost) < other_cost


@inline
def push(heap: np.ndarray, place: int, cost: float, zeros: int, node: int, has_zeros: bool) -> None:
    """Fill a free place at the bottom; `has_zeros` is False if no entry has any."""
    while place > 0:
        above = heap[unsigned((place - 1) >> 1)]
        if not _is_before(cost, zeros, above, has_zeros):
            break
        heap[unsigned(place)] = above
        place = (place - 1) >> 1
    entry = heap[unsigned(place)]
    entry.cost, entry.zeros, entry.node = cost, zeros, node


@inline
def pop(heap: np.ndarray, last: int, has_zeros: bool) -> None:
    """Drop the first entry. The gap sinks to the bottom, with no branch to mispredict."""
    place, moved = 0, heap[unsigned(last)]
    while 2 * place + 1 < last:
        child = 2 * place + 1
        right = heap[unsigned(child + 1)]  # at most the last entry, which is still in its place
        child += _is_before(right.cost, right.zeros, heap[unsigned(child)], has_zeros)
        heap[unsigned(place)] = heap[unsigned(child)]
        place = child
    push(heap, place, moved.cost, moved.zeros, moved.node, has_zeros)


@inline
def _is_before(cost: float, zeros: int, other: Any, has_zeros: bool) -> bool:
    return precedes(cost, zeros, other.cost, other.zeros) if has_zeros else cost < other.cost
