"""What a sweep measured, in the form that the estimators and plots read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..model.budget import Budget

if TYPE_CHECKING:
    import pandas as pd

    from .plan import Plan

Floats = NDArray[np.float64]

SCALARS = {
    "p_plus": "p just after the largest single-edge drop of P (the first, on ties)",
    "P_plus": "P just after that drop",
    "S_plus": "S just after that drop",
    "t_plus": "the demand that caused that drop",
    "p_minus": "p just before that drop",
    "P_minus": "P just before that drop",
    "S_minus": "S just before that drop",
    "t_minus": "the demand that removed the edge before (0 if there is none)",
    "t_max": "the demand that removed the last edge",
    "served": "the number of demands served",
    "p_end": "p when the run ended",
    "p_half": "the highest p with P > 1/2",
    "t_half": "the last demand that met P > 1/2",
    "p_root": "the highest p with P > 1/sqrt(N)",
    "t_root": "the last demand that met P > 1/sqrt(N)",
    "P2": "the peak size of the second largest cluster, over N",
    "P3": "the peak size of the third largest cluster, over N",
    "P4": "the peak size of the fourth largest cluster, over N",
    "P5": "the peak size of the fifth largest cluster, over N",
}


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """All the runs of one budget at one size.

    The grids are uneven: finest around the transition, and different for each
    sample. A run that ends with edges left holds its last state from there on.

    Attributes
    ----------
    budget : str
        The budget's label, such as ``"3"`` or ``"inf"``.
    n_nodes, n_edges, runs : int
        ``n_edges`` is the rounded mean where it varies from run to run.
    scalars : dict of (runs,) arrays
        One value a run for each name in `SCALARS`, in batch order; NaN where undefined.
    batch_runs : (B,) array
        The number of runs in each batch. Weight batch means by it.
    p : (G,) array
        The grid of `P`, `S` and `log_t` (natural logarithm), each (B, G) batch means.
    t : (T,) array
        The grid of `P_at_t`, `S_at_t` and `p_at_t`, each (B, T) batch means after demand t.
    run_numbers : (runs,) array, optional
        Each run's number in the plan; an unfinished sweep may have gaps.
    engine_versions : (runs,) array, optional
        The engine that made each run. All draw from the same distribution.

    Examples
    --------
    >>> from spp.paths import BUNDLED_SWEEP
    >>> from spp.sweep import load
    >>> sample = load(BUNDLED_SWEEP).of("inf")[0]
    >>> sample.mean("P").shape == sample.error("P").shape == sample.p.shape
    True
    >>> len(sample.scalars["p_plus"]) == sample.runs
    True
    """

    budget: str
    n_nodes: int
    n_edges: int
    runs: int
    scalars: dict[str, Floats]
    batch_runs: NDArray[np.int64]
    p: Floats
    P: Floats
    S: Floats
    log_t: Floats
    t: Floats
    P_at_t: Floats
    S_at_t: Floats
    p_at_t: Floats
    run_numbers: NDArray[np.int64] | None = None
    engine_versions: NDArray[np.int64] | None = None

    def mean(self, curve: str) -> Floats:
        """Return the mean over all runs of a curve, such as ``"P"`` or ``"p_at_t"``."""
        return np.asarray(np.average(getattr(self, curve), axis=0, weights=self.batch_runs))

    def error(self, curve: str) -> Floats:
        """Return the standard error of `mean`, from the scatter of the batches (NaN for one)."""
        deviations = getattr(self, curve) - self.mean(curve)
        degrees_of_freedom = len(self.batch_runs) - 1 or np.nan
        return np.asarray(np.sqrt(self.batch_runs @ deviations**2 / degrees_of_freedom / self.runs))

    def __repr__(self) -> str:
        return f"Sample(budget={self.budget!r}, n_nodes={self.n_nodes}, runs={self.runs})"


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """A sweep's finished runs: one `Sample` for each budget and size that has any.

    Attributes
    ----------
    plan : Plan
        What was asked for, which may be more than what has finished.
    engine_version : int or None
        The latest of `engine_versions`; None for files of the authors' program.
    samples : list of Sample

    Examples
    --------
    >>> from spp.paths import BUNDLED_SWEEP
    >>> from spp.sweep import load
    >>> results = load(BUNDLED_SWEEP)
    >>> results.of("inf")[0].n_nodes
    1024
    >>> len(results.to_frame()) == results.runs
    True
    >>> list(results.curves("t"))
    ['budget', 'n_nodes', 't', 'P', 'S', 'p', 'P_error', 'S_error', 'p_error']
    """

    plan: Plan
    engine_version: int | None
    samples: list[Sample]

    @property
    def engine_versions(self) -> list[int]:
        """The engines that made the runs, earliest first. A later one can extend a store."""
        return engines_of(self.samples)

    @property
    def budgets(self) -> list[str]:
        """The labels of the budgets that have runs, smallest first."""
        return sorted({sample.budget for sample in self.samples}, key=Budget.parse)

    @property
    def runs(self) -> int:
        """The number of finished runs."""
        return sum(sample.runs for sample in self.samples)

    def of(self, budget: Budget | str | float | None) -> list[Sample]:
        """Return one budget's samples, smallest size first."""
        label = Budget.parse(budget).label
        chosen = (sample for sample in self.samples if sample.budget == label)
        return sorted(chosen, key=lambda sample: sample.n_nodes)

    def to_frame(self) -> pd.DataFrame:
        """Return one row a run: budget, n_nodes, run, and the columns of `SCALARS`."""
        tables = [
            {"run": np.arange(s.runs) if s.run_numbers is None else s.run_numbers, **s.scalars}
            for s in self.samples
        ]
        return self._stack(tables, ["run", *SCALARS])

    def curves(self, against: str = "p") -> pd.DataFrame:
        """Return the mean curves and their standard errors, one row a grid point.

        Parameters
        ----------
        against : {"p", "t"}
            The control parameter.
        """
        if against not in ("p", "t"):
            raise ValueError(f"curves are against 'p' or 't', not {against!r}")
        names = ("P", "S", "log_t") if against == "p" else ("P", "S", "p")
        suffix = "" if against == "p" else "_at_t"
        tables = [
            {against: getattr(sample, against)}
            | {name: sample.mean(name + suffix) for name in names}
            | {f"{name}_error": sample.error(name + suffix) for name in names}
            for sample in self.samples
        ]
        return self._stack(tables, [against, *names, *(f"{name}_error" for name in names)])

    def _stack(self, tables: list[dict[str, np.ndarray]], columns: list[str]) -> pd.DataFrame:
        import pandas as pd  # Slow to import, and workers never need it.

        columns = ["budget", "n_nodes", *columns]
        frames = [
            pd.DataFrame({"budget": sample.budget, "n_nodes": sample.n_nodes, **table})[columns]
            for sample, table in zip(self.samples, tables, strict=True)
        ]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=columns)

    def __repr__(self) -> str:
        return f"<Results of {self.runs:,} runs: {self.plan.describe()}>"


def engines_of(samples: list[Sample]) -> list[int]:
    known = (sample.engine_versions for sample in samples if sample.engine_versions is not None)
    return sorted({int(version) for versions in known for version in np.unique(versions)})
