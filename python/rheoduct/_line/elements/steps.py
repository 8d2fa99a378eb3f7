"""Sudden changes of bore: between two pipes, or at a tank."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._support.convert import Values
from rheoduct._support.domains import reject
from rheoduct._support.fitting_data import CONTRACTION_LOSS, CONTRACTION_POLYMER_RATIO


class _Step(Element):
    _changes_bore = True
    _narrows: ClassVar[bool]

    def _describe(self, place: Place, pipes: Pipes) -> dict[str, Any]:
        narrow, wide = (place.passed - 1, place.passed)[:: -1 if self._narrows else 1]
        columns = {
            "kind": "step",
            "bore": pipes.bore(narrow),
            "narrows": self._narrows,
            "inward_loss": CONTRACTION_LOSS,
            "polymer_ratio": CONTRACTION_POLYMER_RATIO,
        }
        if self._is_tank:
            return columns
        ratio: Values = pipes.area(narrow) / pipes.area(wide)
        name = f"the area ratio of the {type(self).__name__} at elements[{place.number}]"
        needed = f"at most 1, with the narrow pipe {'after' if self._narrows else 'before'} it"
        ratio = reject(name, ratio, ratio > 1 + 1e-12, needed)
        return columns | {"wide_bore": pipes.bore(wide), "area_ratio": ratio}

    def _fits(self, place: Place) -> tuple[bool, str]:
        return 0 < place.passed < place.total, "between two Pipes"

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        turbulent = np.where(backwards == self._narrows, "Borda-Carnot", "Kim and Ryu")
        laminar = np.char.add("laminar step", np.where(friction_law == "laminar", "", " to "))
        law = np.char.add(laminar, np.where(friction_law == "laminar", "", turbulent))
        law = np.where(is_turbulent, turbulent, np.where(friction_law == "", "", law))
        return law if law.ndim else str(law)


@dataclass(frozen=True, eq=False)
class Contraction(_Step):
    """A sudden step from the pipe before it to a narrower one; run backwards, an `Expansion`.

    Turbulent flow loses ``0.55 (1 − σ)`` velocity heads in the narrow pipe, σ being the area ratio,
    and 2.2 times that at maximum drag reduction. That includes the development of the flow. With
    the acceleration it gives Kim and Ryu's 1.35 and 1.85 at σ = ¼; the scaling is rheoduct's own.
    Laminar flow loses more, as 1/Re when it creeps; the manual's page on lines has the formula.

    Parameters
    ----------
    label : str, optional
        Shown in reports and plots.

    Examples
    --------
    >>> import rheoduct as rd
    >>> narrow = rd.Circle(0.026)
    >>> line = rd.Line([rd.Pipe(0, rd.Circle(0.052)), Contraction(), rd.Pipe(0, narrow)])
    >>> round(line.pressure_drop(rd.Newtonian(viscosity=1e-3, density=1000), narrow.area) / 500, 2)
    1.35
    """

    _name = "contraction"
    _narrows = True


@dataclass(frozen=True, eq=False)
class Expansion(_Step):
    """A sudden step to a wider pipe; run backwards, a `Contraction`.

    Turbulent flow loses Borda and Carnot's ``(1 − σ)²`` velocity heads in the narrow pipe, σ being
    the area ratio. The manual's page on lines has the formula for laminar flow.

    Parameters
    ----------
    label : str, optional
        Shown in reports and plots.

    Examples
    --------
    >>> import rheoduct as rd
    >>> narrow = rd.Circle(0.05)
    >>> line = rd.Line([rd.Pipe(0, narrow), Expansion(), rd.Pipe(0, rd.Circle(0.1))])
    >>> round(line.pressure_drop(rd.Newtonian(viscosity=1e-3, density=1000), narrow.area) / 500, 3)
    -0.375
    """

    _name = "expansion"
    _narrows = False


@dataclass(frozen=True, eq=False)
class Entrance(_Step):
    """A sharp inlet from a tank: a `Contraction` with σ = 0. It comes before every pipe.

    Parameters
    ----------
    label : str, optional
        Shown in reports and plots.

    Examples
    --------
    >>> import rheoduct as rd
    >>> bore = rd.Circle(0.05)
    >>> line = rd.Line([Entrance(), rd.Pipe(0, bore)])
    >>> round(line.pressure_drop(rd.Newtonian(viscosity=1e-3, density=1000), bore.area) / 500, 2)
    1.55
    """

    _name = "entrance"
    _narrows = True
    _is_tank = True

    def _fits(self, place: Place) -> tuple[bool, str]:
        return place.passed == 0, "before the first Pipe"


@dataclass(frozen=True, eq=False)
class Exit(_Step):
    """An outlet into a tank: an `Expansion` with σ = 0. It comes after every pipe.

    Parameters
    ----------
    label : str, optional
        Shown in reports and plots.

    Examples
    --------
    >>> import rheoduct as rd
    >>> bore = rd.Circle(0.05)
    >>> line = rd.Line([rd.Pipe(0, bore), Exit()])
    >>> round(line.report(rd.Newtonian(viscosity=1e-3, density=1000), bore.area).loss)
    500
    """

    _name = "exit"
    _narrows = False
    _is_tank = True

    def _fits(self, place: Place) -> tuple[bool, str]:
        return place.passed == place.total, "after the last Pipe"
