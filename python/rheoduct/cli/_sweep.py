"""`rheoduct sweep`."""

import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

import rheoduct as rd
from rheoduct._support.tables import figure, percent
from rheoduct._support.wording import counted
from rheoduct.cli._files import check_csv, check_plot, save_csv, save_plot
from rheoduct.cli._notes import taking_notes
from rheoduct.cli._options import CaseFile, Csv, Example, FluidFile, Json, Plot, open_case
from rheoduct.cli._terminal import say, show_table
from rheoduct.cli._wording import GAINS, effect, label, subject

if TYPE_CHECKING:
    from rheoduct import Case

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
) -> None:
    """Run a case on samples of its uncertain inputs, and show the spread and what drives it."""
    with taking_notes() as notes:
        check_plot(plot)
        check_csv(csv, case_file, fluid)
        case = open_case(case_file, example, fluid)
        chosen = {"samples": samples, "seed": seed, "method": method and method.value}
        options: dict[str, Any] = {
            name: case.sweep_options[name] if value is None else value
            for name, value in chosen.items()
        }
        if threads:
            rd.set_threads(threads)

        with _connect(scheduler) as client:
            started = time.perf_counter()
            summaries = dict(
                case.sweep(executor=client, total_sensitivity=total_sensitivity, **options)
            )
            seconds = time.perf_counter() - started

        options["samples"] = int(options["samples"])
        result = {"title": case.title, "solved_for": case.unknown, **options}
        if "held" in summaries:
            result["share_held"] = summaries.pop("held").mean
        _note_impossible(case, summaries, options["samples"])
        result["outputs"] = {name: _describe(summary) for name, summary in summaries.items()}
        if "gain" in summaries:
            result["probability_of_gain"] = 1 - summaries["gain"].cdf(1e-9)
        save_plot(plot, lambda ax: _draw(case, summaries, ax))
        if csv:
            from rheoduct._sweep import as_table

            save_csv(csv, *as_table(summaries, {x: _unit(case, x) for x in summaries}))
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


def _note_impossible(case: "Case", summaries: dict[str, Any], samples: int) -> None:
    if invalid := max(summary.invalid for name, summary in summaries.items() if name != "gain"):
        unsolved = "" if case.unknown == "pressure_drop" else ", or had no solution"
        share = percent(invalid / samples, ".2g" if invalid < 0.99 * samples else ".1f")
        were, are = ("was", "is") if invalid == 1 else ("were", "are")
        warnings.warn(
            f"{invalid:,} of {counted(samples, 'sample')} ({share}) {were} impossible, such as a "
            f"negative viscosity from the tail of a normal distribution{unsolved}, and {are} "
            "left out",
            stacklevel=1,
        )


def _describe(summary: Any) -> dict[str, Any]:
    return {name: getattr(summary, name) for name in _STATISTICS} | {
        "quantiles": {str(q): summary.quantile(q) for q in _QUANTILES},
        "quantile_errors": {str(q): summary.quantile_error(q) for q in _QUANTILES},
        "sensitivity": summary.sensitivity,
        "total_sensitivity": summary.total_sensitivity,
        "histogram": summary.histogram._asdict(),
    }


def _draw(case: "Case", summaries: dict[str, Any], ax: Any) -> None:
    first = next(iter(summaries))
    outputs = zip(case.names, (first, f"baseline_{first}"), strict=True)
    shown = {title: summaries[name] for title, name in outputs if name in summaries}
    rd.plot.histogram(shown, label=label(first), unit=case.unit(first), ax=ax)


def _show(case: "Case", result: dict[str, Any], seconds: float) -> None:
    if case.title:
        say(case.title)
    say(f"{counted(result['samples'], result['method'] + ' sample')} in {seconds:.2f} s\n")
    outputs = result["outputs"]
    rows = [_row(case, name, output) for name, output in outputs.items()]
    show_table(["", "Mean", "Std", *(percent(q, ".0f") for q in _SHOWN_QUANTILES), "±"], rows)
    say("± is the largest error of the three percentiles, at 95 % confidence.\n")

    _show_shares(case, outputs)
    if result.get("share_held", 0) > 0:
        share = percent(result["share_held"], ".3g")
        say(f"The yield stress holds the fluid still in {share} of the samples.")
    if "gain" in outputs and outputs["gain"]["count"]:
        median = outputs["gain"]["quantiles"]["0.5"]
        say(f"{subject(case)} pays in {percent(result['probability_of_gain'])} of the samples.")
        if abs(median) > 1e-9:
            say(f"At the median it {effect(case, median)}.")
    for sentence in case.conventions:
        say(sentence)


def _show_shares(case: "Case", outputs: dict[str, Any]) -> None:
    first = next(iter(outputs))
    driven = {label(first): outputs[first]}
    if "gain" in outputs and first != "dose_wppm":  # What a dose saves is what it was asked to.
        driven[GAINS[case.compared]] = outputs["gain"]

    def show(title: str, key: str) -> None:
        shares = [output[key] for output in driven.values()]
        rows = [[x, *(percent(each[x], ".0f") for each in shares)] for x in shares[0]]
        show_table([title, *driven], rows)

    correlated = "correlation" in case.sweep_options
    show("Share of the variance", "sensitivity")
    if correlated:
        say("A correlated input's share includes what it has in common with its partners.")
    if outputs[first]["total_sensitivity"] is not None:
        show("Total share of the variance", "total_sensitivity")
        say("A total share includes what an input causes together with others.")
        if correlated:
            say("It leaves out what a correlated input has in common with its partners.")


def _unit(case: "Case", output: str) -> tuple[str, float]:
    return ("%", 0.01) if output == "gain" else case.unit(output)


def _row(case: "Case", name: str, output: dict[str, Any]) -> list[str]:
    symbol, size = _unit(case, name)
    if name == f"baseline_{case.unknown}":
        title = f"  {case.names[1]}"
    elif name.startswith("baseline_"):
        title = f"{label(case.compared)} {case.names[1]}, {symbol}"
    else:
        title = f"{GAINS[case.compared] if name == 'gain' else label(name)}, {symbol}"
    error = max(output["quantile_errors"][str(q)] for q in _SHOWN_QUANTILES)
    cells = [(output["mean"], 4), (output["std"], 3)]
    cells += [*((output["quantiles"][str(q)], 4) for q in _SHOWN_QUANTILES), (error, 1)]
    scale = 1e-3 * abs(output["mean"]) / size
    return [title, *(figure(value / size, digits, beside=scale) for value, digits in cells)]
