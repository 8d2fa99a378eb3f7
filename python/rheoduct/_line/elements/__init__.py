"""What a line is made of."""

from rheoduct._line.elements.base import Element
from rheoduct._line.elements.displacement_pump import DisplacementPump
from rheoduct._line.elements.fitting import Fitting
from rheoduct._line.elements.heater import Heater
from rheoduct._line.elements.injection import Injection
from rheoduct._line.elements.nozzle import Nozzle
from rheoduct._line.elements.pipe import Pipe
from rheoduct._line.elements.pump import Pump
from rheoduct._line.elements.route import Route
from rheoduct._line.elements.steps import Contraction, Entrance, Exit, Expansion

# The one list of elements. Case files go by it.
ELEMENTS: tuple[type[Element], ...] = (
    Pipe,
    Route,
    Fitting,
    Contraction,
    Expansion,
    Entrance,
    Exit,
    Pump,
    DisplacementPump,
    Nozzle,
    Injection,
    Heater,
)

__all__ = [
    "ELEMENTS",
    "Contraction",
    "DisplacementPump",
    "Element",
    "Entrance",
    "Exit",
    "Expansion",
    "Fitting",
    "Heater",
    "Injection",
    "Nozzle",
    "Pipe",
    "Pump",
    "Route",
]
