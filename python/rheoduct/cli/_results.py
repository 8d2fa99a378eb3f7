"""The results of `rheoduct run` as plain data: what JSON, CSV and the tables show."""

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.errors import Concern, collect_range_warnings, errstate
from rheoduct._support.tables import heading
from rheoduct.cli._wording import LABELS, fluid_names, unit_of

if TYPE_CHECKING:
    from rheoduct._case import Case, CaseSolution

Result = dict[str, Any]
Rows = tuple[list[str], list[list[Any]]]

# Results that are no sum over the elements, and so get columns of their own beside them.
_BESIDE_ELEMENTS = (
    *("flow_rate", "diameter", "nps", "standpipe_pressure", "bottom_hole_pressure"),
    "equivalent_circulating_density",
)


def describe_case(case: "Case", solution: "CaseSolution") -> Result:
    _check_reports(case, solution)
    result = {"title": case.title, "solved_for": case.unknown, **_describe(solution)}
    if case.listed:
        result["listed"] = case.listed._asdict()
    if solution.laws:
        result["laws"] = {law: _describe(other) for law, other in solution.laws.items()}
    if solution.baseline is not None:
        result |= {"baseline": _describe(solution.baseline), "gain": solution.gain}
    return result


def solutions_of(case: "Case", solution: "CaseSolution") -> dict[str, "CaseSolution"]:
    others = [*solution.laws.values(), *filter(None, [solution.baseline])]
    return dict(zip(point_names(case), [solution, *others], strict=True))


def _check_reports(case: "Case", solution: "CaseSolution") -> None:
    """Give the reports' warnings, and say so where one is only about a solution for comparison."""
    said: set[str] = set()
    for name, each in solutions_of(case, solution).items():
        with collect_range_warnings() as counts:
            each.report()
        # Beside a dose, the baseline only shows what the line would need; it is not run so.
        if each is not solution.baseline or case.unknown != "dose_wppm":
            with collect_range_warnings() as on_solving:
                each.line.pressure_drop(each.fluid, each.flow_rate)
            for concern, count in counts.items():
                if each is solution:
                    concern.warn(count)
                elif concern.law not in said and concern not in on_solving:
                    message = concern.message and f"{name}: {concern.message}"
                    Concern(f"{name}: {concern.law}", concern.checked_range, message).warn(count)
            said |= {concern.law for concern in counts}


def point_names(case: "Case") -> list[str]:
    """What to call the solution, that by each further law, and the baseline."""
    own, baseline = fluid_names(case)
    laws = case._problem.operation.laws
    return [*(laws if len(laws) > 1 else [own]), *filter(None, [baseline])]


def points_of(case: "Case", result: Result) -> dict[str, Result]:
    others = [*result.get("laws", {}).values(), result.get("baseline")]
    return dict(zip(point_names(case), [result, *filter(None, others)], strict=True))


def shown_totals(case: "Case", result: Result) -> list[str]:
    """The totals that say something about this case."""
    hidden = {"mass_flow_rate"} - case.display.keys()
    if not np.any(result["surplus"] > 0):
        hidden.add("surplus")
    return [name for name in LABELS if name in result and name not in hidden]


def as_rows(case: "Case", result: Result) -> Rows:
    """For each fluid or law: a row for each element or, with a list, for each of its values."""
    headings: list[str] = []
    rows = []
    for name, point in points_of(case, result).items():
        if case.listed:
            field, values, unit = case.listed
            columns: dict[str, Any] = {heading(field, unit): values}
            for total in shown_totals(case, result):
                columns |= _column(case, total, point.get(total, np.nan))
        else:
            elements = point["elements"]
            columns = {"element": np.arange(len(elements)) + 1}
            for key in elements[0]:
                columns |= _column(case, key, [element[key] for element in elements])
            for total in filter(result.__contains__, _BESIDE_ELEMENTS):
                columns |= _column(case, total, point.get(total, np.nan))
        headings = ["case", *columns]
        each = (column.tolist() for column in np.broadcast_arrays(*columns.values()))
        rows += [[name, *row] for row in zip(*each, strict=True)]
    return headings, rows


def _column(case: "Case", name: str, values: Any) -> dict[str, Any]:
    label, size = unit_of(case, name)
    values = np.asarray(values, float) / size if label else np.asarray(values, object)
    return {heading(name.removesuffix("_wppm"), label): values}


def _describe(solution: "CaseSolution") -> Result:
    from rheoduct._case.case import has_yield_stress

    line, fluid, report = solution.line, solution.fluid, solution.report()
    totals = {name: getattr(solution, name, None) for name in LABELS}
    # These are asides, at other flows than the case's: they must not fail it, or add notes.
    with collect_range_warnings(), errstate(invalid="nan"):
        totals["transition_flow_rate"] = line.transition_flow_rate(fluid)
        if has_yield_stress(fluid):
            totals["restart_pressure"] = line.restart_pressure(fluid)
    heads = sum(np.nan_to_num(part.head) for part in report.elements)
    return {name: value for name, value in totals.items() if value is not None} | {
        "turbulent_law": line.turbulent_law,
        "loss": report.loss,
        "elevation": report.elevation,
        "velocity_head": report.velocity_head,
        "pump_gain": fluid.density * STANDARD_GRAVITY * heads,
        "surplus": report.surplus,
        "held": report.held,
        "elements": [
            {field.name: getattr(part, field.name) for field in dataclasses.fields(part)}
            | {"count": int(getattr(element, "count", 1))}
            for part, element in zip(report.elements, line.elements, strict=True)
        ],
    }
