"""Fluids in plain Python: a file for each model."""

from rheoduct.reference._fluids.base import Fluid
from rheoduct.reference._fluids.polymers import PolymerSolution

__all__ = ["Fluid", "PolymerSolution"]
