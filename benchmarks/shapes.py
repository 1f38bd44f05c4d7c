"""Graphs that could trip the engine up, and what streaming adds to a plain run."""

import statistics
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import numpy as np

import spp
from spp.model.budget import Budget
from spp.model.simulation import warm_up

from .measuring import print_header, print_row, seconds

N = 2**18
BUDGETS = [Budget.parse(budget) for budget in (2, 3, 50, None)]
SHAPES: dict[str, Callable[[], spp.Graph]] = {
    "Erdős–Rényi, k = 4": lambda: spp.erdos_renyi(N, 4, seed=1),
    "Scale-free, exponent 2.1": lambda: spp.scale_free(N, 2.1, 2, seed=1),
    "512 × 512 lattice": lambda: spp.square_lattice(512),
    "Star": lambda: star(N),
    "Path": lambda: spp.Graph.from_edges(np.column_stack([np.arange(N - 1), np.arange(1, N)])),
    "Dense, half of all pairs": lambda: spp.erdos_renyi(1024, 512, seed=1),
    "98% isolated nodes": lambda: spp.Graph.from_edges(spp.erdos_renyi(4096, seed=1).edges, N),
}


def star(n_nodes: int) -> spp.Graph:
    return spp.Graph.from_edges(np.column_stack([np.zeros(n_nodes - 1), np.arange(1, n_nodes)]))


def print_shapes() -> None:
    print_header(["Graph", "Nodes", "Edges", *(f"C = {budget.title} (s)" for budget in BUDGETS)])
    for name, build in SHAPES.items():
        graph = build()
        times = [seconds(spp.simulate, graph, budget, seed=1) for budget in BUDGETS]
        print_row(name, f"{graph.n_nodes:,}", f"{graph.n_edges:,}", *(f"{t:.2g}" for t in times))


def print_streaming() -> None:
    def plain(budget: Budget) -> object:
        run = spp.simulate(graph, budget, seed=1)
        return run.p, run.P

    def streamed(budget: Budget) -> object:
        return deque(spp.Simulation(graph, budget, seed=1).stream(), maxlen=0)

    graph = spp.erdos_renyi(2**20, 4, seed=1)
    print_header(["C at N = 2^20", "Streamed / plain"])
    for budget in map(Budget.parse, [1, 2, 3, None]):
        ratios = [seconds(streamed, budget) / seconds(plain, budget) for _ in range(3)]
        print_row(budget.title, f"{statistics.median(ratios):.2f}")


def with_costs(graph: spp.Graph) -> spp.Graph:
    return graph.replace(weights=np.random.default_rng(1).uniform(1, 10, graph.n_edges))


def print_costs() -> None:
    graph = spp.erdos_renyi(2**16, 4, seed=1)
    pairs = [
        [seconds(spp.simulate, one, seed=seed) for one in (graph, with_costs(graph))]
        for seed in range(7)
    ]
    plain, costly = np.median(pairs, axis=0)
    print(f"\nErdős–Rényi at 2^16: {plain:.3g} s, and {costly / plain:.1f} times that with costs.")
    sizes = 2 ** np.arange(12, 19, 2)
    times = [seconds(spp.simulate, with_costs(star(int(size))), seed=1) for size in sizes]
    exponent = np.polyfit(np.log(sizes), np.log(times), 1)[0]
    print(f"A star with costs: {times[-1]:.2g} s at 2^18, growing as N^{exponent:.2f} from 2^12.")


def print_roads(folder: Path) -> None:
    columns: dict[str, Any] = {"weight": "length", "capacity": "capacity", "directed": True}
    roads = spp.read_graph(folder / "ChicagoSketch_net.tntp", **columns)
    trips = spp.read_demand(folder / "ChicagoSketch_trips.tntp")
    times = [seconds(spp.simulate, roads, demands=trips, seed=seed) for seed in range(3)]
    print(f"Chicago Sketch by length, with capacities and trips: {statistics.median(times):.3g} s.")


@click.command(help=__doc__)
@click.option("--roads", type=click.Path(exists=True, path_type=Path), help="Has Chicago Sketch.")
def main(roads: Path | None) -> None:
    warm_up()
    print_shapes()
    print_streaming()
    print_costs()
    if roads:
        print_roads(roads)


if __name__ == "__main__":
    main()
