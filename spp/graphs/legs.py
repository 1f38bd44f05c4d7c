"""Columns with a value for each leg: their checks, and the order of the legs within trips."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..wording import quoted


class Names(NamedTuple):
    """Leg i bears `names[codes[i]]`."""

    codes: np.ndarray
    names: list[str]

    @classmethod
    def of(cls, what: str, values: Any, n_legs: int) -> Names | None:
        """A leg without a name gets ""."""
        if values is None or isinstance(values, Names):
            return values
        codes, names = factorize(what, values, n_legs)
        texts = np.array(["", *map(str, names)], object)[codes + 1]
        codes, names = factorize(what, texts, n_legs)
        return cls(codes, names)

    def at(self, row: int) -> str:
        return self.names[self.codes[row]]

    def take(self, rows: np.ndarray) -> Names:
        return Names(self.codes[rows], self.names)

    def bearing(self, name: object) -> np.ndarray:
        """A mask of the legs with this name."""
        return np.array([each == str(name) for each in self.names], bool)[self.codes]


def factorize(what: str, values: Any, n_legs: int) -> tuple[np.ndarray, list[Any]]:
    """Number the distinct values as they come; a missing one gets -1."""
    import pandas as pd

    check_length(what, values, n_legs)
    codes, distinct = pd.factorize(np.fromiter(values, object, n_legs))
    return codes.astype(np.int32), [
        it.item() if isinstance(it, np.generic) else it for it in distinct
    ]


def check_length(what: str, values: Any, n_legs: int) -> None:
    if not hasattr(values, "__len__") or len(values) != n_legs:
        raise ValueError(f"{what} must hold one value for each of the {n_legs:,} legs")


def numbers(what: str, values: Any, n_legs: int) -> np.ndarray:
    """One finite number for each leg. NumPy's dates and spans of time become seconds."""
    try:
        given = np.asarray(values)
        if given.dtype.kind == "M":
            given = given - np.datetime64(0, "s")
        result = given / np.timedelta64(1, "s") if given.dtype.kind == "m" else given.astype(float)
    except (TypeError, ValueError):
        raise ValueError(f"{what} must hold numbers only") from None
    check_length(what, result if result.ndim == 1 else None, n_legs)
    if len(faults := np.flatnonzero(~np.isfinite(result))):
        raise ValueError(f"{what} must be finite, but leg {faults[0]} has {result[faults[0]]}")
    return result


def chain(edges: np.ndarray, times: np.ndarray, trips: Names) -> np.ndarray:
    """The rows trip by trip, each in the order of travel. `times` is (departure, arrival)."""
    order = np.lexsort((times[:, 1], times[:, 0], trips.codes))
    codes, ends, (departures, arrivals) = trips.codes[order], edges[order], times[order].T
    is_named = np.array([name != "" for name in trips.names], bool)[codes[1:]]
    follows = (codes[1:] == codes[:-1]) & is_named
    if len(early := np.flatnonzero(follows & (departures[1:] < arrivals[:-1]))):
        first, second = order[early[0]], order[early[0] + 1]
        raise ValueError(
            f"trip {quoted(trips.at(first))} is on two legs at once (legs {first} and {second}); "
            "give each vehicle's journey a name of its own"
        )
    # Legs of no duration can share their times, and then only their stations tell their order.
    is_tied = follows & (departures[:-1] == arrivals[1:])
    is_near_tie = is_tied | np.roll(is_tied, 1) | np.roll(is_tied, -1)
    for code in np.unique(codes[1:][follows & is_near_tie & (ends[1:, 0] != ends[:-1, 1])]):
        start, stop = np.searchsorted(codes, (code, code + 1))
        _untangle(order[start:stop], edges, times)
    return order


def _untangle(rows: np.ndarray, edges: np.ndarray, times: np.ndarray) -> None:
    """Reorder one trip's simultaneous legs so that each starts where the last ended."""
    for place in range(len(rows)):
        tied = rows[place:][(times[rows[place:]] == times[rows[place]]).all(axis=1)]
        starts = edges[tied, 0]
        fits = starts == edges[rows[place - 1], 1] if place else np.zeros(len(tied), bool)
        best = place + int((fits if fits.any() else ~np.isin(starts, edges[tied, 1])).argmax())
        rows[place : best + 1] = np.roll(rows[place : best + 1], 1)
