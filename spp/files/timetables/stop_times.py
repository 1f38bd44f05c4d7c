"""A feed's trips as legs: their stops in order, their times filled in, and their repeats."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...graphs.distances import great_circle_km
from ...graphs.timetable import DAY
from ...wording import counted, quoted
from ..tables.clock import time_of_day
from .feed import Feed, cell_at, converted, natural, refuse, rows_in

_TIMES = ("arrival_time", "departure_time")
_TIME = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d)")
_ON_DEMAND = ("location_id", "location_group_id", "start_pickup_drop_off_window")


class Legs(NamedTuple):
    """Legs, trip by trip. Trips and stops are rows of their files."""

    trips: np.ndarray  # (L,)
    stops: np.ndarray  # (L, 2)
    times: np.ndarray  # (L, 2) departure and arrival
    access: np.ndarray  # (L, 2)


def read_calls(feed: Feed, trip_ids: Any, stop_ids: Any) -> Any:
    """`stop_times.txt` in the order of travel, with the rows of each `trip` and `stop`."""
    required = ("trip_id", *_TIMES, "stop_id", "stop_sequence")
    calls = feed.read("stop_times.txt", required, ("pickup_type", "drop_off_type", *_ON_DEMAND))
    if (on_demand := np.any([calls.pop(name) != "" for name in _ON_DEMAND], axis=0)).any():
        feed.notes.append(f"Left out {counted(on_demand.sum(), 'stop time')} of on-demand service.")
        calls = calls[~on_demand]
    calls = calls.assign(
        trip=rows_in(calls, "trip_id", trip_ids), stop=rows_in(calls, "stop_id", stop_ids)
    )
    refuse(calls, "stop_id", calls["stop"].to_numpy() < 0, "a stop that is not in stops.txt")
    if (stray := calls["trip"].to_numpy() < 0).any():
        feed.notes.append(
            f"Left out {counted(stray.sum(), 'stop time')} of trips that are not in trips.txt: "
            f"{cell_at(calls, 'trip_id', stray.argmax())}."
        )
        calls = calls[~stray]
    sequence = converted(calls, "stop_sequence", natural, "a whole number")
    order = np.lexsort((sequence, calls["trip"]))
    calls = calls.iloc[order]
    again = np.flatnonzero((np.diff(calls["trip"]) == 0) & (np.diff(sequence[order]) == 0)) + 1
    if not len(again):
        return calls
    codes = np.column_stack([calls[name].array.codes for name in ("stop_id", *_TIMES)])
    differs = (codes[again] != codes[again - 1]).any(axis=1)
    refuse(calls.iloc[again], "stop_sequence", differs, "which its trip has on another line too")
    feed.notes.append(f"Skipped {counted(len(again), 'repeated row')} of stop_times.txt.")
    return calls.iloc[np.delete(np.arange(len(calls)), again)]


def legs_of(calls: Any, places: np.ndarray, notes: list[str]) -> Legs:
    """The legs between calls, each trip of which has two or more."""
    trips, stops = calls["trip"].to_numpy(), calls["stop"].to_numpy()
    is_first, is_last = np.diff(trips, prepend=-1) != 0, np.diff(trips, append=-1) != 0
    times = np.column_stack([converted(calls, name, _seconds, "a time") for name in _TIMES])
    times = np.where(np.isnan(times), times[:, ::-1], times)
    # Nobody rides to a trip's first stop or from its last, and feeds are careless there.
    times[is_first, 0], times[is_last, 1] = times[is_first, 1], times[is_last, 0]
    is_blank = np.isnan(times[:, 0])
    refuse(calls, "trip_id", is_blank & (is_first | is_last), "which starts or ends without a time")
    timed = np.flatnonzero(~is_blank)
    times[timed] = _in_order(calls, timed, times[timed].ravel(), is_first[timed], notes)
    if is_blank.any():
        _interpolate(times, is_blank, places[stops])
        notes.append(f"Interpolated {counted(is_blank.sum(), 'blank stop time')}, by distance.")
    may_board, may_alight = (
        converted(calls, name, lambda text: natural(text) != 1, "") > 0
        for name in ("pickup_type", "drop_off_type")
    )
    start, end = ~is_last, ~is_first
    return Legs(
        trips[start],
        np.column_stack([stops[start], stops[end]]),
        np.column_stack([times[start, 1], times[end, 0]]),
        np.column_stack([may_board[start], may_alight[end]]),
    )


def _in_order(
    calls: Any, rows: np.ndarray, times: np.ndarray, is_first: np.ndarray, notes: list[str]
) -> np.ndarray:
    """The times of some calls, arrival and departure in turn, with any lost days put back."""
    goes_on = np.ones(len(times), bool)
    goes_on[::2] = ~is_first
    wraps = goes_on & (np.diff(times, prepend=0) < -DAY / 2)
    if wraps.any():
        days = wraps.cumsum()
        days -= np.maximum.accumulate(days * ~goes_on)
        times += DAY * np.maximum(days - times // DAY, 0)
        trips = calls["trip_id"].iloc[rows[np.flatnonzero(wraps) // 2]]
        notes.append(
            f"Added a day where {counted(trips.nunique(), 'trip')} wrapped past midnight to 00:00, "
            f"first {quoted(trips.iloc[0])}."
        )
    if (early := goes_on & (np.diff(times, prepend=0) < 0)).any():
        call, end = divmod(int(early.argmax()), 2)
        row, before = rows[call], calls.iloc[rows[call - 1 + end]]
        other = before[_TIMES[1 - end]] or before[_TIMES[end]]
        fault = "leaves a stop before it arrives" if end else "arrives before it leaves"
        column = _TIMES[end] if calls[_TIMES[end]].iloc[row] else _TIMES[1 - end]
        raise ValueError(
            f"trip {quoted(before['trip_id'])} {fault}: {cell_at(calls, column, row)}, "
            f"which is before {other} at the stop {quoted(before['stop_id'])}"
        )
    return times.reshape(-1, 2)


def _interpolate(times: np.ndarray, is_blank: np.ndarray, places: np.ndarray) -> None:
    """Share out the time between timed stops by distance; evenly, where a place is unknown."""
    steps = np.concatenate([[0], great_circle_km(places[:-1], places[1:])])
    along, unknown = np.nancumsum(steps + 1e-6), np.isnan(steps).cumsum()
    timed, blank = np.flatnonzero(~is_blank), np.flatnonzero(is_blank)
    following = np.searchsorted(timed, blank)
    before, after = timed[following - 1], timed[following]
    shares = (blank - before) / (after - before)
    is_placed = unknown[before] == unknown[after]
    np.divide(along[blank] - along[before], along[after] - along[before], shares, where=is_placed)
    start, end = times[before, 1], times[after, 0]
    times[blank] = np.floor(start + shares * (end - start) + 0.5).clip(start, end)[:, None]


def read_frequencies(feed: Feed, trip_ids: Any) -> Any:
    """For each stretch of a `trip`'s repeats: the `start`, the `headway` and their `count`."""
    rows = feed.read("frequencies.txt", ("trip_id", "start_time", "end_time", "headway_secs"))
    start, end = (converted(rows, f"{it}_time", time_of_day, "a time") for it in ("start", "end"))
    end += DAY * (end - start < -DAY / 2)
    refuse(rows, "end_time", end < start, "which is before its start_time")
    headway = converted(rows, "headway_secs", lambda text: natural(text) or None, "1 or more")
    columns = {"trip": rows_in(rows, "trip_id", trip_ids), "start": start, "headway": headway}
    columns["count"] = np.ceil((end - start) / headway).astype(np.int64)
    return pd.DataFrame(columns).query("trip >= 0").drop_duplicates()


