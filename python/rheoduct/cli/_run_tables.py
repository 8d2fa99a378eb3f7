"""The tables and sentences of `rheoduct run`."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from rheoduct._support.tables import figure, percent
from rheoduct.cli._terminal import say, show_table
from rheoduct.cli._wording import GAINS, effect, label, subject

if TYPE_CHECKING:
    from rheoduct import Case

Result = dict[str, Any]

_TOTALS = (
    *("pressure_drop", "flow_rate", "mass_flow_rate", "diameter", "nps", "dose_wppm", "pump_power"),
    *("surplus", "standpipe_pressure", "bottom_hole_pressure", "equivalent_circulating_density"),
    *("restart_pressure", "transition_flow_rate"),
)
_ASIDES = ("restart_pressure", "transition_flow_rate", "bottom_hole_pressure")
# Any other number in an element's report gets a column in a second table, where it is set.
_NOT_OCCASIONAL = (
    *("velocity", "reynolds", "flow_index", "friction_factor", "loss_coefficient", "loss"),
    *("pressure_drop", "share", "length", "entrance_length"),
)
_HEADINGS = {"dose_wppm": "Dose at\nits inlet", "outlet_pressure": "Absolute at\nits outlet"}


def show(case: "Case", result: Result) -> None:
    if "inputs" in result:
        rows = [[x["field"], _input(x["value"]), x["unit"], x["help"]] for x in result["inputs"]]
        show_table(["Input", "Value", "Unit", "Meaning"], rows, left=4)
    if case.listed:
        _show_list(case, result)
    else:
        _show_elements(case, result)
        _show_totals(case, result)
        for sentence in _remarks(case, result):
            say(sentence)


def _input(value: Any) -> str:
    if np.ndim(value):
        return f"{np.size(value):,} values from {np.min(value):.6g} to {np.max(value):.6g}"
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _points(result: Result) -> dict[str, Result]:
    others = [*result.get("laws", {}).values(), *filter(None, [result.get("baseline")])]
    return {point["name"]: point for point in (result, *others)}


def _shown_totals(case: "Case", result: Result) -> list[str]:
    """The totals that say something about this case."""
    hidden = {"mass_flow_rate"} - case.display.keys()
    if not np.any(result["surplus"] > 0):
        hidden.add("surplus")
    return [name for name in _TOTALS if name in result and name not in hidden]


def _show_elements(case: "Case", result: Result) -> None:
    elements = result["elements"]
    names = [name for name in elements[0] if name not in _NOT_OCCASIONAL]
    extra = [name for name in names if any(_is_set(each[name]) for each in elements)]

    def titled(title: str, name: str) -> str:
        return f"{title}\n{case.unit(name).label}".rstrip()

    def cell(element: Result, name: str, digits: int = 4) -> str:
        if name == "drag_reduction":
            return percent(element[name])
        size, scale = case.unit(name).size, result["loss"] * (name == "loss")
        return figure(element[name] / size, digits, beside=scale / size)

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
        titles = (titled(_HEADINGS.get(x, label(x).replace(" ", "\n", 1)), x) for x in extra)
        show_table(["", "Element", *titles], rows, left=2)


def _is_set(value: object) -> bool:
    return isinstance(value, float) and value != 0 and math.isfinite(value)


def _title(element: Result) -> str:
    title = element["name"] + ("" if element["count"] == 1 else f" × {element['count']}")
    return f"{title} ({element['label']})" if element["label"] else str(title)


def _show_totals(case: "Case", result: Result) -> None:
    points = _points(result)
    rows = []
    for name in _shown_totals(case, result):
        title = f"{label(name)}, {case.unit(name).label}" + " (solved)" * (name == case.unknown)
        rows.append([title, *(_total(case, name, x)[0] for x in points.values())])
        if name == "pressure_drop":
            parts, size = [_parts_of_drop(x) for x in points.values()], case.unit(name).size
            rows += [
                [f"  {part}", *(figure(each[part] / size) for each in parts)]
                for part in parts[0]
                if part.startswith("lost") or any(_is_set(each[part]) for each in parts)
            ]
    show_table(["", *(points if len(points) > 1 else ["value"])], rows)


def _total(case: "Case", name: str, point: Result) -> list[str]:
    """Its cell, or one for each value of a list."""
    size = case.unit(name).size
    values = np.broadcast_to(
        point.get(name, math.nan), case.listed.values.shape if case.listed else 1
    )
    if name == "nps":
        return [f"{x:g}" if _is_set(x) else "" for x in values]
    if name == "restart_pressure":
        return ["none" if x < 0 else figure(x / size) for x in values]
    # At a duty point, or between two tanks, a drop is zero but for its rounding.
    scales = np.broadcast_to(point["loss"] * (name == "pressure_drop") / size, values.shape)
    return [figure(x / size, beside=scale) for x, scale in zip(values, scales, strict=True)]


def _parts_of_drop(point: Result) -> dict[str, float]:
    """They add up to the pressure drop."""
    parts = {f"lost in {place}": loss for place, loss in _losses(point).items()}
    if point["flow_rate"] < 0:
        parts = {part: -loss for part, loss in parts.items()}
    parts |= {"elevation": point["elevation"], "velocity head": point["velocity_head"]}
    parts["gained in pumps"] = -point["pump_gain"]
    rest = point["pressure_drop"] - sum(parts.values())
    parts["held by the yield stress"] = rest if point["held"] else 0.0
    rounding = 1e-6 * max(map(abs, parts.values()))
    return {part: 0.0 if abs(value) < rounding else value for part, value in parts.items()}


def _losses(point: Result) -> dict[str, float]:
    """A polymer lowers the first of these and raises the second."""
    losses = {"pipes": 0.0, "other elements": 0.0}
    for element in point["elements"]:
        losses["pipes" if element["length"] else "other elements"] += element["loss"]
    return losses


def _remarks(case: "Case", result: Result) -> Iterator[str]:
    """What a zero or a negative number in the tables means."""
    symbol, size = case.unit("pressure_drop")
    restart = result.get("restart_pressure", 0.0)
    amount = f"{figure(abs(restart) / size)} {symbol}"
    if result["held"]:
        start = f" It starts at a drop of {amount}." * (restart >= 0)
        yield f"Nothing flows: the yield stress holds the fluid still.{start}"
    if restart < 0:
        yield (
            "The line needs no pressure to restart. It flows by itself unless the pressure at its "
            f"outlet is at least {amount} above that at its inlet."
        )
    if result["flow_rate"] < 0:
        yield "The flow is negative: it runs from the outlet to the inlet."
    elif result["surplus"] > 0:
        yield "The drop is negative: the line has pressure to spare, which a valve must take up."
    if result.get("dose_wppm") == 0:
        yield "No polymer is needed: the line keeps within the given pressure drop without it."
    if "baseline" in result:
        yield _verdict(case, result)


def _verdict(case: "Case", result: Result) -> str:
    gain = result["gain"]
    if math.isnan(gain):
        other = "for the baseline" if case.names[1] == "baseline" else "without the polymer"
        return f"The case has no solution {other}."
    if abs(gain) < 1e-9:
        return f"{subject(case)} makes no difference here."
    verdict = f"{subject(case)} {'pays' if gain > 0 else 'does not pay'}"
    if math.isinf(gain):
        return f"{verdict}."
    verdict += f": it {effect(case, gain)}."
    if case.compared != "pressure_drop":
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
    points, compared = _points(result), case.compared

    def each(value: Any) -> list[Any]:
        return list(np.broadcast_to(value, values.shape).tolist())

    regimes = zip(*(each(element["regime"]) for element in result["elements"]), strict=True)
    columns = {
        f"{field}\n{typed_unit}".rstrip(): [f"{value:.6g}" for value in values],
        "Regime": [", ".join(dict.fromkeys(filter(None, row))) for row in regimes],
    }
    for name in _shown_totals(case, result):
        varies = len({x for x in each(result[name]) if not math.isnan(x)}) > 1
        is_listed = field == f"operation.{name}" and case.unit(name).label == typed_unit
        if name == case.unknown or (varies and not is_listed and name not in _ASIDES):
            side_by_side = name in (case.unknown, "equivalent_circulating_density")
            shown = points if side_by_side and len(points) > 1 else {"": result}
            for heading, point in shown.items():
                if name in point:
                    title = "\n".join(filter(None, [_short(name), heading, case.unit(name).label]))
                    columns[title] = _total(case, name, point)
    if "gain" in result:
        columns[GAINS[compared]] = [percent(gain) for gain in each(result["gain"])]
    show_table(list(columns), zip(*columns.values(), strict=True), left=2)
    if np.any(result["held"]):
        say("Where nothing flows, the yield stress holds the fluid still.")


def _short(name: str) -> str:
    return "ECD" if name == "equivalent_circulating_density" else label(name)
