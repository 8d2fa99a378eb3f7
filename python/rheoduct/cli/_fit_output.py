"""How `fit` and `calibrate` show and save their results."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rheoduct._support.tables import heading
from rheoduct.cli._files import save_csv
from rheoduct.cli._measurements import as_options
from rheoduct.cli._terminal import show_table

if TYPE_CHECKING:
    from rheoduct._lab.fit import FitResult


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


def show_fits(results: Sequence["FitResult"], first_heading: str) -> None:
    from rheoduct._lab.fit.result import HEADINGS, table_rows

    rows = [row for result in results for row in table_rows(result, describe(result)["model"])]
    show_table([first_heading, *HEADINGS[1:]], rows, left=3)


def save_fits(path: Path | None, sample: str, results: Sequence["FitResult"]) -> None:
    """A row for each fit, and two columns for each parameter that any of them has."""
    from rheoduct._lab.fit.parameters import parameters_of, unit_label

    units = {k: unit_label(v) for each in results for k, v in parameters_of(each.fluid).items()}
    headings = ["sample", "model", "rms", "aicc", "undetermined"]
    for name, unit in units.items():
        headings += [heading(name, unit), heading(f"{name} stderr", unit)]
    rows = []
    for each in map(describe, results):
        row = [sample, each["model"], each["rms"], each["aicc"], " ".join(each["undetermined"])]
        rows.append(row + [each[key].get(k) for k in units for key in ("parameters", "stderr")])
    save_csv(path, headings, rows)
