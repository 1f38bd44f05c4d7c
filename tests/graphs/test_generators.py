from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import spp
from spp.graphs.families import FAMILIES, Family


@pytest.mark.parametrize("name", FAMILIES)
def test_families_are_simple_and_seeded(name):
    family = Family(name, exponent=2.1)
    graph = family.build(2500, seed=1)
    assert spp.Graph.from_edges(graph.edges, 2500).notes == ()
    assert graph.n_edges == pytest.approx(family.expected_edges(2500), rel=0.1)
    np.testing.assert_array_equal(family.build(2500, seed=1).edges, graph.edges)


@pytest.mark.parametrize(
    ("n_nodes", "degree", "count"), [(101, 3, 151), (100, 4.1, 205), (9, 8, 36)]
)
def test_erdos_renyi_has_exactly_its_edges(n_nodes, degree, count):
    assert spp.erdos_renyi(n_nodes, degree, seed=1).to_networkx().number_of_edges() == count


@pytest.mark.parametrize(("n_nodes", "degree", "n_graphs"), [(5, 0.8, 45), (4, 1.5, 20)])
def test_erdos_renyi_graphs_are_equally_likely(n_nodes, degree, n_graphs):
    graphs = (spp.erdos_renyi(n_nodes, degree, seed).edges.tolist() for seed in range(2000))
    counts = Counter(frozenset(map(frozenset, edges)) for edges in graphs)
    assert len(counts) == n_graphs
    assert stats.chisquare(list(counts.values())).pvalue > 1e-3


@pytest.mark.parametrize(
    ("n_nodes", "degree"), [(2, 1), (5, 2), (8, 3), (9, 4), (10, 9), (60, 29), (61, 40)]
)
def test_regular_graphs_however_dense(n_nodes, degree):
    for seed in range(20):
        network = spp.random_regular(n_nodes, degree, seed).to_networkx()
        assert {count for _, count in network.degree} == {degree}
        assert nx.number_of_selfloops(network) == 0


def test_scale_free_degrees_follow_their_law():
    counts = np.bincount(spp.scale_free(40_000, exponent=2.5, min_degree=3, seed=1).degrees)
    assert counts[:3].sum() == 0
    assert len(counts) <= 201
    law = np.arange(3, 13) ** -2.5
    assert stats.chisquare(counts[3:13], law / law.sum() * counts[3:13].sum()).pvalue > 1e-3


def test_the_lattice_is_a_grid():
    assert nx.is_isomorphic(spp.square_lattice(4).to_networkx(), nx.grid_2d_graph(4, 4))


@pytest.mark.parametrize(
    ("family", "n_nodes", "message"),
    [
        (Family(mean_degree=10), 10, "more edges .50. than 10 nodes have pairs .45."),
        (Family(mean_degree=0), 10, "mean degree must be a positive"),
        (Family(), 2**40, "at most 268,435,456"),
        (Family(), 10.5, "whole number"),
        (Family("random-regular", 3), 9, "unpaired"),
        (Family("random-regular", 2.5), 8, "whole number"),
        (Family("scale-free", exponent=1), 100, "above 1"),
        (Family("scale-free", min_degree=11), 100, "at most 10"),
    ],
)
def test_refusals_name_their_cause(family, n_nodes, message):
    for attempt in (family.check, family.build):
        with pytest.raises(ValueError, match=message):
            attempt(n_nodes)
