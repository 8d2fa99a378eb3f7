"""One case, solved to a tolerance, with its fields."""

from collections.abc import Callable
from functools import partial
from typing import Literal, TypeAlias, TypeVar

import numpy as np

from rheoduct import _duct
from rheoduct._fluids import Fluid, ModifiedPowerLaw, Newtonian, PowerLaw, require_fluid
from rheoduct._sections import Section, require_section
from rheoduct._series import job_of, mean_wall_stress, threshold_of
from rheoduct._support.convert import Values, as_floats
from rheoduct._support.domains import FINITE, POSITIVE, Domain, impossible
from rheoduct._support.record import Record
from rheoduct.duct._beta import BETA, LEFT_OUT, warn_if_left_out
from rheoduct.duct._fields import Curve, MeshField, Profile
from rheoduct.duct._solution import Solution
from rheoduct.duct._validity import warn_if_invalid

_RTOL = Domain(1e-10, 0.1, "from 1e-10 to 0.1")
_RELAXATION = Domain(0.01, 1, "from 0.01 to 1")
# The accuracy of the Rabinowitsch-Mooney kernel.
_ROUND_PIPE_ERROR = 1e-10

_Record = TypeVar("_Record", bound=Record)
# The field, its error estimate, and the number of iterations.
_Solved: TypeAlias = tuple[MeshField | Profile, float, int]


class _Default(float):
    """A tolerance that can be told from one that the user gave."""


_SMOOTH_RTOL: float = _Default(1e-6)
_YIELD_RTOL = 1e-4
# A flow curve with a slope below this, in logarithms, acts as a yield stress does.
_FLAT = 0.05

_NEWTONIAN = Newtonian(viscosity=1, density=1)
_POWER_LAW = PowerLaw(consistency=1, n=1, density=1)
_MODIFIED = ModifiedPowerLaw(zero_shear_viscosity=1, consistency=1, n=1, density=1)


def solve(
    section: Section,
    n: float = 1,
    beta: float = LEFT_OUT,
    *,
    rtol: float = _SMOOTH_RTOL,
    method: Literal["newton", "relaxation"] = "newton",
    shear: Literal["invariant", "componentwise"] = "invariant",
    relaxation: float | None = None,
    fluid: Fluid | None = None,
    flow_rate: float | None = None,
) -> Solution:
    """Solve for fully developed laminar flow in one section, with its fields.

    It solves ``∇·(η ∇u) = −G`` with u = 0 on the wall, for the pressure gradient G that gives the
    mean velocity ū. Give either a `fluid` and its `flow_rate`, or `n` and `beta` for the modified
    power law without dimensions: ``η⁺ = (1+β)/(1 + β γ̇^(1−n))`` and ``G = f·Re_M/2``, with lengths
    over D_h and the velocity over ū. Source of that form: Lee 2009.

    Parameters
    ----------
    section : Section
        With one value for each dimension.
    n : float, default 1
        The flow index, positive. It is tested from 0.2 to 1.5.
    beta : float, default 0
        ``(η₀/K)(ū/D_h)^(1−n)``, from 0 for a Newtonian fluid to ``inf`` for a power law.
    rtol : float, optional
        The relative error allowed in the pressure gradient, from 1e-10 to 0.1. By default it is
        1e-6. For a `fluid` with a yield stress, or a flow curve as good as flat, it is 1e-4; and
        1e-3 if over 90 % of the pressure gradient is needed just to start the flow.
    method : {"newton", "relaxation"}
        Both give the same answer. Relaxation is slower, and takes no yield stress.
    shear : {"invariant", "componentwise"}
        The second gives each axis its own viscosity, as Lee does; it is not physical. It needs
        straight walls and no yield stress.
    relaxation : float, optional
        The fraction of the way that each step of relaxation moves the viscosity, from 0.01 to 1.
    fluid : Fluid, optional
        Any fluid, with one value for each parameter. A polymer solution flows as its base.
    flow_rate : float, optional
        Of `fluid`, in m³/s; positive.

    Returns
    -------
    Solution

    Raises
    ------
    ValueError
        For an impossible value, an array, or arguments that do not go together.
    ConvergenceError
        If `rtol` is not met.

    Warns
    -----
    RangeWarning
        If `beta` is left out although `n` is not 1, if the flow of `fluid` would not be laminar, or
        if it lies well beyond the fluid's `fitted_range`.

    Examples
    --------
    >>> import rheoduct as rd
    >>> round(solve(rd.IsoscelesTriangle(1, 45), n=0.5, beta=1).f_re, 4)
    29.9257
    >>> mud = rd.HerschelBulkley(yield_stress=8, consistency=0.3, n=0.7, density=1200)
    >>> well = rd.Annulus(0.127, 0.216, eccentricity=0.7)
    >>> round(solve(well, fluid=mud, flow_rate=5e-3).pressure_gradient)
    439
    """
    require_section(section)
    section = _one_case(section)
    n = _one("n", POSITIVE, n)
    if fluid is None:
        if flow_rate is not None:
            raise ValueError("flow_rate needs a fluid: solve(section, fluid=..., flow_rate=...)")
        warn_if_left_out("duct.solve", n, beta)
        beta = _one("beta", BETA, beta)
        field, error, steps = _solve(section, _lee(n, beta), 1.0, rtol, method, shear, relaxation)
        return Solution(8 * field.curve.wall_stress, error, steps, section, n, beta, shear, field)

    require_fluid(fluid)
    if n != 1 or _one("beta", BETA, beta) != 0:
        raise ValueError("give either a fluid, or n and beta; the fluid has its own flow curve")
    if flow_rate is None:
        raise ValueError("a fluid needs its flow_rate: solve(section, fluid=..., flow_rate=...)")
    fluid._warn_of_settling("the bed that they form in laminar flow")
    viscous = _one_case(fluid._viscous())
    area, _, diameter = map(float, section._geometry())
    flow_rate = _one("flow_rate", POSITIVE, flow_rate, "m**3/s")
    velocity = flow_rate / _one("the section's area", POSITIVE, area)
    rate = _one("the mean velocity over the hydraulic diameter", POSITIVE, velocity / diameter)
    solve_to = partial(
        _solve, section, viscous, rate, method=method, shear=shear, relaxation=relaxation
    )
    if rtol is _SMOOTH_RTOL:
        field, error, steps = _by_default(solve_to, section, viscous, rate)
    else:
        field, error, steps = solve_to(rtol)
    stress = _one("the wall stress at this flow_rate", POSITIVE, field.curve.wall_stress)
    warn_if_invalid("duct.solve", viscous, rate, 8 * viscous.density * velocity * velocity / stress)
    f_re = 8 * stress / float(viscous._on_curve("stress", rate))
    in_si = fluid, velocity, stress, 4 * stress / diameter
    return Solution(f_re, error, steps, section, None, None, shear, field, *in_si)


