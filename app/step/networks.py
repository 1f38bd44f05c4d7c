"""The networks that Step offers, and how large a one it can draw."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from spp.drawing import geography
from spp.drawing.film import MAX_EDGES, MAX_NODES, PIECES, start_of
from spp.drawing.node_layouts import NATURAL, Points
from spp.graphs.families import Family
from spp.graphs.samples import tied_paths
from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.stepping import Choice

from ..widgets.samples import ON_US_MAP, SAMPLES, Sample

MAX_CAPACITY = 2_000_000  # in total: every served path is kept
MAX_SEATS = 1_000_000  # a film sends each booking to the browser
_SEATS_BY_LEGS = 10**10  # some seconds of booking

_TIED = Sample("Two tied paths", cache(tied_paths), "The first demand is always from O to D.")
PRESETS = {"tied": _TIED, **SAMPLES}


def too_large(graph: AnyNetwork) -> str:
    """Say why Step cannot draw this network; nothing if it can."""
    _, node, edge = graph.words
    if graph.n_nodes > MAX_NODES or graph.n_edges > MAX_EDGES:
        return (
            f"Your network is too large for Step: it has {graph.n_nodes:,} {node}s and "
            f"{graph.n_edges:,} {edge}s, and Step draws up to {MAX_NODES:,} and {MAX_EDGES:,}. "
            "Run it on the Live tab."
        )
    most = min(MAX_SEATS, _SEATS_BY_LEGS // max(graph.n_edges, 1))
    if isinstance(graph, Timetable) and graph.total_capacity > most:
        return (
            f"Your timetable is too large for Step: it has {graph.total_capacity:,.0f} seats, and "
            f"Step takes {most:,} on so many legs. Give it fewer on the Network tab, or run it on "
            "the Live tab."
        )
    return ""


def too_much_capacity(graph: AnyNetwork) -> str:
    """Say why using up these capacities would take too long; nothing if it would not."""
    if graph.capacities is None or isinstance(graph, Timetable):
        return ""
    # A run makes a search for each use of an edge, at worst: allow that of the largest plain one.
    limit = min(MAX_CAPACITY, MAX_EDGES**2 // max(graph.n_edges, 1))
    if (total := graph.total_capacity) <= limit:
        return ""
    return f"The capacities add up to {total:,.0f}; Step takes {limit:,} on a network this size."


@dataclass(frozen=True)
class Network:
    """All that decides a graph: a preset's name, a family with a size and a seed, or an upload."""

    name: str
    family: Family | None = None
    nodes: int = 0
    seed: int = 0
    upload: AnyNetwork | None = None

    @property
    def title(self) -> str:
        if self.family is not None:
            return self.family.describe()
        if self.upload is not None:
            return "Your network"
        return PRESETS[self.name].title + (
            " (an illustration)" if self.name == "airline-costs" else ""
        )

    @property
    def unit(self) -> str:
        """Of its costs, or of a timetable's lengths."""
        return " km" if self.name in ("airline-costs", "flights") else ""

    @property
    def has_map(self) -> bool:
        return self.name in ON_US_MAP

    def build(self) -> AnyNetwork:
        if self.family is not None:
            return self.family.build(self.nodes, self.seed)
        return self.upload if self.upload is not None else PRESETS[self.name].build()

    def opening(self) -> tuple[Choice, ...]:
        """Return the demands that every run on it starts with."""
        if self.name != "tied":
            return ()
        return (Choice(1, *self.build().indices_of("OD").tolist()),)

    def places(self, layout: str) -> Points:
        """Return where to draw each node. A class that opens one link shares the work."""
        return (_places if self.upload is None else _places.__wrapped__)(self, layout)


@lru_cache(maxsize=32)
def _places(network: Network, layout: str) -> Points:
    if network.name == "karate" and layout in (NATURAL, PIECES):
        layout = "kamada-kawai"  # as its own coordinates are, but turned to fit the page
    graph = network.build()
    if network.has_map and layout in (NATURAL, PIECES):
        return geography.project(np.asarray(graph.positions, float))
    return start_of(graph, layout)
