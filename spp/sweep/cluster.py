"""The workers of a Dask cluster."""

import time
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from typing import Any, NamedTuple

from ..checks import whole_number
from .local import INTERPRETER_BYTES, MAX_WORKERS, check_memory
from .plan import Plan
from .worker import Job, Outcome, work

try:
    import distributed
except ImportError as error:
    raise ValueError("a scheduler needs Dask: install spp with its extra, spp[dask]") from error

CONNECT_SECONDS = 10
SURVEY_SECONDS = 1.0
_LOSSES = (distributed.KilledWorker, distributed.CancelledError, distributed.comm.CommClosedError)


class _Machine(NamedTuple):
    threads: int
    memory: int


class _Task(NamedTuple):
    future: distributed.Future
    address: str
    memory: int


class ClusterWorkers:
    """Places each job on a Dask worker that has a thread and memory to spare.

    Workers may come and go. With none, jobs wait for one.
    """

    def __init__(self, address: str, count: int | None) -> None:
        self._count = None if count is None else whole_number("workers", count, 1, MAX_WORKERS)
        self._address = address
        try:
            self._client: Any = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, RuntimeError) as error:
            raise ConnectionError(f"no Dask scheduler answers at {address}: {error}") from error
        self._tasks: dict[Future[Outcome], _Task] = {}
        self._machines: dict[str, _Machine] = {}
        self._surveyed = -SURVEY_SECONDS

    def check(self, plan: Plan) -> None:
        if machines := self._survey():
            check_memory(plan, max(machine.memory for machine in machines.values()))

    def start(self, job: Job, urgent: bool) -> Future[Outcome] | None:
        self._tasks = {future: task for future, task in self._tasks.items() if not future.done()}
        if self._count is not None and len(self._tasks) >= self._count:
            return None
        for address, machine in self._survey().items():
            held = [task.memory for task in self._tasks.values() if task.address == address]
            fits = sum(held) + job.memory + INTERPRETER_BYTES <= machine.memory
            if fits and len(held) < machine.threads:
                return self._submit(job, address)
        return None

    def stop(self, future: Future[Outcome]) -> None:
        if task := self._tasks.pop(future, None):
            task.future.release()

    def close(self) -> None:
        with suppress(OSError):  # The scheduler may be gone.
            self._client.close(timeout=2)

    def _submit(self, job: Job, address: str) -> Future[Outcome]:
        remote = self._client.submit(
            _work_until_released, job, workers=[address], allow_other_workers=True, pure=False
        )
        future: Future[Outcome] = Future()

        def relay(remote: distributed.Future) -> None:
            try:
                future.set_result(remote.result())
            except _LOSSES as error:
                future.set_exception(BrokenExecutor(error))
            except Exception as error:
                future.set_exception(error)

        self._tasks[future] = _Task(remote, address, job.memory)
        remote.add_done_callback(relay)
        return future

    def _survey(self) -> dict[str, _Machine]:
        lost = f"lost the Dask scheduler at {self._address}; what was saved is safe"
        if self._client.status != "running":
            raise ConnectionError(lost)
        if time.monotonic() - self._surveyed >= SURVEY_SECONDS:
            try:
                workers = self._client.scheduler_info(n_workers=-1)["workers"]
            except OSError as error:
                raise ConnectionError(lost) from error
            self._machines = {
                address: _Machine(worker["nthreads"], worker["memory_limit"] or 2**63)
                for address, worker in workers.items()
            }
            self._surveyed = time.monotonic()
        return self._machines


def _work_until_released(job: Job) -> Outcome:
    """Dask cannot interrupt a task, so the task looks whether anyone still wants it."""
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return work(job, cancelled=lambda: task.state == "cancelled")
