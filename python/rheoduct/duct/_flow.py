"""Laminar flow of any fluid in any section, for arrays of cases."""

from dataclasses import dataclass

import numpy as np

from rheoduct import _laminar
from rheoduct._fluids import Fluid, require_fluid
from rheoduct._sections import Section, require_section
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import FINITE, checked
from rheoduct._support.record import apply
from rheoduct.duct import _yielding
from rheoduct.duct._correction import correction, threshold_of
from rheoduct.duct._cover import MOST_LISTED, bounds_of
from rheoduct.duct._family import PLASTIC, SMOOTH, accuracy_for
from rheoduct.duct._series import section_series
from rheoduct.duct._validity import warn_if_invalid

# About the solves that a series along the flow curve takes, by the shape parameters that vary.
_MOST_DIRECT = (32, 200, 1000, MOST_LISTED, MOST_LISTED)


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


def mean_wall_stress(fluid: Fluid, section: Section, velocity: Array) -> Array:
    """The laminar wall stress, with the velocity's sign. All parameters are plain arrays."""
    if section._mooney_power:
        return _laminar.wall_stress(fluid, section, velocity)
    nominal_rate = 8 * velocity / section._geometry().hydraulic_diameter
    in_pipe = fluid._wall(nominal_rate)[0]
    rate, stress = np.abs(nominal_rate), np.abs(in_pipe)
    if fluid._bend() is None:
        change = section_series(fluid, section)()
    elif np.size(in_pipe) <= _most_direct(fluid, section):
        change = _solved(fluid, section, np.where(rate == 0, np.nan, rate), stress)
        change = np.where(rate == 0, 0.0, change)
    else:
        ln_rate, ln_stress = (np.log(np.maximum(x, 5e-324)) for x in (rate, stress))
        change = section_series(fluid, section)(ln_rate, ln_stress)
    return np.asarray(in_pipe * np.exp(change))


def _most_direct(fluid: Fluid, section: Section) -> int:
    if section._is_one_dimensional():
        return MOST_LISTED
    shape = [*fluid._shape_parameters().values(), *section._shape_parameters().values()]
    return _MOST_DIRECT[sum(low < high for low, high in bounds_of(shape) or ())]


def _solved(fluid: Fluid, section: Section, rate: Array, in_pipe: Array) -> Array:
    """The correction to the round pipe's stress, by a solve for each case."""
    yield_stress = fluid._yield_stress()
    if section._is_one_dimensional() or not np.any(yield_stress):
        return correction(fluid, section, rate, accuracy_for(section, fluid).direct)
    with np.errstate(divide="ignore", invalid="ignore"):
        margin = np.minimum(np.log(in_pipe / yield_stress), _yielding.WIDEST) + 0 * rate

    def solve(at: Array, rtol: Values) -> Array:
        _, other = _yielding.rate_at_margin(lambda _: fluid, np.where(at == margin, np.nan, at))
        return correction(fluid, section, np.where(at == margin, rate, other), rtol)

    rtol = np.where(yield_stress > 0, PLASTIC.direct, SMOOTH.direct)
    return _yielding.corrections(solve, margin, threshold_of(section), rtol)
