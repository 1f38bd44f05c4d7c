"""An experiment's numbers, for the page and for download."""

import io
import zipfile
from typing import Any

import numpy as np
import pandas as pd

from spp.files.exports.runs import WRITERS
from spp.files.exports.tables import for_excel, to_csv
from spp.model.budget import EXPLOSIVE, Budget
from spp.model.curves.experiment import Experiment
from spp.model.curves.terms import Terms
from spp.model.curves.trace import SUPPLY_CURVES, curves_of
from spp.wording import with_error

from .naming import Naming


def summary(experiment: Experiment, naming: Naming) -> pd.DataFrame:
    """Return, for each budget, the means over its finished runs."""
    rows = []
    for budget, runs in _finished(experiment).items():
        rows.append(
            {
                **naming.cells(budget),
                "Runs": len(runs),
                "p⁺": _mean([run["p_plus"] for run in runs], ".4f"),
                "Drop of P": _mean([run["P_minus"] - run["P_plus"] for run in runs], ".3f"),
                "Peak of S": _mean([run["S_peak"] for run in runs], ",.1f"),
                "Final p": _mean([run["p_end"] for run in runs], ".3g"),
            }
        )
    return pd.DataFrame(rows)


def seats_summary(experiment: Experiment, naming: Naming) -> pd.DataFrame | None:
    """The same for a timetable's seats and service."""
    rows = [
        {
            **naming.cells(budget),
            "First servable": _mean([run["servable_at_first"] for run in runs], ".1%"),
            "Served": _with_error([run["served"] for run in runs], ",.0f"),
            "Unsold": _with_error([100 * run["seats_left"] for run in runs], ".1f", "%"),
        }
        for budget, runs in _finished(experiment).items()
        if isinstance(budget, Terms)
    ]
    return pd.DataFrame(rows) if rows else None


def _finished(experiment: Experiment) -> dict[Budget, list[dict[str, Any]]]:
    records = list(experiment.records)
    return {one: [run for run in records if run["budget"] == one] for one in experiment.budgets}


def _with_error(values: list[float], form: str, unit: str = "") -> str:
    if len(set(values)) < 2:
        return _mean(values, form) + unit * bool(values)
    error = np.std(values, ddof=1) / len(values) ** 0.5
    return with_error(float(np.mean(values)), error).replace(" ", "\xa0") + unit


def _key(budget: Budget) -> dict[str, str]:
    """The columns that tell a file's runs apart. A duration is in seconds, as spp run takes it."""
    cooperation = {"cooperation": budget.cooperation} if isinstance(budget, Terms) else {}
    return {"budget": budget.label} | cooperation


def _mean(values: list[float], form: str) -> str:
    known = [value for value in values if not np.isnan(value)]
    return format(np.mean(known), form) if known else "–"


def runs_csv(experiment: Experiment) -> str:
    """Return one row for each finished run."""
    records = [dict(run) for run in list(experiment.records)]
    records = [_key(run.pop("budget")) | run for run in records]
    frame = pd.DataFrame(records)
    for name in ("served", "t_last") if records else ():  # whole numbers, also beside a gap
        frame[name] = pd.array([record[name] for record in records], dtype="Int64")
    return to_csv(frame)


def curves_csv(experiment: Experiment) -> str:
    """Return every plotted curve in long form: each budget's latest run, then its mean and band."""
    parts: list[dict[str, Any]] = []
    snapshots = dict(experiment.snapshots)
    for budget in sorted(one for one in experiment.budgets if one in snapshots):
        snapshot = snapshots[budget]
        for curve in curves_of(budget):
            # Service has the share at served demands, and Seats at fixed times.
            name = "served" if curve in SUPPLY_CURVES and curve.y == "share" else curve.y
            key = _key(budget) | {"curve": f"{name}({curve.x})"}
            table = snapshot.tables[curve.table]
            points = {"x": table[curve.x], "y": table[curve.y]}
            parts.append(key | {"series": f"run {snapshot.repeat + 1}"} | points)
            if (band := snapshot.bands.get(curve)) is not None:
                spread = {"lower": band.lower, "upper": band.upper, "runs": band.runs}
                parts.append(key | {"series": "mean", "x": band.x, "y": band.mean} | spread)
    return to_csv(pd.concat(map(pd.DataFrame, parts))) if parts else ""


def whole_runs_zip(experiment: Experiment) -> bytes:
    """Return the last repeat in full, in the files that ``spp run`` writes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for budget, run in experiment.whole_runs.items():
            kinds = [("removals", "csv"), ("service", "service")]
            for name, kind in kinds[: 1 if budget == EXPLOSIVE else 2]:
                WRITERS[kind](run, table := io.BytesIO())
                archive.writestr(
                    f"C={' '.join(_key(budget).values())} {name}.csv", for_excel(table.getvalue())
                )
    return buffer.getvalue()
