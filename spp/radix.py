"""Sort pairs of whole numbers in linear time.

NumPy's sort can take half of a run at C = 1: its AVX-512 code is slow on some processors.
"""

import numpy as np

from .jit import is_interpreted, kernel

FEWEST = 2**15  # Fewer keys are left to NumPy, which needs no compiling.
_DIGIT_BITS = 11


def sort_pairs(keys: np.ndarray, upper_bound: int, lower_bound: int) -> np.ndarray:
    """Sort int64 keys whose upper and lower 32 bits are below these bounds; `keys` is used up.

    With a `lower_bound` of 1 the lower halves are passed over, and must be in order already.
    """
    if len(keys) < FEWEST or is_interpreted():
        return np.sort(keys)
    spare = np.empty_like(keys)
    for start, bound in ((0, lower_bound), (32, upper_bound)):
        bits = (bound - 1).bit_length()
        digits = -(-bits // _DIGIT_BITS)
        for digit in range(digits):
            width = -(-bits // digits)
            _deal(keys, spare, start + digit * width, np.zeros(2**width, np.int64))
            keys, spare = spare, keys
    return keys


@kernel
def _deal(keys: np.ndarray, dealt: np.ndarray, shift: int, places: np.ndarray) -> None:
    """Copy the keys in the order of one digit, and otherwise in the order that they have."""
    mask, before = len(places) - 1, 0
    for key in keys:  # An unsigned index spares the test for a negative one.
        places[np.uintp(key >> shift & mask)] += 1
    for digit in range(len(places)):
        places[digit], before = before, before + places[digit]
    for key in keys:
        pile = np.uintp(key >> shift & mask)
        dealt[np.uintp(places[pile])] = key
        places[pile] += 1
