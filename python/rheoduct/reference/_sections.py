"""The sections whose laminar flow is one-dimensional."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from rheoduct.reference._fluids.base import PureFluid
from rheoduct.reference._numerics import require, require_positive, rising_root


class Laminar(NamedTuple):
    """A point of a section's laminar curve."""

    rate: float  # The flow curve's shear rate at `stress`
    stress: float  # At the wall, and the mean round it
    speed: float
    n_prime: float  # n′ = d ln stress / d ln speed


class Section:
    """The base of the reference's sections. See `rheoduct.Section`."""

    _is_slot = False  # API RP 13D treats it as an annulus.

    @property
    def area(self) -> float:
        """The area open to the flow, in m²."""
        return self.perimeter * self.hydraulic_diameter / 4

    @property
    def perimeter(self) -> float:
        """The wetted perimeter, in m."""
        raise NotImplementedError

    @property
    def hydraulic_diameter(self) -> float:
        """``4 area / perimeter``, in m."""
        raise NotImplementedError

    def _speed_and_index(self, fluid: PureFluid, rate: float) -> tuple[float, float]:
        raise NotImplementedError

    def _at_rate(self, fluid: PureFluid, rate: float) -> Laminar:
        """The laminar flow whose mean wall stress is the flow curve's at `rate`."""
        stress = fluid._yield_stress() + fluid._viscous_stress(rate)
        return Laminar(rate, stress, *self._speed_and_index(fluid, rate))

    def _at_speed(self, fluid: PureFluid, speed: float) -> Laminar:
        point = Laminar(*[math.nan] * 4)

        def surplus(ln_rate: float) -> float:
            nonlocal point
            point = self._at_rate(fluid, math.exp(ln_rate))
            return math.log(point.speed / speed)

        rising_root(surplus, math.log(8 * speed / self.hydraulic_diameter))
        return point


@dataclass(frozen=True)
class Circle(Section):
    """A round pipe. See `rheoduct.Circle`.

    Parameters
    ----------
    diameter : float
        In m, positive.
    """

    diameter: float

    def __post_init__(self) -> None:
        require_positive("diameter", self.diameter)

    @property
    def perimeter(self) -> float:
        """The wetted perimeter, in m."""
        return math.pi * self.diameter

    @property
    def hydraulic_diameter(self) -> float:
        """The diameter, in m."""
        return self.diameter

    def _speed_and_index(self, fluid: PureFluid, rate: float) -> tuple[float, float]:
        nominal, index = fluid._mooney(rate, 3)
        return nominal * self.diameter / 8, index


@dataclass(frozen=True)
class ParallelPlates(Section):
    """A slit whose side walls do not count. See `rheoduct.ParallelPlates`.

    Parameters
    ----------
    gap, width : float
        In m, positive.
    """

    gap: float
    width: float
    _is_slot = True

    def __post_init__(self) -> None:
        require_positive("gap", self.gap)
        require_positive("width", self.width)

    @property
    def perimeter(self) -> float:
        """The wetted perimeter, in m."""
        return 2 * self.width

    @property
    def hydraulic_diameter(self) -> float:
        """Twice the gap, in m."""
        return 2 * self.gap

    def _speed_and_index(self, fluid: PureFluid, rate: float) -> tuple[float, float]:
        nominal, index = fluid._mooney(rate, 2)
        return nominal * self.gap / 6, index


