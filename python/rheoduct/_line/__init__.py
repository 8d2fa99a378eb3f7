"""Pipelines: their elements, pressure drop, flow rate and size."""

from rheoduct._developed import TURBULENT_LAWS
from rheoduct._line.catalogue import material_roughness, nominal_pipe
from rheoduct._line.design import required_dose, size_pipe
from rheoduct._line.elements import (
    ELEMENTS,
    Contraction,
    DisplacementPump,
    Element,
    Entrance,
    Exit,
    Expansion,
    Fitting,
    Heater,
    Injection,
    Nozzle,
    Pipe,
    Pump,
    Route,
)
from rheoduct._line.elements.run import Run
from rheoduct._line.ends import Inlet
from rheoduct._line.kernel import FLOW
from rheoduct._line.layout import runs_of
from rheoduct._line.line import Line, NominalPipe
from rheoduct._line.profile import Profile
from rheoduct._line.rating import RatingMargin, pressure_rating
from rheoduct._line.report import ElementReport, LineReport
from rheoduct._line.surroundings import Surroundings

__all__ = [
    "ELEMENTS",
    "FLOW",
    "TURBULENT_LAWS",
    "Contraction",
    "DisplacementPump",
    "Element",
    "ElementReport",
    "Entrance",
    "Exit",
    "Expansion",
    "Fitting",
    "Heater",
    "Injection",
    "Inlet",
    "Line",
    "LineReport",
    "NominalPipe",
    "Nozzle",
    "Pipe",
    "Profile",
    "Pump",
    "RatingMargin",
    "Route",
    "Run",
    "Surroundings",
    "material_roughness",
    "nominal_pipe",
    "pressure_rating",
    "required_dose",
    "runs_of",
    "size_pipe",
]
