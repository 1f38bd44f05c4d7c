"""Lossless, compact bytes for tables of integers."""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_HEADER = struct.Struct("<BII")


def pack(table: NDArray[np.int64], differences: int = 0) -> bytes:
    """Encode a 2-D array, after taking differences along its rows so many times.

    Signs go to the lowest bit and bytes of equal significance are put together, so that small
    numbers leave long runs of zeros for zlib.

    Examples
    --------
    >>> unpack(pack(np.array([[5, -1, 2**62]]), differences=2)).tolist()
    [[5, -1, 4611686018427387904]]
    """
    for _ in range(differences):
        table = np.diff(table, prepend=0)
    folded = np.ascontiguousarray((table << 1) ^ (table >> 63), "<i8")
    planes = folded.view(np.uint8).reshape(-1, 8).T
    return _HEADER.pack(differences, *table.shape) + zlib.compress(planes.tobytes())


def unpack(packed: bytes) -> NDArray[np.int64]:
    """Undo `pack`."""
    differences, rows, columns = _HEADER.unpack_from(packed)
    planes = np.frombuffer(zlib.decompress(packed[_HEADER.size :]), np.uint8).reshape(8, -1)
    folded = np.ascontiguousarray(planes.T).view("<u8").reshape(rows, columns)
    table: NDArray[np.int64] = (folded >> 1).astype(np.int64) ^ -(folded & 1).astype(np.int64)
    for _ in range(differences):
        table = table.cumsum(axis=1)
    return table
