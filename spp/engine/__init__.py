"""Numba kernels on plain arrays, and the thin classes that own those arrays.

P is the largest cluster's share of the nodes, S the mean size of the other clusters (weighted by
size), p the share of edges removed, t the number of demands so far, C the budget, and M the
number of ordered pairs of nodes.
"""

# Raised whenever a seed comes to give another run.
ENGINE_VERSION = 2
