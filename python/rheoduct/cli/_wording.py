"""The names and units under which the results of a case are printed."""

from typing import TYPE_CHECKING

from rheoduct._support.tables import percent

if TYPE_CHECKING:
    from rheoduct._case.case import Case, DisplayUnit

LABELS = {
    "pressure_drop": "Pressure drop",
    "flow_rate": "Flow rate",
    "diameter": "Diameter",
    "pump_power": "Pump power",
}
GAINS = {"pressure_drop": "Pressure saved", "flow_rate": "Flow gained", "diameter": "Bore saved"}


def unit_of(case: "Case", quantity: str) -> "DisplayUnit":
    return case.display[
        {"pressure_drop": "pressure", "pump_power": "power"}.get(quantity, quantity)
    ]


def fluid_names(case: "Case") -> tuple[str, str]:
    """What to call the fluid and its baseline."""
    if case.baseline is None:
        return "fluid", ""
    if case.baseline is case.fluid.arguments.get("base"):
        return "with polymer", "without polymer"
    return "fluid", "baseline"


def subject(case: "Case") -> str:
    return "The polymer" if "base" in case.fluid.arguments else "The fluid"


def effect(case: "Case", gain: float) -> str:
    """Such as "lowers the pressure drop by 41.2 %"."""
    verb = "raises" if (gain > 0) == (case.unknown == "flow_rate") else "lowers"
    return f"{verb} the {LABELS[case.unknown].lower()} by {percent(abs(gain))}"
