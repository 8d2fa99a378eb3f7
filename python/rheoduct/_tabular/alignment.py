"""Moves a header that is a cell short, or long, over the columns that it means."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .cells import Cell, Row, as_text, column_numbers
from .headings import ColumnChoice
from .layout import Header, Table

_LABEL = re.compile(r"(data|daten|données|values|werte) ?:$", re.IGNORECASE)


def realigned(
    table: Table, chosen: ColumnChoice, agrees: Callable[[Table], bool] = lambda table: False
) -> Table:
    """`agrees` tells whether a table's numbers bear out its headings."""
    if any(isinstance(column, int) for column in chosen.values()):
        return table
    header, units = table.header, table.unit_row
    (start, end), spans = _span(header.row), [_span(row) for row in table.rows[:50]]
    shift = max(last for _, last in spans) - end
    if spans[0] == (start, end) or not 0 < abs(shift) < 3 or table.sheet.separator == " ":
        return table
    if min(column.position for each in header.series for column in each.values()) + shift < 0:
        return table
    series = [
        {name: column._replace(position=column.position + shift) for name, column in each.items()}
        for each in header.series
    ]
    samples = [position + shift for position in header.sample_columns if position + shift >= 0]
    moved = replace(table, header=Header(_shifted(header.row, shift), series, samples))
    if _units_fit(moved) and not _units_fit(table):
        return moved
    moved.unit_row = units and _shifted(units, shift)
    # "Interval data:" is a label. Unless it heads a count of the points, it has no column.
    counts = np.all(np.diff(column_numbers([row.cell(start) for row in table.rows[:3]])) == 1)
    has_label = bool(_LABEL.search(as_text(header.row.cells[start]))) and not counts
    is_indented = shift == min(first for first, _ in spans) - start
    is_likely = agrees(moved) or (shift == -1 and has_label)
    return moved if is_indented or (is_likely and not agrees(table)) else table


def _units_fit(table: Table) -> bool:
    columns = table.header.series[0].values()
    return all(table.vocabulary.size(c.quantity, table.under(c.position)) for c in columns)


def _span(row: Row) -> tuple[int, int]:
    filled = [position for position, cell in enumerate(row.cells) if cell != ""]
    return filled[0], filled[-1]


def _shifted(row: Row, shift: int) -> Row:
    blanks: list[Cell] = [""] * shift
    return Row(row.line, blanks + row.cells[max(-shift, 0) :])
