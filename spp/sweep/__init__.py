"""Many runs over sizes and budgets, kept in a store that survives interruptions."""

from spp.sweep.api import load, run_sweep
from spp.sweep.plan import Plan
from spp.sweep.results import Results, Sample
from spp.sweep.sweep import Progress

__all__ = ["Plan", "Progress", "Results", "Sample", "load", "run_sweep"]
