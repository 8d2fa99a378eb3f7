"""`rheoduct fit`."""

import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import rheoduct as rd
from rheoduct._support.tables import figure, percent
from rheoduct._support.temperature import celsius
from rheoduct._support.wording import counted, listed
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
    law: Annotated[
        str | None,
        typer.Option(help="Between temperatures: arrhenius, or astm-d341 for a petroleum oil."),
    ] = None,
    heat_capacity: Annotated[
        str | None, typer.Option(help='For a fit across temperatures, such as "2 kJ/(kg K)".')
    ] = None,
    conductivity: Annotated[
        str | None, typer.Option(help='Likewise, the thermal one, such as "0.13 W/(m K)".')
    ] = None,
    output: shared.Output = None,
    force: Force = False,
    sample: Annotated[
        list[str] | None, typer.Option(help="Its name, or its place from 1. Repeat it for several.")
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
    """Fit fluid models to a rheometer's flow curve, or to its curves at several temperatures."""
    from rheoduct._case.fluids import choose_model
    from rheoduct._case.table import Table
    from rheoduct._case.write import write_fluid
    from rheoduct._lab.fit.from_file import curves_to_fit
    from rheoduct._support.quantities import DENSITY

    options = Table({"--model": model, "--density": _WATER if density is None else density})
    with Output(json, plot, csv, report, [file], shared.as_options) as out:
        shared.check_output(output, force, file)
        chosen = choose_model(options, "--model") if model else None
        fixed = _known_parameters(fix, chosen)
        rho = options.quantity("--density", DENSITY)
        with fit_output.in_options():
            measured = curves_to_fit(
                file,
                [shared.number_or_name(name) for name in sample] if sample else None,
                **shared.reader_options(column, unit, decimal, separator, encoding),
            )
            heat = _heat(measured, law=law, heat_capacity=heat_capacity, conductivity=conductivity)
            if chosen:
                fits = [rd.fit(measured, chosen, density=rho, fixed=fixed, **heat)]
            else:
                fits = rd.rank_models(measured, density=rho, **heat)
        if density is None:
            warnings.warn(_ASSUMED_DENSITY, stacklevel=1)
        rates = [rate for curve in fits[0].curves for rate in curve.shear_rate]
        result: dict[str, Any] = {
            "sample": " + ".join(curve.sample for curve in fits[0].curves),
            "points": len(rates),
            "shear_rate_range": [min(rates), max(rates)],
            "temperatures": [c.temperature for c in fits[0].curves if c.temperature is not None],
            "fits": [fit_output.describe(each) for each in fits],
        }
        if field := _field_values(measured):
            result["field_values"] = field
        if output:
            origin = f"Fitted to {file.name}: {_points(result)}, {percent(fits[0].rms, '.2f')} rms."
            origin += "\nThe density was assumed, not measured." * (density is None)
            with fit_output.in_options():
                write_fluid(output, fits[0], comment=origin, density_assumed=density is None)
        sheet = rd.Sheet(
            blocks=list(_blocks(result, fits, output)),
            plots={"flow curve": partial(_draw, measured, fits)},
            _data=result,
            _table=partial(fit_output.fits_table, result["sample"], fits),
            _records={
                "curve" if fits[0].curve else f"curves[{k}]": curve
                for k, curve in enumerate(fits[0].curves, start=1)
            },
            _found=[each.fluid for each in fits],
            **fit_output.as_typed(context, [file]),
        )
        out.deliver(sheet, title=f"Fit to {file.name}")


def _heat(measured: object, **typed: str | None) -> dict[str, Any]:
    """The options that go with several temperatures, as `fit` takes them."""
    from rheoduct._case.table import Table
    from rheoduct._support.quantities import CONDUCTIVITY, HEAT_CAPACITY

    kinds, heat = {"heat_capacity": HEAT_CAPACITY, "conductivity": CONDUCTIVITY}, dict[str, Any]()
    for name, text in typed.items():
        if text is None:
            continue
        flag = "--" + name.replace("_", "-")
        option = Table({flag: text})
        if isinstance(measured, rd.FlowCurve):
            option.fail(flag, "needs curves at two or more temperatures, but one curve was read")
        laws = ["arrhenius", "astm_d341"]
        heat[name] = (
            option.quantity(flag, kinds[name]) if name in kinds else option.choice(flag, laws)
        )
    return heat


def _draw(measured: Any, fits: list["FitResult"], ax: Any) -> None:
    if isinstance(measured, rd.FlowCurve):
        rd.plot.flow_curve(measured, fits[:_FITS_IN_A_PLOT], quantity="both", ax=ax)
    else:
        ax.figure.set_size_inches(11, 5)
        left, right = ax.get_subplotspec().subgridspec(1, 2)
        ax.set_subplotspec(left)
        rd.plot.flow_curve(measured, fits[0], ax=ax)
        rd.plot.viscosity_temperature(fits[0], ax=ax.figure.add_subplot(right))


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


def _field_values(curve: object) -> dict[str, float]:
    from rheoduct._lab.reader import DialCurve

    values = curve.field_values() if isinstance(curve, DialCurve) else None
    return values._asdict() if values else {}


def _points(result: dict[str, Any]) -> str:
    low, high = result["shear_rate_range"]
    at = listed(dict.fromkeys(map(celsius, result["temperatures"])))
    return (
        f"{counted(result['points'], 'point')} from {low:.4g} to {high:.4g} 1/s{at and f' at {at}'}"
    )


def _blocks(
    result: dict[str, Any], fits: list["FitResult"], output: Path | None
) -> Iterator["Block"]:
    from rheoduct._support.units import POUND_PER_SQUARE_FOOT

    name = result["sample"] if fits[0].curve else ""  # Several are named by their temperatures.
    yield f"{name and name + ': '}{_points(result)}\n"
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
