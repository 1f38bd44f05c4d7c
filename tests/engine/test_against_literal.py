"""Whole runs have the distribution of the model in which every demand is drawn."""

import functools
import math

import literal
import networkx as nx
import numpy as np
import pytest
from scipy import stats

import spp

SHAPES = {
    "one edge": nx.path_graph(2),
    "triangle and a stray node": nx.disjoint_union(nx.cycle_graph(3), nx.empty_graph(1)),
    "ring": nx.cycle_graph(9),
    "grid": nx.grid_2d_graph(3, 3),
    "two hubs": nx.barbell_graph(3, 1),
    "wheel": nx.wheel_graph(7),
    "pieces": nx.disjoint_union_all([nx.path_graph(5), nx.star_graph(3), nx.empty_graph(2)]),
}
EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (3, 4), (4, 5), (5, 3), (2, 1), (6, 5)]
COSTS = [1, 1, 2, 1, 2, 0.5, 1.5, 2, 3, 1]
CAPACITIES = [2, 1, 1, 3, 1, 2, 1, 1, 1, 2]
MASSES = [3, 0.5, 0, 1, 2, 1, 4, 1]
TRIPS = {(0, 2): 2.5, (2, 0): 0.25, (1, 5): 1, (6, 0): 3, (7, 1): 2, (4, 3): 0.5}


@functools.cache
def literal_runs(shape, budget):
    graph = spp.Graph.from_networkx(SHAPES[shape])
    return [literal.simulate(graph, budget, seed) for seed in range(400)]


@pytest.mark.usefixtures("either_sampler")
@pytest.mark.parametrize("budget", [1, 2, None])
@pytest.mark.parametrize("shape", SHAPES)
def test_plain_model(shape, budget):
    graph = spp.Graph.from_networkx(SHAPES[shape])
    runs = [spp.simulate(graph, budget, seed=seed) for seed in range(400)]
    literal.assert_same_process(runs, literal_runs(shape, budget))


def general_case(demand, directed):
    graph = spp.Graph.from_edges(EDGES, 8, weights=COSTS, capacities=CAPACITIES, directed=directed)
    pairs = literal.all_pairs(8)
    if demand == "table":
        return graph, spp.DemandTable(*zip(*TRIPS, strict=True), list(TRIPS.values())), TRIPS
    if demand == "gravity":
        volumes = {(o, d): MASSES[o] * MASSES[d] for o, d in pairs if MASSES[o] * MASSES[d]}
        return graph, spp.NodeWeights(MASSES), volumes
    return graph, None, pairs


@functools.cache
def literal_general_runs(demand, directed, budget):
    graph, _, volumes = general_case(demand, directed)
    return [literal.simulate(graph, budget, seed, volumes) for seed in range(400)]


@pytest.mark.usefixtures("either_sampler")
@pytest.mark.parametrize(("directed", "budget"), [(False, None), (True, None), (False, 2.5)])
@pytest.mark.parametrize("demand", ["uniform", "gravity", "table"])
def test_general_model(demand, directed, budget):
    graph, demands, _ = general_case(demand, directed)
    runs = [spp.simulate(graph, budget, seed=seed, demands=demands) for seed in range(400)]
    literal.assert_same_process(runs, literal_general_runs(demand, directed, budget))


@pytest.mark.usefixtures("either_sampler")
@pytest.mark.parametrize(("budget", "costs"), [(2, False), (3, False), (None, False), (3, True)])
def test_every_wait_and_every_pair_on_a_graph_with_hubs(budget, costs):
    """Given the graph that is left, the wait is geometric and the pair uniform among servable."""
    network = nx.disjoint_union(nx.star_graph(70), nx.path_graph(20))
    network.add_edges_from([(1, 2), (3, 4), (5, 71), (6, 80), (80, 7)])
    graph = spp.Graph.from_networkx(network)
    graph = graph.replace(weights=np.ones(graph.n_edges)) if costs else graph
    rng = np.random.default_rng(0)
    waits, places = [], []
    for seed in range(12):
        service = spp.simulate(graph, budget, seed=seed).service
        left = network.copy()
        for wait, path in zip(np.diff(service.t, prepend=0), service.paths, strict=True):
            distances = nx.floyd_warshall_numpy(left, nodelist=range(graph.n_nodes))
            is_open = (distances > 0) & (distances <= (budget or graph.n_nodes))
            failure = 1 - is_open.sum() / math.perm(graph.n_nodes, 2)
            waits.append(rng.uniform(failure**wait, failure ** (wait - 1)))
            length = distances[path[0], path[-1]]
            shorter, as_long = (is_open & (distances < length)).sum(), (distances == length).sum()
            places.append((shorter + rng.random() * as_long) / is_open.sum())
            left.remove_edges_from(nx.utils.pairwise(path))
    assert stats.kstest(waits, "uniform").pvalue > 1e-3
    assert stats.kstest(places, "uniform").pvalue > 1e-3
