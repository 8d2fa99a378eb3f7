"""One case, solved to a tolerance, with its fields."""

import math
from typing import Literal

from rheoduct import _core, _duct
from rheoduct._sections import Annulus, Circle, ParallelPlates, Section, require_section
from rheoduct._support.convert import Values, as_floats
from rheoduct._support.domains import POSITIVE, Domain, impossible
from rheoduct.duct._fields import MeshField, Profile
from rheoduct.duct._flow import f_re
from rheoduct.duct._laws import BETA
from rheoduct.duct._shapes import geometry_of
from rheoduct.duct._solution import Solution

_RTOL = Domain(1e-10, 0.1, "from 1e-10 to 0.1")
_RELAXATION = Domain(0.01, 1, "from 0.01 to 1")
# The accuracy of the Rabinowitsch-Mooney kernel.
_ROUND_PIPE_ERROR = 1e-10


def solve(
    section: Section,
    n: float = 1,
    beta: float = 0,
    *,
    rtol: float = 1e-6,
    method: Literal["newton", "relaxation"] = "newton",
    shear: Literal["invariant", "componentwise"] = "invariant",
    relaxation: float | None = None,
) -> Solution:
    """Solve for the laminar flow of a modified power-law fluid in one section.

    With lengths over D_h and the velocity over its mean, ``∇·(η⁺∇u) = −f·Re_M/2`` and ``η⁺ =
    (1+β)/(1 + β γ̇^(1−n))`` (Lee 2009). ``beta`` is 0 for a Newtonian fluid and ``inf`` for a power
    law. It is tested for n from 0.2 to 1.5.

    The mesh is refined until the estimated relative error of f·Re is below `rtol`, which may be
    from 1e-10 to 0.1; a miss raises ``ConvergenceError``. Both methods give the same answer.
    `relaxation` is the fraction of the way that each step of ``method="relaxation"`` moves the
    viscosity. ``shear="componentwise"`` gives each axis its own viscosity, as Lee does; it is not
    physical.

    >>> import rheoduct as rd
    >>> round(solve(rd.IsoscelesTriangle(1, 45), n=0.5, beta=1).f_re, 4)
    29.9257
    """
    require_section(section)
    section = section._with(
        {name: _one(name, POSITIVE, value) for name, value in section._parameters().items()}
    )
    n, beta, rtol = _one("n", POSITIVE, n), _one("beta", BETA, beta), _one("rtol", _RTOL, rtol)
    factor = _relaxation_factor(method, relaxation, n)
    if shear not in ("invariant", "componentwise"):
        raise ValueError(f"shear must be 'invariant' or 'componentwise'; got {shear!r}")
    if isinstance(section, Circle | Annulus | ParallelPlates):
        if shear == "componentwise" and not isinstance(section, ParallelPlates):
            raise ValueError("shear='componentwise' needs a section with straight walls")
        profile, error, steps = _solve_profile(section, n, beta)
        return Solution(profile.f_re, error, steps, section, n, beta, shear, profile)

    kind, geometry = geometry_of(section)
    value, error, steps, arrays = _duct.solve(
        _core.current_isa(), kind, geometry, n, beta, shear == "componentwise", rtol, factor
    )
    return Solution(value, error, steps, section, n, beta, shear, MeshField(arrays))


def _one(name: str, domain: Domain, value: Values) -> float:
    if type(value) is not float and not (type(value) is int and abs(value) < 2**53):
        array = as_floats(name, value)
        if array.ndim:
            raise ValueError(
                f"solve takes one case, but {name} has shape {array.shape}; use f_re for arrays"
            )
        value = float(array)
    if not domain.low <= value <= domain.high:
        raise impossible(name, domain.requirement, value, ())
    return float(value)


def _relaxation_factor(method: str, relaxation: float | None, n: float) -> float:
    """0 stands for Newton's method."""
    if method == "newton":
        if relaxation is not None:
            raise ValueError("relaxation is an option of method='relaxation' only")
        return 0.0
    if method != "relaxation":
        raise ValueError(f"method must be 'newton' or 'relaxation'; got {method!r}")
    # A step multiplies the error by 1 − factor × s, for s between 1 and n.
    return (
        min(0.9, 2 / (1 + n)) if relaxation is None else _one("relaxation", _RELAXATION, relaxation)
    )


def _solve_profile(
    section: Circle | Annulus | ParallelPlates, n: float, beta: float
) -> tuple[Profile, float, int]:
    diameter = float(section._geometry()[2])
    if isinstance(section, Annulus):
        inner = section.inner_diameter / 2 / diameter
        value, error, steps, length = _duct.solve_annulus(_core.current_isa(), inner, n, beta)
        peak = math.sqrt(inner * (inner + 2 * length))
        return (
            Profile(n, beta, value, diameter, inner, peak, inner + 0.5),
            error,
            steps,
        )
    outer, half_width = 0.5, None
    if isinstance(section, ParallelPlates):
        outer, half_width = 0.25, section.width / 2 / diameter
    profile = Profile(n, beta, f_re(section, n, beta), diameter, 0, 0, outer, half_width)
    return profile, _ROUND_PIPE_ERROR, 1
