"""Reads columns to the end of a sheet that holds one list, which may have a million rows."""

import re
from typing import Any

from .cells import Cell, Row, any_number
from .layout import Table
from .limits import OPENING_LINES, TableError
from .text import SPACES, is_padded, split
from .values import NO_PLACE, check_width

_PIECE = re.compile(r"(?s).{1,1000000}[^\n]*\n?")
_COMMENT = re.compile(r"#(?![A-Z/]+[0!?A]|\d+$)")  # but no #DIV/0!, and no point #12


def whole_columns(table: Table, positions: list[int]) -> tuple[list[int], list[list[Cell]]]:
    """The lines and cells of those columns. Only comments are left out."""
    sheet, header = table.sheet, table.header.row
    lines, columns = list[int](), [list[Cell]() for _ in positions]

    def add(rows: list[Row]) -> None:
        rows = [row for row in rows if not _COMMENT.match(str(row.cell(0)))]
        check_width(table, rows)
        for row in rows if sheet.separator == SPACES else []:
            if 1 < len(row.cells) < len(header.cells) and any_number(row.cells[-1]) is not None:
                raise TableError(f"line {row.line}: {NO_PLACE}; save the file as CSV")
        lines.extend([row.line for row in rows])
        for column, position in zip(columns, positions, strict=True):
            column.extend([row.cell(position) for row in rows])

    # Where columns were chosen by their places, the first row may be a point.
    start = (table.unit_row or header).line - (table.rows[0].line == header.line)
    add([row for row in sheet.rows if row.line > start])
    separator, done, width = sheet.separator or SPACES, OPENING_LINES, len(table.rows[0].cells)
    for piece in _PIECE.finditer(sheet.rest):
        text = piece[0].removesuffix("\n")
        count = text.count("\n") + 1
        # Lines that are all alike are cut into columns at once.
        marked = text.replace("\n", f"{separator}\n{separator}").replace(f"{separator} ", separator)
        cells: list[Any] = marked.split(separator)
        is_even = len(cells) + 1 == count * (width + 1) and {*cells[width :: width + 1]} <= {"\n"}
        is_bare = not (is_padded(marked, separator) or f"{separator} " in marked or "#" in text)
        if is_even and is_bare and text[:1] != " " and max(positions) < width:
            lines.extend(range(done + 1, done + 1 + count))
            for column, position in zip(columns, positions, strict=True):
                column.extend(cells[position :: width + 1])
        else:
            add([Row(done + n, row) for n, row in split(text, separator, table.vocabulary)])
        done += count
    return lines, columns
