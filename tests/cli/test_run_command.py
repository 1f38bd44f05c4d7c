import io
import json
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import spp
from spp.cli import main
from spp.files.exports import runs


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("net.csv").write_text("from,to,km,lanes\na,b,2,1\nb,c,3,2\na,c,9,1\nd,d,1,1\n")
    Path("trips.csv").write_text("from,to,am,pm\na,c,1,0\nb,c,0,1\n")
    Path("people.csv").write_text("id,people\na,1\nb,2\nc,0\nd,0\n")
    return lambda line, *more: CliRunner().invoke(main, [*line.split(), *map(str, more)])


def test_info(command):
    facts = json.loads(command("info net.csv --json").stdout)
    assert (facts["nodes"], facts["edges"], facts["largest_component"]) == (4, 3, 3)
    assert facts["notes"] == ["Dropped 1 self-loop."]
    assert "'people'" in command("info net.csv --node-table people.csv").stdout


def test_a_generated_run_is_the_library_s(command):
    assert command("run --nodes 2^7 --budget 3 --seed 5 --threads 2 --out run.csv").exit_code == 0
    run = spp.simulate(spp.erdos_renyi(128, seed=5), 3, seed=5)
    table = pd.read_csv("run.csv")
    assert table[["source", "target"]].to_numpy().tolist() == run.edges.tolist()
    assert (table.t.tolist(), table.S.tolist()) == (run.t.tolist(), pytest.approx(run.S[1:]))


def test_a_drawn_seed_is_reported_and_repeats_the_run(command):
    first = command("run --nodes 30")
    seed = first.stderr.split("seed ")[1].split(")")[0]
    assert command("run --nodes 30 --seed", seed).stdout == first.stdout


@pytest.mark.parametrize(
    ("demand", "removed"),
    [
        ("--demand trips.csv --demand-volume am --budget 5", ["ab"]),
        ("--demand trips.csv --demand-volume pm", ["bc"]),
        ("--demand-list trips.csv", ["ab", "bc"]),
        ("--node-weights people.csv", ["ab"]),
        ("--node-weights people --node-table people.csv", ["ab"]),
        ("--node-weights degree --budget 2", ["ab"]),
    ],
)
def test_costs_capacities_directions_and_demand(command, demand, removed):
    result = command(f"run net.csv --weight km --capacity lanes --directed --seed 1 {demand}")
    table = pd.read_csv(io.StringIO(result.stdout))
    assert (table.source + table.target).tolist() == removed
    assert "No demand is left" in result.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "give a network FILE"),
        ("missing.csv", "No such file"),
        ("--nodes 10 --budget 0", "budget must be"),
        ("--nodes 4 --mean-degree 9", "pairs"),
        ("net.csv --nodes 10", "--nodes is for generated graphs"),
        ("--nodes 10 --directed", "--directed needs a network FILE"),
        ("net.csv --demand trips.csv", "--demand-volume"),
        ("net.csv --demand-volume am", "needs a file of demand"),
        ("net.csv --demand trips.csv --node-weights degree", "only one"),
        ("net.csv --node-weights height", "no node column 'height'"),
        ("net.csv --service net.csv", "already an input"),
        ("net.csv --paths ./out.csv", "already another output"),
        ("net.csv --service nowhere/service.csv", "cannot write nowhere"),
    ],
)
def test_a_refusal_is_one_line_and_loses_nothing(command, line, message):
    Path("out.csv").write_text("old")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = command(f"run --out out.csv {line}")
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
    assert message in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_no_output_is_replaced_when_a_later_one_fails(command, monkeypatch):
    def full_disk(_run, _file):
        raise OSError("No space left on device")

    monkeypatch.setitem(runs.WRITERS, "paths", full_disk)
    Path("out.csv").write_text("old")
    assert command("run net.csv --out out.csv --paths paths.csv").exit_code == 1
    assert Path("out.csv").read_text() == "old"
    assert not Path("paths.csv").exists()


def test_sioux_falls_with_its_trips(command, shared):
    network, trips = (shared / "networks" / f"SiouxFalls_{part}.tntp" for part in ("net", "trips"))
    options = "--weight length --capacity capacity --directed --seed 1 --service service.csv"
    result = command(f"run {options} --out run.graphml", network, "--demand", trips)
    assert "Removed 76 of 76 edges" in result.stderr
    capacities = spp.read_graph("run.graphml", capacity="capacity", directed=True).capacities
    assert pd.read_csv("service.csv").edges.sum() == capacities.sum()
