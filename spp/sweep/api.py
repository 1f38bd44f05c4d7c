"""Running a sweep to its end, and opening one."""

import os
from collections.abc import Callable
from pathlib import Path

from .folders import read_folder
from .plan import Plan
from .pool import Pool
from .progress import REPORT_SECONDS, Progress
from .results import Results
from .store import read_results


def run_sweep(
    plan: Plan,
    path: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Results:
    """Compute the runs of a plan that a store lacks, and return all that it holds.

    Results depend on the plan's seed alone: not on the workers, on interruptions, or on whether
    the runs were asked for at once or bit by bit. A later engine adds runs of its own.

    Parameters
    ----------
    plan : Plan
    path : path
        The store, which is created if need be.
    workers : int, optional
        Jobs at a time; one for each core by default. Fewer run when memory is short.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then do the runs.
    progress : callable, optional
        Called with a `Progress` a few times a second.

    Raises
    ------
    ValueError
        If the store has other graphs, another seed, a newer format or damage. It stays untouched.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plan = Plan(sizes=[256, 512], budgets=[1], runs=20, seed=1)
    ...     results = run_sweep(plan, f"{folder}/sweep.sqlite", workers=1)
    >>> results.of(1)
    [Sample(budget='1', n_nodes=256, runs=20), Sample(budget='1', n_nodes=512, runs=20)]
    """
    with Pool(workers, scheduler) as pool:
        sweep = pool.submit(plan, path)
        ended = False
        while not ended:
            ended = sweep.wait(REPORT_SECONDS)
            if progress is not None:
                progress(sweep.progress)
    if sweep.error is not None:
        raise sweep.error
    return read_results(path)


def load(path: str | os.PathLike[str]) -> Results:
    """Open a store, finished or not, or a folder tree of the authors' nine-column files.

    Parameters
    ----------
    path : path
        A store, or a folder above or within a tree such as ``N1024/k4/C3/full_data_0.csv``.

    Examples
    --------
    >>> from spp.paths import BUNDLED_SWEEP
    >>> load(BUNDLED_SWEEP).plan.describe_graphs()
    'Erdős–Rényi, k = 4'
    """
    return read_folder(Path(path)) if Path(path).is_dir() else read_results(path)
