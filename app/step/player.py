"""The part of the tab that lives in the browser: sentence, key, controls and animation."""

from pathlib import Path
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from ..widgets.controls import type_into
from ..widgets.theme import SERIF
from .picture import COLOURS, DAMAGE
from .plots import PREFIXES

_ACTIONS = (
    "next_demand",
    "next_served",
    "back",
    "previous_served",
    "toggle_play",
    "reset",
    "play_on",
    "toggle_presenter",
    "toggle_damage",
    "reseed",
)
_FOLLOWED = ("speed", "playing", "origin", "busy", "damage", "future", "presenter")
# Each entry: its name, the phase in which it lights up, its words and its colour.
_KEY = [
    ["origin", "ends", "Origin", COLOURS["other"]],
    ["destination", "ends", "Destination", COLOURS["other"]],
    ["search", "search", "Search", COLOURS["search"]],
    ["tied", "tied", "Shortest paths", COLOURS["tied"]],
    ["chosen", "chosen", "Chosen", COLOURS["chosen"]],
    ["used", "used", "Used up", COLOURS["other"]],
    ["largest", "clusters", "Largest cluster", COLOURS["largest"]],
    ["second", "clusters", "Second", COLOURS["second"]],
]
_TIMETABLE_KEY = {"tied": "Best itineraries", "chosen": "Booked", "used": "Full"}


def _read(*names: str) -> str:
    return "\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in names)


class Player(JSComponent):
    """Shows what `scenes` makes, and passes clicks and keys to the tab's state."""

    stage = param.Dict({})
    curves = param.List([])
    scene = param.Dict({"sentence": ""})
    forecasts = param.Dict({})
    damage = param.Boolean(False)
    future = param.Boolean(True)
    presenter = param.Boolean(False)
    speed = param.Number(1)
    playing = param.Boolean(False)
    busy = param.Boolean(False)
    origin = param.Integer(None, allow_None=True)
    key = param.List(_KEY)
    timetable_key = param.Dict(_TIMETABLE_KEY)
    scale = param.List(list(DAMAGE))
    prefixes = param.List(list(PREFIXES))

    _esm = _read(
        "reel.js", "layers.js", "picture.js", "routes.js", "diagram.js", "pane.js", "words.js",
        "bar.js", "player.js",
    )  # fmt: skip
    _stylesheets: ClassVar = [_read("player.css", "bar.css"), f".words {{ font-family: {SERIF}; }}"]

    def __init__(self, state: Any, **params: Any) -> None:
        followed = {name: state.param[name] for name in _FOLLOWED}
        super().__init__(**followed, **params)
        self._state = state

    def _handle_msg(self, message: dict[str, Any]) -> None:
        with self._state.visit.reporting():
            if message["action"] == "pick":
                self._state.pick(message["node"])
            elif message["action"] == "drop":
                self._state.replay_drop(int(message["pane"]))
            elif message["action"] == "go":
                type_into(self._state.param.step, str(message["text"]))
            elif message["action"] == "scrub":
                self._state.scrub(int(message["served"]))
            elif message["action"] == "arrive":
                self._state.arrive(float(message["at"]), message["serial"], message["stops"])
            elif message["action"] == "tour":
                self._state.visit.param.trigger("tour_wanted")
            elif message["action"] in _ACTIONS:
                getattr(self._state, message["action"])()
