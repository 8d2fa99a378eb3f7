"""The plots that suit a solved line."""

from functools import partial
from typing import Any

import numpy as np

import rheoduct as rd
from rheoduct._case.curves import Curves
from rheoduct._case.inputs import Listed
from rheoduct._case.points import follows_terrain
from rheoduct._case.settings import DisplayUnit, unit_for
from rheoduct._case.solution import CaseSolution, known_ends
from rheoduct._case.wording import label
from rheoduct._report import Draw, OnRequest
from rheoduct._support.errors import collect_range_warnings, errstate

Display = dict[str, DisplayUnit]


def plots_of(solution: CaseSolution, unknown: str, display: Display) -> dict[str, Draw]:
    """By their kinds. Those that suit the case best come first."""
    is_well, report = solution.back_pressure is not None, solution.report()
    has_pump = any(np.isfinite(part.head) for part in report.elements)
    is_dosed = getattr(solution.fluid, "dose_wppm", None) is not None
    is_hilly, is_full = follows_terrain(solution), not report.slack > 0
    kinds = {"ecd": (_ecd, True)} if is_well else {}
    kinds |= {"gradient": (_gradient, True)} if solution.solids_rate is not None else {}
    kinds |= {
        "profile": (_profile, is_hilly and not is_well),
        "drag-reduction": (_drag_reduction, is_dosed and unknown != "flow_rate" and is_full),
        "pump": (_pump, has_pump and unknown in ("flow_rate", "speed_ratio")),
        "pressure": (_pressure, is_well or not is_hilly),
    }
    if solution.outlet_temperature is not None:
        # A line that cools may have three flows for one drop, which its curve shows.
        first = {"system": (_system, unknown == "flow_rate" and solution.flow_rate > 0)}
        kinds = first | kinds | {"temperature": (_temperature, True)}
    plots: dict[str, Draw] = {}
    for kind, (draw, suits) in sorted(kinds.items(), key=lambda item: not item[1][1]):
        drawn: Draw = partial(draw, solution, display)
        plots[kind] = drawn if suits else OnRequest(drawn)
    return plots


def _solved(solution: CaseSolution) -> dict[str, CaseSolution]:
    return {x.name: x for x in solution.side_by_side if np.isfinite(x.flow_rate * x.pressure_drop)}


def _profiles(solution: CaseSolution) -> Any:
    found = {name: x.profile() for name, x in _solved(solution).items()}
    found = {name: x for name, x in found.items() if np.isfinite(x.pressure).all()}
    return found if len(found) > 1 else solution.profile()


def _ecd(solution: CaseSolution, display: Display, ax: Any) -> None:
    units = {"unit": display["density"], "length_unit": display["length"]}
    rd.plot.circulating_density(_profiles(solution), **units, ax=ax)


def _profile(solution: CaseSolution, display: Display, ax: Any) -> None:
    along = None if display["distance"].size == 1 else display["distance"]  # Metres may become km.
    rd.plot.profile(_profiles(solution), length_unit=along, height_unit=display["length"], ax=ax)


def _drag_reduction(solution: CaseSolution, display: Display, ax: Any) -> None:
    units = {"unit": display["pressure"], "length_unit": display["distance"]}
    rd.plot.drag_reduction(solution.line, solution.fluid, solution.flow_rate, **units, ax=ax)


def _pump(solution: CaseSolution, display: Display, ax: Any) -> None:
    fluids = {name: x.fluid for name, x in _solved(solution).items() if name not in solution.laws}
    shown = fluids if len(fluids) > 1 else solution.fluid
    units: Any = {"flow_unit": display["flow_rate"], "head_unit": display["length"]}
    ends = {
        "outlet_pressure": solution.outlet_pressure,
        "vapour_pressure": solution.vapour_pressure,
    }
    rd.plot.system_curve(solution.line, shown, solution.pressure_drop, **ends, **units, ax=ax)


def _gradient(solution: CaseSolution, display: Display, ax: Any) -> None:
    own = {name: x for name, x in _solved(solution).items() if name not in solution.laws}
    slurries = {name: x.fluid for name, x in own.items() if x.solids_rate is not None}
    shown: Any = slurries if len(slurries) > 1 else solution.fluid
    pressure, distance = display["pressure"], display["distance"]
    unit = f"{pressure.label}/{distance.label}", pressure.size / distance.size
    rd.plot.slurry_gradient(
        solution.line,
        shown,
        solution.flow_rate,
        unit=unit,
        velocity_unit=display["velocity"],
        ax=ax,
    )


def _system(solution: CaseSolution, display: Display, ax: Any) -> None:
    flows, per_x, per_y = (
        solution.flow_rate * np.geomspace(1e-3, 1.5, 120),
        display["flow_rate"],
        display["pressure"],
    )
    with collect_range_warnings(), errstate(invalid="nan"):
        drops = solution.line.pressure_drop(solution.fluid, flows, **known_ends(vars(solution)))
    curves = {"The line": per_y.of(drops), "This case": per_y.of(solution.pressure_drop)}
    Curves(per_x.of(flows), curves, f"Flow rate, {per_x.label}", f"Pressure drop, {per_y.label}")(
        ax
    )


def _temperature(solution: CaseSolution, display: Display, ax: Any) -> None:
    unit, along, profile = display["temperature"], display["distance"], solution.profile()
    curves = {"Fluid": unit.of(profile.temperature)}
    titles = f"Distance along the pipe, {along.label}", f"Temperature, {unit.label}"
    Curves(along.of(profile.distance), curves, *titles)(ax)


def _pressure(solution: CaseSolution, display: Display, ax: Any) -> None:
    reports = {name: x.report() for name, x in _solved(solution).items()}
    rd.plot.pressure(reports, unit=display["pressure"], length_unit=display["distance"], ax=ax)


def curve_of(solution: CaseSolution, result: str, listed: Listed, display: Display) -> Draw:
    """A result against the values of the case's list."""
    unit, found = (
        unit_for(result, display),
        {x.name: getattr(x, result) for x in solution.side_by_side},
    )
    return Curves(
        listed.values,
        {name: unit.of(values) for name, values in found.items() if values is not None},
        ", ".join(filter(None, [listed.field, listed.unit])),
        f"{label(result)}, {unit.label}".removesuffix(", "),
        marker="o",
    )
