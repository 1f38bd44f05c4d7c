import math
import threading

import numpy as np
import pytest

import spp
from spp.model import simulation
from spp.model.curves import supply
from spp.model.curves.experiment import Experiment
from spp.model.curves.terms import Terms
from spp.model.curves.trace import SUPPLY_CURVES

PAIRS = [(a, b) for a in range(5) for b in range(5) if a != b]


def small_day(cost="legs"):
    rng = np.random.default_rng(3)
    ends = rng.choice(PAIRS, 26)
    departures = 600 * rng.integers(12, size=26)
    return spp.Timetable.from_legs(
        *ends.T.tolist(), departures, departures + 500, rng.integers(1, 6, 26),
        carriers=rng.choice(["A", "B", "C"], 26), alliances=[["A", "B"]], cost=cost,
        min_connection=60,
    )  # fmt: skip


def servable_pairs(day, seats, limit):
    """By listing every itinerary."""
    found = set()

    def extend(legs):
        first, last = legs[0], legs[-1]
        cost = len(legs) if day.rules.cost == "legs" else sum(1 / seats[legs])
        if cost <= limit + 1e-9:
            found.add((day.labels[day.edges[first, 0]], day.labels[day.edges[last, 1]]))
        for leg in np.flatnonzero(seats * (day.edges[:, 0] == day.edges[last, 1])):
            carriers = {day.carriers.at(leg), day.carriers.at(last)}
            allowed = {"none": len(carriers) == 1, "full": True}[day.rules.cooperation]
            if allowed and day.departures[leg] >= day.arrivals[last] + 60:
                extend([*legs, leg])

    for leg in np.flatnonzero(seats):
        extend([leg])
    return found


def recount(run, t, limit, wanted=PAIRS):
    day, served = run.graph, int((run.service.t <= t).sum())
    sold = run.service.legs.nodes[: run.service.legs.starts[served]]
    seats = day.seats - np.bincount(sold, minlength=day.n_edges)
    possible = servable_pairs(day, seats, limit)
    return seats.sum() / day.seats.sum(), served / t, np.mean([it in possible for it in wanted])


@pytest.mark.parametrize(
    ("cost", "terms", "demands"),
    [
        ("legs", Terms("inf", "none"), None),
        ("legs", Terms("2"), None),
        ("seats", Terms("0.6"), None),
        ("legs", Terms("inf"), PAIRS[:7] * 9),
    ],
)
def test_points_agree_with_a_recount(monkeypatch, cost, terms, demands):
    monkeypatch.setattr(simulation, "_WORK_SLICE", 60)
    monkeypatch.setattr(simulation, "_BEAT_SECONDS", 0)
    experiment = Experiment(lambda _seed: small_day(cost), [terms], 1, 5, demands)
    experiment.run(threading.Event())
    run, points = experiment.whole_runs[terms], experiment.snapshots[terms].tables["supply"]
    assert run.graph.rules.cooperation == terms.cooperation
    assert (np.diff(points["t"]) > 0).all() and len(points["t"]) > 20
    assert points["t"][-1] == (len(demands) if demands else run.service.t[-1])
    for t, *shares in zip(*points.values(), strict=True):
        assert shares == pytest.approx(recount(run, t, terms.limit(5), demands or PAIRS))
    at_first = recount(run, 0.5, terms.limit(5), demands or PAIRS)[2]
    assert experiment.records[0]["servable_at_first"] == pytest.approx(at_first)


def test_bands_count_the_runs_that_have_ended(monkeypatch):
    monkeypatch.setattr(supply, "_WORK_A_POINT", 30)
    day, terms = small_day(), Terms("inf")
    experiment = Experiment(lambda _seed: day, [terms], 4, 1)
    experiment.run(threading.Event())
    runs = [spp.simulate(day, seed=record["seed"]) for record in experiment.records]
    bands = [experiment.snapshots[terms].bands[curve] for curve in SUPPLY_CURVES]
    times = bands[0].x
    assert times[-2] < max(run.service.t[-1] for run in runs) <= times[-1] and len(times) < 25
    expected = np.mean([[recount(run, t, math.inf) for t in times] for run in runs], axis=0)
    assert np.column_stack([band.mean for band in bands]) == pytest.approx(expected)


def test_a_run_that_is_stopped_while_it_measures_is_not_recorded(monkeypatch):
    cancelled, origins = threading.Event(), []

    def measure(_self, _seats):
        while True:
            origins.append(cancelled.set())
            yield

    monkeypatch.setattr(supply.Servable, "measure", measure)
    experiment = Experiment(lambda _seed: small_day(), [Terms("inf")], 1, 1)
    experiment.run(cancelled)
    assert experiment.records == [] and len(origins) <= 2
