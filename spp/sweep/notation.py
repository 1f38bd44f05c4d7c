"""The short notation for a plan's sizes, budgets and runs."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..checks import typed_count, whole_number
from ..model.budget import Budget

LARGEST = 2**31 - 1


def parse_sizes(sizes: str | int | Iterable[int]) -> list[int]:
    """Read sizes separated by commas, where ``a..b`` doubles from a up to b.

    Examples
    --------
    >>> parse_sizes("2^8..2^10, 1e4")
    [256, 512, 1024, 10000]
    """
    found = []
    for item in _items("sizes", sizes):
        ends = [_count("a size", end) for end in _ends(item)]
        if ends[-1] < ends[0]:
            raise ValueError(f"the range of sizes {item} must rise")
        found += [ends[0] << step for step in range((ends[-1] // ends[0]).bit_length())]
    return found


def parse_budgets(budgets: Any, read: Callable[[Any], Budget] = Budget.parse) -> list[str]:
    """Read budgets separated by commas into their labels."""
    return [read(item).label for item in _items("budgets", budgets)]


def parse_runs(runs: str | int | Iterable[int], sizes: Sequence[int]) -> list[int]:
    """Read the runs for each size: one number, one for each, or a taper ``a..b``.

    Examples
    --------
    >>> parse_runs("800..100", [1024, 2048, 4096, 8192])
    [800, 400, 200, 100]
    """
    items = _items("runs", runs)
    if len(items) == 1:
        ends = [_count("runs", end) for end in _ends(items[0])]
        span = math.log(max(sizes) / min(sizes)) or 1.0
        power = math.log(ends[-1] / ends[0]) / span
        return [round(ends[0] * (size / min(sizes)) ** power) for size in sizes]
    if len(items) != len(sizes):
        raise ValueError(
            f"runs has {len(items)} numbers but needs one, or one for each size ({len(sizes)})"
        )
    return [_count("runs", item) for item in items]


def format_sizes(sizes: Sequence[int]) -> str:
    """Write rising sizes as `parse_sizes` reads them.

    Examples
    --------
    >>> format_sizes([1024, 2048, 4096]), format_sizes([300, 1024])
    ('2^10..2^12', '300, 2^10')
    """
    names = [f"2^{n.bit_length() - 1}" if n > 64 and n.bit_count() == 1 else str(n) for n in sizes]
    doubling = all(size == sizes[0] << step for step, size in enumerate(sizes))
    return f"{names[0]}..{names[-1]}" if doubling and len(sizes) > 2 else ", ".join(names)


def _items(name: str, given: Any) -> list[Any]:
    if isinstance(given, str):
        items = [item.strip() for item in given.split(",") if item.strip()]
    else:
        items = list(given) if isinstance(given, Iterable) else [given]
    if not items:
        raise ValueError(f"{name} must not be empty")
    return items


def _ends(item: Any) -> list[Any]:
    return item.split("..", 1) if isinstance(item, str) else [item]


def _count(name: str, given: Any) -> int:
    if isinstance(given, str):
        text = given.strip()
        if (given := typed_count(text)) is None:
            raise ValueError(
                f"{name} must be a whole number such as 1000, 2**10 or 1e6, not {text!r}"
            )
    return whole_number(name, given, 1, LARGEST)
