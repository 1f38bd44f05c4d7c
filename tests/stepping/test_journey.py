from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from scipy.stats import chisquare

import spp
from spp.graphs.flights import us_flights
from spp.graphs.timetable import Timetable
from spp.model.booking import least_costs
from spp.model.demand import NodeWeights, bind
from spp.model.stepping import Choice, Timeline
from spp.model.stepping.journey import CARRIERS, TOO_LATE, Seating

HOUR = 3600


def small_day(**rules):
    return us_flights(80, 10, 2).replace(**rules)


def legs(*rows, **more):
    origins, destinations, departures, arrivals = zip(*rows, strict=True)
    hours = [np.multiply(times, HOUR) for times in (departures, arrivals)]
    return Timetable.from_legs(origins, destinations, *hours, **more)


@pytest.mark.parametrize(
    ("cost", "budget"), [("duration", 5 * HOUR), ("length", 2500), ("legs", 1), ("seats", 1.2)]
)
def test_each_demand_is_told_as_the_engine_decided_it(cost, budget):
    day = small_day(cost=cost, cooperation="alliances")
    timeline = Timeline(day, budget, seed=1).choose(Choice(20, 0, 1))
    service, reasons = timeline.run.service, set()
    for t in range(1, min(timeline.end, 90)):
        journey, seats = timeline.outcome(t), timeline.remaining(t - 1)
        ends = journey.origin, journey.destination
        reasons.add(journey.reason)
        if journey.served:
            assert journey.length == pytest.approx(service.cost[timeline.n_served(t) - 1])
            assert set(journey.used) <= set(journey.tied) and seats[journey.tied].all()
        else:
            assert journey.length == next(least_costs(day, seats, np.array(ends)))[ends[1]]
            assert journey.length > budget
            assert journey.reason != "sold out" or not seats[journey.legs].all()
        if len(journey.legs):
            stations = day.edges[journey.legs]
            assert (stations[0, 0], stations[-1, 1]) == ends
            assert all(one[1] == other[0] for one, other in pairwise(stations))
    assert reasons == {"", "sold out", "over budget", "no connection in time"}
    left = timeline.remaining(timeline.end)
    assert left.min() == 0 and sorted(timeline.run.edge_ids) == np.flatnonzero(left == 0).tolist()


@pytest.mark.parametrize("demands", [None, NodeWeights("degree", decay=1)])
def test_refused_demands_follow_the_demand_among_the_pairs_that_fail(demands):
    day = small_day(cooperation="none")
    timeline = Timeline(day, 4 * HOUR, seed=2, demands=demands)
    times = timeline.run.service.t
    gap = int(np.diff(times).argmax())
    before = timeline.snapshot(times[gap])
    fails = np.array([*least_costs(day, before.seats, np.arange(10))]) > 4 * HOUR
    np.fill_diagonal(fails, False)
    volumes = np.ones((10, 10))
    if demands:
        volumes = np.array([bind(demands, day).volumes_from(origin) for origin in range(10)])
    drawn = Counter(timeline._refused_pair(t, before) for t in range(1, 1201))
    counts = [drawn[tuple(pair)] for pair in np.argwhere(fails).tolist()]
    assert sum(counts) == 1200
    assert chisquare(counts, 1200 * volumes[fails] / volumes[fails].sum()).pvalue > 1e-3


def test_ties_are_counted_over_parallel_legs():
    day = legs(*[("A", "B", 0, 1)] * 2, *[("B", "C", 2, 3)] * 3, ("A", "C", 0, 4))
    journey = Timeline(day, seed=0).choose(Choice(1, 0, 2)).outcome(1)
    assert (journey.n_paths, journey.tied.tolist()) == (6, [0, 1, 2, 3, 4])


def test_a_missing_connection_is_put_down_to_the_change_that_fails():
    rows = [("A", "B", 8, 9), ("A", "B", 6, 7), ("B", "C", 4, 5), ("B", "C", 6, 8)]
    day = legs(*rows, ("B", "D", 10, 11), carriers="xxxxy", cooperation="none")
    told = [Seating(day, day.seats).describe(1, *pair) for pair in ((0, 2), (0, 3), (3, 0))]
    assert [(it.obstacle, it.legs.tolist(), it.missed) for it in told] == [
        (TOO_LATE, [1, 3], 1),
        (CARRIERS, [0, 4], 1),
        ("", [], 0),
    ]


def test_nobody_stays_aboard_through_a_full_loop_after_a_click():
    rows = [("A", "B", 0, 1), ("B", "C", 1, 2), ("C", "B", 2, 3), ("B", "D", 3, 4)]
    day = legs(*rows, trips="tttt", min_connection=5 * HOUR)
    timeline = Timeline(day, seed=0).choose(Choice(1, 1, 2)).choose(Choice(2, 2, 1))
    assert timeline.choose(Choice(3, 0, 3)).outcome(3).reason == "sold out"


def test_a_click_can_take_the_last_seat_or_come_after_it():
    day = legs(("A", "B", 0, 1))
    timeline = Timeline(day, seed=0).choose(Choice(1, 0, 1)).choose(Choice(2, 0, 1))
    assert [timeline.outcome(t).reason for t in (1, 2)] == ["", "sold out"]
    assert np.array_equal(Timeline(day, seed=3).run.t, spp.simulate(day, seed=3).t)
