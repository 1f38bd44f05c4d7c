import dataclasses
import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from feed_helpers import feed, read
from sweep_helpers import assert_same, compute

import spp
from spp.graphs.families import Family
from spp.graphs.samples import karate_club
from spp.sweep import Plan, load
from spp.sweep.schedule import Schedule
from spp.sweep.store import Writer, expected_bytes, read_contents
from spp.sweep.worker import work

PLAN = Plan("64, 128", "2, inf", 70, seed=3)
FIXTURES = Path(__file__).parent / "stores"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("store") / "original.sqlite"
    compute(PLAN, path)
    return path


@pytest.fixture
def store(original, tmp_path):
    return Path(shutil.copy(original, tmp_path / "a store?#.sqlite"))


def edit(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def assert_refused(path, cause, plan=PLAN):
    before = path.read_bytes()
    with pytest.raises(ValueError, match=cause):
        Writer(path, plan)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_results_do_not_depend_on_the_size_or_order_of_jobs(original, tmp_path):
    results = compute(PLAN, tmp_path / "store", job_runs=3, shuffle=random.Random(1).shuffle)
    assert_same(results, load(original))


def test_extending_gives_what_asking_at_once_gives(original, tmp_path):
    path = tmp_path / "store"
    for sizes, budgets, runs in [(128, "inf", 5), (64, "2", 33), (128, "inf", 2), (64, "inf", 61)]:
        compute(Plan(sizes, budgets, runs, seed=3), path)
    assert_same(compute(PLAN, path), load(original))
    assert read_contents(path).done == read_contents(original).done
    assert path.stat().st_size < expected_bytes(PLAN)


def test_gaps_are_shown_and_then_filled(store, original):
    edit(store, "DELETE FROM tallies WHERE first_run IN (0, 8) AND n_nodes = 64")
    assert load(store).of(2)[0].run_numbers[:6].tolist() == [4, 5, 6, 7, 12, 13]
    assert_same(compute(PLAN, store), load(original))


def test_a_sweep_stopped_early_still_has_batches_to_resample(tmp_path):
    Writer(tmp_path / "store", Plan(64, 1, 10**6)).close()
    (sample,) = compute(Plan(64, 1, 40), tmp_path / "store").samples
    assert sample.batch_runs.tolist() == [2] * 20


def test_a_finished_store_is_not_rewritten(store):
    before = store.read_bytes()
    compute(PLAN, store)
    assert store.read_bytes() == before


def test_no_run_is_counted_twice(tmp_path):
    with closing(Writer(tmp_path / "store", PLAN)) as writer:
        job = Schedule(PLAN, writer.contents).peek()
        outcome = work(job)
        writer.add(job.cell, outcome.grids, outcome.tallies)
        with pytest.raises(ValueError, match="same runs"):
            writer.add(job.cell, outcome.grids, outcome.tallies)
        with pytest.raises(ValueError, match="another sweep is writing"):
            Writer(tmp_path / "store", PLAN)
        assert load(tmp_path / "store").runs == len(job.runs)


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        (Plan(64, seed=4), "seed 3, not 4"),
        (Plan(64, seed=3, family=Family(mean_degree=5)), "k = 4, not .* k = 5"),
        (Plan(64, seed=3, family=Family("lattice")), "not Square lattice"),
        (Plan(seed=3, network=karate_club(), name="karate"), "not karate"),
    ],
)
def test_a_conflicting_plan_is_refused(store, plan, cause):
    assert_refused(store, cause, plan)


def test_a_later_engine_extends_a_store_and_each_run_keeps_its_version(store, monkeypatch):
    first, before = spp.ENGINE_VERSION, load(store).of(2)[0]
    monkeypatch.setattr(spp.engine, "ENGINE_VERSION", first + 1)
    assert (load(store).engine_version, load(store).engine_versions) == (first, [first])
    results = compute(Plan(64, 2, 130, seed=3), store)  # Batches merge, across the two versions.
    assert (results.engine_version, results.engine_versions) == (first + 1, [first, first + 1])
    sample = results.of(2)[0]
    assert sample.engine_versions.tolist() == [first] * 70 + [first + 1] * 60
    np.testing.assert_equal(sample.scalars["t_max"][:70], before.scalars["t_max"])


