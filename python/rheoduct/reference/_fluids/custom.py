"""A fluid whose flow curve is the user's function, or measurements."""

import math
from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

from rheoduct.reference._fluids.base import PureFluid
from rheoduct.reference._numerics import Function, hermite, require_positive

_LEAST_SHARE = 1e-6  # Where less of the stress than this is viscous, rounding hides that part.


class Measured(Protocol):
    shear_rate: Sequence[float]
    stress: Sequence[float]


@dataclass(frozen=True, eq=False, init=False)
class CustomFluid(PureFluid):
    """A fluid with any flow curve that rises. See `rheoduct.CustomFluid`.

    A function is called afresh for every stress from 1e-12 to 1e12 1/s, and its value at rest is a
    yield stress. Points are joined by a monotone cubic in the logarithms. Beyond its ends either
    curve goes on as a power law.

    Parameters
    ----------
    stress : callable or FlowCurve
        ``stress(rate)`` gives Pa for a float in 1/s; or a measured curve.
    density : float
        In kg/m³, positive.
    fitted_range : tuple of float, optional
        Accepted as the fast fluid accepts it, and not used.
    """

    __eq__, __hash__ = object.__eq__, object.__hash__

    def __init__(
        self,
        stress: Callable[[float], float] | Measured,
        density: float,
        fitted_range: tuple[float, float] | None = None,
    ) -> None:
        require_positive("density", density)
        self._shape: _Curve
        shape = _from_function(stress) if callable(stress) else _from_points(stress)
        vars(self).update(density=density, fitted_range=fitted_range, _shape=shape)

    def _viscous_stress(self, rate: float) -> float:
        curve = self._shape
        within = min(max(rate, curve.knots[0]), curve.knots[-1])
        slope = curve.slopes[0 if rate < within else -1]
        return curve.viscous_stress(within) * math.pow(rate / within, slope)

    def _yield_stress(self) -> float:
        return self._shape.yield_stress

    def _knots(self) -> tuple[float, ...]:
        return self._shape.knots

    def _least_turbulent_index(self) -> float:
        slopes = self._shape.slopes
        if self._shape.yield_stress:
            return 0.36 * min(slopes[-1], 1)
        least = min(slopes)
        return 0.36 - least if max(slopes[slopes.index(least) :]) > least + 0.02 else 0.0


@dataclass(frozen=True)
class _Curve:
    yield_stress: float
    viscous_stress: Function  # From the first knot to the last
    knots: tuple[float, ...]
    slopes: list[float]  # On logarithmic axes, from the low end to the high one


def _secants(rates: Sequence[float], stresses: Sequence[float]) -> list[float]:
    secants = []
    for (rate, stress), (next_rate, next_stress) in pairwise(zip(rates, stresses, strict=True)):
        if not 0 < stress < next_stress < math.inf:
            raise ValueError(f"stress must be positive and rise, but does not at {rate:.4g} 1/s")
        secants.append(math.log(next_stress / stress) / math.log(next_rate / rate))
    return secants


def _from_function(stress: Function) -> _Curve:
    slowest, slow = float(stress(1e-300)), float(stress(1e-200))
    yield_stress = slowest if 0 < slow < slowest * (1 + 1e-3) else 0.0

    def viscous_stress(rate: float) -> float:
        return float(stress(rate)) - yield_stress

    rates = [10 ** (k / 10) for k in range(-120, 121)]
    while len(rates) > 2 and abs(viscous_stress(rates[0])) < _LEAST_SHARE * yield_stress:
        del rates[0]
    slopes = _secants(rates, [viscous_stress(rate) for rate in rates])
    return _Curve(yield_stress, viscous_stress, (rates[0], rates[-1]), slopes)


def _from_points(curve: Measured) -> _Curve:
    readings: dict[float, list[float]] = {}
    for rate, stress in zip(curve.shear_rate, curve.stress, strict=True):
        readings.setdefault(float(rate), []).append(math.log(stress))
    rates = sorted(readings)
    if len(rates) < 2:
        raise ValueError("stress must be a FlowCurve of at least two different shear rates")
    x = [math.log(rate) for rate in rates]
    y = [sum(readings[rate]) / len(readings[rate]) for rate in rates]
    secants = _secants(rates, [math.exp(value) for value in y])

    slopes = [secants[0]]
    for k in range(1, len(x) - 1):  # A weighted harmonic mean keeps each piece monotone.
        before, after = x[k] - x[k - 1], x[k + 1] - x[k]
        weights = 2 * after + before, after + 2 * before
        slopes.append(sum(weights) / (weights[0] / secants[k - 1] + weights[1] / secants[k]))
    slopes.append(secants[-1])

    def viscous_stress(rate: float) -> float:
        k = min(bisect(rates, rate), len(rates) - 1) - 1
        width = x[k + 1] - x[k]
        t = (math.log(rate) - x[k]) / width
        return math.exp(hermite(t, y[k], y[k + 1], width * slopes[k], width * slopes[k + 1]))

    # Halfway along a piece the slope may be less, or more, than at both its ends.
    sampled = [slopes[0]]
    for secant, (first, second) in zip(secants, pairwise(slopes), strict=True):
        sampled += [1.5 * secant - (first + second) / 4, second]
    return _Curve(0.0, viscous_stress, tuple(rates), sampled)
