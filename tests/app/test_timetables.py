import io
import zipfile
from types import SimpleNamespace

import pandas as pd
import pytest
from sweep_helpers import InPlace, wait_until

import spp
from app.live import tables
from app.live.state import LiveState
from app.live.view import LiveView
from app.network.belongings import SLOT, Belongings
from app.network.state import NetworkState
from app.network.sweep_plots import thresholds
from app.network.what_if_view import WhatIfView
from app.sweeps.runner import runner_for
from app.visit.visit import Visit
from app.widgets.units import Units
from spp.model.budget import Budget
from spp.settings import Settings

LEGS = b"""from,to,departure,arrival,seats,trip,carrier
A,B,8:00,9:00,4,=one,Red
B,C,9:30,10:30,2,two,Blue
B,D,9:30,11:00,3,three,Green
A,B,12:00,13:00,5,four,Red
"""
FEED = {
    "stops": "stop_id,stop_name,stop_lat,stop_lon\na,Quay,50,8\nb,Mill,50.1,8.1",
    "routes": "route_id,route_type\nr,3",
    "trips": "route_id,service_id,trip_id\nr,mon,t1\nr,tue,t2\nr,tue,t3",
    "calendar_dates": "service_id,date,exception_type\nmon,20240101,1\ntue,20240102,1",
    "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    + "".join(f"t{n},{n}:00:00,{n}:00:00,a,1\nt{n},{n}:10:00,{n}:10:00,b,2\n" for n in (1, 2, 3)),
}


@pytest.fixture
def settings(tmp_path, monkeypatch):
    InPlace().installed(monkeypatch)
    yield (settings := Settings(data_dir=tmp_path))
    runner_for(settings).close()


def arrive(settings, **link):
    visit = Visit(settings, owner="me")
    Belongings.of(visit).recall()
    visit.open("network", **({"graph": "karate", "runs": 4, "horizon": 40, "repeats": 4} | link))
    return NetworkState(visit)


def uploaded(settings):
    state = arrive(settings)
    state.take_network("legs.csv", LEGS)
    return state


def test_durations_are_never_bare_seconds():
    hours = Units("duration", "h", 3600)
    assert hours.budget("1.5h") == hours.budget(hours.typed(Budget("5400"))) == Budget("5400")
    assert not any(map(hours.accepts, ("90", "log", "explosive", "0 min", "1 h, 2")))
    assert hours.accepts("6 h, inf") and not Units("legs").accepts("6 h")


def test_a_feed_is_read_with_its_choices_and_kept(settings):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in FEED.items():
            archive.writestr(f"{name}.txt", text)
    state = arrive(settings)
    state.take_network("feed.zip", data.getvalue())
    assert state.summary == "feed.zip: 2 stations, 2 legs and 100 seats on 2024-01-02"
    assert "busiest" in state.upload.notes[0]
    state.upload.param.update(date="2024-01-01", seats="bus=7", min_connection="5 min")
    state.demand_upload.take("trips.csv", b"from,to\nQuay,Mill\n")
    for name, text, reason in (
        ("date", "2025-01-01", "no service"),
        ("min_connection", "5", "90 s"),
    ):
        setattr(state.upload, name, text)
        assert reason in state.upload.problem and state.network.date == "2024-01-01"
    again = arrive(settings, graph="upload")
    assert (again.network.seats.tolist(), again.network.rules.min_connection) == ([7], 300)
    assert again.options.demand == "upload" and again.ranking.ranks.share_removed.tolist() == [1]


def test_a_table_of_legs_is_a_graph_by_choice_or_if_it_was_kept_as_one(settings):
    state = uploaded(settings)
    assert state.has_legs and state.options.offered == ["cost", "cooperation"]
    state.upload.read_as = "graph"
    assert (state.has_legs, state.network.n_edges) == (False, 3)
    released = {"network": {"source": "unset", "directed": True}, "demand": None}
    state.visit.uploads.keep(SLOT, [("legs.csv", LEGS)], released)
    kept = arrive(settings).visit.network
    assert isinstance(kept, spp.Graph) and kept.directed


def test_ranks_name_legs_and_budgets_follow_the_cost(settings):
    state = uploaded(settings)
    state.ranking.budget = "60 min"
    assert state.ranking.ranks.share_removed.tolist() == [1, 1, 0, 1]
    last = state.ranking.earliest(4).iloc[-1].tolist()
    assert last[:3] == ["B 09:30 → D 11:00", "three", "Green"]
    assert "'=one" in state.ranking.table()
    state.ranking.budget = "3600"
    assert state.ranking.ranks is None and "6 h, 90 min" in state.ranking.problem
    state.ranking.budget = "1 h"
    state.options.cost = "legs"
    assert (state.ranking.budget, state.sweeps.budgets) == ("inf", "1, 2, 3, 4, 6, inf")


def test_a_link_s_changes_are_refused_where_its_rows_mean_other_legs(settings):
    link = {"changes": "close_leg_0,of_2c458c21"}  # as it was first given out
    state = uploaded(settings)
    state.visit.address.request("network", link)
    assert len(state.planner.edits.made) == 1
    state.take_network("sunday.csv", LEGS.replace(b"8:00,9:00", b"8:30,9:00"))
    state.visit.address.request("network", link)
    assert state.planner.edits.made == () and "another date" in state.visit.messages[-1][1]
    state.visit.address.request("network", {"changes": "close_leg_999,of_2c458c21"})
    assert all(part in state.visit.messages[-1][1] for part in ("leg_999", "another date"))


