"""A jet whose energy is lost."""

from dataclasses import dataclass, field
from typing import Any

from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._support.convert import Values
from rheoduct._support.domains import POSITIVE, Domain
from rheoduct._support.record import parameter

_COEFFICIENT = Domain(POSITIVE.low, 1.2, "above 0 and at most 1.2 (a fraction, not a percentage)")


@dataclass(frozen=True, eq=False)
class Nozzle(Element):
    """Nozzles or an orifice, which lose ``ρ (Q / (C A))² / 2``. None of that is recovered.

    Parameters
    ----------
    area : float or array
        The whole open area A in m², positive: a drill bit's total flow area.
    discharge_coefficient : float or array
        C, above 0 and at most 1.2.
    label : str, optional
        Shown in reports and plots.

    Raises
    ------
    ValueError
        For a parameter outside its range.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(0, rd.Circle(0.1)), Nozzle(area=2e-4, discharge_coefficient=1)])
    >>> round(line.pressure_drop(rd.Newtonian(viscosity=1e-3, density=1000), 0.02))
    5000000
    """

    _name = "nozzle"

    area: Values = field(metadata=parameter(POSITIVE, "m**2"))
    discharge_coefficient: Values = field(default=0.95, metadata=parameter(_COEFFICIENT))

    def _describe(self, place: Place, pipes: Pipes) -> dict[str, Any]:
        return {
            "kind": "restriction",
            "bore": pipes.bore(place.pipe),
            "area": self.area * self.discharge_coefficient,
            "jet_area": self.area,
            "count": 1.0,
            "polymer_ratio": 1.0,
            "feels_polymer": False,
        }

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        return "jet"
