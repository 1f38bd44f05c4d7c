"""A visitor's files. They are read from their bytes: a file's name is only ever shown."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import param

from spp.files.demand import parse_demand
from spp.files.networks.network import Preview, preview, read_network
from spp.files.tables.options import MAX_BYTES, Options
from spp.files.timetables import parse_timetable
from spp.graphs.timetable import AnyNetwork, Timetable

from ..storage.slots import Kept
from ..visit.visit import State, Visit
from ..visit.work import Job
from .timetable_choices import (
    AUTOMATIC,
    UNSET,
    TimetableChoices,
    facts,
    glance_at,
    means_legs,
    shows_times,
    timetable_options,
)

UNPACKED_PER_UPLOADED = 2
_TIMES_IGNORED = (
    "Found no columns of departure and arrival, so read it as a graph and ignored its times. "
    "If it is a timetable, say so in Read as."
)
_NEVER = {"Never": "never"}
_ENCODINGS = {
    "UTF-8": "utf-8", "Western": "cp1252", "Central European": "cp1250", "Cyrillic": "cp1251",
    "Greek": "cp1253", "Turkish": "cp1254", "Mac Roman": "mac_roman", "Chinese": "gb18030",
    "Big5": "cp950", "Japanese": "cp932", "Korean": "cp949",
}  # fmt: skip
# Reading takes several times a file's size in memory, so visitors take turns.
_READERS = threading.Semaphore(2)

_Reader = Callable[[Options, Preview | None], Any]


def _column(label: str, doc: str, unset: str = "Automatic") -> param.Selector:
    return param.Selector(objects={unset: UNSET}, label=label, doc=doc)


class Upload(State):
    """One file and the choices on how to read it. Each change reads it again, off the page."""

    COLUMNS: ClassVar[tuple[str, ...]] = ("source", "target", "weight")
    LAYOUT = ("header", "sheet", "encoding")

    source = _column("Source", "The column with the node where an edge or a trip starts.")
    target = _column("Target", "The column with the node where it ends.")
    header: Any = param.Selector(
        objects=AUTOMATIC | {"A header": "yes", "Data": "no"},
        label="First row",
        doc="Whether the first row of the table names the columns.",
    )
    sheet: Any = param.Selector(objects=AUTOMATIC, label="Sheet", doc="The worksheet to read.")
    encoding: Any = param.Selector(
        objects=AUTOMATIC | _ENCODINGS,
        label="Encoding",
        doc="Choose one if names with accents, or in other scripts, look wrong.",
    )
    filename = param.String("")
    preview = param.Parameter(None, doc="Some rows of the file, where it has any.")
    problem = param.String("", doc="Why the file cannot be read with these choices.")
    notes = param.List([], doc="What was done to the file.")
    busy = param.Boolean(False)

    def __init__(self, visit: Visit, *more_choices: str) -> None:
        super().__init__(visit)
        self.accepted: Kept | None = None  # the files and choices last read without a refusal
        self._data: bytes | None = None
        self._job: Job | None = None
        self._previewed: Options | None = None
        self._choices = (*self.COLUMNS, *self.LAYOUT, *more_choices)
        self._is_resetting = False
        self.param.watch(self.read, list(self._choices))
        visit.on_close(self._forget)

    def take(self, filename: str, data: bytes) -> None:
        """Read a new file, with every choice back on its default."""
        self._check_size(filename, data)
        self._begin(filename[-80:], data, {})

    def restore(self, kept: Kept) -> None:
        """Read a file of an earlier visit, with the choices made then."""
        self._begin(*kept.files[0], kept.options)

    def clear(self) -> None:
        """Let go of the file."""
        if self._job is not None:
            self._job.cancel()
        self._forget()
        self.param.update(filename="", preview=None, problem="", notes=[], busy=False)

    def _begin(self, filename: str, data: bytes, chosen: dict[str, Any]) -> None:
        choices = {name: self.param[name].default for name in self._choices if name != "kind"}
        choices |= {name: chosen[name] for name in self._choices if name in chosen}
        self._is_resetting = True
        try:
            self._offer(None, choices)
            self.param.update(filename=filename, preview=None, problem="", notes=[], **choices)
        finally:
            self._is_resetting = False
        self._data, self._previewed = data, None
        self.read()

    def read(self, *_events: object) -> None:
        data, options, reader = self._data, self._options(), self._reader()
        if data is None or self._is_resetting:
            return
        layout = Options(**{name: getattr(options, name) for name in (*self.LAYOUT, "max_bytes")})
        shown, is_stale = self.preview, layout != self._previewed
        most_uses = self.visit.settings.max_edges
        attempt = Kept(self._files(), {name: getattr(self, name) for name in self._choices})

        def work(cancelled: threading.Event) -> tuple[Preview | None, Any, str]:
            with _READERS:
                if cancelled.is_set():
                    return None, None, ""
                glance = self._glance(data, layout, most_uses) if is_stale else shown
                try:
                    return glance, reader(options, glance), ""
                except ValueError as error:
                    return glance, None, str(error)

        def done(outcome: tuple[Preview | None, Any, str]) -> None:
            glance, result, problem = outcome
            self._previewed = layout
            self._offer(glance)
            self.param.update(preview=glance, problem=problem, notes=[])
            if not problem:
                self.accepted = attempt
                self._hand_over(result)
            self.busy = False

        def failed(error: Exception) -> None:
            self.busy = False
            self.visit.report(error)

        if self._job is not None:
            self._job.cancel()
        self.busy = True
        self._job = self.visit.background(work, done, failed)

    def _files(self) -> list[tuple[str, bytes]]:
        return [(self.filename, self._data or b"")]

    @staticmethod
    def _glance(data: bytes, layout: Options, most_uses: float) -> Preview | None:
        return preview(data, layout, "demand", most_uses)

    def _pickers(self) -> tuple[str, ...]:
        """The choices that are columns of the file."""
        return self.COLUMNS

    def _reader(self) -> _Reader:
        """What reads the file on another thread; it must not look at this object again."""
        raise NotImplementedError

    def _hand_over(self, result: Any) -> None:
        """Take what the reader returned."""
        raise NotImplementedError

    def _check_size(self, filename: str, data: bytes) -> None:
        limit = self.visit.settings.max_upload_mb
        if len(data) > limit * 2**20:
            raise ValueError(f"{filename[-80:]} is past this server's upload limit of {limit:,} MB")

    def _options(self) -> Options:
        settings = self.visit.settings
        chosen = {name: getattr(self, name) for name in (*self.COLUMNS, *self.LAYOUT)}
        values: dict[str, Any] = {name: v for name, v in chosen.items() if v != UNSET}
        if "header" in values:
            values["header"] = values["header"] == "yes"
        unpacked = min(UNPACKED_PER_UPLOADED * settings.max_upload_mb * 2**20, MAX_BYTES)
        return Options(**values, max_bytes=unpacked, max_nodes=settings.max_nodes)

    def _offer(self, glance: Preview | None, coming: dict[str, Any] | None = None) -> None:
        """Fill the pickers with the file's columns and sheets, and what is or will be chosen."""
        names, sheets = (glance.names, glance.sheets) if glance else ([], [])
        columns = {column_title(index, name): index for index, name in enumerate(names)}
        offers = dict.fromkeys(self._pickers(), columns) | {"sheet": {s: s for s in sheets}}
        for name, offer in offers.items():
            unset = next(iter(self.param[name].get_range()))
            objects = {unset: UNSET} | offer
            for chosen in (getattr(self, name), (coming or {}).get(name, UNSET)):
                if chosen not in objects.values():
                    objects[str(chosen)] = chosen
            self.param[name].objects = objects

    def _forget(self) -> None:
        self._data = self.accepted = None


