import json
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from click.testing import CliRunner
from feed_helpers import feed
from sweep_helpers import InPlace

import spp
from spp.cli import main
from spp.files.exports.planning import changes_table
from spp.files.exports.ranks import ranks_table
from spp.files.exports.tables import to_csv
from spp.model.ranks import rank_edges
from spp.sweep import load


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("feed.zip").write_bytes(feed(agency="agency_id,agency_name\nr,=Rail\nb,B&B\n"))
    Path("legs.csv").write_text("from,to,departure,arrival\nA,B,8:00,9:00\nB,C,9:30,10:00\n")
    Path("wanted.csv").write_text("from,to\n" + "a,d\n" * 10)
    return lambda line: CliRunner().invoke(main, line.split())


def test_info(command):
    facts = json.loads(command("info feed.zip --date 2024-01-03 --join 100 --json").stdout)
    assert [facts[name] for name in ("date", "trips", "legs", "stations")] == [
        "2024-01-03",
        2,
        3,
        3,
    ]
    assert "Last arrival       09:00" in command("info feed.zip").stdout


def test_a_table_is_a_graph_until_an_option_says_otherwise(command):
    plain = command("run legs.csv --seed 1")
    assert plain.stdout.startswith("j,t,source,target,p,P,S\n") and "--timetable" in plain.stderr
    assert "--timetable" not in command("run legs.csv --directed").stderr
    for option in ("--timetable", "--seats 1", "--cost legs", "--month-first"):
        assert json.loads(command(f"info legs.csv --json {option}").stdout)["legs"] == 2


def test_a_run_and_its_files(command):
    line = "run feed.zip --seats bus=2,5 --demand-list wanted.csv --seed 1"
    result = command(f"{line} --out run.csv --service service.csv --paths paths.csv")
    assert "Served 2 and filled 1 of 3 legs among 4 stations" in result.stderr
    columns = ["t", "leg", "trip", "carrier", "departure", "arrival"]
    bus = [2, "bus", "B&B", "08:15:00", "09:00:00"]
    assert pd.read_csv("run.csv")[columns].to_numpy().tolist() == [[2, *bus]]
    train = [1, 0, "train", "'=Rail", "08:00:00", "08:10:00"]
    assert pd.read_csv("paths.csv")[columns][:2].to_numpy().tolist() == [train, [1, *bus]]
    served = pd.read_csv("service.csv").iloc[0][["edges", "cost", "departure", "arrival"]]
    assert served.tolist() == [2, 3600, "08:00:00", "09:00:00"]
    command(f"{line} --out run.graphml")
    graph = nx.read_graphml("run.graphml")
    leg = graph.edges["Bern", "Chur (d)"]
    assert [leg[name] for name in ("leg", "removal_time", "carrier", "arrival")] == [
        2,
        2,
        "B&B",
        32400,
    ]
    assert (graph.graph["cost"], graph.graph["date"]) == ("duration", "2024-01-01")


@pytest.mark.parametrize(
    ("options", "served"),
    [
        ("", 3),
        ("--min-connection 6min", 0),
        ("--cooperation none", 0),
        ("--alliances r+b", 3),
        ("--interline 301", 0),
        ("--window 08:01-09:00", 0),
        ("--cost legs --budget 2", 3),
        ("--budget 3599", 0),
        ("--budget 59min", 0),
        ("--budget 1h", 3),
    ],
)
def test_rules(command, options, served):
    assert (
        f"Served {served} "
        in command(f"run feed.zip --seats 3 --demand-list wanted.csv {options}").stderr
    )


def test_planning(command):
    def ask(line):
        return json.loads(
            command(f"{line} --seats bus=2,5 --demand-list wanted.csv --runs 2 --json").stdout
        )

    assert ask("service feed.zip")["served"]["value"] == 2
    assert ask("what-if feed.zip --cancel carrier B&B")["gain"] == -2
    assert ask("what-if feed.zip --reinforce route 10")["gain"] == 2
    assert ask("what-if feed.zip --add-seats leg 2 1")["gain"] == 1
    Path("changes.csv").write_text("action,kind,name,seats\nadd seats,trip,bus,9\n")
    assert ask("what-if feed.zip --changes changes.csv")["gain"] == 3
    (best,) = ask("what-if feed.zip --best reinforce")["links"]
    assert (best["leg"], best["trip"], best["gain"]) == (2, "bus", 2)


def test_tables_of_changes_and_ranks(command):
    timetable = spp.read_timetable("feed.zip", seats=1)
    Path("changes.csv").write_text("action,kind,name,seats\ncancel,leg,0,\nreinforce,route,IC,4\n")
    changes = spp.read_changes("changes.csv", timetable)
    Path("changes.csv").write_text(to_csv(changes_table(changes)))
    assert spp.read_changes("changes.csv", timetable) == changes
    assert spp.change_links(timetable, changes).seats.tolist() == [5, 1]
    *_, ranks = rank_edges(timetable, runs=2, demands=[("b", "d")])
    assert ranks_table(ranks)["trip"].to_pylist() == ["bus", "train", "train"]


def test_a_sweep_keeps_its_rules_and_demand(command, monkeypatch):
    InPlace().installed(monkeypatch)
    line = "sweep feed.zip --seats 2 --node-weights degree --decay 1.5 --out store --runs 3"
    line += " --budgets 1.5h"
    assert "C = 1 h 30 min;" in command(line).stdout
    results = load("store")
    assert (results.runs, results.plan.demands.decay) == (3, 1.5)
    assert "differs in: window" in command(f"{line} --window 7-9").stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run feed.zip --weight km", "--weight is for graphs"),
        ("run legs.csv --seats 3 --directed", "--directed is for graphs"),
        ("run --nodes 10 --seats 3", "--seats needs a network FILE"),
        ("sweep --sizes 10 --cost legs --out store", "--cost needs a network FILE"),
        ("run feed.zip --cost legs --budget 2h", "the budget must be a positive number"),
        ("service feed.zip --cost legs --budget 2h", "the budget must be a positive number"),
        ("run feed.zip --decay 1", "--decay goes with --node-weights"),
        ("run legs.csv --node-weights degree --decay 1", "needs a timetable with positions"),
        ("run feed.zip --alliances r+b --cooperation full", "--alliances has no effect"),
        ("run feed.zip --format nine-columns", "cannot tell a timetable's legs apart"),
        ("run feed.zip --out feed.zip", "already an input"),
        ("info feed.zip --date 2030-01-01", "no service on 2030-01-01"),
        ("what-if feed.zip --add a b", "--add is for graphs"),
        ("what-if legs.csv --add-seats leg 0 1", "--add-seats is for timetables"),
        ("what-if feed.zip --close trip boat", "unknown trip 'boat'"),
        ("animate feed.zip --out film.gif", "is a timetable"),
    ],
)
def test_what_does_not_apply_is_refused_in_one_line(command, line, message):
    result = command(line)
    assert result.exit_code == 1 and message in result.stderr and result.stderr.count("\n") == 1
