"""f·Re of a modified power law in Lee's terms, on arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rheoduct._fluids import Fluid, ModifiedPowerLaw
from rheoduct._sections import Section, require_section
from rheoduct._series import (
    SimilarSections,
    constant_series,
    mean_wall_stress,
    sections_like,
    solved_stress,
)
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import POSITIVE, checked
from rheoduct._support.kernels import Kernel
from rheoduct._support.record import apply
from rheoduct.duct._beta import BETA, LEFT_OUT, warn_if_left_out

_lee_variables = Kernel("lee_variables")
# Times V/D_h, as in cpp/sections/variables_table.cpp. Such shear rates set the friction.
_REFERENCE_RATE = 6.0
_UNIT = ModifiedPowerLaw(zero_shear_viscosity=1, consistency=1, n=1, density=1)


def f_re(
    section: Section, n: Numbers = 1, beta: Numbers = LEFT_OUT, *, out: Array | None = None
) -> Values:
    """Darcy's f times Re_M for laminar flow of a modified power-law fluid, on arrays.

    ``β = (η₀/K)(ū/D_h)^(1−n)`` and ``Re_M = (1+β) ρ ū D_h/η₀``. Source: Lee 2009.

    A few cases are solved one by one, to 1e-6. For many, a polynomial is fitted to the solver and
    kept in memory; it is within 1e-5. Round pipes, plates and concentric annuli are closer still.

    Parameters
    ----------
    section : Section
        Only its shape counts. Its dimensions broadcast with `n` and `beta`.
    n : float or array_like, default 1
        The flow index; positive, and tested from 0.2 to 1.5.
    beta : float or array_like, default 0
        β, from 0 for a Newtonian fluid, whatever `n` is, to ``inf`` for a power law, where Re_M
        is ``ρ ū^(2−n) D_hⁿ/K``.
    out : numpy.ndarray, optional
        Where to put the result.

    Returns
    -------
    float or array
        f·Re_M, which is 64 for a Newtonian fluid in a round pipe.

    Raises
    ------
    ValueError
        If `n` is not positive or `beta` is negative.
    ConvergenceError
        If the solver misses its tolerance.

    Warns
    -----
    RangeWarning
        If `n` is not 1 and `beta` is left out, so that `n` has no effect.

    Examples
    --------
    >>> import rheoduct as rd
    >>> f_re(rd.Rectangle(1, 1), n=[1, 0.5], beta=float("inf")).round(3)
    array([56.908, 22.886])
    """
    require_section(section)
    if isinstance(beta, type(LEFT_OUT)):
        return apply(_f_re_without_beta, {"section": section}, {"n": (n, "")}, out=out)
    return apply(_f_re, {"section": section}, {"n": (n, ""), "beta": (beta, "")}, out=out)


def _f_re_without_beta(section: Section, n: Array) -> Array:
    n = checked("n", POSITIVE, n)
    warn_if_left_out("duct.f_re", n, LEFT_OUT)
    return _f_re(section, n, np.zeros(()))


def _f_re(section: Section, n: Array, beta: Array) -> Array:
    if section._mooney_power:
        # At a velocity of one D_h a second and a viscosity of 1 there, f·Re is 8 τw.
        n, beta = checked("n", POSITIVE, n), np.clip(checked("beta", BETA, beta), 1e-100, 1e100)
        fluid = _UNIT._with({"zero_shear_viscosity": 1 + beta, "consistency": 1 + 1 / beta, "n": n})
        return 8 * mean_wall_stress(fluid, section, section._geometry().hydraulic_diameter)

    linearity, ln_n, viscosity = _lee_variables.on_arrays(n, beta)
    if not np.any(ln_n) or np.all(linearity == 1):
        linearity, ln_n = 1.0, 0.0  # Newtonian, so only the shape counts.
    sections, shape = sections_like(section)
    result = constant_series(_LeeFamily(sections), [linearity, ln_n, *shape])()
    np.exp(result, out=result)
    for dimension in section._parameters().values():
        if np.any(unknown := np.isnan(dimension)):  # The shape may not depend on it.
            result = np.where(unknown, np.nan, result)
    fits = result.shape == np.shape(viscosity)
    return np.asarray(np.multiply(result, viscosity, out=result if fits else None))


class _LeeFamily(NamedTuple):
    """ln f·Re, on the viscosity at the reference rate, where it varies least."""

    sections: SimilarSections

    def solve(self, variables: Sequence[Array | float], rtol: float) -> Array:
        linearity, ln_n, *_ = variables
        fluid = _with_unit_viscosity(np.square(linearity), np.exp(ln_n))
        return np.log(8 * solved_stress(self.sections.at(variables), fluid, 1.0, rtol))


def _with_unit_viscosity(newtonian_share: Array | float, n: Array | float) -> Fluid:
    """At the reference rate, where the first term of ``1/η = 1/η₀ + γ̇^(1−n)/K`` has this share."""
    fluid: Fluid = _UNIT._with(
        {
            "zero_shear_viscosity": 1 / np.maximum(newtonian_share, 1e-100),
            "consistency": _REFERENCE_RATE ** (1 - n) / np.maximum(1 - newtonian_share, 1e-100),
            "n": n,
        }
    )
    return fluid
