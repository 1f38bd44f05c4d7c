"""The layout of Kim and Radicchi's program: ``p P P² P³ P⁴ S node1 node2 t``.

There is no header, nodes count from 1, and the row of an edge holds P and S from *before*
that edge went.
"""

import os
from pathlib import Path
from typing import IO, TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ...graphs.graph import Graph
from ...graphs.network import Network
from ...model.budget import BudgetLike
from ...model.run import Run

if TYPE_CHECKING:
    import pyarrow as pa

DECIMALS = 10
_PRINTED = 2 * 10.0**-DECIMALS
_MAX_NODES = 2**28


def check_nine_columns(network: Network) -> None:
    if not isinstance(network, Graph):
        raise ValueError(
            "the nine columns cannot tell a timetable's legs apart; use csv or graphml"
        )


def write_nine_columns(run: Run, file: IO[bytes]) -> None:
    """Write one row per removed edge; node i + 1 of the file is ``run.graph.labels[i]``."""
    import pyarrow as pa
    import pyarrow.csv

    check_nine_columns(run.graph)
    before = run.P[:-1]
    fractions = [run.p[1:], before, before**2, before**3, before**4, run.S[:-1]]
    whole = [run.edges[:, 0] + 1, run.edges[:, 1] + 1, run.t]
    options = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ", quoting_style="none")
    step = 1 << 16
    for start in range(0, len(run.t), step):
        columns = [_fixed_point(values[start : start + step]) for values in fractions]
        columns += [pa.array(values[start : start + step]) for values in whole]
        pyarrow.csv.write_csv(pa.table(columns, names=list("abcdefghi")), file, options)


def _fixed_point(values: NDArray[np.float64]) -> "pa.Array":
    """Format like ``%.10f``, a column at a time."""
    import pyarrow as pa
    import pyarrow.compute as pc

    fraction, whole = np.modf(values)
    carry, digits = np.divmod(np.rint(fraction * 10**DECIMALS).astype(np.int64), 10**DECIMALS)
    left = pa.array(whole.astype(np.int64) + carry).cast(pa.string())
    right = pc.utf8_lpad(pa.array(digits).cast(pa.string()), DECIMALS, "0")
    return pc.binary_join_element_wise(left, right, ".")


def read_nine_columns(
    path: str | os.PathLike[str],
    n_nodes: int | None = None,
    budget: BudgetLike = None,
    clusters: int = 1,
) -> Run:
    """Read a whole run in the authors' layout.

    P and S are recomputed from the order of the edges and checked against the file's columns.

    Parameters
    ----------
    path
        A file such as ``N1024/k4/C3/full_data_0.csv``.
    n_nodes
        The number of nodes, isolated ones included. By default it follows from the first P.
    budget
        The budget that the run was made with, which the file does not record.
    clusters
        How many of the largest clusters to follow, as in `simulate`.

    Raises
    ------
    ValueError
        If the file has another layout, is cut short, or disagrees with `n_nodes`.
    """
    try:
        fractions, edges, t = _columns(Path(path))
        nodes = n_nodes or _count_nodes(edges, fractions[0, 1])
        if edges.max() >= nodes:
            raise ValueError(f"it names node {edges.max() + 1}, but there are {nodes} nodes")
        graph = Graph.from_edges(edges, nodes)
        if graph.n_edges < len(edges):  # Only a directed run uses a pair of nodes twice.
            graph = Graph.from_edges(edges, nodes, directed=True)
        if graph.n_edges < len(edges):
            raise ValueError("it removes a loop, or the same edge twice")
        run = Run.from_removals(graph, edges, t, budget, clusters)
        recomputed = np.column_stack([run.P[:-1], run.S[:-1]])
        wrong = ~np.isclose(recomputed, fractions[:, [1, 5]], rtol=1e-9, atol=_PRINTED)
        if wrong.any():
            row = wrong.any(axis=1).argmax() + 1
            raise ValueError(f"P or S in row {row} does not follow from its edges and N = {nodes}")
    except ValueError as error:
        raise ValueError(f"{path} is not a whole run in nine columns: {error}") from error
    return run


def _columns(path: Path) -> tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.int64]]:
    import pandas as pd

    frame = pd.read_csv(path, sep=r"\s+", header=None, encoding="utf-8-sig")
    if frame.shape[1] != 9:
        raise ValueError(f"it has {frame.shape[1]} columns separated by spaces")
    if any(dtype.kind != "i" for dtype in frame.dtypes.iloc[6:]):
        raise ValueError("a row is cut short, or its nodes and t are not whole numbers")
    fractions = frame.iloc[:, :6].to_numpy(np.float64)
    edges = frame.iloc[:, 6:8].to_numpy(np.int64) - 1
    t = frame.iloc[:, 8].to_numpy(np.int64, copy=True)
    expected = np.arange(1, len(t) + 1) / len(t)
    if not np.allclose(fractions[:, 0], expected, rtol=0, atol=_PRINTED):
        raise ValueError(
            f"p does not rise to 1 in {len(t)} equal steps (it ends at {fractions[-1, 0]:g}), "
            "so edges are missing"
        )
    if edges.min() < 0 or edges.max() >= _MAX_NODES:
        raise ValueError(f"its nodes must be numbered from 1 to at most {_MAX_NODES:,}")
    if t[0] < 1 or (np.diff(t) < 0).any():
        raise ValueError("t must start at 1 or later and never fall")
    return fractions, edges, t


def _count_nodes(edges: NDArray[np.int64], first_p: float) -> int:
    """N from the size of the largest cluster of the intact graph and the P printed for it."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    seen = int(edges.max()) + 1
    adjacency = coo_array((np.ones(len(edges), bool), edges.T), shape=(seen, seen))
    largest = np.bincount(connected_components(adjacency, directed=False)[1]).max()
    if not largest / _MAX_NODES <= first_p <= 1:
        raise ValueError(f"its first P, {first_p:g}, is not a fraction of the nodes")
    return round(largest / first_p)
