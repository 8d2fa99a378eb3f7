"""Runs cpp/line on a line whose parameters are floats or plain arrays."""

from typing import NamedTuple, Protocol

import numpy as np

from rheoduct import _core
from rheoduct._developed import describe_fluid, warn_of_friction, warn_of_ignored_walls
from rheoduct._fluids import Fluid, warn_of_extrapolation
from rheoduct._line.change import warming_of, warn_of_points_or_cases, with_batches, with_heat
from rheoduct._line.displacement import Displacement
from rheoduct._line.elements import DisplacementPump, Element
from rheoduct._line.elements.run import Run, is_zero
from rheoduct._line.ends import Ends
from rheoduct._line.layout import Layout, friction_varies
from rheoduct._support.convert import Array
from rheoduct._support.domains import Domain
from rheoduct._support.errors import ConvergenceError, warn_that
from rheoduct._support.plain import Plain
from rheoduct._support.wording import counted

FLOW = Domain(
    -_core.largest_flow, _core.largest_flow, f"finite, and within ±{_core.largest_flow:g}"
)
# The subject and the words of each remark in cpp/runtime/remark.hpp that holds for the whole line.
# Those that name a place in it are in hazards.py.
_REMARKS = {
    "fitting": (
        "Yoo and Kim's table of fittings",
        "A fitting from Yoo and Kim's table stands on a bore above 4 in, but they measured theirs "
        "at 1/2 to 1 in, so its loss is probably too high. For a large pipe, use the catalogue's "
        "'flanged elbow', 'flanged tee branch' or 'standard gate valve'.",
    ),
    "pump curve": (
        "the pump",
        "A pump runs below the first or beyond the last point of its curve, where its head is "
        "extrapolated along a straight line. Give it points that cover this flow.",
    ),
    "viscous pump": (
        "the pump",
        "The fluid in a centrifugal pump is thicker than 20 cSt, which lowers the pump's head and "
        "efficiency, but its curve is used as it stands. Give the pump its speed_rpm and its "
        "efficiency_curve on water, and it will be derated.",
    ),
    "derating": (
        "the pump",
        "The fluid is too thick for the derating of a centrifugal pump by ANSI/HI 9.6.7, which "
        "ends at B = 40 and at 4,000 cSt, so the pump's head and efficiency are extrapolated. A "
        "displacement pump would suit this fluid better.",
    ),
    "relief": (
        "the pump",
        "A displacement pump has reached its max_pressure, so its relief is open and the line gets "
        "less than it would deliver. Widen or shorten the line, or slow the pump.",
    ),
    "holds back": (
        "the pump",
        "The line would carry more than a displacement pump displaces, so the pump holds the flow "
        "back, and the pressure falls across it. What slips forwards is left out. Put a "
        "back-pressure valve behind the pump.",
    ),
    "deposits": (
        "the slurry",
        "The slurry runs below its deposit limit, so its solids settle into a bed and may block "
        "the pipe, and its loss is only a rough guess. Raise the flow above deposit_flow_rate, or "
        "use a narrower pipe.",
    ),
    "laminar bed": (
        "the slurry",
        "The slurry's flow is laminar, and its carrier does not hold the particles up, so they "
        "will deposit and a bed will form. Its loss is only a rough guess. Raise the flow above "
        "deposit_flow_rate, or give the carrier a greater yield stress.",
    ),
    "solids": (
        "Wilson's law of settling slurries",
        "The slurry is outside the range of Wilson's law, which is for particles from 0.15 mm to "
        "1.5 % of the bore, and up to 40 % by volume. Take its loss as an estimate. Finer "
        "particles are taken to thicken the carrier, but they may also give it a yield stress: "
        "measure the flow curve of the liquid with its fines, and give that as the carrier.",
    ),
    "layer": (
        "the laminar layer at the wall",
        "The flow is laminar and the wall is at another temperature than the bulk, but the model "
        "of that layer was checked only for 0.5 ≤ n′ ≤ 1, and for a fluid that is 0.3 to 20 times "
        "as thick at the temperature of the surroundings. Its drop may be off by 25 % or more.",
    ),
    "polymer film": (
        "the film of a polymer solution",
        "The film inside the pipe is computed for a drag-reduced flow, whose heat transfer is "
        "known to fall further than its friction does. So the fluid probably exchanges less heat "
        "than this. Give a measured overall_coefficient if you have one.",
    ),
    "other flows": (
        "the flow of a cooling line",
        "Other, lesser flows have this same pressure drop, as a slower fluid cools more and "
        "thickens. This is the greatest. A line that slows too far may stay at a lesser one, or "
        "stop. plot.system_curve shows the whole curve.",
    ),
    "weak pump": (
        "the pump",
        "The pump is too weak to restart the yield-stress fluid, so the flow is 0. "
        "restart_pressure gives the pressure by which it falls short.",
    ),
    "no restart": (
        "the pump",
        "The pump keeps this flow going, but could not restart the line after a stop: its head at "
        "no flow is below what the line needs to start. restart_pressure gives the pressure by "
        "which it falls short.",
    ),
}


