"""``read_loop_data``: measured flows and pressure drops from a file."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rheoduct._fluids.flow_curve import SkippedRow
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import DataWarning, FlowCurveError, user_stacklevel
from rheoduct._support.measurements import measured_scalar

from ._blocks import labelled
from ._cells import list_rows, read_cells, rows_left_out, usable_rows
from ._explain import possible_headers
from ._header import ColumnChoice, check_columns
from ._holds import Block
from ._kinds import Kind
from ._loop_header import BASES, DROP, FLOW, loop_tables, split_heading, unit_as
from ._numbers import Sheet, as_text
from ._parts import Part
from ._samples import Sample, SampleChoice, choose, name_samples, sample_of
from ._source import Source, check_marks, collector_paused, read_source, search
from ._tables import Table
from ._units import SAMPLE


@dataclass(frozen=True, eq=False)
class LoopData:
    """The result of `read_loop_data`, in the order of the file's rows.

    Parameters
    ----------
    flow_rate : ndarray
        In m³/s.
    pressure_drop : ndarray
        In Pa.
    settings : dict of str to ndarray
        Those of ``"diameter"`` and ``"length"`` (m) and ``"dose_wppm"`` that have a column.
    sample : str
        The name of the series, or empty.
    skipped : tuple of (int, str)
        The line and the reason of each row that could not be used.

    Examples
    --------
    >>> import io, rheoduct as rd
    >>> rd.read_loop_data(io.StringIO("Q [L/s],dp [bar],Bore [mm]\\n1,2,25")).settings
    {'diameter': array([0.025])}
    """

    flow_rate: Array
    pressure_drop: Array
    settings: dict[str, Array]
    sample: str
    skipped: tuple[SkippedRow, ...]


def read_loop_data(
    path: Source,
    sample: SampleChoice = None,
    *,
    density: Values | None = None,
    columns: ColumnChoice | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> LoopData:
    """Read pressure drop against flow, for `calibrate`, from any file that `read_flow_curve` takes.

    Columns are known by their English, French or German names, by Q and Δp, or by their units.

    Parameters
    ----------
    path : str, path or file
        A file's path, or an open file.
    sample : str, int or list of them, optional
        Which of several series: its name, its place counted from 1, or a list of them to pool.
    density : float, optional
        In kg/m³, positive. A mass flow needs it.
    columns : mapping, optional
        From ``"flow_rate"``, ``"pressure_drop"``, ``"diameter"``, ``"length"``, ``"dose_wppm"`` or
        ``"sample"`` to a heading, or to a column counted from 1.
    units : mapping, optional
        From any of those but the last to a unit. It overrides the file's.
    decimal, separator, encoding : str, optional
        As for `read_flow_curve`.

    Returns
    -------
    LoopData

    Raises
    ------
    FlowCurveError
        If the file is ambiguous or holds no such table. The message names the argument that helps.

    Warns
    -----
    DataWarning
        If rows were left out; ``.skipped`` lists them all.

    Examples
    --------
    >>> import io, rheoduct as rd
    >>> text = "Durchfluss [m³/h];Druckverlust [mbar]\\n1,8;51\\n3,6;140,5"
    >>> rd.read_loop_data(io.StringIO(text)).pressure_drop.tolist()
    [5100.0, 14050.0]
    """
    columns, units = dict(columns or {}), dict(units or {})
    check_columns(columns, [*BASES, SAMPLE])
    check_marks(decimal, separator)
    for name, text in units.items():
        if name not in BASES:
            raise ValueError(f"units takes the keys {[*BASES]}, got {name!r}")
        if not unit_as(name, str(text)):
            raise ValueError(
                f"units[{name!r}] must be a known unit of {_words(name)}; got {text!r}"
            )
    rho = None if density is None else measured_scalar("density", density, "kg/m**3")
    label, content = read_source(path)
    skipped: list[SkippedRow] = []
    doubts: list[str] = []
    try:
        with collector_paused():
            tables, barren = search(content, loop_tables(columns), separator, encoding)
            if not tables:
                raise FlowCurveError(_why_no_table(barren))
            samples, _ = choose(_series(tables, sample is not None), sample, trusting=False)
            parts = [part for chosen in samples for part in chosen.parts]
            read = [_convert(part, units, decimal, rho, skipped, doubts) for part in parts]
        if any(each.keys() != read[0].keys() for each in read):
            raise FlowCurveError("its tables have different columns; choose one with sample=")
        values = {name: np.concatenate([each[name] for each in read]) for name in read[0]}
        left_out = tuple(sorted(set(skipped)))
        if not values[FLOW].size:
            raise FlowCurveError(f"no row can be used: {list_rows(left_out)}")
    except FlowCurveError as error:
        raise FlowCurveError(f"{label}: {error}") from None
    if doubts := [*rows_left_out(left_out), *doubts]:
        warnings.warn(
            f"{label}: {'. Also, '.join(doubts)}", DataWarning, stacklevel=user_stacklevel()
        )
    name = " + ".join(chosen.name for chosen in samples)
    return LoopData(values.pop(FLOW), values.pop(DROP), values, name, left_out)


def _words(quantity: str) -> str:
    return quantity.removesuffix("_wppm").replace("_", " ")


def _series(tables: list[Table], is_asked_for: bool) -> list[Sample]:
    samples: list[Sample] = []
    several_sheets = len({table.sheet.name for table in tables}) > 1
    for table in tables:
        for curve in table.header.curves:
            rows = [
                r for r in table.rows if any(r.cell(curve[k].position) != "" for k in (FLOW, DROP))
            ]
            whole = Part(table, curve, rows or table.rows)
            # Series that differ in a bore or a dose, which the file gives, belong together.
            is_set = any(len(set(whole.cells(curve[k].position))) > 1 for k in list(curve)[2:])
            blocks = labelled(whole, by_step=False) if is_asked_for or not is_set else []
            for block in blocks or [Block("", whole)]:
                found = sample_of(
                    block._replace(inferred=Kind.FLOW), table.sheet.name * several_sheets
                )
                last = samples[-1] if samples and len(table.header.curves) == 1 else None
                if last and last.parts[0].table is not table and {*found.labels} <= {*last.labels}:
                    last.parts.append(block.part)  # The header is only repeated.
                else:
                    samples.append(found)
    name_samples(samples)
    return samples


def _convert(
    part: Part,
    units: Mapping[str, str],
    decimal: str | None,
    density: float | None,
    skipped: list[SkippedRow],
    doubts: list[str],
) -> dict[str, Array]:
    sizes = {name: _size(part, name, units.get(name), density) for name in part.columns}
    with np.errstate(all="ignore"):
        values = {name: v * sizes[name] for name, v in read_cells(part, sizes, decimal).items()}
    for name in list(values)[2:]:  # A setting holds until the next, as in merged cells.
        is_given = np.array(part.cells(part.columns[name].position), object) != ""
        values[name] = values[name][np.maximum.accumulate(np.arange(len(is_given)) * is_given)]
    # A dose may be zero.
    checks = [(k, np.where(v == 0, 1, v) if k == "dose_wppm" else v) for k, v in values.items()]
    used = usable_rows(part, checks, skipped, doubts)
    return {name: column[used] for name, column in values.items()}


def _size(part: Part, name: str, given: str | None, density: float | None) -> float:
    column, row = part.columns[name], part.table.unit_row
    stated = [column.heading.unit, as_text(row.cell(column.position)) if row else ""]
    if not any(stated):  # Then the lines above the table may give it.
        notes = (split_heading(note)[1] for note in part.table.preamble.unit_notes)
        stated = [text for text in notes if name in (FLOW, DROP) and unit_as(name, text)]
    found = {unit for text in ([given] if given else stated) if (unit := unit_as(name, text))}
    if len(found) != 1:
        text = " or ".join(filter(None, stated))
        fault = "has no unit" if not text else f"is in {text[:40]!r}, which is not one known unit"
        raise FlowCurveError(
            f"column {column.text[:80]!r} {fault} of {_words(name)}; give it with "
            f"units={{{name!r}: ...}}"
        )
    (unit,) = found
    if unit.base != "kg/s":
        return unit.size
    if density is None:
        raise FlowCurveError(f"column {column.text[:80]!r} is a mass flow, which needs density=")
    return unit.size / density


def _why_no_table(sheets: list[Sheet]) -> str:
    headers = possible_headers(sheets)
    among = f" among {headers[0]}" if headers else ""
    return (
        f"there are no columns of numbers for one flow and one pressure drop{among}; name them, or "
        "count them from 1, with columns={'flow_rate': ..., 'pressure_drop': ...}"
    )
