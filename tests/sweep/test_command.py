"""`spp sweep`, and what becomes of its store when it is stopped."""

import os
import signal
import subprocess
import sys

import pandas as pd
import psutil
import pytest
from click.testing import CliRunner
from sweep_helpers import assert_same, compute, is_alive, wait_until

from spp.cli import main
from spp.sweep import load
from spp.sweep.store import read_contents

LONG = "sweep --sizes 2^7..2^12 --budgets 1,3,inf --runs 20 --seed 5 --workers 1 --out"
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


def launch(path, **options):
    command = [sys.executable, "-m", "spp", *LONG.split(), path]
    return subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True, **options
    )


def runs_done(path):
    try:
        return read_contents(path).runs_done
    except (ValueError, FileNotFoundError):
        return 0


@posix
@pytest.mark.parametrize("stop", ["ctrl-c", "kill"])
def test_a_stopped_sweep_leaves_no_process_and_resumes(stop, long_sweep, tmp_path):
    path = tmp_path / "store"
    with launch(path) as process:
        saved = wait_until(lambda: runs_done(path))
        children = psutil.Process(process.pid).children(recursive=True)
        if stop == "ctrl-c":  # A terminal signals the whole group.
            os.killpg(process.pid, signal.SIGINT)
        else:
            process.kill()
        message = process.stderr.read()
    if stop == "ctrl-c":
        assert process.returncode == 130
        assert "the same command resumes" in message
        assert "Traceback" not in message
    assert children
    wait_until(lambda: not any(map(is_alive, children)), seconds=20)
    assert saved <= runs_done(path) < long_sweep.runs
    assert_same(compute(long_sweep.plan, path), long_sweep)


@posix
def test_a_full_disk_stops_the_sweep_and_the_store_alone_resumes_it(long_sweep, tmp_path):
    import resource

    path, room = tmp_path / "store", (300_000, 300_000)
    with launch(
        path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, room)
    ) as process:
        message = process.stderr.read()
    assert process.returncode == 1
    assert "make room on the disk" in message.splitlines()[-1]
    assert 0 < runs_done(path) < long_sweep.runs
    result = CliRunner().invoke(main, ["sweep", "--out", str(path), "--workers", "1"])
    assert "(360 in all)" in result.output
    assert_same(load(path), long_sweep)


@posix
def test_a_writer_killed_in_the_middle_of_a_commit_is_rolled_back(long_sweep, tmp_path):
    path = tmp_path / "store"
    compute(long_sweep.plan, path)
    intact = path.read_bytes()
    script = f"""import os, sqlite3
database = sqlite3.connect({str(path)!r})
database.execute("PRAGMA cache_size = 1")
database.execute("UPDATE tallies SET by_p = zeroblob(3000)")
os.kill(os.getpid(), 9)"""
    subprocess.run([sys.executable, "-c", script], check=False)
    assert path.read_bytes() != intact
    assert_same(load(path), long_sweep)


def test_a_network_file_is_swept_and_exported(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ring.csv").write_text("source,target\na,b\nb,c\nc,d\nd,a\n")
    command = "sweep ring.csv --budgets 1,2 --runs 6 --workers 1 --out s --csv r.csv --curves c.csv"
    result = CliRunner().invoke(main, command.split())
    assert result.exit_code == 0, result.output
    assert pd.read_csv("r.csv").query("budget == 1").served.tolist() == [4] * 6
    assert pd.read_csv("c.csv").query("budget == 1").p.tolist() == [0, 0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--out s", "give --sizes or a network FILE"),
        ("--sizes 64 --budgets 0 --out s", "budget must be a positive"),
        ("--sizes 64 --workers 0 --out s", "workers must be at least 1"),
        ("--sizes 64 --directed --out s", "--directed needs a network FILE"),
        ("a.csv --sizes 64 --out s", "--sizes is for generated graphs"),
        ("--sizes 64 --out nowhere/s", "folder nowhere does not exist"),
        ("--sizes 64 --out s --csv s", "would be overwritten"),
    ],
)
def test_bad_input_gets_one_line_and_makes_no_file(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, ["sweep", *arguments.split()])
    (line,) = result.output.splitlines()
    assert result.exit_code == 1
    assert cause in line
    assert not list(tmp_path.iterdir())
