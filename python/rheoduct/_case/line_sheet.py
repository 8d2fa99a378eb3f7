"""The tables and sentences of a solved line."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rheoduct._case.results import TOTALS, Result
from rheoduct._case.wording import GAINS, Described, effect, label, subject
from rheoduct._line.display import SHARES
from rheoduct._report import Block, Grid
from rheoduct._support.tables import figure, percent

_ASIDES = ("restart_pressure", "transition_flow_rate", "bottom_hole_pressure")
# Any other number in an element's report gets a column in a second table, where it is set.
_NOT_OCCASIONAL = (
    *("velocity", "reynolds", "flow_index", "friction_factor", "loss_coefficient", "loss"),
    *("pressure_drop", "share", "length", "entrance_length"),
)
_HEADINGS = {"dose_wppm": "Dose at\nits inlet", "outlet_pressure": "Absolute at\nits outlet"}


def blocks(
    case: Described, result: Result, shown: list[int], points: Iterable[Block]
) -> Iterator[Block]:
    """`shown` are the places of the elements that get a row, and `points` those along the line."""
    if case.listed:
        yield from _list(case, result)
    else:
        yield from _elements(case, result, shown) if shown else ()
        yield from points
        yield _totals(case, result)
        yield from _remarks(case, result)
    yield from result["remarks"][:1]  # The range of the laws comes first.
    if "drops_by_law" in result and not case.listed:
        unit, drops = case.unit("pressure_drop"), result["drops_by_law"].items()
        each = ", ".join(f"{figure(unit.of(x))} ({law})" for law, x in drops if math.isfinite(x))
        yield f"At this flow the pressure drops in {unit.label} are {each}."
    yield from result["remarks"][1:]


def _points(result: Result) -> dict[str, Result]:
    others = [*result.get("laws", {}).values(), *filter(None, [result.get("baseline")])]
    return {point["name"]: point for point in (result, *others)}


def _shown_totals(case: Described, result: Result) -> list[str]:
    """The totals that say something about this case."""
    hidden = {"mass_flow_rate"} - case.display.keys()
    if not _has_surplus(case, result):
        hidden.add("surplus")
    if "standpipe_pressure" in result:
        hidden.add("inlet_pressure")
    known = (name for name in TOTALS if not np.isnan(result.get(name, np.nan)).all())
    return [name for name in known if name not in hidden]


def _has_surplus(case: Described, result: Result) -> bool:
    """Pumps that deliver against a given pressure have nothing to spare."""
    is_wanted = case.unknown != "pressure_drop" and np.any(result["pump_gain"] > 0)
    return bool(np.any(result["surplus"] > 0) and not is_wanted)


def _elements(case: Described, result: Result, shown: list[int]) -> Iterator[Block]:
    elements = result["elements"]
    names = [name for name in elements[0] if name not in _NOT_OCCASIONAL]
    extra = [name for name in names if any(_is_set(each[name]) for each in elements)]

    numbered = [(place + 1, elements[place]) for place in shown]

    def titled(title: str, name: str) -> str:
        return f"{title}\n{case.unit(name).label}".rstrip()

    def cell(element: Result, name: str, digits: int = 4) -> str:
        if name in SHARES:
            return percent(element[name])
        unit, scale = case.unit(name), result["loss"] * name.endswith(("loss", "pressure"))
        return figure(unit.of(element[name]), digits, beside=scale / unit.size)

    headings = ["", "Element", "Regime", "Law", titled("V", "velocity"), "Re", "f or K"]
    headings += [titled("Loss", "loss"), "Share"]
    rows = [
        [
            *(str(number), _title(element), _regime(element), element["law"]),
            *(cell(element, name, 3) for name in ("velocity", "reynolds")),
            cell(element, "friction_factor" if element["length"] else "loss_coefficient", 3),
            cell(element, "loss"),
            percent(element["share"], ".0f"),
        ]
        for number, element in numbered
    ]
    yield Grid(headings, rows, left=4)
    if len(shown) < len(elements):
        yield (
            f"Of the {len(elements):,} elements these are the ends, the pumps, those that lose "
            "most, and those with the highest and the lowest pressure. --csv and --json have all.\n"
        )
    rows = [
        [str(number), _title(element), *(cell(element, name) for name in extra)]
        for number, element in numbered
    ]
    if rows := [row for row in rows if any(row[2:])]:
        titles = (titled(_HEADINGS.get(x, label(x).replace(" ", "\n", 1)), x) for x in extra)
        yield Grid(["", "Element", *titles], rows, left=2)


def _is_set(value: object) -> bool:
    return isinstance(value, float) and value != 0 and math.isfinite(value)


def _regime(element: Result) -> str:
    return " to ".join(dict.fromkeys(filter(None, [element["regime"], element["outlet_regime"]])))


def _title(element: Result) -> str:
    title = element["name"] + ("" if element["count"] == 1 else f" × {element['count']}")
    return f"{title} ({element['label']})" if element["label"] else str(title)


def _totals(case: Described, result: Result) -> Grid:
    points = _points(result)
    rows = []
    for name in _shown_totals(case, result):
        title = f"{label(name)}, {case.unit(name).label}".removesuffix(", ")
        title += " (solved)" * (name == case.unknown)
        rows.append([title, *(_total(case, name, x)[0] for x in points.values())])
        if name == "pressure_drop":
            parts, size = [_parts_of_drop(x) for x in points.values()], case.unit(name).size
            rows += [
                [f"  {part}", *(figure(each[part] / size) for each in parts)]
                for part in parts[0]
                if part.startswith("lost") or any(_is_set(each[part]) for each in parts)
            ]
    return Grid(["", *(points if len(points) > 1 else ["value"])], rows, title="The whole line")


def _total(case: Described, name: str, point: Result) -> list[str]:
    """Its cell, or one for each value of a list."""
    unit = case.unit(name)
    values = np.broadcast_to(
        point.get(name, math.nan), case.listed.values.shape if case.listed else 1
    )
    if name == "nps":
        return [f"{x:g}" if _is_set(x) else "" for x in values]
    if name == "shutdown_time":
        return ["no limit" if x == math.inf else figure(unit.of(x)) for x in values]
    if name == "restart_pressure":
        return ["none" if x < 0 else figure(unit.of(x)) for x in values]
    # At a duty point, or between two tanks, a drop is zero but for its rounding.
    scales = np.broadcast_to(point["loss"] * (name == "pressure_drop") / unit.size, values.shape)
    return [figure(unit.of(x), beside=scale) for x, scale in zip(values, scales, strict=True)]


def _parts_of_drop(point: Result) -> dict[str, float]:
    """They add up to the pressure drop."""
    parts = {f"lost in {place}": loss for place, loss in _losses(point).items()}
    if point["flow_rate"] < 0:
        parts = {part: -loss for part, loss in parts.items()}
    parts |= {"elevation": point["elevation"], "velocity head": point["velocity_head"]}
    parts["spent in slack flow"] = 0.0 if point["held"] else point["slack"]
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


def _remarks(case: Described, result: Result) -> Iterator[str]:
    """What a zero or a negative number in the tables means."""
    symbol, size = case.unit("pressure_drop")
    restart = result.get("restart_pressure", 0.0)
    amount = f"{figure(abs(restart) / size)} {symbol}"
    if result["held"]:
        start = f" It starts at a drop of {amount}." * (restart >= 0)
        yield f"Nothing flows: the yield stress holds the fluid still.{start}"
    if restart < 0 and result["pump_gain"] > 0:
        if restart < result["pressure_drop"]:
            yield "After a stop, the pumps can restart the line."
    elif restart < 0:
        yield (
            "The line needs no pressure to restart. It flows by itself unless the pressure at its "
            f"outlet is at least {amount} above that at its inlet."
        )
    if result["flow_rate"] < 0:
        yield "The flow is negative: it runs from the outlet to the inlet."
    elif _has_surplus(case, result):
        yield "The drop is negative: the line has pressure to spare, which a valve must take up."
    if min(result["pump_gain"], result["pressure_drop"], result["flow_rate"]) > 0:
        yield "The pump power includes a pump outside the line, which supplies the pressure drop."
    if result.get("dose_wppm") == 0:
        yield "No polymer is needed: the line keeps within the given pressure drop without it."
    if "baseline" in result:
        yield _verdict(case, result)


def _verdict(case: Described, result: Result) -> str:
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


def _list(case: Described, result: Result) -> Iterator[Block]:
    assert case.listed
    field, values, typed_unit = case.listed
    points, compared = _points(result), case.compared

    def each(value: Any) -> list[Any]:
        return list(np.broadcast_to(value, values.shape).tolist())

    asides = set(_ASIDES) - ({"restart_pressure"} if "outlet_temperature" in result else set())
    asides -= {"bottom_hole_pressure"} if field == "operation.pumped" else set()
    regimes = zip(*(each(element["regime"]) for element in result["elements"]), strict=True)
    columns = {
        f"{field}\n{typed_unit}".rstrip(): [f"{value:.6g}" for value in values],
        "Regime": [", ".join(dict.fromkeys(filter(None, row))) for row in regimes],
    }
    for name in _shown_totals(case, result):
        varies = len({x for x in each(result[name]) if not math.isnan(x)}) > 1
        is_listed = field == f"operation.{name}" and case.unit(name).label == typed_unit
        if name == case.unknown or (varies and not is_listed and name not in asides):
            side_by_side = name in (case.unknown, "equivalent_circulating_density")
            shown = points if side_by_side and len(points) > 1 else {"": result}
            for heading, point in shown.items():
                if name in point:
                    title = "\n".join(
                        filter(None, [label(name, short=True), heading, case.unit(name).label])
                    )
                    columns[title] = _total(case, name, point)
    if "gain" in result:
        columns[GAINS[compared]] = [percent(gain) for gain in each(result["gain"])]
    yield Grid(list(columns), list(zip(*columns.values(), strict=True)), left=2)
    if np.any(result["held"]):
        yield "Where nothing flows, the yield stress holds the fluid still."
