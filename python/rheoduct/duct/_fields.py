"""Solved velocities, as functions from points to the velocity and its two derivatives.

Only the derivatives' sizes mean anything: a field may be stored turned or mirrored.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rheoduct import _duct
from rheoduct._support.convert import Array
from rheoduct.duct._laws import lee_viscosity

# A point this few hydraulic diameters outside the wall counts as on it.
_WALL_THICKNESS = 1e-8
_PIECE = 4096


@dataclass(frozen=True, eq=False)
class MeshField:
    arrays: tuple[int, Array, Array, Array]

    def __call__(self, y: Array, z: Array) -> Array:
        return self._field(np.column_stack([y, z])).reshape(-1, 3).T

    def __reduce__(self) -> tuple[Any, ...]:
        return MeshField, (self.arrays,)

    @cached_property
    def _field(self) -> _duct.Field:
        return _duct.Field(*self.arrays)


@dataclass(frozen=True)
class Profile:
    """A flow that varies along one coordinate: the radius, or |z| between plates.

    Lengths are in hydraulic diameters. The stress is linear in |z|, or goes as ``r − peak²/r``.
    """

    n: float
    beta: float
    f_re: float
    diameter: float  # The hydraulic diameter, in m.
    inner: float  # 0 where there is no inner wall.
    peak: float
    outer: float
    half_width: float | None = None  # Set for plates.

    def __call__(self, y: Array, z: Array) -> Array:
        y, z = np.abs(y / self.diameter), np.abs(z / self.diameter)
        if self.half_width is None:
            position = np.hypot(y, z)
        else:
            position = np.where(y <= self.half_width + _WALL_THICKNESS, z, np.nan)
        inside = np.flatnonzero(
            (position >= self.inner - _WALL_THICKNESS) & (position <= self.outer + _WALL_THICKNESS)
        )
        result = np.full((3, len(position)), np.nan)
        for first in range(0, len(inside), _PIECE):
            piece = inside[first : first + _PIECE]
            at = np.clip(position[piece], self.inner, self.outer)
            result[:, piece] = self._velocity(at), self._rate(at), np.zeros_like(at)
        return result

    def _rate(self, position: Array) -> Array:
        if self.half_width is not None:
            position = 2 * position
        elif self.peak:
            position = np.abs(position - self.peak**2 / position)
        log_stress = np.log(np.maximum(self.f_re / 4 * position, 1e-30))
        # ln(stress) is concave in ln(rate), so Newton's method converges from any start.
        log_rate, fast = np.zeros_like(log_stress), 1 - 1 / (1 + self.beta)
        for _ in range(100):
            rate = np.exp(np.maximum(log_rate, -150))
            viscosity = lee_viscosity(self.n, self.beta, rate)
            slope = 1 - (1 - self.n) * fast * rate ** (1 - self.n) * viscosity
            log_rate = np.log(rate) + (log_stress - np.log(viscosity * rate)) / slope
            if np.allclose(np.maximum(log_rate, -150), np.log(rate), rtol=0, atol=1e-12):
                break
        return np.where(position > 0, np.exp(log_rate), 0)

    def _velocity(self, position: Array) -> Array:
        """The integral of the shear rate from the nearer wall."""
        nodes, weights = np.polynomial.legendre.leggauss(48)
        # Cubing crowds the nodes at the end nearest the peak, where the rate is not smooth.
        fraction, weights = ((1 + nodes) / 2) ** 3, 1.5 * weights * ((1 + nodes) / 2) ** 2
        start = position[:, None]
        if not self.inner:
            span = self.outer - start
            return np.asarray(np.sum(weights * span * self._rate(start + span * fraction), axis=1))
        span = np.log(np.where(start < self.peak, self.inner, self.outer) / start)
        radius = start * np.exp(span * fraction)
        return np.asarray(np.sum(weights * np.abs(span) * radius * self._rate(radius), axis=1))

    def wall_points(self, count: int) -> Array:
        along = (np.arange(count) + 0.5) / count
        if self.half_width is not None:
            side = np.where(along < 0.5, -1, 1)
            y, z = side * (1 - 4 * (along % 0.5)) * self.half_width, side * self.outer
            return np.column_stack([y, z]) * self.diameter
        length = 2 * math.pi * (self.outer + self.inner) * along
        radius = np.where(length <= 2 * math.pi * self.outer, self.outer, self.inner)
        angle = (length % (2 * math.pi * self.outer)) / radius
        radius = radius * self.diameter
        return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
