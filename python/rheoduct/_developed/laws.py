"""The turbulent laws, as reports and warnings speak of them."""

from typing import NamedTuple

from rheoduct._fluids import Fluid


class Law(NamedTuple):
    checked_range: str
    newtonian_name: str = ""  # What it becomes for a Newtonian fluid, if that has a name.
    joins_laminar_flow: bool = True  # Otherwise it has its own, and takes no polymer but a dose.


# The one list of them in Python. Each has a header of its name in cpp/friction/list.hpp.
TURBULENT_LAWS = {
    "dodge_metzner": Law("roughness / diameter ≤ 0.05, 0.36 ≤ n′ ≤ 1", "colebrook"),
    "wilson_thomas": Law("roughness / diameter ≤ 0.05, n′ ≤ 1"),
    "api_13d": Law("n ≤ 1", joins_laminar_flow=False),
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
