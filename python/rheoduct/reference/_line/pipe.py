"""A straight pipe, a route, and the point at which a drag reducer enters one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from rheoduct.reference._fluids import Fluid, PolymerSolution
from rheoduct.reference._line.element import GRAVITY, Element, Place
from rheoduct.reference._line.heat import Surroundings
from rheoduct.reference._numerics import (
    require,
    require_finite,
    require_non_negative,
    require_positive,
)
from rheoduct.reference._sections import Section


class Run(Element):
    """What a pipe and a route share."""

    length: float
    section: Section
    roughness: float
    rise: float
    rating: float
    wave_speed: float | None
    surroundings: Surroundings | None

    def __post_init__(self) -> None:
        if not isinstance(self.section, Section):
            raise TypeError(f"section must be one of the reference's; got {self.section!r}")
        require_non_negative("roughness", self.roughness)
        too_rough = self.roughness >= self.section.hydraulic_diameter / 2
        require(not too_rough, "roughness", self.roughness, "below half the hydraulic diameter")
        require(not self.rating <= 0, "rating", self.rating, "positive")
        if self.wave_speed is not None:
            require_positive("wave_speed", self.wave_speed)

    def _points(self, pieces: int) -> list[tuple[float, float]]:
        """The distance and the height of its points from its inlet, which is the first."""
        return [(self.length * k / pieces, self.rise * k / pieces) for k in range(pieces + 1)]

    def _resized(self, section: Section) -> "Run":
        return replace(self, section=section)  # type: ignore[call-arg]

    def _origin(self) -> tuple[float, float] | None:
        return None

    def _loss(self, place: Place) -> float:
        return self._loss_over(self.length, place)

    def _loss_over(self, length: float, place: Place) -> float:
        assert place.before
        stress = place.before.mean_stress(place.dose, length)
        bore, speed = self.section.hydraulic_diameter, place.before.state.speed
        level = self._levelness()[0] if place.fluid._settles() else 1.0
        return length * place.fluid._gradient(4 * stress / bore, speed, bore, self.roughness, level)

    def _levelness(self) -> tuple[float, float]:
        """Its horizontal run over its length: on the whole, and where it is flattest."""
        steps = [(x1 - x0, z1 - z0) for (x0, z0), (x1, z1) in pairwise(self._points(1)) if x1 > x0]
        runs = [(math.sqrt(max(x**2 - z**2, 0)), x) for x, z in steps] or [(0.0, 1.0)]
        return sum(run for run, _ in runs) / sum(x for _, x in runs), max(a / b for a, b in runs)

    def _gain(self, fluid: Fluid, flow: float) -> float:
        return -fluid.density * GRAVITY * self.rise

    def _dose_after(self, dose: float, fluid: Fluid) -> float:
        return dose * math.exp(-self.length / decay_length(fluid))


@dataclass(frozen=True)
class Pipe(Run):
    """A straight run, which loses ``4 τw L/Dₕ``. See `rheoduct.Pipe`.

    Parameters
    ----------
    length : float
        In m, zero or positive.
    section : Section
        The reference's `Circle`, `ParallelPlates` or `Annulus`.
    roughness : float
        In m, below half the hydraulic diameter. For a material, pass
        ``rheoduct.material_roughness(name)``.
    rise : float
        The outlet's height above the inlet, in m; no more than the length.
    rating : float
        The most gauge pressure that it may hold, in Pa.
    wave_speed : float, optional
        The speed of a pressure wave in it, in m/s.
    surroundings : Surroundings, optional
        What cools or warms the fluid in it.
    label : str, optional
        A name for the element.
    """

    length: float
    section: Section
    roughness: float = 0.0
    rise: float = 0.0
    rating: float = field(default=math.inf, kw_only=True)
    wave_speed: float | None = field(default=None, kw_only=True)
    surroundings: Surroundings | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_non_negative("length", self.length)
        too_steep = abs(self.rise) > self.length * (1 + 1e-9)
        require(not too_steep, "rise", self.rise, "no more than the pipe's length")


@dataclass(frozen=True)
class Route(Run):
    """A pipe along a survey. See `rheoduct.Route`.

    Parameters
    ----------
    distance, elevation : sequence of float
        Of each point, in m. The distance is along the pipe, and rises.
    section : Section
        As for `Pipe`.
    roughness, rating, wave_speed : float
        As for `Pipe`.
    surroundings : Surroundings, optional
        As for `Pipe`.
    label : str, optional
        A name for the element.
    """

    distance: Sequence[float]
    elevation: Sequence[float]
    section: Section
    roughness: float = 0.0
    rating: float = field(default=math.inf, kw_only=True)
    wave_speed: float | None = field(default=None, kw_only=True)
    surroundings: Surroundings | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not len(self.distance) == len(self.elevation) >= 2:
            raise ValueError("a Route needs two or more distances, and an elevation for each")
        for row, ((x0, z0), (x1, z1)) in enumerate(pairwise(self._points(1)), 1):
            require(x1 > x0, f"the distance in row {row}", x1, "above the one before it")
            is_possible = abs(z1 - z0) <= (x1 - x0) * (1 + 1e-9)
            require(is_possible, f"the elevation in row {row}", z1, "no steeper than vertical")
        for name, whole in zip(("length", "rise"), self._points(1)[-1], strict=True):
            require_finite(name, whole)
            object.__setattr__(self, name, whole)

    def _points(self, pieces: int) -> list[tuple[float, float]]:
        x0, z0 = self._origin()
        return [(x - x0, z - z0) for x, z in zip(self.distance, self.elevation, strict=True)]

    def _origin(self) -> tuple[float, float]:
        return self.distance[0], self.elevation[0]


def pressure_rating(
    outer_diameter: float, wall_thickness: float, allowed_stress: float, *, plastic: bool = False
) -> float:
    """The gauge pressure that a wall may hold. See `rheoduct.pressure_rating`.

    Parameters
    ----------
    outer_diameter, wall_thickness : float
        In m.
    allowed_stress : float
        In Pa.
    plastic : bool
        Whether the stress is taken at the middle of the wall.

    Returns
    -------
    float
        In Pa.
    """
    require_positive("wall_thickness", wall_thickness)
    require_positive("allowed_stress", allowed_stress)
    ratio = outer_diameter / wall_thickness
    require(not ratio <= 2, "wall_thickness", wall_thickness, "below half the outer diameter")
    return 2 * allowed_stress / (ratio - 1 if plastic else ratio)


@dataclass(frozen=True)
class Injection(Element):
    """Adds a dose of the fluid's drag reducer. See `rheoduct.Injection`.

    Parameters
    ----------
    dose_wppm : float, optional
        Zero or positive; by default the fluid's own.
    label : str, optional
        A name for the element.
    """

    dose_wppm: float | None = None

    def __post_init__(self) -> None:
        require_non_negative("dose_wppm", self.dose_wppm or 0.0)

    def _dose_after(self, dose: float, fluid: Fluid) -> float:
        return dose + (own_dose(fluid) if self.dose_wppm is None else self.dose_wppm)


def own_dose(fluid: Fluid) -> float:
    return (fluid.dose_wppm or 0.0) if isinstance(fluid, PolymerSolution) else 0.0


def decay_length(fluid: Fluid) -> float:
    return fluid.decay_length if isinstance(fluid, PolymerSolution) else math.inf
