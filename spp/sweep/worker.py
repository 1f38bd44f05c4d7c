"""The work that a sweep hands to another process."""

import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from typing import Any

from .. import engine
from ..model.budget import Budget
from ..model.explosive import begin
from ..model.run import Run
from .grids import Grids
from .plan import Cell, Plan
from .summary import CLUSTERS, Tally, summarise

CHECK_SECONDS = 0.25
BRIEF_SECONDS = 1.0
# Raise this when a job can hold something that earlier workers would ignore, as they would zones.
JOB_VERSION = 3


def _version() -> str:
    return f"{engine.ENGINE_VERSION}.{JOB_VERSION}"


@dataclass(frozen=True, eq=False)
class Job:
    """Consecutive runs of one cell. The job that holds run 0 comes without grids and lays them."""

    plan: Plan
    cell: Cell
    runs: range
    grids: Grids | None
    # Workers of every release compare this field with their own, so it keeps its name.
    engine_version: str = field(default_factory=_version)
    is_brief = False

    @property
    def n_nodes(self) -> int:
        return self.cell.n_nodes

    @property
    def n_edges(self) -> int:
        return self.plan.expected_edges(self.cell.n_nodes)

    @property
    def memory(self) -> int:
        return self.plan.memory(self.cell.n_nodes)


@dataclass(frozen=True, eq=False)
class Errand:
    """A batch of a planner's study."""

    compute: Callable[[Callable[[], bool]], Any]
    n_nodes: int
    n_edges: int
    memory: int
    seconds: float  # roughly
    engine_version: str = field(default_factory=_version)

    @property
    def is_brief(self) -> bool:
        """Whether it ends sooner than its worker could be killed and replaced."""
        return self.seconds < BRIEF_SECONDS


AnyJob = Job | Errand


@dataclass(frozen=True, eq=False)
class Outcome:
    """A finished job: one tally for each batch that it touched."""

    grids: Grids
    tallies: list[Tally]
    seconds: float
    simulating_seconds: float  # drawing graphs, removing edges and finding clusters


class Unavailable(Exception):
    """No worker could take a job even if all were idle. The message says what it waits for."""


def work(job: AnyJob, cancelled: Callable[[], bool] = lambda: False, threads: int = 1) -> Any:
    """Simulate and summarise a job's runs, giving up soon after `cancelled` turns true."""
    if job.engine_version != _version():
        raise ValueError(
            f"a worker has engine version {_version()}, not {job.engine_version}: "
            "install the same spp on every machine"
        )
    if isinstance(job, Errand):
        return job.compute(cancelled)
    started, simulating = time.perf_counter(), 0.0

    def timed_run(number: int) -> Run:
        nonlocal simulating
        before = time.perf_counter()
        run = _simulate(job, number, cancelled, threads)
        simulating += time.perf_counter() - before
        return run

    grids, tallies = summarise(job.runs, timed_run, job.grids)
    return Outcome(grids, tallies, time.perf_counter() - started, simulating)


def _simulate(job: Job, number: int, cancelled: Callable[[], bool], threads: int) -> Run:
    graph, seed = job.plan.inputs(job.cell, number)
    simulation = begin(graph, Budget(job.cell.budget), seed, job.plan.demands, CLUSTERS)
    simulation.threads = threads
    while not simulation.done:
        if cancelled():
            raise CancelledError
        simulation.advance(CHECK_SECONDS)
    return simulation.run()
