"""`rheoduct run`."""

import warnings
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

import rheoduct as rd
from rheoduct._support.declarations import described
from rheoduct.cli import _network, _run_tables
from rheoduct.cli._files import check_csv, check_plot, save_csv, save_plot
from rheoduct.cli._notes import taking_notes
from rheoduct.cli._options import CaseFile, Csv, Example, FluidFile, Json, Plot, open_case
from rheoduct.cli._terminal import say
from rheoduct.cli._wording import label

if TYPE_CHECKING:
    from rheoduct import Case, CaseSolution


class PlotKind(StrEnum):
    PRESSURE = "pressure"
    PUMP = "pump"
    DRAG_REDUCTION = "drag-reduction"
    FLOW = "flow"
    REGIME = "regime"


_NETWORK_PLOTS: dict[str, Any] = {"flow": "flow_rate", "pressure": "pressure", "regime": "regime"}
_LINE_PLOTS = [kind for kind in PlotKind if kind not in ("flow", "regime")]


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
    inputs: Annotated[
        bool, typer.Option("--inputs", help="Also list every input as it was read, in SI units.")
    ] = False,
) -> None:
    """Find the pressure drop, flow, diameter or dose of a line, or the flows in a network.

    In place of a case file it takes an EPANET .inp file, with --fluid.
    """
    if plot_kind and not plot:
        raise typer.BadParameter("--plot-kind needs --plot FILE")
    with taking_notes() as notes:
        check_plot(plot)
        check_csv(csv, case_file, fluid)
        case = open_case(case_file, example, fluid, roughness)
        if plot_kind and plot_kind not in (
            kinds := _NETWORK_PLOTS if case.is_network else _LINE_PLOTS
        ):
            noun = "network" if case.is_network else "line"
            raise ValueError(f"--plot-kind for a {noun} is one of: {', '.join(kinds)}")
        solution = _solve(case)
        result = case.to_dict(solution)
        draw = _draw_network if case.is_network else _draw
        save_plot(plot, lambda ax: draw(case, solution, plot_kind, ax))
        if csv:
            save_csv(csv, *case.to_table(solution))
        if inputs:
            result["inputs"] = _inputs_of(solution)
        notes.finish(result, json, lambda: _show(case, solution, result))


def _solve(case: "Case") -> Any:
    """In a list of values, one without a solution leaves a gap and a note."""
    try:
        return case.solve()
    except (rd.CaseError, rd.ConvergenceError) as error:
        if case.listed is None:
            raise
        with rd.errstate(invalid="nan"):
            solution: Any = case.solve()
        found = getattr(solution, case.unknown or "flow_rate")
        if np.isnan(list(found.values()) if case.is_network else found).all():
            raise
        warnings.warn(f"the blank rows have no solution. {error}", stacklevel=1)
        return solution


def _inputs_of(solution: Any) -> list[dict[str, Any]]:
    if isinstance(solution, rd.NetworkState):
        raise ValueError("--inputs is for a single line; a network's tables show its inputs")
    records = {f"line[{k}]": each for k, each in enumerate(solution.line.elements, start=1)}
    records = {"fluid": solution.fluid} | records
    return [row for place, record in records.items() for row in described(record, place)]


def _show(case: "Case", solution: Any, result: dict[str, Any]) -> None:
    if case.title:
        say(case.title + "\n")
    if case.is_network:
        _network.show(case, solution)
    else:
        _run_tables.show(case, result)
    if case.uncertain:
        say("Uncertain inputs are at their medians; `rheoduct sweep` shows their spread.")
    for sentence in case.conventions:
        say(sentence)


def _draw_network(case: "Case", state: Any, kind: PlotKind | None, ax: Any) -> None:
    if case.listed:
        raise ValueError(f"--plot draws one state of a network; {case.listed.field} is a list")
    by = _NETWORK_PLOTS[kind or "flow"]
    rd.plot.network(state, by, unit=case.display.get(by), ax=ax)


def _draw(case: "Case", solution: "CaseSolution", kind: PlotKind | None, ax: Any) -> None:
    points = {each.name: each for each in solution.side_by_side}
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
    if (
        any(isinstance(element, rd.Pump) for element in solution.line.elements)
        and case.unknown == "flow_rate"
    ):
        return PlotKind.PUMP
    return PlotKind.PRESSURE


def _draw_curve(case: "Case", points: dict[str, "CaseSolution"], ax: Any) -> None:
    from rheoduct.plot._axes import add_grid, add_legend, plain, series

    assert case.listed
    field, values, typed_unit = case.listed
    unknown, order = str(case.unknown), np.argsort(values)
    symbol, size = case.unit(unknown)
    for name, point, colour in series(points, rd.CaseSolution):
        if (found := getattr(point, unknown)) is not None:
            shown = np.broadcast_to(found, values.shape)[order] / size
            ax.plot(values[order], shown, "o-", color=colour, markersize=3, label=name)
    if values.min() > 0 and values.max() > 50 * values.min():
        ax.set_xscale("log")
    ax.set_xlabel(plain(", ".join(filter(None, [field, typed_unit]))))
    ax.set_ylabel(plain(f"{label(unknown)}, {symbol}"))
    add_grid(ax)
    if len(ax.lines) > 1:
        add_legend(ax)
