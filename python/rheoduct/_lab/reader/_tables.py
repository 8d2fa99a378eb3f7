"""Finds the tables among a sheet's titles, settings, notes and other measurements."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from rheoduct._fluids.flow_curve import SkippedRow
from rheoduct._support.errors import FlowCurveError

from ._header import ColumnChoice, Header, read_header
from ._headings import fold, read_heading
from ._numbers import Cell, Row, Sheet, any_number
from ._units import parse_unit

_MAX_TABLES = 5000
_LONGEST_GAP = 100
_NO_READING = re.compile(
    r"[\W_]*|[-+]?inf(inity)?|nan|n[/.]?[ad]\.?|null|none|#[\w/]+[!?]?|k\.a\.|e+|err(or|eur)?"
    r"|fehler|invalid|missing|over(load|flow|range)?",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_:+*]{3,}")
_SAMPLE_KEY = re.compile(
    r"(sample|test|data series|file)( ?(name|id))?|name|nom|echantillon|essai|probe(nname)?|versuch"
)
_PART_KEY = re.compile(r"interval(le)?( (and|et) .*)?|abschnitt( und .*)?|step|segment")


@dataclass
class Table:
    """A header and the rows under it, in runs that an empty row or a note sets apart."""

    sheet: Sheet
    header: Header
    names: tuple[str, ...]
    above: Row | None
    unit_row: Row | None = None
    runs: list[tuple[str, list[Row]]] = field(default_factory=list)
    unread: list[SkippedRow] = field(default_factory=list)


@dataclass
class _Titles:
    """What the rows since the last table say about the next one."""

    sample: str = ""
    part: str = ""

    def note(self, filled: list[Cell]) -> None:
        texts = [cell if isinstance(cell, str) else f"{cell:g}" for cell in filled[:2]]
        key, _, value = texts[0].partition(":")
        value = value.strip() or "".join(texts[1:])
        key = fold(key[:80])
        if value and _SAMPLE_KEY.fullmatch(key):
            self.sample, self.part = value, ""
        elif value and _PART_KEY.fullmatch(key):
            self.part = f"{key.split()[0]} {value}"
        elif len(filled) == 1 and key and key != "step" and not (value and self.part):
            self.part = texts[0].strip("[]: ")

    def take(self) -> tuple[str, ...]:
        names, self.part = (self.sample, self.part), ""
        return names


def find_tables(sheet: Sheet, chosen: ColumnChoice) -> list[Table]:
    tables: list[Table] = []
    table: Table | None = None
    titles = _Titles()
    above: Row | None = None
    apart = False
    by_position = all(isinstance(column, int) for column in chosen.values()) and len(chosen) > 1
    for row, numeric, may_head in _surveyed(sheet.rows):
        filled = [cell for cell in row.cells if cell != ""]
        if not filled:
            apart = True
            continue
        opens = may_head and len(filled) > 1 and not (table and _holds_point(table, row))
        # Positions fit any row, so with them a header is only what stands before the numbers.
        if by_position and table and not table.runs and _is_unit_row(filled):
            opens = False
        header = (
            read_header(row, chosen) if opens and not (by_position and table and numeric) else None
        )
        if header and by_position and numeric:
            header = _without_headings(header)
        if header and (by_position or not _holds_numbers(header, row)):
            table = Table(sheet, header, titles.take(), above)
            tables.append(table)
            if len(tables) > _MAX_TABLES:
                raise FlowCurveError(f"it has more than the limit of {_MAX_TABLES:,} tables")
            if not (by_position and numeric):
                continue
        if table is None or _is_setting(table, filled, apart):
            titles.note(filled)
            apart = True
        elif _is_reading(table, row, filled, numeric):
            if apart or not table.runs:
                table.runs.append((" ".join(titles.take()).strip() if table.runs else "", []))
            table.runs[-1][1].append(row)
            apart = False
        elif not table.runs:
            if table.unit_row is None and _is_unit_row(filled):
                table.unit_row = row
            elif len(filled) == 1 and not _RULE.fullmatch(str(filled[0])):
                table.names = (*table.names, str(filled[0]))
        elif len(filled) == 1 or str(filled[0]).startswith("#"):
            titles.note(filled)
            apart = True
        else:
            if not apart:
                table.unread.append(
                    SkippedRow(row.line, "text ends the table; nothing below is read")
                )
            table = None
            titles.note(filled)
        above = row
    return [
        table
        for table in tables
        if any(_holds_point(table, r) for _, run in table.runs for r in run)
    ]


def _surveyed(rows: list[Row]) -> Iterator[tuple[Row, bool, bool]]:
    """Each row, whether it holds a number, and whether one follows soon enough for a header."""
    numeric = [any(any_number(cell) is not None for cell in row.cells) for row in rows]
    for place, row in enumerate(rows):
        yield row, numeric[place], numeric[place] or any(numeric[place : place + _LONGEST_GAP])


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
    rate = header.curves[0]["shear_rate"].position
    return (
        not header.curves[0]["shear_rate"].heading.unit
        and any_number(row.cell(rate + 1)) is not None
    )


def _holds_point(table: Table, row: Row) -> bool:
    return any(
        sum(any_number(row.cell(column.position)) is not None for column in curve.values()) > 1
        for curve in table.header.curves
    )


def _is_setting(table: Table, filled: list[Cell], apart: bool) -> bool:
    """Whether the row is "Interval: 2 9" or "Sample, B", whose numbers are no readings."""
    first = filled[0]
    if not isinstance(first, str) or any_number(first) is not None:
        return False
    if not table.runs and _is_unit_row(filled):
        return False
    if first.endswith(":") and not first[0].isdigit() and (len(filled) < 4 or apart):
        return bool(table.runs) or len(filled) < 4
    return apart and len(filled) == 2 and bool(_SAMPLE_KEY.fullmatch(fold(first[:80])))


def _is_reading(table: Table, row: Row, filled: list[Cell], numeric: bool) -> bool:
    """Whether the row is, or was meant to be, a point of the table."""
    if numeric:
        return True
    if all(_RULE.fullmatch(str(cell)) for cell in filled) and not (table.runs and len(filled) > 1):
        return False
    cells = [str(row.cell(column.position)) for column in table.header.curves[0].values()]
    is_failed = all(_NO_READING.fullmatch(cell) for cell in cells) and any(cells)
    is_garbled = all(re.match(r"[<>~≈]? ?[-+]?\d", cell) for cell in cells)
    is_repeated_word = len(set(cells)) == 1 and len(filled) > 1 and bool(table.runs)
    return is_failed or is_repeated_word or (is_garbled and not _is_unit_row(filled))


def _is_unit_row(filled: list[Cell]) -> bool:
    texts = [cell for cell in filled if isinstance(cell, str) and not read_heading(cell).quantity]
    return any(parse_unit(text) or text.startswith(("[", "(")) for text in texts)
