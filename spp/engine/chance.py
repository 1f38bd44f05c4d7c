"""Random numbers from a state that is passed in: Blackman and Vigna's xoshiro256++."""

import math

import numpy as np

from ..jit import inline
from .machine import wide

_word = np.uint64

# Waits are cut off here so that t cannot wrap around; a run that gets this far is refused.
MAX_TIME = 2**62 - 1


def new_state(seed: np.random.SeedSequence) -> np.ndarray:
    return seed.generate_state(4, np.uint64)


@inline
def _rotate(word: np.uint64, places: int) -> np.uint64:
    return (word << _word(places)) | (word >> _word(64 - places))


@inline
def bits(rng: np.ndarray) -> int:
    """63 random bits."""
    first, second, third, fourth = rng[0], rng[1], rng[2], rng[3]
    result = _rotate(first + fourth, 23) + first
    third ^= first
    fourth ^= second
    rng[0] = first ^ fourth
    rng[1] = second ^ third
    rng[2] = third ^ (second << _word(17))
    rng[3] = _rotate(fourth, 45)
    return wide(result >> _word(1))


@inline
def branch(rng: np.ndarray, stream: np.ndarray) -> None:
    """Start another stream. The scrambled outputs put it at an unrelated point of the period."""
    for word in range(4):
        stream[word] = _word(bits(rng))


@inline
def uniform(rng: np.ndarray) -> float:
    """A float in [0, 1)."""
    return (bits(rng) >> 10) * 2.0**-53


@inline
def below(rng: np.ndarray, count: int) -> int:
    """An integer in [0, count), without bias: the last, partial lap of the bits is drawn again."""
    while True:
        drawn = bits(rng)
        value = wide(_word(drawn) % _word(count))
        if drawn - value <= 2**63 - 1 - count:
            return value


@inline
def wait_scale(chance: float) -> float:
    """What `wait` needs to know about the chance that one demand succeeds."""
    return 1 / math.log1p(-chance) if chance < 1 else 0.0


@inline
def wait(rng: np.ndarray, scale: float) -> int:
    """The number of demands up to and including the first success: a geometric variate."""
    return 1 + int(min(math.log(1 - uniform(rng)) * scale, float(MAX_TIME // 2)))


@inline
def add_paths(rng: np.ndarray, log_known: float, log_new: float) -> tuple[float, bool]:
    """Pool two sets of paths: the log of their number, and whether a uniform one is a new one.

    Counts are kept as logarithms because they pass the range of floats on large lattices.
    """
    ratio = math.exp(-abs(log_known - log_new))
    larger_wins = uniform(rng) * (1 + ratio) < 1
    return max(log_known, log_new) + math.log1p(ratio), larger_wins == (log_new > log_known)
