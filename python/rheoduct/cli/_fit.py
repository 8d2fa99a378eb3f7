"""`rheoduct fit`."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

import rheoduct as rd
from rheoduct._support.tables import figure, percent, write_atomically
from rheoduct.cli._files import check_plot, check_target, save_plot
from rheoduct.cli._notes import taking_notes
from rheoduct.cli._options import Force, Json, Plot
from rheoduct.cli._terminal import say, show_table

_FITS_IN_A_PLOT = 4


def fit(
    file: Annotated[Path, typer.Argument(help="A flow curve: CSV, text, xlsx, xls or ods.")],
    model: Annotated[
        str | None, typer.Option(help="Such as power-law. By default all are fitted and ranked.")
    ] = None,
    fix: Annotated[
        list[str] | None,
        typer.Option(metavar="PARAMETER=VALUE", help="A known parameter of --model, such as n=1."),
    ] = None,
    density: Annotated[str, typer.Option(help="The fluid's, with its unit.")] = "1000 kg/m^3",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Write the best fit as a case file's [fluid] table."),
    ] = None,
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
    decimal: Annotated[str | None, typer.Option(help="The decimal mark: . or ,")] = None,
    separator: Annotated[str | None, typer.Option(help="The character between columns.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1252.")] = None,
    json: Json = False,
    plot: Plot = None,
) -> None:
    """Fit fluid models to a rheometer's flow curve."""
    from rheoduct._case.fluids import MODELS, fluid_table
    from rheoduct._case.table import Table
    from rheoduct._support.quantities import DENSITY

    options = Table({"--model": model, "--density": density})
    with taking_notes(reword=_as_options) as notes:
        check_plot(plot)
        if output:
            check_target(output, overwrite=force)
        chosen = MODELS[options.choice("--model", MODELS)] if model else None
        fixed = _known_parameters(fix)
        if fixed and not chosen:
            raise ValueError("--fix needs --model, to say whose parameter it is")
        rho = options.quantity("--density", DENSITY)
        try:
            curve = rd.read_flow_curve(
                file,
                [_number_or_name(name) for name in sample] if sample else None,
                columns={key: _number_or_name(name) for key, name in _pairs("--column", column)},
                units=dict(_pairs("--unit", unit)),
                decimal=decimal,
                separator="\t" if separator == r"\t" else separator,
                encoding=encoding,
            )
        except ValueError as error:
            raise ValueError(_as_options(str(error))) from error

        fits = (
            [rd.fit(curve, chosen, density=rho, fixed=fixed)]
            if chosen
            else rd.rank_models(curve, density=rho)
        )
        result = {"sample": curve.sample, "points": len(curve)}
        result |= {"shear_rate_range": curve.shear_rate[[0, -1]]}
        result |= {"fits": [_describe(each) for each in fits]}
        if output:
            write_atomically(output, fluid_table(fits[0].fluid, fits[0].stderr).encode())
        save_plot(plot, lambda ax: rd.plot.flow_curve(curve, fits[:_FITS_IN_A_PLOT], ax=ax))
        notes.finish(result, json, lambda: _show(result, output))


def _pairs(flag: str, settings: list[str] | None) -> list[tuple[str, str]]:
    pairs = []
    for setting in settings or []:
        quantity, equals, value = setting.partition("=")
        if not equals:
            raise ValueError(f"{flag} {setting}: expected a quantity, = and a value")
        pairs.append((quantity.strip().replace("-", "_"), value.strip()))
    return pairs


def _known_parameters(settings: list[str] | None) -> dict[str, float]:
    from rheoduct._case.fluids import PARAMETERS
    from rheoduct._case.table import Table

    table = Table({f"--fix {name}": value for name, value in _pairs("--fix", settings)})
    table.allow(f"--fix {name}" for name in PARAMETERS if name != "density")
    known: dict[str, float] = {}
    for name, (kind, sign) in PARAMETERS.items():
        if f"--fix {name}" in table:
            known[name] = table.quantity(f"--fix {name}", kind, sign, n=known.get("n"))
    return known


def _number_or_name(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def _as_options(message: str) -> str:
    """The reader names its Python arguments; here the user needs the command's options."""

    def each_pair(match: re.Match[str]) -> str:
        pairs = re.findall(r"'(\w+)': ('[^']*'|[^,]+)", match[2])
        return " ".join(f"--{match[1]} {key}={value}" for key, value in pairs)

    message = re.sub(r"\b(column|unit)s=\{(.*?)\}", each_pair, message)
    message = re.sub(r"\b(column|unit)s=", r"--\1", message).replace("in fixed=", "with --fix")
    message = re.sub(r"(?<![-\w])(sample|decimal|separator|encoding)=(?=['\d])", r"--\1 ", message)
    return re.sub(r"(?<![-\w])(sample|separator|encoding)=(?!\.\.\.)", r"--\1", message)


def _describe(result: Any) -> dict[str, Any]:
    from rheoduct._case.fluids import model_name, parameters

    return {
        "model": model_name(result.fluid),
        "rms": result.rms,
        "parameters": parameters(result.fluid),
        "stderr": dict(result.stderr),
    }


def _show(result: dict[str, Any], output: Path | None) -> None:
    from rheoduct._case.fluids import PARAMETERS

    low, high = result["shear_rate_range"]
    name = f"{result['sample']}: " if result["sample"] else ""
    say(f"{name}{result['points']} points from {low:.4g} to {high:.4g} 1/s\n")
    rows = []
    for each in result["fits"]:
        first = [each["model"], percent(each["rms"], ".2f")]
        for parameter, value in each["parameters"].items():
            if parameter == "density":
                continue
            error = figure(each["stderr"][parameter], 2) if parameter in each["stderr"] else "fixed"
            label = ", ".join(filter(None, [parameter, PARAMETERS[parameter][0].unit]))
            rows.append([*first, label, figure(value), error])
            first = ["", ""]
    show_table(["Model, best first", "rms", "Parameter", "Value", "Std error"], rows, left=3)
    if output:
        say(f"Wrote the {result['fits'][0]['model']} fluid to {output}.")
