"""Some rows of a table: the numbers in them, and those that cannot be used."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array

from .cells import Cell, Row, SkippedRow, column_numbers, joined
from .headings import Column, in_words
from .layout import Table
from .source import Reading
from .text import SPACES
from .values import NO_PLACE, check_width, decimal_mark, is_summary


@dataclass
class Part:
    """Rows of one series. `title` is the name of their step; `label` tells them from others."""

    table: Table
    columns: dict[str, Column]
    rows: list[Row]
    title: str = ""
    label: str = ""
    _numbers: dict[int, Array] = field(default_factory=dict, init=False, repr=False)

    def of(self, rows: list[Row], label: str = "", title: str = "") -> Self:
        return replace(self, rows=rows, label=label or self.label, title=title or self.title)

    def cells(self, position: int) -> list[Cell]:
        try:
            return [row.cells[position] for row in self.rows]
        except IndexError:
            return [row.cell(position) for row in self.rows]

    def numbers(self, position: int) -> Array:
        """A column's numbers before its decimal mark is known, and NaN where there is none."""
        if position not in self._numbers:
            self._numbers[position] = column_numbers(self.cells(position))
        return self._numbers[position]

    def held(self, position: int, numbers: Array | None = None) -> Array:
        """A column's numbers, where an empty cell repeats the one above, as in merged cells."""
        is_given = np.array(self.cells(position), object) != ""
        last_given = np.maximum.accumulate(np.arange(len(is_given)) * is_given)
        return np.asarray((self.numbers(position) if numbers is None else numbers)[last_given])

    def values(self, quantity: str) -> Array:
        if quantity not in self.columns:
            return np.full(len(self.rows), np.nan)
        return self.numbers(self.columns[quantity].position)

    def read(self, names: Iterable[str], decimal: str | None) -> dict[str, Array]:
        """The numbers in those columns under the table's decimal mark, in the file's units."""
        cells = {name: self.cells(self.columns[name].position) for name in names}
        is_whole = np.isfinite([self.values(name) for name in [*cells][:2]]).all(axis=0)
        check_width(self.table, [self.rows[k] for k in np.flatnonzero(is_whole).tolist()])
        lines = [row.line for row in self.rows]
        decimal = decimal or decimal_mark(self.table, lines, list(cells.values()))
        # Only a column that has the other mark too reads differently now.
        return {
            name: column_numbers(column, decimal)
            if decimal and ("," if decimal == "." else ".") in joined(column)
            else self.values(name)
            for name, column in cells.items()
        }

    @cached_property
    def _marks(self) -> list[str]:
        """For each row, why it is no reading whatever its numbers; or else an empty string."""
        table, rows = self.table, self.rows
        ends = [str(end.cell(0)) for end in (rows[0], rows[-1])]
        width = len(table.header.row.cells) if table.sheet.separator == SPACES else 0
        firsts = [row.cells[0] or row.filled[0] for row in rows]
        words = {first for first in firsts if isinstance(first, str) and not first[0].isdigit()}
        marked: dict[Cell, str] = {word: _mark_fault(word, ends) for word in words}
        pairs = zip(rows, firsts, strict=True)
        return [marked.get(first) or NO_PLACE * (len(row.cells) < width) for row, first in pairs]

    @cached_property
    def is_marked(self) -> NDArray[np.bool_]:
        return np.array([*map(bool, self._marks)])

    def usable(self, checks: Sequence[tuple[str, Array]], reading: Reading) -> NDArray[np.bool_]:
        """The rows that are readings, and in which each of the named arrays is positive."""
        table, rows = self.table, self.rows
        used = np.logical_and.reduce([(values > 0) & (values < math.inf) for _, values in checks])
        for k in np.flatnonzero(~used | self.is_marked).tolist():
            faults = (
                _cell_fault(in_words(name), rows[k].cell(self.columns[name].position), values[k])
                for name, values in checks
            )
            reason = self._marks[k] or next(filter(None, faults))
            reading.skipped.append(SkippedRow(rows[k].line, reason))
        reading.skipped += table.unread
        reading.doubts += [
            f"the rows from line {run[0].line} on, under the note {title[:40]!r}, were read as "
            "part of the table above it"
            for title, run in table.runs
            if title and title[0] != "#" and any(row is run[0] for row in rows[1:])
        ]
        return np.asarray(used & ~self.is_marked)


def _cell_fault(name: str, cell: Cell, value: float) -> str:
    if 0 < value < math.inf:
        return ""
    if cell == "":
        return f"the {name} is blank"
    if value <= 0:
        return f"the {name} is {'negative' if value < 0 else 'zero'}"
    return f"the {name} {str(cell)[:30]!r} is not a finite number"


def _mark_fault(first: str, ends: list[str]) -> str:
    # A sample may be called "Max", and points may be numbered "#1", but then all rows say so.
    if first[0].isalpha() and is_summary(first) and ends != [first, first]:
        return f"{first!r} marks a summary"
    if first[0] == "#" and not all(end.startswith("#") for end in ends):
        return f"{first[:30]!r} is commented out, or an error value"
    return ""
