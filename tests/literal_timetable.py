"""The model on a timetable done literally: every itinerary is listed, and every demand drawn."""

import itertools
import math
import random
from collections import defaultdict
from fractions import Fraction

import numpy as np

import spp
from spp.graphs.timetable import Transfers


def random_day(seed, **rules):
    """A few shuffled trips with many ties, and for each leg its trip's next."""
    rng, legs = np.random.default_rng(seed), []
    for trip in range(9):
        stops, time = rng.permutation(5)[: rng.integers(2, 5)], 10 * rng.integers(6)
        for place, ends in enumerate(itertools.pairwise(stops)):
            arrival = time + rng.choice([0, 10, 10])
            legs.append((*ends, time, arrival, trip, place))
            time = arrival + rng.choice([0, 0, 10])
    origins, destinations, departures, arrivals, trips, places = rng.permutation(legs).T
    day = spp.Timetable.from_legs(
        origins,
        destinations,
        departures,
        arrivals,
        seats=rng.integers(1, 4, len(legs)),
        lengths=rng.choice([0, 0.1, 0.2, 0.3], len(legs)),
        trips=trips,
        carriers=["abc"[trip % 3] for trip in trips],
        positions={station: rng.random(2) * 30 for station in range(5)},
        **{"min_connection": 10} | rules,
    )
    if seed % 2:
        gates = 2 * day.edges + rng.integers(2, size=day.edges.shape)
        pairs = np.unique(rng.integers(10, size=(25, 2)), axis=0)
        transfers = Transfers(gates, pairs, rng.choice([0, 20, np.inf], len(pairs)))
        day = day.replace(transfers=transfers, access=rng.random(day.edges.shape) < 0.85)
    rows = {key: row for row, key in enumerate(zip(trips, places, strict=True))}
    return day, [rows.get((trip, place + 1)) for trip, place in rows]


class Literal:
    def __init__(self, day, onward):
        self.day, self.onward, self.seats = day, onward, day.seats.tolist()
        self.access = np.ones(day.edges.shape, bool) if day.access is None else day.access
        self.itineraries = defaultdict(list)
        start, end = day.rules.window or (-math.inf, math.inf)
        for leg in range(day.n_edges):
            if self.access[leg, 0] and start <= day.departures[leg] <= end:
                self._extend((leg,), 0)

    def _extend(self, legs, changes):
        day, last = self.day, legs[-1]
        ends = int(day.edges[legs[0], 0]), int(day.edges[last, 1])
        if self.access[last, 1] and ends[0] != ends[1]:
            self.itineraries[ends].append((legs, changes))
        for leg in range(day.n_edges):
            if leg == self.onward[last]:
                self._extend((*legs, leg), changes)
            elif day.departures[leg] - day.arrivals[last] >= self._change_time(last, leg):
                self._extend((*legs, leg), changes + 1)

    def _change_time(self, first, second):
        day, rules = self.day, self.day.rules
        time = 0 if day.edges[first, 1] == day.edges[second, 0] else math.inf
        if day.transfers is not None:
            gates, pairs, seconds = day.transfers
            listed = dict(zip(map(tuple, pairs), seconds, strict=True))
            time = listed.get((gates[first, 1], gates[second, 0]), time)
        carriers = {day.carriers.at(first), day.carriers.at(second)}
        if len(carriers) == 2:
            allied = any(carriers <= set(alliance) for alliance in rules.alliances)
            may = {"none": False, "alliances": allied, "full": True}[rules.cooperation]
            time = max(time, rules.interline or 0) if may else math.inf
        is_open = self.access[first, 1] and self.access[second, 0]
        return max(time, rules.min_connection) if is_open else math.inf

    def cost(self, legs):
        day = self.day
        if day.rules.cost == "duration":
            return day.arrivals[legs[-1]] - day.departures[legs[0]]
        if day.rules.cost == "length":
            return sum(Fraction(str(day.lengths[leg])) for leg in legs)
        by_seats = day.rules.cost == "seats"
        return sum(Fraction(1, self.seats[leg] if by_seats else 1) for leg in legs)

    def best(self, pair, budget=None):
        """All the itineraries that may serve a demand; none when it is refused."""
        keys = {
            legs: (self.cost(legs), changes)
            for legs, changes in self.itineraries.get(pair, ())
            if all(self.seats[leg] for leg in legs)
        }
        least = min(keys.values(), default=None)
        if least is None or (budget and least[0] > Fraction(str(budget))):
            return []
        return [legs for legs, key in keys.items() if key == least]

    def book(self, legs):
        for leg in legs:
            self.seats[leg] -= 1
        return [leg for leg in legs if not self.seats[leg]]

    def simulate(self, volumes, budget, seed):
        """(t, legs) of the served demands."""
        rng, served, t = random.Random(seed), [], 0
        self.seats = self.day.seats.tolist()
        while any(self.best(pair, budget) for pair in volumes):
            tied = []
            while not tied:
                t += 1
                tied = self.best(rng.choices(list(volumes), list(volumes.values()))[0], budget)
            served.append((t, rng.choice(tied)))
            self.book(served[-1][1])
        return served
