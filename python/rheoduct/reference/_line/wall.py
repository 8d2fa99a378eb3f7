"""Friction at a trial wall stress: two turbulent laws, and the polymers that modify them."""

import math
from typing import NamedTuple

from rheoduct.reference import friction
from rheoduct.reference._fluids import PolymerSolution
from rheoduct.reference._fluids.base import PureFluid


class Wall(NamedTuple):
    """Turbulent flow at `speed`, if the wall had `stress`."""

    fluid: PureFluid
    diameter: float
    relative_roughness: float
    speed: float
    rate: float  # The flow curve's at that stress
    stress: float
    n_prime: float  # n′ at that stress, with the fluid's floor under it
    re: float  # From K′ and that n′
    laminar_re: float
    pipe_rate: float  # At the wall of the round pipe that has the section's K′ and n′


def dodge_metzner(wall: Wall) -> float:
    """The turbulent branch of `friction.darcy`, which is Colebrook's law at n′ = 1."""
    return friction._dodge_metzner(wall.re, wall.n_prime, wall.relative_roughness, 1.255)


def wilson_thomas(wall: Wall) -> float:
    """Wilson and Thomas's law, with Colebrook's roughness term on the thickened sublayer."""
    fluid = wall.fluid
    area_ratio = 2 * (1 - fluid._deficit(wall.rate, 1))  # α
    plug = fluid._yield_stress() / wall.stress  # ξ
    sheared = fluid._viscous_stress(wall.rate) / wall.stress  # 1 − ξ
    viscosity = area_ratio * wall.stress / wall.pipe_rate
    re = wall.diameter * math.sqrt(fluid.density * wall.stress) / viscosity
    smooth = 2.5 * math.log(re) + 11.6 * (area_ratio - 1)
    blunting = 2.5 * math.log(sheared) + 2.5 * plug * (1 + plug / 2)
    rough = 2.5 * math.log1p(wall.relative_roughness * re * math.sqrt(2) / (3.7 * 1.255))
    return 8 / max(smooth + blunting - rough, 1) ** 2


def asymptote(polymer: PolymerSolution, re: float, laminar_re: float, roughness: float) -> float:
    """The least f that the polymer may give. Only Virk's takes Re at the turbulent stress."""
    if polymer.asymptote == "tung":
        return friction._tung(laminar_re, roughness)
    return friction.virk(re, roughness)


def with_polymer(polymer: PolymerSolution, wall: Wall, f_base: float) -> tuple[float, float]:
    """The friction factor, and its share of maximum drag reduction."""
    f_least = asymptote(polymer, wall.re, wall.laminar_re, wall.relative_roughness)
    if polymer.saturated:
        return min(f_least, f_base), 1.0
    f_newtonian = friction.colebrook(max(wall.re, 4000), wall.relative_roughness)
    if polymer.relaxation_time is not None:
        re, deborah = max(wall.re, 2400), polymer.relaxation_time * wall.rate
        ratio = friction.deborah_fit(re, deborah) / friction.deborah_fit(re, 0)
        f = f_newtonian * ratio
    else:
        f = _above_onset(polymer, wall)
    f = max(f, min(f_least, f_newtonian))
    share = (f_newtonian - f) / max(f_newtonian - f_least, 0.1 * f_newtonian)
    return min(f_base, f * max(1, f_base / f_newtonian)), min(max(share, 0), 1)


def _above_onset(polymer: PolymerSolution, wall: Wall) -> float:
    onset_stress, increment = polymer.onset_stress or 0.0, polymer.slope_increment or 0.0
    onset_re_tau = wall.re / 2 * math.sqrt(onset_stress / wall.fluid.density) / wall.speed
    # The gain that is held beyond departure must not vary with the trial stress.
    delay, bounded = wall.re / wall.laminar_re, polymer.asymptote == "virk"
    return friction._polymeric(
        wall.re, onset_re_tau, increment, wall.relative_roughness, delay, bounded
    )
