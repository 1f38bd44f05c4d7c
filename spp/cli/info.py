"""`spp info`: what a network file holds, and what reading it involved."""

import json
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..files.exports.legs import named_kinds
from ..graphs.graph import Graph
from ..graphs.network import CENTRE_OF
from ..graphs.timetable import Timetable
from ..wording import listed
from .reading import FILE_OR_FOLDER, Reading, reading_options


@click.command("info")
@click.argument("file", type=FILE_OR_FOLDER)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@reading_options
def command(file: Path, as_json: bool, reading: Reading) -> None:
    """Describe the network or timetable in FILE, as spp run would read it."""
    network = reading.network(file)
    facts = _of_timetable(network) if isinstance(network, Timetable) else _of_graph(network)
    facts["coordinates"] = network.positions is not None
    facts["node_columns"] = [name for name in network.node_data if name not in ("id", CENTRE_OF)]
    for hint in reading.hints(file, network):
        click.echo(hint, err=True)
    if as_json:
        click.echo(json.dumps(facts | {"notes": network.notes}))
        return
    for name, value in facts.items():
        click.echo(f"{name.replace('_', ' ').capitalize():<19}{_in_words(name, value)}")
    for note in network.notes:
        click.echo(f"- {note}")


def _of_timetable(timetable: Timetable) -> dict[str, Any]:
    named = {
        kind: [names.names[code] for code in np.unique(names.codes)]
        for kind, names in named_kinds(timetable).items()
    }
    return {
        "date": timetable.date or None,
        "trips": timetable.n_trips,
        "legs": timetable.n_edges,
        "stations": timetable.n_nodes,
        "seats": int(timetable.total_capacity),
        "largest_component": timetable.largest_component(),
        "first_departure": timetable.clock(timetable.departures.min()),
        "last_arrival": timetable.clock(timetable.arrivals.max()),
        "carriers": named.get("carrier", []),
        "routes": named.get("route", []),
        "transfer_rules": 0 if timetable.transfers is None else len(timetable.transfers.pairs),
        "lengths": timetable.lengths is not None,
    }


def _of_graph(graph: Graph) -> dict[str, Any]:
    degrees = graph.degrees
    return {
        "nodes": graph.n_nodes,
        "edges": graph.n_edges,
        "largest_component": graph.largest_component(),
        "isolated_nodes": int((degrees == 0).sum()),
        "mean_degree": float(degrees.mean()),
        "max_degree": int(degrees.max()),
        "directed": graph.directed,
        "costs": graph.weights is not None,
        "capacities": graph.capacities is not None,
        "zones": 0 if graph.zones is None else int(graph.zones.sum()),
    }


def _in_words(name: str, value: object) -> str:
    if isinstance(value, str | None):
        return value or "unknown"
    if isinstance(value, list) and name != "node_columns":
        return listed(value) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(repr, value)) or "none"
    return format(value, ",.2f" if isinstance(value, float) else ",")
