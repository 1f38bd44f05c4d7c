"""A run of the general model in progress."""

from typing import NamedTuple

import numpy as np

from ..chance import MAX_TIME
from ..log import new_log
from . import gravity
from .network import Network, new_ledger
from .pairs import Pairs, serve_pairs
from .search import new_search


class Served(NamedTuple):
    """Served demands: when, at what cost, over how many edges, and their paths end to end."""

    t: np.ndarray
    costs: np.ndarray
    lengths: np.ndarray
    nodes: np.ndarray


class Routing:
    """Serves any demand on a network, and keeps every served path."""

    def __init__(
        self, edges: np.ndarray, network: Network, demand: Pairs | gravity.Gravity, rng: np.ndarray
    ) -> None:
        n_nodes = len(network.outward.starts) - 1
        self.log = new_log(len(edges))
        self.done = False
        self.served: list[Served] = []  # one part for each `advance`
        self._edges = edges
        self._network = network
        self._search = new_search(n_nodes, len(network.outward.heads))
        self._demand = demand
        self._ledger = new_ledger(n_nodes)
        self._rng = rng

    def advance(self, work: int) -> None:
        stop_work = self.log.now["work"] + work
        state = (self._network, self._search, self._demand, self.log, self._ledger, self._rng)
        if isinstance(self._demand, Pairs):
            self.done = serve_pairs(*state, stop_work)
        else:
            self.done = gravity.serve_gravity(*state, gravity.REVIEW_PERIOD, stop_work)
        self._empty_ledger()
        last_served = self.served[-1].t[-1:]
        if (last_served > MAX_TIME // 2).any() or (
            self.log.now["t"] > MAX_TIME // 2 and not self.done
        ):
            raise ValueError(
                "the demand's volumes are too unequal: reaching its rarest pair would take "
                "more than 2^61 demands; set the smallest volumes or weights to zero"
            )

    def remaining_edges(self) -> np.ndarray:
        return self._edges[self._network.capacity > 0]

    def _empty_ledger(self) -> None:
        t, costs, lengths, nodes, used = self._ledger
        rows = used["rows"]
        filled = (t[:rows], costs[:rows], lengths[:rows], nodes[: used["nodes"]])
        self.served.append(Served(*(column.copy() for column in filled)))
        used["rows"] = used["nodes"] = 0
