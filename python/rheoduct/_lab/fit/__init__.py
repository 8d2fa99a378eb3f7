"""Fits of the fluids to a flow curve."""

from rheoduct._lab.fit._fitting import FitResult, FitWarning, fit, rank_models

__all__ = ["FitResult", "FitWarning", "fit", "rank_models"]
