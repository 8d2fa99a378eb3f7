"""A pipe as the elements on it see it, with the polymer's dose along it."""

import math
from functools import cached_property

from rheoduct.reference._fluids import Fluid, PolymerSolution
from rheoduct.reference._line.developed import Conduit, TurbulentLaw
from rheoduct.reference._numerics import integral
from rheoduct.reference._sections import Section

_LEAST_GAIN = 1e-12  # Where nothing is to be gained, a dose that has decayed still counts as none.


class Stream:
    """One flow, of zero or more, through one section.

    A dose moves the friction from the base's towards the saturated solution's, by its drag
    reduction over the most that can be gained.
    """

    def __init__(
        self, law: TurbulentLaw, fluid: Fluid, section: Section, roughness: float, flow: float
    ) -> None:
        self.section, self.density, self._law = section, fluid.density, law
        self._conduit = Conduit(fluid._curve(), section, roughness / section.hydraulic_diameter)
        polymer = fluid if isinstance(fluid, PolymerSolution) else None
        self._dosed = polymer if polymer and not polymer._has_friction_law() else None
        self.state = law.flow(self._conduit, flow / section.area, None if self._dosed else polymer)
        self.velocity_head = fluid.density * self.state.speed**2 / 2

    def share(self, dose: float) -> float:
        """Of maximum drag reduction, for a local loss where the fluid carries `dose`."""
        if not self._dosed or not self.state.progress:
            return self.state.share
        return self._weight(self._dosed, dose) * self.state.progress

    def mean_stress(self, dose: float, length: float) -> float:
        """The wall stress over a length at whose upstream end the fluid carries `dose`."""
        polymer, plain = self._dosed, self.state.stress
        if not polymer or not self._saving:
            return plain
        span = length / polymer.decay_length
        if not span:
            return plain - self._saving * self._weight(polymer, dose)
        # The weight has a kink where the dose stops saturating the flow, and is smooth beyond.
        edges = [0.0, span]
        if (surplus := (polymer.max_drag_reduction or 0.0) - self._most) > 0:
            saturating = (polymer.half_dose_wppm or 0.0) * self._most / surplus
            if 0 < saturating < dose:
                edges[0] = min(math.log(dose / saturating), span)
        edges[1:1] = [edges[0] + x for x in (4, 16, 64) if edges[0] + x < span]
        faded = integral(lambda x: self._weight(polymer, dose * math.exp(-x)), edges)
        return plain - self._saving * (edges[0] + faded) / span

    def _weight(self, polymer: PolymerSolution, dose: float) -> float:
        return min(polymer._drag_reduction(dose) / self._most, 1.0)

    def _saturated_stress(self, speed: float) -> float:
        assert self._dosed
        floor = self._dosed.asymptote
        saturated = PolymerSolution(base=self._conduit.fluid, saturated=True, asymptote=floor)
        return self._law.flow(self._conduit, speed, saturated).stress

    @cached_property
    def _saving(self) -> float:
        """The wall stress that saturation would save."""
        return max(self.state.stress - self._saturated_stress(self.state.speed), 0.0)

    @cached_property
    def _most(self) -> float:
        """The drag reduction of saturation, here or where the turbulent law begins."""
        if self.state.progress >= 1 or self._law.spans_every_regime:
            return max(self._saving / self.state.stress, _LEAST_GAIN)
        speed = self._law.speed_at(self._conduit, 1)
        plain = self._law.flow(self._conduit, speed, None).stress
        return max(1 - self._saturated_stress(speed) / plain, _LEAST_GAIN)
