"""From the integers that a store keeps to the physical quantities of a `Sample`."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from .grids import Grids
from .plan import Cell
from .results import Floats, Sample
from .summary import (
    EVENT_S_SCALE,
    LANDMARKS,
    LOG_T_SCALE,
    S_SCALE,
    UNDEFINED,
    Integers,
    Tally,
    batch_size,
)


def assemble(cell: Cell, grids: Grids, tallies: Sequence[Tally]) -> Sample:
    """Make a sample of one cell's tallies, which come in the order of their runs."""
    size = batch_size(tallies[-1].runs.stop)
    groups = groupby(tallies, key=lambda tally: tally.first_run // size)
    batches = [Tally.join(list(parts)) for _, parts in groups]
    batch_runs = np.array([len(batch.runs) for batch in batches])
    landmarks = np.concatenate([batch.landmarks for batch in batches])
    last_demand = landmarks[:, LANDMARKS.index("t_max")].max()
    t = grids.t[: np.searchsorted(grids.t, max(last_demand, 1)) + 1]
    by_p = np.stack([batch.by_p for batch in batches], axis=1) / batch_runs[:, None]
    by_t = np.stack([batch.by_t[:, : len(t)] for batch in batches], axis=1) / batch_runs[:, None]
    return Sample(
        budget=cell.budget,
        n_nodes=cell.n_nodes,
        n_edges=round(landmarks[:, LANDMARKS.index("edges")].mean()),
        runs=len(landmarks),
        scalars=_scalars(landmarks, cell.n_nodes),
        batch_runs=batch_runs,
        p=grids.p,
        P=by_p[0] / cell.n_nodes,
        S=by_p[1] / S_SCALE,
        log_t=by_p[2] / LOG_T_SCALE,
        t=t.astype(np.float64),
        P_at_t=by_t[0] / cell.n_nodes,
        S_at_t=by_t[1] / S_SCALE,
        p_at_t=by_t[2] / max(grids.removals[-1], 1),
        run_numbers=np.concatenate([np.arange(len(x.runs)) + x.first_run for x in tallies]),
        engine_versions=np.concatenate([tally.engines for tally in tallies]),
    )


def _scalars(landmarks: Integers, n_nodes: int) -> dict[str, Floats]:
    columns = np.where(landmarks == UNDEFINED, np.nan, landmarks).T.copy()
    kept = dict(zip(LANDMARKS, columns, strict=True))
    edges = np.maximum(kept["edges"], 1)
    return {
        "p_plus": kept["j_plus"] / edges,
        "P_plus": kept["size_plus"] / n_nodes,
        "S_plus": kept["S_plus"] / EVENT_S_SCALE,
        "t_plus": kept["t_plus"],
        "p_minus": (kept["j_plus"] - 1) / edges,
        "P_minus": (kept["size_plus"] + kept["size_drop"]) / n_nodes,
        "S_minus": kept["S_minus"] / EVENT_S_SCALE,
        "t_minus": kept["t_plus"] - kept["t_wait"],
        "t_max": kept["t_max"],
        "served": kept["served"],
        "p_end": (kept["edges"] - kept["edges_left"]) / edges,
        "p_half": kept["j_half"] / edges,
        "t_half": kept["t_half"],
        "p_root": kept["j_root"] / edges,
        "t_root": kept["t_root"],
        **{f"P{k}": kept[f"peak{k}"] / n_nodes for k in (2, 3, 4, 5)},
    }
