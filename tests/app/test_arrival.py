"""What is done, shared and put off, so that a first plot comes soon."""

import os
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from app.step.state import StepState
from app.visit import engine, server
from app.visit.visit import Visit
from spp.drawing.warming import warm_up

FIRST_START = """
import psutil
from app.step.state import StepState
from app.visit import engine
from app.visit.visit import Visit

closers = []
engine.start(closers.append)
timeline = StepState(Visit()).exhibit.timeline
print(engine.ready.is_set(), len(psutil.Process().children()), timeline.end)
print(psutil.Process().children()[0].nice() == psutil.Process().nice())
closers.pop()()
engine.ready.wait()
print(len(psutil.Process().children()))
"""


@pytest.mark.slow
def test_a_first_start_shows_the_same_run_while_another_process_compiles(tmp_path):
    said = subprocess.check_output(
        [sys.executable, "-c", FIRST_START],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        text=True,
    )
    end = StepState(Visit()).exhibit.timeline.end
    assert said.split() == ["False", "1", str(end), "True", "0"]


NOT_WARMED = """
import gc
from numba.core.dispatcher import Dispatcher
from spp.drawing.warming import warm_up
warm_up()
kernels = [it for it in gc.get_objects() if issubclass(type(it), Dispatcher)]
kernels = [it for it in kernels if it.__module__.startswith("spp.")]
print(len(kernels), *(it.__name__ for it in kernels if not it.signatures))
"""


def test_warming_up_leaves_no_kernel_for_a_visitor_to_compile():
    count, *left = subprocess.check_output([sys.executable, "-c", NOT_WARMED], text=True).split()
    assert int(count) > 20 and left == []


def test_a_later_start_needs_no_other_process():
    warm_up()
    closers = []
    engine.start(closers.append)
    assert engine.ready.wait(60) and not closers


def test_a_run_that_anyone_has_opened_comes_with_the_page():
    def opened(visit):
        visit.open("step", graph="karate", seed=71, step=3)
        return StepState(visit)

    never_ready = Mock()  # a gate that lets nothing in
    assert opened(Visit(gate=never_ready)).exhibit is None
    first, second = opened(Visit()), opened(Visit(gate=never_ready))
    assert second.exhibit is first.exhibit and second.sentence.startswith("Demand 3")
    first.pick(0)
    first.pick(1)
    assert not opened(Visit()).exhibit.choices


def test_chores_wait_for_as_long_as_pages_are_active(monkeypatch):
    now, visits = [0.0], [2, 5]

    def sleep(seconds):
        end = now[0] + seconds
        while visits and visits[0] < end:
            now[0] = visits.pop(0)
            server.note_activity()
        now[0] = end

    monkeypatch.setattr(server, "time", Mock(monotonic=lambda: now[0], sleep=sleep))
    server.note_activity()
    server.wait_for_lull()
    assert now[0] == 5 + server.LULL_SECONDS
