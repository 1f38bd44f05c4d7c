"""`spp sweep`: many runs into a store."""

import logging
import signal
from functools import partial
from pathlib import Path

import click

from ..files.exports.atomic import replacing
from ..files.exports.tables import write_csv
from ..files.timetables.typed import budget_on
from ..graphs.families import Family
from ..sweep import Plan, Progress, Results, load, run_sweep
from ..sweep.notation import parse_budgets
from ..sweep.store import read_contents
from .options import FAMILY_OPTIONS, family_options
from .output import check_outputs, progress_bar
from .reading import (
    FILE,
    FILE_OPTIONS,
    FILE_OR_FOLDER,
    DemandChoice,
    Reading,
    demand_options,
    input_files,
    reading_options,
    refuse_given,
)

_FAMILY_OPTIONS = ("sizes", *FAMILY_OPTIONS)
_FILE_OPTIONS = (*FILE_OPTIONS, "demand", "demand_list", "node_weights")


@click.command("sweep")
@click.argument("file", required=False, type=FILE_OR_FOLDER)
@click.option(
    "--sizes", help='Numbers of nodes: "1000,2**12,1e6", or a range that doubles: "2^10..2^14".'
)
@click.option(
    "--budgets",
    default="inf",
    show_default=True,
    help="Such as 1,2,log,cbrt,inf; durations also as 90min,2h.",
)
@click.option(
    "--runs",
    default="100",
    show_default=True,
    help="For each budget and size: one number, one for each size, or a taper such as 4000..100.",
)
@click.option("--seed", type=int, default=1, show_default=True, help="Fixes every run.")
@click.option("--out", required=True, type=FILE, help="The store to create, resume or extend.")
@click.option("--workers", type=int, help="Jobs at a time.  [default: one for each core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
@click.option("--csv", type=FILE, help="Afterwards, write one row for each run to this file.")
@click.option("--curves", type=FILE, help="Afterwards, write the mean curves to this CSV file.")
@family_options
@reading_options
@demand_options
def command(
    file: Path | None,
    sizes: str | None,
    budgets: str,
    runs: str,
    seed: int,
    out: Path,
    workers: int | None,
    scheduler: str | None,
    csv: Path | None,
    curves: Path | None,
    family: Family,
    reading: Reading,
    demand: DemandChoice,
) -> None:
    """Run many realisations on generated graphs (--sizes) or on the network in FILE.

    The same command resumes after any interruption, and one with more runs, sizes or budgets
    extends the store. With --out alone, everything that the store plans is finished.

    The dashboard lists the stores in its data folder (spp serve --data-dir).
    """
    check_outputs([csv, curves], [*input_files(file, reading, demand), out])

    plan: Plan | None
    if file is not None:
        refuse_given(_FAMILY_OPTIONS, "is for generated graphs, not for a network FILE")
        network = reading.network(file)
        demands, notes = demand.read(network)
        notes = [*reading.hints(file, network), *(f"Demand: {note}" for note in notes)]
        for note in (*network.notes, *notes):
            click.echo(note, err=True)
        limits = parse_budgets(budgets, partial(budget_on, network))
        plan = Plan(None, limits, runs, seed, network=network, demands=demands, name=file.name)
    elif sizes is not None:
        refuse_given(_FILE_OPTIONS, "needs a network FILE")
        plan = Plan(sizes, budgets, runs, seed, family=family)
    elif out.exists():
        options = ("budgets", "runs", "seed", *_FAMILY_OPTIONS, *_FILE_OPTIONS)
        refuse_given(options, "needs --sizes or a network FILE")
        stored = read_contents(out)
        # A finished store is only read, so one that is protected can still be exported.
        plan = stored.plan if stored.runs_done < stored.plan.total_runs else None
    else:
        raise ValueError(f"give --sizes or a network FILE; there is no sweep to resume in {out}")

    results = load(out) if plan is None else _run(plan, out, workers, scheduler)
    for table_path, table in ((csv, results.to_frame), (curves, results.curves)):
        if table_path is not None:
            with replacing(table_path) as stream:
                write_csv(table(), stream)
    click.echo(f"{out} holds {results.plan.describe()} ({results.runs:,} in all)")
    if len(versions := results.engine_versions) > 1:
        click.echo(f"Its runs are by the engine versions {', '.join(map(str, versions))}.")


def _run(plan: Plan, out: Path, workers: int | None, scheduler: str | None) -> Results:
    # A lost scheduler is reported in one line, without Dask's own tracebacks.
    logging.getLogger("distributed.client").disabled = True
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    said: set[str] = set()
    try:
        with progress_bar(", {desc}") as bar:

            def show(progress: Progress) -> None:
                if not said:  # The plan at once, in case the shell has made 220 of 2^20.
                    click.echo(f"Sweeping {plan.describe()}", err=True)
                if progress.waiting and progress.waiting not in said:  # The bar would cut it short.
                    bar.clear()
                    click.echo(progress.waiting, err=True)
                said.add(progress.waiting)
                bar.set_description_str(progress.describe(), refresh=False)
                bar.update(progress.fraction - bar.n)

            return run_sweep(plan, out, workers=workers, scheduler=scheduler, progress=show)
    except KeyboardInterrupt:
        click.echo(f"Interrupted. Finished runs are in {out}; the same command resumes.", err=True)
        raise SystemExit(130) from None
    finally:
        signal.signal(signal.SIGTERM, previous)
