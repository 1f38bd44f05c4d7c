"""The ranks of a network's edges as a table."""

from typing import Any

import numpy as np

from ...model.ranks import Ranks
from .legs import leg_columns
from .runs import label_column


def ranks_table(ranks: Ranks) -> dict[str, Any]:
    """Columns for `write_csv`: one row for each edge, the earliest to go first."""
    order = np.argsort(ranks.mean, kind="stable")
    labels, edges = label_column(ranks.graph), ranks.graph.edges[order]
    return {
        "source": labels.take(edges[:, 0]),
        "target": labels.take(edges[:, 1]),
        "mean_rank": ranks.mean[order],
        "error": ranks.error[order],
        "share_removed": ranks.share_removed[order],
    } | leg_columns(ranks.graph, order)