def repeated(legs: Legs, frequencies: Any, trip_ids: Any) -> tuple[Legs, np.ndarray, list[str]]:
    """Put its repeats in the place of each trip that has frequencies; number and name all."""
    trips, firsts, sizes = np.unique(legs.trips, return_index=True, return_counts=True)
    stretches = frequencies[frequencies["trip"].isin(trips)]
    repeats = stretches.iloc[np.repeat(np.arange(len(stretches)), stretches["count"])]
    starts = repeats["start"] + repeats["headway"] * _count_up(stretches["count"].to_numpy())
    once = pd.DataFrame({"trip": np.setdiff1d(trips, stretches["trip"]), "start": np.nan})
    journeys = pd.concat([once, repeats[["trip"]].assign(start=starts)]).drop_duplicates()
    journeys = journeys.sort_values(["trip", "start"])
    which, starts = np.searchsorted(trips, journeys["trip"]), journeys["start"].to_numpy()
    numbers = np.repeat(np.arange(len(which), dtype=np.int32), sizes[which])
    if len(stretches):
        shifts = np.nan_to_num(starts - legs.times[firsts[which], 0])
        rows = firsts[which][numbers] + _count_up(sizes[which])
        legs = Legs(*(column[rows] for column in legs))
        legs.times[:] += shifts[numbers, None]
    names = [
        name if np.isnan(at) else f"{name}@{at // 3600:02.0f}:{at // 60 % 60:02.0f}:{at % 60:02.0f}"
        for name, at in zip(trip_ids[trips[which]], starts.tolist(), strict=True)
    ]
    return legs, numbers, names


def _count_up(sizes: np.ndarray) -> np.ndarray:
    """0, 1, … up to each size in turn."""
    return np.arange(sizes.sum()) - np.repeat(sizes.cumsum() - sizes, sizes)


def _seconds(text: str) -> float | None:
    if found := _TIME.fullmatch(text):
        return 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3])
    return time_of_day(text) if text else np.nan
