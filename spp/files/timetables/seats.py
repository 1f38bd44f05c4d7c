"""Seats by route or by mode, and the modes that GTFS knows."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...graphs.legs import Names
from ...wording import listed, quoted
from .options import DEFAULT_SEATS

_TYPES = {0: "tram", 1: "subway", 2: "rail", 3: "bus", 4: "ferry", 5: "cable tram"}
_TYPES |= {6: "aerial lift", 7: "funicular", 11: "trolleybus", 12: "monorail", 405: "monorail"}
# The extended route types go by hundreds.
_HUNDREDS = {1: "rail", 2: "coach", 3: "rail", 4: "subway", 5: "subway", 6: "subway", 7: "bus"}
_HUNDREDS |= {8: "trolleybus", 9: "tram", 10: "ferry", 11: "air", 12: "ferry"}
_HUNDREDS |= {13: "aerial lift", 14: "funicular", 15: "taxi"}
_SYNONYMS = {"metro": "subway", "train": "rail", "light rail": "tram", "boat": "ferry"}
MODES = tuple(dict.fromkeys([*_TYPES.values(), *_HUNDREDS.values()]))


def mode_of(route_type: int | None) -> str:
    if route_type is None:
        return ""
    return _TYPES.get(route_type) or _HUNDREDS.get(route_type // 100, "")


def seats_of(
    seats: int | Mapping[str, int] | None, kinds: Sequence[Names], n_legs: int
) -> np.ndarray:
    """Each leg's seats. `kinds` are what may be named, such as routes, the most telling first."""
    if not isinstance(seats, Mapping):
        return np.full(n_legs, seats or DEFAULT_SEATS)
    given = {_key(name): count for name, count in seats.items()}
    known = dict.fromkeys(name for kind in reversed(kinds) for name in sorted(kind.names) if name)
    allowed = {"default", *MODES, *map(_key, known)}
    if unknown := [name for name in seats if _key(name) not in allowed]:
        raise ValueError(
            f"seats are given for {quoted(unknown[0])}, which is no route or mode; "
            f"there are {listed(known) or 'none'}"
        )
    result = np.full(n_legs, given.get("default", 0))
    for kind in reversed(kinds):
        counts = [seats.get(name) or given.get(_key(name), 0) for name in kind.names]
        each = np.array(counts)[kind.codes]
        result = np.where(each > 0, each, result)
    if not result.all():
        row = int(result.argmin())
        names = dict.fromkeys(filter(None, (kind.at(row) for kind in kinds)))
        raise ValueError(
            f"no seats are given for {' or '.join(map(quoted, names)) or 'some legs'}; "
            "add a default, as in bus=60, 50"
        )
    return result


def _key(name: str) -> str:
    plain = name.strip().casefold().replace("_", " ")
    return _SYNONYMS.get(plain, plain)
