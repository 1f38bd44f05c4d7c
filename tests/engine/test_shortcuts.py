"""Batches, walks, small blocks, kept trees and stranded nodes, each forced on small graphs."""

import math
from collections import Counter

import literal
import networkx as nx
import numpy as np
import pytest
from scipy import stats

import spp
from spp.engine.general import atlas, gravity
from spp.engine.plain import batch, blocks, process, walks
from spp.engine.plain.bounds import Bounds
from spp.jit import interpreted
from spp.model import processes, simulation
from spp.model.demand import Uniform

SHAPES = {
    "triangle": nx.cycle_graph(3),
    "bridge": nx.barbell_graph(3, 0),
    "hub": nx.wheel_graph(6),
    "lattice": nx.grid_2d_graph(3, 3),
}
# Ties, triangles and a tail, among enough lone nodes for every walk to have a ticket.
KITE = spp.Graph.from_edges(
    [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (0, 4), (4, 3), (3, 5), (5, 6)], 14
)


@pytest.fixture
def colliding(monkeypatch):
    """Batches far larger than the graph has room for."""
    for name, value in {"LEAST_WORK": 0, "AFTER_A_HIT": 1, "FIRST_SIZE": 24}.items():
        monkeypatch.setattr(batch, name, value)
    monkeypatch.setattr(walks, "LONGEST", 0)


def assert_literal(graph, budget, runs=500):
    ours = [spp.simulate(graph, budget, seed=seed) for seed in range(runs)]
    literal.assert_same_process(ours, [literal.simulate(graph, budget, s) for s in range(200)])
    for run in ours[:10]:
        literal.replay(run, budget)


def chances_of_paths(graph, budget, depth):
    """The exact chance of each sequence of the first served paths."""
    chances = {(): 1.0}
    for _ in range(depth):
        earlier, chances = chances, {}
        for paths, chance in earlier.items():
            network = literal.network_of(graph)
            for path in paths:
                literal.use(network, path)
            pairs = literal.servable(network, budget)
            for pair in pairs:
                tied = literal.cheapest_paths(network, *pair, budget)
                chances |= {(*paths, tuple(path)): chance / len(pairs) / len(tied) for path in tied}
    return chances


def assert_exact(graph, budget, depth, runs):
    chances = chances_of_paths(graph, budget, depth)
    services = (spp.simulate(graph, budget, seed=seed).service for seed in range(runs))
    seen = Counter(tuple(tuple(it.paths[k].tolist()) for k in range(depth)) for it in services)
    assert set(seen) <= set(chances)
    expected = runs * np.array([*chances.values()])
    assert stats.chisquare([seen[paths] for paths in chances], expected).pvalue > 1e-3


@pytest.mark.usefixtures("colliding")
@pytest.mark.parametrize("budget", [2, None])
@pytest.mark.parametrize("shape", SHAPES)
def test_batches_that_collide_all_the_time(shape, budget):
    assert_literal(spp.Graph.from_networkx(SHAPES[shape]), budget)


@pytest.mark.usefixtures("colliding")
@pytest.mark.parametrize("room", [batch.PATH_ROOM, 48], ids=["kept", "too long to keep"])
def test_a_path_is_uniform_after_a_tied_one_was_hit(room, monkeypatch):
    monkeypatch.setattr(batch, "PATH_ROOM", room)
    assert_exact(spp.Graph.from_networkx(nx.complete_bipartite_graph(2, 3)), None, 2, 5000)


@pytest.mark.usefixtures("colliding")
@pytest.mark.parametrize(
    ("graph", "budget"),
    [
        (spp.square_lattice(24), None),
        (spp.erdos_renyi(20_000, seed=1), None),
        (spp.scale_free(6000, 2.1, 1, seed=1), 4),
        (spp.Graph.from_networkx(nx.barbell_graph(30, 40)), None),
    ],
    ids=["lattice", "random", "hubs", "bridge"],
)
def test_the_run_is_the_same_for_any_threads_and_any_pieces(graph, budget, monkeypatch):
    alone = spp.simulate(graph, budget, seed=1)
    monkeypatch.setattr(simulation, "_WORK_SLICE", 20_000)
    monkeypatch.setattr(simulation, "usable_cores", lambda: 3)
    shared = spp.Simulation(graph, budget, seed=1, threads=3)
    while not shared.done:
        shared.advance(0)
        shared.threads = shared.threads % 5 + 1
    np.testing.assert_equal((alone.edges, alone.t), (shared.run().edges, shared.run().t))


@pytest.mark.usefixtures("colliding")
def test_batches_run_uncompiled_and_with_hubs():
    spokes = [(hub, leaf) for hub in (0, 1) for leaf in range(2 + 10 * hub, 72 + 10 * hub)]
    graph = spp.Graph.from_edges(spokes)
    run = spp.simulate(graph, seed=1, threads=2)
    assert literal.replay(run, None).number_of_edges() == 0
    with interpreted():
        np.testing.assert_equal(spp.simulate(graph, seed=1, threads=2).edges, run.edges)
    with pytest.raises(ValueError, match="number of threads must be at least 1"):
        spp.simulate(graph, threads=0)


