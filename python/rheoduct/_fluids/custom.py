"""A fluid whose flow curve is the user's function, or measurements."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.flow_curve import FlowCurve
from rheoduct._fluids.model import DENSITY, checked_range
from rheoduct._fluids.tabulation import Excess, Tables, tabulate
from rheoduct._support.convert import Array, Values, as_floats
from rheoduct._support.domains import FINITE
from rheoduct._support.record import parameter
from rheoduct._support.wording import kind_of

# A function must rise between the inner rates. Out to the others it is followed as far as it does.
_DECADES, _REQUIRED_DECADES, _STEPS_PER_DECADE = 12, 6, 100
# Where less of the stress than this is viscous, rounding hides that part.
_LEAST_SHARE = 1e-7
_STEEPEST_START = 5.0


@dataclass(frozen=True, eq=False, init=False)
class CustomFluid(Fluid):
    """A fluid with any flow curve that rises: a function, or measured points.

    The curve is tabulated once, so the fluid runs in the kernels, and pickles whatever the
    function. A function is followed to about 1e-12, from 1e-12 to 1e12 1/s; its stress at rest is
    a yield stress. Measured points are joined by a monotone cubic in the logarithms, with repeated
    rates averaged. Beyond its ends either curve goes on as a power law.

    Parameters
    ----------
    stress : callable or FlowCurve
        ``stress(rate)`` gives Pa for an array of shear rates in 1/s, and must rise from 1e-6 to
        1e6 1/s, or over `fitted_range`. Or a measured curve of two rates or more.
    density : float or array
        In kg/m³, positive.
    fitted_range : (float, float), optional
        The shear rates in 1/s between which the curve is known; use well beyond them warns. For a
        `FlowCurve` it is that of its points.

    Raises
    ------
    ValueError
        If the stress does not rise, or is not positive and finite. The message names the rate.

    Examples
    --------
    >>> fluid = CustomFluid(stress=lambda rate: 5 + 2 * rate**0.5 + 0.01 * rate, density=1100)
    >>> round(fluid.stress(100), 9)
    26.0
    """

    density: Values = field(metadata=DENSITY)
    _tables: Tables = field(repr=False)
    _shift: Values = field(repr=False, metadata=parameter(FINITE))  # Of ln γ̇, for `_similar_at`.
    _lift: Values = field(default=0.0, repr=False, metadata=parameter(FINITE))  # Of ln τ.

    def __init__(
        self,
        stress: Callable[[Array], Values] | FlowCurve,
        density: Values,
        fitted_range: tuple[float, float] | None = None,
    ) -> None:
        known = None if fitted_range is None else checked_range(fitted_range)
        if isinstance(stress, FlowCurve):
            excess = _measured_excess(stress)
            known = known or (float(stress.shear_rate[0]), float(stress.shear_rate[-1]))
        elif callable(stress):
            excess, known = _function_excess(stress, known)
        else:
            raise TypeError(
                f"stress must be a function of the shear rate or a FlowCurve; got {kind_of(stress)}"
            )
        vars(self).update(density=density, fitted_range=known, _tables=tabulate(excess), _shift=0.0)
        self.__post_init__()

    def _description(self) -> dict[str, Any]:
        return {
            "model": "custom",
            "shift": self._shift,
            "lift": self._lift,
            "yield_stress": self._tables.yield_stress,
            "least_turbulent_index": self._tables.least_turbulent_index,
            "edges": (np.frombuffer(self._tables.edges),),
            "coefficients": (np.frombuffer(self._tables.coefficients),),
        }

    def _yield_stress(self) -> Values:
        return self._tables.yield_stress * np.exp(self._lift)

    def _scaled(self, stress: Values, rate: Values) -> dict[str, Values]:
        return {"_shift": self._shift + np.log(rate), "_lift": self._lift + np.log(stress)}

    def _bend(self) -> tuple[Values, Values]:
        return self._shift, 1.0  # It may bend anywhere, so z is ln γ̇ itself.

    def _similar_at(self, z: Values, **shape: Values) -> Fluid:
        fluid: Fluid = self._with({"_shift": z, "_lift": 0.0, "density": 1.0, "fitted_range": None})
        return fluid


def _refuse_fall(rate: Array, stress: Array, k: int) -> NoReturn:
    raise ValueError(
        f"stress must rise with the shear rate, but it goes from {stress[k]:.6g} Pa at "
        f"{rate[k]:.4g} 1/s to {stress[k + 1]:.6g} Pa at {rate[k + 1]:.4g} 1/s"
    )


def _measured_excess(curve: FlowCurve) -> Excess:
    from scipy.interpolate import CubicHermiteSpline, PchipInterpolator

    x, which = np.unique(np.log(curve.shear_rate), return_inverse=True)
    if len(x) < 2:
        raise ValueError("stress must be a FlowCurve of at least two different shear rates")
    y = np.bincount(which, np.log(curve.stress)) / np.bincount(which)
    secants = np.diff(y) / np.diff(x)
    if (secants <= 0).any():
        _refuse_fall(np.exp(x), np.exp(y), int(np.argmax(secants <= 0)))
    slopes = PchipInterpolator(x, y)(x, 1)
    slopes[[0, -1]] = secants[[0, -1]]  # The usual end slope may be zero.
    return Excess(0.0, x, CubicHermiteSpline(x, y, slopes), (secants[0], secants[-1]))


def _function_excess(
    function: Callable[[Array], Values], known: tuple[float, float] | None
) -> tuple[Excess, tuple[float, float] | None]:
    """The curve, and the range beyond which it should warn."""

    def stress_at(rate: Array) -> Array:
        with np.errstate(all="ignore"):
            stress = as_floats("stress(rate)", function(rate.copy()), "Pa")
        if stress.shape != rate.shape:
            raise ValueError(
                f"stress must give one value for each shear rate in an array; for shape "
                f"{rate.shape} it gave shape {stress.shape}"
            )
        return stress

    rate = np.logspace(-_DECADES, _DECADES, 2 * _DECADES * _STEPS_PER_DECADE + 1)
    low, high = known or (10.0**-_REQUIRED_DECADES, 10.0**_REQUIRED_DECADES)
    first, last = np.clip(np.searchsorted(rate, [low * 0.999, high * 0.999]), 0, len(rate) - 1)
    first = min(first, last - 1) if last else 0
    stress = stress_at(rate)
    possible = (stress > 0) & (stress < np.inf)
    if not possible[first : last + 1].all():
        k = first + np.argmin(possible[first:])
        raise ValueError(
            f"stress must be positive and finite; got {stress[k]:.6g} Pa at {rate[k]:.4g} 1/s"
        )

    yield_stress = _stress_at_rest(stress_at)
    stress = np.where(possible, stress, np.nan)
    hidden = np.abs(stress - yield_stress) < _LEAST_SHARE * yield_stress
    rises = (np.diff(stress) > 0) & (stress[:-1] > yield_stress) & ~hidden[:-1]
    visible = first + int(np.argmin(hidden[first : last + 1]))
    if not rises[visible:last].all() or visible == last:
        # The fall itself is named where there is one; otherwise the stress at rest is too high.
        falls = np.diff(stress[visible : last + 1]) <= 0
        if not falls.any():
            _refuse_fall(np.array([0, rate[visible]]), np.array([yield_stress, stress[visible]]), 0)
        _refuse_fall(rate, stress, visible + int(np.argmax(falls)))
    stops = np.flatnonzero(~rises)
    start = stops[stops < visible].max(initial=-1) + 1
    end = stops[stops >= last].min(initial=len(rate) - 1)
    # Near a top or a bottom the slope is no guide to what lies beyond.
    if end < len(rate) - 1:
        end = max(last, end - _STEPS_PER_DECADE)
        known = known or (float(rate[0]), float(rate[end]) / 10)
    if start > 0 and not hidden[start - 1]:
        start = min(visible, start + _STEPS_PER_DECADE)

    def inside(x: Array) -> Array:
        with np.errstate(all="ignore"):
            ln_excess = np.log(stress_at(np.exp(x)) - yield_stress)
        if not np.isfinite(ln_excess).all():
            at = np.exp(x[np.argmin(np.isfinite(ln_excess))])
            raise ValueError(f"stress must be finite and rise, but does not at {at:.4g} 1/s")
        return np.asarray(ln_excess)

    span = min(_STEPS_PER_DECADE, end - start)
    x = np.log(rate[[start, start + span, end - span, end]])
    slopes = np.diff(inside(x))[::2] / np.diff(x)[::2]
    first_slope = np.diff(inside(np.log(rate[start : start + 2])))[0] / np.log(rate[1] / rate[0])
    if visible > first and first_slope > _STEEPEST_START:  # It was flat, not merely small.
        _refuse_fall(rate, stress, first)
    return Excess(yield_stress, x[::3], inside, (slopes[0], slopes[1])), known


def _stress_at_rest(stress_at: Callable[[Array], Array]) -> float:
    """The limit, since a formula such as γ̇ η(γ̇) may have no value at zero, or the wrong one."""
    slowest, slow = stress_at(np.array([1e-300, 1e-200]))
    return float(slowest) if 0 < slowest < np.inf and slow < slowest * (1 + 1e-3) else 0.0
