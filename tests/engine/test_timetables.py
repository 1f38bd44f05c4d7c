"""Runs on timetables, against the literal model and the program of Kim, Diggans and Radicchi."""

import math
import pickle
from collections import Counter
from types import SimpleNamespace

import literal
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from literal_timetable import Literal, random_day
from scipy import stats

import spp
from spp.engine.timetable import surveys
from spp.graphs.distances import great_circle_km
from spp.graphs.flights import us_flights
from spp.jit import interpreted
from spp.model import simulation
from spp.model.booking import least_costs
from spp.model.demand import Listed, bind
from spp.model.stepping.journey import NO_CONNECTION, OVER_BUDGET, SOLD_OUT, Seating

BUDGETS = {"duration": 20, "length": 0.3, "legs": 2, "seats": 1.5}
RULES = [
    {},
    {"cooperation": "none"},
    {"cooperation": "alliances", "alliances": [["a", "c"]], "interline": 20},
    {"interline": 30, "window": (10, 40)},
    {"min_connection": 1e-3},
]
PAIRS = list(literal.all_pairs(5))


@pytest.mark.parametrize("cost", BUDGETS)
@pytest.mark.parametrize("rules", RULES, ids=str)
def test_every_booking_is_a_best_one_and_every_refusal_has_a_cause(cost, rules):
    for seed in range(8):
        day, onward = random_day(seed, cost=cost, **rules)
        model, budget = Literal(day, onward), BUDGETS[cost] if seed % 4 > 1 else None
        pairs = np.random.default_rng(seed).choice(PAIRS, 80)
        run = spp.simulate(day, budget, demands=Listed(pairs), seed=seed)
        service, filled = run.service, []
        served = dict(zip(service.t, zip(service.legs, service.cost, strict=True), strict=True))
        for t, pair in enumerate(map(tuple, pairs.tolist()), start=1):
            if t in served:
                legs = tuple(served[t][0].tolist())
                assert legs in model.best(pair, budget)
                assert math.isclose(served[t][1], model.cost(legs), abs_tol=1e-12)
                filled += [(t, leg) for leg in model.book(legs)]
                continue
            assert not model.best(pair, budget)
            cause = SOLD_OUT if pair in model.itineraries else NO_CONNECTION
            reason = Seating(day, np.array(model.seats)).describe(t, *pair).reason
            assert reason == (OVER_BUDGET if model.best(pair) else cause)
        assert filled == list(zip(run.t, run.edge_ids, strict=True))
        assert [(path[0], path[-1]) for path in service.paths] == [
            tuple(pairs[t - 1]) for t in served
        ]


def test_clusters_are_those_of_the_legs_with_seats_left():
    day, _ = random_day(2)
    run = spp.simulate(day, seed=1, clusters=2)
    for j in range(len(run.t) + 1):
        left = nx.empty_graph(5)
        left.add_edges_from(np.delete(day.edges, run.edge_ids[:j], axis=0).tolist())
        sizes, S = literal.clusters(left)
        assert (run.P[j], run.S[j], run.p[j]) == (sizes[0] / 5, S, j / day.n_edges)
    assert run.P[-1] < 1


def demand_of(kind, day):
    masses = np.array([3, 0.5, 0, 1, 2])
    if kind == "table":
        volumes = {pair: 1 + pair[0] ** 2 for pair in PAIRS[::2]}
        ends = ([day.labels[node] for node in nodes] for nodes in zip(*volumes, strict=True))
        return spp.DemandTable(*ends, list(volumes.values())), volumes
    if kind == "uniform":
        return None, dict.fromkeys(PAIRS, 1)
    decay = 1.5 * (kind == "distance")
    volumes = {
        (o, d): masses[o] * masses[d] / great_circle_km(*day.positions[[o, d]]) ** decay
        for o, d in PAIRS
        if masses[o] * masses[d]
    }
    return spp.NodeWeights(masses, decay=decay), volumes


@pytest.mark.parametrize(
    ("kind", "cost", "budget", "room"),
    [
        ("uniform", "duration", None, surveys.ROOM),
        ("uniform", "legs", 2, 0),
        ("table", "length", 0.3, surveys.ROOM),
        ("gravity", "seats", None, 0),
        ("distance", "legs", None, surveys.ROOM),
    ],
)
def test_whole_runs_have_the_literal_distribution(kind, cost, budget, room, monkeypatch):
    monkeypatch.setattr(surveys, "ROOM", room)  # With none, scans are forgotten all the time.
    day, onward = random_day(len(kind), cost=cost)
    (demands, volumes), model = demand_of(kind, day), Literal(day, onward)
    services = [spp.simulate(day, budget, demands=demands, seed=s).service for s in range(400)]
    runs = [SimpleNamespace(service=SimpleNamespace(t=it.t, paths=it.legs)) for it in services]
    literal.assert_same_process(runs, [model.simulate(volumes, budget, s) for s in range(100)])


