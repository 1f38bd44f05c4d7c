"""Many runs over sizes and budgets, kept in a store that survives interruptions."""

from spp.sweep.results import Results, Sample

__all__ = ["Results", "Sample"]
