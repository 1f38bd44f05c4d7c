"""A timetable as named arrays, for a store."""

import json
from typing import Any

import numpy as np

from ..graphs.legs import Names
from ..graphs.timetable import RULES, Timetable, Transfers

_COLUMNS = ("edges", "departures", "arrivals", "capacities", "lengths", "access")
_NAMES = ("trips", "carriers", "routes")


def json_array(value: Any) -> np.ndarray:
    return np.frombuffer(json.dumps(value, default=str).encode(), np.uint8)


def timetable_arrays(timetable: Timetable) -> tuple[dict[str, Any], dict[str, Any]]:
    """What a run depends on, and the rest but for labels and positions. `None` is absent."""
    arrays = {name: json_array(getattr(timetable.rules, name)) for name in RULES}
    arrays |= {name: getattr(timetable, name) for name in ("n_nodes", *_COLUMNS)}
    for kind in _NAMES:
        if (names := getattr(timetable, kind)) is not None:
            arrays |= {kind: names.codes, f"{kind}_names": json_array(names.names)}
    if timetable.transfers is not None:
        arrays |= {f"transfers_{k}": it for k, it in timetable.transfers._asdict().items()}
    idle = ["routes", "routes_names", *["lengths"] * (timetable.rules.cost != "length")]
    rest = {name: arrays.pop(name, None) for name in idle}
    data = {name: [it.dtype.kind in "OU", it.tolist()] for name, it in timetable.node_data.items()}
    rest["about"] = json_array({"date": timetable.date, "notes": timetable.notes, "stations": data})
    return arrays, rest


def timetable_of(arrays: dict[str, np.ndarray], labels: Any) -> Timetable:
    """Undo `timetable_arrays`."""
    parts: dict[str, Any] = {name: arrays.get(name) for name in (*_COLUMNS, "positions")}
    parts |= {name: json.loads(arrays[name].tobytes()) for name in RULES}
    for kind in filter(arrays.__contains__, _NAMES):
        parts[kind] = Names(arrays[kind], json.loads(arrays[f"{kind}_names"].tobytes()))
    if "transfers_gates" in arrays:
        parts["transfers"] = Transfers(*(arrays[f"transfers_{k}"] for k in Transfers._fields))
    about = json.loads(arrays["about"].tobytes())
    parts["node_data"] = {
        name: np.array(values, object if is_text else None)
        for name, (is_text, values) in about["stations"].items()
    }
    return Timetable.checked(
        labels=labels, date=about["date"], notes=tuple(about["notes"]), **parts
    )
