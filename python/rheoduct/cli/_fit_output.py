"""How `fit` and `calibrate` show and save their results."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rheoduct._support.tables import heading, write_atomically
from rheoduct.cli._files import save_csv
from rheoduct.cli._terminal import show_table

if TYPE_CHECKING:
    from rheoduct._lab.fit import FitResult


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
