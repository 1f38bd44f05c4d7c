"""A timetable and its demand as the engine takes them, and what can be served at any moment."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from ..engine.general.gravity import sums_of_others
from ..engine.general.heap import TIE_TOLERANCE
from ..engine.timetable.legs import Legs, new_legs
from ..engine.timetable.process import Booking, servable_from
from ..engine.timetable.scan import Scan, new_scan
from ..engine.timetable.surveys import ROOM
from ..engine.timetable.wants import Wants, gravity_wants, table_wants
from ..graphs.distances import EARTH_RADIUS_KM, on_globe
from ..graphs.timetable import Timetable
from .connections import TICKS, links_of
from .demand import Demand, Distant, Gravity, Listed, Table, Uniform

_laid_out: WeakKeyDictionary[Timetable, Legs] = WeakKeyDictionary()


def start_booking(timetable: Timetable, demand: Demand, limit: float, rng: np.ndarray) -> Booking:
    listed = demand.pairs if isinstance(demand, Listed) else None
    # A list may ask for any pair next, and sorting it by origin would cost more than it saves.
    wants = wants_of(demand if listed is None else Uniform(timetable.n_nodes), timetable.n_nodes)
    seats, by_seats = timetable.seats, timetable.rules.cost == "seats"
    legs, scan = legs_of(timetable), scan_of(timetable, seats, limit)
    return Booking(
        timetable.edges, seats, legs, scan, by_seats, unit_of(timetable), wants, listed, rng
    )


def booking_bytes(timetable: Timetable, seats_sold: float) -> int:
    """A generous estimate of the memory that a run takes."""
    kept = min(5 * timetable.n_nodes * timetable.n_edges, ROOM)
    return int(24 * kept + 500 * timetable.n_edges + 100 * timetable.n_nodes + 120 * seats_sold)


def least_costs(
    timetable: Timetable, seats: np.ndarray, origins: np.ndarray
) -> Iterator[np.ndarray]:
    """For each origin, what it costs to reach each station with these seats; inf if one cannot."""
    legs, scan = legs_of(timetable), scan_of(timetable, seats, np.inf)
    wants = wants_of(Uniform(timetable.n_nodes), timetable.n_nodes)
    for origin in origins.tolist():
        servable_from(legs, scan, wants, origin)
        yield scan.arrived["cost"] / unit_of(timetable)


def scan_from(timetable: Timetable, seats: np.ndarray, origin: int, limit: float = np.inf) -> Scan:
    """The best itineraries from one station."""
    scan, n_nodes = scan_of(timetable, seats, limit), timetable.n_nodes
    servable_from(legs_of(timetable), scan, wants_of(Uniform(n_nodes), n_nodes), origin)
    return scan


class Servable:
    """The share of all demand that could be served, asked as the seats go. A list counts whole."""

    def __init__(self, timetable: Timetable, demand: Demand, limit: float) -> None:
        self._timetable, self._limit = timetable, limit
        self._wants = wants_of(demand, timetable.n_nodes)
        self._volumes = self._wants.totals.copy()

    @property
    def work(self) -> int:
        """About how many legs the next `measure` scans."""
        return int(np.count_nonzero(self._volumes)) * self._timetable.n_edges

    @property
    def share(self) -> float:
        return min(float(self._volumes.sum() / (self._wants.totals.sum() or 1)), 1.0)

    def measure(self, seats: np.ndarray) -> Iterator[None]:
        """Bring `share` up to these seats, with a pause after each origin."""
        legs, scan = legs_of(self._timetable), scan_of(self._timetable, seats, self._limit)
        for origin in np.flatnonzero(self._volumes).tolist():
            self._volumes[origin] = servable_from(legs, scan, self._wants, origin)
            yield


def unit_of(timetable: Timetable) -> float:
    return TICKS if timetable.rules.cost == "duration" else 1.0


def legs_of(timetable: Timetable) -> Legs:
    if (legs := _laid_out.get(timetable)) is not None:
        return legs
    departures, zeros = timetable.departures, np.zeros(timetable.n_edges)
    times = np.column_stack([departures, timetable.arrivals])
    times = np.rint((times - (departures.min() if len(times) else 0)) * TICKS)
    # A duration is the last arrival less the first departure, whatever lies between.
    is_timed = timetable.rules.cost == "duration"
    opening, closing = (-times[:, 0], times[:, 1]) if is_timed else (zeros, zeros)
    start, end = timetable.rules.window or (-np.inf, np.inf)
    opening = np.where((start <= departures) & (departures <= end), opening, np.inf)
    order, previous, links = timetable.trip_order, timetable.previous, links_of(timetable)
    legs = new_legs(
        timetable.n_nodes, timetable.edges, times, order, previous, links, (opening, closing)
    )
    _laid_out[timetable] = legs
    return legs


def scan_of(timetable: Timetable, seats: np.ndarray, limit: float) -> Scan:
    legs, cost = legs_of(timetable), timetable.rules.cost
    fares = {"duration": 0.0, "legs": 1.0, "length": timetable.lengths}.get(cost)
    fares = np.where(seats > 0, 1 / np.maximum(seats, 1) if fares is None else fares, np.inf)
    fares = np.append(np.inf, fares[legs.table["row"][1:]])
    if cost == "duration":
        return new_scan(legs, fares, 1.0, np.rint(limit * TICKS))
    return new_scan(legs, fares, 1 + TIE_TOLERANCE, limit * (1 + TIE_TOLERANCE))


def wants_of(demand: Demand, n_nodes: int) -> Wants:
    if isinstance(demand, Listed):
        return table_wants(n_nodes, demand.pairs, np.ones(len(demand.pairs)))
    if isinstance(demand, Table):
        return table_wants(n_nodes, demand.pairs, demand.volumes)
    if isinstance(demand, Distant):
        points, angle = on_globe(demand.places) / EARTH_RADIUS_KM, demand.nearest / EARTH_RADIUS_KM
        return gravity_wants(
            demand.weights, demand.totals, points, float(demand.decay), float(angle)
        )
    weights = (
        demand.weights / demand.weights.max() if isinstance(demand, Gravity) else np.ones(n_nodes)
    )
    return gravity_wants(weights, weights * sums_of_others(weights), np.empty((0, 3)), 0.0, 0.0)
