"""``read_loop_data``: measured flows and pressure drops from a file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from rheoduct._support.convert import Array, Values
from rheoduct._support.measurements import measured_scalar
from rheoduct._tabular.cells import SkippedRow
from rheoduct._tabular.headings import Column, ColumnChoice
from rheoduct._tabular.layout import Table
from rheoduct._tabular.limits import TableError
from rheoduct._tabular.parts import Part
from rheoduct._tabular.samples import SampleChoice, by_labels, choose, gather
from rheoduct._tabular.source import Reading, Source

from ._loop_header import DOSE, DROP, FLOW, doubts_about, loop_logs, unused_columns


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
    unused : tuple of str
        The headings of the columns that have a unit and were not used.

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
    unused: tuple[str, ...] = ()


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

    Columns are known by their English, French or German names, by Q and Δp, by an instrument's tag,
    or by their units. Where two columns could be one quantity, the error asks which it is.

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
        If rows were left out; ``.skipped`` lists them all. If a column that may matter was not
        used, or one was used that may be something else, such as a set point.

    Examples
    --------
    >>> import io, rheoduct as rd
    >>> text = "Durchfluss [m³/h];Druckverlust [mbar]\\n1,8;51\\n3,6;140,5"
    >>> rd.read_loop_data(io.StringIO(text)).pressure_drop.tolist()
    [5100.0, 14050.0]
    """
    subject = loop_logs(dict(columns or {}))
    rho = None if density is None else measured_scalar("density", density, "kg/m**3")
    with Reading(path, subject, dict(units or {}), decimal, separator, encoding) as reading:
        if not (tables := reading.tables()):
            raise reading.no_table("one flow and one pressure drop", FLOW, DROP)
        samples = choose(gather(tables, partial(_series, sample is not None)), sample)
        parts = [part for chosen in samples for part in chosen.parts]
        read = [_convert(part, reading, rho) for part in parts]
        if any(each.keys() != read[0].keys() for each in read):
            raise TableError("its tables have different columns; choose one with sample=")
        values = {name: np.concatenate([each[name] for each in read]) for name in read[0]}
        if not values[FLOW].size:
            raise TableError(f"no row can be used: {reading.list_left_out()}")
    unused = dict.fromkeys(column.text for part in parts for column in unused_columns(part.table))
    name = " + ".join(chosen.name for chosen in samples)
    return LoopData(values.pop(FLOW), values.pop(DROP), values, name, reading.left_out, (*unused,))


def _series(is_asked_for: bool, table: Table, columns: dict[str, Column]) -> list[Part]:
    rows = [r for r in table.rows if any(r.cell(columns[k].position) != "" for k in (FLOW, DROP))]
    whole = Part(table, columns, rows or table.rows)
    # Series that differ in a bore or a dose, which the file gives, belong together.
    is_set = any(len(set(whole.cells(columns[k].position))) > 1 for k in list(columns)[2:])
    named = by_labels(whole, by_step=False) if is_asked_for or not is_set else []
    return [part for (part,) in named] or [whole]


def _convert(part: Part, reading: Reading, density: float | None) -> dict[str, Array]:
    sizes = {}
    for name, column in part.columns.items():
        base, sizes[name] = reading.unit(part.table, column)
        if base == "kg/s":
            if density is None:
                raise TableError(f"column {column} is a mass flow, which needs density=")
            sizes[name] /= density
    for column in [*part.columns.values()][2:]:  # A setting is often typed with its unit: "25 mm".
        unit = part.table.stated_unit(column).strip("[]()")
        for row, cell in zip(part.rows, part.cells(column.position), strict=True):
            if unit and isinstance(cell, str) and cell.endswith(unit):
                row.cells[column.position] = cell.removesuffix(unit).strip() or cell
    reading.doubts += doubts_about(part)
    with np.errstate(all="ignore"):
        values = {name: v * sizes[name] for name, v in part.read(sizes, reading.decimal).items()}
    for name in list(values)[2:]:
        values[name] = part.held(part.columns[name].position, values[name])
    # A dose may be zero.
    checks = [(k, np.where(v == 0, 1, v) if k == DOSE else v) for k, v in values.items()]
    used = part.usable(checks, reading)
    return {name: column[used] for name, column in values.items()}
