"""`rheoduct calibrate`."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import rheoduct as rd
from rheoduct._support.tables import heading, percent
from rheoduct._support.wording import counted, listed
from rheoduct.cli import _fit_output as fit_output
from rheoduct.cli import _measurements as shared
from rheoduct.cli._files import check_csv, check_plot, save_csv, save_plot
from rheoduct.cli._notes import taking_notes
from rheoduct.cli._options import Csv, Force, Json, Plot, open_case
from rheoduct.cli._terminal import say, show_table

if TYPE_CHECKING:
    from rheoduct._lab.calibration import Calibration, Loop
    from rheoduct._lab.reader import LoopData


def calibrate(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="CASE.toml DATA.csv ...",
            help="A case and its line's measured flows and drops. Add a pair for each further "
            "line; the fluid is the first case's.",
        ),
    ],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PARAMETER",
            help="One to fit; repeat it, or use commas. By default the polymer's, or else the flow "
            "curve's.",
        ),
    ] = None,
    output: shared.Output = None,
    force: Force = False,
    sample: Annotated[
        list[str] | None,
        typer.Option(help="A series' name, or its place from 1. Repeat it to pool."),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="QUANTITY=HEADING", help="Such as flow_rate=FT101, or pressure_drop=2."
        ),
    ] = None,
    unit: Annotated[
        list[str] | None, typer.Option(metavar="QUANTITY=UNIT", help="Such as flow_rate=gpm.")
    ] = None,
    decimal: shared.Decimal = None,
    separator: shared.Separator = None,
    encoding: shared.Encoding = None,
    json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
) -> None:
    """Fit a case's fluid or polymer to pressure drops measured on its line."""
    if len(files) % 2:
        raise typer.BadParameter(
            "give a case file and a file of measurements, or several such pairs"
        )
    from rheoduct._lab.calibration import calibrate_loops
    from rheoduct._lab.reader import read_loop_data

    with taking_notes(reword=shared.as_options) as notes:
        check_plot(plot)
        check_csv(csv, *files)
        shared.check_output(output, force, *files)
        cases = [open_case(path, False) for path in files[::2]]
        fluid = cases[0].fluid
        if any(case.listed for case in cases):
            raise ValueError("a case to calibrate must give one value for each field, not a list")
        samples = [shared.number_or_name(name) for name in sample] if sample else None
        options = shared.reader_options(column, unit, decimal, separator, encoding)
        try:
            loops = []
            for case, path in zip(cases, files[1::2], strict=True):
                data = read_loop_data(path, samples, density=fluid.density, **options)
                loops += _loops(path, case.line, _dosed_as(case.fluid, fluid), data, len(cases) > 1)
            result = calibrate_loops(loops, fluid, _names(vary))
        except ValueError as error:
            raise ValueError(shared.as_options(str(error))) from error

        summary = fit_output.describe(result) | {
            "lines": [_describe(each) for each in result.lines]
        }
        if output:
            sources = listed(path.name for path in files[1::2])
            origin = (
                f"Calibrated on {_points(result)} of {sources}, {percent(result.rms, '.2f')} rms."
            )
            fit_output.write_fluid(output, result, [origin])
        flow, pressure = cases[0].display["flow_rate"], cases[0].display["pressure"]
        _save_points(csv, result, flow, pressure)
        save_plot(
            plot, lambda ax: rd.plot.calibration(result, flow_unit=flow, unit=pressure, ax=ax)
        )
        notes.finish(summary, json, lambda: _show(result, output))


def _names(vary: list[str] | None) -> list[str] | None:
    """The parameters, which may be spelt as in a case file."""
    if not vary:
        return None
    typed = [name.strip().replace("-", "_") for each in vary for name in each.split(",")]
    keys = [name.removeprefix("fluid.").removeprefix("polymer.") for name in typed if name]
    return [f"{key}_wppm" if key.endswith("dose") else key for key in keys]


