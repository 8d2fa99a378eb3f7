"""Finds the tables among a sheet's titles, settings, notes and other measurements."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from rheoduct._fluids.flow_curve import SkippedRow
from rheoduct._support.errors import FlowCurveError

from ._header import Header
from ._numbers import PLAIN, Cell, Row, Sheet, any_number, as_text
from ._titles import Preamble, Titles, names_sample

MAX_TABLES = 5000
_MAX_FALSE_HEADINGS = 30_000
_LONGEST_GAP = 100
_NO_READING = re.compile(
    r"[\W_]*|[-+]?inf(inity)?|nan|n[/.]?[ad]\.?|null|none|#[\w/]+[!?]?|k\.a\.|e+|err(or|eur)?"
    r"|err:\d+|fehler|invalid|missing|over(load|flow|range)?",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_:+*]{3,}")


@dataclass
class Table:
    """A header and the rows under it, in runs that an empty row or a note sets apart."""

    sheet: Sheet
    header: Header
    preamble: Preamble
    above: Row | None
    unit_row: Row | None = None
    runs: list[tuple[str, list[Row]]] = field(default_factory=list)
    unread: list[SkippedRow] = field(default_factory=list)

    @property
    def rows(self) -> list[Row]:
        return [row for _, run in self.runs for row in run]

    def heading(self, position: int) -> str:
        """A column's heading, with whatever stands under it in a row of units."""
        unit = as_text(self.unit_row.cell(position)).strip("[]()") if self.unit_row else ""
        return as_text(self.header.row.cell(position)) + (f" [{unit}]" if unit else "")


class Wanted(NamedTuple):
    """The kind of table to look for.

    Every header has one of the `hints` in its lower-case text, which spares the other rows a
    closer look. `read_header` takes a row and the one above it. `settle` revises a table in the
    light of its numbers, or rejects it. With `by_position` any row fits.
    """

    hints: tuple[str, ...]
    read_header: Callable[[Row, Row | None], Header | None]
    is_unit: Callable[[str], bool]
    settle: Callable[[Table], Table | None]
    by_position: bool


def find_tables(sheet: Sheet, wanted: Wanted) -> list[Table]:
    tables: list[Table] = []
    table: Table | None = None
    titles = Titles()
    unnoted: list[Row] = []
    above: Row | None = None
    apart = False
    read_header = _sparing(wanted)
    place = -1
    while (place := place + 1) < len(sheet.rows):
        if table and table.runs and not apart:
            points = _plain_points(table, sheet.rows, place)
            table.runs[-1][1].extend(points)
            if points:
                above, place = points[-1], place + len(points) - 1
                continue
        row = sheet.rows[place]
        filled = [cell for cell in row.cells if cell != ""]
        if not filled:
            apart = True
            continue
        numeric = _holds_number(row)
        is_units = table is not None and not table.runs and _is_unit_row(filled, wanted)
        opens = len(filled) > 1 and not (table and _holds_point(table, row))
        # Positions fit any row, so with them a header is only what stands before the numbers.
        if wanted.by_position and table and (is_units or numeric):
            opens = False
        header = read_header(row, None if is_units else above) if opens else None
        if header and not any(map(_holds_number, sheet.rows[place : place + _LONGEST_GAP])):
            header = None
        if header and wanted.by_position and numeric:
            header = _without_headings(header)
        if header and (wanted.by_position or not _holds_numbers(header, row)):
            if table and not table.runs:  # What looked like a header was a note on this one.
                unnoted += [Row(0, [table.preamble.title]), table.header.row]
            # Of a long stretch of other matter, only the ends can say anything of this table.
            for other in unnoted[:300] + unnoted[300:][-300:]:
                titles.note([cell for cell in other.cells if cell != ""] or [""])
            unnoted = []
            tables.append(table := Table(sheet, header, titles.take(), above))
            if len(tables) > MAX_TABLES:
                raise FlowCurveError(f"it has more than the limit of {MAX_TABLES:,} tables")
            if not (wanted.by_position and numeric):
                continue
        if table is None:
            if len(filled) == 1 or any_number(filled[0]) is None:
                unnoted.append(row)
            apart = True
        elif not is_units and _is_setting(table, filled, apart):
            titles.note(filled)
            apart = True
        elif numeric or _is_failed_reading(table, row, filled, wanted):
            if apart or not table.runs:
                table.runs.append((_run_title(table, titles) if table.runs else "", []))
            table.runs[-1][1].append(row)
            apart = False
        elif not table.runs:
            if table.unit_row is None and is_units:
                table.unit_row = row
            elif len(filled) == 1 and not _RULE.fullmatch(str(filled[0])):
                names = (*table.preamble.other_names, table.preamble.title)
                table.preamble = table.preamble._replace(title=str(filled[0]), other_names=names)
        elif len(filled) == 1 or str(filled[0]).startswith("#"):
            titles.note(filled)
            apart = True
        else:
            if not apart:
                reason = "text ends the table; nothing below is read"
                table.unread.append(SkippedRow(row.line, reason))
            table = None
            titles.note(filled)
        above = row
    return [table for table in tables if table.runs]


