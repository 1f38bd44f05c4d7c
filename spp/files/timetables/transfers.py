"""`transfers.txt` as rules between gates."""

from typing import Any

import numpy as np
import pandas as pd

from ...graphs.timetable import Transfers
from ...wording import counted
from .feed import Feed, cell_at, converted, natural, rows_in

MAX_PAIRS = 10_000_000
_SIDES = ("to", "from")  # A change goes to a leg's start, and from a leg's end.
_KINDS = ("stop", "route", "trip")


def read_transfers(
    feed: Feed, ids: dict[str, Any], parents: np.ndarray, legs: dict[str, np.ndarray]
) -> Transfers | None:
    """The rules that bear on the legs.

    `ids` has those of all stops, routes and trips, and `legs` the rows among them of each leg's
    `stop` at both ends, `route` and `trip`. `parents` has the row of each stop's station.
    """
    rules = _rules(feed, ids)
    if not len(rules):
        return None
    gates, sides, n_gates = [], [], 0
    for end, side in enumerate(_SIDES):
        numbers, selectors = _gates(rules, side, legs["stop"][:, end], parents, legs)
        gates.append(numbers + n_gates)
        selectors["gate"] += n_gates
        n_gates += numbers.max() + 1
        sides.append(selectors.add_prefix(f"{side}_"))
    keys = [[f"{side}_{kind}" for kind in _KINDS] for side in _SIDES]
    sizes = rules[keys[0] + keys[1]]
    for side, key, selectors in zip(_SIDES, keys, sides, strict=True):
        sizes = sizes.merge(selectors.value_counts(key).rename(side).reset_index())
    if (size := (sizes["to"] * sizes["from"]).sum()) > MAX_PAIRS:
        raise ValueError(f"transfers.txt makes {size:,} rules, past the limit of {MAX_PAIRS:,}")
    pairs = rules.merge(sides[0], on=keys[0]).merge(sides[1], on=keys[1])
    # The specification's order; then a platform's rule before its station's; then the stricter.
    pairs["platforms"] = sum(parents[pairs[key[0]]] != pairs[key[0]] for key in keys)
    pairs = pairs.sort_values(["trips", "routes", "platforms", "seconds"], ascending=False)
    pairs = pairs.drop_duplicates(["from_gate", "to_gate"])
    if not len(pairs):
        return None
    return Transfers(
        np.column_stack(gates).astype(np.int32),
        pairs[["from_gate", "to_gate"]].to_numpy(np.int32),
        pairs["seconds"].to_numpy(float),
    )


def _rules(feed: Feed, ids: dict[str, Any]) -> Any:
    """Rows of stops, routes and trips, -1 for any, and the `seconds` that the change takes."""
    names = [f"{side}_{kind}" for side in _SIDES for kind in _KINDS]
    optional = [*(f"{name}_id" for name in names), "transfer_type", "min_transfer_time"]
    rows = feed.read("transfers.txt", (), optional)
    types, seconds = (
        converted(rows, name, lambda text: natural(text or "0"), "a whole number")
        for name in optional[-2:]
    )
    if (in_seat := types > 3).any():
        linked = counted(in_seat.sum(), "rule")
        feed.notes.append(f"Left out {linked} on linked trips, between which one has to change.")
    rules = pd.DataFrame({"seconds": np.where(types == 3, np.inf, seconds)})
    is_stray, first = np.zeros(len(rows), bool), ""
    for name in names:
        kind, column = name.partition("_")[2], f"{name}_id"
        is_blank = (rows[column] == "").to_numpy()
        rules[name] = np.where(is_blank, -1, rows_in(rows, column, ids[kind]))
        unknown = (rules[name].to_numpy() < 0) & ~in_seat & (~is_blank | (kind == "stop"))
        if unknown.any() and not first:
            first = cell_at(rows, column, int(unknown.argmax()))
        is_stray |= unknown
    if first:
        stray = counted(is_stray.sum(), "transfer")
        feed.notes.append(f"Left out {stray} with an unknown stop, route or trip: {first}.")
    for side in _SIDES:
        rules.loc[rules[f"{side}_trip"] >= 0, f"{side}_route"] = -1
    for kind in _KINDS[1:]:
        rules[f"{kind}s"] = (rules[[f"{side}_{kind}" for side in _SIDES]] >= 0).sum(axis=1)
    return rules[~in_seat & ~is_stray].drop_duplicates()


def _gates(
    rules: Any, side: str, stops: np.ndarray, parents: np.ndarray, legs: dict[str, np.ndarray]
) -> tuple[np.ndarray, Any]:
    """Each leg's gate at one end, and the (stop, route, trip) by which rules select each gate.

    Legs share a gate unless a rule at their station tells them apart.
    """
    named, stations = rules[f"{side}_stop"].to_numpy(), parents[stops]
    traits = {"stop": np.where(np.isin(stops, named), stops, stations)}
    numbers = traits["stop"]
    for kind in _KINDS[1:]:
        wanted = rules[f"{side}_{kind}"].to_numpy(np.int64)
        told = (wanted * len(parents) + parents[named])[wanted >= 0]
        is_told = np.isin(legs[kind].astype(np.int64) * len(parents) + stations, told)
        traits[kind] = np.where(is_told, legs[kind], -1)
        numbers = pd.factorize((traits[kind].astype(np.int64) << 32) + numbers)[0]
    firsts = np.unique(numbers, return_index=True)[1]
    gates = pd.DataFrame({kind: values[firsts] for kind, values in traits.items()})
    gates["gate"] = gates.index
    selectors = [
        gates.assign(stop=places, **dict.fromkeys(ignored, -1))
        for places in (gates["stop"], parents[gates["stop"]])
        for ignored in (["route"], ["trip"], ["route", "trip"])
    ]
    return numbers, pd.concat(selectors).drop_duplicates()
