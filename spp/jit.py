"""How kernels are compiled: cached on disk, free of the GIL and of reference counting."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit

# Kernels allocate nothing, so Numba's runtime is off (`_nrt`): counting references to the arrays
# of a named tuple would otherwise cost more than a small search does.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
_INLINE: dict[str, Any] = {
    "forceinline": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


@cache
def _engine_digest() -> str:
    sources = [Path(__file__), *sorted((Path(__file__).parent / "engine").rglob("*.py"))]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:10]


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls."""
    # Numba notices a change to the function's own file only, not to what it calls. The cache
    # file is named after the function, so the digest retires it whenever the engine changes.
    function.__qualname__ += f"_{_engine_digest()}"
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # no writable place for the cache
        return njit(**_OPTIONS)(function)


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call, into its callers."""
    return njit(**_OPTIONS, **_INLINE)(function)
