"""Gets the kernels ready, without making the first visitor wait for the compiler."""

import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil
from numba.core import event

from spp.drawing.warming import warm_up
from spp.graphs.timetable import AnyNetwork
from spp.jit import interpreted

from .apart import python

INTERPRETED_EDGES = 4_000  # about two seconds of plain Python
_COMPILE = "from spp.drawing.warming import warm_up; warm_up()"

ready = threading.Event()
ready.set()  # Outside a server, kernels are compiled when they are first called.
_looked = threading.Event()  # into the cache


class _NotCached(Exception):
    pass


class _NoCompiling(event.Listener):
    def on_start(self, _event: object) -> None:
        raise _NotCached

    def on_end(self, _event: object) -> None:
        pass


def start(on_shutdown: Callable[[Callable[[], object]], object]) -> None:
    """Load the kernels on a thread. Those not in the cache are left to another process."""

    def prepare() -> None:
        try:
            if not _load():
                _looked.set()
                _compile(on_shutdown)
        finally:
            ready.set()
            _looked.set()

    ready.clear()
    _looked.clear()
    threading.Thread(target=prepare, name="warm-up", daemon=True).start()


@contextmanager
def running(graph: AnyNetwork) -> Iterator[None]:
    """Run a small graph uncompiled while the compiler works, and keep a larger one waiting."""
    if not ready.is_set():
        _looked.wait()
    if not ready.is_set() and graph.n_edges <= INTERPRETED_EDGES and graph.capacities is None:
        with interpreted():
            yield
    else:
        ready.wait()
        yield


def _load() -> bool:
    try:
        with event.install_listener("numba:compile", _NoCompiling()):
            warm_up()
    except _NotCached:
        return False
    return True


def _compile(on_shutdown: Callable[[Callable[[], object]], object]) -> None:
    """Here the compiler would hold the GIL. It keeps its priority, since visitors wait for it."""
    # What fails there fails again below, and is logged.
    compiler = python(_COMPILE, stderr=subprocess.DEVNULL)
    ending = threading.Event()

    def stop() -> None:
        ending.set()
        with suppress(psutil.Error):
            compiler.kill()

    on_shutdown(stop)
    compiler.wait()
    if not ending.is_set():
        warm_up()