def test_a_later_engine_finishes_a_released_store(tmp_path, monkeypatch):
    monkeypatch.setattr(spp.engine, "ENGINE_VERSION", 7)
    path = Path(shutil.copy(FIXTURES / "format-2-unfinished.sqlite", tmp_path))
    intact, before = path.read_bytes(), load(path)
    compute(Plan(32, "inf", 3, seed=5), path)
    assert path.read_bytes() == intact  # Nothing to add, so nothing to bring up to date.
    results = compute(before.plan, path)
    assert results.samples[0].engine_versions.tolist() == [1, 1, 1, 7, 7, 7]
    assert results.to_frame()[:3].equals(before.to_frame())
    np.testing.assert_equal(results.samples[0].P[:3], before.samples[0].P)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("PRAGMA user_version = 4", "format 4, newer"),
        ("PRAGMA application_id = 0", "not a sweep store"),
        ("DROP TABLE cells", "damaged"),
        ("DELETE FROM plan", "damaged"),
        ("DELETE FROM cells WHERE n_nodes = 64", "damaged"),
        ("UPDATE cells SET runs = 71", "damaged"),
        ("UPDATE tallies SET by_p = by_t WHERE first_run = 8", "damaged"),
    ],
)
def test_a_newer_foreign_or_edited_store_is_refused(store, statement, cause):
    edit(store, statement)
    assert_refused(store, cause)
    with pytest.raises(ValueError, match=cause):
        load(store)


@pytest.mark.parametrize("content", [b"x", b"p,P\n0,1\n" * 100])
def test_another_kind_of_file_is_never_overwritten(store, content):
    store.write_bytes(content)
    assert_refused(store, "not a sweep store")


