import numpy as np
import pytest

import spp
from spp import radix


@pytest.mark.parametrize("upper", [1, 2, 2**11, 2**11 + 1, 2**23 - 1, 2**31])
@pytest.mark.parametrize("lower", [2, 5000, 2**31])
def test_pairs_come_out_as_numpy_sorts_them(upper, lower):
    halves = np.random.default_rng(1).integers([upper, lower], size=(radix.FEWEST, 2))
    halves[7] = upper - 1, lower - 1
    keys = halves[:, 0] << 32 | halves[:, 1]
    assert np.array_equal(radix.sort_pairs(keys.copy(), upper, lower), np.sort(keys))


def test_graphs_and_runs_are_the_same_with_either_sort(monkeypatch):
    def made(fewest):
        monkeypatch.setattr(radix, "FEWEST", fewest)
        graph = spp.erdos_renyi(2**15, 4, seed=1)
        small = spp.erdos_renyi(40, 8, seed=1)  # draws loops and repeats
        costly = small.replace(weights=np.arange(small.n_edges) % 3 + 1)
        runs = [spp.simulate(one, seed=1) for one in (graph, costly)]
        return [graph.edges, small.edges, *(run.edges for run in runs)]

    assert all(map(np.array_equal, made(0), made(2**40)))
