"""Elbows, tees, valves and other local losses."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rheoduct import fittings
from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._support.convert import Values
from rheoduct._support.domains import NON_NEGATIVE, POSITIVE, Domain
from rheoduct._support.plain import Plain
from rheoduct._support.record import parameter
from rheoduct._support.units import INCH, PSI
from rheoduct._support.wording import listed

# Kv is the m³/h of water that lose 1 bar, and Cv the US gallons a minute that lose 1 psi. Each is
# this much area, through which that flow has that velocity head.
_AREA_PER_KV = 1 / 3600 / math.sqrt(2 * 1e5 / 1000)
_AREA_PER_CV = 231 * INCH**3 / 60 / math.sqrt(2 * PSI / 1000)
_FRACTION = Domain(POSITIVE.low, 1, "above 0 and at most 1")
_VALVE_FACTORS = ("pressure_recovery", "style_modifier")


@dataclass(frozen=True, eq=False)
class Fitting(Element):
    """Fittings that lose ``K ρV²/2`` each, on the bore of the pipe before them, or of the first.

    Give a `name` from the catalogue, or one of `k`, `kv` and `cv`; with those a name is only a
    title. A catalogue's fitting has ``K = K₁/Re + K∞`` (see `rheoduct.fittings`).

    Parameters
    ----------
    name : str, optional
        One of ``rheoduct.fittings.names()``.
    count : float or array
        How many there are, zero or more.
    k : float or array, optional
        The loss coefficient in velocity heads, zero or more.
    polymer_ratio : float or array, optional
        The loss at maximum drag reduction over the loss without polymer, positive. By default it is
        the catalogue's value, or 1.
    kv, cv : float or array, optional
        A valve's rating, positive: the m³/h of water that lose 1 bar, or the US gal/min that lose
        1 psi. Viscous flow loses more, as IEC 60534-2-1 describes.
    diameter : float or array, optional
        A round bore of its own in m, positive, in which V is taken. For a valve it is the size
        of the body.
    pressure_recovery : float or array
        A rated valve's liquid pressure recovery factor F_L, above 0 and at most 1.
    style_modifier : float or array
        A rated valve's style modifier F_d, above 0 and at most 1. The defaults fit a globe valve.
    label : str, optional
        Shown in reports and plots.

    Raises
    ------
    ValueError
        For a parameter outside its range, an unknown name, or more than one kind of rating.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(0, rd.Circle(0.05)), Fitting(kv=36)])
    >>> round(line.pressure_drop(rd.Newtonian(viscosity=1e-3, density=1000), 36 / 3600))
    100000
    """

    _name = "fitting"

    name: str | None = None
    count: Values = field(default=1.0, metadata=parameter(NON_NEGATIVE))
    k: Values = field(default=None, metadata=parameter(NON_NEGATIVE))
    polymer_ratio: Values = field(default=None, metadata=parameter(POSITIVE))
    kv: Values = field(default=None, kw_only=True, metadata=parameter(POSITIVE, "m**3/h"))
    cv: Values = field(default=None, kw_only=True, metadata=parameter(POSITIVE, "gallon/minute"))
    diameter: Values = field(default=None, kw_only=True, metadata=parameter(POSITIVE, "m"))
    pressure_recovery: Values = field(default=0.9, kw_only=True, metadata=parameter(_FRACTION))
    style_modifier: Values = field(default=0.46, kw_only=True, metadata=parameter(_FRACTION))

    def __post_init__(self) -> None:
        if not isinstance(self.name, str | None):
            raise TypeError(f"name must be text (a loss coefficient is k=...); got {self.name!r}")
        ratings = self._ratings()
        if len(ratings) > 1:
            raise ValueError(f"a Fitting takes one of k, kv and cv; got {listed(ratings, 'and')}")
        if not ratings:
            if self.name is None:
                raise ValueError("a Fitting needs a name or a loss coefficient k, or kv or cv")
            fittings.lookup(self.name)
        if self.kv is None and self.cv is None:
            for name in _VALVE_FACTORS:
                value = getattr(self, name)
                if not isinstance(value, float) or value != getattr(Fitting, name):
                    raise ValueError(f"{name} describes a rated valve, so give its kv or cv too")
        super().__post_init__()

    def _ratings(self) -> list[str]:
        return [name for name in ("k", "kv", "cv") if getattr(self, name) is not None]

    def _entry(self) -> fittings.Entry | None:
        return None if self.name is None or self._ratings() else fittings.lookup(self.name)

    def _describe(self, place: Place, pipes: Pipes) -> dict[str, Any]:
        entry, ratio = self._entry(), self.polymer_ratio
        if ratio is None:
            ratio = entry.polymer_ratio if entry else 1.0
        columns = {
            "bore": pipes.bore(place.pipe),
            "count": self.count,
            "polymer_ratio": ratio,
            "feels_polymer": type(ratio) is not float or ratio != 1,
        }
        if self.kv is not None or self.cv is not None:
            area = self.kv * _AREA_PER_KV if self.cv is None else self.cv * _AREA_PER_CV
            own_area = None if self.diameter is None else np.pi / 4 * self.diameter**2
            columns |= {name: getattr(self, name) for name in _VALVE_FACTORS}
            return columns | {"kind": "valve", "area": area, "own_area": own_area}

        columns |= {"kind": "fitting", "k": self.k, "diameter": self.diameter}
        columns |= {"laminar_constant": 0.0, "size_constant": 0.0, "bore_constant": 0.0}
        if entry is None:
            return columns | {"largest_bore": math.inf}
        columns |= {"laminar_constant": entry.laminar_constant, "largest_bore": entry.largest_bore}
        if self.diameter is not None:
            return columns | {"k": entry._turbulent(np.asarray(self.diameter))}
        sizes = {"size_constant": entry.size_constant, "bore_constant": entry.bore_constant}
        return columns | sizes | {"k": entry.turbulent_constant}

    def _recovery(self) -> Plain:
        return self.pressure_recovery  # type: ignore[no-any-return]

    def _laminar_doubt(self) -> str:
        if self.k is None:
            return ""
        return (
            "A given k is a constant, which holds in turbulent flow. In laminar flow a fitting can "
            "lose many times more, so name it from the catalogue, or give a valve's kv."
        )

    def _title(self) -> str:
        return self._name if self.name is None else self.name

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        if entry := self._entry():
            return re.sub(r"( \d{4})?,.*", "", entry.source)  # The authors.
        return f"given {self._ratings()[0]}"
