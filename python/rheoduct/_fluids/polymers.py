"""Drag-reducing polymer solutions."""

from dataclasses import dataclass, field

import numpy as np

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.power_law import PowerLaw
from rheoduct._support.arrays import elementwise
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import NON_NEGATIVE, POSITIVE, Domain, between, checked
from rheoduct._support.record import parameter

_LIQUID_WATER = between(0, 100, "above 0 and below 100 °C")


@dataclass(frozen=True, eq=False, kw_only=True)
class PolymerSolution(Fluid):
    """A fluid whose turbulent friction a polymer reduces. In laminar flow it behaves as `base`.

    Give one description of the polymer:

    - ``saturated=True``: maximum drag reduction, `friction.virk`;
    - `relaxation_time` θ in s: `friction.deborah_fit` at ``De = θ u*²/ν``, with ν at the wall;
    - `onset_stress` in Pa and `slope_increment`: `friction.polymeric`.

    >>> import rheoduct as rd
    >>> water = rd.Newtonian(viscosity=1e-3, density=1000)
    >>> PolymerSolution(base=water, relaxation_time=1e-3).density
    1000.0
    """

    base: Fluid
    saturated: bool = False
    relaxation_time: Values = field(default=None, metadata=parameter(NON_NEGATIVE, "s"))
    onset_stress: Values = field(default=None, metadata=parameter(POSITIVE, "Pa"))
    slope_increment: Values = field(default=None, metadata=parameter(NON_NEGATIVE))

    def __post_init__(self) -> None:
        if not isinstance(self.base, Fluid) or isinstance(self.base, PolymerSolution):
            raise TypeError(f"base must be a fluid without a polymer; got {self.base!r}")
        if not isinstance(self.saturated, bool | np.bool_):
            raise TypeError(f"saturated must be True or False; got {self.saturated!r}")
        given = ["saturated"] * bool(self.saturated) + list(self._parameters())
        if given not in (["saturated"], ["relaxation_time"], ["onset_stress", "slope_increment"]):
            raise ValueError(
                "a PolymerSolution takes exactly one of: saturated=True; relaxation_time; "
                f"onset_stress with slope_increment. Got {', '.join(given) or 'none'}"
            )
        super().__post_init__()

    @property
    def density(self) -> Values:
        """The density of `base`."""
        return self.base.density

    @property
    def fitted_range(self) -> tuple[float, float] | None:  # type: ignore[override]
        """The `fitted_range` of `base`."""
        return self.base.fitted_range

    def _viscous(self) -> Fluid:
        return self.base


def polyacrylamide(
    concentration_wppm: Values, temperature_celsius: Values = 10.0, *, density: Values = 1000.0
) -> PowerLaw:
    """Kim and Ryu's solutions of Separan AP-273 in water, at 500 or 1000 ppm by weight.

    500 wppm: ``K = 1.380e-3 T^−0.71``, ``n = ln(1.95 T^0.047)``. 1000 wppm: ``K = 2.710e-3
    T^−0.64``, ``n = ln(1.88 T^0.04)``. Their Table 1 gives K no unit; we infer kgf·sⁿ/m² from the
    Reynolds numbers of their rig, and convert it. They state no range of T and worked at 10 °C.

    Between the two concentrations ln K and n are linear in ln c, which is rheoduct's own choice.

    >>> fluid = polyacrylamide(1000, 10)
    >>> round(fluid.consistency, 5), round(fluid.n, 3)
    (0.00609, 0.723)
    """
    consistency, n = elementwise(
        _polyacrylamide,
        {"concentration_wppm": concentration_wppm, "temperature_celsius": temperature_celsius},
        {"concentration_wppm": "ppm", "temperature_celsius": "degC"},
        outputs=2,
    )
    return PowerLaw(consistency=consistency, n=n, density=density)


def _polyacrylamide(concentration: Array, temperature: Array) -> tuple[Array, Array]:
    measured = Domain(500 - 1e-9, 1000 + 1e-9, "from 500 to 1000, the concentrations measured")
    weight = np.log2(checked("concentration_wppm", measured, concentration) / 500)
    t = checked("temperature_celsius", _LIQUID_WATER, temperature)
    consistency = (1.380e-3 * t**-0.71) ** (1 - weight) * (2.710e-3 * t**-0.64) ** weight
    n = (1 - weight) * np.log(1.95 * t**0.047) + weight * np.log(1.88 * t**0.04)
    return STANDARD_GRAVITY * consistency, n
