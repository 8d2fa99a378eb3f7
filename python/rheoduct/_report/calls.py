"""A sheet for a calculation that is written in Python."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

import rheoduct as rd
from rheoduct._report.blocks import Block, Draw, Grid, Verbatim
from rheoduct._report.inputs import Given, shown
from rheoduct._report.notes import noting, warn_again
from rheoduct._report.sheet import Sheet
from rheoduct._support.tables import cell_text

_FITS_IN_A_PLOT = 4
# The function in `rheoduct.plot` that draws each class of result.
_PLOTS = {
    "LineReport": "pressure",
    "Profile": "profile",
    "Surge": "surge",
    "NetworkState": "network",
    "Calibration": "calibration",
    "Solution": "velocity",
}


def calculate(function: Callable[..., object], /, *arguments: object, **keywords: object) -> Sheet:
    """Call a function, and keep its inputs, its result and every warning that it gives on a sheet.

    Parameters
    ----------
    function : callable
        Such as ``line.report``, ``network.solve``, `fit`, `sweep` or ``surge.simulate``, or a
        function of your own that returns what those do, a number, or a dict of them.
    *arguments, **keywords
        The function's. They become the sheet's inputs, as does the line or the network whose
        method it is.

    Returns
    -------
    Sheet
        Its ``result`` is what the function returned, and its ``write_report`` saves the
        calculation report.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.1))])
    >>> sheet = rd.calculate(line.report, rd.Newtonian(viscosity=0.5, density=900), 1e-3)
    >>> round(sheet.result.pressure_drop)
    20372
    >>> sheet.write_report("calculation.html", title="Oil transfer")
    """
    with noting() as caught:
        result = function(*arguments, **keywords)
    named = dict(inspect.signature(function).bind(*arguments, **keywords).arguments)
    if (owner := getattr(function, "__self__", None)) is not None and not inspect.ismodule(owner):
        named = {type(owner).__name__.lower(): owner} | named
    leaves = dict(_leaves(named, ""))
    records = {name: x for name, x in leaves.items() if _is_record(x)}
    given = {name: _as_given(x) for name, x in leaves.items() if name not in records}
    return sheet_of(result, notes=warn_again(caught), records=records, given=given)


def sheet_of(
    result: Any,
    *,
    notes: tuple[str, ...] = (),
    records: Mapping[str, Any] | None = None,
    given: Mapping[str, Given] | None = None,
) -> Sheet:
    parts = list(_parts(result, ""))
    fitted = [fit.fluid for _, part in parts for fit in _fits(part)]
    return Sheet(
        result=result,
        notes=notes,
        blocks=list(_blocks(parts)),
        plots={
            f"{name} {kind}".strip(): draw for name, x in parts for kind, draw in _plots(x).items()
        },
        _records=dict(records or {}),
        _found=fitted,
        _given=given or {},
    )


def _is_record(value: object) -> bool:
    return dataclasses.is_dataclass(value) and not isinstance(value, type)


def _leaves(node: Any, place: str) -> Iterator[tuple[str, Any]]:
    if isinstance(node, rd.Network):
        yield from _leaves({"nodes": dict(node.nodes), "links": dict(node.links)}, place)
    elif isinstance(node, rd.FitResult):
        yield place, node.fluid
    elif isinstance(node, Mapping):
        for key, value in node.items():
            yield from _leaves(value, f"{place}.{key}".removeprefix("."))
    elif isinstance(node, list | tuple) and any(map(_is_record, node)):
        for number, value in enumerate(node, start=1):
            yield from _leaves(value, f"{place}[{number}]")
    else:
        yield place, node


def _as_given(value: Any) -> Given:
    if hasattr(value, "to_base_units"):
        si = value.to_base_units()
        return Given(f"{shown(value.magnitude)} {value.units:~}", si.magnitude, f"{si.units:~}")
    if hasattr(value, "dist") and hasattr(value, "ppf"):  # One of SciPy's distributions.
        terms = [*map(shown, value.args), *(f"{k}={shown(x)}" for k, x in value.kwds.items())]
        return Given(f"{value.dist.name}({', '.join(terms)})", float(value.ppf(0.5)))
    if callable(value):
        return Given(getattr(value, "__qualname__", type(value).__name__))
    return Given(shown(value), value) if _is_numeric(value) else Given(str(value))


def _is_numeric(value: Any) -> bool:
    is_plain = isinstance(value, int | float | list | tuple) or hasattr(value, "dtype")
    return (
        is_plain
        and np.asarray(value, object).size > 0
        and all(isinstance(x, int | float | np.number) for x in np.asarray(value, object).flat[:10])
    )


def _parts(result: Any, name: str) -> Iterator[tuple[str, Any]]:
    """A dict or a named tuple holds several results."""
    items = result._asdict() if hasattr(result, "_asdict") else result
    if type(items) is dict:
        for key, value in items.items():
            yield from _parts(value, f"{name} {key}".strip())
    else:
        yield name, result


def _fits(result: Any) -> list[Any]:
    listed = result if isinstance(result, list) else [result]
    return [each for each in listed if isinstance(each, rd.FitResult)]


def _blocks(parts: list[tuple[str, Any]]) -> Iterator[Block]:
    if numbers := [[name or "Result", shown(x)] for name, x in parts if _is_numeric(x)]:
        yield Grid(["", "In SI units"], numbers)
    for name, part in parts:
        if fits := _fits(part):
            yield from fit_blocks(fits, title=name)
        elif isinstance(part, rd.Summary | rd.Summaries):
            from rheoduct._sweep import as_table

            headings, rows = as_table(_summaries(part))
            yield Grid(headings, [list(map(cell_text, row)) for row in rows], title=name)
        elif not _is_numeric(part):
            yield from filter(None, [name, Verbatim(str(part))])


def fit_blocks(fits: list[Any], title: str = "") -> Iterator[Block]:
    from rheoduct._lab.calibration.result import LINE_HEADINGS, line_rows
    from rheoduct._lab.fit.result import HEADINGS, table_rows

    yield Grid(HEADINGS, [row for fit in fits for row in table_rows(fit)], left=3, title=title)
    if len(getattr(fits[0], "lines", ())) > 1:
        yield Grid(LINE_HEADINGS, line_rows(fits[0]))


def _summaries(result: Any) -> dict[Any, Any]:
    return dict(result) if isinstance(result, dict) else {"value": result}


def _plots(result: Any) -> dict[str, Draw]:
    if name := _PLOTS.get(type(result).__name__):
        return {name: partial(_draw, name, (result,))}
    if fits := _fits(result):
        if fits[0].curve is None:
            return {
                "flow curve": partial(_draw, "flow_curve", (fits[0].curves, fits[0])),
                "temperature": partial(_draw, "viscosity_temperature", (fits[0],)),
            }
        return {"flow curve": partial(_draw, "flow_curve", (fits[0].curve, fits[:_FITS_IN_A_PLOT]))}
    summaries = _summaries(result) if isinstance(result, rd.Summary | rd.Summaries) else {}
    return {str(k): partial(_draw, "histogram", (x,), label=str(k)) for k, x in summaries.items()}


def _draw(name: str, arguments: tuple[Any, ...], ax: Any, **options: Any) -> None:
    getattr(rd.plot, name)(*arguments, **options, ax=ax)
