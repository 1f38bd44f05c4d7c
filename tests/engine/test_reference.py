"""Known results: the authors' program, and what is exact at C = 1."""

import json
import math

import numpy as np
import pytest
from scipy import optimize, stats

import spp


def measure(run, name):
    quantity, _, j = name.partition("@")
    if j:
        return (
            math.log(run.t[int(j) - 1]) if quantity == "log_t" else getattr(run, quantity)[int(j)]
        )
    if name == "served":
        return len(np.unique(run.t))
    if name == "log_t_max":
        return math.log(run.t[-1])
    quantity, side = name.split("_")
    return getattr(run, quantity)[np.argmin(np.diff(run.clusters[:, 0])) + (side == "plus")]


@pytest.mark.parametrize(("engine", "count"), [("plain", 400), ("general", 50)])
def test_statistics_of_the_authors_program(shared, engine, count):
    for case in json.loads((shared / "reference" / "ensemble_statistics.json").read_text()):
        runs = []
        for seed in range(count):
            graph = spp.erdos_renyi(case["n"], case["mean_degree"], seed)
            if engine == "general":
                graph = graph.replace(
                    weights=np.ones(graph.n_edges), capacities=[1] * graph.n_edges
                )
            runs.append(spp.simulate(graph, case["budget"], seed=seed))
        for name, known in case["stats"].items():
            error = known["sd"] * math.sqrt(1 / count + 1 / case["runs"])
            mean = np.mean([measure(run, name) for run in runs])
            assert abs(mean - known["mean"]) <= 4.2 * error, (case["budget"], name)


@pytest.mark.parametrize("budget", [1, 3, 1024])
def test_the_authors_runs_through_newman_ziff(shared, budget):
    rows = np.loadtxt(shared / "reference" / f"authors_N1024_C{budget}.csv")
    edges = rows[:, 6:8].astype(int) - 1
    run = spp.Run.from_removals(spp.Graph.from_edges(edges, 1024), edges, rows[:, 8], budget)
    np.testing.assert_allclose(run.p[1:], rows[:, 0], atol=1e-10, rtol=0)
    np.testing.assert_allclose(run.P[:-1], rows[:, 1], atol=1e-10, rtol=0)
    np.testing.assert_allclose(run.S[:-1], rows[:, 5], atol=1e-10, rtol=0)


def test_unit_budget_is_ordinary_percolation():
    n_nodes, degree = 2**17, 4
    run = spp.simulate(spp.erdos_renyi(n_nodes, degree, seed=1), budget=1, seed=1)
    for p in (0.0, 0.3, 0.5, 0.65):
        giant = optimize.brentq(lambda P, p=p: 1 - P - math.exp(-degree * (1 - p) * P), 0.01, 1)
        assert run.P[round(p * len(run.t))] == pytest.approx(giant, abs=0.01)
    assert run.p[run.S.argmax()] == pytest.approx(1 - 1 / degree, abs=0.015)
    assert run.t[len(run.t) * 3 // 4] / n_nodes**2 == pytest.approx(math.log(degree) / 2, rel=0.01)
    pairs = math.comb(n_nodes, 2)
    assert stats.kstest(-np.expm1(run.t * math.log1p(-1 / pairs)), "uniform").pvalue > 1e-3


def test_sums_of_squares_pass_32_bits():
    size = 50_000
    halves = [(node, node + 1) for node in range(2 * size - 1)]
    run = spp.simulate(spp.Graph.from_edges(halves), demands=[(size - 1, size)])
    assert run.S.tolist() == [0, size]
