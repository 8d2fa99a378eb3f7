"""Describes a fluid and its bores to cpp/line, and turns its remarks into warnings.

All parameters are floats or plain arrays.
"""

from typing import Any, TypeAlias

import numpy as np

from rheoduct import _core
from rheoduct._developed.laws import TURBULENT_LAWS, law_name
from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import Domain, between, checked
from rheoduct._support.errors import ConvergenceError, warn_range
from rheoduct._support.wording import counted

Description: TypeAlias = dict[str, Any]

FLOW = Domain(
    -_core.largest_flow, _core.largest_flow, f"finite, and within ±{_core.largest_flow:g}"
)
# From n = 2 on, the Reynolds number no longer rises with the velocity.
_INDEX = between(0, 2, "above 0 and below 2 in a line")
_REMARKS = {
    "fitting": (
        "Yoo and Kim's table of fittings",
        "bores up to 4 in, as they were measured at 1/2 to 1 in; for a larger pipe use the "
        "catalogue's 'flanged elbow', 'flanged tee branch' or 'standard gate valve'",
    ),
    "pump curve": ("the pump", "flows between the first and the last point of its curve"),
    "viscous pump": (
        "the pump",
        "up to 20 cSt; a thicker fluid lowers a centrifugal pump's head and efficiency, which "
        "is not modelled",
    ),
    "weak pump": (
        "the pump",
        "a shut-off head above the restart pressure; this pump is too weak to restart the "
        "yield-stress fluid, so the flow is 0",
    ),
}


def describe_bore(
    fluid: Fluid, section: Section, roughness: Values, turbulent_law: str
) -> Description:
    """As cpp/line/bore.hpp reads it."""
    bore = {
        "roughness": roughness,
        "is_slot": section._is_slot,
        "power": section._mooney_power or 3,
    }
    if section._is_round:  # The kernel finds the area, which spares two passes over an array.
        return bore | {"diameter": next(iter(section._parameters().values()))}
    area, _, diameter = section._geometry()
    if section._mooney_power is None and TURBULENT_LAWS[turbulent_law].joins_laminar_flow:
        from rheoduct.duct._series import section_series

        bore["series"] = section_series(fluid._viscous(), section).description()
    return bore | {"diameter": diameter, "area": area}


class LineKernel:
    """A fluid in `parts`: the "bores", the "elements", and what else cpp/line/line.hpp reads."""

    def __init__(self, fluid: Fluid, turbulent_law: str, parts: Description) -> None:
        self._fluid, self._turbulent_law = fluid, turbulent_law
        base, polymer = fluid._viscous(), fluid._polymer()
        if fluid._polymer_law() and not TURBULENT_LAWS[turbulent_law].joins_laminar_flow:
            raise ValueError(
                f"turbulent_law={turbulent_law!r} takes a polymer only as a dose or a "
                "drag_reduction; choose another law for this one"
            )
        curve = base._description()
        if "n" in curve and not (type(n := curve["n"]) is float and 0 < n < 2):
            curve["n"] = checked("n", _INDEX, np.asarray(n))
        least_rate, most_rate = base._trusted_rates()
        self.description = {
            "fluid": curve,
            "density": base.density,
            "polymer": polymer,
            "turbulent_law": turbulent_law,
            "least_rate": least_rate,
            "most_rate": most_rate,
            "static_head": 0.0,
            "has_pump": False,
            "has_step": False,
            "inlet_bore": 0,
            "outlet_bore": 0,
            **parts,
        }

    def run(self, operation: str, *, flow: Values = 0.0, drop: Values = 0.0) -> tuple[Array, int]:
        """The result of an operation, and the count of the cases that have none."""
        job = {"operation": operation, "line": self.description, "flow": flow, "drop": drop}
        results, unanswered, unconverged, remarks = _core.run_line(job)
        if unconverged:
            raise ConvergenceError(
                f"the friction of the line was not found in {counted(unconverged, 'case')}"
            )
        self.warn(remarks)
        return results, unanswered

    def warn(self, remarks: dict[str, int]) -> None:
        """Issue the warnings for the kernel's remarks, each with its count of cases."""
        for remark, count in remarks.items():
            if remark == "law":
                warn_range(*law_name(self._fluid, self._turbulent_law), count)
            elif remark == "fit":
                self._fluid._warn_of_fit(count)
            else:
                warn_range(*_REMARKS[remark], count)

    def pressure_drop(self, flow: Array) -> Array:
        drop, unanswered = self.run("pressure_drop", flow=flow)
        if unanswered:
            checked("flow_rate", FLOW, flow)
        return drop
