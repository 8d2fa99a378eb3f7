"""What makes a table's columns safe to read as numbers: their width and their decimal mark."""

import re
from collections.abc import Sequence
from functools import lru_cache

from .cells import Cell, Row, any_number, is_ambiguous, joined, proven_marks
from .headings import fold
from .layout import Table
from .limits import TableError
from .text import SPACES

NO_PLACE = "a value is missing, and spaces do not show which"
_SUMMARY = re.compile(
    "(grand |sub)?totals?|sum|mean|average|avg|median|(min|max)(imum)?|sd|std( ?dev)?|stdev|count"
    "|standard ?(deviation|abweichung)|somme|moyenne|ecart type|summe|gesamt|mittelwert"
    "|durchschnitt"
)


@lru_cache(maxsize=1024)
def is_summary(text: str) -> bool:
    return bool(_SUMMARY.fullmatch(fold(text[:30])))


def check_width(table: Table, rows: list[Row]) -> None:
    """Refuse rows with more numbers than headings, in which any column may have moved."""
    separator, width = table.sheet.separator, len(table.header.row.cells)
    wide = [
        row
        for row in rows
        if len(row.cells) > width and any(any_number(c) is not None for c in row.cells[width:])
    ]
    if wide and (separator in (",", SPACES) or len(wide) == len(rows)):
        cause = (
            "if commas also stand inside its numbers, save it with semicolons or tabs"
            if separator == ","
            else "give every column a heading, or name the separator with separator="
        )
        raise TableError(
            f"line {wide[0].line} has {len(wide[0].cells)} cells under {width} headings; {cause}"
        )


def decimal_mark(table: Table, lines: Sequence[int], cells: list[list[Cell]]) -> str | None:
    """The mark that the numbers prove, or None where each cell speaks for itself."""
    marks = proven_marks([cell for column in cells for cell in column])
    if len(marks) == 1:
        return marks.pop()
    doubtful = [
        (line, str(cell))
        for column in cells
        if re.search(r"[.,]\d{3}(?!\d)", joined(column))
        for line, cell in zip(lines, column, strict=True)
        if is_ambiguous(cell)
    ]
    if not doubtful:
        return None
    marks = marks or proven_marks([cell for row in table.rows[:5000] for cell in row.cells])
    if len(marks) == 1:
        return marks.pop()
    used = {"," if "," in text else "." for _, text in doubtful}
    if not marks and len(used) == 1:
        # Thousands stand beside plain hundreds; a fixed three decimals never do.
        whole = [
            any(any_number(cell) is not None and not is_ambiguous(cell) for cell in column)
            for column in cells
        ]
        mixed = any(w and any(map(is_ambiguous, c)) for w, c in zip(whole, cells, strict=True))
        separator = table.sheet.separator
        if not any(whole) or (
            used == {"."} and (separator == "," or (separator != ";" and not mixed))
        ):
            return used.pop()
    line, text = doubtful[0]
    raise TableError(
        f"line {line}: the mark in {text!r} may set off decimals or thousands; "
        "name the decimal mark with decimal='.' or decimal=','"
    )