class AnyLine(Protocol):
    @property
    def elements(self) -> tuple[Element, ...]: ...
    @property
    def turbulent_law(self) -> str: ...


class Hazard(NamedTuple):
    """A remark on the pressure at some place in the line."""

    remark: str
    cases: int
    first: int  # The flat index of the first of them.


class Outcome(NamedTuple):
    values: Array
    unanswered: int  # The count of the cases that have none.
    hazards: list[Hazard]


class LineKernel:
    """A fluid in a line. Without `ends`, the pressure along it is never followed."""

    def __init__(
        self,
        layout: Layout,
        fluid: Fluid,
        turbulent_law: str,
        ends: Ends | None = None,
        *,
        every_point: bool = False,
        at_rest: bool = False,
    ) -> None:
        self.layout, self._fluid, self._turbulent_law = layout, fluid, turbulent_law
        self.warming = warming_of(layout, fluid)
        has_batches = len(fluid._batches()) > 1
        self.changes = has_batches or self.warming is not None
        first = fluid._members()[0] if self.warming or fluid._batches() else fluid
        self.varies = self.changes or friction_varies(first)  # Along one pipe.
        if not (ends is None or every_point or layout.needs_pressures(fluid, ends)):
            ends = None

        def in_pieces(run: Run) -> bool:
            may_peak = run._is_rated or (self.warming is not None and not is_zero(run.rise))
            return self.varies and ends is not None and (every_point or may_peak)

        parts = describe_fluid(first, turbulent_law)
        # A fluid that warms needs the series of all its temperatures, which with_heat finds.
        parts |= layout.describe(first, turbulent_law, at_rest=at_rest or bool(self.warming))
        if ends is not None or self.changes:
            parts = layout.with_ground(parts, in_pieces, ends, self.changes)
        if has_batches:
            parts = with_batches(parts, layout, fluid, turbulent_law, at_rest)
        elif self.warming:
            parts = with_heat(parts, layout, self.warming, turbulent_law, at_rest)
        self.description = parts
        self._displacement = None
        if any(isinstance(element, DisplacementPump) for element in layout.elements):
            self._displacement = Displacement(layout, parts["elements"], self._run)

    def run(
        self, operation: str, *, flow: Plain = 0.0, drop: Plain = 0.0, rows: int | None = None
    ) -> Outcome:
        """One of the operations of cpp/line/operation.hpp, with the warnings that need no place."""
        run = self._displacement.run if self._displacement else self._run
        return run(operation, flow, drop, rows)

    def _run(self, operation: str, flow: Plain, drop: Plain, rows: int | None) -> Outcome:
        job = {"operation": operation, "flow": flow, "drop": drop, "rows": rows}
        values, unanswered, unconverged, remarks = _core.run_line(job | {"line": self.description})
        if unconverged:
            raise ConvergenceError(
                f"the friction of the line was not found in {counted(unconverged, 'case')}"
            )
        self.warn_of_walls()
        if self.warming:
            warn_of_points_or_cases(self.layout, values.shape)
        hazards = [Hazard(x, *found) for x, found in remarks.items() if not self.warn(x, found[0])]
        return Outcome(values, unanswered, hazards)

    def warn_of_walls(self) -> None:
        warn_of_ignored_walls(self._turbulent_law, self.layout.walls)

    def warn(self, remark: str, count: int) -> bool:
        """Issue the warning for one of the kernel's remarks, unless it needs a place."""
        if remark in ("law", "fit"):
            counts = (count, 0) if remark == "law" else (0, count)
            warn_of_friction(self._fluid, self._turbulent_law, *counts)
        elif remark == "measured" and self.warming:
            coldest, *_, warmest = self.warming._knots()
            warn_of_extrapolation(coldest, warmest, "along the line", count)
        elif remark in _REMARKS:
            warn_that(*_REMARKS[remark], count)
        else:
            return False
        return True

    def elements_at(self, flow: Array) -> dict[str, Array]:
        """The fields of a report, each with a row for every element.

        A change of bore with no step counts as the start of the pipe behind it.
        """
        rows = self.layout.rows
        for element, row in zip(self.layout.elements, rows, strict=True):
            self.description["elements"][row] |= element._duty()
        values = self.run("report", flow=flow, rows=rows[-1] + 1).values
        fields = dict(zip(_core.report_fields, values, strict=True))
        if rows[-1] < len(rows):
            return fields
        entered = np.flatnonzero(np.diff(rows, prepend=-1) > 1)
        gained = fields["kinetic"][np.take(rows, entered) - 1]
        fields = {name: field[rows] for name, field in fields.items()}
        fields["kinetic"][entered] += gained
        fields["deepest"][entered] = np.maximum(fields["deepest"][entered] + gained, 0)
        return fields


def kernel_of(line: AnyLine, fluid: Fluid, ends: Ends | None = None) -> LineKernel:
    return LineKernel(Layout(line.elements), fluid, line.turbulent_law, ends)
