"""A line's report as text, as HTML and as a data frame.

The report is taken by its fields, since its own module imports this one.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.tables import figure, html_table, html_text, percent, printable, text_table
from rheoduct._support.wording import counted

# Of the fields of a report and of its elements. The rest have none.
UNITS = {
    **dict.fromkeys(("length", "entrance_length", "head", "npsh_available", "distance"), "m"),
    **dict.fromkeys(("pressure", "margin", "margin_at_rest", "margin_at_shut_off"), "Pa"),
    **dict.fromkeys(("loss", "pressure_drop", "inlet_pressure", "outlet_pressure"), "Pa"),
    **dict.fromkeys(("elevation", "velocity_head", "surplus", "slack"), "Pa"),
    **dict.fromkeys(("pump_power", "shaft_power"), "W"),
    **dict.fromkeys(("npsh_required", "npsh_margin"), "m"),
    **dict.fromkeys(("flow_rate", "deposit_flow_rate"), "m^3/s"),
    "solids_rate": "kg/s",
    "specific_energy": "J/(kg*m)",
    **dict.fromkeys(("temperature", "outlet_temperature"), "K"),
    "heating": "W",
    "velocity": "m/s",
    "dose_wppm": "wppm",
}
# Shown only where some element has them.
_OCCASIONAL = {
    "dose_wppm": "dose in\nwppm",
    "drag_reduction": "drag\nreduction",
    "head": "head\nm",
    "shaft_power": "shaft power\nW",
    "efficiency": "efficiency",
    "best_efficiency_ratio": "flow over\nbest",
    "npsh_available": "NPSH\nm",
    "npsh_required": "NPSH\nrequired",
    "npsh_margin": "NPSH\nmargin",
    "outlet_pressure": "outlet\nPa abs",
    "outlet_temperature": "outlet\nK",
    "heating": "heating\nW",
}
SHARES = ("drag_reduction", "efficiency", "best_efficiency_ratio", "viscous_ratio")
_MOST_CASES = 20
_MOST_ELEMENTS, _GREATEST_LOSSES = 40, 8


class _Shown(NamedTuple):
    headings: list[str]
    rows: list[list[str]]
    left: int
    footer: list[str]


def as_text(report: Any) -> str:
    """A row for each element or, for a report on arrays, for each case."""
    headings, rows, left, footer = _shown(report)
    return "\n".join([text_table(headings, rows, left=left), *map(printable, footer)])


def as_html(report: Any) -> str:
    """The table of `as_text`, for a notebook."""
    headings, rows, left, footer = _shown(report)
    paragraphs = (f"<p>{html_text(line)}</p>" for line in footer)
    return "\n".join([html_table(headings, rows, left=left), *paragraphs])


def as_dataframe(report: Any) -> Any:
    """A row for each element and case, in SI. ``attrs["units"]`` holds the columns' units."""
    return frame_of(as_columns(report))


def point_columns(
    points: Any, names: Sequence[str], cases: Any, shape: tuple[int, ...]
) -> dict[str, NDArray[Any]]:
    """A row for each case and point, from fields of `shape` whose last axis is the points."""
    labels = {name: np.repeat(each, shape[-1]) for name, each in case_labels(cases).items()}
    return labels | {name: flat(getattr(points, name), shape) for name in ("element", *names)}


