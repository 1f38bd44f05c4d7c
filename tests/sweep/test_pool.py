from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from dataclasses import replace

import pytest
from sweep_helpers import StandIn, assert_same, is_alive, wait_until, workers_of

from spp import ENGINE_VERSION
from spp.sweep import Plan, load
from spp.sweep.local import INTERPRETER_BYTES, LocalWorkers
from spp.sweep.plan import Cell
from spp.sweep.pool import Pool
from spp.sweep.worker import Job, work

HUGE = Plan(2**21, "inf", 100)


def test_a_killed_worker_costs_no_run(long_sweep, tmp_path):
    others = workers_of()
    with Pool(workers=2) as shared:
        sweep = shared.submit(long_sweep.plan, tmp_path / "store")
        wait_until(lambda: sweep.progress.runs_done)
        started = [worker for worker in workers_of() if worker not in others]
        assert len(started) == 2
        for worker in started:
            worker.kill()
        assert sweep.progress.state == "running"
        sweep.wait()
    assert sweep.progress.state == "finished"
    assert_same(load(tmp_path / "store"), long_sweep)
    assert workers_of() == others


def test_a_small_sweep_overtakes_a_long_run_and_cancel_ends_that_run(tmp_path):
    others = workers_of()
    with Pool(workers=1) as shared:
        huge = shared.submit(HUGE, tmp_path / "huge", owner="a")
        (busy,) = wait_until(lambda: [worker for worker in workers_of() if worker not in others])
        busy.suspend()  # As long a run as there can be, at no cost.
        small = shared.submit(Plan(64, 1, 20), tmp_path / "small", owner="b")
        assert small.wait(120)
        assert (small.progress.state, huge.progress.runs_done) == ("finished", 0)
        huge.cancel()
        assert huge.wait(60)
        assert (huge.progress.state, is_alive(busy)) == ("cancelled", False)


def test_no_more_jobs_run_than_memory_holds():
    job = Job(HUGE, Cell("inf", 2**21), range(1), None)
    workers = LocalWorkers(8, memory=round(2.5 * (job.memory + INTERPRETER_BYTES)))
    try:
        with ThreadPoolExecutor(1) as thread:
            started = list(thread.map(workers.start, [job] * 3, [True] * 3))
        assert [future is None for future in started] == [False, False, True]
        with pytest.raises(ValueError, match=r"N = 134,217,728 needs about .* GB"):
            workers.check(2**27, Plan(2**27).memory(2**27))
    finally:
        workers.close()


class OneAtATime(StandIn):
    """Holds each job until the test finishes it."""

    def __init__(self):
        self.jobs = []

    def start(self, job, urgent):
        if self.jobs and not self.jobs[-1][1].done():
            return None
        self.jobs.append((job, Future()))
        return self.jobs[-1][1]

    def turn(self, number):
        wait_until(lambda: len(self.jobs) > number)
        return self.jobs[number]


@pytest.fixture
def held(monkeypatch):
    return OneAtATime().installed(monkeypatch)


def test_owners_take_turns_however_many_sweeps_each_has(held, tmp_path):
    with Pool() as shared:
        for seed, owner in enumerate("aaab"):
            shared.submit(Plan(range(32, 48), 1, 1, seed), tmp_path / str(seed), owner)
        for number in range(12):
            job, future = held.turn(number)
            future.set_result(work(job))
    seeds = [job.plan.seed for job, _ in held.jobs[:12]]
    assert [seeds.count(seed) for seed in range(4)] == [2, 2, 2, 6]


def test_a_run_that_keeps_killing_workers_fails_its_own_sweep_only(held, tmp_path):
    with Pool() as shared:
        doomed = shared.submit(Plan(64, 1, 5), tmp_path / "doomed")
        for number in range(4):
            held.turn(number)[1].set_exception(BrokenExecutor())
        doomed.wait()
        sound = shared.submit(Plan(64, 1, 1), tmp_path / "sound")
        job, future = held.turn(4)
        future.set_result(work(job))
        sound.wait()
    assert "4 workers died" in str(doomed.error)
    assert (doomed.progress.state, sound.progress.state) == ("failed", "finished")


def test_a_worker_from_before_zones_refuses_every_job():
    job = Job(Plan(16), Cell("inf", 16), range(1), None)
    assert job.engine_version != ENGINE_VERSION  # which is what such a worker looks at
    with pytest.raises(ValueError, match="install the same spp"):
        work(replace(job, engine_version=ENGINE_VERSION))


def test_jobs_take_more_threads_only_where_memory_leaves_workers_idle():
    job = Job(HUGE, Cell("inf", 2**21), range(1), None)
    each = job.memory + INTERPRETER_BYTES
    shares = (9, 2.9, 1.9, 1.01)
    assert [LocalWorkers(4, int(n * each)).threads_for(job) for n in shares] == [1, 2, 4, 1]
