"""The score is about 1 for a true collapse, and nothing but a better collapse lowers it."""

from dataclasses import replace

import numpy as np
import pytest
from scaling_laws import TRUTH, scaling_samples

from spp.scaling.collapse import PARAMETERS, Collapse, Curve
from spp.scaling.collapse.panes import Power, Scaling
from spp.scaling.collapse.quality import HoudayerHartmann, QuantileDistance

SWEEPS = [scaling_samples(seed) for seed in range(8)]
SAMPLES = SWEEPS[0]
VIEWS = [("curves", "p_c"), ("curves", "own"), ("distributions", "plus"), ("time", "one")]


@pytest.mark.parametrize(("view", "variant"), VIEWS)
def test_true_exponents_score_about_one(view, variant):
    scores = [Collapse(samples, view, variant).score(TRUTH) for samples in SWEEPS]
    assert 0.5 < np.mean(scores) < 1.8


def test_two_lines_score_their_gap_over_their_combined_error():
    x = np.linspace(0, 1, 5)
    curves = [Curve(1, x, x + gap, np.full(5, dy), (0.2, 0.8)) for gap, dy in [(0, 3), (10, 4)]]
    residuals = HoudayerHartmann(curves, Scaling(Power("theta", 1)))({"theta": 0})
    assert np.abs(residuals) == pytest.approx(10 / 5)


def test_two_distributions_score_their_distance_over_their_combined_error():
    quantiles = np.array([[0.0, 1, 2], [0, 1, 2]])
    distance = QuantileDistance([1, np.e**2], quantiles, np.array([9.0, 16]), Power("theta", 1))
    assert np.abs(distance({"theta": 5})) == pytest.approx(10 / 5)


@pytest.mark.parametrize(("view", "variant"), VIEWS)
def test_sliding_curves_apart_never_helps(view, variant):
    collapse = Collapse(SAMPLES, view, variant)
    rng = np.random.default_rng(1)
    for name in collapse.parameters:
        trials = np.linspace(*PARAMETERS[name].bounds, 21)
        far = trials[abs(trials - TRUTH[name]) > 0.1]
        assert collapse.profile(TRUTH, name, far).min() > 2 * collapse.score(TRUTH)
    for _ in range(100):  # the corners, where curves stop overlapping or turn flat
        values = {name: rng.choice([*PARAMETERS[name].bounds, TRUTH[name] + 0.2]) for name in TRUTH}
        assert collapse.score(values) > 20


@pytest.mark.parametrize("view", ["curves", "distributions"])
@pytest.mark.parametrize("name", ["beta_nu", "gamma_nu"])
def test_a_wider_gap_costs_more_even_when_all_else_is_wrong(view, name):
    wrong = {"p_c": 0.57, "inverse_nu": 0.6, "beta_nu": 0.7, "gamma_nu": 0.1}
    scores = Collapse(SAMPLES, view).profile(wrong, name, np.linspace(-1, 3, 41))
    assert (np.diff(scores, 2) > 0).all()


@pytest.mark.parametrize(("view", "variant"), VIEWS)
def test_every_point_counts_whatever_the_overlap(view, variant):
    residuals = Collapse(SAMPLES, view, variant).residuals()
    apart = residuals(dict.fromkeys(TRUTH, 1.0))
    assert apart.shape == residuals(TRUTH).shape
    assert np.isfinite(apart).all()
    assert np.median(abs(apart)) > 5 * np.median(abs(residuals(TRUTH)))


def test_curves_that_do_not_overlap_are_charged_in_full():
    x = np.linspace(0, 1, 5)
    curves = [Curve(1, x, x, np.full(5, 0.01), (0.2, 0.8), centre) for centre in (0, 5)]
    assert abs(HoudayerHartmann(curves, Scaling(Power("theta", 1)))({"theta": 0})).min() > 10


def test_a_common_factor_leaves_the_distance_alone():
    shrunk = [replace(s, scalars={k: v / 1000 for k, v in s.scalars.items()}) for s in SAMPLES]
    values = {"beta_nu": 0.1, "gamma_nu": 0.9}
    before, after = (Collapse(s, "distributions").score(values) for s in (SAMPLES, shrunk))
    assert after == pytest.approx(before)


def test_own_centres_collapse_a_transition_that_drifts_slowly():
    samples = scaling_samples(drift=0.3)
    own = Collapse(samples, "curves", "own").score(TRUTH)
    assert own < 3
    on_p_c = Collapse(samples, "curves", "p_c")
    assert on_p_c.profile(TRUTH, "p_c", np.linspace(0.5, 0.8, 61)).min() > 10 * own


def test_only_the_window_is_scored():
    spoilt = [replace(s, P=s.P + (s.p < 0.45) * np.log(s.n_nodes)) for s in SAMPLES]
    assert Collapse(spoilt, window=(-1, 1)).score(TRUTH) < 3
    assert Collapse(spoilt, window=(-4, 1)).score(TRUTH) > 30