def column_title(index: int, name: str) -> str:
    return f"{index}: {name[:30]}" if name else f"Column {index}"


class NetworkUpload(Upload, TimetableChoices):
    """Gives the visit its network. A file that is refused leaves the one before in place."""

    COLUMNS = (*Upload.COLUMNS, "capacity")
    RULES = ("directed", "adjacency", "zones", "capacity_scale", "unlimited", "lists", "missing")

    weight = _column(
        "Cost", "A column of costs, 0 or more. Paths and the budget are then in its units.", "None"
    )
    capacity = _column(
        "Capacity", "A column with the number of demands that an edge serves, rounded up.", "None"
    )
    directed = param.Boolean(
        False, label="Directed", doc="Keep directions: paths then run from source to target only."
    )
    capacity_scale = param.Number(
        1,
        bounds=(1e-12, 1e12),
        label="Capacity scale",
        doc="What to multiply capacities by. At 0.01, a demand stands for a hundred vehicles.",
    )
    unlimited: Any = param.Selector(
        objects=AUTOMATIC | {f"{10**n - 1:,}": 10**n - 1 for n in (3, 4, 5, 6, 9)} | _NEVER,
        label="Unlimited from",
        doc="Capacities from this value on stand for no limit. In TNTP and GMNS, from 99,999.",
    )
    lists: Any = param.Selector(
        objects={"Refuse": UNSET, "Lowest": "min", "Mean": "mean", "Highest": "max"},
        label="Lists of values",
        doc="What to take of a cost or capacity that is a list, as OSMnx writes for joined ways.",
    )
    missing: Any = param.Selector(
        objects={"Refuse": UNSET, "Drop the edge": "drop", "Median": "median", "One": "1"},
        label="Missing values",
        doc="What to do about an edge that has no cost or no capacity.",
    )
    zones = param.Boolean(
        True, label="Keep out of zones", doc="Paths may start or end at a zone, but not cross it."
    )
    adjacency = param.Boolean(
        False, label="Adjacency list", doc="Each line is a node, followed by its neighbours."
    )
    node_filename = param.String("")
    proposal = param.String("", doc="What `accept` would choose, unless that is chosen already.")
    has_legs = param.Boolean(False, doc="Whether the file is read as a timetable.")
    has_carriers = param.Boolean(False, doc="Whether the last one that was read has several.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, *self.RULES, *self.TIMETABLE)
        self.param.watch(self._tell_kind, ["preview", "read_as"])
        self.param.watch(self._propose, ["has_legs", "preview", "directed", "weight", "capacity"])
        self._nodes: bytes | None = None
        self._is_new = True

    def take(self, filename: str, data: bytes) -> None:
        self._check_size(filename, data)
        self._nodes, self.node_filename, self._is_new = None, "", True
        super().take(filename, data)

    def restore(self, kept: Kept, is_new: bool = False) -> None:
        self.node_filename, self._nodes = kept.files[1] if len(kept.files) > 1 else ("", None)
        self._is_new = is_new
        # What was kept before timetables could be read has no such choice, and stays a graph.
        super().restore(kept._replace(options={"read_as": "graph"} | kept.options))

    def clear(self) -> None:
        self.node_filename = ""
        super().clear()

    def accept(self) -> None:
        """Make the choices that are proposed for a file of roads, and read it once."""
        self.param.update(**self.preview.proposal)

    def _tell_kind(self, *_events: object) -> None:
        self.has_legs = means_legs(self.read_as, self.preview)

    def _propose(self, *_events: object) -> None:
        offer = self.preview.proposal if self.preview else {}
        if not offer or self.has_legs or self.weight != UNSET or self.capacity != UNSET:
            self.proposal = ""
            return
        parts = ["keep its directions"]
        for name, use in (("weight", "cost"), ("capacity", "capacity")):
            if name in offer:
                parts.append(f"take the {use} from “{self.preview.names[offer[name]]}”")
        if "capacity_scale" in offer:
            parts.append(f"multiply capacities by {offer['capacity_scale']:g} to fit this server")
        parts += ["leave out links that lack a value"] * ("missing" in offer)
        self.proposal = f"This is a transport network. Proposed: {'; '.join(parts)}."

    def reader_of(self, filename: str, data: bytes, has_legs: bool) -> Callable[[], AnyNetwork]:
        """What reads another network on a thread, with this one's choices and node table."""
        self._check_size(filename, data)
        names = self.preview.names if self.preview else []
        # The pickers hold positions, and another file may have its columns in another order.
        by_name = {
            role: names[place]
            for role in self._pickers()
            if (place := getattr(self, role)) in range(len(names)) and names[place]
        }
        chosen = self._timetable_choices() | {"read_as": "timetable" if has_legs else "graph"}
        chosen |= {role: by_name.pop(role) for role in self.TIMES if role in by_name}
        options, nodes = replace(self._options(), **by_name), self._nodes

        def read() -> AnyNetwork:
            with _READERS:
                return self._read_network(data, filename[-80:], nodes, chosen, options, None)

        return read

    def take_nodes(self, filename: str, data: bytes | None) -> None:
        """Add a table of labels, coordinates and columns for the nodes; None removes it."""
        self._check_size(filename, data or b"")
        self._nodes, self.node_filename = data, filename[-80:]
        self.read()

    def _files(self) -> list[tuple[str, bytes]]:
        return super()._files() + ([(self.node_filename, self._nodes)] if self._nodes else [])

    def _options(self) -> Options:
        rules = {name: getattr(self, name) for name in self.RULES if getattr(self, name) != UNSET}
        if rules.get("unlimited") == "never":
            rules["unlimited"] = math.inf
        if self.capacity == UNSET:  # Their controls are out of sight then.
            rules |= {"capacity_scale": 1, "unlimited": None}
        return replace(super()._options(), **rules)

    _glance = staticmethod(glance_at)

    def _pickers(self) -> tuple[str, ...]:
        return (*self.COLUMNS, *self.TIMES)

    def _timetable_choices(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.TIMETABLE}

    def _reader(self) -> _Reader:
        files = self._data or b"", self.filename, self._nodes
        return partial(self._read_network, *files, self._timetable_choices())

    def _read_network(
        self,
        data: bytes,
        name: str,
        nodes: bytes | None,
        chosen: dict[str, Any],
        options: Options,
        glance: Preview | None,
    ) -> AnyNetwork:
        graph: AnyNetwork
        if means_legs(chosen["read_as"], glance):
            choices = timetable_options(chosen, options, self.visit.settings.max_edges)
            graph = parse_timetable(data, name, choices, nodes)
        else:
            graph = read_network(data, name, options, nodes)
        self.visit.settings.check_size(graph.n_nodes, graph.n_edges)
        if not graph.n_edges:
            raise ValueError(f"{name} has no edge between two different nodes")
        return graph

    def _hand_over(self, result: AnyNetwork) -> None:
        notes, carriers = list(result.notes), None
        if isinstance(result, Timetable):
            notes, carriers = [*notes, facts(result)], result.carriers
        elif self.read_as == UNSET and shows_times(self.preview):
            notes.append(_TIMES_IGNORED)
        self.param.update(notes=notes, has_carriers=bool(carriers and len(carriers.names) > 1))
        is_new, self._is_new = self._is_new, True
        # The old demand may name nodes that are gone; its upload checks it afresh.
        self.visit.param.update(
            network=result, network_name=self.filename, network_is_new=is_new, demand=None
        )

    def _forget(self) -> None:
        super()._forget()
        self._nodes = None


class DemandUpload(Upload):
    """Gives the visit its demand, checked against its network."""

    kind: Any = param.Selector(
        objects={"Trip table": "table", "Ordered list": "list", "Node weights": "weights"},
        label="It holds",
        doc="""A table: pairs are drawn in proportion to their volumes. A list: each pair is asked
        once, in order. Node weights: pairs are drawn by the product of their two weights.""",
    )
    weight = _column("Volume", "The column of volumes, or of node weights.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "kind")
        self._network_name = visit.network_name
        visit.param.watch(self._follow_network, "network")

    def _follow_network(self, _event: object) -> None:
        """Check the demand against new choices for its network, but drop it for another file.

        Another network may well use the same ids for other places.
        """
        if self.visit.network_name != self._network_name:
            self._network_name = self.visit.network_name
            self.clear()
        self.read()

    def _reader(self) -> _Reader:
        data, name, kind, graph = self._data, self.filename, self.kind, self.visit.network
        return lambda options, _glance: parse_demand(data or b"", name, kind, options, graph)

    def _hand_over(self, result: Any) -> None:
        self.visit.demand, self.notes = result
