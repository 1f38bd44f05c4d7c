"""`spp info`: what a network file holds, and what reading it involved."""

import json
from pathlib import Path
from typing import Any

import click

from ..files.networks import read_graph
from ..graphs.network import CENTRE_OF
from .reading import FILE_OR_FOLDER, reading_options


@click.command("info")
@click.argument("file", type=FILE_OR_FOLDER)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@reading_options
def command(file: Path, as_json: bool, reading: dict[str, Any]) -> None:
    """Describe the network in FILE, as spp run would read it."""
    graph = read_graph(file, **reading)
    degrees = graph.degrees
    facts = {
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
        "coordinates": graph.positions is not None,
        "node_columns": [name for name in graph.node_data if name not in ("id", CENTRE_OF)],
    }
    if as_json:
        click.echo(json.dumps(facts | {"notes": graph.notes}))
        return
    for name, value in facts.items():
        click.echo(f"{name.replace('_', ' ').capitalize():<19}{_in_words(value)}")
    for note in graph.notes:
        click.echo(f"- {note}")


def _in_words(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(repr, value)) or "none"
    return format(value, ",.2f" if isinstance(value, float) else ",")
