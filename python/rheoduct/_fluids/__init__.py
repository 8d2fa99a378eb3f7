"""Fluids: a density and a flow curve."""

from rheoduct._fluids.base import Fluid, require_fluid
from rheoduct._fluids.batches import Batches
from rheoduct._fluids.bingham import Bingham
from rheoduct._fluids.carreau import Carreau
from rheoduct._fluids.casson import Casson
from rheoduct._fluids.cross import Cross
from rheoduct._fluids.custom import CustomFluid
from rheoduct._fluids.flow_curve import FlowCurve
from rheoduct._fluids.gravity import api_density
from rheoduct._fluids.herschel_bulkley import HerschelBulkley
from rheoduct._fluids.model import Model
from rheoduct._fluids.modified_power_law import ModifiedPowerLaw
from rheoduct._fluids.newtonian import Newtonian
from rheoduct._fluids.polymers import ASYMPTOTES, PolymerSolution, polyacrylamide
from rheoduct._fluids.power_law import PowerLaw
from rheoduct._fluids.slurry import SettlingSlurry
from rheoduct._fluids.sutterby import Sutterby
from rheoduct._fluids.thermal import ThermalFluid, warn_of_extrapolation

# The one list of the models that have parameters. Fits, case files and tests go by it.
MODELS: tuple[type[Model], ...] = (
    Newtonian,
    PowerLaw,
    ModifiedPowerLaw,
    HerschelBulkley,
    Bingham,
    Sutterby,
    Carreau,
    Cross,
    Casson,
)

__all__ = [
    "ASYMPTOTES",
    "MODELS",
    "Batches",
    "Bingham",
    "Carreau",
    "Casson",
    "Cross",
    "CustomFluid",
    "FlowCurve",
    "Fluid",
    "HerschelBulkley",
    "Model",
    "ModifiedPowerLaw",
    "Newtonian",
    "PolymerSolution",
    "PowerLaw",
    "SettlingSlurry",
    "Sutterby",
    "ThermalFluid",
    "api_density",
    "polyacrylamide",
    "require_fluid",
    "warn_of_extrapolation",
]