def test_changes_give_the_library_s_answer_and_travel_in_a_link(settings):
    state = uploaded(settings)
    plan, view, day = state.planner, WhatIfView(state), state.network
    x, y = state.placing.points[day.indices_of("BC")].mean(axis=0)
    view._click(SimpleNamespace(x=x, y=y))
    assert plan.picker.param.which.get_range() == {"09:30–10:30, B → C": 1}
    plan.picker.cancel()
    plan.picker.seats = 3
    plan.picker.add_seats()
    plan.picker.kind = "carrier"
    plan.picker.which = plan.picker.param.which.get_range()["Green"]
    plan.picker.cancel()
    plan.what_if.start()
    changed = spp.change_links(day, [("reinforce", "leg", 1, 3), ("close", "carrier", "Green")])
    assert plan.what_if.answer == spp.what_if(day, changed, horizon=40, runs=4, seed=1)
    link = state.visit.address.values("network")
    assert arrive(settings, **link).planner.edits.made == plan.edits.made
    state.visit.address.request("network", {"changes": "close_leg_9", "overlay": "shuffle"})
    assert len(state.visit.messages) == 2 and len(plan.edits.made) == 2
    state.upload.seats = "9"
    assert len(plan.edits.made) == 2
    state.graph = "karate"
    assert plan.edits.made == () and "shuffle" in plan.param.overlay.objects
    assert "set aside" in state.visit.messages[-1][1]


def test_changes_wait_for_their_own_network(settings):
    state = uploaded(settings)
    edits = state.planner.edits
    state.planner.picker.click(1)
    state.planner.picker.cancel()
    of_the_day, link = edits.made, edits.changes
    state.graph = "karate"
    edits.click_link(0)
    of_the_club = edits.made
    state.graph = "airlines"
    assert of_the_day and of_the_club and edits.made == ()
    state.graph = "upload"
    assert (edits.made, edits.changes) == (of_the_day, link)
    edits.clear()
    state.graph = "karate"
    assert edits.made == of_the_club
    state.graph = "upload"
    assert edits.made == ()


def test_trips_and_sweeps_take_a_timetable(settings):
    state = uploaded(settings)
    plan, sweeps = state.planner, state.sweeps
    plan.take_second(state.upload, "less.csv", LEGS.partition(b"B,C")[0])
    plan.trips.start()
    assert plan.trips.answer.overlay.served.value <= 4 < plan.trips.answer.served.value
    sweeps.param.update(budgets="90 min, inf", runs="2")
    sweeps.start()
    wait_until(lambda: sweeps._list() or (sweeps.results and not sweeps.running))
    assert thresholds(sweeps.results, "p_half")["budget"] == ["1 h 30 min", "∞"]
    assert "C = 1 h 30 min, ∞;" in sweeps.description


def test_live_compares_the_kinds_of_cooperation_that_differ(settings):
    network = uploaded(settings)
    network.visit.open("live", repeats=2, nodes=64)
    state = LiveState(network.visit)
    view = LiveView(state)

    def at_first():
        frame = tables.seats_summary(state.experiment, state.naming)
        return dict(zip(frame.iloc[:, 0], frame["First servable"], strict=True))

    assert state.show == "seats" and at_first() == {"None": "25.0%", "Full": "41.7%"}
    network.upload.alliances = "Red+Blue"
    assert list(at_first().values()) == ["25.0%", "33.3%", "41.7%"]
    curves = pd.read_csv(io.StringIO(tables.curves_csv(state.experiment)))
    ends = curves.query("curve == 'seats(t)' and series == 'mean'").groupby("cooperation")["y"]
    runs = pd.read_csv(io.StringIO(tables.runs_csv(state.experiment))).groupby("cooperation")
    assert ends.last().to_dict() == runs["seats_left"].mean().to_dict()
    with zipfile.ZipFile(io.BytesIO(tables.whole_runs_zip(state.experiment))) as archive:
        assert len(set(archive.namelist())) == 6

    state.setup.budgets = "1 h, 2 h, inf"
    assert "9 curves" in state.status
    state.setup.options.cooperation = "full"
    state.setup.budgets, state.show = "1 h", "service"
    [series] = view._plots._series.values()
    assert set(series.run.data["cost"]) == {1}
    state.setup.graph = "karate"
    assert state.setup.budgets == "1, 3, inf" and "seats" not in state.param.show.objects


def test_times_in_columns_of_other_names_are_not_ignored_in_silence(settings):
    state = arrive(settings)
    state.take_network("legs.csv", b"from,to,t_out,t_in\nA,B,10:00,11:00\nB,C,12:00,13:00\n")
    assert "ignored its times" in state.upload.notes[-1]
    state.upload.read_as = "timetable"
    assert "no column of departures" in state.upload.problem
    state.upload.param.update(departure=2, arrival=3)
    assert state.network.arrivals.tolist() == [39_600, 46_800]
