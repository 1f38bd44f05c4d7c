"""`spp what-if`: what a change of links does, and which links matter most."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from ..files.changes import read_changes
from ..files.exports.planning import shortlist_table
from ..graphs.timetable import AnyNetwork, Timetable
from ..model.planning.changes import ACTIONS, change_links, settle
from ..model.planning.effect import study_effect
from ..model.planning.leg_changes import LegChange
from ..model.planning.search import study_links
from .planning import Request, planning_options, write_tables
from .reading import FILE, FILE_OR_FOLDER, refuse_given

_LINK: dict[str, Any] = {"nargs": 2, "multiple": True, "metavar": "FROM TO"}


@click.command("what-if")
@click.option(
    "--close",
    "--cancel",
    help="Close a link; repeat it for more. On a timetable, give trip, route, carrier or leg, "
    "and its name or row.",
    **_LINK,
)
@click.option("--reinforce", help="Double a link's capacity, or the seats.", **_LINK)
@click.option(
    "--add-seats",
    type=(str, str, int),
    multiple=True,
    metavar="KIND NAME N",
    help="Add N seats to each leg of a trip, route or carrier, or to one leg.",
)
@click.option("--add", help="Add a link of the usual capacity and cost.", **_LINK)
@click.option(
    "--changes",
    type=FILE,
    help="A table: action, source, target, capacity, cost; or action, kind, name, seats.",
)
@click.option("--other", type=FILE_OR_FOLDER, help="A whole second network, read like FILE.")
@click.option(
    "--best",
    type=click.Choice(["reinforce", "close"]),
    help="Find the links most worth reinforcing, or whose loss hurts most.",
)
@click.option("--count", default=5, show_default=True, help="How many links --best gives.")
@click.option("--factor", default=2.0, show_default=True, help="What it multiplies a capacity by.")
@click.option("--csv", type=FILE, help="Write the result as a table too.")
@planning_options
def command(
    request: Request,
    changes: Path | None,
    other: Path | None,
    best: str | None,
    count: int,
    factor: float,
    csv: Path | None,
    add_seats: tuple[tuple[str, str, int], ...],
    **links: tuple[tuple[str, str], ...],
) -> None:
    """Close, add or reinforce links of the network in FILE, or find those that matter most.

    The gain is in demands served among the first T, which are the same for both networks.
    There is no congestion, and capacity never comes back.
    """
    typed: list[Any] = [(action, *ends) for action in ACTIONS for ends in links[action]]
    typed += [("reinforce", *more) for more in add_seats]
    if sum(map(bool, (typed or changes, other, best))) != 1:
        raise ValueError(
            "give either changes (--close, --reinforce, --add, --changes), or --other, or --best"
        )
    refuse_given(["count"] * (not best), "goes with --best")
    refuse_given(["factor"] * (best != "reinforce"), "goes with --best reinforce")
    trials = request.trials([csv], changes, other)
    graph = trials.graph
    if isinstance(graph, Timetable):
        refuse_given(["add"], "is for graphs; give a timetable with more legs as --other")
    else:
        refuse_given(["add_seats"], "is for timetables; add --timetable to read a table of legs")
    if best:
        shortlist = request.answer(study_links(trials, best, count, factor, request.runs))
        table = shortlist_table(shortlist, graph)
        cells = (it if isinstance(it, list) else it.tolist() for it in table.values())
        rows = [dict(zip(table, row, strict=True)) for row in zip(*cells, strict=True)]
        lines = [shortlist.describe()]
        lines += [f"  {graph.link_name(it.row)}: {it.describe(best)}" for it in shortlist.links]
        figures = {"horizon": trials.horizon, "is_clear": shortlist.is_clear, "links": rows}
    else:
        wanted = [*(read_changes(changes, graph) if changes else ()), *typed]
        changed, lines = (request.second_network(other), []) if other else _change(graph, wanted)
        effect = request.answer(study_effect(trials, changed, request.runs))
        lines, figures = [*lines, effect.describe()], asdict(effect)
        table = {name: [value] for name, value in figures.items()}
    write_tables({csv: table} if csv else {})
    request.say(lines, figures)


def _change(graph: AnyNetwork, wanted: list[Any]) -> tuple[AnyNetwork, list[str]]:
    """The changed network, and a line for each change."""
    if isinstance(graph, Timetable):
        changes = [LegChange(*given) for given in wanted]
        lines = [f"{it.subject(graph)}: {it.describe()}" for it in changes]
        return change_links(graph, changes), lines
    lines = [f"{it.source}, {it.target}: {it.describe()}" for _, it in settle(graph, wanted)]
    return change_links(graph, wanted), lines
