"""Plots, with the extra `plot` (matplotlib).

Each function draws on the axes `ax`, or on a new pyplot figure, and returns the axes.
"""

try:
    import matplotlib as _matplotlib  # noqa: F401
except ImportError as _error:
    raise ImportError("plots need matplotlib: install rheoduct's `plot` extra") from _error

from rheoduct.plot._calibration import calibration
from rheoduct.plot._change import pumping, restart, temperature
from rheoduct.plot._duct import velocity
from rheoduct.plot._flow_curve import flow_curve, viscosity_temperature
from rheoduct.plot._histogram import histogram
from rheoduct.plot._line import drag_reduction, pressure
from rheoduct.plot._moody import moody
from rheoduct.plot._network import network
from rheoduct.plot._profile import circulating_density, profile
from rheoduct.plot._pump import system_curve
from rheoduct.plot._slurry import slurry_gradient
from rheoduct.plot._surge import surge, surge_history

__all__ = [
    "calibration",
    "circulating_density",
    "drag_reduction",
    "flow_curve",
    "histogram",
    "moody",
    "network",
    "pressure",
    "profile",
    "pumping",
    "restart",
    "slurry_gradient",
    "surge",
    "surge_history",
    "system_curve",
    "temperature",
    "velocity",
    "viscosity_temperature",
]
