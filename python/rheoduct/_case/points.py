"""The points along a solved line: those that govern its design, and all of them as a table."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rheoduct._case.inputs import Listed
from rheoduct._case.settings import DisplayUnit, unit_for
from rheoduct._case.solution import CaseSolution
from rheoduct._case.well import annulus_of
from rheoduct._case.wording import label
from rheoduct._line import runs_of
from rheoduct._report import Block, Grid, Rows
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.tables import figure, heading

Display = dict[str, DisplayUnit]
Columns = dict[str, Any]

_ECD = "equivalent_circulating_density"
_MOST_ROWS_SHOWN = 200


def follows_terrain(solution: CaseSolution) -> bool:
    """Whether points between the line's ends may decide its design."""
    if np.all(solution.report().held):  # A yield stress leaves the pressures inside open.
        return False
    is_surveyed = any(hasattr(run, "elevation") for run in runs_of(solution.line.elements))
    is_slack = np.any(solution.report().slack > 0)
    return bool(is_surveyed or is_slack or solution.rating_margin is not None)


def columns_of(solution: CaseSolution) -> Columns:
    """In SI, with the points along the last axis. What the line does not have is left out."""
    profile = solution.profile()
    names = [name for name in profile.columns() if name != "case"]
    columns = {
        name: np.broadcast_to(getattr(profile, name), profile.pressure.shape) for name in names
    }
    columns["element"] = columns["element"] + 1
    columns["gauge_pressure"] = profile.pressure - ATMOSPHERE
    if solution.back_pressure is not None:
        start = annulus_of(solution.line)[0]
        x = columns["distance"]
        # Where the annulus has no point of its own at the bottom, it shares the bit's.
        is_bit = (np.roll(profile.element, -1) == start) & (np.roll(x, -1, axis=-1) > x)
        in_annulus = (profile.element >= start) | is_bit
        columns["measured_depth"] = np.where(in_annulus, x[..., -1:] - x, x - x[..., :1])
        columns["depth"] = columns["elevation"][..., -1:] - columns["elevation"]
        columns[_ECD] = np.where(in_annulus, profile.equivalent_circulating_density, np.nan)
    return {name: x for name, x in columns.items() if np.isfinite(x).any()}


def governing(solution: CaseSolution) -> list[dict[str, Any]]:
    """For one case: each point that governs, with the reason."""
    columns = columns_of(solution)
    return [
        {"point": reason} | {name: x[point].item() for name, x in columns.items()}
        for reason, point in solution.profile().governing_points()
    ]


def as_rows(solution: CaseSolution, listed: Listed | None, display: Display) -> Rows:
    """A row for each point, of each fluid or law and each value of a list."""
    rows: list[list[Any]] = []
    names = list(columns_of(solution))
    for each in solution.side_by_side:
        found = columns_of(each)
        columns = [listed.values[:, None]] if listed else []
        for name in names:
            unit, values = _unit(name, display), found.get(name, np.nan)
            columns.append(
                unit.of(np.where(np.isinf(values), np.nan, values)) if unit.label else values
            )
        cells = (column.ravel().tolist() for column in np.broadcast_arrays(*columns))
        rows += [[each.name, *row] for row in zip(*cells, strict=True)]
    first = ["case", heading(listed.field, listed.unit)] if listed else ["case"]
    return first + [heading(x.removesuffix("_wppm"), _unit(x, display).label) for x in names], rows


def blocks(solution: CaseSolution, display: Display, *, every_point: bool) -> Iterator[Block]:
    """For one case."""
    is_well, is_hilly = solution.back_pressure is not None, follows_terrain(solution)
    if not (is_well or is_hilly or every_point):
        return
    profile, columns = solution.profile(), columns_of(solution)
    if "pressure" not in columns:
        return
    if every_point:
        count = len(profile.element)
        some = np.unique(np.linspace(0, count - 1, _MOST_ROWS_SHOWN).round().astype(int))
        points = [("slack behind it" * bool(profile.slack[k]), k) for k in some]
        yield _grid("The points along the line", solution, columns, points, display)
        if count > len(some):
            yield f"These are {len(some)} of {count:,} points; --csv and --json have them all.\n"
    elif is_hilly and (solution.rating_margin is not None or not is_well):
        points = profile.governing_points()
        yield _grid("The points that govern", solution, columns, points, display)
    if _ECD in columns and not every_point:
        along = np.flatnonzero(np.isfinite(columns[_ECD]))
        marked = dict.fromkeys(
            [along[0], *along[np.diff(profile.element, append=-1)[along] != 0]], ""
        )
        marked[np.nanargmax(columns[_ECD])] = "highest ECD"
        yield _grid(
            "Up the annulus", solution, columns, [(marked[k], k) for k in sorted(marked)], display
        )
    if profile.slack_length > 0:
        length = display["distance"]
        yield (
            f"The pipe runs slack, which means part full and at the vapour pressure, over "
            f"{figure(length.of(profile.slack_length))} {length.label}.\n"
        )
    if solution.inlet_pressure is None and solution.outlet_pressure is None and not is_well:
        yield (
            "The case gives the pressure at neither end, so the pressures at these points are "
            "those with the outlet open to the air. Give outlet_pressure in [operation].\n"
        )


def _grid(
    title: str, solution: CaseSolution, columns: Columns, points: list[Any], display: Display
) -> Grid:
    hidden = {"element", "pressure", "slack"} | (
        {"distance", "elevation", "head"} if _ECD in columns else set()
    )
    first = ("distance", "elevation", "measured_depth", "depth", "gauge_pressure")
    names = [x for x in dict.fromkeys((*first, *columns)) if x in columns and x not in hidden]

    def cell(name: str, point: int) -> str:
        unit, values = _unit(name, display), columns[name]
        if not np.isfinite(values[point]):
            return ""
        scale = np.abs(values[np.isfinite(values)]).max() / unit.size
        return figure(unit.of(values[point]), 4, beside=scale)

    titles = solution.profile().names
    rows = [
        [
            reason,
            f"{(k := columns['element'][point])} {titles[k - 1]}",
            *(cell(x, point) for x in names),
        ]
        for reason, point in points
    ]
    headings = (
        "\n".join([*label(x, short=True).split(" ", 1), _unit(x, display).label]) for x in names
    )
    return Grid(["Point", "Element", *headings], rows, left=2, title=title)


def _unit(name: str, display: Display) -> DisplayUnit:
    """A report has an elevation and a slack too, which are pressures."""
    if name in ("elevation", "depth", "measured_depth"):
        return display["length"]
    return DisplayUnit("", 1) if name == "slack" else unit_for(name, display)
