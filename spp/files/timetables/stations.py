"""Stations: joining those that are near each other, and telling their names apart."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree

from ...graphs.distances import on_globe
from ...wording import counted, quoted
from ..networks.identifiers import unique_labels

_MAX_PAIRS = 20_000_000


class Stations(NamedTuple):
    ids: Any
    names: Any
    places: np.ndarray  # (N, 2) longitude and latitude, NaN where unknown

    def joined(self, metres: float, notes: list[str]) -> tuple["Stations", np.ndarray]:
        """One station for each chain of near ones, named after its first; and where each went."""
        if not metres:
            return self, np.arange(len(self.ids))
        placed = np.flatnonzero(np.isfinite(self.places).all(axis=1))
        if not len(placed):
            raise ValueError("joining stops needs their longitudes and latitudes")
        tree = KDTree(on_globe(self.places[placed]))
        if tree.count_neighbors(tree, metres / 1000) > _MAX_PAIRS:
            raise ValueError(f"too many stops are within {metres:,g} m of each other; join fewer")
        pairs = placed[tree.query_pairs(metres / 1000, output_type="ndarray")]
        near = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), (len(self.ids),) * 2)
        groups = csgraph.connected_components(near, directed=False)[1]
        _, firsts, sizes = np.unique(groups, return_index=True, return_counts=True)
        ids, names = ([column[first] for first in firsts] for column in self[:2])
        notes.append(
            f"Joined stops within {metres:,g} m: {len(groups):,} became "
            f"{counted(len(ids), 'station')}. The largest, at "
            f"{quoted(names[sizes.argmax()] or ids[sizes.argmax()])}, has {sizes.max():,}."
        )
        # Means of differences, so that a station astride the date line stays there.
        anchors = self.places[firsts]
        shifts = (self.places - anchors[groups] + 180) % 360 - 180
        means = np.column_stack([np.bincount(groups, axis) / sizes for axis in shifts.T])
        return Stations(ids, names, anchors + means), groups

    def count_near(self, metres: float) -> int:
        """How many have another within this distance."""
        points = on_globe(self.places[np.isfinite(self.places).all(axis=1)])
        distinct, counts = np.unique(points, axis=0, return_counts=True)
        gaps = KDTree(distinct).query(distinct, k=2)[0][:, 1]
        return int(counts[(counts > 1) | (gaps <= metres / 1000)].sum())

    def attributes(self) -> dict[str, Any]:
        """Those of a `Timetable`."""
        return {
            "labels": unique_labels(self.ids, self.names),
            "node_data": {"id": np.array(self.ids, object)},
            "positions": self.places if np.isfinite(self.places).any() else None,
        }
