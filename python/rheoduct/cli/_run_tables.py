"""The tables and sentences of `rheoduct run`."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from rheoduct._support.tables import figure, percent
from rheoduct.cli._results import Result, points_of, shown_totals
from rheoduct.cli._terminal import say, show_table
from rheoduct.cli._wording import GAINS, LABELS, effect, subject, unit_of

if TYPE_CHECKING:
    from rheoduct._case import Case

# The columns of a second table, where some element has them.
_OCCASIONAL = {
    "dose_wppm": "Dose at\nits inlet",
    "drag_reduction": "Drag\nreduction",
    "head": "Head",
    "shaft_power": "Shaft\npower",
    "npsh_available": "NPSH\navailable",
    "outlet_pressure": "Absolute at\nits outlet",
}
_ASIDES = ("restart_pressure", "transition_flow_rate", "bottom_hole_pressure")


def show(case: "Case", result: Result) -> None:
    if case.title:
        say(case.title + "\n")
    if case.listed:
        _show_list(case, result)
    else:
        _show_elements(case, result)
        _show_totals(case, result)
        if result["held"]:
            say(_held(case, result))
        if "baseline" in result:
            say(_verdict(case, result))
    if case.uncertain:
        say("Uncertain inputs are at their medians; `rheoduct sweep` shows their spread.")


def _show_elements(case: "Case", result: Result) -> None:
    elements = result["elements"]
    extra = [name for name in _OCCASIONAL if any(_is_set(each[name]) for each in elements)]

    def titled(title: str, name: str) -> str:
        return f"{title}\n{unit_of(case, name)[0]}".rstrip()

    def cell(element: Result, name: str, digits: int = 4) -> str:
        if name == "drag_reduction":
            return percent(element[name])
        value = element[name]
        return figure(None if value is None else value / unit_of(case, name)[1], digits)

    headings = ["", "Element", "Regime", "Law", titled("V", "velocity"), "Re", "f or K"]
    headings += [titled("Loss", "loss"), "Share"]
    rows = [
        [
            *(str(number), _title(element), element["regime"], element["law"]),
            *(cell(element, name, 3) for name in ("velocity", "reynolds")),
            cell(element, "friction_factor" if element["length"] else "loss_coefficient", 3),
            cell(element, "loss"),
            percent(element["share"], ".0f"),
        ]
        for number, element in enumerate(elements, start=1)
    ]
    show_table(headings, rows, left=4)
    rows = [
        [str(number), _title(element), *(cell(element, name) for name in extra)]
        for number, element in enumerate(elements, start=1)
    ]
    if rows := [row for row in rows if any(row[2:])]:
        show_table(["", "Element", *(titled(_OCCASIONAL[x], x) for x in extra)], rows, left=2)


def _is_set(value: float | None) -> bool:
    return bool(value) and not math.isnan(value or 0)


def _title(element: Result) -> str:
    title = element["name"] + ("" if element["count"] == 1 else f" × {element['count']}")
    return f"{title} ({element['label']})" if element["label"] else str(title)


def _show_totals(case: "Case", result: Result) -> None:
    points = points_of(case, result)
    rows = []
    for name in shown_totals(case, result):
        symbol, size = unit_of(case, name)
        label = f"{LABELS[name]}, {symbol}" + (" (solved)" if name == case.unknown else "")
        rows.append([label, *(_total(name, x.get(name, math.nan) / size) for x in points.values())])
        if name == "pressure_drop":
            parts = [_parts_of_drop(point) for point in points.values()]
            rows += [
                [f"  {part}", *(figure(each[part] / size) for each in parts)]
                for part in parts[0]
                if part.startswith("lost") or any(_is_set(each[part]) for each in parts)
            ]
    show_table(["", *(points if len(points) > 1 else ["value"])], rows)


def _total(name: str, value: float) -> str:
    return f"{value:g}" if name == "nps" and _is_set(value) else figure(value)


def _parts_of_drop(point: Result) -> dict[str, float]:
    """They add up to the pressure drop."""
    parts = {f"lost in {place}": loss for place, loss in _losses(point).items()}
    if point["flow_rate"] < 0:
        parts = {part: -loss for part, loss in parts.items()}
    parts |= {"elevation": point["elevation"], "velocity head": point["velocity_head"]}
    parts["gained in pumps"] = -point["pump_gain"]
    rest = point["pressure_drop"] - sum(parts.values())
    parts["held by the yield stress"] = rest if point["held"] else 0.0
    rounding = 1e-9 * max(map(abs, parts.values()))
    return {part: 0.0 if abs(value) < rounding else value for part, value in parts.items()}


def _losses(point: Result) -> dict[str, float]:
    """A polymer lowers the first of these and raises the second."""
    losses = {"pipes": 0.0, "other elements": 0.0}
    for element in point["elements"]:
        losses["pipes" if element["length"] else "other elements"] += element["loss"]
    return losses


def _held(case: "Case", result: Result) -> str:
    symbol, size = unit_of(case, "restart_pressure")
    needed = f"{figure(result['restart_pressure'] / size)} {symbol}"
    return (
        f"Nothing flows: the yield stress holds the fluid still. It starts at a drop of {needed}."
    )


def _verdict(case: "Case", result: Result) -> str:
    gain = result["gain"]
    if math.isnan(gain):
        other = "for the baseline" if case._problem.baseline else "without the polymer"
        return f"The case has no solution {other}."
    if abs(gain) < 1e-9:
        return f"{subject(case)} makes no difference here."
    verdict = f"{subject(case)} {'pays' if gain > 0 else 'does not pay'}"
    if math.isinf(gain):
        return f"{verdict}."
    verdict += f": it {effect(case, gain)}."
    if case._problem.compared != "pressure_drop":
        return verdict
    own, before = _losses(result), _losses(result["baseline"])
    changes = [
        f"by {percent(own[place] / loss - 1, '+.1f')} in {place}"
        for place, loss in before.items()
        if loss
    ]
    return f"{verdict}\nThe loss changes {' and '.join(changes)}." if changes else verdict


def _show_list(case: "Case", result: Result) -> None:
    assert case.listed
    field, values, typed_unit = case.listed
    points, compared = points_of(case, result), case._problem.compared

    def each(value: Any) -> list[Any]:
        return list(np.broadcast_to(value, values.shape).tolist())

    regimes = zip(*(each(element["regime"]) for element in result["elements"]), strict=True)
    columns = {
        f"{field}\n{typed_unit}".rstrip(): [f"{value:.6g}" for value in values],
        "Regime": [", ".join(dict.fromkeys(filter(None, row))) for row in regimes],
    }
    for name in shown_totals(case, result):
        varies = len({x for x in each(result[name]) if not math.isnan(x)}) > 1
        is_listed = field == f"operation.{name}" and unit_of(case, name)[0] == typed_unit
        if name == case.unknown or (varies and not is_listed and name not in _ASIDES):
            side_by_side = name in (case.unknown, "equivalent_circulating_density")
            shown = points if side_by_side and len(points) > 1 else {"": result}
            symbol, size = unit_of(case, name)
            for label, point in shown.items():
                if name in point:
                    title = "\n".join(filter(None, [_short(name), label, symbol]))
                    columns[title] = [_total(name, x / size) for x in each(point[name])]
    if "gain" in result:
        columns[GAINS[compared]] = [percent(gain) for gain in each(result["gain"])]
    show_table(list(columns), zip(*columns.values(), strict=True), left=2)
    if np.any(result["held"]):
        say("Where nothing flows, the yield stress holds the fluid still.")


def _short(name: str) -> str:
    return "ECD" if name == "equivalent_circulating_density" else LABELS[name]
