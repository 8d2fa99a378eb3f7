"""A point at which drag reducer is added."""

from dataclasses import dataclass, field
from typing import Any

from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._support.convert import Values
from rheoduct._support.domains import NON_NEGATIVE
from rheoduct._support.record import parameter


@dataclass(frozen=True, eq=False)
class Injection(Element):
    """Adds drag reducer to what is left of the dose, as behind a pump. It loses no pressure.

    It acts only on a `PolymerSolution` that is described by its dose.

    Parameters
    ----------
    dose_wppm : float or array, optional
        In parts per million by weight, zero or more. By default it is the fluid's own dose, which
        is also what `required_dose` solves for.
    label : str, optional
        Shown in reports and plots.

    Raises
    ------
    ValueError
        For a negative dose.

    Examples
    --------
    >>> import rheoduct as rd
    >>> oil = rd.Newtonian(viscosity=5e-3, density=850)
    >>> dosed = rd.PolymerSolution(base=oil, dose_wppm=0, max_drag_reduction=0.6, half_dose_wppm=10)
    >>> line = rd.Line([Injection(10), rd.Pipe(1000, rd.Circle(0.3))])
    >>> round(line.pressure_drop(dosed, 0.1) / line.pressure_drop(oil, 0.1), 6)
    0.7
    """

    _name = "injection"
    _adds_dose = True

    dose_wppm: Values = field(default=None, metadata=parameter(NON_NEGATIVE, "ppm"))

    def _describe(self, place: Place, pipes: Pipes) -> dict[str, Any]:
        return {"kind": "injection", "bore": pipes.bore(place.pipe), "dose_wppm": self.dose_wppm}

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        return "no loss"