def test_a_drawn_list_follows_gravity_with_distance():
    day, _ = random_day(0)
    demands, volumes = demand_of("distance", day)
    drawn = bind(demands, day).draw(np.random.default_rng(1), 40_000)
    counts, shares = Counter(map(tuple, drawn[:20_000].tolist())), np.array([*volumes.values()])
    found = [counts[pair] for pair in volumes]
    assert stats.chisquare(found, 20_000 * shares / shares.sum()).pvalue > 1e-3


@pytest.mark.parametrize("cost", ["duration", "length", "legs"])
def test_ties_are_uniform(cost):
    chances = []
    for seed in range(10):
        day, onward = random_day(seed, cost=cost, interline=20 if seed % 3 else None)
        model = Literal(day, onward)
        pair = max(PAIRS, key=lambda pair, model=model: len(model.best(pair)))
        run = spp.simulate(
            day.replace(seats=999), demands=Listed(np.array([pair] * 900)), seed=seed
        )
        counts = Counter(tuple(legs.tolist()) for legs in run.service.legs)
        assert set(counts) == set(model.best(pair))
        chances += [stats.chisquare([*counts.values()]).pvalue] if len(counts) > 1 else []
    assert len(chances) > 5 and stats.combine_pvalues(chances).pvalue > 1e-3


def test_ties_stay_uniform_when_some_have_sold_out():
    """Two early legs meet a late and a later one, and one more leg meets only the later."""
    departures, arrivals = [0, 0, 15, 20, 40], [10, 10, 25, 50, 50]
    day = spp.Timetable.from_legs(
        "AAABB", "BBBCC", departures, arrivals, [1, 99, 99, 99, 99], min_connection=5, cost="legs"
    )
    firsts, later = Counter(), Counter()
    for seed in range(500):
        legs = [
            tuple(it) for it in spp.simulate(day, demands=[("A", "C")] * 4, seed=seed).service.legs
        ]
        firsts[legs[0]] += 1
        later.update(legs[1:] if legs[0][0] == 0 else ())
    assert (len(firsts), len(later)) == (5, 3)
    assert min(stats.chisquare([*counts.values()]).pvalue for counts in (firsts, later)) > 1e-3


def test_ties_past_the_range_of_floats():
    """Two lines of parallel legs have 2^1100 and 3 × 2^1100 itineraries."""
    legs = []
    for name, widths in (("a", [2] * 1100 + [1] * 1101), ("b", [1] * 1100 + [3] + [2] * 1100)):
        stops = ["start", *(f"{name}{place}" for place in range(1, len(widths))), "end"]
        for place, width in enumerate(widths):
            legs += [(*stops[place : place + 2], 200 * place, 200 * place + 1)] * width
    day = spp.Timetable.from_legs(*zip(*legs, strict=True), seats=300)
    paths = spp.simulate(day, demands=[("start", "end")] * 300, seed=1).service.paths
    through_b = sum(day.labels[path[1]] == "b1" for path in paths)
    assert stats.binomtest(through_b, 300, 0.75).pvalue > 1e-3


def test_durations_tie_exactly_whatever_the_date():
    start = 1.7e9
    day = spp.Timetable.from_legs("AA", "BB", [start, start + 9], [start + 60, start + 70], seats=9)
    service = spp.simulate(day, 60, demands=[("A", "B")] * 12, seed=1).service
    assert service.cost.tolist() == [60] * 9


