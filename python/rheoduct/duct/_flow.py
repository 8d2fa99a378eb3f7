"""Laminar flow of any fluid in any section, for arrays of cases."""

from dataclasses import dataclass

import numpy as np

from rheoduct._fluids import Fluid, require_fluid
from rheoduct._sections import Section, require_section
from rheoduct._series import mean_wall_stress
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import FINITE, checked
from rheoduct._support.record import apply
from rheoduct.duct._validity import warn_if_invalid


@dataclass(frozen=True, eq=False)
class Flow:
    """The result of `flow`. The first three fields have the sign of the flow rate.

    Attributes
    ----------
    pressure_gradient : float or array
        The fall of pressure with distance, ``4 τw/D_h``, in Pa/m.
    mean_wall_stress : float or array
        τw, the mean over the perimeter, in Pa.
    velocity : float or array
        The mean velocity ū, in m/s.
    reynolds : float or array
        ``ρ ū D_h/η``, with the viscosity at the shear rate ū/D_h. This is the Re_M of `f_re`.
    generalised_reynolds : float or array
        ``64/f``: Re′ in a round pipe, and the laminar-equivalent number in other sections.

    Examples
    --------
    >>> import rheoduct as rd
    >>> oil = rd.Newtonian(viscosity=0.1, density=900)
    >>> round(flow(oil, rd.Rectangle(0.02, 0.02), 1e-4).reynolds)
    45
    """

    pressure_gradient: Values
    mean_wall_stress: Values
    velocity: Values
    reynolds: Values
    generalised_reynolds: Values


def flow(fluid: Fluid, section: Section, flow_rate: Numbers) -> Flow:
    """Fully developed laminar flow of any fluid in any section. Every parameter broadcasts.

    The axial velocity u solves ``∇·(η(|∇u|) ∇u) = −G``, with no slip at the wall. A few cases are
    solved one by one; for many, a series is fitted to the solver and kept in memory. The gradient
    G is within 1e-5. With a yield stress it is within 1e-4 while that stress takes up to 90 % of
    G, and within 1e-3 beyond. Round pipes, plates and concentric annuli are closer still. On many
    cases, a `CustomFluid` with kinks or scatter is followed to 1e-3.

    Parameters
    ----------
    fluid : Fluid
        Any fluid. A polymer solution flows as its base does.
    section : Section
        Any section.
    flow_rate : float or array_like
        In m³/s; finite, and of either sign.

    Returns
    -------
    Flow
        The pressure gradient, mean wall stress, mean velocity and Reynolds numbers.

    Raises
    ------
    ValueError
        If a flow rate is infinite.
    ConvergenceError
        If the solver misses its tolerance.

    Warns
    -----
    RangeWarning
        Where the generalised Reynolds number is above `rheoduct.friction.critical_reynolds`, so
        that the flow would not be laminar, and where ``8ū/D_h`` is well beyond the fluid's
        `fitted_range`. The laminar result is still returned.

    Examples
    --------
    >>> import rheoduct as rd
    >>> oil = rd.Newtonian(viscosity=0.1, density=900)
    >>> round(flow(oil, rd.Rectangle(0.02, 0.02), 1e-4).pressure_gradient)
    1778
    """
    require_fluid(fluid)
    require_section(section)
    fluid._warn_of_settling("the bed that they form in laminar flow")
    records = {"fluid": fluid._viscous(), "section": section}
    return Flow(*apply(_flow, records, {"flow_rate": (flow_rate, "m**3/s")}, outputs=5))


def _flow(fluid: Fluid, section: Section, flow_rate: Array) -> tuple[Array, ...]:
    geometry = section._geometry()
    diameter = geometry.hydraulic_diameter
    velocity = checked("flow_rate", FINITE, flow_rate) / geometry.area
    rate = velocity / diameter
    stress = mean_wall_stress(fluid, section, velocity)

    def inertia_over(viscous_stress: Array) -> Array:
        divisor = np.where(viscous_stress == 0, 1.0, viscous_stress)
        return np.asarray(fluid.density * np.abs(velocity) * (velocity / divisor))

    generalised = 8 * inertia_over(stress)
    warn_if_invalid("duct.flow", fluid, rate, generalised)
    reynolds = inertia_over(fluid._on_curve("stress", rate))
    return 4 * stress / diameter, stress, velocity, reynolds, generalised