def frame_of(columns: dict[str, NDArray[Any]], **units: str) -> Any:
    """`units` are those that differ from a report's."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_dataframe needs pandas: pip install pandas") from error
    frame = pandas.DataFrame(columns)
    units = UNITS | units
    frame.attrs["units"] = {name: units[name] for name in frame if units.get(name)}
    return frame


def as_columns(report: Any) -> dict[str, NDArray[Any]]:
    """The columns of `as_dataframe`: the elements of the first case, then of the second."""
    shape, count = np.shape(report.pressure_drop), len(report.elements)
    cases = case_labels(report.pressure_drop) | {"flow_rate": flat(report.flow_rate, shape)}
    columns = {name: np.repeat(values, count) for name, values in cases.items()}
    columns["element"] = np.tile(np.arange(count), int(np.prod(shape)))
    for field in dataclasses.fields(report.elements[0]):
        if not field.name.startswith("_"):
            each = [flat(getattr(part, field.name), shape) for part in report.elements]
            columns[field.name] = np.stack(each, axis=1).ravel()
    return columns


def title(name: str, label: str | None) -> str:
    """Such as "pipe (riser)"."""
    return f"{name} ({label})" if label and label != name else name


def element_title(element: Any) -> str:
    return title(element.name, element.label)


def governing(report: Any) -> list[int]:
    """Those of any of its cases."""
    if (count := len(report.elements)) <= _MOST_ELEMENTS:
        return list(range(count))
    shape = np.shape(report.pressure_drop)
    loss, falls, head = (
        np.nan_to_num([flat(getattr(part, name), shape) for part in report.elements])
        for name in ("loss", "pressure_drop", "head")
    )
    fallen = falls.cumsum(axis=0)
    greatest = np.argsort(-loss.max(axis=1, initial=0), kind="stable")[:_GREATEST_LOSSES]
    chosen = (
        [0, count - 1],
        greatest,
        fallen.argmin(0),
        fallen.argmax(0),
        np.flatnonzero(head.any(1)),
    )
    return sorted(set(np.concatenate(chosen).tolist()))


def _shown(report: Any) -> _Shown:
    shown = _cases(report) if np.ndim(report.pressure_drop) else _elements(report)
    shown.footer.extend(f"Note: {note}" for note in report.notes)
    return shown


def _elements(report: Any) -> _Shown:
    parts, places = report.elements, governing(report)
    is_long = len(places) < len(parts)
    extra = [name for name in _OCCASIONAL if any(_number(part, name) for part in parts)]
    headings = ["element", "regime", "law", "velocity\nm/s", "Re", "f", "loss\nPa", "share"]
    headings += [_OCCASIONAL[name] for name in extra]
    rows = [
        [
            *(f"{place}: " * is_long + element_title(part), str(part.regime), str(part.law)),
            figure(_number(part, "velocity"), 3),
            *(figure(_number(part, name), 5) for name in ("reynolds", "friction_factor", "loss")),
            percent(_number(part, "share")),
            *(_occasional(part, name) for name in extra),
        ]
        for place, part in ((place, parts[place]) for place in places)
    ]
    drop, power = (float(flat(x, ())[0]) for x in (report.pressure_drop, report.pump_power))
    # At a duty point, or between two tanks, a total is zero but for its rounding.
    rounding = 1e-9 * (_number(report, "loss") or 0)
    drop = 0.0 if abs(drop) < rounding else drop
    footer = [f"pressure drop {drop:.6g} Pa, pump power {power:.5g} W"]
    if rest := [
        f"{name.replace('_', ' ')} {value:.6g} Pa"
        for name in ("elevation", "velocity_head", "slack")
        if abs(value := _number(report, name) or 0) > rounding
    ]:
        footer.append(f"of which loss {float(report.loss):.6g} Pa, {', '.join(rest)}")
    if surplus := _number(report, "surplus"):
        footer.append(f"the line needs no pump, and has a surplus of {surplus:.6g} Pa")
    if solids := _number(report, "solids_rate"):
        energy, limit = (_number(report, x) or 0 for x in ("specific_energy", "deposit_flow_rate"))
        footer.append(
            f"solids {figure(solids * 3.6)} t/h, at {figure(energy / 3.6, 3)} kWh for each tonne "
            "and kilometre" + f"; they deposit below {figure(limit)} m³/s" * (limit > 0)
        )
    if _number(report, "held"):
        footer.append("the yield stress holds the fluid still")
    if is_long:
        length = sum(_number(part, "length") or 0 for part in parts)
        footer.append(
            f"{len(parts):,} elements over {length:.6g} m, of which these lose most or have the "
            "highest or the lowest pressure; to_dataframe() has them all"
        )
    return _Shown(headings, rows, 3, footer)


def _cases(report: Any) -> _Shown:
    shape = np.shape(report.pressure_drop)
    count = int(np.prod(shape))
    places = _ends(count, _MOST_CASES)

    def column(value: Any) -> NDArray[Any]:
        return flat(value, shape, places)

    labels = case_labels(report.pressure_drop, places)
    velocities = np.array([column(part.velocity) for part in report.elements], float)
    regimes = zip(*(column(part.regime) for part in report.elements), strict=True)
    numbers = {
        "flow rate\nm³/s": column(report.flow_rate),
        "top velocity\nm/s": np.fmax.reduce(np.abs(velocities)),
        "pressure drop\nPa": column(report.pressure_drop),
        "loss\nPa": column(report.loss),
        "pump power\nW": column(report.pump_power),
    }
    columns = [[str(label) for label in values] for values in labels.values()]
    columns.append([", ".join(dict.fromkeys(filter(None, case))) for case in regimes])
    columns += [[figure(value) for value in values.tolist()] for values in numbers.values()]
    rows = [list(row) for row in zip(*columns, strict=True)]
    shown = _Shown([*labels, "regime", *numbers], rows, len(labels) + 1, [])
    return _with_gap(shown, count, "case")


def _ends(count: int, most: int) -> Sequence[int]:
    return range(count) if count <= most else [*range(most // 2), *range(count - most // 2, count)]


def _with_gap(shown: _Shown, count: int, noun: str) -> _Shown:
    if count > len(shown.rows):
        shown.rows.insert(len(shown.rows) // 2, ["..."] + [""] * (len(shown.headings) - 1))
        shown.footer.append(f"{counted(count, noun)}; to_dataframe() has them all")
    return shown


def _occasional(part: Any, name: str) -> str:
    value = _number(part, name)
    return percent(value) if name in SHARES else figure(value)


def _number(item: Any, name: str) -> float | None:
    """A field of a report of one case. None where it has no value."""
    number = float(flat(getattr(item, name), ())[0])
    return None if np.isnan(number) else number


def flat(
    value: Any, shape: tuple[int, ...] | None = None, places: Sequence[int] | None = None
) -> NDArray[Any]:
    """One value for each case, or for those at `places`. What is masked becomes NaN."""
    if np.ma.isMaskedArray(value) and value.dtype.kind == "f":
        value = value.filled(np.nan)
    cases = np.broadcast_to(np.asarray(value), np.shape(value) if shape is None else shape)
    return cases.reshape(-1) if places is None else np.asarray(cases.flat[np.array(places, int)])


def case_labels(cases: Any, places: Sequence[int] | None = None) -> dict[str, NDArray[Any]]:
    """What tells the cases apart: xarray's coordinates, pandas's index, or their numbers."""
    shape = np.shape(cases)
    if not shape:
        return {}
    numbers = np.arange(np.prod(shape)) if places is None else np.array(places, int)
    if hasattr(cases, "dims"):
        indices = zip(cases.dims, np.unravel_index(numbers, shape), strict=True)
        return {str(dim): np.asarray(cases[dim])[index] for dim, index in indices}
    if hasattr(cases, "index") and len(shape) == 1:
        return {"case": np.asarray(cases.index)[numbers]}
    return {"case": numbers}
