"""Pipelines: their elements, pressure drop, flow rate and size."""

from rheoduct._developed import TURBULENT_LAWS
from rheoduct._line.catalogue import material_roughness, nominal_pipe
from rheoduct._line.design import required_dose, size_pipe
from rheoduct._line.elements import (
    ELEMENTS,
    Contraction,
    Element,
    Entrance,
    Exit,
    Expansion,
    Fitting,
    Injection,
    Nozzle,
    Pipe,
    Pump,
)
from rheoduct._line.line import Line, NominalPipe
from rheoduct._line.report import ElementReport, LineReport

__all__ = [
    "ELEMENTS",
    "TURBULENT_LAWS",
    "Contraction",
    "Element",
    "ElementReport",
    "Entrance",
    "Exit",
    "Expansion",
    "Fitting",
    "Injection",
    "Line",
    "LineReport",
    "NominalPipe",
    "Nozzle",
    "Pipe",
    "Pump",
    "material_roughness",
    "nominal_pipe",
    "required_dose",
    "size_pipe",
]
