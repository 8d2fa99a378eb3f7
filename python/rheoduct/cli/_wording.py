"""The names under which the results of a case are printed."""

from typing import TYPE_CHECKING

from rheoduct._support.tables import percent

if TYPE_CHECKING:
    from rheoduct import Case

GAINS = {"pressure_drop": "Pressure saved", "flow_rate": "Flow gained", "diameter": "Bore saved"}
# Any other result is called by its own name.
_LABELS = {
    "nps": "Nominal size",
    "dose_wppm": "Dose",
    "surplus": "Surplus pressure",
    "bottom_hole_pressure": "Bottom-hole pressure",
    "transition_flow_rate": "Laminar up to",
    "npsh_available": "NPSH available",
}
_IN_NETWORK = {"pressure": "Pressure at ", "flow_rate": "Flow in "}


def label(name: str) -> str:
    quantity, _, place = name.partition("[")
    if place:
        return _IN_NETWORK[quantity] + place[:-1]
    return _LABELS.get(name, name.replace("_", " ").capitalize())


def subject(case: "Case") -> str:
    return "The polymer" if case.has_polymer else "The fluid"


def effect(case: "Case", gain: float) -> str:
    """Such as "lowers the pressure drop by 41.2 %"."""
    if case.compared == "pressure_drop" and gain > 1:
        return "saves more than the whole pressure drop"
    verb = "raises" if (gain > 0) == (case.compared == "flow_rate") else "lowers"
    return f"{verb} the {label(case.compared).lower()} by {percent(abs(gain))}"
