"""The fit finds known exponents, and its errors are the scatter between sweeps."""

import numpy as np
import pytest
from scaling_laws import SIZES, TRUTH, scaling_samples

from spp.scaling.collapse import Collapse, fit

SAMPLES = scaling_samples()
FAR = dict.fromkeys(TRUTH, 0.95)


@pytest.mark.parametrize(
    ("view", "variant"),
    [("curves", "p_c"), ("curves", "own"), ("distributions", "minus"), ("time", "one")],
)
def test_known_exponents_are_found_from_far_away(view, variant):
    found = fit(Collapse(SAMPLES, view, variant), FAR, resamplings=30)
    assert not found.undetermined
    for name, value in found.values.items():
        assert abs(value - TRUTH[name]) < 4 * found.errors[name] < 0.1


def test_each_regime_of_a_kinked_curve_gives_its_own_theta():
    found = fit(Collapse(scaling_samples(kink=True), "time", "two", (0.3, 0.7)), FAR, resamplings=0)
    assert found.values == pytest.approx({"theta_minus": 1.1, "theta_plus": 1.9}, abs=0.03)


def test_several_starts_escape_a_valley_that_traps_one():
    def two_valleys(values):
        return np.array(
            [100 * (values["theta"] - 0.5) * (values["theta"] - 2), values["theta"] - 2]
        )

    collapse = Collapse(SAMPLES, "time")
    collapse.residuals = lambda resampling=0: two_valleys
    collapse.score = lambda values: np.sum(two_valleys(values) ** 2)
    one, several = (fit(collapse, {"theta": 0.4}, starts=n, resamplings=0) for n in (1, 6))
    assert (one.values["theta"], several.values["theta"]) == pytest.approx((0.5, 2), abs=0.01)


@pytest.mark.parametrize(("view", "sweeps"), [("curves", 16), ("distributions", 48)])
def test_errors_match_the_scatter_between_sweeps(view, sweeps):
    collapses = [Collapse(scaling_samples(seed, SIZES[:3]), view) for seed in range(sweeps)]
    fits = [fit(collapse, TRUTH, starts=1, resamplings=20) for collapse in collapses]
    pulls = [(f.values[name] - TRUTH[name]) / f.errors[name] for f in fits for name in f.errors]
    assert 0.5 < np.mean(np.abs(pulls) < 1) < 0.85


def test_a_locked_parameter_stays():
    found = fit(Collapse(SAMPLES), {**FAR, "p_c": 0.601}, locked=["p_c"], resamplings=0)
    assert found.values["p_c"] == 0.601
    assert set(found.errors) == {"inverse_nu", "beta_nu", "gamma_nu"}
    assert found.values["gamma_nu"] == pytest.approx(TRUTH["gamma_nu"], abs=0.05)


def test_a_value_at_its_bound_is_not_determined():
    collapse = Collapse(SAMPLES, "distributions")
    found = fit(collapse, FAR, bounds={"beta_nu": (0.35, 0.5)}, resamplings=0)
    assert found.values["beta_nu"] == pytest.approx(0.35, abs=1e-4)
    assert found.undetermined == {"beta_nu": "the best value lies at a bound"}


def test_progress_rises_and_can_abandon_the_fit():
    shares = []

    def progress(share):
        shares.append(share)
        if share > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        fit(Collapse(SAMPLES, "distributions"), TRUTH, progress=progress)
    assert shares == sorted(shares)
    assert shares[-1] < 0.6


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        (SAMPLES[:1], {}, "needs two sizes"),
        (SAMPLES, {"locked": list(TRUTH)}, "nothing to fit"),
        (SAMPLES, {"locked": ["nu"]}, "no parameter 'nu'"),
        (SAMPLES, {"bounds": {"beta_nu": (0.3, 0.3)}}, "lower bound of β/ν̄"),
        (SAMPLES, {"starts": 0}, "number of starts"),
    ],
)
def test_impossible_fits_are_refused(samples, options, message):
    with pytest.raises(ValueError, match=message):
        fit(Collapse(samples), TRUTH, **options)
