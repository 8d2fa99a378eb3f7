"""The result of `solve`."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct.duct._fields import MeshField, Profile

_WALL_POINTS = 2000
_METRES = {"y": "m", "z": "m"}


@dataclass(frozen=True, eq=False)
class Solution:
    """Laminar flow in one section, from `solve`.

    The fields have no dimensions, but their points (y, z) are in metres. A circle, an ellipse, an
    annulus, a rectangle and plates are centred on the origin, with their width along y; the inner
    pipe of an eccentric annulus lies below the centre. An isosceles triangle stands on z = 0 with
    its apex at y = 0. A polygon is where its vertices put it.

    Attributes
    ----------
    f_re : float
        Darcy's f times ``Re_M = ρ ū D_h/η``, with the viscosity η at the shear rate ū/D_h.
    error_estimate : float
        The estimated relative error of `f_re` and of `pressure_gradient`.
    iterations : int
        The number of linear solves on all meshes together.
    section, n, beta, shear, fluid
        As given to `solve`. With a fluid, `n` and `beta` are None.
    mean_velocity, mean_wall_stress, pressure_gradient : float or None
        In m/s, Pa and Pa/m; None without a fluid.

    Examples
    --------
    >>> import rheoduct as rd
    >>> round(rd.duct.solve(rd.Circle(0.1)).f_re, 6)
    64.0
    """

    f_re: float
    error_estimate: float
    iterations: int
    section: Section = field(repr=False)
    n: float | None = field(repr=False)
    beta: float | None = field(repr=False)
    shear: str = field(repr=False)
    _field: MeshField | Profile = field(repr=False)
    fluid: Fluid | None = field(default=None, repr=False)
    mean_velocity: float | None = field(default=None, repr=False)
    mean_wall_stress: float | None = field(default=None, repr=False)
    pressure_gradient: float | None = field(default=None, repr=False)

    def velocity(self, y: Numbers, z: Numbers) -> Values:
        """The velocity over its mean.

        Parameters
        ----------
        y, z : float or array
            The points, in m.

        Returns
        -------
        float or array
            NaN outside the section.

        Examples
        --------
        >>> import rheoduct as rd
        >>> round(rd.duct.solve(rd.Rectangle(1, 1)).velocity(0, 0), 3)
        2.096
        """
        return elementwise(self._velocity, {"y": y, "z": z}, _METRES)

    def shear_rate(self, y: Numbers, z: Numbers) -> Values:
        """The shear rate ``|∇u|``, over ū/D_h.

        Parameters
        ----------
        y, z : float or array
            The points, in m.

        Returns
        -------
        float or array
            NaN outside the section.

        Examples
        --------
        >>> import rheoduct as rd
        >>> round(rd.duct.solve(rd.Circle(0.1)).shear_rate(0.05, 0), 6)
        8.0
        """
        return elementwise(self._shear_rate, {"y": y, "z": z}, _METRES)

    def stress(self, y: Numbers, z: Numbers) -> Values:
        """The size of the shear stress, over its mean round the wall.

        In fluid that has not yielded the stress is in general not unique, and this is only a rough
        picture of one that is possible.

        Parameters
        ----------
        y, z : float or array
            The points, in m.

        Returns
        -------
        float or array
            NaN outside the section.

        Examples
        --------
        >>> import rheoduct as rd
        >>> round(rd.duct.solve(rd.Circle(0.1)).stress(0.025, 0), 6)
        0.5
        """
        return elementwise(self._stress, {"y": y, "z": z}, _METRES)

    def plug(self, y: Numbers, z: Numbers) -> Values:
        """Whether the fluid moves as a rigid body there, its stress being below the yield stress.

        Parameters
        ----------
        y, z : float or array
            The points, in m.

        Returns
        -------
        bool or array of bool
            False outside the section, and for a fluid without a yield stress.

        Examples
        --------
        >>> import rheoduct as rd
        >>> paste = rd.HerschelBulkley(yield_stress=50, consistency=2, n=1, density=1500)
        >>> solution = rd.duct.solve(rd.Rectangle(0.1, 0.1), fluid=paste, flow_rate=1e-3)
        >>> solution.plug([0, 0.048, 0.049], [0, 0, 0.049])
        array([ True, False, False])
        """
        return self._where_rigid(y, z) > self._sharp.curve.creep

    def stagnant(self, y: Numbers, z: Numbers) -> Values:
        """Whether the yield stress holds the fluid still there, as in a corner or a narrow gap.

        Parameters
        ----------
        y, z : float or array
            The points, in m.

        Returns
        -------
        bool or array of bool
            False outside the section, and for a fluid without a yield stress.

        Examples
        --------
        >>> import rheoduct as rd
        >>> paste = rd.HerschelBulkley(yield_stress=50, consistency=2, n=1, density=1500)
        >>> solution = rd.duct.solve(rd.Rectangle(0.1, 0.1), fluid=paste, flow_rate=1e-3)
        >>> solution.stagnant([0, 0.048, 0.049], [0, 0, 0.049])
        array([False, False,  True])
        """
        return self._where_rigid(y, z) <= self._sharp.curve.creep

    @property
    def plug_fraction(self) -> float:
        """The share of the section's area where `plug` holds.

        Examples
        --------
        >>> import rheoduct as rd
        >>> paste = rd.HerschelBulkley(yield_stress=50, consistency=2, n=1, density=1500)
        >>> round(rd.duct.solve(rd.Circle(0.1), fluid=paste, flow_rate=1e-3).plug_fraction, 2)
        0.36
        """
        return self._rigid_shares[0]

    @property
    def stagnant_fraction(self) -> float:
        """The share of the section's area where `stagnant` holds.

        Examples
        --------
        >>> import rheoduct as rd
        >>> mud = rd.HerschelBulkley(yield_stress=8, consistency=0.3, n=0.7, density=1200)
        >>> well = rd.Annulus(0.127, 0.216, eccentricity=0.7)
        >>> round(rd.duct.solve(well, fluid=mud, flow_rate=5e-3).stagnant_fraction, 1)
        0.1
        """
        return self._rigid_shares[1]

    @cached_property
    def wall_points(self) -> Array:
        """The (y, z) of 2000 evenly spaced points, in order round the wall, in metres.

        Examples
        --------
        >>> import rheoduct as rd
        >>> rd.duct.solve(rd.Rectangle(2, 1)).wall_points.max(axis=0)
        array([1. , 0.5])
        """
        return self.section._wall_points((np.arange(_WALL_POINTS) + 0.5) / _WALL_POINTS)

    @cached_property
    def wall_stress(self) -> Array:
        """The wall stress over its mean round the wall, at each of `wall_points`.

        Examples
        --------
        >>> import rheoduct as rd
        >>> round(float(rd.duct.solve(rd.IsoscelesTriangle(1, 30)).wall_stress.max()), 4)
        1.5
        """
        if self.shear != "componentwise":
            return self._sharp.stress(*self.wall_points.T)
        # The gradient is normal to the wall, but such a stress is not.
        slopes = np.maximum(np.abs(self._field(*self.wall_points.T)[1:]), 1e-30)
        work = np.sum(self._field.curve.stress(slopes) * slopes, axis=0)
        return np.asarray(work / np.hypot(*slopes))

    @cached_property
    def _rigid_shares(self) -> tuple[float, float]:
        return self._sharp.rigid_shares() if self._field.curve.yield_stress else (0.0, 0.0)

    @cached_property
    def _sharp(self) -> MeshField | Profile:
        return self._field.sharpened(self.error_estimate)

    def _velocity(self, y: Array, z: Array) -> Array:
        return np.array(_evaluate(self._field, y, z)[0])

    def _shear_rate(self, y: Array, z: Array) -> Array:
        return np.asarray(np.hypot(*_evaluate(self._field, y, z)[1:]))

    def _stress(self, y: Array, z: Array) -> Array:
        y, z = np.broadcast_arrays(y, z)
        return np.array(self._sharp.stress(y.ravel(), z.ravel()).reshape(y.shape))

    def _where_rigid(self, y: Values, z: Values) -> Values:
        """The velocity, but NaN where the fluid has yielded."""
        return elementwise(self._rigid_velocity, {"y": y, "z": z}, _METRES)

    def _rigid_velocity(self, y: Array, z: Array) -> Array:
        rigid = self._stress(y, z) < self._sharp.curve.yield_stress
        return np.where(rigid, _evaluate(self._sharp, y, z)[0], np.nan)


def _evaluate(flow: MeshField | Profile, y: Array, z: Array) -> Array:
    y, z = np.broadcast_arrays(y, z)
    return flow(y.ravel(), z.ravel()).reshape(3, *y.shape)
