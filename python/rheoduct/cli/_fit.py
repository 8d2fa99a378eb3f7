"""`rheoduct fit`."""

import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import rheoduct as rd
from rheoduct._support.tables import figure, percent
from rheoduct._support.wording import counted
from rheoduct.cli import _fit_output as fit_output
from rheoduct.cli import _measurements as shared
from rheoduct.cli._options import Csv, Force, Json, Plot, Report
from rheoduct.cli._output import Output

if TYPE_CHECKING:
    from rheoduct._fluids import Model
    from rheoduct._lab.fit import FitResult
    from rheoduct._report import Block

_FITS_IN_A_PLOT = 4
_WATER = "1000 kg/m^3"
_ASSUMED_DENSITY = f"A density of {_WATER} was assumed. Give the fluid's own with --density."


def fit(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="A flow curve: CSV, text, xlsx, xls or ods.")],
    model: Annotated[
        str | None, typer.Option(help="Such as power-law. By default all are fitted and ranked.")
    ] = None,
    fix: Annotated[
        list[str] | None,
        typer.Option(metavar="PARAMETER=VALUE", help="A known parameter of --model, such as n=1."),
    ] = None,
    density: Annotated[
        str | None, typer.Option(help=f"The fluid's, with its unit. By default {_WATER}.")
    ] = None,
    output: shared.Output = None,
    force: Force = False,
    sample: Annotated[
        list[str] | None, typer.Option(help="Its name, or its place from 1. Repeat it to pool.")
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="QUANTITY=HEADING", help="Such as shear_rate=GP, or stress=2."),
    ] = None,
    unit: Annotated[
        list[str] | None, typer.Option(metavar="QUANTITY=UNIT", help="Such as viscosity=cP.")
    ] = None,
    decimal: shared.Decimal = None,
    separator: shared.Separator = None,
    encoding: shared.Encoding = None,
    json: Json = False,
    plot: Plot = None,
    csv: Csv = None,
    report: Report = None,
) -> None:
    """Fit fluid models to a rheometer's flow curve."""
    from rheoduct._case.fluids import choose_model
    from rheoduct._case.table import Table
    from rheoduct._case.write import write_fluid
    from rheoduct._support.quantities import DENSITY

    options = Table({"--model": model, "--density": _WATER if density is None else density})
    with Output(json, plot, csv, report, [file], shared.as_options) as out:
        shared.check_output(output, force, file)
        chosen = choose_model(options, "--model") if model else None
        fixed = _known_parameters(fix, chosen)
        rho = options.quantity("--density", DENSITY)
        with fit_output.in_options():
            curve = rd.read_flow_curve(
                file,
                [shared.number_or_name(name) for name in sample] if sample else None,
                **shared.reader_options(column, unit, decimal, separator, encoding),
            )
            if chosen:
                fits = [rd.fit(curve, chosen, density=rho, fixed=fixed)]
            else:
                fits = rd.rank_models(curve, density=rho)
        if density is None:
            warnings.warn(_ASSUMED_DENSITY, stacklevel=1)
        fitted = fits[0].curve or curve
        result: dict[str, Any] = {
            "sample": curve.sample,
            "points": len(fitted),
            "shear_rate_range": fitted.shear_rate[[0, -1]],
            "fits": [fit_output.describe(each) for each in fits],
        }
        if field := _field_values(curve):
            result["field_values"] = field
        if output:
            origin = (
                f"Fitted to {_points(result)} of {file.name}, {percent(fits[0].rms, '.2f')} rms."
            )
            origin += "\nThe density was assumed, not measured." * (density is None)
            with fit_output.in_options():
                write_fluid(output, fits[0], comment=origin, density_assumed=density is None)
        sheet = rd.Sheet(
            blocks=list(_blocks(result, fits, output)),
            plots={"flow curve": partial(_draw, curve, fits)},
            _data=result,
            _table=partial(fit_output.fits_table, result["sample"], fits),
            _records={"curve": fitted},
            _found=[each.fluid for each in fits],
            **fit_output.as_typed(context, [file]),
        )
        out.deliver(sheet, title=f"Fit to {file.name}")


def _draw(measured: Any, fits: list["FitResult"], ax: Any) -> None:
    rd.plot.flow_curve(measured, fits[:_FITS_IN_A_PLOT], quantity="both", ax=ax)


def _known_parameters(settings: list[str] | None, model: "type[Model] | None") -> dict[str, float]:
    from rheoduct._case.fluids import read_known
    from rheoduct._case.table import Table
    from rheoduct._lab.fit.parameters import curve_parameters

    given = shared.pairs("--fix", settings)
    if not given:
        return {}
    if model is None:
        raise ValueError("--fix needs --model, to say whose parameter it is")
    table = Table({f"--fix {name}": value for name, value in given.items()})
    table.allow(f"--fix {name}" for name in curve_parameters(model))
    return read_known(table, model, prefix="--fix ")


def _field_values(curve: rd.FlowCurve) -> dict[str, float]:
    from rheoduct._lab.reader import DialCurve

    values = curve.field_values() if isinstance(curve, DialCurve) else None
    return values._asdict() if values else {}


def _points(result: dict[str, Any]) -> str:
    low, high = result["shear_rate_range"]
    return f"{counted(result['points'], 'point')} from {low:.4g} to {high:.4g} 1/s"


def _blocks(
    result: dict[str, Any], fits: list["FitResult"], output: Path | None
) -> Iterator["Block"]:
    from rheoduct._support.units import POUND_PER_SQUARE_FOOT

    yield (f"{result['sample'] + ': ' if result['sample'] else ''}{_points(result)}\n")
    yield fit_output.fits_grid(fits, "Model, best first")
    if field := result.get("field_values"):
        viscosity, stress = field["plastic_viscosity"], field["yield_point"]
        yield (
            f"The field's values, from 600 and 300 rpm alone: PV = {1e3 * viscosity:.4g} cP, "
            f"YP = {100 * stress / POUND_PER_SQUARE_FOOT:.4g} lbf/100 ft² ({figure(stress)} Pa).\n"
            "A fit weighs every reading alike, and so does not reproduce them."
        )
    if output:
        yield (f"Wrote the {result['fits'][0]['model']} fluid to {output}.")
