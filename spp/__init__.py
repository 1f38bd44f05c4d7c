"""Shortest-path percolation: exact, fast simulation and finite-size scaling."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# Names are imported when first used, so that `spp --help` does not wait for Numba.
_HOMES = {
    "ENGINE_VERSION": "engine",
    "DemandTable": "model.demand",
    "Graph": "graphs.graph",
    "NodeWeights": "model.demand",
    "Run": "model.run",
    "Simulation": "model.simulation",
    "Timetable": "graphs.timetable",
    "best_links": "model.planning.search",
    "change_links": "model.planning.changes",
    "erdos_renyi": "graphs.generators",
    "explosive": "model.explosive",
    "random_regular": "graphs.generators",
    "read_changes": "files.changes",
    "read_demand": "files.demand",
    "read_graph": "files.networks",
    "read_timetable": "files.timetables",
    "scale_free": "graphs.generators",
    "service_report": "model.planning.report",
    "simulate": "model.simulation",
    "square_lattice": "graphs.generators",
    "what_if": "model.planning.effect",
    "write_run": "files.exports.runs",
}
_PACKAGES = {"sweep": "sweep", "scaling": "scaling.collapse"}

if TYPE_CHECKING:
    from . import scaling as scaling
    from . import sweep as sweep
    from .engine import ENGINE_VERSION as ENGINE_VERSION
    from .files.changes import read_changes as read_changes
    from .files.demand import read_demand as read_demand
    from .files.exports.runs import write_run as write_run
    from .files.networks import read_graph as read_graph
    from .files.timetables import read_timetable as read_timetable
    from .graphs.generators import erdos_renyi as erdos_renyi
    from .graphs.generators import random_regular as random_regular
    from .graphs.generators import scale_free as scale_free
    from .graphs.generators import square_lattice as square_lattice
    from .graphs.graph import Graph as Graph
    from .graphs.timetable import Timetable as Timetable
    from .model.demand import DemandTable as DemandTable
    from .model.demand import NodeWeights as NodeWeights
    from .model.explosive import explosive as explosive
    from .model.planning.changes import change_links as change_links
    from .model.planning.effect import what_if as what_if
    from .model.planning.report import service_report as service_report
    from .model.planning.search import best_links as best_links
    from .model.run import Run as Run
    from .model.simulation import Simulation as Simulation
    from .model.simulation import simulate as simulate
else:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> Any:
        if name in _HOMES:
            globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
        elif name in _PACKAGES:
            import_module(f".{_PACKAGES[name]}", __name__)
        else:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES, *_PACKAGES})
