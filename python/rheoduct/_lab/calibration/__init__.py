"""Fits of a fluid's parameters to the flows and pressure drops of a test loop."""

from rheoduct._lab.calibration._calibrate import Calibration, calibrate, calibrate_loops
from rheoduct._lab.calibration._loop import Comparison, Loop

__all__ = ["Calibration", "Comparison", "Loop", "calibrate", "calibrate_loops"]