@dataclass(frozen=True)
class Annulus(Section):
    """The gap between two concentric pipes. See `rheoduct.Annulus`.

    Under a gradient G the stress is ``(G/2)(λ²/r − r)``, and λ is where the velocities gained from
    the two walls are equal. The velocity and the flow are integrated over the shear rate.

    Parameters
    ----------
    inner_diameter, outer_diameter : float
        In m, positive, the first below the second.
    eccentricity : float
        Zero: the reference has no eccentric annulus.
    """

    inner_diameter: float
    outer_diameter: float
    eccentricity: float = 0.0
    _is_slot = True

    def __post_init__(self) -> None:
        inner, outer = self.inner_diameter, self.outer_diameter
        require_positive("inner_diameter", inner)
        require_positive("outer_diameter", outer)
        require(not inner >= outer, "inner_diameter", inner, "below outer_diameter")
        require(self.eccentricity == 0, "eccentricity", self.eccentricity, "0 in the reference")

    @property
    def perimeter(self) -> float:
        """The wetted perimeter, in m."""
        return math.pi * (self.outer_diameter + self.inner_diameter)

    @property
    def hydraulic_diameter(self) -> float:
        """The difference of the diameters, in m."""
        return self.outer_diameter - self.inner_diameter

    def _speed_and_index(self, fluid: PureFluid, rate: float) -> tuple[float, float]:
        inner, outer = self.inner_diameter / 2, self.outer_diameter / 2
        yield_stress, viscous = fluid._yield_stress(), fluid._viscous_stress(rate)
        gradient = 2 * (yield_stress + viscous) / (outer - inner)

        def layers(ln_ratio: float) -> list[_Layer]:
            """For this ratio of the walls' viscous stresses, which together balance G."""
            at_outer = viscous * (inner + outer) / (inner * math.exp(ln_ratio) + outer)
            at_inner = at_outer * math.exp(ln_ratio)
            lambda_squared = inner * (inner + 2 * (yield_stress + at_inner) / gradient)
            return [
                _Layer(fluid, gradient, lambda_squared, wall, at, fluid._rate(at, rate), side)
                for wall, at, side in ((inner, at_inner, 1), (outer, at_outer, -1))
            ]

        def mismatch(ln_ratio: float) -> float:
            first, second = layers(ln_ratio)
            return math.log(first.velocity() / second.velocity())

        both = layers(rising_root(mismatch, 0.0, 2.0))
        flow = sum(layer.flow() for layer in both)
        # Differentiating the flow and the equality of the two velocities gives G dQ/dG.
        zeroth, first, second = (sum(layer.moment(k) for layer in both) for k in range(3))
        growth = 2 * math.pi / gradient * (second - first * first / zeroth)
        return flow / self.area, flow / growth


@dataclass(frozen=True)
class _Layer:
    """The sheared fluid on one wall of an annulus."""

    fluid: PureFluid
    gradient: float
    lambda_squared: float
    wall: float  # Its radius
    wall_viscous_stress: float
    wall_rate: float
    side: int  # The sign of the stress: 1 on the inner wall, and -1 on the outer

    def velocity(self) -> float:
        """``∫ γ̇ dr`` across the layer, by parts."""
        return self.wall_rate * self.fluid._mean_up_to(self.wall_rate, self._depth)

    def flow(self) -> float:
        """``π ∫ |λ² − r²| γ̇ dr`` across the layer, by parts."""

        def swept(viscous: float) -> float:
            r, wall = self._radius(viscous), self.wall
            mean_square = (r * r + r * wall + wall * wall) / 3
            return self._depth(viscous) * abs(self.lambda_squared - mean_square)

        return math.pi * self.wall_rate * self.fluid._mean_up_to(self.wall_rate, swept)

    def moment(self, k: int) -> float:
        """``∫ (τ r)^k / r · (dγ̇/dτ) dr`` across the layer."""

        def term(viscous: float) -> float:
            r, stress = self._radius(viscous), self.side * (self.fluid._yield_stress() + viscous)
            steepness = self.gradient / 2 * (self.lambda_squared / (r * r) + 1)  # |dτ/dr|
            return (stress * r) ** k / r / steepness

        return self.wall_rate * self.fluid._mean_up_to(self.wall_rate, term)

    def _radius(self, viscous: float) -> float:
        reach = (self.fluid._yield_stress() + viscous) / self.gradient
        return math.sqrt(reach * reach + self.lambda_squared) - self.side * reach

    def _depth(self, viscous: float) -> float:
        """The distance from the wall, with no loss of digits in a thin layer."""
        spread = 1 + self.lambda_squared / (self._radius(viscous) * self.wall)
        return 2 * (self.wall_viscous_stress - viscous) / (self.gradient * spread)
