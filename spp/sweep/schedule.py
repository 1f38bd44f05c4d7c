"""Which runs of a plan come next, and how long the rest will take."""

from .plan import Cell, Plan
from .store import Contents
from .worker import Job, Outcome

# Long enough to hide the hand-over, short enough to take turns and to lose little in a crash.
JOB_SECONDS = 0.5
FIRST_JOB_EDGES = 2**16  # for a budget that has not been timed yet
GROWTH = 1.25  # A run's time grows about as this power of N.


class Schedule:
    """The runs of a plan that its store lacks, handed out smallest size first."""

    def __init__(self, plan: Plan, stored: Contents) -> None:
        self._plan = plan
        self._grids = dict(stored.grids)
        self._waiting = {cell: _gaps(stored.done[cell], runs) for cell, runs in plan.cells.items()}
        self._left = {cell: sum(map(len, gaps)) for cell, gaps in self._waiting.items()}
        self._seconds_per_run: dict[Cell, float] = {}

    @property
    def runs_left(self) -> int:
        return sum(self._left.values())

    @property
    def fraction(self) -> float:
        """The share of the work that is done, counting a large run for more than a small one."""
        whole = sum(runs * cell.n_nodes**GROWTH for cell, runs in self._plan.cells.items())
        left = sum(runs * cell.n_nodes**GROWTH for cell, runs in self._left.items())
        return float(1 - left / whole)

    def peek(self) -> Job | None:
        """Return the job that should start next, if any can."""
        for cell, gaps in self._waiting.items():
            # The other runs of a cell wait for the grids that run 0 lays.
            if gaps and (cell in self._grids or gaps[0].start == 0):
                return Job(
                    self._plan, cell, gaps[0][: max(self._job_runs(cell), 1)], self._grids.get(cell)
                )
        return None

    def take(self, job: Job) -> None:
        """Note that the job from `peek` has started."""
        gaps = self._waiting[job.cell]
        gaps[0] = gaps[0][len(job.runs) :]
        if not gaps[0]:
            del gaps[0]

    def give_back(self, job: Job) -> None:
        self._waiting[job.cell].insert(0, job.runs)

    def finish(self, job: Job, outcome: Outcome) -> None:
        self._grids[job.cell] = outcome.grids
        self._left[job.cell] -= len(job.runs)
        self._seconds_per_run[job.cell] = outcome.seconds / len(job.runs)

    def worker_seconds_left(self) -> float | None:
        """Estimate what one worker would need; None until a run has been timed."""
        if not self._seconds_per_run:
            return None
        return sum(runs * self._estimate(cell) for cell, runs in self._left.items() if runs)

    def _job_runs(self, cell: Cell) -> int:
        if any(timed.budget == cell.budget for timed in self._seconds_per_run):
            return int(JOB_SECONDS / self._estimate(cell))
        if self._plan.network is not None:  # With capacities, even a small one may take long.
            return 1
        return FIRST_JOB_EDGES // max(self._plan.expected_edges(cell.n_nodes), 1)

    def _estimate(self, cell: Cell) -> float:
        nearest = min(
            self._seconds_per_run,
            key=lambda timed: (timed.budget != cell.budget, abs(timed.n_nodes - cell.n_nodes)),
        )
        return float(self._seconds_per_run[nearest] * (cell.n_nodes / nearest.n_nodes) ** GROWTH)


def _gaps(done: list[range], runs: int) -> list[range]:
    starts = [0, *(finished.stop for finished in done)]
    stops = [*(min(finished.start, runs) for finished in done), runs]
    return [range(start, stop) for start, stop in zip(starts, stops, strict=True) if start < stop]
