"""Fully developed laminar flow in a duct of any section."""

from rheoduct.duct._flow import Flow, flow
from rheoduct.duct._formulas import kozicki, migay
from rheoduct.duct._friction import f_re
from rheoduct.duct._solution import Solution
from rheoduct.duct._solve import solve

__all__ = ["Flow", "Solution", "f_re", "flow", "kozicki", "migay", "solve"]