def test_damaged_bytes_give_a_refusal_or_the_same_results(store, original):
    intact, expected, rng = store.read_bytes(), load(original), random.Random(2)
    store.write_bytes(intact[: len(intact) // 2])
    assert_refused(store, "damaged")
    refused = 0
    for _ in range(40):
        damaged = bytearray(intact)
        damaged[rng.randrange(100, rng.choice([20_000, len(intact)]))] ^= 1 << rng.randrange(8)
        store.write_bytes(damaged)
        try:
            results = load(store)
        except ValueError:
            refused += 1
            assert_refused(store, "damaged")
        else:
            assert_same(results, expected)
    assert refused >= 10


def test_a_fixed_network_and_its_demand_are_kept(tmp_path):
    graph = spp.Graph.from_edges(
        [(0, 1), (2, 1), (1, 3), (3, 0)],
        weights=[1, 2.5, 1, 3],
        capacities=[2, 1, 1, 3],
        directed=True,
        labels=["a", "<b>", 7, "é"],
    )
    plan = Plan(runs=9, network=graph, demands=spp.NodeWeights("degree"), name="mine")
    compute(plan.with_cells(dict.fromkeys(plan.cells, 2)), tmp_path / "first")
    kept = load(tmp_path / "first").plan
    assert (kept.name, kept.network.labels) == ("mine", graph.labels)
    extended = compute(kept.with_cells(plan.cells), tmp_path / "first")
    assert_same(extended, compute(plan, tmp_path / "second"))
    (tmp_path / "second").unlink()
    assert_refused(tmp_path / "first", "another demand", Plan(network=graph))
    assert_refused(tmp_path / "first", "another network", Plan(network=graph.replace(weights=None)))


def test_a_timetable_is_kept_whole(tmp_path):
    rules = {"cooperation": "alliances", "alliances": "r+b", "interline": 200, "window": "7-9"}
    transfers = "from_stop_id,to_stop_id,transfer_type\nb2,b1,3\n"
    timetable = read(feed(transfers=transfers + "b1,b2,1\n"), seats=3, **rules)
    timetable = timetable.replace(access=np.array([[1, 1], [0, 1], [1, 1]], bool))
    plan = Plan(runs=5, network=timetable, demands=spp.NodeWeights("degree", decay=2))
    whole = compute(plan, tmp_path / "whole")
    (tmp_path / "whole").unlink()
    kept = compute(plan.with_cells(dict.fromkeys(plan.cells, 2)), path := tmp_path / "store").plan
    for field in dataclasses.fields(timetable):
        np.testing.assert_equal(getattr(kept.network, field.name), getattr(timetable, field.name))
    np.testing.assert_equal(vars(kept.demands), vars(plan.demands))
    assert_same(compute(kept.with_cells(plan.cells), path), whole)
    for change in ({"seats": 4}, {"cost": "legs"}, {"transfers": None}, {"access": None}):
        other = Plan(network=timetable.replace(**change), demands=plan.demands)
        assert_refused(path, "another network", other)
    nearer = spp.NodeWeights("degree", decay=1)
    assert_refused(path, "another demand", Plan(network=timetable, demands=nearer))
    assert_refused(path, "another kind of network", Plan(network=karate_club()))


def test_stores_of_format_1_keep_opening():
    """These files are never made again: every later version must read them as they are."""
    results = load(FIXTURES / "format-1-family.sqlite")
    assert results.plan.describe() == "Erdős–Rényi, k = 4; N = 32, 64; C = 1, ∞; 3 runs each"
    sample = results.of("inf")[1]
    assert {name: values[1] for name, values in sample.scalars.items()} == pytest.approx(
        {"p_plus": 83 / 128, "P_plus": 28 / 64, "S_plus": 77 / 18, "t_plus": 32}
        | {"p_minus": 82 / 128, "P_minus": 39 / 64, "S_minus": 1.32, "t_minus": 32}
        | {"t_max": 4673, "served": 48, "p_end": 1}
        | {"p_half": 82 / 128, "t_half": 32, "p_root": 98 / 128, "t_root": 43}
        | {"P2": 11 / 64, "P3": 4 / 64, "P4": 4 / 64, "P5": 3 / 64},
        abs=1e-5,
    )
    by_p = [sample.p[80], *(sample.mean(name)[80] for name in ("P", "S", "log_t"))]
    by_t = [sample.t[25], *(sample.mean(f"{name}_at_t")[25] for name in "PSp")]
    np.testing.assert_allclose(by_p, [0.625, 0.546875, 2.264974, 3.439290], atol=1e-6)
    np.testing.assert_allclose(by_t, [25, 0.723958, 1.439453, 0.515625], atol=1e-6)
    fixed = load(FIXTURES / "format-1-network.sqlite")
    assert fixed.plan.network.labels == ["a", "b", "c"]
    assert fixed.plan.network.weights.tolist() == [1, 2.5]
    assert fixed.plan.demands.volumes.tolist() == [3]
    assert fixed.to_frame().p_end.tolist() == [0.5, 0.5]


@pytest.mark.parametrize(("version", "served", "p_end"), [(1, None, 0.5), (2, 3, 0.25)])
def test_a_released_store_of_a_network_can_be_extended(version, served, p_end, tmp_path):
    """In the second, paths go round the zone b, and over an unlimited edge of no cost."""
    path = Path(shutil.copy(FIXTURES / f"format-{version}-network.sqlite", tmp_path))
    plan = load(path).plan
    runs = compute(plan.with_cells(dict.fromkeys(plan.cells, 4)), path).to_frame()
    assert runs.p_end.tolist() == [p_end] * 4
    assert runs.served.tolist() == [served or runs.served[0]] * 4
    if plan.network.zones is not None:
        crossed = Plan(network=plan.network.replace(zones=None), demands=plan.demands)
        assert_refused(path, "differs in: zones", crossed)
