"""`rheoduct run`."""

import math
from typing import TYPE_CHECKING, Any

import rheoduct as rd
from rheoduct._support.tables import figure, percent
from rheoduct.cli._files import check_plot, save_plot
from rheoduct.cli._notes import taking_notes
from rheoduct.cli._options import CaseFile, Example, Json, Plot, open_case
from rheoduct.cli._terminal import say, show_table
from rheoduct.cli._wording import LABELS, effect, fluid_names, subject, unit_of

if TYPE_CHECKING:
    from rheoduct._case.case import Case, Solution

_ELEMENT_FIELDS = (
    *("name", "regime", "law", "velocity", "reynolds", "friction_factor", "loss_coefficient"),
    *("loss", "pressure_drop", "share", "length", "entrance_length"),
)


def run(
    case_file: CaseFile = None, example: Example = False, json: Json = False, plot: Plot = None
) -> None:
    """Find the pressure drop, flow or diameter of a case, and the loss in each element."""
    with taking_notes() as notes:
        check_plot(plot)
        case = open_case(case_file, example)
        solution, baseline = case.solve_nominal()
        result = {"title": case.title, "solved_for": case.unknown, **_describe(solution)}
        if baseline is not None:
            result |= {
                "baseline": _describe(baseline),
                "gain": float(case.gain(solution, baseline)),
            }
        save_plot(plot, lambda ax: _draw(case, solution, baseline, ax))
        notes.finish(result, json, lambda: _show(case, result))


def _describe(solution: "Solution") -> dict[str, Any]:
    report = solution.report()
    totals = {name: getattr(solution, name) for name in LABELS}
    return {name: float(value) for name, value in totals.items() if value is not None} | {
        "loss": report.loss,
        "elements": [
            {name: getattr(part, name) for name in _ELEMENT_FIELDS}
            | {"count": int(getattr(element, "count", 1))}
            for part, element in zip(report.elements, solution.line.elements, strict=True)
        ],
    }


def _draw(case: "Case", solution: "Solution", baseline: "Solution | None", ax: Any) -> None:
    points = zip(fluid_names(case), (solution, baseline), strict=True)
    reports = {name: point.report() for name, point in points if point}
    rd.plot.pressure(reports, unit=case.display["pressure"], ax=ax)


def _show(case: "Case", result: dict[str, Any]) -> None:
    if case.title:
        say(case.title + "\n")
    _show_elements(case, result)

    points = [result, result["baseline"]] if "baseline" in result else [result]
    rows = []
    for name in filter(result.__contains__, LABELS):
        unit = unit_of(case, name)
        label = f"{LABELS[name]}, {unit.label}" + (" (solved)" if name == case.unknown else "")
        rows.append([label, *(figure(point[name] / unit.size) for point in points)])
        if name == "pressure_drop":
            rows += [
                [f"  lost in {place}", *(figure(_losses(p)[place] / unit.size) for p in points)]
                for place in _losses(result)
            ]
    show_table(["", *(fluid_names(case) if len(points) == 2 else ["value"])], rows)

    if "baseline" in result:
        say(_verdict(case, result))
    if case.distributions:
        say("Uncertain inputs are at their medians; `rheoduct sweep` shows their spread.")


def _show_elements(case: "Case", result: dict[str, Any]) -> None:
    velocity, pressure = case.display["velocity"], case.display["pressure"]
    headings = ["", "Element", "Regime", "Law", f"V\n{velocity.label}", "Re", "f or K"]
    headings += [f"Loss\n{pressure.label}", "Share"]
    rows = [
        [
            str(number),
            element["name"] + ("" if element["count"] == 1 else f" × {element['count']}"),
            element["regime"],
            # A fitting's law is its full source, which the JSON keeps.
            element["law"],
            figure(element["velocity"] / velocity.size, 3),
            figure(element["reynolds"], 3),
            figure(element["friction_factor" if element["length"] else "loss_coefficient"], 3),
            figure(element["loss"] / pressure.size),
            percent(element["share"], ".0f"),
        ]
        for number, element in enumerate(result["elements"], start=1)
    ]
    show_table(headings, rows, left=4)


def _verdict(case: "Case", result: dict[str, Any]) -> str:
    gain = result["gain"]
    if abs(gain) < 1e-9:
        return f"{subject(case)} makes no difference here."
    if math.isinf(gain):
        return f"{subject(case)} {'pays' if gain > 0 else 'does not pay'}."
    verdict = f"{subject(case)} {'pays' if gain > 0 else 'does not pay'}: it {effect(case, gain)}."
    if case.unknown != "pressure_drop":
        return verdict
    own, other = _losses(result), _losses(result["baseline"])
    changes = [
        f"by {percent(own[place] / loss - 1, '+.1f')} in {place}"
        for place, loss in other.items()
        if loss
    ]
    return f"{verdict}\nThe loss changes {' and '.join(changes)}." if changes else verdict


def _losses(point: dict[str, Any]) -> dict[str, float]:
    """A polymer lowers the first of these and raises the second."""
    losses = {"pipes": 0.0, "other elements": 0.0}
    for element in point["elements"]:
        losses["pipes" if element["length"] else "other elements"] += element["loss"]
    return losses
