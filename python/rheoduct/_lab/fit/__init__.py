"""Fits of the fluids to a flow curve, and what a calibration shares with them."""

from rheoduct._lab.fit.covariance import Covariance
from rheoduct._lab.fit.fitting import fit, rank_models
from rheoduct._lab.fit.result import FitResult, FitWarning

__all__ = ["Covariance", "FitResult", "FitWarning", "fit", "rank_models"]
