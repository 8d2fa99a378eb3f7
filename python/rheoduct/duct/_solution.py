"""The result of `solve`."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rheoduct._sections import Section
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Values
from rheoduct.duct._fields import MeshField, Profile
from rheoduct.duct._laws import lee_viscosity
from rheoduct.duct._shapes import outline_of

_WALL_POINTS = 2000
_METRES = {"y": "m", "z": "m"}


@dataclass(frozen=True, eq=False)
class Solution:
    """Laminar flow in one section, from `solve`.

    ``f_re`` is Darcy's f times Re_M, ``error_estimate`` its estimated relative error, and
    ``iterations`` the number of linear solves on all meshes together. The fields have no
    dimensions, but their points (y, z) are in metres. A circle, an annulus, a rectangle and plates
    are centred on the origin, with their width along y. An isosceles triangle stands on z = 0 with
    its apex at y = 0. A polygon is where its vertices put it.
    """

    f_re: float
    error_estimate: float
    iterations: int
    section: Section = field(repr=False)
    n: float = field(repr=False)
    beta: float = field(repr=False)
    shear: str = field(repr=False)
    _field: MeshField | Profile = field(repr=False)

    def velocity(self, y: Values, z: Values) -> Values:
        """The velocity over its mean; NaN outside the section.

        >>> import rheoduct as rd
        >>> round(rd.duct.solve(rd.Rectangle(1, 1)).velocity(0, 0), 3)
        2.096
        """
        return elementwise(self._velocity, {"y": y, "z": z}, _METRES)

    def shear_rate(self, y: Values, z: Values) -> Values:
        """``|∇u|`` over (mean velocity / hydraulic diameter); NaN outside the section.

        >>> import rheoduct as rd
        >>> round(rd.duct.solve(rd.Circle(0.1)).shear_rate(0.05, 0), 6)
        8.0
        """
        return elementwise(self._shear_rate, {"y": y, "z": z}, _METRES)

    @cached_property
    def wall_points(self) -> Array:
        """The (y, z) of 2000 evenly spaced points, in order round the wall, in metres."""
        if isinstance(self._field, Profile):
            return self._field.wall_points(_WALL_POINTS)
        outline = outline_of(self.section)
        closed = np.vstack([outline, outline[:1]])
        distance = np.append(0, np.cumsum(np.hypot(*np.diff(closed, axis=0).T)))
        along = (np.arange(_WALL_POINTS) + 0.5) / _WALL_POINTS * distance[-1]
        return np.column_stack([np.interp(along, distance, axis) for axis in closed.T])

    @cached_property
    def wall_stress(self) -> Array:
        """The wall stress over its mean round the wall, at each of `wall_points`.

        >>> import rheoduct as rd
        >>> round(float(rd.duct.solve(rd.IsoscelesTriangle(1, 30)).wall_stress.max()), 4)
        1.5
        """
        slopes = np.maximum(np.abs(self._field(*self.wall_points.T)[1:]), 1e-30)
        rate = np.hypot(*slopes)
        viscosity = lee_viscosity(
            self.n, self.beta, slopes if self.shear == "componentwise" else rate
        )
        # The gradient is normal to the wall.
        return np.asarray(np.sum(viscosity * slopes**2, axis=0) / rate / (self.f_re / 8))

    def _evaluate(self, y: Array, z: Array) -> Array:
        y, z = np.broadcast_arrays(y, z)
        return self._field(y.ravel(), z.ravel()).reshape(3, *y.shape)

    def _velocity(self, y: Array, z: Array) -> Array:
        return np.array(self._evaluate(y, z)[0])

    def _shear_rate(self, y: Array, z: Array) -> Array:
        return np.asarray(np.hypot(*self._evaluate(y, z)[1:]))
