"""Developed flow in a pipe: the regime, the turbulent laws, and what a polymer does to them."""

import math
from collections.abc import Callable
from typing import NamedTuple

from rheoduct.reference import friction
from rheoduct.reference._fluids import Fluid, PolymerSolution
from rheoduct.reference._fluids.base import PureFluid
from rheoduct.reference._line.wall import Wall, with_polymer
from rheoduct.reference._numerics import rising_root
from rheoduct.reference._sections import Laminar, Section

_LN_TRANSITION_WIDTH = math.log(4000 / 2100)
_LEAST_INDEX = 0.02  # Below this n′ the f of Dodge and Metzner's law climbs again.


class Developed(NamedTuple):
    """The state of a pipe. It holds stresses, which stay finite as the flow stops."""

    speed: float
    stress: float  # At the wall: f ρV²/8
    laminar_stress: float  # 8ρV²/Re
    n_prime: float  # n′ of laminar flow
    progress: float = 0.0  # From 0 in laminar flow to 1 in turbulent flow
    share: float = 0.0  # Of maximum drag reduction


class Conduit(NamedTuple):
    """A fluid in a section."""

    fluid: PureFluid
    section: Section
    relative_roughness: float


class TurbulentLaw:
    spans_every_regime = False  # If not, it is joined to the laminar line.

    def flow(self, conduit: Conduit, speed: float, polymer: PolymerSolution | None) -> Developed:
        """At a speed of zero or more, with a polymer that has a friction law or with none."""
        raise NotImplementedError

    def speed_at(self, conduit: Conduit, progress: float) -> float:
        """The speed at which laminar flow ends (0) or turbulent flow begins (1)."""
        raise NotImplementedError

    def check(self, fluid: Fluid) -> None:
        """Raise if the law does not take this fluid."""


class WallLaw(TurbulentLaw):
    """A law that gives f at a trial wall stress, and is joined to the laminar line."""

    def __init__(self, friction_factor: Callable[[Wall], float]) -> None:
        self._friction_factor = friction_factor

    def flow(self, conduit: Conduit, speed: float, polymer: PolymerSolution | None) -> Developed:
        fluid, section, roughness = conduit
        if not speed:
            return Developed(0.0, fluid._yield_stress(), fluid._yield_stress(), 0.0)
        laminar = section._at_speed(fluid, speed)
        progress = _progress(fluid, laminar)
        if not progress > 0:
            return Developed(speed, laminar.stress, laminar.stress, laminar.n_prime)
        # In transition the excess of ln f over the laminar line is a part of that at its end.
        end = laminar if progress >= 1 else self._laminar_at(conduit, 1, laminar.rate)
        excess, share = self._turbulent(conduit, end, polymer)
        progress = min(progress, 1)
        stress = laminar.stress * math.exp(progress * excess)
        if polymer and polymer.saturated and polymer.asymptote == "tung":  # It needs no join.
            re = 8 * fluid.density * speed**2 / laminar.stress
            stress = min(stress, laminar.stress * friction._tung(re, roughness) * re / 64)
        return Developed(speed, stress, laminar.stress, laminar.n_prime, progress, share * progress)

    def speed_at(self, conduit: Conduit, progress: float) -> float:
        return self._laminar_at(conduit, progress, 8 / conduit.section.hydraulic_diameter).speed

    def _laminar_at(self, conduit: Conduit, progress: float, rate: float) -> Laminar:
        fluid, section, _ = conduit

        def surplus(ln_rate: float) -> float:
            return _progress(fluid, section._at_rate(fluid, math.exp(ln_rate))) - progress

        return section._at_rate(fluid, math.exp(rising_root(surplus, math.log(rate), 2)))

    def _turbulent(
        self, conduit: Conduit, laminar: Laminar, polymer: PolymerSolution | None
    ) -> tuple[float, float]:
        """ln of the wall stress over the laminar one, never negative; and the polymer's share."""
        fluid, section, roughness = conduit
        inertia = 8 * fluid.density * laminar.speed**2
        stress = share = math.nan

        def surplus(ln_rate: float) -> float:
            nonlocal stress, share
            trial = section._at_rate(fluid, math.exp(ln_rate)) if ln_rate > least else laminar
            index = max(trial.n_prime, fluid._least_turbulent_index(), _LEAST_INDEX)
            tangent_stress = trial.stress * math.pow(laminar.speed / trial.speed, index)
            wall = Wall(
                fluid=fluid,
                diameter=section.hydraulic_diameter,
                relative_roughness=roughness,
                speed=laminar.speed,
                rate=trial.rate,
                stress=trial.stress,
                n_prime=index,
                re=inertia / tangent_stress,
                laminar_re=inertia / laminar.stress,
                pipe_rate=(6 + 2 / trial.n_prime) * trial.speed / section.hydraulic_diameter,
            )
            f = self._friction_factor(wall)
            f, share = with_polymer(polymer, wall, f) if polymer else (f, 0.0)
            stress = f * inertia / 64
            return math.log(trial.stress / stress)

        least = math.log(laminar.rate)
        if (shortfall := -surplus(least)) <= 0:
            return 0.0, share
        slope = max(laminar.n_prime, 0.3)
        rising_root(surplus, least + min(shortfall / slope, 10), slope, low=least)
        return math.log(stress / laminar.stress), share


def _progress(fluid: PureFluid, laminar: Laminar) -> float:
    ln_re = math.log(8 * fluid.density / laminar.stress) + 2 * math.log(laminar.speed)
    return (ln_re - math.log(friction.critical_reynolds(laminar.n_prime))) / _LN_TRANSITION_WIDTH
