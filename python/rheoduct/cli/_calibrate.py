"""`rheoduct calibrate`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import rheoduct as rd
from rheoduct._support.tables import heading, percent
from rheoduct._support.wording import counted, listed
from rheoduct.cli import _fit_output as fit_output
from rheoduct.cli import _measurements as shared
from rheoduct.cli._options import Csv, Force, Json, Plot, Report, open_case
from rheoduct.cli._output import Output

if TYPE_CHECKING:
    from rheoduct._lab.calibration import Calibration, Comparison
    from rheoduct._report import Block, Rows


def calibrate(
    context: typer.Context,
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
    report: Report = None,
) -> None:
    """Fit a case's fluid or polymer to pressure drops measured on its line."""
    if len(files) % 2:
        raise typer.BadParameter(
            "give a case file and a file of measurements, or several such pairs"
        )
    from rheoduct._case.write import write_fluid

    with Output(json, plot, csv, report, files, shared.as_options) as out:
        shared.check_output(output, force, *files)
        cases = [open_case(path, False) for path in files[::2]]
        fluid = cases[0].fluid
        if any(case.listed for case in cases):
            raise ValueError(
                "a case to calibrate must give one value for each field, not a list. Put doses, "
                "bores or lengths that vary in columns of the measurements"
            )
        samples = [shared.number_or_name(name) for name in sample] if sample else None
        options = shared.reader_options(column, unit, decimal, separator, encoding)
        names = _line_names(files[1::2])
        with fit_output.in_options():
            data = [
                rd.read_loop_data(path, samples, density=fluid.density, **options)
                for path in files[1::2]
            ]
            result = rd.calibrate(
                dict(zip(names, (case.line for case in cases), strict=True)),
                dict(zip(names, (_dosed_as(case.fluid, fluid) for case in cases), strict=True)),
                dict(zip(names, data, strict=True)),
                vary=_names(vary),
            )

        summary = fit_output.describe(result) | {
            "lines": [_describe(each) for each in result.lines]
        }
        if output:
            sources = listed(path.name for path in files[1::2])
            origin = (
                f"Calibrated on {_points(result)} of {sources}, {percent(result.rms, '.2f')} rms."
            )
            write_fluid(output, result, comment=origin)
        flow, pressure = cases[0].display["flow_rate"], cases[0].display["pressure"]
        typed = fit_output.as_typed(context, files)
        read = [source for case in cases for source in case.sources]
        typed["_sources"] = list({x.path: x for x in (*typed["_sources"], *read)}.values())
        records: dict[str, Any] = {"fluid": fluid}
        for name, case, measured in zip(names, cases, data, strict=True):
            records |= {f"{name} line".strip(): case.line, f"{name} measured".strip(): measured}
        sheet = rd.Sheet(
            blocks=list(_blocks(result, output)),
            plots={
                "calibration": lambda ax: rd.plot.calibration(
                    result, flow_unit=flow, unit=pressure, ax=ax
                )
            },
            _data=summary,
            _table=partial(_points_table, result, flow, pressure),
            _records=records,
            **typed,
        )
        out.deliver(sheet, title=f"Calibration on {listed(path.name for path in files[1::2])}")


def _names(vary: list[str] | None) -> list[str] | None:
    """The parameters, which may be spelt as in a case file."""
    if not vary:
        return None
    typed = [name.strip().replace("-", "_") for each in vary for name in each.split(",")]
    keys = [name.removeprefix("fluid.").removeprefix("polymer.") for name in typed if name]
    return [f"{key}_wppm" if key.endswith("dose") else key for key in keys]


def _dosed_as(own: rd.Fluid, fluid: rd.Fluid) -> rd.Fluid:
    """`fluid`, but with the dose of a further case."""
    from rheoduct._lab.fit.parameters import values_of, with_values

    if "dose_wppm" not in values_of(own).keys() & values_of(fluid).keys():
        return fluid
    return with_values(fluid, {"dose_wppm": values_of(own)["dose_wppm"]})


def _line_names(paths: list[Path]) -> list[str]:
    """A single line needs no name, and several need different ones."""
    names = [path.name for path in paths]
    if len(set(names)) < len(names):
        return [f"{name} ({place})" for place, name in enumerate(names, start=1)]
    return names if len(names) > 1 else [""]


def _describe(line: "Comparison") -> dict[str, Any]:
    keys = ("name", "rms", "bias", "flow_rate", "pressure_drop", "fitted")
    return {key: getattr(line, key) for key in keys}


def _points(result: "Calibration") -> str:
    return counted(len(result.residuals), "point")


def _points_table(
    result: "Calibration", flow: tuple[str, float], pressure: tuple[str, float]
) -> "Rows":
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
    return [*headings, heading("error", "%")], list(rows)


def _blocks(result: "Calibration", output: Path | None) -> Iterator["Block"]:
    from rheoduct._lab.calibration.result import LINE_HEADINGS, line_rows
    from rheoduct._report import Grid

    yield (f"Calibrated on {_points(result)}\n")
    yield fit_output.fits_grid([result], "Model")
    if len(result.lines) > 1:
        yield Grid(LINE_HEADINGS, line_rows(result))
    if output:
        yield (f"Wrote the calibrated fluid to {output}.")
