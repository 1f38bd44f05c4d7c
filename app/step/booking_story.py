"""The words for a demand on a timetable: its times, changes and carriers, or what stopped it."""

import numpy as np

from spp.graphs.timetable import Timetable
from spp.model.stepping import Journey, Timeline
from spp.model.stepping.journey import CARRIERS, OVER_BUDGET, SOLD_OUT, TOO_LATE, changes
from spp.model.stepping.outcome import within
from spp.wording import counted, duration_text

from ..widgets.units import Units
from .naming import short

MODEL = (
    "Travellers ask for trips between random stations. If the best itinerary with free seats fits "
    "the budget C, they take a seat on each of its legs. Press Next demand, or"
)
_BEST = {"duration": "quickest", "length": "shortest", "legs": "most direct", "seats": "emptiest"}
_NAMED_CHANGES = 2


class BookingStory:
    """`unit` is that of the legs' lengths, where it is known."""

    def __init__(self, timeline: Timeline, journey: Journey, unit: str) -> None:
        assert isinstance(timeline.graph, Timetable)
        self._timeline, self._timetable = timeline, timeline.graph
        self._journey, self._legs, self._unit = journey, journey.legs, unit
        self._best = _BEST[self._timetable.rules.cost]

    def fate(self) -> str:
        """Return what follows "was"."""
        journey = self._journey
        if journey.served:
            return f"booked: {self._schedule()}. {self._choice()} {self._seats_taken()}."
        reasons = {OVER_BUDGET: self._over_budget, SOLD_OUT: self._sold_out}
        reason = "no connection" if journey.obstacle == CARRIERS else journey.reason
        return f"refused: {reason}. {reasons.get(journey.reason, self._unconnected)()}"

    def unfold(self) -> dict[str, str]:
        """Return what can be added to the question in each phase of a booking."""
        if not self._journey.served:
            return {}
        travelled = f"{self._choice()} It goes {self._schedule()}…"
        return {"tied": self._choice()[:-1] + "…", "chosen": travelled, "used": travelled}

    def _measure(self, cost: float) -> str:
        kind, amount = self._timetable.rules.cost, Units.of(self._timetable).amount(cost)
        if kind == "legs":
            return f"{amount} leg" + "s" * (cost != 1)
        return amount + self._unit * (kind == "length")

    def _costs(self, cost: float) -> str:
        verbs = {"duration": "takes", "length": "has a length of", "legs": "has", "seats": "costs"}
        return f"{verbs[self._timetable.rules.cost]} {self._measure(cost)}"

    def _station(self, leg: int, end: int) -> str:
        return short(self._timetable.labels[self._timetable.edges[leg, end]])

    def _carrier(self, leg: int) -> str:
        carriers = self._timetable.carriers
        return "" if carriers is None else short(carriers.at(leg))

    def _times(self) -> str:
        timetable, (first, last) = self._timetable, self._legs[[0, -1]]
        start, end = timetable.departures[first], timetable.arrivals[last]
        return f"{timetable.clock(start)}–{timetable.clock(end)}"

    def _schedule(self) -> str:
        legs, places = self._legs, changes(self._timetable, self._legs)
        carriers = [*filter(None, dict.fromkeys(map(self._carrier, legs)))]
        who = _joined(carriers) if len(carriers) <= 3 else counted(len(carriers), "carrier")
        how = f"with {counted(len(places), 'change')}" if places else "without a change"
        if 0 < len(places) <= _NAMED_CHANGES:
            how = "changing at " + _joined([self._change(legs[at - 1], legs[at]) for at in places])
        return f"{self._times()}{f' on {who}' if who else ''}, {how}"

    def _change(self, before: int, after: int) -> str:
        is_walk = self._timetable.edges[before, 1] != self._timetable.edges[after, 0]
        return self._station(before, 1) + f" (on foot to {self._station(after, 0)})" * bool(is_walk)

    def _choice(self) -> str:
        count, costs = self._journey.n_paths, self._costs(self._journey.length)
        tie = f", in a tie of {count:,}" if count > 1 else ""
        return f"The {self._best} itinerary {costs}{tie}."

    def _seats_taken(self) -> str:
        t, count = self._journey.t, len(self._legs)
        filled = self._timeline.n_removed(t) - self._timeline.n_removed(t - 1)
        if count == 1:
            return "One seat goes" + ", the leg's last" * filled
        fills = f", which fills {filled:,}" if filled else ""
        return f"A seat goes on each of {count:,} legs{fills}"

    def _over_budget(self) -> str:
        journey, limit = self._journey, self._timeline.limit
        words = f"The {self._best} itinerary left, {self._times()}, {self._costs(journey.length)}"
        words += f"; the budget is {self._measure(limit)}."
        if self._timetable.rules.cost != "seats" and within(np.array(journey.first_cost), limit):
            words += " Those within it are sold out."
        return words

    def _sold_out(self) -> str:
        full = self._legs[self._timeline.remaining(self._journey.t)[self._legs] == 0]
        where = f"from {self._station(full[0], 0)} to {self._station(full[0], 1)}"
        more = f" and on {counted(len(full) - 1, 'more leg')}" if len(full) > 1 else ""
        best = f"The {self._best}, {self._times()},"
        words = f"Every itinerary has a full leg. {best} has no seat {where}{more}"
        fits = within(np.array(self._journey.first_cost), self._timeline.limit)
        return words + ("." if fits else ", and was over budget anyway.")

    def _unconnected(self) -> str:
        journey, timetable = self._journey, self._timetable
        roots = self._timeline.run.lineage.roots(0)
        is_apart = roots[journey.origin] != roots[journey.destination]
        if is_apart and timetable.transfers is None:
            hint = " Stops near each other can be joined on the Network tab."
            return "No line links the two." + hint * (timetable.positions is not None)
        if not journey.obstacle:
            return "No itinerary leads there, even with every seat free."
        before, after = self._legs[journey.missed - 1 : journey.missed + 1]
        station = self._station(before, 1)
        if journey.obstacle == CARRIERS:
            one, other = (self._carrier(leg) or "an unnamed carrier" for leg in (before, after))
            return f"A change at {station} would do, but {one} and {other} do not cooperate."
        assert journey.obstacle == TOO_LATE
        arrival, departure = timetable.arrivals[before], timetable.departures[after]
        words = f"One can reach {station} by {timetable.clock(arrival)}, but the last leg from "
        words += f"there to {self._station(after, 1)} leaves at {timetable.clock(departure)}"
        needed = duration_text(timetable.rules.min_connection)
        return words + (f", and a change takes {needed}." if departure >= arrival else ".")


def _joined(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
