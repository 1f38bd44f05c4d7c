"""A visitor's network and demand as a whole: kept on the server, brought back, shared, deleted."""

from collections.abc import Callable
from pathlib import Path
from typing import Self

import param

from ..storage import links, slots
from ..storage.homes import homes_for
from ..storage.slots import Kept
from ..visit.visit import State, Visit
from .uploads import DemandUpload, NetworkUpload

SLOT = "network"
_GONE = "The network of this link was replaced or deleted, or is no longer shared."


class Belongings(State):
    """Keeps whatever was last read without a refusal. A network from a link is never kept."""

    link = param.String("", doc="The token by which others can open the network, if it is shared.")
    followed = param.String("", doc="The token of the link that the network came from, if any.")

    @classmethod
    def of(cls, visit: Visit) -> Self:
        """The state that all of a visit's tabs share."""
        return visit.part(cls, lambda: cls(visit))

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.network, self.demand = NetworkUpload(visit), DemandUpload(visit)
        self._data: bytes | None = None  # of the network that `link` or `followed` belongs to
        self._restoring: Callable[[], None] | None = None
        self._kept: tuple[Kept | None, Kept | None] = (None, None)
        for upload in (self.network, self.demand):
            upload.param.watch(self._keep, "busy")

    def recall(self, *tabs: str) -> None:
        """Bring back the visitor's own network. The links of `tabs` wait for it."""
        release = self.visit.address.hold(*tabs)
        self.visit.uploads.recall(SLOT, lambda kept: self._restore(kept, "", release))

    def follow(self, token: str, *tabs: str) -> None:
        """Open the network that someone has shared."""
        release, homes = self.visit.address.hold(*tabs), homes_for(self.visit.settings)

        def read(_home: Path) -> Kept:
            path = links.follow(homes, token)
            if path is None or (kept := slots.read(path.parent)) is None:
                raise ValueError(_GONE)
            return kept

        self.followed = token[:40]
        self.visit.uploads.ask(read, lambda kept: self._restore(kept, token, release))

    def share(self, shared: bool) -> None:
        """Give the network, with its node table and demand, a link; or end that."""
        if self._data is None or self.followed:
            raise ValueError("Upload a network of your own first.")
        self._ask_link(links.share if shared else links.unshare)

    def delete(self) -> None:
        """Remove the network, its node table and its demand from the page and the server."""
        if not self.followed:  # first, or its link would outlast it by the page's redrawing
            self.visit.uploads.forget(SLOT)
        self.network.clear()
        self.visit.param.update(network=None, network_name="", demand=None)
        self._data, self._kept = None, (None, None)
        self.param.update(link="", followed="")

    def _ask_link(self, action: Callable[[Path, Path], object] = lambda _home, _file: None) -> None:
        data = self._data or b""

        def work(home: Path) -> str:
            file = slots.file_of(slots.folder_of(home, SLOT), data)
            action(home, file)
            return links.of_home(home).get(file, "")

        def done(token: str | None) -> None:
            if token is not None and data is self._data:
                self.link = token

        self.visit.uploads.ask(work, done)

    def _restore(self, kept: Kept | None, token: str, release: Callable[[], None]) -> None:
        if kept is None or self.network.filename:  # or the visitor has uploaded meanwhile
            self.followed = ""
            release()
            return
        files, options = list(kept.files), kept.options
        demand = Kept([files.pop()], options["demand"]) if options["demand"] else None
        network = Kept(files, options["network"])
        self._data, self._kept, self._restoring = files[0][1], (network, demand), release
        self.network.restore(network, is_new=bool(token))
        if not token:
            self._ask_link()

    def _keep(self, *_events: object) -> None:
        """Once no file is being read, save what has changed."""
        if self.network.busy or self.demand.busy:
            return
        network, demand = self.network.accepted, self.demand.accepted
        if network is not None and network.files[0][1] is not self._data:
            self._data, self._kept = network.files[0][1], (None, None)
            self.param.update(link="", followed="")
        if self._restoring is not None:
            if network and self._kept[1] and not self.demand.filename:
                self.demand.restore(self._kept[1])
                return
            release, self._restoring = self._restoring, None
            release()
        if network is not None and (network, demand) != self._kept and not self.followed:
            self._kept = network, demand
            files = [*network.files, *(demand.files if demand else ())]
            options = {"network": network.options, "demand": demand and demand.options}
            self.visit.uploads.keep(SLOT, files, options)
            self._ask_link()
