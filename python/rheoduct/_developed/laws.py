"""The turbulent laws: how reports and warnings speak of them, and what each leaves out."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rheoduct._fluids import ASYMPTOTES, Fluid, PolymerSolution
from rheoduct._sections import Section
from rheoduct._support.convert import Array
from rheoduct._support.errors import warn_that


class Law(NamedTuple):
    checked_range: str
    newtonian_name: str = ""  # What it becomes for a Newtonian fluid, if that has a name.
    # Otherwise it has its own, knows only Dₕ of a wall, and takes no polymer but a dose.
    joins_laminar_flow: bool = True


# The one list of them in Python. Each has a header of its name in cpp/friction/list.hpp.
TURBULENT_LAWS = {
    "dodge_metzner": Law("roughness / diameter ≤ 0.05, 0.36 ≤ n′ ≤ 1", "colebrook"),
    "wilson_thomas": Law("roughness / diameter ≤ 0.05, n′ ≤ 1"),
    "api_13d": Law("n ≤ 1, Re ≤ 1e5", joins_laminar_flow=False),
}
DEFAULT_LAW = "dodge_metzner"


def law_name(fluid: Fluid, turbulent_law: str) -> tuple[str, str]:
    """What gives this fluid its turbulent friction, and the range in which that was checked."""
    if own := fluid._polymer_law():
        return own
    law = TURBULENT_LAWS[turbulent_law]
    if law.newtonian_name and fluid._viscous()._is_newtonian:
        return law.newtonian_name, law.checked_range.partition(", ")[0]
    return turbulent_law, law.checked_range


def takes(turbulent_law: str, fluid: Fluid) -> bool:
    """Whether the law can follow this fluid's description of its polymer."""
    return TURBULENT_LAWS[turbulent_law].joins_laminar_flow or not fluid._polymer_law()


def rival_laws(fluid: Fluid) -> dict[str, tuple[Fluid, str]]:
    """For each turbulent law and each asymptote, the fluid and the law that give its drop.

    A law keeps the fluid's polymer if it can take it, and otherwise gives the drop of the base.
    """

    def taken(name: str) -> Fluid:
        return fluid._mapped(lambda each: each if takes(name, each) else each._viscous())

    def saturated(name: str) -> Fluid:
        return fluid._mapped(
            lambda each: PolymerSolution(base=each._viscous(), saturated=True, asymptote=name)
        )

    laws = {name: (taken(name), name) for name in TURBULENT_LAWS}
    if fluid._solids() is not None:
        return laws
    return laws | {name: (saturated(name), DEFAULT_LAW) for name in ASYMPTOTES}


def warn_of_ignored_walls(
    turbulent_law: str, walls: Iterable[tuple[Section, float | Array]]
) -> None:
    """Warn of what the law ignores in `walls`, which are sections with their roughness."""
    if TURBULENT_LAWS[turbulent_law].joins_laminar_flow:
        return
    counts: dict[str, int] = {}
    for section, roughness in walls:
        for ignored, cases in _ignored(section, roughness).items():
            counts[ignored] = max(counts.get(ignored, 0), int(np.count_nonzero(cases)))
    for ignored, count in counts.items():
        advice = f"Use turbulent_law={DEFAULT_LAW!r} to take it into account."
        warn_that(turbulent_law, f"The law {turbulent_law} ignores {ignored}. {advice}", count)


def _ignored(section: Section, roughness: float | Array) -> dict[str, bool | Array]:
    """What API RP 13D does not see of a wall, and in which cases."""
    given = section._parameters()
    # Below this ratio a Newtonian annulus has 7 % less laminar friction than a slot, or still less.
    thin = given.get("inner_diameter", np.inf) < 0.1 * given.get("outer_diameter", 0.0)
    return {
        "the roughness of the wall, so beyond laminar flow its drop is too low": roughness > 0,
        "the eccentricity of an annulus, so its drop is too high, in laminar flow by up to "
        "2.5 times": given.get("eccentricity", 0.0) > 0,
        "the curvature of an annulus, so its drop is too high where the inner diameter is "
        "below a tenth of the outer": thin,
        f"the shape of the {type(section).__name__} section, and takes it for a round pipe of "
        "the same hydraulic diameter": not (section._is_round or section._is_slot),
    }
