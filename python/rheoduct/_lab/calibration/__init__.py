"""Fits of a fluid's parameters to the flows and pressure drops of a test loop."""

from rheoduct._lab.calibration.calibrating import calibrate
from rheoduct._lab.calibration.loop import Comparison
from rheoduct._lab.calibration.result import Calibration

__all__ = ["Calibration", "Comparison", "calibrate"]
