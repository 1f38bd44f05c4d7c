"""How a store keeps the part of a plan that never changes: its graphs, demand and seed."""

import dataclasses
import io
import json
from typing import Any

import numpy as np

from ..graphs.families import Family
from ..graphs.graph import Graph
from ..graphs.timetable import AnyNetwork, Timetable
from ..model.demand import Demand, Distant, Gravity, Listed, Table
from .plan import Cell, Plan
from .timetable_format import json_array, timetable_arrays, timetable_of

_DEMANDS: dict[str, type] = {"list": Listed, "table": Table, "gravity": Gravity, "distant": Distant}


def encode_plan(plan: Plan, engine_version: int) -> tuple[str, bytes]:
    """Return the settings as JSON, and any fixed network as a NumPy ``.npz`` archive."""
    settings: dict[str, Any] = {"engine_version": engine_version, "seed": plan.seed}
    if plan.network is None:
        assert plan.family is not None
        return json.dumps(
            settings | {"family": dataclasses.asdict(plan.family)}, default=float
        ), b""
    graph, arrays = plan.network, _decisive_arrays(plan)
    if isinstance(graph, Timetable):
        arrays |= {name: it for name, it in timetable_arrays(graph)[1].items() if it is not None}
    if graph.positions is not None:
        arrays["positions"] = graph.positions
    if graph.labels != range(graph.n_nodes):
        labels = [name if isinstance(name, str | int) else repr(name) for name in graph.labels]
        arrays["labels"] = json_array(labels)
    archive = io.BytesIO()
    np.savez_compressed(archive, allow_pickle=False, **arrays)
    return json.dumps(settings | {"name": plan.name}), archive.getvalue()


def decode_plan(text: str, archive: bytes, cells: dict[Cell, int]) -> tuple[Plan, int]:
    """Undo `encode_plan`; return the plan and the engine version."""
    settings = json.loads(text)
    if archive:
        arrays = dict(np.load(io.BytesIO(archive), allow_pickle=False))
        graph, demands = _network(arrays), _demands(arrays)
        plan = Plan(seed=settings["seed"], network=graph, demands=demands, name=settings["name"])
    else:
        size = next(iter(cells)).n_nodes
        plan = Plan(size, seed=settings["seed"], family=Family(**settings["family"]))
    return plan.with_cells(cells), settings["engine_version"]


def find_conflict(stored: Plan, asked: Plan) -> str | None:
    """Name what keeps two plans from sharing a store, if anything does."""
    if _parameters(stored.family) != _parameters(asked.family):
        return f"other graphs ({stored.describe_graphs()}, not {asked.describe_graphs()})"
    if type(stored.network) is not type(asked.network):
        return f"another kind of network ({stored.name})"
    if stored.network is not None:
        kept, given = _decisive_arrays(stored), _decisive_arrays(asked)
        for name in kept | given:
            if name not in kept or name not in given or not np.array_equal(kept[name], given[name]):
                part = "demand" if "." in name else "network"
                return f"another {part} ({stored.name} differs in: {name})"
    if stored.seed != asked.seed:
        return f"seed {stored.seed}, not {asked.seed}"
    return None


def _parameters(family: Family | None) -> tuple[object, ...]:
    """The parameters that the family's generator reads."""
    if family is None:
        return ()
    if family.name == "scale-free":
        return family.name, family.exponent, family.min_degree
    return (family.name,) if family.name == "lattice" else (family.name, family.mean_degree)


def _decisive_arrays(plan: Plan) -> dict[str, np.ndarray]:
    """Everything about a fixed network and its demand on which a run depends."""
    assert plan.network is not None
    names = ("n_nodes", "edges", "directed", "weights", "capacities", "zones")
    if isinstance(plan.network, Timetable):
        values = timetable_arrays(plan.network)[0]
    else:
        values = {name: getattr(plan.network, name) for name in names}
    for kind, demand_type in _DEMANDS.items():
        if isinstance(plan.demands, demand_type):
            for field in dataclasses.fields(demand_type):
                values[f"{kind}.{field.name}"] = getattr(plan.demands, field.name)
    return {name: np.asarray(value) for name, value in values.items() if value is not None}


def _network(arrays: dict[str, np.ndarray]) -> AnyNetwork:
    named = arrays.get("labels")
    labels = range(arrays["n_nodes"]) if named is None else json.loads(named.tobytes())
    if "departures" in arrays:
        return timetable_of(arrays, labels)
    return Graph(  # Not from_edges: a run depends on the order of the edges.
        edges=arrays["edges"],
        labels=labels,
        weights=arrays.get("weights"),
        capacities=arrays.get("capacities"),
        directed=bool(arrays["directed"]),
        positions=arrays.get("positions"),
        zones=arrays.get("zones"),
    )


def _demands(arrays: dict[str, np.ndarray]) -> Demand | None:
    for kind, demand_type in _DEMANDS.items():
        prefix = f"{kind}."
        fields = {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}
        if fields:
            return demand_type(**{k: v if v.ndim else v.item() for k, v in fields.items()})
    return None
