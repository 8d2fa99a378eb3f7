"""Finds the tables among a sheet's titles, settings, notes and other measurements."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from rheoduct._support.convert import Array

from .cells import PLAIN, Cell, Row, Sheet, SkippedRow, any_number, as_text, column_numbers
from .headings import SAMPLE, Column, ColumnChoice, Vocabulary
from .limits import Limits, check_limit
from .text import SPACES
from .titles import Preamble, Titles, names_sample

MAX_TABLES = 5000
_MAX_FALSE_HEADINGS = 30_000
_LONGEST_GAP = 100
NO_READING = re.compile(
    r"[\W_]*|[-+]?inf(inity)?|nan|n[/.]?[ad]\.?|null|none|#[\w/]+[!?]?|k\.a\.|e+|err(or|eur)?"
    r"|err:\d+|fehler|invalid|missing|over(load|flow|range)?",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_:+*]{3,}")


class Header(NamedTuple):
    """A header row, with the columns by quantity of each series that stands under it."""

    row: Row
    series: list[dict[str, Column]]
    sample_columns: list[int]


@dataclass
class Table:
    """A header and the rows under it, in runs that an empty row or a note sets apart."""

    vocabulary: Vocabulary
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

    def numbers(self, column: Column) -> Array:
        """Enough of a column's numbers to compare it with another."""
        rows = self.rows
        return column_numbers([row.cell(column.position) for row in rows[:: 1 + len(rows) // 2000]])

    def heading(self, position: int) -> str:
        """A column's heading, with whatever stands under it in a row of units."""
        return _with_unit(self.header.row.cell(position), self.under(position))

    def under(self, position: int) -> str:
        return as_text(self.unit_row.cell(position)) if self.unit_row else ""

    def stated_unit(self, column: Column) -> str:
        """The unit in the heading, or under it, or else in the lines above the table."""
        size, name, below = self.vocabulary.size, column.quantity, self.under(column.position)
        if self.vocabulary.units(column.unit):
            agree = size(name, below) in (None, size(name, column.unit))
            return column.unit if agree else f"{column.unit} or {below}"
        units = self.unit_row.cells if self.unit_row and self.sheet.separator == SPACES else []
        if units and len(units) != len(self.header.row.cells):
            # Spaces keep no place for a column without a unit, so go by the kind of unit.
            fitting = {str(cell) for cell in units if size(name, str(cell))}
            below = fitting.pop() if len(fitting) == 1 else ""
        return below or column.unit or self.preamble.units.get(name, "")


class Subject(NamedTuple):
    """The kind of table that a reader looks for, with the columns that its user has `chosen`.

    Every header has one of the `hints` in its lower-case text, which spares the other rows a
    closer look. `read_header` takes a row and the one above it. `settle` revises a table in the
    light of its numbers, or rejects it. `is_one_list` says that a sheet holds one table, which
    starts near its top: only that part of a long text is then split into rows. `other_keys` are
    those of ``columns=`` that are not in the vocabulary.
    """

    vocabulary: Vocabulary
    chosen: ColumnChoice
    hints: tuple[str, ...]
    read_header: Callable[[Row, Row | None], Header | None]
    settle: Callable[[Table], Table | None]
    by_position: bool
    error: type[ValueError]
    other_keys: tuple[str, ...] = (SAMPLE,)
    is_one_list: bool = False
    limits: Limits = Limits()


def _with_unit(name: Cell, unit: Cell) -> str:
    text = as_text(unit).strip("[]()")
    return as_text(name) + (f" [{text}]" if text else "")


def with_units(row: Row, above: Row | None, vocabulary: Vocabulary) -> Row | None:
    """The row as headings: if it is one of units, they join the names above. None for numbers."""
    if any(any_number(cell) is not None for cell in row.cells):
        return None
    if not any(vocabulary.units(str(cell)) for cell in row.cells):
        return row
    pairs = itertools.zip_longest(above.cells if above else [], row.cells, fillvalue="")
    return above and Row(above.line, [_with_unit(*pair) for pair in pairs])


def find_tables(sheet: Sheet, subject: Subject) -> list[Table]:
    tables: list[Table] = []
    table: Table | None = None
    titles = Titles(subject.vocabulary)
    unnoted: list[Row] = []
    above: Row | None = None
    apart = False
    read_header = _sparing(subject)
    place = -1
    while (place := place + 1) < len(sheet.rows):
        if table and table.runs and not apart:
            points = _plain_points(table, sheet.rows, place)
            table.runs[-1][1].extend(points)
            if points:
                above, place = points[-1], place + len(points) - 1
                continue
        row = sheet.rows[place]
        filled = row.filled
        if not filled:
            apart = True
            continue
        numeric = _holds_number(row)
        is_units = table is not None and not table.runs and _is_unit_row(filled, subject)
        opens = len(filled) > 1 and not (table and _holds_point(table, row))
        if is_units and all(_is_unit_row([cell], subject) for cell in filled):
            opens = False
        # Positions fit any row, so with them a header is only what stands before the numbers.
        if subject.by_position and table and (is_units or numeric):
            opens = False
        header = read_header(row, None if is_units else above) if opens else None
        if header and not any(map(_holds_number, sheet.rows[place : place + _LONGEST_GAP])):
            header = None
        if header and subject.by_position and numeric:
            header = _without_headings(header)
        if header and (subject.by_position or not _holds_numbers(header, row)):
            if table and not table.runs:  # What looked like a header was a note on this one.
                unnoted += [Row(0, [table.preamble.title]), table.header.row]
            # Of a long stretch of other matter, only the ends can say anything of this table.
            for other in unnoted[:300] + unnoted[300:][-300:]:
                titles.note(other.filled or [""])
            unnoted = []
            tables.append(table := Table(subject.vocabulary, sheet, header, titles.take(), above))
            check_limit(len(tables), MAX_TABLES, "tables")
            if not (subject.by_position and numeric):
                continue
        if table is None:
            if len(filled) == 1 or any_number(filled[0]) is None:
                unnoted.append(row)
            apart = True
        elif not is_units and _is_setting(table, filled, apart):
            titles.note(filled)
            apart = True
        elif numeric or _is_failed_reading(table, row, filled, subject):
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
                reason = "text ends the table there, so the rows under it were not read"
                table.unread.append(SkippedRow(row.line, reason))
            table = None
            titles.note(filled)
        above = row
    return [settled for table in tables if table.runs and (settled := subject.settle(table))]


def has_header(sheet: Sheet, subject: Subject) -> bool:
    read_header = _sparing(subject)
    rows = [row for row in sheet.rows if row.filled]
    return any(map(read_header, rows, [None, *rows]))


def holds_points(table: Table) -> bool:
    return any(_holds_point(table, row) for _, run in table.runs for row in run)


def _sparing(subject: Subject) -> Callable[[Row, Row | None], Header | None]:
    """`subject.read_header` for the rows that could be one, as it is slow."""
    seen: set[Cell] = set()
    hint = re.compile("|".join(map(re.escape, subject.hints)))

    def read_header(row: Row, above: Row | None) -> Header | None:
        words = [cell for cell in row.cells if type(cell) is str]
        if not subject.by_position and not hint.search("\t".join(words).lower()):
            return None
        if (header := subject.read_header(row, above)) is None:
            seen.update(word for word in words if word[:1].isalpha())
            seen.add(row.line)
            check_limit(len(seen), _MAX_FALSE_HEADINGS, "pieces of text that resemble headings")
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
    series = [
        {name: c._replace(text=f"column {c.position + 1}") for name, c in columns.items()}
        for columns in header.series
    ]
    return header._replace(series=series)


def _holds_numbers(header: Header, row: Row) -> bool:
    """Whether the row is "Shear rate, 10, Viscosity, 0.5": settings, and not a header."""
    first = next(iter(header.series[0].values()))
    return not first.unit and any_number(row.cell(first.position + 1)) is not None


def _plain_points(table: Table, rows: list[Row], start: int) -> list[Row]:
    """The rows from `start` on that are plainly readings, as nearly all of a long file's are."""
    one, other = [column.position for column in table.header.series[0].values()][:2]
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
    return any(
        sum(any_number(row.cell(column.position)) is not None for column in columns.values()) > 1
        for columns in table.header.series
    )


def _is_setting(table: Table, filled: list[Cell], apart: bool) -> bool:
    """Whether the row is "Interval: 2 9" or "Sample, B", whose numbers are no readings."""
    first = filled[0]
    if not isinstance(first, str) or any_number(first) is not None:
        return False
    if first.endswith((":", "：")) and not first[0].isdigit() and (len(filled) < 4 or apart):
        return bool(table.runs) or len(filled) < 4
    return apart and len(filled) == 2 and names_sample(first)


def _is_failed_reading(table: Table, row: Row, filled: list[Cell], subject: Subject) -> bool:
    """Whether a row without numbers was meant to be a point of the table."""
    if all(_RULE.fullmatch(str(cell)) for cell in filled) and not (table.runs and len(filled) > 1):
        return False
    cells = [str(row.cell(column.position)) for column in table.header.series[0].values()]
    is_failed = all(NO_READING.fullmatch(cell) for cell in cells) and any(cells)
    is_garbled = all(re.match(r"[<>~≈]? ?[-+]?\d", cell) for cell in cells)
    is_repeated_word = len(set(cells)) == 1 and len(filled) > 1 and bool(table.runs)
    return is_failed or is_repeated_word or (is_garbled and not _is_unit_row(filled, subject))


def _is_unit_row(filled: list[Cell], subject: Subject) -> bool:
    texts = [cell for cell in filled if isinstance(cell, str)]
    return any(subject.vocabulary.is_unit(text) or text.startswith(("[", "(")) for text in texts)
