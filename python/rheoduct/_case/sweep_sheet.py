"""A case's sweep as data, tables, sentences and a plot."""

import warnings
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import rheoduct as rd
from rheoduct._case.problem import LONGEST_SHUTDOWN, SHARES
from rheoduct._case.settings import DisplayUnit
from rheoduct._case.wording import GAINS, Described, effect, label, subject
from rheoduct._report import Block, Draw, Grid, Rows
from rheoduct._support.tables import figure, percent
from rheoduct._support.wording import counted
from rheoduct._sweep import Summary, as_table

_QUANTILES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
_SHOWN_QUANTILES = (0.05, 0.5, 0.95)
_STATISTICS = ("count", "invalid", "mean", "mean_error", "std", "minimum", "maximum")
# The shares of a case with a surge, and what each says.
_OF_A_SURGE = {
    "over_rating_in_surge": "The surge exceeds a rating",
    "column_parts": "The column parts",
}
_SHARES = (*SHARES, *_OF_A_SURGE)

Result = dict[str, Any]


def as_dict(case: Described, summaries: Mapping[str, Summary], options: Result) -> Result:
    result = {"title": case.title, "solved_for": case.unknown, **options}
    result |= {f"share_{name}": summaries[name].mean for name in _SHARES if name in summaries}
    result["outputs"] = {name: _describe(x) for name, x in _outputs(summaries).items()}
    if "gain" in summaries:
        result["probability_of_gain"] = 1 - summaries["gain"].cdf(1e-9)
    _note_impossible(case, _outputs(summaries), options["samples"])
    return result


def as_rows(case: Described, summaries: Mapping[str, Summary]) -> Rows:
    """The mean of a column such as `over_rating` is its chance."""
    kept = {name: x for name, x in summaries.items() if name != "held"}
    return as_table(kept, {x: ("K", 1.0) if "temperature" in x else _unit(case, x) for x in kept})


def plots(case: Described, summaries: Mapping[str, Summary]) -> dict[str, Draw]:
    outputs = {
        "histogram": next(iter(summaries)),
        "margin": "rating_margin",
        "restart": "shutdown_time",
    }
    return {
        kind: partial(_draw, case, summaries, x) for kind, x in outputs.items() if x in summaries
    }


def _draw(case: Described, summaries: Mapping[str, Summary], output: str, ax: Any) -> None:
    outputs = zip(case.names, (output, f"baseline_{output}"), strict=True)
    shown = {title: summaries[name] for title, name in outputs if name in summaries}
    rd.plot.histogram(shown, label=label(output), unit=case.unit(output), ax=ax)


def blocks(case: Described, result: Result, seconds: float) -> Iterator[Block]:
    yield f"{counted(result['samples'], result['method'] + ' sample')} in {seconds:.2f} s\n"
    outputs = result["outputs"]
    rows = [_row(case, name, output) for name, output in outputs.items()]
    yield Grid(["", "Mean", "Std", *(percent(q, ".0f") for q in _SHOWN_QUANTILES), "±"], rows)
    yield "± is the largest error of the three percentiles, at 95 % confidence.\n"

    yield from _shares(case, outputs)
    if result.get("share_held", 0) > 0:
        share = percent(result["share_held"], ".3g")
        yield f"The yield stress holds the fluid still in {share} of the samples."
    if "share_over_rating" in result:
        share = (
            percent(result["share_over_rating"], ".3g") if result["share_over_rating"] else "none"
        )
        yield f"A rating is exceeded in {share} of the samples: in flow, at rest or at shut-off."
    for name, what in _OF_A_SURGE.items():
        if (chance := result.get(f"share_{name}")) is not None:
            yield f"{what} in {percent(chance, '.3g') if chance else 'none'} of the samples."
    if "share_deposits" in result:
        share = percent(result["share_deposits"], ".3g") if result["share_deposits"] else "none"
        yield f"The flow is below the deposit limit in {share} of the samples."
    if "share_no_restart" in result:
        share = percent(result["share_no_restart"], ".3g") if result["share_no_restart"] else "none"
        yield f"The line cannot be restarted after the shutdown in {share} of the samples."
    if outputs.get("shutdown_time", {}).get("maximum") == LONGEST_SHUTDOWN:
        yield f"A safe shutdown time above {LONGEST_SHUTDOWN / 3600:,.0f} h is counted as that."
    if "gain" in outputs and outputs["gain"]["count"]:
        median = outputs["gain"]["quantiles"]["0.5"]
        yield f"{subject(case)} pays in {percent(result['probability_of_gain'])} of the samples."
        if abs(median) > 1e-9:
            yield f"At the median it {effect(case, median)}."


def _outputs(summaries: Mapping[str, Summary]) -> dict[str, Summary]:
    return {name: summary for name, summary in summaries.items() if name not in _SHARES}


def _note_impossible(case: Described, summaries: dict[str, Any], samples: int) -> None:
    if invalid := max(summary.invalid for name, summary in summaries.items() if name != "gain"):
        unsolved = "" if case.unknown == "pressure_drop" else ", or had no solution"
        unsolved += ", or ran slack before the surge" * ("surge_highest_pressure" in summaries)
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


def _shares(case: Described, outputs: Result) -> Iterator[Block]:
    first = next(iter(outputs))
    driven = {label(first): outputs[first]}
    margin = "surge_margin" if "surge_margin" in outputs else "rating_margin"
    driven |= {label(x): outputs[x] for x in (margin, "shutdown_time") if x in outputs}
    if "gain" in outputs and first != "dose_wppm":  # What a dose saves is what it was asked to.
        driven[GAINS[case.compared]] = outputs["gain"]

    def grid(title: str, key: str) -> Grid:
        shares = [output[key] for output in driven.values()]
        rows = [[x, *(percent(each[x], ".0f") for each in shares)] for x in shares[0]]
        return Grid([title, *driven], rows)

    correlated = "correlation" in case.sweep_options
    yield grid("Share of the variance", "sensitivity")
    if correlated:
        yield "A correlated input's share includes what it has in common with its partners."
    if outputs[first]["total_sensitivity"] is not None:
        yield grid("Total share of the variance", "total_sensitivity")
        yield "A total share includes what an input causes together with others."
        if correlated:
            yield "It leaves out what a correlated input has in common with its partners."


def _unit(case: Described, output: str) -> DisplayUnit:
    return DisplayUnit("%", 0.01) if output == "gain" else case.unit(output)


def _row(case: Described, name: str, output: dict[str, Any]) -> list[str]:
    symbol, size = _unit(case, name)
    if name == f"baseline_{case.unknown}":
        title = f"  {case.names[1]}"
    elif name.startswith("baseline_"):
        title = f"{label(case.compared)} {case.names[1]}, {symbol}"
    else:
        title = f"{GAINS[case.compared] if name == 'gain' else label(name)}, {symbol}".removesuffix(
            ", "
        )
    error = max(output["quantile_errors"][str(q)] for q in _SHOWN_QUANTILES)
    unit = _unit(case, name)
    cells = [(unit.of(output["mean"]), 4), (output["std"] / size, 3)]
    cells += [(unit.of(output["quantiles"][str(q)]), 4) for q in _SHOWN_QUANTILES]
    cells.append((error / size, 1))
    scale = 1e-3 * abs(output["mean"]) / size
    return [title, *(figure(value, digits, beside=scale) for value, digits in cells)]
