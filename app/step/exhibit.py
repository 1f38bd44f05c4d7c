"""A run and its drawing, built away from the page."""

from __future__ import annotations

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

from spp.drawing.film import PIECES, Reel
from spp.drawing.node_layouts import Points
from spp.graphs.timetable import AnyNetwork, Timetable
from spp.model.stepping import Choice, Timeline

from ..visit import engine
from ..widgets.model_options import Model
from ..widgets.units import Units
from .networks import Network

_MOST_SHARED = 16


class Recipe(NamedTuple):
    """All that decides a run, but for clicked demands."""

    network: Network
    model: Model
    budgets: tuple[str, ...]
    seed: int


@dataclass(frozen=True, eq=False)
class Exhibit:
    """What the tab shows. `choices` are the clicked demands that could be made."""

    recipe: Recipe
    layout: str
    points: Points
    reels: tuple[Reel, ...]
    choices: tuple[Choice, ...]
    complaint: str = ""

    @property
    def timeline(self) -> Timeline:
        """The run at the first budget, which alone takes clicked demands."""
        return self.reels[0].timeline

    @property
    def is_timetable(self) -> bool:
        return isinstance(self.timeline.graph, Timetable)


# A class that opens one link shares its run, and all but the first get it with the page itself.
_shared: dict[tuple[Recipe, str], Exhibit] = {}
_sharing = threading.Lock()


def _is_public(recipe: Recipe) -> bool:
    return recipe.network.upload is None and recipe.model.demands is None


def shared(recipe: Recipe, layout: str) -> Exhibit | None:
    """Return the exhibit without clicked demands, if it has been built lately for anyone."""
    return _shared.get((recipe, layout)) if _is_public(recipe) else None


def _share(exhibit: Exhibit) -> None:
    with _sharing:
        _shared[exhibit.recipe, exhibit.layout] = exhibit
        if len(_shared) > _MOST_SHARED:
            del _shared[list(_shared)[1]]  # The first is the one that the server began with.


def build(
    recipe: Recipe, layout: str, choices: tuple[Choice, ...], last: Exhibit | None
) -> Exhibit:
    """Make an exhibit, reusing what still holds of the last. The same recipe is the same object."""
    if not choices and (exhibit := shared(recipe, layout)):
        return exhibit
    exhibit = _build(recipe, layout, choices, last)
    if not choices and _is_public(recipe):
        _share(exhibit)
    return exhibit


def _build(
    recipe: Recipe, layout: str, choices: tuple[Choice, ...], last: Exhibit | None
) -> Exhibit:
    network, model = recipe.network, recipe.model
    if last is not None and (last.recipe.network, last.layout) == (network, layout):
        points = last.points
    else:
        points = network.places(layout)
    if last is not None and last.recipe is recipe and last.choices == choices[: len(last.choices)]:
        timelines, made = [reel.timeline for reel in last.reels], len(last.choices)
    else:
        timelines, made = _run(model.apply(network.build()), recipe), 0
    complaint = ""
    for number in range(made, len(choices)):
        try:
            with engine.running(timelines[0].graph):
                timelines[0] = timelines[0].choose(choices[number])
        except ValueError as error:
            complaint = f"Ignored the link's clicked demands from number {number + 1} on: {error}."
            choices = choices[:number]
            break
    if layout == PIECES:  # far too slow uncompiled
        engine.ready.wait()

    def reel(timeline: Timeline) -> Reel:
        with engine.running(timeline.graph):
            made = Reel.of(timeline, points, layout == PIECES, len(timelines))
        made.legend = Units.of(timeline.graph).legend(timeline.run.budget)
        return made

    with ThreadPoolExecutor(len(timelines)) as threads:
        reels = tuple(threads.map(reel, timelines))
    return Exhibit(recipe, layout, points, reels, choices, complaint)


def _run(graph: AnyNetwork, recipe: Recipe) -> list[Timeline]:
    with engine.running(graph):
        timelines = [
            Timeline(graph, budget, seed=recipe.seed, demands=recipe.model.demands)
            for budget in recipe.budgets
        ]
        for choice in recipe.network.opening():
            timelines = [timeline.choose(choice) for timeline in timelines]
    return timelines
