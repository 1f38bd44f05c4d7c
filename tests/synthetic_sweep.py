"""Sweep results drawn from an exact scaling form, so that every exponent is known."""

import numpy as np

from spp.sweep.plan import Plan
from spp.sweep.results import Results, Sample

P_C, B, INVERSE_NU, BETA_NU, GAMMA_NU = 0.6, 0.3, 0.4, 0.27, 0.46
T_PER_P, THETA_MAX, ALPHA, ALPHA_PRIME = 0.5, 2.1, 0.15, 0.8
TRUTH = {
    "p_c": P_C,
    "1/nu": INVERSE_NU,
    "beta/nu": BETA_NU,
    "gamma/nu": GAMMA_NU,
    "t_c": T_PER_P * P_C,
    "theta_max": THETA_MAX,
    "alpha": ALPHA,
    "alpha_prime": ALPHA_PRIME,
}


def synthetic_sample(n, rng, runs=64, batches=16, budget="1", b=B):
    """Each run breaks at its own p, and its curves are one shape moved there and scaled."""
    width = 0.3 * n**-INVERSE_NU
    centre = P_C - b * n**-INVERSE_NU + 0.3 * width * rng.standard_normal(runs)

    def noisy(mean):
        return mean * rng.gamma(25, 1 / 25, runs)

    p = np.union1d(np.linspace(0, 1, 21), (P_C + width * np.linspace(-12, 12, 97)).clip(0, 1))
    x = (p - centre[:, None]) / width
    P = noisy(0.5 * n**-BETA_NU)[:, None] * (np.hypot(x, 2) - x) ** (BETA_NU / INVERSE_NU)
    P /= 1 + np.logaddexp(0, x)
    S = noisy(n**GAMMA_NU)[:, None] / (1 + (x / 2) ** 2)
    P, S, every_p = (
        curves.reshape(batches, -1, len(p)).mean(axis=1) for curves in (P, S, np.tile(p, (runs, 1)))
    )
    t = T_PER_P * p * float(n) ** 2

    scalars = {f"P{k}": noisy(n**-BETA_NU / k) for k in (2, 3, 4, 5)}
    for side in ("plus", "minus"):
        scalars[f"p_{side}"], scalars[f"t_{side}"] = centre, T_PER_P * centre * float(n) ** 2
        scalars[f"P_{side}"], scalars[f"S_{side}"] = noisy(n**-BETA_NU), noisy(n**GAMMA_NU)
    scalars |= {"t_max": noisy(n**THETA_MAX), "served": noisy(n), "p_end": np.ones(runs)}
    scalars |= {"p_half": np.zeros(runs), "p_root": noisy(n**-ALPHA)}
    scalars |= {"t_half": np.zeros(runs), "t_root": noisy(n ** (2 - ALPHA_PRIME))}
    batch_runs = np.full(batches, runs // batches)
    log_t = np.log(np.maximum(every_p * t[-1], 1))
    return Sample(budget, n, 2 * n, runs, scalars, batch_runs, p, P, S, log_t, t, P, S, every_p)


def results_of(samples, **plan):
    if "network" not in plan:
        plan["sizes"] = sorted({sample.n_nodes for sample in samples})
    return Results(Plan(budgets=sorted({s.budget for s in samples}), **plan), 1, samples)


def synthetic_results(seed=0, powers=(8, 10, 12, 14, 16), budgets=("1",), **options):
    rng = np.random.default_rng(seed)
    return results_of(
        [
            synthetic_sample(2**k, rng, budget=budget, **options)
            for budget in budgets
            for k in powers
        ]
    )
