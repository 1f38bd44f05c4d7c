"""Whatever the graph and the demand, a run replays step by step in networkx."""

import itertools
from unittest import mock

import literal
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spp
from spp.engine.general import gravity
from spp.engine.plain import blocks

seeds = st.integers(0, 2**32)
periods = st.sampled_from([1, 128])


@st.composite
def graphs(draw, general=False):
    n_nodes = draw(st.integers(2, 14))
    pairs = st.sampled_from(list(itertools.permutations(range(n_nodes), 2)))
    edges = draw(st.lists(pairs, max_size=36))
    if not general:
        return spp.Graph.from_edges(edges, n_nodes)

    def column(values):
        sized = st.lists(st.sampled_from(values), min_size=len(edges), max_size=len(edges))
        return draw(st.none() | sized)

    return spp.Graph.from_edges(
        edges,
        n_nodes,
        weights=column([0.25, 0.5, 1, 2, 3]),
        capacities=column([1, 2, 3]),
        directed=draw(st.booleans()),
    )


@settings(max_examples=150)
@given(graphs(), st.sampled_from([1, 2, 3, 5, None]), seeds, periods)
def test_plain_runs_remove_every_edge(graph, budget, seed, period):
    with mock.patch.object(blocks, "REVIEW_PERIOD", period):
        run = spp.simulate(graph, budget, seed=seed, clusters=5)
    assert literal.replay(run, budget).number_of_edges() == 0
    assert sorted(run.edge_ids) == list(range(graph.n_edges))


@settings(max_examples=150)
@given(graphs(general=True), st.sampled_from([1, 2.5, None]), seeds, periods, st.data())
def test_random_demand_ends_when_no_demanded_pair_can_be_served(graph, budget, seed, period, data):
    nodes = st.integers(0, graph.n_nodes - 1)
    chosen = data.draw(st.lists(nodes, min_size=2, max_size=6, unique=True))
    among = list(itertools.permutations(chosen, 2))
    demands, demanded = data.draw(
        st.sampled_from(
            [
                (None, literal.all_pairs(graph.n_nodes)),
                (spp.NodeWeights({node: 1 + node / 3 for node in chosen}), among),
                (
                    spp.DemandTable(chosen[:-1], chosen[1:], [0.5] * (len(chosen) - 1)),
                    list(itertools.pairwise(chosen)),
                ),
            ]
        )
    )
    with mock.patch.object(gravity, "REVIEW_PERIOD", period):
        run = spp.simulate(graph, budget, seed=seed, demands=demands, clusters=3)
    assert not literal.servable(literal.replay(run, budget), budget) & set(demanded)
    assert all((path[0], path[-1]) in demanded for path in run.service.paths)


@given(graphs(general=True), st.sampled_from([1, 2.5, None]), seeds, st.data())
def test_a_list_is_served_in_order_and_refused_only_for_cause(graph, budget, seed, data):
    demands = data.draw(st.lists(st.sampled_from(list(literal.all_pairs(graph.n_nodes)))))
    run = spp.simulate(graph, budget, seed=seed, demands=demands)
    literal.replay(run, budget)
    served = dict(zip(run.service.t.tolist(), run.service.paths, strict=True))
    network = literal.network_of(graph)
    for t, pair in enumerate(demands, start=1):
        assert bool(literal.cheapest_paths(network, *pair, budget)) == (t in served)
        if t in served:
            assert (served[t][0], served[t][-1]) == pair
            literal.use(network, served[t].tolist())
    assert run.service.share.tolist() == [rank / t for rank, t in enumerate(served, start=1)]


@pytest.mark.parametrize("budget", [2, 3, None])
def test_hubs_and_long_neighbour_lists(budget):
    spokes = [(hub, leaf) for hub in (0, 1) for leaf in range(2 + 30 * hub, 100 + 30 * hub)]
    extra = spp.erdos_renyi(130, 1.5, seed=1).edges
    run = spp.simulate(spp.Graph.from_edges(np.vstack([spokes, extra])), budget, seed=2, clusters=5)
    assert literal.replay(run, budget).number_of_edges() == 0
