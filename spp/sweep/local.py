"""Worker processes on this machine."""

import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any

import loky
import psutil

from ..checks import whole_number
from ..model.cores import MOST_THREADS, thread_bytes, usable_cores
from .worker import AnyJob, work

MAX_WORKERS = 1024
INTERPRETER_BYTES = 200 * 2**20
MEMORY_SHARE = 0.85
IDLE_SECONDS = 300
NICENESS = 6  # so that a dashboard answers its visitors while every core simulates
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
# Idle BLAS threads would only compete with the other workers.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def _new_executor() -> loky.ProcessPoolExecutor:
    return loky.ProcessPoolExecutor(
        1,
        timeout=IDLE_SECONDS,
        initializer=_follow_parent,
        initargs=(os.getpid(),),
        env=_ONE_THREAD,
    )


@dataclass(eq=False)
class _Worker:
    """One process in an executor of its own, so that it can die or be killed alone."""

    executor: loky.ProcessPoolExecutor = field(default_factory=_new_executor)
    future: Future[Any] | None = None
    memory: int = 0

    @property
    def busy(self) -> bool:
        return self.future is not None and not self.future.done()


class LocalWorkers:
    """`count` processes, and as many again for urgent jobs, within a budget of memory."""

    def __init__(self, count: int | None, memory: int | None) -> None:
        count = usable_cores() if count is None else count
        self._count = whole_number("workers", count, 1, MAX_WORKERS)
        self._memory = int(MEMORY_SHARE * _free_memory()) if memory is None else memory
        self._workers: list[_Worker] = []

    def check(self, n_nodes: int, memory: int) -> None:
        check_memory(n_nodes, memory, self._memory)

    def start(self, job: AnyJob, urgent: bool) -> Future[Any] | None:
        busy = [worker for worker in self._workers if worker.busy]
        threads = self.threads_for(job)
        memory = job.memory + INTERPRETER_BYTES + (threads - 1) * thread_bytes(job.n_nodes)
        if len(busy) >= self._count * (2 if urgent else 1):
            return None
        if memory + sum(worker.memory for worker in busy) > self._memory:
            return None
        worker = next((worker for worker in self._workers if worker not in busy), None)
        if worker is None:
            self._workers.append(worker := _Worker())
        _shield_new_processes()
        try:
            worker.future, worker.memory = (
                worker.executor.submit(work, job, threads=threads),
                memory,
            )
        except BrokenExecutor:
            self._kill(worker)
            return self.start(job, urgent)
        return worker.future

    def threads_for(self, job: AnyJob) -> int:
        """One, unless memory holds so few such jobs that workers would stand idle."""
        each = job.memory + INTERPRETER_BYTES
        at_once = max(self._memory // each, 1)
        spare = (self._memory // at_once - each) // thread_bytes(job.n_nodes)
        return max(min(self._count // at_once, 1 + spare, MOST_THREADS), 1)

    def stop(self, future: Future[Any]) -> None:
        for worker in [w for w in self._workers if w.future is future and w.busy]:
            self._kill(worker)

    def close(self) -> None:
        for worker in list(self._workers):
            self._kill(worker)

    def _kill(self, worker: _Worker) -> None:
        self._workers.remove(worker)
        worker.executor.shutdown(kill_workers=True)


def check_memory(n_nodes: int, memory: int, available: int) -> None:
    """Refuse a run that needs more bytes than are available."""
    if reason := shortage(n_nodes, memory, available):
        raise ValueError(reason)


def shortage(n_nodes: int, memory: int, available: int) -> str:
    """Say why a run of this size does not fit in so many bytes; nothing if it does."""
    needed = memory + INTERPRETER_BYTES
    if needed <= available:
        return ""
    return (
        f"one run at N = {n_nodes:,} needs about {needed / 2**30:.2f} GB of memory, "
        f"but the workers have {available / 2**30:.2f} GB"
    )


def _free_memory() -> int:
    limits = [int(psutil.virtual_memory().available)]
    for name in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # Absent, or "max".
            limits.append(int(Path(name).read_text()))
    return min(limits)


def _shield_new_processes() -> None:
    """Keep Ctrl-C from a worker that is still importing, which inherits this thread's mask."""
    if os.name == "posix":
        resource_tracker.ensure_running()  # Starting it later would undo the mask.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])


def lower_priority(process: psutil.Process) -> None:
    with suppress(psutil.Error):  # Windows has classes of priority in place of numbers.
        below_normal = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None)
        process.nice(below_normal or process.nice() + NICENESS)


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C and the first turn on a core to the parent, and exit when it dies anyhow."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    lower_priority(psutil.Process())

    def watch() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.25)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
