"""`rheoduct sweep`."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import Annotated, Any

import typer

import rheoduct as rd
from rheoduct.cli._options import CaseFile, Csv, Example, FluidFile, Json, Plot, Report, open_case
from rheoduct.cli._output import Output

_CONNECT_SECONDS = 10


class Method(StrEnum):
    RANDOM = "random"
    SOBOL = "sobol"


def sweep(
    case_file: CaseFile = None,
    example: Example = False,
    samples: Annotated[
        float | None,
        typer.Option(min=1, metavar="N", help="How many, such as 1e7. By default, as in the case."),
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="By default, as in the case.")] = None,
    method: Annotated[Method | None, typer.Option(help="By default, as in the case.")] = None,
    total_sensitivity: Annotated[
        bool | None,
        typer.Option(
            help="Also find each input's share of the variance with its interactions. "
            "It runs the case again for each input. By default, as in the case."
        ),
    ] = None,
    threads: Annotated[int | None, typer.Option(min=1, help="By default, every core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    json: Json = False,
    plot: Plot = None,
    fluid: FluidFile = None,
    csv: Csv = None,
    report: Report = None,
) -> None:
    """Run a case on samples of its uncertain inputs, and show the spread and what drives it."""
    with Output(json, plot, csv, report, reads=[case_file, fluid]) as output:
        case = open_case(case_file, example, fluid)
        if threads:
            rd.set_threads(threads)
        with _connect(scheduler) as client:
            options = {"seed": seed, "method": method and method.value, "executor": client}
            sheet = case.sweep_sheet(samples, total_sensitivity=total_sensitivity, **options)
        output.deliver(sheet)


@contextmanager
def _connect(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise ImportError("--scheduler needs Dask: install rheoduct's `cluster` extra") from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"--scheduler {address}: {error}. Expected the address of a running Dask scheduler, "
            "such as tcp://127.0.0.1:8786"
        ) from error
    with client:
        if not client.nthreads():
            typer.echo("Waiting for the scheduler to have a worker.", err=True)
        yield client