def _dosed_as(own: rd.Fluid, fluid: rd.Fluid) -> rd.Fluid:
    """`fluid`, but with the dose of a further case."""
    from rheoduct._lab.fit._parameters import values_of, with_values

    dose = values_of(own).get("dose_wppm")
    is_dosed = dose is not None and "dose_wppm" in values_of(fluid)
    return with_values(fluid, {"dose_wppm": dose}) if is_dosed else fluid


def _loops(
    path: Path, line: rd.Line, fluid: rd.Fluid, data: "LoopData", named: bool
) -> list["Loop"]:
    """A loop for each bore in the file, with the file's lengths and doses for the case's."""
    import numpy as np

    from rheoduct._lab.calibration import Loop
    from rheoduct._lab.fit._parameters import values_of, with_values

    bores = data.settings.get("diameter", np.zeros_like(data.flow_rate))
    distinct = np.unique(bores)
    loops = []
    for bore in distinct:
        rows = bores == bore
        settings = {name: values[rows] for name, values in data.settings.items()}
        doses, dosed = settings.pop("dose_wppm", None), fluid
        if doses is not None and "dose_wppm" in values_of(fluid):
            dosed = with_values(fluid, {"dose_wppm": doses})
        elif doses is not None and np.ptp(doses) > 0:
            raise ValueError(
                f"{path}: the dose varies, but the case's polymer has no dose; describe it by one, "
                "or take one series with columns={'sample': ...} and sample="
            )
        name = " ".join([path.name] * named + [f"{1e3 * bore:.4g} mm"] * (len(distinct) > 1))
        measured = data.flow_rate[rows], data.pressure_drop[rows]
        loops.append(Loop.aligned(name, _resized(path, line, settings), dosed, *measured))
    return loops


def _resized(path: Path, line: rd.Line, sizes: dict[str, Any]) -> rd.Line:
    if not sizes:
        return line
    pipes = [element for element in line.elements if isinstance(element, rd.Pipe)]
    if len(pipes) != 1 or ("diameter" in sizes and not pipes[0].section._is_round):
        raise ValueError(
            f"{path} gives the {listed(sizes)}, which needs a line with one round pipe; remove "
            "that column, and give a case for each line"
        )
    section = rd.Circle(sizes["diameter"][0]) if "diameter" in sizes else pipes[0].section
    pipe = dataclasses.replace(
        pipes[0], length=sizes.get("length", pipes[0].length), section=section
    )
    return dataclasses.replace(
        line, elements=tuple(pipe if e is pipes[0] else e for e in line.elements)
    )


def _describe(line: Any) -> dict[str, Any]:
    keys = ("name", "rms", "bias", "flow_rate", "pressure_drop", "fitted")
    return {key: getattr(line, key) for key in keys}


def _points(result: "Calibration") -> str:
    return counted(len(result.residuals), "point")


def _save_points(
    path: Path | None, result: "Calibration", flow: tuple[str, float], pressure: tuple[str, float]
) -> None:
    headings = ["line", heading("flow rate", flow[0])]
    headings += [heading(name, pressure[0]) for name in ("pressure drop", "fitted pressure drop")]
    rows = (
        [
            each.name,
            q / flow[1],
            measured / pressure[1],
            fit / pressure[1],
            100 * (fit / measured - 1),
        ]
        for each in result.lines
        for q, measured, fit in zip(each.flow_rate, each.pressure_drop, each.fitted, strict=True)
    )
    save_csv(path, [*headings, heading("error", "%")], rows)


def _show(result: "Calibration", output: Path | None) -> None:
    from rheoduct._lab.calibration._calibrate import LINE_HEADINGS

    say(f"Calibrated on {_points(result)}\n")
    fit_output.show_fits([result], "Model")
    if len(result.lines) > 1:
        show_table(LINE_HEADINGS, result._line_rows())
    if output:
        say(f"Wrote the calibrated fluid to {output}.")
