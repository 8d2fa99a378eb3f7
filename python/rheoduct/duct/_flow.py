"""Laminar friction and flow for arrays of cases."""

from dataclasses import dataclass

import numpy as np

from rheoduct import _laminar
from rheoduct._duct import REFERENCE_RATE
from rheoduct._fluids import Fluid, ModifiedPowerLaw, require_fluid
from rheoduct._sections import Circle, ParallelPlates, Section, require_section
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import FINITE, POSITIVE, checked
from rheoduct._support.errors import warn_range
from rheoduct._support.record import apply
from rheoduct.duct._friction import friction
from rheoduct.duct._laws import BETA, law_of, modified_power_law
from rheoduct.friction import critical_reynolds

# Below the critical Reynolds number of every flow index.
_SURELY_LAMINAR = 1550


def f_re(section: Section, n: Values = 1, beta: Values = 0, *, out: Array | None = None) -> Values:
    """Darcy's f times Re_M for laminar flow of a modified power-law fluid, on arrays.

    ``β = (η₀/K)(ū/D_h)^(1−n)`` and ``Re_M = (1+β) ρ ū D_h/η₀`` (Lee 2009). β = 0 is a Newtonian
    fluid, and β = ``inf`` a power law, for which Re_M is ``ρ ū^(2−n) D_hⁿ/K``. The section's
    dimensions broadcast too.

    A few cases are solved one by one, to 1e-6. For many, a surrogate is built from the solver and
    kept in memory; it is within 1e-5, tested for n from 0.2 to 1.5.

    >>> import rheoduct as rd
    >>> f_re(rd.Rectangle(1, 1), n=[1, 0.5], beta=float("inf")).round(3)
    array([56.908, 22.886])
    """
    require_section(section)
    return apply(_f_re, {"section": section}, {"n": (n, ""), "beta": (beta, "")}, out=out)


def _f_re(section: Section, n: Array, beta: Array) -> Array:
    if isinstance(section, Circle | ParallelPlates):
        # At a velocity of one D_h a second and a viscosity of 1 there, f·Re is 8 τw.
        n, beta = checked("n", POSITIVE, n), np.clip(checked("beta", BETA, beta), 1e-100, 1e100)
        unit = ModifiedPowerLaw(zero_shear_viscosity=1, consistency=1, n=1, density=1)
        fluid = unit._with({"zero_shear_viscosity": 1 + beta, "consistency": 1 + 1 / beta, "n": n})
        return 8 * _laminar.wall_stress(fluid, section, section._geometry()[2])
    law, viscosity = modified_power_law(n, beta)
    result = friction(section, law)
    result *= viscosity
    return result


def mean_wall_stress(fluid: Fluid, section: Section, velocity: Array) -> Array:
    """The laminar wall stress, with the velocity's sign. All parameters are plain arrays."""
    if isinstance(section, Circle | ParallelPlates):
        return _laminar.wall_stress(fluid, section, velocity)
    fluid = fluid._viscous()
    if np.any(getattr(fluid, "yield_stress", 0) > 0):
        raise ValueError(
            "a fluid with a yield stress, such as this HerschelBulkley, is solved only in a Circle "
            f"or between ParallelPlates; got {type(section).__name__}"
        )
    rate = REFERENCE_RATE * velocity / section._geometry()[2]
    # A fluid at rest has no stress whatever its f·Re, so it is left out like a NaN.
    moving = np.where(rate == 0, np.nan, np.abs(rate))
    factor = np.where(rate == 0, 0.0, friction(section, law_of(fluid, moving)))
    return np.asarray(factor / (8 * REFERENCE_RATE) * fluid.stress(rate))


@dataclass(frozen=True, eq=False)
class Flow:
    """The result of `flow`, in SI. The first three fields have the sign of the flow rate."""

    pressure_gradient: Values
    """The fall of pressure with distance, ``4 τw/D_h``."""
    mean_wall_stress: Values
    velocity: Values
    """The mean velocity ū."""
    reynolds: Values
    """``ρ ū D_h/η``, with the viscosity at the shear rate ū/D_h. This is the Re_M of `f_re`."""
    generalised_reynolds: Values
    """``64/f``: Re′ in a round pipe, and the laminar-equivalent number in other sections."""


def flow(fluid: Fluid, section: Section, flow_rate: Values) -> Flow:
    """Fully developed laminar flow of `flow_rate`, in m³/s. Every parameter broadcasts.

    A fluid with a yield stress needs a round pipe or plates. Where the generalised Reynolds number
    is above `friction.critical_reynolds`, the flow would not be laminar: the laminar result comes
    with a ``RangeWarning``. The accuracy is that of `f_re`.

    >>> import rheoduct as rd
    >>> oil = rd.Newtonian(viscosity=0.1, density=900)
    >>> round(flow(oil, rd.Rectangle(0.02, 0.02), 1e-4).pressure_gradient)
    1778
    """
    require_fluid(fluid)
    require_section(section)
    records = {"fluid": fluid._viscous(), "section": section}
    return Flow(*apply(_flow, records, {"flow_rate": (flow_rate, "m**3/s")}, outputs=5))


def _flow(fluid: Fluid, section: Section, flow_rate: Array) -> tuple[Array, ...]:
    area, _, diameter = section._geometry()
    velocity = checked("flow_rate", FINITE, flow_rate) / area
    stress = mean_wall_stress(fluid, section, velocity)

    def inertia_over(viscous_stress: Array) -> Array:
        divisor = np.where(viscous_stress == 0, 1.0, viscous_stress)
        return np.asarray(fluid.density * np.abs(velocity) * (velocity / divisor))

    generalised = 8 * inertia_over(stress)
    if np.any(fast := generalised > _SURELY_LAMINAR):
        _, index = fluid._wall(np.where(fast, 8 * np.abs(velocity) / diameter, np.nan))
        count = int(np.count_nonzero(generalised > critical_reynolds(index)))
        warn_range("duct.flow", "laminar flow: Re′ up to its critical value, 2100 for n = 1", count)
    reynolds = inertia_over(fluid.stress(velocity / diameter))
    return 4 * stress / diameter, stress, velocity, reynolds, generalised
