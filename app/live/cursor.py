"""The p at which Live shows its images, and those images."""

import math
from functools import partial
from typing import Any

import numpy as np
import param

from spp.drawing.raster import Raster
from spp.model.budget import Budget

from ..visit.visit import State
from ..visit.work import OneAtATime
from .state import LiveState


class Cursor(State):
    """Follows the slowest run, and then rests on a largest drop, until it is moved by hand."""

    p = param.Number(
        0.0, bounds=(0, 1), step=0.001, label="Edges used up, p",
        doc="Drag to go anywhere in the runs. Lone nodes are blank, and small clusters pale.",
    )  # fmt: skip
    fine = param.Boolean(False, doc="Whether the images are zoomed into.")
    images: Any = param.Parameter({}, doc="For each budget, its image and the p that it shows.")

    def __init__(self, state: LiveState) -> None:
        super().__init__(state.visit)
        self._state = state
        self._asked: object = None
        self._following = False
        self._imaging = OneAtATime(state.visit, self._catch_up)
        self.param.watch(self._take_by_hand, "p")
        self.param.watch(self._catch_up, "fine")
        state.param.watch(self._catch_up, ["advanced", "show", "at"])
        self._catch_up()

    def go_to_drop(self, budget: Budget) -> None:
        snapshot = self._state.experiment.snapshots.get(budget)
        if snapshot is None or snapshot.drop is None:
            raise ValueError("the largest cluster has not shrunk in this run")
        self._state.at = snapshot.drop.p

    def _take_by_hand(self, _event: object) -> None:
        if not self._following:
            self._state.at = self.p

    def _wanted(self, rasters: dict[Budget, Raster]) -> float:
        state, experiment = self._state, self._state.experiment
        if state.at is not None:
            return float(state.at)
        if state.running:
            going = [rasters.get(budget) for budget in experiment.running]
            reached = [one.removed / max(one.n_edges, 1) if one else 0 for one in going]
            return min(reached, default=self.p)
        drops = [snapshot.drop for snapshot in dict(experiment.snapshots).values()]
        return max((drop.p for drop in drops if drop), default=0)

    def _catch_up(self, *_events: object) -> None:
        state = self._state
        if self._imaging.busy or state.show != "picture" or state.album is None:
            return
        rasters, fine = dict(state.album.rasters), self.fine
        p = self._wanted(rasters)
        if self._asked == (asked := (rasters, p, fine)):
            return

        def work(_cancelled: object) -> dict[Budget, tuple[np.ndarray, float]]:
            images = {}
            for budget, raster in rasters.items():
                removed = min(math.floor(p * raster.n_edges + 0.5), raster.removed)
                images[budget] = raster.image(removed, fine), removed / max(raster.n_edges, 1)
            return images

        self._following = True
        try:
            self.p = p
        finally:
            self._following = False
        self._asked = asked
        self._imaging.start(work, partial(setattr, self, "images"), instead=self.images)
