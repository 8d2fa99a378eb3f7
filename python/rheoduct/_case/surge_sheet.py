"""A case's surge as data, tables, sentences and plots."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import rheoduct as rd
from rheoduct._case.inputs import Listed
from rheoduct._case.settings import DisplayUnit, unit_for
from rheoduct._case.wording import label
from rheoduct._report import Block, Draw, Grid, Rows
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.tables import figure, heading
from rheoduct._support.wording import in_case_terms

Display = dict[str, DisplayUnit]

_FURTHER = ("final_cavity_volume", "time_step", "wave_speed_adjustment", "rigid_length")


def extremes(solution: Any) -> dict[str, Any]:
    """Over the whole line, with absolute pressures."""
    surge = solution.surge
    found = {} if solution.closing_time is None else {"closing_time": solution.closing_time}
    found["surge_highest_pressure"] = surge.envelope.highest.max(axis=-1)
    found["surge_lowest_pressure"] = surge.envelope.lowest.min(axis=-1)
    if solution.rating_margin is not None:
        found["surge_margin"] = surge.margin
    return found | {"cavity_volume": surge.cavity_volume}


def sweep_outputs(solution: Any) -> dict[str, Any]:
    """With flags whose means are shares of the samples."""
    found = extremes(solution)
    volume = found.pop("cavity_volume")
    found["column_parts"] = np.where(np.isnan(volume), np.nan, volume > 0)
    if "surge_margin" in found and solution.closing_time is None:
        margin = found["surge_margin"]
        found["over_rating_in_surge"] = np.where(np.isnan(margin), np.nan, margin < 0)
    return found


def as_dict(solution: Any) -> dict[str, Any]:
    surge = solution.surge
    result = {"event": solution.event._name, "place": in_case_terms(surge.place)}
    result |= {"highest": surge.highest, "lowest": surge.lowest} | extremes(solution)
    result |= {name: getattr(surge, name) for name in _FURTHER}
    history = {name: getattr(surge, name) for name in ("time", "pressure", "flow_rate")}
    return result | {"history": history, "envelope": _envelope(solution)}


def _envelope(solution: Any) -> dict[str, Any]:
    envelope = solution.surge.envelope
    names = ["distance", "elevation", "steady", "highest", "lowest"]
    names += ["margin"] * (solution.rating_margin is not None)
    return {"element": envelope.element + 1} | {name: getattr(envelope, name) for name in names}


def _unit(name: str, display: Display) -> DisplayUnit:
    keys = {"distance": "distance", "elevation": "length"}
    return display[keys.get(name, "pressure")]


def _finite(values: Any) -> Any:
    return np.where(np.isinf(values), np.nan, values)


def as_rows(solution: Any, listed: Listed | None, display: Display) -> Rows:
    if listed:
        columns = {heading(listed.field, listed.unit): listed.values}
        for name, values in extremes(solution).items():
            unit = unit_for(name, display)
            columns[heading(name, unit.label)] = unit.of(values)
    else:
        found = _envelope(solution)
        columns = {"element": found.pop("element")}
        for name, values in found.items():
            unit = _unit(name, display)
            is_pressure = name in ("steady", "highest", "lowest")
            title = f"{name}_absolute_pressure" if is_pressure else name
            columns[heading(title, unit.label)] = unit.of(_finite(values))
    cells = (column.tolist() for column in np.broadcast_arrays(*columns.values()))
    return list(columns), [list(row) for row in zip(*cells, strict=True)]


def blocks(solution: Any, listed: Listed | None, display: Display) -> Iterator[Block]:
    surge, event = solution.surge, solution.event._name.replace("_", " ")
    yield ""
    if listed:
        units = {name: unit_for(name, display) for name in extremes(solution)}
        titles = [f"{label(name)}\n{unit.label}" for name, unit in units.items()]
        rows = [[figure(x) for x in row] for row in as_rows(solution, listed, display)[1]]
        headings = [f"{listed.field}\n{listed.unit}", *titles]
        yield Grid(headings, rows, left=0, title=f"The surge after the {event}")
    else:
        yield _governing(solution, display, f"The surge after the {event}")
        if solution.closing_time == 0:
            yield "The valve may shut at once: the surge stays within the rating."
        elif solution.closing_time is not None:
            time = figure(solution.closing_time, 3)
            yield f"The shortest closing time that keeps within the rating is {time} s."
        elif 0 <= surge.margin < np.inf:
            yield "The surge stays within the rating."
    yield from surge._remarks()


def _governing(solution: Any, display: Display, title: str) -> Grid:
    surge, columns = solution.surge, _envelope(solution)
    elements = columns.pop("element")
    gauge = {name: columns[name] - ATMOSPHERE for name in ("steady", "highest", "lowest")}
    shown = {name: _unit(name, display).of(_finite(x)) for name, x in (columns | gauge).items()}
    headings = [
        f"{name.capitalize()}\n{'gauge' * (name in gauge)}\n{_unit(name, display).label}"
        for name in shown
    ]
    rows = [
        [
            reason,
            f"{elements[point]} {surge.envelope.names[elements[point] - 1]}",
            *(figure(x[point], 4, beside=np.nanmax(np.abs(x))) for x in shown.values()),
        ]
        for reason, point in surge.governing_points()
    ]
    return Grid(["Point", "Element", *headings], rows, left=2, title=title)


def plots(solution: Any, listed: Listed | None, display: Display) -> dict[str, Draw]:
    if listed:
        found = extremes(solution)
        return {"surge": partial(_curve, found, next(iter(found)), listed, display)}
    return {
        "surge": partial(_envelope_plot, solution.surge, display),
        "history": partial(_history, solution.surge, display),
    }


def _envelope_plot(surge: Any, display: Display, ax: Any) -> None:
    along = None if display["distance"].size == 1 else display["distance"]  # Metres may become km.
    rd.plot.surge(surge, length_unit=along, height_unit=display["length"], ax=ax)


def _history(surge: Any, display: Display, ax: Any) -> None:
    rd.plot.surge_history(surge, unit=display["pressure"], ax=ax)


def _curve(found: Any, name: str, listed: Listed, display: Display, ax: Any) -> None:
    from rheoduct.plot._axes import BLUE, add_grid, plain

    unit, order = unit_for(name, display), np.argsort(listed.values)
    values = np.broadcast_to(found[name], order.shape)
    ax.plot(listed.values[order], unit.of(values[order]), "o-", color=BLUE, markersize=3)
    ax.set_xlabel(plain(", ".join(filter(None, [listed.field, listed.unit]))))
    ax.set_ylabel(plain(f"{label(name)}, {unit.label}"))
    add_grid(ax)
