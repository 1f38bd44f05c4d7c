"""What the browser is sent: a stage for each network, and a scene for each demand."""

from typing import Any

import numpy as np

from spp.drawing import geography
from spp.drawing.film import PIECES, Reel
from spp.drawing.node_layouts import NATURAL
from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.stepping import Forecast, Journey, Timeline
from spp.model.stepping.outcome import within

from ..widgets.units import Units
from . import story, timetables
from .exhibit import Exhibit
from .naming import short
from .plots import VIEWS, colours, readings
from .state import StepState

_NAMED_NODES = 40  # up to here, short labels are written on the nodes
_GRAIN = 2**-14  # of moving places, which lie within ±2 and travel as 16 bits


def stage(exhibit: Exhibit, is_film: bool) -> dict[str, Any]:
    """Return what holds for a whole run: its reels, sizes and words."""
    graph, network = exhibit.timeline.graph, exhibit.recipe.network
    labels = [short(label) for label in graph.labels]
    named = graph.n_nodes <= _NAMED_NODES and max(map(len, labels)) <= 3
    sizes = _sizes(graph, named)
    costs = [] if isinstance(graph, Timetable) or graph.weights is None else graph.weights.tolist()
    wording = "{}" + network.unit if network.unit else "cost {}"
    on_map = network.has_map and exhibit.layout == NATURAL
    insets = geography.captions(np.asarray(graph.positions)) if on_map else []
    land = geography.outlines() if on_map else []
    return {
        "is_film": is_film,
        "comes_apart": exhibit.layout == PIECES,
        "reels": [
            _reel(*pair, is_film) for pair in zip(exhibit.reels, colours(exhibit), strict=True)
        ],
        "timetable": timetables.stage(graph) if isinstance(graph, Timetable) else None,
        "sizes": sizes,
        "labels": labels,
        "about": _about(graph),
        "named": named,
        "tails": graph.edges[:, 0].copy(),
        "heads": graph.edges[:, 1].copy(),
        "directed": graph.directed,
        "costs": [wording.format(story.amount(cost)) for cost in costs],
        "capacity": 0
        if graph.capacities is None or is_film
        else int(_finite(graph.capacities).max(initial=1)),
        "land": {
            key: [outline[:, axis].astype(np.float32) for outline in land]
            for axis, key in enumerate(("xs", "ys"))
        },
        "places": [[*inset.caption, inset.name] for inset in insets],
    }


def _reel(reel: Reel, colour: str, is_film: bool) -> dict[str, Any]:
    points = reel.places.points
    grain = _GRAIN if len(points) > 1 else 1
    return {
        "legend": reel.legend,
        "budget": Units.of(reel.run.graph).title(reel.run.budget),
        "colour": colour,
        "stops": reel.places.stops,
        "points": ((points / grain).astype(np.int16) if len(points) > 1 else points).ravel(),
        "grain": grain,
        "gone": reel.gone,
        "t": reel.run.t.astype(float),
        "n_served": len(reel.run.service),
        # With capacities there can be millions; then they go uncounted.
        "served": reel.run.service.t.astype(float) if reel.run.graph.capacities is None else None,
        **reel.lineage._asdict(),
        **(
            timetables.bookings(reel.run)
            if is_film and isinstance(reel.run.graph, Timetable)
            else {}
        ),
    }


def scene(state: StepState, animated: bool) -> dict[str, Any]:
    """Return the cursor, and its demand with the moment after it and, to animate it, before it."""
    message: dict[str, Any] = {"sentence": state.sentence, "serial": state.serial}
    if state.exhibit is None:
        return message
    timeline, outcome = state.exhibit.reels[state.replayed].timeline, state.outcome
    message |= {"pane": state.replayed, "served": state.served}
    if state.is_film:
        message |= {"at": state.at, "by_time": state.film.by_time, "end": state.film.end}
    if outcome is None:
        message["invites"] = timeline.end > 0
        return message if state.is_film else message | {"after": _moment(timeline, 0, state)}
    message["after"] = _moment(timeline, outcome.t, state)
    if animated:
        message["before"] = _moment(timeline, outcome.t - 1, state)
        message["told"] = story.unfold(timeline, outcome, state.exhibit.recipe.network.unit)
        message["slowly"] = state.slowly
    distances = outcome.distances
    farthest = distances[np.isfinite(distances)].max()
    message["demand"] = {
        "origin": outcome.origin,
        "destination": outcome.destination,
        "distances": distances,
        "parents": outcome.parents,
        "reached": np.flatnonzero(within(distances, min(outcome.length, timeline.limit))).astype(
            np.int32
        ),
        "radius": float(min(outcome.length, timeline.limit, farthest)),
        "n_paths": f"{outcome.n_paths:,}",
        "tied": outcome.tied,
        "path": outcome.path.tolist(),
        "used": outcome.used.tolist(),
    }
    if isinstance(outcome, Journey) and isinstance(timeline.graph, Timetable):
        message["demand"] |= timetables.demand(timeline.graph, outcome)
    return message


def _moment(timeline: Timeline, t: int, state: StepState) -> dict[str, Any]:
    values = readings(timeline, t)
    dots = [[values.get(name, np.nan) for name in axes] for axes in VIEWS[state.show]]
    moment = {"t": t, "removed": timeline.n_removed(t), "dots": dots}
    if timeline.graph.capacities is not None and not state.is_film:
        moment["remaining"] = _finite(timeline.remaining(t))
    return moment


def forecast(found: Forecast, removed: int) -> dict[str, Any]:
    return found._asdict() | {"chances": found.chances.astype(np.float32), "removed": removed}


def _finite(capacities: np.ndarray) -> np.ndarray:
    """Return capacities for the browser, with -1 for an unlimited one."""
    return np.where(np.isinf(capacities), -1, capacities).astype(np.int32)


def _sizes(graph: AnyNetwork, named: bool) -> np.ndarray:
    """Return diameters in pixels: smaller in a crowd, and larger for hubs."""
    if named:
        return np.full(graph.n_nodes, 24.0)
    largest = 10 if isinstance(graph, Timetable) else 16  # Stations crowd along their lines.
    usual = np.clip(110 / np.sqrt(graph.n_nodes), 4, largest)
    relative = (graph.degrees + 1) / (graph.degrees.mean() + 1)
    sizes: np.ndarray = np.minimum(usual * (0.5 + 0.6 * np.sqrt(relative)), 24)
    return sizes


def _about(graph: AnyNetwork) -> list[str]:
    """Return each node's tooltip."""
    texts = [str(label) for label in graph.labels]
    for column in ("name", "label"):
        if column in graph.node_data:
            texts = [
                f"{text}: {more}" for text, more in zip(texts, graph.node_data[column], strict=True)
            ]
    return [text[:120] for text in texts]
