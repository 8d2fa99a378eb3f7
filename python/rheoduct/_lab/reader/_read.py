"""``read_flow_curve``: the steps from a file to a curve, and the messages when one fails."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import IO

import numpy as np

from rheoduct._fluids.flow_curve import FlowCurve, SkippedRow
from rheoduct._support.errors import DataWarning, FlowCurveError

from ._convert import Points, convert
from ._header import ColumnChoice, named_columns, read_header
from ._numbers import Row, Sheet, any_number
from ._samples import SampleChoice, choose, find_samples
from ._tables import Table, find_tables
from ._text import SPACES, decode, splittings
from ._units import EXAMPLE_UNIT, SAMPLE, SHEAR_RATE, parse_unit
from ._workbook import MAX_CELLS, is_workbook, read_sheets

_MAX_BYTES = 10_000_000
_MAX_LINES = 100_000
_MAX_LINE_LENGTH = 100_000
_LISTED_ROWS = 5


def read_flow_curve(
    path: str | os.PathLike[str] | IO[bytes] | IO[str],
    sample: SampleChoice = None,
    *,
    columns: ColumnChoice | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> FlowCurve:
    """Read shear stress against shear rate from CSV, TSV, a text export, xlsx, xls or ods.

    The layout, encoding, separator, decimal mark and units are found from the file. Headings may
    be English, French or German. A viscosity column serves where there is no stress, by τ = η γ̇.
    The result is in 1/s and Pa, by rising rate. The limits are 10 MB, 100,000 lines of text and
    1,000,000 cells.

    Parameters
    ----------
    path
        A file's path, or an open file.
    sample
        Which of several samples: its name, its place counted from 1, or a list of them to pool.
    columns
        For headings that are not recognised: a mapping from ``"shear_rate"``, ``"stress"``,
        ``"viscosity"`` or ``"sample"`` to a heading, or to a column counted from 1.
    units
        A mapping from the first three of those to a unit. It overrides the file's.
    decimal, separator, encoding
        ``"."`` or ``","``; one character (``" "`` for any run of spaces); a codec's name.

    Raises
    ------
    FlowCurveError
        If the file is ambiguous or holds no curve. The message names the argument that helps.

    Warns
    -----
    DataWarning
        If rows were left out (``.skipped`` lists them all), or the readings contradict each other.

    >>> import io, rheoduct as rd
    >>> text = "Scherrate [1/s];Viskosität [mPa·s]\\n100;12,5\\n10;50"
    >>> rd.read_flow_curve(io.StringIO(text)).stress.tolist()
    [0.5, 1.25]
    """
    columns, units = dict(columns or {}), dict(units or {})
    _check_options(columns, units, decimal, separator)
    if isinstance(path, str | os.PathLike):
        label = os.fspath(path)
        with open(path, "rb") as file:
            content: bytes | str = file.read(_MAX_BYTES + 1)
    elif hasattr(path, "read"):
        label, content = str(getattr(path, "name", "the file")), path.read(_MAX_BYTES + 1)
    else:
        raise TypeError(f"path must be a path or an open file, got {type(path).__name__}")
    label = label if label.isprintable() else repr(label)

    points = Points()
    try:
        samples = choose(find_samples(_tables(content, columns, separator, encoding)), sample)
        for part in (part for chosen in samples for part in chosen.parts):
            convert(part, units, decimal, points)
        skipped = tuple(sorted(set(points.skipped)))
        if not points.stress:
            raise FlowCurveError(f"no row can be used: {_list_rows(skipped)}")
    except FlowCurveError as error:
        raise FlowCurveError(f"{label}: {error}") from None

    name = " + ".join(chosen.name for chosen in samples)
    curve = FlowCurve(points.shear_rate, points.stress, name, skipped)
    if skipped:
        rows = "1 row was" if len(skipped) == 1 else f"{len(skipped)} rows were"
        points.doubts.insert(0, f"{rows} left out: {_list_rows(skipped)}")
    if len(samples) == 1 and _has_branches(curve):
        points.doubts.append(
            "the same shear rates recur with other stresses, as in a hysteresis loop or in several "
            "samples; if a column tells them apart, name it with columns={'sample': ...}"
        )
    if points.doubts:
        message = ". Also, ".join(dict.fromkeys(points.doubts))
        warnings.warn(f"{label}: {message}", DataWarning, stacklevel=2)
    return curve


def _check_options(
    columns: ColumnChoice, units: Mapping[str, str], decimal: str | None, separator: str | None
) -> None:
    for name, given, keys in [
        ("columns", columns, [*EXAMPLE_UNIT, SAMPLE]),
        ("units", units, [*EXAMPLE_UNIT]),
    ]:
        if unknown := set(given) - set(keys):
            raise ValueError(f"{name} takes the keys {keys}, got {unknown.pop()!r}")
    for name, column in columns.items():
        if not isinstance(column, str) and not (isinstance(column, int) and column > 0):
            raise ValueError(f"columns[{name!r}] must be a heading or count from 1, got {column!r}")
    for name, text in units.items():
        if (unit := parse_unit(str(text))) is None or unit.quantity != name:
            raise ValueError(
                f"units[{name!r}] must be a unit such as {EXAMPLE_UNIT[name]!r}, got {text!r}"
            )
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
        raise ValueError(
            f"separator must be one character, and no quote or line end: {separator!r}"
        )


def _tables(
    content: bytes | str, columns: ColumnChoice, separator: str | None, encoding: str | None
) -> list[Table]:
    if len(content) > _MAX_BYTES:
        raise FlowCurveError(f"it is larger than the limit of {_MAX_BYTES // 10**6} MB")
    if isinstance(content, str):
        content, encoding = content.encode(errors="replace"), "utf-8"
    readings: list[Iterable[Sheet]] = []
    if is_workbook(content):
        for sheet in read_sheets(content):
            if all(len(row.cells) == 1 for row in sheet.rows):  # text pasted into one column
                text = "\n".join(str(row.cells[0]) for row in sheet.rows)
                readings.append(splittings(text, separator, sheet.name))
            else:
                readings.append([sheet])
    else:
        text = decode(content, encoding)
        if text.count("\n") > _MAX_LINES:
            raise FlowCurveError(f"it is longer than the limit of {_MAX_LINES:,} lines")
        if max(map(text.count, "\t;,|")) > MAX_CELLS:
            raise FlowCurveError(f"it has more than the limit of {MAX_CELLS:,} cells")
        if max(map(len, text.splitlines()), default=0) > _MAX_LINE_LENGTH:
            raise FlowCurveError(f"a line is over the limit of {_MAX_LINE_LENGTH:,} characters")
        if not text.strip():
            raise FlowCurveError("it is empty")
        readings.append(splittings(text, separator))

    tables: list[Table] = []
    tried: list[Sheet] = []
    for alternatives in readings:
        for sheet in alternatives:
            if found := find_tables(sheet, columns):
                tables += found
                break
            tried.append(sheet._replace(rows=sheet.rows[:1000]))
    if not tables:
        raise FlowCurveError(_why_no_table(tried, columns))
    return tables


def _why_no_table(sheets: list[Sheet], columns: ColumnChoice) -> str:
    """Name what the likeliest header lacks."""
    numeric = [sheet for sheet in sheets if any(_count_numbers(row) > 1 for row in sheet.rows)]
    for sheet in numeric:
        first_cells = [row.cell(0) for row in sheet.rows if _count_numbers(row) > 2]
        if read_header(Row(0, first_cells[:100]), {}):
            return "the quantities run along rows; transpose the table, so that each is a column"
    candidates = []
    for sheet in numeric or [sheet for sheet in sheets if sheet.separator != SPACES]:
        for row in sheet.rows:
            filled = [cell for cell in row.cells if cell != ""]
            if len(filled) > 1 and not _count_numbers(row):
                found = {column.heading.quantity for column in named_columns(row, {})} - {SAMPLE}
                candidates.append((found, filled, row.line))
    if not candidates:
        if numeric:
            return (
                "there is no header, so no shear-rate column; count the columns from 1, as in "
                "columns={'shear_rate': 1, 'stress': 2}, and give units="
            )
        return (
            "there is no table with a shear-rate column beside a stress or viscosity; "
            "if it has an unusual separator, give separator="
        )
    found, headings, line = max(candidates, key=lambda candidate: len(candidate[0]))
    listed = f"{', '.join(repr(str(heading)[:40]) for heading in headings[:12])} (line {line})"
    if SHEAR_RATE in found and len(found) > 1 and not columns:
        return f"no row holds plain numbers for the rate and the stress or viscosity under {listed}"
    if columns and (len(columns) > 1 or len(found - set(columns)) > 0):
        return f"columns={columns} fits no table of numbers; the headings are {listed}"
    if SHEAR_RATE in found | set(columns):
        return (
            f"there is no stress or viscosity column among {listed}; name it with "
            "columns={'stress': ...} or columns={'viscosity': ...}"
        )
    return (
        f"there is no shear-rate column among {listed}; if one of them is the shear rate, "
        "name it with columns={'shear_rate': ...}"
    )


def _count_numbers(row: Row) -> int:
    return sum(any_number(cell) is not None for cell in row.cells[:100])


def _list_rows(skipped: tuple[SkippedRow, ...]) -> str:
    listed = "; ".join(f"line {line}, {reason}" for line, reason in skipped[:_LISTED_ROWS])
    more = len(skipped) - _LISTED_ROWS
    return listed + (f"; and {more} more" if more > 0 else "")


def _has_branches(curve: FlowCurve) -> bool:
    """Whether stresses at one rate (to 1 %) differ by over 10 %, at many of the rates."""
    repeated = np.diff(np.log(curve.shear_rate)) < 0.01
    differing = np.abs(np.diff(np.log(curve.stress))) > 0.1
    return bool(np.count_nonzero(repeated & differing) >= max(3, len(curve) / 10))