def _solve(
    section: Section,
    fluid: Fluid,
    rate: float,
    rtol: float,
    method: str,
    shear: str,
    relaxation: float | None,
) -> _Solved:
    """At `rate`, ū/D_h in 1/s."""
    yields = fluid._yield_stress() > 0
    rtol = _one("rtol", _RTOL, rtol)
    factor = _relaxation_factor(method, relaxation, fluid, rate)
    if shear not in ("invariant", "componentwise"):
        raise ValueError(f"shear must be 'invariant' or 'componentwise'; got {shear!r}")
    componentwise = shear == "componentwise"
    if yields and (factor or componentwise):
        raise ValueError("a fluid with a yield stress needs method='newton' and shear='invariant'")
    if componentwise and section._outline() is None and section._mooney_power != 2:
        raise ValueError("shear='componentwise' needs a section with straight walls")

    def profile(curve: Curve, peak: float) -> Profile:
        diameter = float(section._geometry().hydraulic_diameter)
        inner, outer, half_width = section._span()
        across = half_width and half_width / diameter
        return Profile(curve, diameter, inner / diameter, peak, outer / diameter, across)

    if section._mooney_power is not None:
        stress = float(mean_wall_stress(fluid, section, rate * section._geometry()[2]))
        return profile(Curve(fluid, rate, stress), 0.0), _ROUND_PIPE_ERROR, 1

    job = job_of(section, fluid, rate, rtol)
    sides = [size for name, size in job["shape"].items() if name != "name"]
    if len(sides) == 2 and not min(sides) >= _duct.THINNEST * max(sides):
        raise ValueError(f"section is too thin to mesh: beyond 1 to {1 / _duct.THINNEST:g}")
    stress, error, steps, peak, rest, arrays = _duct.solve(job, factor, componentwise)
    curve = Curve(fluid, rate, stress, rest)
    field = profile(curve, peak) if peak else MeshField(curve, job, componentwise, arrays)
    return field, error, steps


def _by_default(
    solve_to: Callable[[float], _Solved], section: Section, fluid: Fluid, rate: float
) -> _Solved:
    """The default tolerance is wider where the edge of a plug would take a large mesh."""
    yield_stress = fluid._yield_stress()
    if not yield_stress:
        flat = fluid._on_curve("slope", rate * np.array([0.01, 0.1, 1])).min() < _FLAT
        return solve_to(_YIELD_RTOL if flat else _SMOOTH_RTOL)
    if yield_stress > 0.95 * fluid._wall(8 * rate)[0]:
        rough = solve_to(10 * _YIELD_RTOL)
        if rough[0].curve.yield_stress * np.exp(threshold_of(section)) > 0.91:
            return rough
    return solve_to(_YIELD_RTOL)


def _lee(n: float, beta: float) -> Fluid:
    """The fluid whose viscosity in Pa·s is Lee's η⁺."""
    if n == 1 or beta < 1e-100:
        return _NEWTONIAN
    if beta > 1e100:
        return _POWER_LAW._unit(n=n)
    return _MODIFIED._unit(zero_shear_viscosity=1 + beta, consistency=1 + 1 / beta, n=n)


def _one_case(record: _Record) -> _Record:
    values = {name: _one(name, FINITE, value) for name, value in record._parameters().items()}
    return record if record._is_one_case else record._with(values)


def _one(name: str, domain: Domain, value: Values, unit: str = "") -> float:
    if not isinstance(value, float) and not (type(value) is int and abs(value) < 2**53):
        array = as_floats(name, value, unit)
        if array.ndim:
            raise ValueError(
                f"solve takes one case, but {name} has shape {array.shape}; "
                "use f_re or flow for arrays"
            )
        value = float(array)
    if not domain.low <= value <= domain.high:
        raise impossible(name, domain.requirement, value, ())
    return float(value)


def _relaxation_factor(method: str, relaxation: float | None, fluid: Fluid, rate: float) -> float:
    """0 stands for Newton's method."""
    if method == "newton":
        if relaxation is not None:
            raise ValueError("relaxation is an option of method='relaxation' only")
        return 0.0
    if method != "relaxation":
        raise ValueError(f"method must be 'newton' or 'relaxation'; got {method!r}")
    if relaxation is not None:
        return _one("relaxation", _RELAXATION, relaxation)
    # A step multiplies the error by 1 − factor × s, for s between 1 and the curve's slope.
    steepest = max(float(fluid._on_curve("slope", rate * scale)) for scale in (1e-8, 1, 100))
    return min(0.9, 2 / (1 + steepest))
