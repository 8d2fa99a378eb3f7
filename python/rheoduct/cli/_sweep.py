"""`rheoduct sweep`."""

import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

import rheoduct as rd
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.tables import figure, percent
from rheoduct.cli._files import check_plot, save_plot
from rheoduct.cli._notes import taking_notes
from rheoduct.cli._options import CaseFile, Example, Json, Plot, open_case
from rheoduct.cli._terminal import say, show_table
from rheoduct.cli._wording import GAINS, LABELS, effect, fluid_names, subject, unit_of

if TYPE_CHECKING:
    from rheoduct._case.case import Case

_QUANTILES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
_SHOWN_QUANTILES = (0.05, 0.5, 0.95)
_STATISTICS = ("count", "invalid", "mean", "mean_error", "std", "minimum", "maximum")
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
    threads: Annotated[int | None, typer.Option(min=1, help="By default, every core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    json: Json = False,
    plot: Plot = None,
) -> None:
    """Run a case on samples of its uncertain inputs, and show the spread and what drives it."""
    with taking_notes() as notes:
        check_plot(plot)
        case = open_case(case_file, example)
        if not case.distributions:
            raise ValueError(
                f"{case_file}: nothing is uncertain. Use `rheoduct run`, or give a quantity as "
                '{ distribution = "normal", mean = ..., std = ... }'
            )
        # A case that cannot be solved at all should say why, not count its samples as impossible.
        with collect_range_warnings():
            case.solve_nominal()
        chosen = {"samples": samples, "seed": seed, "method": method and method.value}
        options: dict[str, Any] = case.sweep_options | {
            k: v for k, v in chosen.items() if v is not None
        }
        if threads:
            rd.set_threads(threads)

        with _connect(scheduler) as client:
            started = time.perf_counter()
            summaries = rd.sweep(case.outputs, case.distributions, executor=client, **options)
            seconds = time.perf_counter() - started

        options["samples"] = int(options["samples"])
        _note_impossible(summaries, options["samples"])
        result = {"title": case.title, "solved_for": case.unknown, **options}
        result["outputs"] = {name: _describe(summary) for name, summary in summaries.items()}
        if "gain" in summaries:
            result["probability_of_gain"] = 1 - summaries["gain"].cdf(1e-9)
        save_plot(plot, lambda ax: _draw(case, summaries, ax))
        notes.finish(result, json, lambda: _show(case, result, seconds))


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


def _note_impossible(summaries: dict[str, Any], samples: int) -> None:
    if invalid := max(summary.invalid for name, summary in summaries.items() if name != "gain"):
        warnings.warn(
            f"{invalid:,} of {samples:,} samples ({percent(invalid / samples, '.2g')}) were "
            "impossible, such as a negative viscosity from the tail of a normal distribution, and "
            "are left out",
            stacklevel=1,
        )


def _describe(summary: Any) -> dict[str, Any]:
    return {name: getattr(summary, name) for name in _STATISTICS} | {
        "quantiles": {str(q): summary.quantile(q) for q in _QUANTILES},
        "quantile_errors": {str(q): summary.quantile_error(q) for q in _QUANTILES},
        "sensitivity": summary.sensitivity,
        "histogram": summary.histogram._asdict(),
    }


def _draw(case: "Case", summaries: dict[str, Any], ax: Any) -> None:
    outputs = zip(fluid_names(case), (case.unknown, f"baseline_{case.unknown}"), strict=True)
    shown = {label: summaries[name] for label, name in outputs if name in summaries}
    rd.plot.histogram(shown, label=LABELS[case.unknown], unit=unit_of(case, case.unknown), ax=ax)


def _show(case: "Case", result: dict[str, Any], seconds: float) -> None:
    if case.title:
        say(case.title)
    say(f"{result['samples']:,} {result['method']} samples in {seconds:.2f} s\n")
    outputs = result["outputs"]
    headings = ["", "Mean", "Std", *(percent(q, ".0f") for q in _SHOWN_QUANTILES), "±"]
    show_table(headings, [_row(case, name, output) for name, output in outputs.items()])
    say("± is the largest error of the three percentiles, at 95 % confidence.\n")

    driven = {case.unknown: LABELS[case.unknown], "gain": GAINS[case.unknown]}
    shares = [outputs[name]["sensitivity"] for name in driven if name in outputs]
    show_table(
        ["Share of the variance", *list(driven.values())[: len(shares)]],
        [[name, *(percent(share[name], ".0f") for share in shares)] for name in shares[0]],
    )
    if "gain" in outputs and outputs["gain"]["count"]:
        median = outputs["gain"]["quantiles"]["0.5"]
        say(f"{subject(case)} pays in {percent(result['probability_of_gain'])} of the samples.")
        if abs(median) > 1e-9:
            say(f"At the median it {effect(case, median)}.")


def _row(case: "Case", name: str, output: dict[str, Any]) -> list[str]:
    if name == "gain":
        label, size = f"{GAINS[case.unknown]}, %", 0.01
    else:
        quantity = name.removeprefix("baseline_")
        symbol, size = unit_of(case, quantity)
        label = f"{LABELS[name]}, {symbol}" if name in LABELS else f"  {fluid_names(case)[1]}"
    values = [output["quantiles"][str(q)] for q in _SHOWN_QUANTILES]
    error = max(output["quantile_errors"][str(q)] for q in _SHOWN_QUANTILES)
    return [
        label,
        figure(output["mean"] / size),
        figure(output["std"] / size, 3),
        *(figure(value / size) for value in values),
        figure(error / size, 1),
    ]
