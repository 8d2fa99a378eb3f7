"""`rheoduct run`."""

import warnings
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

import rheoduct as rd
from rheoduct.cli import _network, _results, _run_tables
from rheoduct.cli._files import check_csv, check_plot, save_csv, save_plot
from rheoduct.cli._notes import taking_notes
from rheoduct.cli._options import CaseFile, Csv, Example, FluidFile, Json, Plot, open_case
from rheoduct.cli._wording import LABELS, unit_of

if TYPE_CHECKING:
    from rheoduct._case import Case, CaseSolution


class PlotKind(StrEnum):
    PRESSURE = "pressure"
    PUMP = "pump"
    DRAG_REDUCTION = "drag-reduction"
    FLOW = "flow"
    REGIME = "regime"


def run(
    case_file: CaseFile = None,
    example: Example = False,
    json: Json = False,
    plot: Plot = None,
    fluid: FluidFile = None,
    csv: Csv = None,
    plot_kind: Annotated[
        PlotKind | None, typer.Option(help="What --plot shows. By default, what suits the case.")
    ] = None,
    roughness: Annotated[
        str | None,
        typer.Option(metavar="VALUE", help='Of an EPANET file\'s pipes: "0.1 mm", or a material.'),
    ] = None,
) -> None:
    """Find the pressure drop, flow, diameter or dose of a line, or the flows in a network.

    In place of a case file it takes an EPANET .inp file, with --fluid.
    """
    from rheoduct._case.network import NetworkCase
    from rheoduct._case.recipe import in_case_terms

    if plot_kind and not plot:
        raise typer.BadParameter("--plot-kind needs --plot FILE")
    with taking_notes(reword=in_case_terms) as notes:
        check_plot(plot)
        check_csv(csv, case_file, fluid)
        case = open_case(case_file, example, fluid, roughness)
        if isinstance(case, NetworkCase):
            result, show = _network.run(case, plot, plot_kind, csv)
            return notes.finish(result, json, show)
        if plot_kind in (PlotKind.FLOW, PlotKind.REGIME):
            raise ValueError(f"--plot-kind {plot_kind} is for a network")
        solution = _solve(case)
        result = _results.describe_case(case, solution)
        save_plot(plot, lambda ax: _draw(case, solution, plot_kind, ax))
        if csv:
            save_csv(csv, *_results.as_rows(case, result))
        notes.finish(result, json, lambda: _run_tables.show(case, result))


def _solve(case: "Case") -> "CaseSolution":
    """In a list of values, one without a solution leaves a gap and a note."""
    try:
        return case.solve()
    except rd.CaseError as error:
        if case.listed is None:
            raise
        with rd.errstate(invalid="nan"):
            solution = case.solve()
        if np.all(np.isnan(getattr(solution, str(case.unknown)))):
            raise
        warnings.warn(f"the blank rows have no solution. {error}", stacklevel=1)
        return solution


def _draw(case: "Case", solution: "CaseSolution", kind: PlotKind | None, ax: Any) -> None:
    points = _results.solutions_of(case, solution)
    if case.listed:
        if kind:
            raise ValueError(
                f"--plot-kind is for one operating point; {case.listed.field} is a list"
            )
        return _draw_curve(case, points, ax)
    points = {name: x for name, x in points.items() if np.isfinite(x.flow_rate * x.pressure_drop)}
    units = {"unit": case.display["pressure"], "length_unit": case.display["length"]}
    match kind or _usual_plot(case, solution):
        case PlotKind.PUMP:
            fluids = {
                name: x.fluid for name, x in points.items() if x not in solution.laws.values()
            }
            rd.plot.system_curve(
                solution.line,
                fluids if len(fluids) > 1 else solution.fluid,
                solution.pressure_drop,
                flow_unit=case.display["flow_rate"],
                head_unit=case.display["length"],
                ax=ax,
            )
        case PlotKind.DRAG_REDUCTION:
            rd.plot.drag_reduction(
                solution.line, solution.fluid, solution.flow_rate, **units, ax=ax
            )
        case PlotKind.PRESSURE:
            rd.plot.pressure({name: x.report() for name, x in points.items()}, **units, ax=ax)


def _usual_plot(case: "Case", solution: "CaseSolution") -> PlotKind:
    if getattr(solution.fluid, "dose_wppm", None) is not None and case.unknown != "flow_rate":
        return PlotKind.DRAG_REDUCTION
    if any(element._drives for element in solution.line.elements) and case.unknown == "flow_rate":
        return PlotKind.PUMP
    return PlotKind.PRESSURE


def _draw_curve(case: "Case", points: dict[str, "CaseSolution"], ax: Any) -> None:
    from rheoduct.plot._axes import add_grid, plain, series

    assert case.listed
    field, values, typed_unit = case.listed
    unknown, order = str(case.unknown), np.argsort(values)
    symbol, size = unit_of(case, unknown)
    for name, point, colour in series(points, rd.CaseSolution):
        if (found := getattr(point, unknown)) is not None:
            shown = np.broadcast_to(found, values.shape)[order] / size
            ax.plot(values[order], shown, "o-", color=colour, markersize=3, label=name)
    if values.min() > 0 and values.max() > 50 * values.min():
        ax.set_xscale("log")
    ax.set_xlabel(plain(", ".join(filter(None, [field, typed_unit]))))
    ax.set_ylabel(plain(f"{LABELS[unknown]}, {symbol}"))
    add_grid(ax)
    if len(ax.lines) > 1:
        ax.legend(fontsize="small")
