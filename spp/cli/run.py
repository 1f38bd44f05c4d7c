"""`spp run`: one run, written to files."""

import math
import secrets
import sys
from contextlib import ExitStack
from pathlib import Path

import click

from ..checks import whole_number
from ..files.exports.atomic import replacing
from ..files.exports.nine_columns import check_nine_columns
from ..files.exports.runs import WRITERS, format_of
from ..files.timetables.typed import any_budget, budget_on
from ..graphs.families import Family
from ..graphs.timetable import Timetable, cost_of
from ..model.cores import free_cores
from ..model.run import Run
from ..model.simulation import MAX_THREADS, Simulation
from .options import BUDGET_HELP, family_options
from .output import check_outputs, progress_bar
from .reading import (
    FILE,
    FILE_OR_FOLDER,
    DemandChoice,
    Reading,
    demand_options,
    input_files,
    reading_options,
)
from .subject import subject_of

_STDOUT = Path("-")


@click.command("run")
@click.argument("file", required=False, type=FILE_OR_FOLDER)
@click.option(
    "--nodes", metavar="N", help='Generate a graph of this size: 4096, "2^12", "2**12" or 1e6.'
)
@click.option("--budget", default="inf", show_default=True, help=BUDGET_HELP)
@click.option("--seed", type=int, help="Fixes the graph and the run.  [default: a new one]")
@click.option("--out", type=FILE, default="-", help="The run's file.  [default: standard output]")
@click.option(
    "--format",
    "layout",
    type=click.Choice(["csv", "graphml", "nine-columns"]),
    help="Labelled CSV, GraphML with removal times, or the layout of the authors' program.  "
    "[default: graphml for that suffix, else csv]",
)
@click.option("--clusters", type=int, default=1, help="Add the k largest clusters, up to 5.")
@click.option("--service", type=FILE, help="Also write each served demand, with its cost.")
@click.option("--paths", type=FILE, help="Also write the path of each served demand.")
@click.option(
    "--threads",
    type=click.IntRange(1, MAX_THREADS),
    metavar="N",
    help="They speed up large runs, and never change one.  [default: the free cores]",
)
@click.option("--quiet", is_flag=True, help="Show no progress, notes or summary.")
@family_options
@reading_options
@demand_options
def command(
    file: Path | None,
    nodes: str | None,
    budget: str,
    seed: int | None,
    out: Path,
    layout: str | None,
    clusters: int,
    service: Path | None,
    paths: Path | None,
    threads: int | None,
    quiet: bool,
    family: Family,
    reading: Reading,
    demand: DemandChoice,
) -> None:
    """Run the model once, on the network in FILE or on a generated graph (--nodes).

    The CSV has a row for each removed edge, with p, P and S just after it went. On a directed
    network, clusters are the weakly connected ones. FILE may be a timetable: a GTFS feed, or
    with --timetable a table of legs.
    """
    any_budget(budget)  # for its refusals, before a long file is read
    seed = secrets.randbits(32) if seed is None else whole_number("the seed", seed)
    wanted = {layout or format_of(out): out, "service": service, "paths": paths}
    outputs = {kind: path for kind, path in wanted.items() if path is not None}
    if list(outputs.values()).count(_STDOUT) > 1:
        raise ValueError("standard output is already another output; name a file with --out")
    named = [path for path in outputs.values() if path != _STDOUT]
    check_outputs(named, input_files(file, reading, demand))
    graph, demands, said = subject_of(file, nodes, family, seed, reading, demand, quiet)
    if "nine-columns" in outputs:
        check_nine_columns(graph)
    limit = budget_on(graph, budget)
    simulation = Simulation(graph, limit, seed=seed, demands=demands, clusters=clusters)
    for line in said:
        click.echo(line, err=True)
    run = _finish(simulation, threads, quiet)
    # No file takes its place until all are written.
    with ExitStack() as files:
        for kind, path in outputs.items():
            stream = sys.stdout.buffer if path == _STDOUT else files.enter_context(replacing(path))
            WRITERS[kind](run, stream)
            stream.flush()
    if not quiet:
        click.echo(_summary(run), err=True)


def _finish(simulation: Simulation, threads: int | None, quiet: bool) -> Run:
    with progress_bar(quiet=quiet) as bar, free_cores(simulation.graph.n_nodes) as claim:
        while not simulation.done:
            simulation.threads = threads or claim.renew()
            simulation.advance(0.1)
            bar.update(simulation.progress - bar.n)
    return simulation.run()


def _summary(run: Run) -> str:
    graph, (_, node, edge) = run.graph, run.graph.words
    done = f"Served {len(run.service):,} and filled" if isinstance(graph, Timetable) else "Removed"
    text = f"{done} {len(run.t):,} of {graph.n_edges:,} {edge}s among {graph.n_nodes:,} {node}s"
    if len(run.t):
        text += f" by t = {run.t[-1]:,}"
    text += f" (budget {run.budget.typed_by(cost_of(graph))}, seed {run.seed})."
    if len(run.t) < graph.n_edges:
        is_endless = graph.capacities is not None and graph.capacities.max() == math.inf
        rest = "could remove another" if is_endless else f"the other {edge}s could serve"
        text += f" No demand is left that {rest}."
    return text
