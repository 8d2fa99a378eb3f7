"""What `fit` and `calibrate` share: the options that read a file."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from rheoduct.cli._files import check_target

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
