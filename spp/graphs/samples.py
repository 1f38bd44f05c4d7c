"""Small graphs for teaching, each with a place for every node."""

from functools import cache

import numpy as np

from .distances import great_circle_km
from .graph import Graph

AIRLINE_CREDIT = (
    "Routes: U.S. Bureau of Transportation Statistics. Airports: OurAirports. "
    "Public domain, from bokeh_sampledata."
)
_TOWN = (
    "Orchard Abbey Mill Weir Kiln Heath",
    "Farm School Market Station Works Quarry",
    "Green Church Quay Dock Clinic Ridge",
    "Marsh Common Ferry Lock Park Wood",
)


def tied_paths() -> Graph:
    """A graph in which two shortest paths of length 4 join the nodes "O" and "D"."""
    places = {
        "O": (0, 0), "a": (1, 0.8), "b": (2, 1), "c": (3, 0.8), "D": (4, 0),
        "e": (1, -0.8), "f": (2, -1), "g": (3, -0.8), "h": (-0.8, 0.7), "i": (-0.8, -0.7),
        "j": (1.5, 1.8), "k": (2.5, 1.8), "l": (2, -1.9), "m": (4.8, 0.7), "n": (4.8, -0.7),
    }  # fmt: skip
    links = "Oa ab bc cD Oe ef fg gD Oh Oi hi bj jk kc fl Dm Dn"
    labels = list(places)
    edges = [(labels.index(link[0]), labels.index(link[1])) for link in links.split()]
    return Graph.from_edges(edges, labels=labels, positions=list(places.values()))


@cache
def karate_club() -> Graph:
    """Zachary's karate club (J. Anthropol. Res. 33, 452, 1977), as networkx ships it."""
    import networkx as nx

    club = nx.karate_club_graph()
    nx.set_node_attributes(club, nx.kamada_kawai_layout(club, weight=None), "pos")
    return Graph.from_networkx(club)


@cache
def river_town() -> Graph:
    """An invented town: 24 places on two banks, three bridges, and minutes as costs."""
    labels = " ".join(_TOWN).split()
    row, column = np.divmod(np.arange(24), 6)
    x = column + 0.7 * (column > 2) + 0.16 * np.sin(2.1 * row + column)
    positions = np.column_stack([x, 0.14 * np.cos(1.7 * column + row) - 1.15 * row])
    streets = [(node, node + 1) for node in range(24) if column[node] not in (2, 5)]
    streets += [(node, node + 6) for node in range(18)]
    bridges = {("Mill", "Weir"): 60, ("Market", "Station"): 25, ("Ferry", "Lock"): 120}
    edges = np.array(streets + [tuple(map(labels.index, ends)) for ends in bridges])
    lengths = np.linalg.norm(positions[edges[:, 0]] - positions[edges[:, 1]], axis=1)
    return Graph.from_edges(
        edges,
        weights=(3 * lengths).round(1),
        capacities=[150] * len(streets) + list(bridges.values()),
        labels=labels,
        positions=positions,
    )


@cache
def us_airlines(costs: bool = False) -> Graph:
    """US domestic routes, with airports at their longitude and latitude (see `AIRLINE_CREDIT`).

    With `costs`, a route costs its great-circle kilometres and serves one demand for each
    carrier that flies it. That is an illustration, not a model of real seats or fares.
    """
    from bokeh_sampledata.airport_routes import airports, routes

    flights = routes[["SourceID", "DestinationID", "AirlineID"]].to_numpy(dtype=np.int64)
    ids, pairs = np.unique(np.sort(flights[:, :2], axis=1), return_inverse=True)
    flown = np.unique(np.column_stack([pairs.reshape(-1, 2), flights[:, 2]]), axis=0)
    edges, carriers = np.unique(flown[:, :2], axis=0, return_counts=True)
    served = airports.set_index("AirportID").loc[ids]
    positions = served[["Longitude", "Latitude"]].to_numpy()
    return Graph.from_edges(
        edges,
        weights=great_circle_km(*positions[edges.T]) if costs else None,
        capacities=carriers if costs else None,
        labels=served["IATA"].tolist(),
        positions=positions,
        node_data={"name": served["Name"].tolist()},
    )
