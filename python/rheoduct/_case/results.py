"""A solved line as plain data: what JSON and CSV hold."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from rheoduct._case.inputs import Listed
from rheoduct._case.settings import DisplayUnit
from rheoduct._case.solution import CaseSolution
from rheoduct._report import Rows
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.tables import heading
from rheoduct._support.wording import in_case_terms

Result = dict[str, Any]

WELL = ("standpipe_pressure", "bottom_hole_pressure", "equivalent_circulating_density")
TOTALS = (
    *(
        "pressure_drop",
        "flow_rate",
        "mass_flow_rate",
        "diameter",
        "nps",
        "dose_wppm",
        "speed_ratio",
    ),
    *("pump_power", "surplus", *WELL, "inlet_pressure", "rating_margin"),
    *("outlet_temperature", "restart_pressure", "shutdown_time", "transition_flow_rate"),
    *("solids_rate", "specific_energy", "deposit_flow_rate"),
)
_PARTS = ("loss", "elevation", "velocity_head", "slack", "held")
# Results that are no sum over the elements, and so get columns of their own beside them.
_BESIDE_ELEMENTS = ("flow_rate", "diameter", "nps", "speed_ratio", *WELL)


def as_dict(solution: CaseSolution) -> Result:
    line, report = solution.line, solution.report()
    totals = {name: getattr(solution, name, getattr(report, name, None)) for name in TOTALS}
    outlet = solution.outlet_pressure
    totals["inlet_pressure"] = None if outlet is None else outlet + solution.pressure_drop
    gains = (np.where(np.isnan(x.head), 0, -x.pressure_drop) for x in report.elements)
    pump_gain = sum(gains, 0.0)
    if len(solution.fluid._members()) == 1:
        heads = sum(np.nan_to_num(part.head) for part in report.elements)
        pump_gain = solution.fluid.density * STANDARD_GRAVITY * heads
    result = {name: value for name, value in totals.items() if value is not None} | {
        "name": solution.name,
        "turbulent_law": line.turbulent_law,
        **{name: getattr(report, name) for name in _PARTS},
        "pump_gain": pump_gain,
        "elements": [
            {field.name: getattr(part, field.name) for field in dataclasses.fields(part)}
            | {"count": int(getattr(element, "count", 1))}
            for part, element in zip(report.elements, line.elements, strict=True)
        ],
    }
    if solution.laws:
        result["laws"] = {law: as_dict(other) for law, other in solution.laws.items()}
    if solution.baseline is not None:
        result |= {"baseline": as_dict(solution.baseline), "gain": solution.gain}
    return result


def remarks_on(solution: CaseSolution) -> Result:
    """What to know besides the numbers, which is no warning."""
    notes = [*solution.report().notes, *(x for law in solution.laws.values() for x in law.doubts)]
    remarks = [in_case_terms(note).partition(" compare_laws ")[0] for note in notes]
    compares = any("compare_laws" in note for note in notes)
    return {"remarks": remarks} | ({"drops_by_law": solution.drops_by_law} if compares else {})


def make_reports(solution: CaseSolution) -> None:
    """Those for comparison are made in silence: solving has said what there is to say of them."""
    solution.report()
    with collect_range_warnings(), errstate(invalid="nan"):
        for each in solution.side_by_side[1:]:
            each.report()


def as_rows(
    solution: CaseSolution, listed: Listed | None, unit: Callable[[str], DisplayUnit]
) -> Rows:
    """For each fluid or law: a row for each element or, with a list, for each of its values."""
    points = [as_dict(each) for each in solution.side_by_side]
    totals = [name for name in (TOTALS if listed else _BESIDE_ELEMENTS) if name in points[0]]
    hidden = {"mass_flow_rate": not unit("mass_flow_rate").label}
    hidden["surplus"] = not np.any(points[0]["surplus"] > 0)
    rows = []
    for point in points:
        elements = point["elements"]
        found = {} if listed else {key: [each[key] for each in elements] for key in elements[0]}
        found |= {name: point.get(name, np.nan) for name in totals if not hidden.get(name)}
        columns: dict[str, Any] = {"element": np.arange(len(elements)) + 1}
        if listed:
            columns = {heading(listed.field, listed.unit): listed.values}
        for name, values in found.items():
            label = unit(name).label
            shown = (
                unit(name).of(np.asarray(values, float)) if label else np.asarray(values, object)
            )
            columns[heading(name.removesuffix("_wppm"), label)] = shown
        each = (column.tolist() for column in np.broadcast_arrays(*columns.values()))
        rows += [[point["name"], *row] for row in zip(*each, strict=True)]
    return ["case", *columns], rows
