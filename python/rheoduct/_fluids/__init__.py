"""Fluids."""

from rheoduct._fluids.base import (
    Carreau,
    Cross,
    Fluid,
    HerschelBulkley,
    ModifiedPowerLaw,
    Newtonian,
    PowerLaw,
    Sutterby,
    require_fluid,
)
from rheoduct._fluids.flow_curve import FlowCurve
from rheoduct._fluids.polymers import PolymerSolution, polyacrylamide

__all__ = [
    "Carreau",
    "Cross",
    "FlowCurve",
    "Fluid",
    "HerschelBulkley",
    "ModifiedPowerLaw",
    "Newtonian",
    "PolymerSolution",
    "PowerLaw",
    "Sutterby",
    "polyacrylamide",
    "require_fluid",
]
