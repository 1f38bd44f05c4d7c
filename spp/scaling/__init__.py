"""Finite-size scaling: the estimators of the paper, with resampled errors."""
