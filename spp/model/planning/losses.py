"""The share of its demands that each place, or each pair of places, is refused."""

import numpy as np

from ..demand import Distant, Gravity, Listed, Table, Uniform
from .trials import Trials

MAX_PAIRS = 250_000

Counts = tuple[np.ndarray, np.ndarray, np.ndarray]
"""In one run: who asked, how often, and how often in vain."""


class Losses:
    """Sums over runs. They are whole numbers, so the order of the runs does not matter.

    Even and odd runs are kept apart: `worst` chooses by the ones and measures by the others,
    since whatever looks worst among many has usually been unlucky too.
    """

    def __init__(self, size: int) -> None:
        self._sums = np.zeros((2, 6, size), np.int64)

    def add(self, number: int, counts: Counts) -> None:
        who, asked, refused = counts
        terms = (asked > 0, asked, refused, asked**2, asked * refused, refused**2)
        self._sums[number % 2][:, who] += np.array(terms)

    @property
    def asked(self) -> np.ndarray:
        return self._sums[:, 1].sum(axis=0)

    def shares(self) -> tuple[np.ndarray, np.ndarray]:
        """The share refused and its standard error; NaN for whoever never asked."""
        return _shares(self._sums.sum(axis=0))

    def worst(self, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Those that are most surely refused most, with their shares and errors."""
        share, error = _shares(self._sums[0])
        known = np.flatnonzero((share > 0) & (self._sums[1, 1] > 0))
        chosen = known[np.argsort((2 * error - share)[known], kind="stable")[:count]]
        return chosen, *_shares(self._sums[1][:, chosen])


def _shares(sums: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    runs, asked, refused, asked_squares, products, refused_squares = sums.astype(float)
    with np.errstate(invalid="ignore", divide="ignore"):
        share = refused / asked
        # Refusals within a run go together, so the scatter is taken between runs.
        scatter = refused_squares - 2 * share * products + share**2 * asked_squares
        error = np.sqrt(np.maximum(scatter, 0) * runs / np.maximum(runs - 1, 1)) / asked
    # A few demands that all fared alike show no scatter, and prove little.
    return share, np.maximum(error, 1 / (asked + 1))


def count(who: np.ndarray, refused: np.ndarray, size: int) -> Counts:
    asked = np.bincount(who, minlength=size)
    some = np.flatnonzero(asked)
    return some, asked[some], np.bincount(who[refused], minlength=size)[some]


def pair_keys(pairs: np.ndarray) -> np.ndarray:
    return pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1]


def pairs_of(keys: np.ndarray) -> np.ndarray:
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def followed_pairs(trials: Trials) -> np.ndarray:
    """The sorted keys of all pairs that may be asked for or, of too many, of the busiest."""
    demand, side = trials.demand, int(MAX_PAIRS**0.5)
    if isinstance(demand, Listed):
        keys, volumes = np.unique(pair_keys(demand.pairs[: trials.horizon]), return_counts=True)
    elif isinstance(demand, Table):
        keys, volumes = pair_keys(demand.pairs), demand.volumes
    elif isinstance(demand, Gravity | Distant) or demand.n_nodes <= side:
        weights = np.ones(demand.n_nodes) if isinstance(demand, Uniform) else demand.weights
        nodes = np.sort(np.argsort(-weights, kind="stable")[:side])
        return (nodes[:, None] << 32 | nodes).ravel()
    else:
        return np.empty(0, np.int64)
    return np.unique(keys[np.argsort(-volumes, kind="stable")[:MAX_PAIRS]])
