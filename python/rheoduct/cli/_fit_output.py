"""How `fit` and `calibrate` show and save their results."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from rheoduct._support.tables import heading
from rheoduct.cli._measurements import as_options

if TYPE_CHECKING:
    from rheoduct._lab.fit import FitResult
    from rheoduct._report import Grid, Rows

_NOT_INPUTS = ("file", "files", "output", "force", "json", "plot", "csv", "report")


@contextmanager
def in_options() -> Iterator[None]:
    """Errors name the command's options, and not the library's arguments."""
    try:
        yield
    except ValueError as error:
        raise ValueError(as_options(str(error))) from error


def describe(result: "FitResult") -> dict[str, Any]:
    """A fit as JSON has it."""
    from rheoduct._case.write import model_name

    covariance = result.covariance
    return {
        "model": model_name(result.fluid),
        "rms": result.rms,
        "parameters": {"density": result.fluid.density} | result.parameters,
        "stderr": dict(result.stderr),
        "intervals": {name: list(ends) for name, ends in result.intervals.items()},
        "undetermined": result.undetermined,
        "aicc": result.aicc,
        "covariance": covariance
        and {"variables": covariance.variables, "matrix": covariance.matrix},
    }


def fits_grid(results: Sequence["FitResult"], first_heading: str) -> "Grid":
    from rheoduct._lab.fit.result import HEADINGS, table_rows
    from rheoduct._report import Grid

    rows = [row for result in results for row in table_rows(result, describe(result)["model"])]
    return Grid([first_heading, *HEADINGS[1:]], rows, left=3)


def fits_table(sample: str, results: Sequence["FitResult"]) -> "Rows":
    """A row for each fit, and two columns for each parameter that any of them has."""
    from rheoduct._lab.fit.parameters import measured_of, parameters_of, unit_label

    units = {
        name: unit_label(metadata)
        for each in results
        for name, metadata in parameters_of(each.fluid).items()
        if name == "density" or name in each.parameters or not measured_of(each.fluid)
    }
    headings = ["sample", "model", "rms", "aicc", "undetermined"]
    for name, unit in units.items():
        headings += [heading(name, unit), heading(f"{name} stderr", unit)]
    rows = []
    for each in map(describe, results):
        row = [sample, each["model"], each["rms"], each["aicc"], " ".join(each["undetermined"])]
        rows.append(row + [each[key].get(k) for k in units for key in ("parameters", "stderr")])
    return headings, rows


def as_typed(context: typer.Context, files: Sequence[Path]) -> dict[str, Any]:
    """For a sheet: the files and the options that decide the result, as inputs and a command."""
    from rheoduct._report import Given, Source, command_line
    from rheoduct._support.quantities import plainly

    # Files of one name keep their folders.
    names = [x.name if len({y.name for y in files}) == len(set(files)) else str(x) for x in files]
    words, given = [str(context.info_name), *names], {}
    for name, value in context.params.items():
        if value and name not in _NOT_INPUTS:
            flag = "--" + name.replace("_", "-")
            values = [value] if isinstance(value, str) else list(value)
            words += [word for each in values for word in (flag, each)]
            given[flag] = Given(", ".join(values), *plainly(value))
    sources = [Source(name, path) for name, path in zip(names, files, strict=True)]
    return {"_given": given, "_sources": sources, "_command": f"rheoduct {command_line(words)}"}
