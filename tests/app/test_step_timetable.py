import numpy as np
import pytest

import spp
from app.step import scenes
from app.step.plots import VIEWS, curve, readings
from app.step.state import StepState
from app.step.view import StepView
from app.visit.values import assign
from app.visit.visit import Visit
from spp.drawing.film import Film
from spp.drawing.frames import frames
from spp.drawing.node_layouts import line_up

HOUR = 3600
LEGS = [
    ("A", "B", 8, 9, "Red"), ("B", "C", 10, 11.5, "Red"), ("B", "D", 10, 11, "Blue"),
    ("B", "E", 7, 8, "Red"), ("A", "C", 6, 14, "Red"), ("B", "A", 20, 21, "Red"),
]  # fmt: skip


def small_day(seats=1):
    origins, destinations, departures, arrivals, carriers = zip(*LEGS, strict=True)
    times = np.multiply([departures, arrivals], HOUR)
    return spp.Timetable.from_legs(origins, destinations, *times, seats, carriers=carriers)


def opened(network=None, **link):
    visit = Visit()
    visit.param.update(network=network, network_name="day.csv")
    visit.open("step", **link)
    return StepState(visit)


def told(state, *demands):
    for label in "".join(demands):
        state.pick(state.exhibit.timeline.graph.index_of(label))
    return state.sentence


def test_the_sentence_gives_a_booking_and_each_reason_for_a_refusal():
    state = opened(small_day(), cooperation="none", budget="4 h")
    refusal = "no connection. A change at B would do, but Red and Blue do not cooperate"
    assert refusal in told(state, "AD")
    assert "reach B by 09:00, but the last leg from there to E leaves at 07:00" in told(state, "AE")
    assert "no connection in time. No itinerary leads there" in told(state, "CA")
    assert told(state, "AC").startswith(
        "Demand 4 (after 3 refused ones), from A to C, was booked: 08:00–11:30 on Red, changing at "
        "B. The quickest itinerary takes 3 h 30 min. A seat goes on each of 2 legs, which fills 2."
    )
    assert "06:00–14:00, takes 8 h; the budget is 4 h. Those within it are" in told(state, "AC")
    assert "sold out. Every itinerary has a full leg" in told(state, "AB")
    assert scenes.scene(state, animated=True)["demand"]["legs"] == [0]
    assert "anyway" not in state.sentence
    assert "was over budget anyway" in told(opened(small_day(), budget="2 h"), "AB", "AD")


def test_the_plots_and_the_film_count_the_seats_and_give_durations_in_hours():
    state = opened(small_day(5), mode="pair", versus="90 min")
    timeline, stage = state.exhibit.timeline, scenes.stage(state.exhibit, is_film=True)
    assert [reel["legend"] for reel in stage["reels"]] == ["C = ∞", "C = 1 h 30 min"]
    assert len(stage["timetable"]["routes"]["tails"]) == 5  # A–B serves both ways
    t, reel = timeline.time_of(7), stage["reels"][0]
    left = timeline.remaining(t)
    assert np.array_equal(5 - np.bincount(reel["sold"][: reel["sold_by"][7]], minlength=6), left)
    assert readings(timeline, t)["seats"] == pytest.approx(left.sum() / 30)
    assert curve(timeline, *VIEWS[state.show][0])["y"][6] == pytest.approx(left.sum() / 30)
    assert set(curve(timeline, "t", "cost")["y"]) <= {1, 1.5, 3, 3.5, 8}
    first, last = frames(Film(state.exhibit.reels, "p"), np.array([0, 1]), 10, 320)
    assert (first != last).any()


def test_budgets_plots_and_forecasts_follow_the_kind_of_network():
    state = opened(graph="karate", budget="2", show="distributions", damage=True)
    view, setup = StepView(state), state.setup
    assert not view._diagram
    setup.graph = "flights"
    assert (setup.budget, state.show, state.damage) == ("inf", "seats", False)
    assert view._diagram[0].object.visible
    for owner, name, value in ((state, "damage", True), (setup, "budget", "3")):
        with pytest.raises(ValueError, match=r"not for timetables|written as 6 h"):
            assign(owner, name, value)
    setup.budget, setup.options.cost = "6 h", "legs"
    assert (setup.budget, setup.versus) == ("inf", "2")
    setup.options.cost, setup.budget, setup.graph = "duration", "6 h", "karate"
    assert (setup.budget, setup.versus, state.show) == ("inf", "1", "clusters")
    assert not view._diagram[0].object.visible and not state.visit.messages


def test_a_timetable_with_too_many_seats_gets_a_notice():
    state = opened(small_day(10**6))
    assert "it has 6,000,000 seats" in state.setup.notice and state.setup.graph == "airlines"


def test_stations_line_up_along_the_line_if_there_is_no_map():
    stops, order = "ABCDEFG", np.random.default_rng(0).permutation(6)
    line = spp.Timetable.from_legs(
        [stops[i] for i in order], [stops[i + 1] for i in order], order, order + 1
    )
    assert "".join(line.labels[i] for i in line_up(line).argsort()) in (stops, stops[::-1])
