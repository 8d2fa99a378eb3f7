"""What `fit` and `calibrate` share: the options that read a file, and the output of their fits."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rheoduct._support.tables import heading, write_atomically
from rheoduct.cli._files import check_target, save_csv
from rheoduct.cli._terminal import show_table

if TYPE_CHECKING:
    from rheoduct._lab.fit import FitResult

Decimal = Annotated[str | None, typer.Option(help="The decimal mark: . or ,")]
Separator = Annotated[str | None, typer.Option(help="The character between columns.")]
Encoding = Annotated[str | None, typer.Option(help="Such as cp1252.")]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", help="Write the fitted fluid, for `run --fluid` or a case file."
    ),
]


def pairs(flag: str, settings: list[str] | None) -> dict[str, str]:
    found = {}
    for setting in settings or []:
        quantity, equals, value = setting.partition("=")
        if not equals:
            raise ValueError(f"{flag} {setting}: expected a quantity, = and a value")
        found[quantity.strip().replace("-", "_")] = value.strip()
    return found


def number_or_name(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def reader_options(
    column: list[str] | None,
    unit: list[str] | None,
    decimal: str | None,
    separator: str | None,
    encoding: str | None,
) -> dict[str, Any]:
    return {
        "columns": {key: number_or_name(name) for key, name in pairs("--column", column).items()},
        "units": pairs("--unit", unit),
        "decimal": decimal,
        "separator": "\t" if separator == r"\t" else separator,
        "encoding": encoding,
    }


def as_options(message: str) -> str:
    """The library names its Python arguments; here the user needs the command's options."""

    def each_pair(match: re.Match[str]) -> str:
        given = re.findall(r"'(\w+)': ('[^']*'|[^,]+)", match[2])
        return " ".join(f"--{match[1]} {key}={value}" for key, value in given)

    message = re.sub(r"\b(column|unit)s=\{(.*?)\}", each_pair, message)
    message = re.sub(r"\b(column|unit)s=", r"--\1", message).replace("in fixed=", "with --fix")
    message = re.sub(r"(?<![-\w])(sample|decimal|separator|encoding)=(?=['\d])", r"--\1 ", message)
    return re.sub(r"(?<![-\w])(sample|separator|encoding|vary)=(?!\.\.\.)", r"--\1", message)


def check_output(output: Path | None, force: bool, *inputs: Path) -> None:
    if output is None:
        return
    if output.exists() and any(file.exists() and output.samefile(file) for file in inputs):
        raise ValueError(f"--output {output} is an input of this command; give another name")
    check_target(output, overwrite=force)


def write_fluid(output: Path, result: "FitResult", comments: Iterable[str]) -> None:
    from rheoduct._case.write import fluid_file
    from rheoduct._support.wording import listed

    lines = list(comments)
    if result.undetermined:
        lines.append(f"The data do not determine {listed(result.undetermined)}.")
    if result._held:
        lines.append(f"A sweep does not vary {listed(result._held)}.")
    text = fluid_file(result.fluid, result.stderr, result.covariance, lines)
    write_atomically(output, text.encode())


def describe(result: "FitResult") -> dict[str, Any]:
    """A fit as JSON has it."""
    from rheoduct._case.write import model_name

    covariance = result.covariance
    return {
        "model": model_name(result.fluid._viscous()),
        "rms": result.rms,
        "parameters": {"density": result.fluid.density} | result.parameters,
        "stderr": dict(result.stderr),
        "undetermined": result.undetermined,
        "aicc": result.aicc,
        "covariance": covariance
        and {"variables": covariance.variables, "matrix": covariance.matrix},
    }


def show_fits(results: Sequence["FitResult"], first_heading: str) -> None:
    from rheoduct._lab.fit._result import HEADINGS

    rows = [row for result in results for row in result._rows(describe(result)["model"])]
    width = len(HEADINGS) - (not any(row[-1] for row in rows))
    show_table([first_heading, *HEADINGS[1:width]], [row[:width] for row in rows], left=3)


def save_fits(path: Path | None, sample: str, results: Sequence["FitResult"]) -> None:
    """A row for each fit, and two columns for each parameter that any of them has."""
    from rheoduct._lab.fit._parameters import parameters_of, unit_label

    units = {k: unit_label(v) for each in results for k, v in parameters_of(each.fluid).items()}
    headings = ["sample", "model", "rms", "aicc", "undetermined"]
    for name, unit in units.items():
        headings += [heading(name, unit), heading(f"{name} stderr", unit)]
    rows = []
    for each in map(describe, results):
        row = [sample, each["model"], each["rms"], each["aicc"], " ".join(each["undetermined"])]
        rows.append(row + [each[key].get(k) for k in units for key in ("parameters", "stderr")])
    save_csv(path, headings, rows)