def test_neither_streaming_nor_pickling_nor_interpreting_changes_a_run(monkeypatch):
    day, demands = us_flights(60, 8, 3), spp.NodeWeights("degree", decay=1)
    whole = spp.simulate(day, demands=demands, seed=1).service
    monkeypatch.setattr(simulation, "_WORK_SLICE", 500)
    monkeypatch.setattr(simulation, "_BEAT_SECONDS", 0)
    with interpreted():
        copy = pickle.loads(pickle.dumps(day))
        parts = [chunk.service for chunk in spp.Simulation(copy, demands=demands, seed=1).stream()]
    assert len(parts) > 3
    assert np.concatenate([part.t for part in parts]).tolist() == whole.t.tolist()
    assert np.concatenate([part.legs.nodes for part in parts]).tolist() == whole.legs.nodes.tolist()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"arrivals": [600, 800]}, r"leg 1 \(B 00:15 → C 00:13:20\) arrives before it leaves"),
        ({"arrivals": [600]}, "arrivals must hold one value for each of the 2 legs"),
        ({"departures": [0, math.nan]}, "departures must be finite"),
        ({"departures": ["6:00", "7:00"]}, "numbers only"),
        ({"origins": ["A", None]}, "leg 1 lacks a station"),
        ({"seats": [1, 0]}, "leg 1 .* whole number of seats"),
        ({"seats": 2.5}, "whole number of seats"),
        ({"lengths": [1, -1]}, "negative length"),
        ({"min_connection": 0}, "min_connection must be a positive number"),
        ({"cost": "fare"}, "cost must be one of duration, length, legs, seats"),
        ({"cost": "length"}, "needs the legs' lengths"),
        ({"cooperation": "none"}, "need each leg's carrier"),
        ({"carriers": "xy", "alliances": [["x", "z"]]}, "unknown carrier 'z'"),
        ({"carriers": "xy", "alliances": ["x", "y"]}, "groups of carriers"),
        ({"window": (9, 3)}, "ends before it starts"),
        ({"trips": [1, 1], "arrivals": [1000, 1500]}, "trip '1' is on two legs at once"),
    ],
)
def test_refusals_name_their_cause(changes, message):
    legs = {"origins": "AB", "destinations": "BC", "departures": [0, 900], "arrivals": [600, 1500]}
    with pytest.raises(ValueError, match=message):
        spp.Timetable.from_legs(**legs | changes)


@pytest.fixture(scope="module")
def airtran(shared):
    folder = shared / "timetables"
    flights = pd.read_csv(folder / "airtran_flights.csv", parse_dates=["departure", "arrival"])
    columns = (flights[name] for name in ("origin", "destination", "departure", "arrival"))
    day = spp.Timetable.from_legs(*columns, 10, lengths=flights["miles"], min_connection=1860)
    return day, bind(spp.read_demand(folder / "airtran_demand.csv"), day)


@pytest.mark.parametrize("cost", ["length", "seats"])
def test_the_follow_ups_bookings_are_cheapest(shared, airtran, cost):
    day = airtran[0].replace(cost=cost)
    bookings, seats = (
        pd.read_csv(shared / f"timetables/airtran_bookings_{cost}.csv"),
        day.seats.copy(),
    )
    for paid, text in bookings.itertuples(index=False):
        legs = np.array(text.split(), int)
        (costs,) = least_costs(day, seats, day.edges[legs[:1], 0])
        assert math.isclose(costs[day.edges[legs[-1], 1]], paid, rel_tol=1e-5)
        seats[legs] -= 1


def served_by_their_clock(day, demand, seed):
    """By t = 5,000 as their program counts: not the demands at which it finds a pair sold out."""
    pairs, seats = demand.draw(np.random.default_rng(seed), 6000), day.seats.copy()
    service = spp.simulate(day, demands=Listed(pairs), seed=seed).service
    booked = dict(zip(service.t.tolist(), service.legs, strict=True))
    is_struck = np.isinf(list(least_costs(day, seats, np.arange(day.n_nodes))))
    times, waited = [], 0
    for t, (origin, destination) in enumerate(pairs.tolist(), start=1):
        waited += 1
        if is_struck[origin, destination]:
            continue
        if t in booked:
            times.append(waited)
            seats[booked[t]] -= 1
        if t not in booked or not seats[booked[t]].all():
            (costs,) = least_costs(day, seats, np.array([origin]))
            is_struck[origin, destination] = np.isinf(costs[destination])
        waited = 0
    return np.count_nonzero(np.cumsum(times) <= 5000)


@pytest.mark.parametrize(
    ("cost", "published"),
    [("length", [(5278, 29), (4455, 20)]), ("seats", [(5283, 35), (4605, 26)])],
)
def test_the_follow_ups_statistics(airtran, cost, published):
    """It does not prefer fewer changes, so here a hair's breadth decides between tied routes."""
    (day, demand), found = airtran, []
    for seed in range(10):
        hairs = np.random.default_rng(seed).normal(0, 1e-3, (day.n_nodes, day.n_nodes))
        noisy = day.replace(cost=cost, lengths=day.lengths + hairs[tuple(day.edges.T)])
        total = len(spp.simulate(noisy, demands=demand, seed=seed).service)
        found.append((total, served_by_their_clock(noisy, demand, seed)))
    for ours, (mean, deviation) in zip(np.transpose(found), published, strict=True):
        assert abs(ours.mean() - mean) < 3.5 * deviation * math.sqrt(1 / 10 + 1 / 20), ours.mean()
