"""A real Dask scheduler and two worker processes, all on loopback."""

import json
import subprocess
import sys

import pytest
from sweep_helpers import assert_same, wait_until

import spp
from spp.sweep import Plan, load
from spp.sweep.pool import Pool

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")
    started = []

    def start(role, *options):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *options]
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        started.append(subprocess.Popen([*command, *local], stderr=subprocess.DEVNULL, cwd=folder))

    try:
        card = folder / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        for name in "01":
            start("worker", address, "--no-nanny", "--nthreads", "1", "--name", name)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield address, client, started
    finally:
        for process in started:
            process.kill()
            process.wait()


def executing(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


def test_a_worker_killed_mid_run_changes_nothing(cluster, long_sweep, tmp_path):
    address, client, (_, worker, _) = cluster
    with Pool(scheduler=address) as pool:
        sweep = pool.submit(long_sweep.plan, tmp_path / "store")
        wait_until(lambda: sweep.progress.runs_done and all(client.processing().values()))
        worker.kill()
        assert sweep.progress.state == "running"
        assert sweep.wait(120)
    assert sweep.error is None
    assert_same(load(tmp_path / "store"), long_sweep)


def test_cancel_stops_a_run_on_the_cluster(cluster, tmp_path):
    address, client, _ = cluster
    with Pool(scheduler=address) as pool:
        # One run that would take many minutes.
        lattice = spp.square_lattice(300)
        endless = Plan(runs=1, network=lattice.replace(capacities=[250] * lattice.n_edges))
        sweep = pool.submit(endless, tmp_path / "store")
        wait_until(lambda: executing(client))
        sweep.cancel()
        wait_until(lambda: not executing(client), seconds=60)
    assert (sweep.progress.state, sweep.progress.runs_done) == ("cancelled", 0)


def test_a_lost_scheduler_ends_the_sweep_with_its_cause(cluster, tmp_path):
    address, _, (scheduler, *_) = cluster
    with Pool(scheduler=address) as pool:
        sweep = pool.submit(Plan(256, 1, 10**6), tmp_path / "store")
        saved = wait_until(lambda: sweep.progress.runs_done)
        scheduler.kill()
        assert sweep.wait(120)
    assert "lost the Dask scheduler" in str(sweep.error)
    assert load(tmp_path / "store").runs >= saved
