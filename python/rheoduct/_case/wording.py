"""The names under which the results of a case are printed."""

from typing import Any, Protocol

from rheoduct._case.inputs import Listed
from rheoduct._case.settings import DisplayUnit
from rheoduct._support.tables import percent


class Described(Protocol):
    """What the tables need of a `Case`."""

    title: str
    listed: Listed | None
    display: dict[str, DisplayUnit]
    names: tuple[str, str]
    has_polymer: bool
    sweep_options: dict[str, Any]

    @property
    def unknown(self) -> str | None: ...
    @property
    def compared(self) -> str: ...
    def unit(self, result: str) -> DisplayUnit: ...


GAINS = {
    "pressure_drop": "Pressure saved",
    "flow_rate": "Flow gained",
    "diameter": "Bore saved",
    "speed_ratio": "Speed saved",
}
# Any other result is called by its own name.
_LABELS = {
    "nps": "Nominal size",
    "dose_wppm": "Dose",
    "surplus": "Surplus pressure",
    "bottom_hole_pressure": "Bottom-hole pressure",
    "transition_flow_rate": "Laminar up to",
    "npsh_available": "NPSH available",
    "npsh_required": "NPSH required",
    "npsh_margin": "NPSH margin",
    "best_efficiency_ratio": "Flow over best",
    "viscous_ratio": "Share of its flow on water",
    "solids_rate": "Solids",
    "specific_energy": "Energy for the solids",
    "deposit_flow_rate": "Solids deposit below",
    "inlet_pressure": "Absolute inlet pressure",
    "rating_margin": "Least margin below the rating",
    "shutdown_time": "Safe shutdown time",
    "pumped": "Volume pumped",
    "closing_time": "Shortest closing time",
    "surge_highest_pressure": "Highest absolute pressure",
    "surge_lowest_pressure": "Lowest absolute pressure",
    "surge_margin": "Least margin in the surge",
    "cavity_volume": "Largest cavity",
    "depth": "Vertical depth",
    "margin": "Margin in flow",
    "margin_at_shut_off": "Margin at shut-off",
}
_IN_NETWORK = {"pressure": "Pressure at ", "flow_rate": "Flow in "}
_IN_NETWORK |= {"temperature": "Temperature at ", "dose_wppm": "Dose at "}


def label(name: str, *, short: bool = False) -> str:
    if short and name == "equivalent_circulating_density":
        return "ECD"
    quantity, _, place = name.partition("[")
    if place:
        return _IN_NETWORK[quantity] + place[:-1]
    return _LABELS.get(name, name.replace("_", " ").capitalize())


def subject(case: Described) -> str:
    return "The polymer" if case.has_polymer else "The fluid"


def effect(case: Described, gain: float) -> str:
    """Such as "lowers the pressure drop by 41.2 %"."""
    if case.compared == "pressure_drop" and gain > 1:
        return "saves more than the whole pressure drop"
    verb = "raises" if (gain > 0) == (case.compared == "flow_rate") else "lowers"
    return f"{verb} the {label(case.compared).lower()} by {percent(abs(gain))}"
