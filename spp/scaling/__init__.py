"""Finite-size scaling: the estimators of the paper, with resampled errors."""

from spp.scaling.analysis import Analysis, analyze
from spp.scaling.estimate import Estimate

__all__ = ["Analysis", "Estimate", "analyze"]
