"""A store's numbers against the definitions, applied literally to the same runs."""

import numpy as np
import pytest
from scipy import stats
from sweep_helpers import compute

import spp
from spp.files.exports.nine_columns import write_nine_columns
from spp.graphs.families import Family
from spp.graphs.samples import karate_club
from spp.paths import BUNDLED_SWEEP
from spp.sweep import Plan, load
from spp.sweep.plan import Cell
from spp.sweep.results import SCALARS

KARATE = karate_club()
COSTLY = KARATE.replace(weights=1 + np.arange(78) % 3, capacities=1 + np.arange(78) % 2)


def repeat(plan, sample, number):
    graph, seed = plan.inputs(Cell(sample.budget, sample.n_nodes), number)
    if sample.budget == "explosive":
        return spp.explosive(graph.n_nodes, plan.family.mean_degree, seed, clusters=5)
    return spp.simulate(graph, sample.budget, seed=seed, demands=plan.demands, clusters=5)


def literal_scalars(run):
    values = dict.fromkeys(SCALARS, np.nan) | {"served": len(run.service.t), "p_end": run.p[-1]}
    t, largest, n = [0, *run.t], run.clusters[:, 0], run.graph.n_nodes
    if len(run.t):
        values["t_max"] = t[-1]
    if largest[0] > largest[-1]:
        after = np.argmax(-np.diff(largest)) + 1
        for side, j in (("plus", after), ("minus", after - 1)):
            for name, curve in (("p", run.p), ("P", run.P), ("S", run.S), ("t", t)):
                values[f"{name}_{side}"] = curve[j]
    for name, bound in (("half", n / 2), ("root", n**0.5)):
        if largest[0] > bound >= largest[-1]:
            j = np.flatnonzero(largest > bound)[-1]
            values |= {f"p_{name}": run.p[j], f"t_{name}": t[j + 1]}
    return values | {f"P{k}": run.clusters[:, k - 1].max() / n for k in (2, 3, 4, 5)}


def assert_scalars(sample, number, run):
    for name, value in literal_scalars(run).items():
        tolerance = 1e-5 if name.startswith("S") else 1e-12
        np.testing.assert_allclose(sample.scalars[name][number], value, 0, tolerance, err_msg=name)


@pytest.mark.parametrize(
    "plan",
    [
        Plan("64, 1500", "1, 3, inf", 35),
        Plan(300, "2", 35, family=Family("scale-free")),
        Plan(budgets="0.5, 2, inf", runs=35, network=COSTLY),
        Plan(runs=35, network=KARATE, demands=spp.DemandTable([0, 5], [33, 9], [1, 2.5])),
    ],
    ids=["erdos-renyi", "varying edges", "none or some removed", "edges left"],
)
def test_scalars_and_batch_curves_follow_their_definitions(plan, tmp_path):
    for sample in compute(plan, tmp_path / "store").samples:
        assert sample.batch_runs.tolist() == [2] * 17 + [1]
        runs = [repeat(plan, sample, number) for number in range(35)]
        for number, run in enumerate(runs):
            assert_scalars(sample, number, run)
        expected = []
        for run in runs[6:8]:
            j = np.minimum((sample.p * run.graph.n_edges + 0.5 + 1e-9).astype(int), len(run.t))
            after = np.searchsorted(run.t, sample.t, side="right")
            log_t = np.log([1, *run.t])
            expected.append([run.P[j], run.S[j], log_t[j], *np.c_[run.P, run.S, run.p][after].T])
        names = ("P", "S", "log_t", "P_at_t", "S_at_t", "p_at_t")
        for name, one, other in zip(names, *expected, strict=True):
            tolerance = 1e-12 if name.startswith("P") else 1e-3
            measured = getattr(sample, name)[3]
            np.testing.assert_allclose(measured, (one + other) / 2, 0, tolerance, err_msg=name)
        assert sample.t[-1] >= max(run.t.max(initial=0) for run in runs)


def test_frames_hold_each_run_and_the_exact_curve_within_its_errors(tmp_path):
    results = compute(Plan(256, 1, 400), tmp_path / "store")
    frame, curve = results.to_frame(), results.curves("t").query("500 < t < 100_000")
    assert frame.run.tolist() == list(range(400))
    assert frame.served.eq(512).all()
    z = (curve.p - (1 - (1 - 2 / (256 * 255)) ** curve.t)) / curve.p_error
    assert abs(z).max() < 4
    assert abs(z).max() > 0.5


def test_the_bundled_sweep_is_whole():
    results = load(BUNDLED_SWEEP)
    assert BUNDLED_SWEEP.stat().st_size < 15_000_000
    assert {"1", "2", "3", "inf"} <= set(results.budgets)
    assert results.runs == results.plan.total_runs
    assert results.engine_version <= spp.ENGINE_VERSION


def test_the_bundled_sweep_holds_what_the_engine_computes():
    """An earlier engine made it, so its runs come again in distribution only."""
    results = load(BUNDLED_SWEEP)
    for budget in results.budgets:
        sample = results.of(budget)[0]
        fresh = [literal_scalars(repeat(results.plan, sample, number)) for number in range(150)]
        for name in ("p_plus", "P_plus", "t_max", "served"):
            values = [scalars[name] for scalars in fresh]
            assert stats.ks_2samp(values, sample.scalars[name]).pvalue > 1e-4, (budget, name)


def write_tree(folder, plan, results, degree=4):
    for sample in results.samples:
        budget = sample.n_nodes if sample.budget == "inf" else sample.budget
        cell = folder / f"N{sample.n_nodes}/k{degree}/C{budget}"
        cell.mkdir(parents=True)
        for number in range(sample.runs):
            with (cell / f"full_data_{number}.csv").open("wb") as file:
                write_nine_columns(repeat(plan, sample, number), file)


def test_a_tree_of_nine_column_files_reads_like_a_store(tmp_path):
    plan = Plan("64, 128", "3, inf", 11)
    stored = compute(plan, tmp_path / "store")
    write_tree(tmp_path / "tree", plan, stored)
    read = load(tmp_path / "tree")
    assert read.plan.cells == plan.cells
    assert read.to_frame().equals(stored.to_frame())
    assert read.curves().equals(stored.curves())
    assert load(tmp_path / "tree/N64").plan.sizes == [64]


def test_an_empty_or_mixed_tree_is_refused(tmp_path):
    with pytest.raises(ValueError, match="holds no file laid out like"):
        load(tmp_path)
    plan = Plan(64, 1, 1)
    results = compute(plan, tmp_path / "store")
    for degree in (4, 6):
        write_tree(tmp_path, plan, results, degree)
    with pytest.raises(ValueError, match=r"mixes mean degrees \(k4, k6\)"):
        load(tmp_path)
