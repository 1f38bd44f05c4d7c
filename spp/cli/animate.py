"""`spp animate`: the Step tab's film, as a GIF or a video."""

from pathlib import Path
from typing import Any

import click

from ..drawing.animation import MOST_SECONDS, WIDTHS, Take, animate
from ..drawing.film import LAYOUTS, MAX_EDGES, MAX_NODES, PIECES, Film, Reel, start_of
from ..files.bundles import is_feed_at
from ..files.exports.atomic import replacing
from ..graphs.families import Family
from ..model.stepping import Timeline
from ..sweep.notation import parse_budgets
from .options import family_options
from .output import check_outputs, progress_bar
from .reading import (
    FILE,
    FILE_OR_FOLDER,
    DemandChoice,
    Reading,
    demand_options,
    graph_options,
    input_files,
)
from .subject import subject_of

_USUAL = Take()


@click.command("animate", context_settings={"show_default": True})
@click.argument("file", required=False, type=FILE_OR_FOLDER)
@click.option("--nodes", metavar="N", help=f"Generate a graph of this size, up to {MAX_NODES:,}.")
@click.option("--budgets", "--budget", default="1,inf", help="One budget, or two side by side.")
@click.option("--seed", type=click.IntRange(0), default=1, help="Fixes the graph and the runs.")
@click.option("--out", type=FILE, required=True, help="A .gif or .mp4 file.")
@click.option("--layout", type=click.Choice(list(LAYOUTS)), default=PIECES, help="Of the nodes.")
@click.option("--equal", type=click.Choice(["p", "t"]), default="p", help="What both keep equal.")
@click.option("--start", default=0.0, help="Where in the run to start, from 0 to 1.")
@click.option("--stop", default=1.0, help="Where to stop.")
@click.option("--seconds", default=float(_USUAL.seconds), help=f"Up to {MOST_SECONDS}.")
@click.option("--width", default=_USUAL.width, help="In pixels, {} to {}.".format(*WIDTHS))
@click.option("--quiet", is_flag=True, help="Show no progress, notes or summary.")
@family_options
@graph_options
@demand_options
def command(
    file: Path | None,
    nodes: str | None,
    budgets: str,
    seed: int,
    out: Path,
    layout: str,
    equal: str,
    quiet: bool,
    family: Family,
    reading: Reading,
    demand: DemandChoice,
    **cut: Any,
) -> None:
    """Save a network's break-up as a GIF or a video, at one budget or at two side by side.

    The network is in FILE, or generated (--nodes). It may have 2,000 nodes and 20,000 edges.
    """
    take, labels = Take(out.suffix.lower().lstrip("."), **cut), parse_budgets(budgets)
    if len(labels) > 2:
        raise ValueError(f"an animation shows one budget or two, not {len(labels)}")
    if file is not None and is_feed_at(file):
        raise ValueError(f"{file} is a timetable, and only a graph can be saved as an animation")
    check_outputs([out], input_files(file, reading, demand))
    graph, demands, said = subject_of(
        file, nodes, family, seed, reading, demand, quiet, _check_size
    )
    timelines = [Timeline(graph, label, seed=seed, demands=demands) for label in labels]
    points = start_of(graph, layout)
    for line in said:
        click.echo(line, err=True)
    reels = [Reel.of(timeline, points, layout == PIECES, len(labels)) for timeline in timelines]
    with progress_bar(quiet=quiet) as bar:
        data = animate(Film(reels, equal), take, on_progress=lambda done: bar.update(done - bar.n))
    with replacing(out) as stream:
        stream.write(data)
    if not quiet:
        click.echo(
            f"Wrote {out}: {len(take.positions)} frames, {len(data) / 1e6:.1f} MB.", err=True
        )


def _check_size(n_nodes: int, n_edges: int) -> None:
    if n_nodes > MAX_NODES or n_edges > MAX_EDGES:
        raise ValueError(
            f"an animation draws up to {MAX_NODES:,} nodes and {MAX_EDGES:,} edges, "
            f"not {n_nodes:,} and {n_edges:,}"
        )
