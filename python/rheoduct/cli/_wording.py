"""The names and units under which the results of a case are printed."""

from typing import TYPE_CHECKING

from rheoduct._support.tables import percent

if TYPE_CHECKING:
    from rheoduct._case import Case

# Each result's label, and the key of its unit in [display].
_RESULTS = {
    "pressure_drop": ("Pressure drop", "pressure"),
    "flow_rate": ("Flow rate", "flow_rate"),
    "mass_flow_rate": ("Mass flow rate", "mass_flow_rate"),
    "diameter": ("Diameter", "diameter"),
    "nps": ("Nominal size", ""),
    "dose_wppm": ("Dose", ""),
    "pump_power": ("Pump power", "power"),
    "surplus": ("Surplus pressure", "pressure"),
    "standpipe_pressure": ("Standpipe pressure", "pressure"),
    "bottom_hole_pressure": ("Bottom-hole pressure", "pressure"),
    "equivalent_circulating_density": ("Equivalent circulating density", "density"),
    "restart_pressure": ("Restart pressure", "pressure"),
    "transition_flow_rate": ("Laminar up to", "flow_rate"),
}
LABELS = {name: label for name, (label, _) in _RESULTS.items()}
GAINS = {"pressure_drop": "Pressure saved", "flow_rate": "Flow gained", "diameter": "Bore saved"}
_DISPLAYED_AS = {name: key for name, (_, key) in _RESULTS.items()} | {
    **dict.fromkeys(("loss", "outlet_pressure"), "pressure"),
    **dict.fromkeys(("length", "entrance_length", "head", "npsh_available"), "length"),
    "shaft_power": "power",
    "velocity": "velocity",
}
_FIXED_UNITS = {"nps": "in", "dose_wppm": "wppm"}


def unit_of(case: "Case", name: str) -> tuple[str, float]:
    """The label and the size in SI of the unit of a result, or of a field of an element."""
    return case.display.get(_DISPLAYED_AS.get(name, "")) or (_FIXED_UNITS.get(name, ""), 1.0)


def fluid_names(case: "Case") -> tuple[str, str]:
    """What to call the fluid and its baseline."""
    if case._problem.baseline is not None:
        return "fluid", "baseline"
    return ("with polymer", "without polymer") if case._problem.has_polymer else ("fluid", "")


def subject(case: "Case") -> str:
    return "The polymer" if case._problem.has_polymer else "The fluid"


def effect(case: "Case", gain: float) -> str:
    """Such as "lowers the pressure drop by 41.2 %"."""
    compared = case._problem.compared
    verb = "raises" if (gain > 0) == (compared == "flow_rate") else "lowers"
    return f"{verb} the {LABELS[compared].lower()} by {percent(abs(gain))}"
