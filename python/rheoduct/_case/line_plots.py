"""The plots that suit a solved line."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

import rheoduct as rd
from rheoduct._case.inputs import Listed
from rheoduct._case.points import follows_terrain
from rheoduct._case.settings import DisplayUnit, unit_for
from rheoduct._case.solution import CaseSolution
from rheoduct._case.wording import label
from rheoduct._report import Draw, OnRequest

Display = dict[str, DisplayUnit]


def plots_of(solution: CaseSolution, unknown: str, display: Display) -> dict[str, Draw]:
    """By their kinds. Those that suit the case best come first."""
    points = {
        x.name: x for x in solution.side_by_side if np.isfinite(x.flow_rate * x.pressure_drop)
    }
    line, fluid, pressure = solution.line, solution.fluid, display["pressure"]
    length, distance = display["length"], display["distance"]

    def profiles() -> Any:
        found = {name: x.profile() for name, x in points.items()}
        found = {name: x for name, x in found.items() if np.isfinite(x.pressure).all()}
        return found if len(found) > 1 else solution.profile()

    def pump(ax: Any) -> None:
        fluids = {name: x.fluid for name, x in points.items() if name not in solution.laws}
        shown = fluids if len(fluids) > 1 else fluid
        units = {"flow_unit": display["flow_rate"], "head_unit": length}
        rd.plot.system_curve(line, shown, solution.pressure_drop, **units, ax=ax)

    plots: dict[str, Draw] = {
        "ecd": lambda ax: rd.plot.circulating_density(
            profiles(), unit=display["density"], length_unit=length, ax=ax
        ),
        "profile": lambda ax: rd.plot.profile(
            profiles(),
            length_unit=None if distance.size == 1 else distance,
            height_unit=length,
            ax=ax,
        ),
        "drag-reduction": lambda ax: rd.plot.drag_reduction(
            line, fluid, solution.flow_rate, unit=pressure, length_unit=distance, ax=ax
        ),
        "pump": pump,
        "pressure": lambda ax: rd.plot.pressure(
            {name: x.report() for name, x in points.items()},
            unit=pressure,
            length_unit=distance,
            ax=ax,
        ),
    }
    is_well, parts = solution.back_pressure is not None, solution.report().elements
    has_pump = any(np.isfinite(part.head) for part in parts)
    is_dosed = getattr(fluid, "dose_wppm", None) is not None
    is_hilly, is_slack = follows_terrain(solution), solution.report().slack > 0
    suits = {
        "ecd": is_well,
        "profile": is_hilly and not is_well,
        # These two are of a line that is full.
        "drag-reduction": is_dosed and unknown != "flow_rate" and not is_slack,
        "pump": has_pump and unknown == "flow_rate" and not is_slack,
        "pressure": is_well or not is_hilly,
    }
    others = {kind: OnRequest(plots[kind]) for kind in plots if not suits[kind] and kind != "ecd"}
    return {**{kind: plots[kind] for kind in plots if suits[kind]}, **others}


def curve_of(solution: CaseSolution, result: str, listed: Listed, display: Display) -> Draw:
    """A result against the values of the case's list."""
    points = {each.name: each for each in solution.side_by_side}
    return partial(_draw_curve, points, result, listed, unit_for(result, display))


def _draw_curve(
    points: Mapping[str, CaseSolution], result: str, listed: Listed, unit: DisplayUnit, ax: Any
) -> None:
    from rheoduct.plot._axes import add_grid, add_legend, plain, series

    field, values, typed_unit = listed
    order = np.argsort(values)
    for name, point, colour in series(points, CaseSolution):
        if (found := getattr(point, result)) is not None:
            shown = unit.of(np.broadcast_to(found, values.shape)[order])
            ax.plot(values[order], shown, "o-", color=colour, markersize=3, label=name)
    if values.min() > 0 and values.max() > 50 * values.min():
        ax.set_xscale("log")
    ax.set_xlabel(plain(", ".join(filter(None, [field, typed_unit]))))
    ax.set_ylabel(plain(f"{label(result)}, {unit.label}"))
    add_grid(ax)
    if len(ax.lines) > 1:
        add_legend(ax)
