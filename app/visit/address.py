"""The values that the address bar carries, so that a link reopens the same picture.

Panel's ``location.sync`` is not used: it drops every value after a bad one, accepts ``inf``, and
adds a history entry for each change.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping

import param

from spp.wording import clipped

from .values import assign, from_text, to_text


class Address:
    """Knows each tab's tracked parameters, and the values asked of tabs not yet built."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self.on_release: Callable[[], object] = lambda: None
        self._warn = warn
        self._tracked: dict[str, dict[str, param.Parameterized]] = defaultdict(dict)
        self._requested: dict[str, dict[str, str]] = defaultdict(dict)
        self._holds: dict[object, tuple[str, ...]] = {}

    def track(self, tab: str, owner: param.Parameterized, *names: str) -> None:
        """Carry these parameters in the tab's link, and apply any values already asked for."""
        self._tracked[tab].update(dict.fromkeys(names, owner))
        self._apply(tab)

    def request(self, tab: str, values: Mapping[str, object]) -> None:
        """Set values now, or as soon as the tab tracks them."""
        self._requested[tab].update({name: to_text(value) for name, value in values.items()})
        self._apply(tab)

    def requested(self, tab: str, name: str) -> str:
        """Return a value that is still waiting to be applied, if there is one."""
        return self._requested[tab].get(name, "")

    def hold(self, *tabs: str) -> Callable[[], None]:
        """Keep these tabs' values waiting for data that they need, until the result is called."""
        key = object()
        self._holds[key] = tabs

        def release() -> None:
            if waiting := self._holds.pop(key, ()):
                for tab in waiting:
                    self._apply(tab)
                self.on_release()

        return release

    def is_held(self, tab: str) -> bool:
        return any(tab in tabs for tabs in self._holds.values())

    def report_unknown(self, tab: str) -> None:
        """Once a tab is built, whatever it has not taken is no setting of it."""
        if not self.is_held(tab):
            for name, text in self._requested.pop(tab, {}).items():
                self.reject(name, text, "this tab has no such setting")

    def reject(self, name: str, text: str, reason: str) -> None:
        self._warn(f"Ignored {clipped(name, 40)}={clipped(text, 40)} in the link: {reason}.")

    def values(self, tab: str) -> dict[str, str]:
        """Return the tab's present values, and those still waiting, as its link spells them."""
        tracked = self._tracked[tab].items()
        present = {name: to_text(getattr(owner, name)) for name, owner in tracked}
        return present | self._requested[tab]

    def _apply(self, tab: str) -> None:
        # In the order of tracking: a later value may depend on an earlier one.
        for name, owner in list(self._tracked[tab].items()):
            if self.is_held(tab):
                return
            if (text := self._requested[tab].pop(name, None)) is None:
                continue
            try:
                assign(owner, name, from_text(owner.param[name], text))
            except ValueError as error:
                self.reject(name, text, str(error).rstrip("."))
