"""The base of the fluids whose flow curve is a formula, and the kinds of their parameters."""

from dataclasses import InitVar, dataclass, field, fields
from typing import Any, ClassVar

import numpy as np

from rheoduct._fluids.base import Fluid
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import NON_NEGATIVE, POSITIVE
from rheoduct._support.measurements import measured
from rheoduct._support.record import parameter

# A fit goes by the role. Every role but "index" and "time" scales with the stress.
DENSITY = parameter(POSITIVE, "kg/m**3")
VISCOSITY = parameter(POSITIVE, "Pa*s") | {"role": "viscosity"}
FLOOR = parameter(NON_NEGATIVE, "Pa*s") | {"role": "floor", "at_most": "zero_shear_viscosity"}
YIELD_STRESS = parameter(NON_NEGATIVE, "Pa") | {"role": "yield"}
TIME = parameter(NON_NEGATIVE, "s") | {"role": "time"}
INDEX = parameter(POSITIVE) | {"role": "index"}
CONSISTENCY = parameter(POSITIVE) | {"role": "consistency"}  # In Pa·sⁿ, so converted apart.


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(Fluid):
    """A subclass has a field for each parameter, and a header of its `_name` in cpp/fluids."""

    _name: ClassVar[str]  # In a case file, on the command line and in the kernels.

    density: Values = field(metadata=DENSITY)
    # Not a field, as it is no parameter of the curve.
    fitted_range: InitVar[tuple[float, float] | None] = None

    def __post_init__(self, fitted_range: tuple[float, float] | None) -> None:
        if fitted_range is not None:
            self._set("fitted_range", checked_range(fitted_range))
        if hasattr(type(consistency := getattr(self, "consistency", None)), "m_as"):
            self._set("consistency", _consistency_in_si(consistency, self._parameters()["n"]))
        super().__post_init__()

    @classmethod
    def _bent_at(cls, rate: Values, n: Values) -> dict[str, Values]:
        """Where a fit starts: the parameters of a curve that bends at `rate`, at about 1 Pa."""
        raise NotImplementedError

    def _unit(self, **curve: Values) -> Fluid:
        """A fluid of this model and of unit density, from parameters that need no check."""
        fluid: Fluid = self._with(curve | {"density": 1.0, "fitted_range": None})
        return fluid

    def _scaled(self, stress: Values, rate: Values) -> dict[str, Values]:
        curve = self._parameters()
        powers = {"viscosity": 1, "floor": 1, "yield": 0, "consistency": curve.get("n")}
        scaled = {}
        for each in fields(self):
            if (role := each.metadata.get("role")) == "time":
                scaled[each.name] = curve[each.name] * rate
            elif role in powers:
                scaled[each.name] = curve[each.name] * stress * rate ** powers[role]
        return scaled

    def _description(self) -> dict[str, Any]:
        curve = {name: value for name, value in self._parameters().items() if name != "density"}
        return {"model": self._name, **curve}


def checked_range(rates: Values) -> tuple[float, float]:
    ends = measured("fitted_range", rates, "1/s", positive=True)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise ValueError(f"fitted_range must be the least and the greatest rate; got {rates!r}")
    return float(ends[0]), float(ends[1])


def ln(value: Values) -> Array:
    """Minus infinity at zero, in silence."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(value))


def shares(z: Values) -> tuple[Array, Array]:
    """Two parts of 1, of which the second is e^z times the first."""
    return 1 / (1 + np.exp(z)), 1 / (1 + np.exp(-z))


def _consistency_in_si(consistency: Any, n: Values) -> Values:
    exponents = dict(consistency.dimensionality)
    seconds = exponents.pop("[time]", 0) + 2
    if exponents != {"[mass]": 1, "[length]": -1} or not np.allclose(seconds, n, 0, 1e-9):
        raise TypeError(
            f"consistency must be convertible to Pa*s**n with n = {n}; "
            f"got a quantity in {consistency.units}"
        )
    return consistency.m_as(f"kg / m * s**({consistency.dimensionality['[time]']!r})")
