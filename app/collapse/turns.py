"""Visitors take turns to fit, and share what they find.

A fit is seconds of Python, so many at once would slow every page of the server. In a class most
visitors ask for the same one.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

from spp.scaling.collapse import Collapse, Fit, fit
from spp.sweep.results import Results

REMEMBERED = 64  # fits of one sweep

_turn = threading.Lock()
_found: WeakKeyDictionary[Results, dict[object, Fit]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Request:
    """All that a fit needs, taken in the page so that its thread reads nothing that changes."""

    results: Results
    collapse: Collapse
    start: dict[str, float]
    locked: list[str]
    bounds: dict[str, tuple[float, float]]

    def with_errors(
        self, best: Fit, progress: Callable[[float], None], cancelled: threading.Event
    ) -> Fit:
        """Wait for a turn, then resample the fit; raise InterruptedError once cancelled."""

        def report(share: float) -> None:
            if cancelled.is_set():
                raise InterruptedError
            progress(share)

        with _turn:
            known = _found.setdefault(self.results, {})
            found = known.pop(self._key, None)
            # Another visitor's sliders may have led to another valley.
            if found is None or not math.isclose(found.score, best.score, rel_tol=1e-3):
                found = fit(self.collapse, best.values, **self._limits, starts=1, progress=report)
            known[self._key] = found
            if len(known) > REMEMBERED:
                del known[next(iter(known))]
        return found

    def without_errors(self, _cancelled: threading.Event) -> Fit:
        """Find the best values alone, which takes too little time to need a turn."""
        return fit(self.collapse, self.start, **self._limits, resamplings=0)

    @property
    def _limits(self) -> dict[str, Any]:
        return {"locked": self.locked, "bounds": self.bounds}

    @property
    def _key(self) -> object:
        collapse = self.collapse
        return (
            *((sample.budget, sample.n_nodes) for sample in collapse.samples),
            *(collapse.view, collapse.variant, collapse.window),
            *(self.start[n] if n in self.locked else self.bounds[n] for n in collapse.parameters),
        )
