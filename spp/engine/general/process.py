"""A run of the general model in progress."""

import numpy as np

from ..ledger import Served, check_time, empty, new_ledger
from ..log import new_log
from . import gravity
from .atlas import new_atlas
from .network import UNLIMITED, Network
from .pairs import Pairs, serve_pairs
from .search import new_search
from .wear import Wear

# Demands that use only unlimited edges bring the end no nearer, yet their paths are kept too.
# They may take so many bytes: for each unit of limited capacity, but at least and at most.
HARMLESS_BYTES = (2**11, 2**26, 2**30)


class Routing:
    """Serves any demand on a network, and keeps every served path."""

    def __init__(
        self,
        edges: np.ndarray,
        network: Network,
        demand: Pairs | gravity.Gravity,
        rng: np.ndarray,
    ) -> None:
        self.log = new_log(len(edges))
        self.done = False
        self.served: list[Served] = []  # in parts, which only ever grow in number
        self._edges = edges
        self._network = network
        self._search = new_search(network)
        self._atlas = new_atlas(network)
        self._demand = demand
        self._ledger = new_ledger(len(network.zones))
        self._rng = rng
        is_random = not isinstance(demand, Pairs) or len(demand.rows)
        is_endless = is_random and (network.capacity == UNLIMITED).any()
        self._wear = Wear(network, self._search.forward, demand) if is_endless else None
        self._held: list[Served] = []
        each, least, most = HARMLESS_BYTES
        limited = network.capacity.sum(where=network.capacity < UNLIMITED, dtype=np.float64)
        self._room = min(max(each * limited, least), most)

    def advance(self, work: int) -> None:
        stop_work, removed = self.log.now["work"] + work, self.log.now["removed"]
        state = (
            self._network,
            self._search,
            self._atlas,
            self._demand,
            self.log,
            self._ledger,
            self._rng,
        )
        if isinstance(self._demand, Pairs):
            self.done = serve_pairs(*state, stop_work)
        else:
            self.done = gravity.serve_gravity(*state, gravity.REVIEW_PERIOD, stop_work)
            if self._demand.state["patience"] < 0:
                gravity.drop_stranded(self._demand, self.remaining_edges())
        part = empty(self._ledger)
        if self._wear is None:
            self.served.append(part)
        elif self.log.now["removed"] > removed:
            self._release(part)
        else:
            self._held.append(part)
            self.done = self.done or self._wear.is_over(work)
        if self._wear and not self.done and self._ledger.used["harmless"] > self._room:
            raise ValueError(
                "the paths over unlimited edges alone are past the limit of "
                f"{self._room / 2**20:,.0f} MB, and the run is not over; scale the capacities "
                "down, make fewer of them unlimited, or give a list of demands"
            )
        check_time(part, self.log, self.done)

    def remaining_edges(self) -> np.ndarray:
        return self._edges[self._network.capacity > 0]

    def _release(self, part: Served) -> None:
        """A run ends with its last removal, so what was served after the latest is held back."""
        rows = np.searchsorted(part.t, self.log.t[self.log.now["removed"] - 1], side="right")
        cuts = (rows, rows, rows, rows + part.lengths[:rows].sum())
        before, after = zip(*map(np.split, part, np.array(cuts)[:, None]), strict=True)
        self.served += [*self._held, Served(*before)]
        self._held = [Served(*after)]
