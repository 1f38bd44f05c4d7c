import numpy as np
import pytest

from spp.scaling.peaks import peak, read_off
from spp.scaling.resampling import draw_weights, error, mean, spread


def weights_for(runs, resamplings=4000):
    return draw_weights(runs, resamplings, np.random.default_rng(0))


def test_row_zero_is_the_data_weighted_by_runs():
    assert mean(weights_for([3, 1]), [[0.0, 4.0], [4.0, 8.0]])[0].tolist() == [1.0, 5.0]


def test_few_units_still_give_the_unbiased_variance_of_a_mean():
    values = np.array([1.0, 2.0, 4.0, 9.0])
    replicas = mean(weights_for(np.ones(4)), values)[1:]
    assert replicas.var() == pytest.approx(values.var(ddof=1) / 4, rel=0.06)


def test_one_unit_has_a_value_and_no_error():
    replicas = mean(weights_for([5]), [2.0])
    assert replicas[0] == 2 and np.isnan(error(replicas))


def test_undefined_runs_are_left_out():
    weights, values = weights_for(np.ones(4)), [1.0, np.nan, 3.0, 5.0]
    assert (mean(weights, values)[0], spread(weights, values)[0]) == (3, pytest.approx(2))


def test_the_spread_of_huge_numbers_survives():
    assert spread(weights_for(np.ones(3)), 1e15 + np.array([1, 3, 5]))[0] == pytest.approx(2)


def test_a_few_wild_replicas_do_not_rule_the_error():
    replicas = np.random.default_rng(1).standard_normal(4001)
    replicas[1:20] = 1e9
    assert error(replicas) == pytest.approx(1, abs=0.06)


def test_the_peak_of_a_noisy_curve_beats_its_highest_point():
    rng = np.random.default_rng(2)
    x = np.sort(rng.uniform(0, 1, 600))
    curves = 1 / (1 + ((x - 0.4) / 0.1) ** 2) + 0.03 * rng.standard_normal((50, 600))
    positions, heights = peak(x, curves)
    assert np.abs(positions - 0.4).mean() < np.abs(x[curves.argmax(axis=1)] - 0.4).mean() / 3
    assert heights.mean() == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("curve", [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 2.9]])
def test_a_curve_that_never_falls_has_no_peak(curve):
    assert np.isnan(peak(np.arange(4.0), np.array([curve], float))).all()


def test_each_curve_is_read_at_its_own_position():
    curves = np.array([[0.0, 2.0, 4.0], [1.0, 1.0, 3.0]])
    assert read_off(np.array([0.0, 1.0, 3.0]), curves, np.array([0.5, 2.0])).tolist() == [1, 2]
