"""`rheoduct run` and `rheoduct sweep`, for a case that is a network."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

import rheoduct as rd
from rheoduct._support.tables import figure, percent, text_table
from rheoduct._support.wording import counted
from rheoduct.cli._files import save_csv, save_plot
from rheoduct.cli._terminal import say, show_table

if TYPE_CHECKING:
    from rheoduct._case.network import NetworkCase

PLOT_KINDS: dict[str, Any] = {"flow": "flow_rate", "pressure": "pressure", "regime": "regime"}
_MOST_ROWS_SHOWN = 200
_SHOWN_QUANTILES = ("0.05", "0.5", "0.95")


class Outcome(NamedTuple):
    result: dict[str, Any]  # For --json.
    show: Callable[[], None]


def run(case: "NetworkCase", plot: Path | None, kind: str | None, csv: Path | None) -> Outcome:
    from rheoduct._network import tables

    if kind and kind not in PLOT_KINDS:
        raise ValueError(f"--plot-kind for a network is one of: {', '.join(PLOT_KINDS)}")
    if plot and case.listed:
        raise ValueError(f"--plot draws one state of a network; {case.listed.field} is a list")
    state = _solve(case)
    solved, display = state._solved, case.display
    keys = {"m": "length", "Pa": "pressure", "m^3/s": "flow_rate", "m/s": "velocity"}
    units = {unit: display[key] for unit, key in keys.items()}
    result: dict[str, Any] = {"title": case.title}
    cases = None
    if case.listed:
        field, values, unit = case.listed
        cases = f"{field} [{unit}]" if unit else field, values
        result["listed"] = {"field": field, "values": case._inputs.values[field]}
    for noun, columns in tables.COLUMNS.items():
        found = columns(solved)
        result[f"{noun}s"] = {
            name: {key: column[..., k] for key, column in found.items()}
            for k, name in enumerate(tables.names_of(solved, noun))
        }

    by = PLOT_KINDS[kind or "flow"]
    save_plot(plot, lambda ax: rd.plot.network(state, by, unit=display.get(by), ax=ax))
    if csv:
        save_csv(csv, *tables.as_one_table(solved, units, cases))

    def show() -> None:
        if case.title:
            say(case.title + "\n")
        for noun in tables.COLUMNS:
            headings, rows = tables.as_table(solved, noun, units, cases)
            shown = [name if cases and name == cases[0] else _title(name) for name in headings]
            say(_abridged(shown, list(rows)) + "\n")
        if not case.listed:
            _summarise(case, state, result["nodes"])

    return Outcome(result, show)


def sweep(
    case: "NetworkCase",
    summaries: dict[str, Any],
    result: dict[str, Any],
    seconds: float,
    plot: Path | None,
    csv: Path | None,
) -> Callable[[], None]:
    """Save the files, and give what prints `result`: the sweep's options and its outputs."""
    from rheoduct._sweep._tables import as_table

    units = {
        name: case.display["flow_rate" if name.startswith("flow") else "pressure"]
        for name in summaries
    }
    first = next(iter(summaries))
    label = _label(first)
    save_plot(
        plot, lambda ax: rd.plot.histogram(summaries[first], label=label, unit=units[first], ax=ax)
    )
    if csv:
        save_csv(csv, *as_table(summaries, units))

    def row(name: str, output: dict[str, Any]) -> list[str]:
        symbol, size = units[name]
        values = [output["mean"], output["std"], *map(output["quantiles"].get, _SHOWN_QUANTILES)]
        return [f"{_label(name)}, {symbol}", *(figure(value / size) for value in values)]

    def show() -> None:
        if case.title:
            say(case.title)
        say(f"{counted(result['samples'], result['method'] + ' sample')} in {seconds:.2f} s\n")
        headings = ["", "Mean", "Std", *(percent(float(q), ".0f") for q in _SHOWN_QUANTILES)]
        show_table(headings, [row(*item) for item in result["outputs"].items()])
        shares = result["outputs"][first]["sensitivity"]
        show_table(
            ["Share of the variance", label], [[k, percent(x, ".0f")] for k, x in shares.items()]
        )

    return show


def _solve(case: "NetworkCase") -> Any:
    """In a list of values, one without a solution leaves a gap and a note."""
    try:
        return case.solve()
    except (rd.CaseError, rd.ConvergenceError) as error:
        if case.listed is None:
            raise
        with rd.errstate(invalid="nan"):
            state = case.solve()
        if np.isnan(state._solved.flows).all():
            raise
        warnings.warn(f"the blank rows have no solution. {error}", stacklevel=1)
        return state


def _title(heading: str) -> str:
    name, _, unit = heading.removesuffix("]").partition(" [")
    return f"{name.replace('_', ' ').capitalize()}\n{unit}".strip()


def _abridged(headings: list[str], rows: list[Any]) -> str:
    text = text_table(headings, rows[:_MOST_ROWS_SHOWN])
    left_out = len(rows) - _MOST_ROWS_SHOWN
    more = f"\n... and {counted(left_out, 'more row')}; --csv and --json have them all."
    return text + more * (left_out > 0)


def _summarise(case: "NetworkCase", state: Any, nodes: dict[str, dict[str, Any]]) -> None:
    (flow_unit, flow_size), (unit, size) = case.display["flow_rate"], case.display["pressure"]
    supplied = -sum(min(float(node["demand"]), 0) for node in nodes.values())
    say(f"{figure(supplied / flow_size)} {flow_unit} flows through the network.")
    served = {name: state.pressure[name] for name, x in state.nodes.items() if x.demand > 0}
    if served:
        name = min(served, key=served.__getitem__)
        say(f"The lowest pressure at a demand is {figure(served[name] / size)} {unit}, at {name}.")


def _label(output: str) -> str:
    quantity, _, name = output.partition("[")
    words = {
        "pressure": "Pressure at ",
        "flow_rate": "Flow in ",
        "lowest_pressure": "Lowest pressure",
    }
    return words[quantity] + name[:-1]
