"""How kernels are compiled: cached on disk, free of the GIL and of reference counting.

Every use of Numba's internals is here, and `tests/engine/test_jit.py` notices when one changes.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, wraps
from pathlib import Path
from typing import Any

import numpy as np
from numba import config, njit
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

# Kernels allocate nothing, so Numba's runtime is off (`_nrt`): counting references to the arrays
# of a named tuple would otherwise cost more than a small search does.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}

_interpreted: ContextVar[bool] = ContextVar("interpreted", default=bool(config.DISABLE_JIT))  # type: ignore[attr-defined]


class _ForgivingCache(FunctionCache):
    """A cache only saves time, so a damaged file or a full disk must not stop a run."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file may raise anything
            return self._forget()

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:  # the index may now name a file that holds something else
            self._forget()

    def _forget(self) -> None:
        with suppress(OSError):
            self.flush()


@cache
def _engine_digest() -> str:
    sources = [Path(__file__), *sorted((Path(__file__).parent / "engine").rglob("*.py"))]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:10]


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only Python calls."""
    # Numba notices a change to the function's own file only, not to what it calls. The cache
    # file is named after the function, so the digest retires it whenever the engine changes.
    function.__qualname__ += f"_{_engine_digest()}"
    compiled = njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # no writable place for the cache
        compiled._cache = _ForgivingCache(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if not _interpreted.get():
            return compiled(*arguments)
        with np.errstate(over="ignore"):  # the random generator wraps around on purpose
            return function(*arguments)

    return call


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Let kernels call a function, which is compiled into them. For Python it stays as it is."""
    return register_jitable(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def is_interpreted() -> bool:
    return _interpreted.get()


@contextmanager
def interpreted() -> Iterator[None]:
    """Run this thread's kernels as plain Python: the same results, without waiting to compile.

    It is some hundred times slower, so it suits graphs of a few thousand edges.
    """
    token = _interpreted.set(True)
    try:
        yield
    finally:
        _interpreted.reset(token)
