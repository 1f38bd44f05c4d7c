"""The immutable timetable: legs with seats, between stations."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..wording import counted, listed, quoted
from .distances import great_circle_km
from .graph import Graph
from .legs import Names, chain, check_length, factorize, numbers
from .network import Network, Words
from .rules import Rules

MAX_SEATS = 10**9  # on one leg
MAX_DAYS = 3660  # from first to last; the engine counts microseconds in floats
DAY = 86_400
RULES = tuple(rule.name for rule in dataclasses.fields(Rules))


class Transfers(NamedTuple):
    """Exceptions to the rule that a change stays in its station and takes `min_connection`.

    A gate is a part of one station that the exceptions tell from the rest: the whole of it, a
    platform, or a route or trip there. A change never takes less than `min_connection`.
    """

    gates: np.ndarray  # (L, 2) the gate from which each leg leaves, and that at which it arrives
    pairs: np.ndarray  # (K, 2) distinct (from, to); a walk if the gates are in two stations
    seconds: np.ndarray  # (K,) the least time; inf forbids the change


class Lines(NamedTuple):
    """What a map shows: all legs between two stations, either way, are one line."""

    ends: np.ndarray  # (K, 2) the lower station first
    of_leg: np.ndarray  # (L,)


@dataclass(frozen=True, eq=False, repr=False)
class Timetable(Network):
    """Legs, and the rules for travelling on them. Make one with `from_legs` or `read_timetable`.

    Attributes
    ----------
    edges : (L, 2) array
        The indices of each leg's two stations, in the order in which the legs were given.
    labels : sequence
        The distinct name of each station.
    departures, arrivals : (L,) array
        In seconds.
    capacities : (L,) array
        The seats.
    lengths : (L,) array or None
    trips, carriers, routes : Names or None
    access : (L, 2) bool array or None
        Whether one may board at a leg's start, and alight at its end. `None` allows both.
    positions : (N, 2) array or None
        Longitude and latitude, NaN where unknown.
    date : str
        The day from whose midnight the times count, if that is known.

    Examples
    --------
    >>> bus = Timetable.from_legs("AB", "BC", [0, 600], [600, 900], seats=40, trips=[7, 7])
    >>> bus.n_trips, bus.link_name(1)
    (1, 'B 00:10 → C 00:15')
    """

    words: ClassVar[Words] = Words("timetable", "station", "leg")
    directed: ClassVar[bool] = True

    edges: np.ndarray
    labels: Sequence[Hashable]
    departures: np.ndarray
    arrivals: np.ndarray
    capacities: np.ndarray
    rules: Rules = field(default_factory=Rules)
    lengths: np.ndarray | None = None
    trips: Names | None = None
    carriers: Names | None = None
    routes: Names | None = None
    access: np.ndarray | None = None
    transfers: Transfers | None = None
    positions: np.ndarray | None = None
    node_data: Mapping[str, np.ndarray] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    date: str = ""

    @classmethod
    def from_legs(
        cls,
        origins: Sequence[Hashable],
        destinations: Sequence[Hashable],
        departures: ArrayLike,
        arrivals: ArrayLike,
        seats: ArrayLike = 1,
        *,
        lengths: ArrayLike | None = None,
        trips: Iterable[Hashable] | None = None,
        carriers: Iterable[Hashable] | None = None,
        routes: Iterable[Hashable] | None = None,
        positions: Mapping[Hashable, tuple[float, float]] | None = None,
        **rules: Any,
    ) -> Timetable:
        """Make a timetable of columns with one value for each leg.

        Parameters
        ----------
        origins, destinations
            Labels of stations.
        departures, arrivals
            Seconds.
        seats
            One number for all legs, or one for each.
        lengths : optional
            By default the great-circle kilometres, if all stations have `positions`.
        trips, carriers, routes : optional
            Names. Without `trips`, each leg is a trip of its own.
        positions : optional
            (longitude, latitude) by label.
        cost, min_connection, cooperation, alliances, interline, window : optional
            See `Rules`.

        Examples
        --------
        >>> Timetable.from_legs(["A", "B"], ["B", "C"], [0, 900], [600, 1500], seats=10)
        <Timetable: 3 stations, 2 legs, 20 seats>
        """
        n_legs = len(origins)
        if not n_legs:
            raise ValueError("a timetable needs at least one leg")
        check_length("destinations", destinations, n_legs)
        stations = [label for ends in zip(origins, destinations, strict=True) for label in ends]
        codes, labels = factorize("stations", stations, 2 * n_legs)
        if (codes < 0).any():
            raise ValueError(f"leg {codes.argmin() // 2} lacks a station")
        places = None
        if positions is not None:
            places = np.array([positions.get(label, (np.nan, np.nan)) for label in labels], float)
        named = {"trips": trips, "carriers": carriers, "routes": routes}
        columns: dict[str, Any] = {"departures": departures, "arrivals": arrivals, **named}
        columns |= {"capacities": seats, "lengths": lengths, "positions": places}
        return cls.checked(edges=codes.reshape(-1, 2), labels=labels, **columns, **rules)

    @classmethod
    def checked(cls, **parts: Any) -> Timetable:
        """Make a timetable of its attributes and any single rules, checked and converted."""
        if "seats" in parts:
            parts["capacities"] = parts.pop("seats")
        rules = {name: parts.pop(name) for name in RULES if name in parts}
        parts["rules"] = dataclasses.replace(parts.get("rules", Rules()), **rules)
        edges = parts["edges"] = np.array(parts["edges"], np.int32, order="C").reshape(-1, 2)
        n_legs, places = len(edges), parts.get("positions")
        if np.isscalar(parts["capacities"]):
            parts["capacities"] = np.full(n_legs, parts["capacities"])
        seats = numbers("seats", parts["capacities"], n_legs)
        for name in ("departures", "arrivals"):
            parts[name] = numbers(name, parts[name], n_legs)
        for name in ("trips", "carriers", "routes"):
            parts[name] = Names.of(name, parts.get(name), n_legs)
        if parts.get("lengths") is not None:
            parts["lengths"] = numbers("lengths", parts["lengths"], n_legs)
        elif places is not None and np.isfinite(places[edges]).all():
            parts["lengths"] = great_circle_km(*places[edges.T])
        parts["capacities"] = seats.clip(0, MAX_SEATS).astype(np.int64)
        timetable = cls(**parts)
        timetable._check_legs(seats)
        timetable._check_rules()
        return timetable

    def replace(self, **changes: Any) -> Timetable:
        """A copy with other `seats`, `lengths` or rules.

        Examples
        --------
        >>> flight = Timetable.from_legs(["A"], ["B"], [0], [600], seats=10)
        >>> flight.replace(seats=25, cost="legs")
        <Timetable: 2 stations, 1 leg, 25 seats>
        """
        current = {part.name: getattr(self, part.name) for part in dataclasses.fields(self)}
        if unknown := changes.keys() - {*current, *RULES, "seats"}:
            raise ValueError(f"a timetable has no {quoted(min(unknown))} to replace")
        return Timetable.checked(**current | changes)

    def subgraph(self, leg_mask: np.ndarray, capacities: np.ndarray | None = None) -> Timetable:
        """The same stations with the chosen legs only; `capacities` has one for every leg."""
        columns = {"capacities": self.capacities if capacities is None else capacities}
        for name in ("edges", "departures", "arrivals", "lengths", "access"):
            columns[name] = getattr(self, name)
        kept: dict[str, Any] = {k: v[leg_mask] for k, v in columns.items() if v is not None}
        for name in ("trips", "carriers", "routes"):
            kept[name] = getattr(self, name) and getattr(self, name).take(leg_mask)
        if self.transfers is not None:
            kept["transfers"] = self.transfers._replace(gates=self.transfers.gates[leg_mask])
        return self.replace(**kept)

    @property
    def seats(self) -> np.ndarray:
        return self.capacities

    @property
    def n_trips(self) -> int:
        if self.trips is None:
            return self.n_edges
        unnamed = self.trips.bearing("")
        return int(unnamed.sum()) + len(np.unique(self.trips.codes[~unnamed]))

    def names_of(self, kind: str) -> Names | None:
        """Each leg's "trip", "route" or "carrier"; None if the timetable does not say."""
        return {"trip": self.trips, "route": self.routes, "carrier": self.carriers}[kind]

    @cached_property
    def lines(self) -> Lines:
        ends = np.sort(self.edges).astype(np.int64)
        keys = ends[:, 0] * self.n_nodes + ends[:, 1]
        _, firsts, of_leg = np.unique(keys, return_index=True, return_inverse=True)
        return Lines(ends[firsts].astype(np.int32), of_leg.astype(np.int32))

    @cached_property
    def trip_order(self) -> np.ndarray:
        """The rows trip by trip, each in the order of travel."""
        if self.trips is None:
            return np.arange(self.n_edges)
        return chain(self.edges, np.column_stack([self.departures, self.arrivals]), self.trips)

    @cached_property
    def previous(self) -> np.ndarray:
        """(L,) the leg from which one stays aboard for each, or -1."""
        previous = np.full(self.n_edges, -1, np.int32)
        if self.trips is not None:
            before, after = self.trip_order[:-1], self.trip_order[1:]
            goes_on = self.trips.codes[before] == self.trips.codes[after]
            goes_on &= self.edges[before, 1] == self.edges[after, 0]
            goes_on &= ~self.trips.bearing("")[after]
            previous[after[goes_on]] = before[goes_on]
        return previous

    @cached_property
    def midnight(self) -> float:
        """The time from which clocks are read: 0 on a known date, else the first day's start."""
        return 0.0 if self.date or not self.n_edges else self.departures.min() // DAY * DAY

    def clock(self, seconds: float) -> str:
        """A time as timetables print it: 25:10 is ten past one on the next day."""
        hours, rest = divmod(round(seconds - self.midnight), 3600)
        return f"{hours:02}:{rest // 60:02}" + (f":{rest % 60:02}" if rest % 60 else "")

    def link_name(self, row: int) -> str:
        origin, destination = (str(self.labels[node])[:60] for node in self.edges[row].tolist())
        departure, arrival = self.clock(self.departures[row]), self.clock(self.arrivals[row])
        return f"{origin} {departure} → {destination} {arrival}"

    def _check_legs(self, seats: np.ndarray) -> None:
        is_whole = (seats >= 1) & (seats <= MAX_SEATS) & (seats % 1 == 0)
        faults = {
            "arrives before it leaves": self.arrivals < self.departures,
            f"needs a whole number of seats from 1 to {MAX_SEATS:,}": ~is_whole,
            "has a negative length": np.zeros(0) if self.lengths is None else self.lengths < 0,
        }
        for fault, mask in faults.items():
            if mask.any():
                row = int(mask.argmax())
                raise ValueError(f"leg {row} ({self.link_name(row)}) {fault}")
        if self.n_edges and self.arrivals.max() - self.departures.min() > MAX_DAYS * DAY:
            raise ValueError(f"the legs span more than {MAX_DAYS:,} days; are the times seconds?")
        self.trip_order  # noqa: B018 - refuses a trip that is on two legs at once

    def _check_rules(self) -> None:
        rules, known = self.rules, self.carriers.names if self.carriers else []
        if rules.cost == "length" and self.lengths is None:
            raise ValueError("cost by length needs the legs' lengths, or the stations' positions")
        if self.carriers is None and (rules.cooperation != "full" or rules.interline):
            raise ValueError("rules for changes between carriers need each leg's carrier")
        for carrier in (name for group in rules.alliances for name in group if name not in known):
            some = listed(known) or "none"
            raise ValueError(f"unknown carrier {quoted(carrier)} in an alliance; there are {some}")

    def __repr__(self) -> str:
        counts = {"station": self.n_nodes, "leg": self.n_edges, "seat": int(self.total_capacity)}
        return f"<Timetable: {', '.join(counted(count, word) for word, count in counts.items())}>"


AnyNetwork = Graph | Timetable


def cost_of(network: AnyNetwork | None) -> str:
    """A timetable's kind of cost; nothing for a graph."""
    return network.rules.cost if isinstance(network, Timetable) else ""
