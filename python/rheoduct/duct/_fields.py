"""Solved flows, as functions from points to the velocity and its two derivatives.

Only the derivatives' sizes mean anything: a field may be stored turned or mirrored. Nothing has
dimensions: the velocity is over its mean, the shear rate over ū/D_h, and the stress over its mean
round the wall.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from rheoduct import _duct
from rheoduct._fluids import Fluid
from rheoduct._support.convert import Array

# A point this few hydraulic diameters outside the wall counts as on it.
_WALL_THICKNESS = 1e-8
_PIECE = 4096
_SHARP_TRIANGLES, _SHARPEST_RTOL = 250, 3e-7


@dataclass(frozen=True)
class Curve:
    """A fluid's flow curve, in the units of the fields."""

    fluid: Fluid
    nominal_rate: float  # ū/D_h, in 1/s.
    wall_stress: float  # In Pa.
    rest: float = 0.0  # The rate over which the solver smoothed a yield stress.

    @property
    def yield_stress(self) -> float:
        return float(self.fluid._yield_stress()) / self.wall_stress

    @cached_property
    def creep(self) -> float:
        """A velocity above any that the smoothing gives to stagnant fluid."""
        if not (self.rest and self.yield_stress):
            return 0.0
        rates = np.geomspace(self.rest, 0.2, 100)
        return float(np.max(rates[self.stress(rates) < self.yield_stress], initial=self.rest) / 4)

    def stress(self, rate: Array) -> Array:
        if not self.yield_stress:
            return self._exact_stress(rate)
        # As cpp/duct/linearisation.hpp smooths it.
        rounded = np.hypot(rate, self.rest)
        return np.asarray(self._exact_stress(rounded) * rate / (rounded + self.rest))

    def _exact_stress(self, rate: Array) -> Array:
        return self.fluid._on_curve("stress", self.nominal_rate * rate) / self.wall_stress

    def rate(self, stress: Array) -> Array:
        pascals = self.wall_stress * stress
        rates = _duct.shear_rates(self.fluid._description(), self.nominal_rate, pascals)
        return rates.reshape(stress.shape)


@dataclass(frozen=True, eq=False)
class MeshField:
    curve: Curve
    job: dict[str, Any]
    componentwise: bool
    arrays: tuple[int, Array, Array]

    def sharpened(self, error: float) -> "MeshField":
        """The same flow on a mesh that shows a plug's edge, which the pressure gradient, with this
        error, may not have needed. The error falls as the cube of the number of triangles."""
        rtol = max(error * (len(self.arrays[1]) / 6 / _SHARP_TRIANGLES) ** 3, _SHARPEST_RTOL)
        if not self.curve.yield_stress or rtol > error / 2:
            return self
        stress, _, _, _, rest, arrays = _duct.solve(self.job | {"rtol": rtol}, 0, False)
        return replace(
            self, curve=replace(self.curve, wall_stress=stress, rest=rest), arrays=arrays
        )

    def __call__(self, y: Array, z: Array) -> Array:
        return self._field(np.column_stack([y, z])).reshape(-1, 3).T

    def stress(self, y: Array, z: Array) -> Array:
        slopes = self(y, z)[1:]
        if self.componentwise:
            return np.asarray(np.hypot(*self.curve.stress(slopes)))
        return self.curve.stress(np.hypot(*slopes))

    def rigid_shares(self) -> tuple[float, float]:
        """The shares of the area that move as a plug, and that stand still."""
        area, velocity, *slopes = self._field.survey().reshape(-1, 4).T
        rigid = area * (self.curve.stress(np.hypot(*slopes)) < self.curve.yield_stress) / area.sum()
        moving = velocity > self.curve.creep
        return float(rigid[moving].sum()), float(rigid[~moving].sum())

    def __reduce__(self) -> tuple[Any, ...]:
        return MeshField, (self.curve, self.job, self.componentwise, self.arrays)

    @cached_property
    def _field(self) -> _duct.Field:
        return _duct.Field(self.job["shape"], self.componentwise, *self.arrays)


@dataclass(frozen=True)
class Profile:
    """A flow that varies along one coordinate: the radius, or |z| between plates.

    Lengths are in hydraulic diameters. The stress is linear in |z|, or goes as ``r − peak²/r``.
    """

    curve: Curve
    diameter: float  # The hydraulic diameter, in m.
    inner: float  # 0 where there is no inner wall.
    peak: float
    outer: float
    half_width: float | None = None  # Set for plates.

    def __call__(self, y: Array, z: Array) -> Array:
        position = self._position(y, z)
        inside = np.flatnonzero(~np.isnan(position))
        result = np.full((3, len(position)), np.nan)
        for first in range(0, len(inside), _PIECE):
            piece = inside[first : first + _PIECE]
            at = position[piece]
            result[:, piece] = self._velocity(at), self._rate(at), np.zeros_like(at)
        return result

    def sharpened(self, error: float) -> "Profile":
        """It is exact already."""
        return self

    def stress(self, y: Array, z: Array) -> Array:
        return self._stress(self._position(y, z))

    def rigid_shares(self) -> tuple[float, float]:
        """The shares of the area that move as a plug, and that stand still."""
        low, high = self._plug()
        if self.half_width is not None:
            return high / self.outer, 0.0
        return (high - low) * (high + low) / (0.5 * (self.outer + self.inner)), 0.0

    def _position(self, y: Array, z: Array) -> Array:
        y, z = np.abs(y / self.diameter), np.abs(z / self.diameter)
        if self.half_width is None:
            position = np.hypot(y, z)
        else:
            position = np.where(y <= self.half_width + _WALL_THICKNESS, z, np.nan)
        kept = np.clip(position, self.inner, self.outer)
        return np.where(np.abs(position - kept) <= _WALL_THICKNESS, kept, np.nan)

    def _stress(self, position: Array) -> Array:
        if not self.inner:
            return position / self.outer
        return np.asarray(2 * np.abs(position - self.peak) * (1 + self.peak / position))

    def _plug(self) -> tuple[float, float]:
        """The positions between which the stress is below the yield stress."""
        if not self.inner:
            return 0.0, self.curve.yield_stress * self.outer
        half_width = self.curve.yield_stress / 4
        high = math.hypot(self.peak, half_width) + half_width
        return self.peak**2 / high, high

    def _rate(self, position: Array) -> Array:
        return self.curve.rate(self._stress(position))

    def _velocity(self, position: Array) -> Array:
        """The integral of the shear rate from the nearer wall."""
        nodes, weights = np.polynomial.legendre.leggauss(48)
        # Cubing crowds the nodes at the end nearest the peak, where the rate is not smooth.
        fraction, weights = ((1 + nodes) / 2) ** 3, 1.5 * weights * ((1 + nodes) / 2) ** 2
        low, high = self._plug()
        inward = position < self.peak
        start = np.where(inward, np.minimum(position, low), np.maximum(position, high))[:, None]
        if not self.inner:
            span = self.outer - start
            return np.asarray(np.sum(weights * span * self._rate(start + span * fraction), axis=1))
        span = np.log(np.where(inward, self.inner, self.outer)[:, None] / start)
        radius = start * np.exp(span * fraction)
        return np.asarray(np.sum(weights * np.abs(span) * radius * self._rate(radius), axis=1))
