"""A jet whose energy is lost."""

from dataclasses import dataclass, field
from typing import Any

from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._support.convert import Values
from rheoduct._support.domains import POSITIVE, Domain
from rheoduct._support.record import parameter

_COEFFICIENT = Domain(POSITIVE.low, 1.2, "above 0 and at most 1.2 (a fraction, not a percentage)")
_ONE_OR_MORE = Domain(1, POSITIVE.high, "1 or more, and finite")


@dataclass(frozen=True, eq=False)
class Nozzle(Element):
    """Nozzles or an orifice, which lose ``ρ (Q / (C A))² / 2``. None of that is recovered.

    A viscous fluid loses more. In creeping flow each jet is a round hole in a thin wall, which
    loses ``24 μ Q/d³`` (Sampson 1891), and a yield stress holds ``3π`` times itself.

    Parameters
    ----------
    area : float or array
        The whole open area A in m², positive: a drill bit's total flow area.
    discharge_coefficient : float or array
        C, above 0 and at most 1.2.
    jet_count : float or array
        How many equal round jets share the area, 1 or more. It matters only in viscous flow. Jets
        of unequal diameters d count as ``(Σd²)³/(Σd³)²``.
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
    jet_count: Values = field(default=1.0, kw_only=True, metadata=parameter(_ONE_OR_MORE))

    def _describe(self, place: Place, pipes: Pipes) -> dict[str, Any]:
        return {
            "kind": "nozzle",
            "bore": pipes.bore(place.pipe),
            "area": self.area,
            "discharge_coefficient": self.discharge_coefficient,
            "jet_count": self.jet_count,
        }

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        return "jet"
