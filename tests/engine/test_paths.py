"""Paths are uniform among the shortest, in each of the engine's four searches."""

import math
from collections import Counter

import literal
import networkx as nx
import numpy as np
import pytest
from scipy import stats

import spp
from spp.engine.chance import new_state
from spp.engine.general import gravity
from spp.engine.plain.adjacency import new_adjacency
from spp.engine.plain.ball_search import search_ball
from spp.engine.plain.frontier import new_search
from spp.engine.plain.search import FOUND, search_between
from spp.jit import kernel

# From 0 to 9, node 7 is reached by four paths and node 8 by one: uniform parents would be wrong.
LOPSIDED = [(0, 1), (0, 2), (0, 3), (1, 4), (2, 4), (3, 4), (3, 5), (4, 7), (5, 7), (3, 6), (6, 8)]
LOPSIDED += [(7, 9), (8, 9), (9, 10), (9, 11), (10, 12), (11, 12)]


@kernel
def between(adjacency, search, rng, origin, destination):
    outcome, size, _, _ = search_between(adjacency, search, rng, origin, destination, 10**6)
    return size if outcome == FOUND else 0


@kernel
def in_ball(adjacency, search, bound, rng, origin, rank, limit):
    return search_ball(adjacency, search, bound, rng, origin, rank, limit)[0]


def prepare(graph):
    search = new_search(graph.n_nodes, graph.n_edges)
    return new_adjacency(graph.n_nodes, graph.edges), search, new_state(np.random.SeedSequence(1))


def plain_paths(graph, origin, destination, count):
    adjacency, search, rng = prepare(graph)
    for _ in range(count):
        length = between(adjacency, search, rng, origin, destination)
        yield tuple(search.path[: length + 1].tolist())


def general_paths(graph, origin, destination, count):
    roomy = graph.replace(
        capacities=np.full(graph.n_edges, count), labels=None, n_nodes=graph.n_nodes
    )
    run = spp.simulate(roomy, demands=[(origin, destination)] * count, seed=1)
    return (tuple(path.tolist()) for path in run.service.paths)


def assert_uniform(drawn, graph, origin, destination):
    counts = Counter(drawn)
    paths = literal.cheapest_paths(literal.network_of(graph), origin, destination, None)
    assert set(counts) == set(map(tuple, paths))
    assert len(paths) == 1 or stats.chisquare(list(counts.values())).pvalue > 1e-4


@pytest.mark.parametrize("ends", [(0, 9), (9, 0), (0, 12), (12, 0), (1, 8)])
@pytest.mark.parametrize("hub", [None, 4, 9])
def test_between_two_nodes(ends, hub):
    leaves = [] if hub is None else [(hub, leaf) for leaf in range(13, 100)]
    graph = spp.Graph.from_edges(LOPSIDED + leaves)
    assert_uniform(plain_paths(graph, *ends, 3000), graph, *ends)
    assert_uniform(general_paths(graph, *ends, 3000), graph, *ends)


@pytest.mark.parametrize("limit", [2, 3, 4, 6])
@pytest.mark.parametrize("room", [0, 40], ids=["ranking nodes", "ranking arcs"])
def test_each_node_of_a_ball_has_one_ticket_and_a_uniform_path(limit, room):
    graph = spp.Graph.from_edges([*LOPSIDED, (1, 2), (4, 5)])
    adjacency, search, rng = prepare(graph)
    ball = set(nx.ego_graph(graph.to_networkx(), 0, limit, center=False))
    reached = []
    for rank in range(len(ball) + room):
        bound = np.full(graph.n_nodes, len(ball) + room, np.int32)
        if in_ball(adjacency, search, bound, rng, 0, rank, limit) > 0:
            lengths = (in_ball(adjacency, search, bound, rng, 0, rank, limit) for _ in range(300))
            drawn = [tuple(search.path[: length + 1].tolist()) for length in lengths]
            reached.append(drawn[0][-1])
            assert_uniform(drawn, graph, 0, reached[-1])
    assert sorted(reached) == sorted(ball)


def test_to_a_destination_drawn_by_weight(monkeypatch):
    # Node 13 is demanded most and cannot be reached, which hands over to the sampler with bounds.
    monkeypatch.setattr(gravity, "REVIEW_PERIOD", 1)
    graph = spp.Graph.from_edges(LOPSIDED, 14, capacities=[4000] * len(LOPSIDED), directed=True)
    run = spp.simulate(graph, seed=1, demands=spp.NodeWeights({0: 1, 12: 1, 13: 1000}))
    first = list(run.service.paths)[:3000]
    assert_uniform((tuple(path.tolist()) for path in first), graph, 0, 12)


def test_counts_past_the_range_of_floats():
    """Two chains of diamonds have 2^1100 and 3 × 2^1100 paths, one early on and one late."""

    def chain(name, widths):
        stops = ["start", *((name, place) for place in range(1, len(widths))), "end"]
        for place, width in enumerate(widths):
            for branch in range(width):
                yield from nx.utils.pairwise(
                    [stops[place], (name, place, branch), stops[place + 1]]
                )

    network = nx.Graph(
        [*chain("a", [2] * 1100 + [1] * 1101), *chain("b", [1] * 1100 + [3] + [2] * 1100)]
    )
    graph = spp.Graph.from_networkx(network)
    ends = graph.index_of("start"), graph.index_of("end")
    for draw in (plain_paths, general_paths):
        through_b = sum(graph.labels[path[1]][0] == "b" for path in draw(graph, *ends, 300))
        assert stats.binomtest(through_b, 300, 0.75).pvalue > 1e-3


def test_a_lattice_is_crossed_by_the_hypergeometric_law():
    side = 40
    graph = spp.square_lattice(side)
    columns = [path[side - 1] % side for path in plain_paths(graph, 0, side * side - 1, 1500)]
    expected = stats.hypergeom(2 * (side - 1), side - 1, side - 1)
    assert abs(np.mean(columns) - expected.mean()) < 4 * expected.std() / math.sqrt(1500)
    assert np.std(columns) == pytest.approx(expected.std(), rel=0.08)


def test_costs_tie_within_the_tolerance():
    edges = [(0, 1), (1, 3), (0, 3), (0, 2), (2, 3)]
    graph = spp.Graph.from_edges(edges, weights=[0.1, 0.2, 0.3, 0.15, 0.15 + 1e-7])
    counts = Counter(general_paths(graph, 0, 3, 1000))
    assert set(counts) == {(0, 1, 3), (0, 3)}
    assert stats.chisquare(list(counts.values())).pvalue > 1e-3
    assert len(spp.simulate(graph, 0.3, demands=[(0, 3)] * 3, seed=1).service) == 2


def test_an_edge_cheaper_than_the_tolerance_is_not_travelled_twice():
    graph = spp.Graph.from_edges([(0, 1), (1, 2), (1, 3), (3, 4)], weights=[1, 1e-13, 1, 1e-13])
    assert set(general_paths(graph, 0, 4, 200)) == {(0, 1, 3, 4)}
