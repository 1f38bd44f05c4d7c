"""The visitor's changes to the network: from clicks, a table or a link."""

import hashlib
import json
import zlib
from typing import Any

import param

from spp import Graph
from spp.files.changes import parse_changes
from spp.files.tables.options import Options
from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.planning.changes import ACTIONS, Change, settle
from spp.model.planning.leg_changes import KINDS, LegChange

from ..visit.values import LONGEST_TEXT
from ..visit.visit import State, Visit

_TABLE_BYTES = 2**22
_MARK = "of_"
_NETWORKS_REMEMBERED = 8
_SET_ASIDE = "Your changes under What if are set aside until you go back to their network or day."
_ELSEWHERE = "these changes were made on another network, or for another date"


class Edits(State):
    """`made` holds the changes by label, and `changes` spells them for the link by index."""

    tool: Any = param.Selector(
        objects={"closes a link": "close", "reinforces a link": "reinforce", "adds a link": "add"},
        label="A click",
        doc="Click a link to close it or to double its capacity, or two nodes to join them. "
        "The same click again takes that back.",
    )
    both_ways = param.Boolean(True, label="Both directions", doc="Change the opposite arc too.")
    made = param.Parameter((), doc="A tuple of Change, or of LegChange.")
    changes = param.String("", doc="Empty if they are too many for a link.")
    anchor = param.Parameter(None, doc="The first node of a link that is being added.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._graph: AnyNetwork | None = None
        self._set_aside: dict[bytes, list[Any]] = {}
        self.param.watch(self._read_link, "changes")
        self.param.watch(lambda _event: setattr(self, "anchor", None), "tool")

    def follow(self, graph: AnyNetwork) -> None:
        """Changes wait for their network while one with other nodes or legs is shown."""
        before, self._graph = self._graph, graph
        has_changes = self.made or self._set_aside or self.anchor is not None
        if before is None or before is graph or not has_changes:
            return
        old, new = _fingerprint(before), _fingerprint(graph)
        if old == new:
            return
        earlier = self._set_aside.pop(new, [])
        if self.made:
            kept = [*self._set_aside.items(), (old, list(self.made))]
            self._set_aside = dict(kept[-_NETWORKS_REMEMBERED:])
            self.visit.tell(_SET_ASIDE)
        self._set(earlier)

    def fitting(self, graph: AnyNetwork) -> list[Any]:
        """The changes; without directions, one that was made both ways counts once."""
        if isinstance(graph, Timetable):
            return list(self.made)
        kept: list[Change] = []
        for change in self.made:
            opposite = change._replace(source=change.target, target=change.source)
            if graph.directed or opposite not in kept:
                kept.append(change)
        return kept

    def clear(self) -> None:
        self._set([])

    def put(self, change: LegChange) -> None:
        """Add a change of a timetable, in place of an earlier one of the same legs."""
        self._set([*(other for other in self.made if other[1:3] != change[1:3]), change])

    def take_back(self) -> None:
        self._set(list(self.made[:-1]))

    def click_link(self, row: int) -> None:
        self._toggle(*self._network().edges[row].tolist())

    def click_node(self, node: int) -> None:
        first, self.anchor = self.anchor, node if self.anchor is None else None
        if first is not None and first != node:
            self._toggle(first, node)

    def take_table(self, filename: str, data: bytes) -> None:
        """Replace the changes by a table's. One that is refused replaces nothing."""
        graph, options = self._network(), Options(max_bytes=_TABLE_BYTES)
        self.visit.background(
            lambda _cancelled: parse_changes(data, filename[-80:], options, graph),
            lambda changes: self._replace(changes) if graph is self._graph else None,
        )

    def _replace(self, changes: list[Any]) -> None:
        if self.made:
            self.visit.tell("The table has taken the place of your earlier changes.")
        self._set(changes)

    def _network(self) -> AnyNetwork:
        if self._graph is None:
            raise ValueError("There is no network to change.")
        return self._graph

    def _toggle(self, source: int, target: int) -> None:
        graph, pairs = self._network(), [(source, target), (target, source)]
        assert isinstance(graph, Graph)
        pairs = pairs[: 1 + (self.both_ways or not graph.directed)]
        same = [change for change in self.made if self._ends(change) in pairs]
        fitting = [ends for ends in pairs if (graph.row_of(*ends) is None) == (self.tool == "add")]
        if not fitting:
            raise ValueError("These two are linked already; reinforce that link instead.")
        made = [change for change in self.made if change not in same]
        if not any(change.action == self.tool for change in same):
            labels, new = graph.labels, fitting[: 1 + graph.directed]
            made += [Change(self.tool, labels[one], labels[other]) for one, other in new]
            settle(graph, made[-len(new) :])  # for its refusals
        self._set(made)

    def _ends(self, change: Change) -> tuple[int, int]:
        return self._network().index_of(change.source), self._network().index_of(change.target)

    def _indices(self, change: Change | LegChange) -> tuple[object, int]:
        if isinstance(change, Change):
            return self._ends(change)
        timetable: Any = self._network()
        return change.kind, change.place(timetable)

    def _set(self, made: list[Any]) -> None:
        parts = []
        for change in made:
            amounts = ("" if number is None else f"{number:.12g}" for number in change[3:])
            parts.append("_".join([change.action, *map(str, self._indices(change)), *amounts]))
        parts += [_mark(made, self._network())] if made else []
        text = ",".join(part.rstrip("_") for part in parts)
        with param.discard_events(self):
            self.changes = text if len(text) <= LONGEST_TEXT else ""
        self.param.update(made=tuple(made), anchor=None)

    def _read_link(self, event: Any) -> None:
        network: Any = self._network()
        read = _leg_change if isinstance(network, Timetable) else _link_change
        parts = [*filter(None, event.new.split(","))]
        mark = parts.pop() if parts and parts[-1].startswith(_MARK) else None
        try:
            made = [read(part, network) for part in parts]
        except ValueError as error:
            # The page wrote a link that has a checksum, so its changes did fit some network.
            raise ValueError(_ELSEWHERE if mark else str(error)) from None
        if mark not in (None, _mark(made, network)):
            raise ValueError(_ELSEWHERE)
        self.param.update(made=tuple(made), anchor=None)


def _mark(made: list[Any], network: Any) -> str:
    """A checksum of what is changed: in another upload the same indices mean something else."""

    def subject(change: Any) -> list[object]:
        if not (isinstance(change, LegChange) and change.kind == "leg"):
            return list(change[1:3])
        row = change.place(network)
        return [*(network.labels[n] for n in network.edges[row]), int(network.departures[row])]

    names = [[*map(str, subject(change))] for change in made]
    return f"{_MARK}{zlib.crc32(json.dumps(names).encode()):08x}"


def _link_change(text: str, graph: Graph) -> Change:
    try:
        action, source, target, *amounts = text.split("_")
        if action not in ACTIONS or len(amounts) > 2 or not (source + target).isdecimal():
            raise ValueError
        numbers = (float(amount) if amount else None for amount in amounts)
        return Change(action, graph.labels[int(source)], graph.labels[int(target)], *numbers)
    except (ValueError, IndexError):
        raise ValueError("a change is written like close_3_4, by node index") from None


def _leg_change(text: str, timetable: Timetable) -> LegChange:
    try:
        action, kind, index, *seats = text.split("_")
        if kind not in KINDS or len(seats) > 1 or not index.isdecimal():
            raise ValueError
        change = LegChange.at(timetable, action, kind, int(index), *map(int, seats))
    except (ValueError, IndexError):
        raise ValueError("a change is written like close_trip_4, by index") from None
    change.rows(timetable)  # for its refusals
    return change


def _fingerprint(network: AnyNetwork) -> bytes:
    """What changes depend on: a graph's nodes, or a timetable's legs and their names."""
    if not isinstance(network, Timetable):
        return hashlib.sha256(repr(network.labels).encode()).digest()
    names = [kind and kind.names for kind in (network.trips, network.routes, network.carriers)]
    legs = network.edges.tobytes() + network.departures.tobytes()
    return hashlib.sha256(repr(names).encode() + legs).digest()
