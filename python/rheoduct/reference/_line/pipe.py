"""A straight pipe, and the point at which a drag reducer enters one."""

import math
from dataclasses import dataclass

from rheoduct.reference._fluids import Fluid, PolymerSolution
from rheoduct.reference._line.element import GRAVITY, Element, Place
from rheoduct.reference._numerics import require, require_non_negative
from rheoduct.reference._sections import Section


@dataclass(frozen=True)
class Pipe(Element):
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
    label : str, optional
        A name for the element.
    """

    length: float
    section: Section
    roughness: float = 0.0
    rise: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.section, Section):
            raise TypeError(f"section must be one of the reference's; got {self.section!r}")
        require_non_negative("length", self.length)
        require_non_negative("roughness", self.roughness)
        too_rough = self.roughness >= self.section.hydraulic_diameter / 2
        require(not too_rough, "roughness", self.roughness, "below half the hydraulic diameter")
        too_steep = abs(self.rise) > self.length * (1 + 1e-9)
        require(not too_steep, "rise", self.rise, "no more than the pipe's length")

    def _loss(self, place: Place) -> float:
        assert place.before
        stress = place.before.mean_stress(place.dose, self.length)
        return 4 * stress * self.length / self.section.hydraulic_diameter

    def _gain(self, density: float, flow: float) -> float:
        return -density * GRAVITY * self.rise

    def _dose_after(self, dose: float, fluid: Fluid) -> float:
        if not isinstance(fluid, PolymerSolution):
            return dose
        return dose * math.exp(-self.length / fluid.decay_length)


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
