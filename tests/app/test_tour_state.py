from collections import Counter
from importlib import import_module

import numpy as np
import pytest

import spp
from app.collapse.state import CollapseState
from app.step.state import StepState
from app.tour.lessons import lessons
from app.tour.view import TourView
from app.visit.values import to_text
from app.visit.visit import Visit
from spp.graphs.flights import us_flights
from spp.model.stepping import Timeline


@pytest.mark.parametrize("index", range(len(lessons())))
def test_a_lesson_sets_its_tab(index):
    visit, lesson = Visit(), lessons()[index]
    TourView(visit).begin(index)
    getattr(import_module(f"app.{lesson.tab}.state"), f"{lesson.tab.title()}State")(visit)
    visit.address.report_unknown(lesson.tab)
    asked = {name: to_text(value) for name, value in lesson.settings.items()}
    assert visit.tab == lesson.tab
    assert asked.items() <= visit.address.values(lesson.tab).items()
    assert not visit.messages


def test_a_lesson_starts_afresh():
    state = StepState(Visit())
    tour = TourView(state.visit)
    tour.begin(0)
    state.pick(0)
    state.pick(33)
    tour.begin(0)
    assert (state.step, state.exhibit.timeline.choices) == (0, ())


def test_what_the_lesson_on_abruptness_claims_holds_for_typical_seeds():
    trips, ratios = [], []
    for seed in range(100, 112):
        graph = spp.erdos_renyi(2000, 4, seed=seed)
        timelines = [Timeline(graph, budget, seed=seed) for budget in (1, None)]
        spans = [
            line.run.t[np.argmax(line.run.P[:, None] <= [0.5, 0.1], 0) - 1] for line in timelines
        ]
        trips.append(
            [np.ptp([*map(line.n_served, ts)]) for line, ts in zip(timelines, spans, strict=True)]
        )
        if seed < 104:
            ratios.append(timelines[1].forecast(2600).chances.max() * 1400)
    few, many = np.array(trips).T[::-1]
    assert 5 <= few.min() <= few.max() <= 15 and many.min() >= 200
    assert min(ratios) >= 100


def test_the_challenge_is_scrambled_again_when_its_lesson_is_clicked_again():
    state = CollapseState(Visit())
    tour, index = TourView(state.visit), [lesson.key for lesson in lessons()].index("collapse")
    tour.begin(index)
    state.set_values({"p_c": 0.75, "inverse_nu": 1 / 3, "beta_nu": 1 / 3, "gamma_nu": 1 / 3})
    assert state.scoring.score < 2
    tour.begin(index)
    assert state.fitting.challenge and state.scoring.score > 2


def test_what_the_lesson_on_timetables_claims_holds_for_typical_seeds():
    seats_a_trip = []
    for kind, early, in_all in (("none", 400, 9500), ("full", 730, 7750)):
        day = us_flights().replace(cooperation=kind)
        for seed in range(100, 106):
            line = Timeline(day, 12 * 3600, seed=seed)
            assert line.n_served(1000) == pytest.approx(early, abs=50)
            assert len(line.run.service) == pytest.approx(in_all, rel=0.02)
        seats_a_trip.append(np.diff(line.run.travelled.starts).mean())
        first, late = (
            Counter(line.outcome(t).reason for t in range(start, start + 40))
            for start in (1, 30_000)
        )
        assert first["no connection in time"] > 0 == first["sold out"] and late["sold out"] > 10
    assert seats_a_trip[0] < seats_a_trip[1]


def test_lessons_come_in_the_order_of_their_numbers():
    assert [lesson.key for lesson in lessons()][::9] == ["one-demand", "timetable"]
