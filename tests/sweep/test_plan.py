import numpy as np
import pytest

import spp
from spp.graphs.families import Family
from spp.sweep import Plan
from spp.sweep.grids import make_grids
from spp.sweep.plan import Cell
from spp.sweep.summary import batch_size

PATH = spp.Graph.from_edges([(0, 1), (1, 2)])


def test_small_sizes_come_first_and_runs_follow_their_sizes():
    plan = Plan("512, 2^7", "inf, 2", "10, 30")
    assert list(plan.cells.items()) == [
        (("2", 128), 30),
        (("inf", 128), 30),
        (("2", 512), 10),
        (("inf", 512), 10),
    ]


def test_a_lattice_is_planned_at_the_size_that_it_will_have():
    assert Plan("2^9..2^10", family=Family("lattice")).sizes == [529, 1024]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "needs sizes"),
        ({"sizes": ""}, "sizes must not be empty"),
        ({"sizes": "2^12..2^10"}, "must rise"),
        ({"sizes": "big"}, "whole number such as"),
        ({"sizes": "9^99"}, "at most"),
        ({"sizes": "100.5"}, "whole number"),
        ({"sizes": [4]}, "edges"),
        ({"sizes": 64, "budgets": "1,0"}, "budget must be a positive"),
        ({"sizes": 64, "budgets": 0.5}, "budget must be at least 1"),
        ({"sizes": 64, "runs": 0}, "runs must be at least 1"),
        ({"sizes": 64, "runs": "1e9"}, "runs must be at most"),
        ({"sizes": 64, "runs": "5,6"}, "one for each size"),
        ({"sizes": 64, "seed": -1}, "seed must be at least 0"),
        ({"sizes": 64, "demands": [(0, 1)]}, "one fixed network"),
        ({"sizes": 64, "network": PATH}, "neither sizes"),
        ({"network": PATH, "demands": [(0, 7)]}, "unknown node 7"),
    ],
)
def test_a_bad_plan_is_refused_with_its_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        Plan(**options)


def test_every_run_has_a_graph_of_its_own():
    runs = [(1, "1", 0), (1, "1", 1), (1, "2", 0), (2, "1", 0)]
    graphs = [Plan(64, seed=seed).inputs(Cell(budget, 64), run)[0] for seed, budget, run in runs]
    assert len({graph.edges.tobytes() for graph in graphs}) == len(runs)


def test_there_are_sixteen_to_thirty_batches_and_they_only_ever_join():
    sizes = [batch_size(runs) for runs in range(16, 5000)]
    assert all(16 <= -(-runs // size) <= 30 for runs, size in enumerate(sizes, start=16))
    assert set(np.array(sizes[1:]) / sizes[:-1]) == {1, 2}


@pytest.mark.parametrize("power", [10, 14, 20, 24])
def test_grids_resolve_the_window_wherever_run_zero_fell(power):
    n = 2**power
    width, centre = n**-0.5, 0.657
    grids = make_grids(n, 2 * n, round(2 * n * (centre + width)), t=n // 8)
    assert np.count_nonzero(abs(grids.p - centre) < width) >= 30
    assert np.count_nonzero(abs(grids.t / (n // 8) - 1) < 4 * width) >= 25
    assert np.diff(grids.p[abs(grids.p - 0.646) < 0.02]).max() <= 0.0005
    assert (grids.p[0], grids.p[-1]) == (0, 1)
    assert len(grids.p) + len(grids.t) < 1600
