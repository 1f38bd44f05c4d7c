import threading
from types import SimpleNamespace

import pytest
from sweep_helpers import InPlace, wait_until

import spp
from app.network.state import NetworkState
from app.network.trips_view import TripsView
from app.network.what_if_view import WhatIfView
from app.sweeps.runner import runner_for
from app.visit.visit import Visit
from spp.graphs.samples import river_town
from spp.settings import Settings


@pytest.fixture
def workers(monkeypatch):
    return InPlace().installed(monkeypatch)


@pytest.fixture
def opened(tmp_path, workers):
    settings = Settings(data_dir=tmp_path, max_queued_runs=1000, max_edges=10_000)

    def open_link(**values):
        visit = Visit(settings)
        usual = {"graph": "town", "runs": 1, "horizon": 800, "repeats": 4}
        visit.address.request("network", usual | values)
        return NetworkState(visit)

    yield open_link
    runner_for(settings).close()


def test_clicks_give_the_library_s_answer_and_travel_in_a_link(opened):
    state = opened()
    plan, view, town = state.planner, WhatIfView(state), river_town()

    def click(*places):
        x, y = town.positions[town.indices_of(places)].mean(axis=0)
        view._click(SimpleNamespace(x=x, y=y))

    for places in (("Mill", "Weir"), ("Ferry", "Lock"), ("Mill", "Weir")):
        click(*places)
    plan.edits.tool = "add"
    click("Quay")
    click("Dock")
    plan.what_if.start()
    changed = spp.change_links(town, [("close", "Ferry", "Lock"), ("add", "Quay", "Dock")])
    assert plan.what_if.answer == spp.what_if(town, changed, horizon=800, runs=4, seed=1)
    assert opened(**state.visit.address.values("network")).planner.edits.made == plan.edits.made
    state.graph = "karate"
    assert (plan.edits.made, plan.edits.changes, plan.what_if.answer) == ((), "", None)


def test_a_link_s_changes_fit_only_the_nodes_that_they_were_made_on(opened):
    link = "close_2_3,of_b4e58707"  # as it was first given out
    assert len(opened(changes=link).planner.edits.made) == 1
    other = opened(changes=link, graph="karate")
    assert other.planner.edits.made == () and "another network" in other.visit.messages[-1][1]


def test_a_refused_table_or_link_loses_no_change(opened):
    state = opened(changes="close_2_3")
    edits = state.planner.edits
    edits.take_table("works.csv", b"action,from,to\nclose,Mill,Wood\n")
    state.visit.address.request("network", {"changes": "close_2_99"})
    assert [change[:3] for change in edits.made] == [("close", "Mill", "Weir")]
    table, link = (text for _, text in state.visit.messages)
    assert "line 2" in table and "close_3_4" in link


def test_a_second_network_is_overlaid(opened):
    state = opened(overlay="second")
    plan, _view = state.planner, TripsView(state)
    plan.trips.start()
    assert "Upload a second network" in plan.trips.problem
    plan.take_second(state.upload, "stub.csv", b"from,to\nMill,Weir\n")
    plan.trips.start()
    assert plan.trips.answer.overlay.served.value <= 1 < plan.trips.answer.served.value


def test_the_operator_s_limits_and_cancel(opened, workers):
    plan = opened(repeats=2000).planner
    plan.trips.start()
    assert "limit of 1,000 queued runs" in plan.trips.problem
    plan.param.update(repeats=2, horizon=10_001)
    plan.trips.start()
    assert "limit of 10,000" in plan.trips.problem

    plan.horizon = 100
    workers.open.clear()
    inquiries = lambda: runner_for(plan.visit.settings)._inquiries  # noqa: E731
    (page := threading.Thread(target=plan.trips.start)).start()
    wait_until(inquiries)
    plan.visit.close()
    page.join()
    assert (inquiries()[0].progress.state, plan.trips.answer) == ("cancelled", None)


ROWS = b"a,b,1,30\nb,c,2,20\nc,a,3,10\n"


def test_a_second_network_is_read_by_the_names_of_its_columns(opened):
    state = opened()
    state.take_network("first.csv", b"from,to,time,seats\n" + ROWS)
    state.upload.param.update(weight=2, capacity=3)
    state.planner.take_second(state.upload, "second.csv", b"from,to,seats,time\n" + ROWS)
    assert state.planner.second.weights.tolist() == [30, 20, 10]


def test_a_change_made_both_ways_outlasts_the_directions(opened):
    state = opened()
    state.take_network("arcs.csv", b"from,to\na,b\nb,a\nb,c\n")
    state.upload.directed = True
    state.planner.edits.click_link(0)
    state.options.directions = False
    state.planner.what_if.start()
    assert len(state.planner.edits.made) == 2 and state.planner.what_if.answer.gain < 0
