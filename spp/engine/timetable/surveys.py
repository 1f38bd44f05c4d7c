"""What the latest scan from each origin found, kept for its later demands.

Costs never fall. So if an itinerary drawn from an old scan has no leg whose fare has changed since,
it is still among the best, and the best are just those of the old that have not changed: the draw
is uniform among them. Nothing has to be struck out when a leg fills. Only when a few draws in a row
are out of date is the origin scanned again. When the room is used up, all scans are forgotten.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...jit import inline
from ..chance import uniform
from ..log import counters, record_type
from ..machine import unsigned, wide
from .scan import NODE, START, STEP, Scan
from .wants import Wants

ROOM = 2**22  # nodes, of 16 bytes, unless two scans can make more

# A destination that was within reach. `upto` is the demand to it and to those before.
_END = record_type(upto=np.float64, destination=np.int32, node=np.int32)
_ORIGIN = record_type(era=np.int64, served=np.int64, start=np.int32, stop=np.int32)


class Surveys(NamedTuple):
    origins: np.ndarray  # (N,) when each was scanned, and where its ends are
    ends: np.ndarray
    nodes: np.ndarray  # only those that lead to an end
    copies: np.ndarray  # where each node of a scan is kept; zero between scans
    state: Any


def new_surveys(scan: Scan) -> Surveys:
    n_nodes, most = len(scan.arrived), len(scan.nodes)
    state = counters(era=np.int64, ends=np.int64, nodes=np.int64)
    state["era"], state["nodes"] = 1, START + 1
    return Surveys(
        origins=np.zeros(n_nodes, _ORIGIN),
        ends=np.empty(max(min(8 * n_nodes**2, ROOM // 2), 2 * n_nodes), _END),
        nodes=np.empty(max(min(n_nodes * most, ROOM), 2 * most), NODE),
        copies=np.zeros(most, np.int32),
        state=state,
    )


@inline
def is_known(surveys: Surveys, origin: int) -> bool:
    return surveys.origins[origin].era == surveys.state.era


@inline
def keep(surveys: Surveys, scan: Scan, wants: Wants, origin: int, served: int) -> float:
    """Keep the scan's itineraries to the wanted destinations, and return the demand for those."""
    state, survey = surveys.state, surveys.origins[origin]
    is_full = state.ends + len(scan.arrived) > len(surveys.ends)
    if is_full or state.nodes + scan.state.nodes > len(surveys.nodes):
        state.era, state.ends, state.nodes = state.era + 1, 0, START + 1
    survey.era, survey.served, survey.start = state.era, served, state.ends
    upto = 0.0
    for station in range(len(scan.arrived)):
        if wants.row[station] > 0 and scan.arrived[station].cost < math.inf:
            upto += wants.row[station]
            end = surveys.ends[state.ends]
            end.upto, end.destination = upto, station
            end.node = _copy_of(surveys, scan.arrived[station].node)
            state.ends += 1
    survey.stop = state.ends
    # A node is made after those that it points to.
    for number in range(scan.state.nodes - 1, START, -1):
        place = surveys.copies[unsigned(number)]
        if place:
            surveys.copies[unsigned(number)] = 0
            node, copy = scan.nodes[unsigned(number)], surveys.nodes[unsigned(place)]
            copy.share, copy.first = node.share, _copy_of(surveys, node.first)
            copy.second = node.second if node.share == STEP else _copy_of(surveys, node.second)
    return upto


@inline
def _copy_of(surveys: Surveys, node: int) -> int:
    if node != START and not surveys.copies[unsigned(node)]:
        surveys.copies[unsigned(node)] = surveys.state.nodes
        surveys.state.nodes += 1
    return surveys.copies[unsigned(node)]


@inline
def destination_at(surveys: Surveys, origin: int, point: float) -> int:
    """The destination whose demand covers a point, or -1 if the point is past them all."""
    survey = surveys.origins[origin]
    low, high = wide(survey.start), wide(survey.stop)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if surveys.ends[middle].upto <= point else (low, middle)
    return surveys.ends[low].destination if low < survey.stop else -1


@inline
def node_of(surveys: Surveys, origin: int, destination: int) -> int:
    """The best itineraries between two stations, or START if there was none."""
    survey, ends = surveys.origins[origin], surveys.ends
    low, high = wide(survey.start), wide(survey.stop)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if ends[middle].destination < destination else (low, middle)
    return ends[low].node if low < survey.stop and ends[low].destination == destination else START


@inline
def draw(
    surveys: Surveys, node: int, rng: np.ndarray, changed: np.ndarray, since: int, way: np.ndarray
) -> int:
    """Fill `way` with a uniform itinerary, last leg first: its length, or 0 if it is outdated."""
    length = 0
    while node != START:
        here = surveys.nodes[unsigned(node)]
        if here.share == STEP:
            if changed[unsigned(here.second)] > since:
                return 0
            way[length], node = here.second, here.first
            length += 1
        else:
            node = here.first if uniform(rng) < here.share else here.second
    return length