def has_header(sheet: Sheet, wanted: Wanted) -> bool:
    read_header = _sparing(wanted)
    rows = [row for row in sheet.rows if any(cell != "" for cell in row.cells)]
    return any(map(read_header, rows, [None, *rows]))


def holds_points(table: Table) -> bool:
    return any(_holds_point(table, row) for _, run in table.runs for row in run)


def _sparing(wanted: Wanted) -> Callable[[Row, Row | None], Header | None]:
    """`wanted.read_header` for the rows that could be one, as it is slow."""
    seen: set[Cell] = set()
    hint = re.compile("|".join(map(re.escape, wanted.hints)))

    def read_header(row: Row, above: Row | None) -> Header | None:
        words = [cell for cell in row.cells if type(cell) is str]
        if not wanted.by_position and not hint.search("\t".join(words).lower()):
            return None
        if (header := wanted.read_header(row, above)) is None:
            seen.update(word for word in words if word[:1].isalpha())
            seen.add(row.line)
            if len(seen) > _MAX_FALSE_HEADINGS:
                raise FlowCurveError(
                    f"it has more than the limit of {_MAX_FALSE_HEADINGS:,} pieces of text that "
                    "resemble headings; save the table by itself"
                )
        return header

    return read_header


def _holds_number(row: Row) -> bool:
    for cell in row.cells:  # noqa: SIM110  (twice as fast as any())
        if cell != "" and any_number(cell) is not None:
            return True
    return False


def _run_title(table: Table, titles: Titles) -> str:
    preamble = titles.take()
    sample = "" if preamble.sample == table.preamble.sample else preamble.sample
    return f"{sample} {preamble.title}".strip()


def _without_headings(header: Header) -> Header:
    """A header for a table that starts with its first row of numbers."""
    curves = [
        {
            name: column._replace(text=f"column {column.position + 1}")
            for name, column in curve.items()
        }
        for curve in header.curves
    ]
    return header._replace(curves=curves)


def _holds_numbers(header: Header, row: Row) -> bool:
    """Whether the row is "Shear rate, 10, Viscosity, 0.5": settings, and not a header."""
    first = next(iter(header.curves[0].values()))
    return not first.heading.unit and any_number(row.cell(first.position + 1)) is not None


def _plain_points(table: Table, rows: list[Row], start: int) -> list[Row]:
    """The rows from `start` on that are plainly readings, as nearly all of a long file's are."""
    one, other = [column.position for column in table.header.curves[0].values()][:2]
    width, is_plain = max(one, other), PLAIN.fullmatch
    for end in range(start, len(rows)):
        cells = rows[end].cells
        if len(cells) <= width:
            return rows[start:end]
        first, a, b = cells[0], cells[one], cells[other]
        if not (
            (type(a) is not str or is_plain(a))
            and (type(b) is not str or is_plain(b))
            and (type(first) is not str or not first.endswith((":", "：")))
        ):
            return rows[start:end]
    return rows[start:]


def _holds_point(table: Table, row: Row) -> bool:
    for curve in table.header.curves:
        numbers = 0
        for column in curve.values():
            numbers += any_number(row.cell(column.position)) is not None
            if numbers > 1:
                return True
    return False


def _is_setting(table: Table, filled: list[Cell], apart: bool) -> bool:
    """Whether the row is "Interval: 2 9" or "Sample, B", whose numbers are no readings."""
    first = filled[0]
    if not isinstance(first, str) or any_number(first) is not None:
        return False
    if first.endswith((":", "：")) and not first[0].isdigit() and (len(filled) < 4 or apart):
        return bool(table.runs) or len(filled) < 4
    return apart and len(filled) == 2 and names_sample(first)


def _is_failed_reading(table: Table, row: Row, filled: list[Cell], wanted: Wanted) -> bool:
    """Whether a row without numbers was meant to be a point of the table."""
    if all(_RULE.fullmatch(str(cell)) for cell in filled) and not (table.runs and len(filled) > 1):
        return False
    cells = [str(row.cell(column.position)) for column in table.header.curves[0].values()]
    is_failed = all(_NO_READING.fullmatch(cell) for cell in cells) and any(cells)
    is_garbled = all(re.match(r"[<>~≈]? ?[-+]?\d", cell) for cell in cells)
    is_repeated_word = len(set(cells)) == 1 and len(filled) > 1 and bool(table.runs)
    return is_failed or is_repeated_word or (is_garbled and not _is_unit_row(filled, wanted))


def _is_unit_row(filled: list[Cell], wanted: Wanted) -> bool:
    texts = [cell for cell in filled if isinstance(cell, str)]
    return any(wanted.is_unit(text) or text.startswith(("[", "(")) for text in texts)
