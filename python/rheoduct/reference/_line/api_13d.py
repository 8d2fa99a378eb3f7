"""The formula of API RP 13D, which spans every regime."""

import math

from rheoduct.reference._fluids import Fluid, PolymerSolution
from rheoduct.reference._line.developed import Conduit, Developed, TurbulentLaw
from rheoduct.reference._line.wall import asymptote
from rheoduct.reference._numerics import rising_root

_CREEPING_RATE = 1e-100  # In 1/s: where n is taken for a fluid at rest.


class Api13D(TurbulentLaw):
    spans_every_regime = True

    def check(self, fluid: Fluid) -> None:
        if isinstance(fluid, PolymerSolution) and fluid._has_friction_law():
            raise ValueError("api_13d takes a polymer by its dose or its drag_reduction only")

    def flow(self, conduit: Conduit, speed: float, polymer: PolymerSolution | None) -> Developed:
        laminar_stress, n = _wall_stress(conduit, speed)
        re = 8 * conduit.fluid.density * speed**2 / laminar_stress if speed else 0.0
        if re < 1:  # The other terms are below rounding, and their powers could overflow.
            return Developed(speed, laminar_stress, laminar_stress, n)
        critical = 3470 - 1370 * n
        laminar, transitional = 16 / re, 16 * re / critical**2
        turbulent = (math.log10(n) + 3.93) / 50 / math.pow(re, (1.75 - math.log10(n)) / 7)
        fanning = math.pow(laminar**12 + (transitional**-8 + turbulent**-8) ** -1.5, 1 / 12)
        if polymer:  # Saturated: the limit of a dose.
            least = asymptote(polymer, re, re, conduit.relative_roughness) / 4
            fanning = min(fanning, max(laminar, least))
        progress = min(max((re - critical) / 800, 0), 1)
        return Developed(speed, laminar_stress * fanning / laminar, laminar_stress, n, progress)

    def speed_at(self, conduit: Conduit, progress: float) -> float:
        def surplus(ln_speed: float) -> float:
            stress, n = _wall_stress(conduit, math.exp(ln_speed))
            wanted = 3470 - 1370 * n + 800 * progress
            return math.log(8 * conduit.fluid.density / stress / wanted) + 2 * ln_speed

        return math.exp(rising_root(surplus, 0.0))


def _wall_stress(conduit: Conduit, speed: float) -> tuple[float, float]:
    """The standard's laminar wall stress, and the n of the power law that touches τ − τ_y."""
    fluid, section, _ = conduit
    s, rate = int(section._is_slot), 8 * speed / section.hydraulic_diameter
    n = fluid._viscous_index(rate or _CREEPING_RATE)
    geometry = (1 + s / 2) * ((3 - s) * n + 1) / ((4 - s) * n)
    viscous = fluid._viscous_stress(rate) * math.pow(geometry, n) if speed else 0.0
    return math.pow((4 - s) / (3 - s), n) * fluid._yield_stress() + viscous, n