def samplers(graph, limit):
    run = processes.start(graph, Uniform(graph.n_nodes), limit, np.random.SeedSequence(1))
    kinds = [type(run._sampler)]
    while not run.done:
        run.advance(1000)
        kinds.append(type(run._sampler))
    return list(dict.fromkeys(kinds))


@pytest.mark.parametrize("budget", [2, 3])
def test_walks(budget):
    assert samplers(KITE, budget) == [walks.Walks]
    assert_exact(KITE, budget, 1, 3000)
    assert_literal(KITE, budget)


def test_walks_give_way_to_balls_in_cliques():
    cliques = spp.Graph.from_networkx(nx.connected_caveman_graph(3, 14))
    graph = spp.Graph.from_edges(np.vstack([cliques.edges + 42 * n for n in range(4)]), 700)
    assert samplers(graph, 3) == [walks.Walks, Bounds]
    assert sorted(spp.simulate(graph, 3, seed=1).edge_ids) == list(range(graph.n_edges))


def test_small_blocks_give_way_to_balls(monkeypatch):
    monkeypatch.setattr(blocks, "LEAST_EDGES", 1)
    graph = spp.Graph.from_networkx(nx.disjoint_union(nx.path_graph(6), nx.cycle_graph(4)))
    assert samplers(graph, math.inf) == [blocks.Blocks, Bounds]
    assert_literal(graph, None)


def test_a_block_in_many_pieces_is_split_at_once(monkeypatch):
    found, components = [], process.components
    monkeypatch.setattr(process, "components", lambda *it: found.append(1) or components(*it))
    graph = spp.erdos_renyi(2**14, seed=1)
    run = processes.start(graph, Uniform(graph.n_nodes), math.inf, np.random.SeedSequence(1))
    while not found:
        run.advance(5000)
    left = sorted(map(sorted, nx.connected_components(nx.Graph(run.remaining_edges().tolist()))))
    members, places, extents, pairs, tally = run._sampler
    parts = [members[start : start + size] for start, size in extents[: tally["blocks"]]]
    assert sorted(part.tolist() for part in parts) == left
    assert pairs[1] == sum(len(part) * (len(part) - 1) for part in left)
    assert all((places[part, 1] == block).all() for block, part in enumerate(parts))
    assert (members[places[members, 0]] == members).all()


def roads(seed):
    rng = np.random.default_rng(seed)
    return spp.Graph.from_edges(
        rng.integers(9, size=(22, 2)),
        9,
        weights=rng.choice([0, 1, 1.5, 2, 3.25], 22),
        capacities=rng.integers(1, 6, 22),
        directed=seed % 2,
        zones=rng.random(9) < 0.2,
    )


@pytest.mark.parametrize("room", [atlas.ROOM, 800], ids=["every origin", "few origins"])
@pytest.mark.parametrize("budget", [None, 3])
def test_kept_and_mended_trees_give_cheapest_paths(room, budget, monkeypatch):
    monkeypatch.setattr(atlas, "TRIAL_SHARE", 1e9)
    monkeypatch.setattr(atlas, "ROOM", room)
    table = spp.DemandTable(*zip(*literal.all_pairs(9), strict=True), np.arange(1, 73))
    for seed in range(25):
        run = spp.simulate(roads(seed), budget, seed=seed, demands=table)
        assert not literal.servable(literal.replay(run, budget), budget)


@pytest.mark.parametrize("share", [1e9, 1], ids=["always mended", "often left outdated"])
def test_kept_trees_leave_ties_uniform(share, monkeypatch):
    monkeypatch.setattr(atlas, "TRIAL_SHARE", share)
    lattice = spp.square_lattice(4)
    scarce = lattice.row_of(5, 6)
    graph = lattice.replace(capacities=np.where(np.arange(24) == scarce, 600, 9999))
    run = spp.simulate(graph, demands=[(0, 15)] * 4000, seed=1)
    paths, without = [tuple(path.tolist()) for path in run.service.paths], np.arange(24) != scarce
    for drawn, left in ((paths[:1500], lattice), (paths[run.t[0] :], lattice.subgraph(without))):
        counts = Counter(drawn)
        tied = literal.cheapest_paths(literal.network_of(left), 0, 15, None)
        assert set(counts) == set(map(tuple, tied))
        assert stats.chisquare([*counts.values()]).pvalue > 1e-3


def test_stranded_nodes_are_left_out_exactly(monkeypatch):
    monkeypatch.setattr(gravity, "PATIENCE", 0)
    star = spp.Graph.from_networkx(nx.star_graph(7))
    assert_literal(star.replace(weights=[1, 2, 0, 1, 3, 0, 2]), None, 300)


@pytest.mark.parametrize("lowest", [0, 1])
def test_the_work_on_a_star_with_costs_grows_linearly(lowest):
    def work(n_leaves):
        star = spp.Graph.from_networkx(nx.star_graph(n_leaves))
        star = star.replace(weights=lowest + np.arange(n_leaves) % 5)
        run = processes.start(star, Uniform(star.n_nodes), math.inf, np.random.SeedSequence(1))
        while not run.done:
            run.advance(2**20)
        return run.log.now["work"]

    assert work(16_000) < 8**1.3 * work(2000)
