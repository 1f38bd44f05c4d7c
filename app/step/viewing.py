"""How a visitor wants a run shown. None of it changes the run."""

from typing import Any

import param

from ..visit.visit import Visit
from ..widgets.help import GLOSSARY
from .workshop import Workshop

_SERVICE = {"Service against t": "service-t", "Service against p": "service-p"}
_GRAPH_PLOTS = {"Clusters": "clusters", "Distributions": "distributions", **_SERVICE}
_TIMETABLE_PLOTS = {"Seats": "seats", "Clusters": "clusters", **_SERVICE}


class Viewing(Workshop):
    NAMES = ("speed", "skip", "show", "damage", "future", "presenter")

    speed: Any = param.Selector(
        default=1,
        objects={f"{factor}×": factor for factor in (0.5, 1, 2, 4, 8, 16, 64)},
        label="Speed",
        doc="How fast a demand plays. At 1× it takes about three seconds, and a whole run 25.",
    )
    skip = param.Boolean(
        True,
        label="Play skips refusals",
        doc="Late in a run nearly every demand is refused. Off: Play shows each of them.",
    )
    show: Any = param.Selector(
        objects=_GRAPH_PLOTS,
        label="Plots",
        doc=" ".join(f"{name}: {GLOSSARY[name]}" for name in ("p", "P", "S", "service", "cost")),
    )
    damage = param.Boolean(
        False,
        label="Where the damage falls",
        doc="Colour each edge by the chance that the next served demand takes it.",
    )
    future = param.Boolean(
        True,
        label="Show the future",
        doc="Off: the curves end at the cursor, and give nothing away.",
    )
    presenter = param.Boolean(False)

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.setup.param.watch(self._fit_to_network, "is_timetable")
        self._fit_to_network()

    def _fit_to_network(self, *_events: object) -> None:
        """A timetable has seats to plot, and no forecast of the next demand."""
        plots = _TIMETABLE_PLOTS if self.setup.is_timetable else _GRAPH_PLOTS
        if list(plots.values()) != list(self.param.show.objects):
            self.param.show.objects = dict(plots)
            self.param.update(damage=False, show=next(iter(plots.values())))

    @param.depends("damage", watch=True)
    def _check_damage(self) -> None:
        if self.damage and self.setup.is_timetable:
            raise ValueError("where the damage falls is worked out for graphs, not for timetables")

    def toggle_damage(self) -> None:
        self.damage = not self.damage and not self.setup.is_timetable

    def toggle_presenter(self) -> None:
        self.presenter = not self.presenter
