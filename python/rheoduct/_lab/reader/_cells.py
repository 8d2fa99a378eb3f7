"""The numbers in a part's cells, and the rows that cannot be used."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rheoduct._fluids.flow_curve import SkippedRow
from rheoduct._support.convert import Array
from rheoduct._support.errors import FlowCurveError
from rheoduct._support.wording import counted

from ._headings import fold
from ._numbers import Cell, any_number, column_numbers, is_ambiguous, joined, proven_marks
from ._parts import Part
from ._text import SPACES

_LISTED_ROWS = 5
_MISSING = "a value is missing, and spaces do not show which"
_SUMMARY = re.compile(
    "(grand |sub)?totals?|sum|mean|average|avg|median|(min|max)(imum)?|sd|std( ?dev)?|stdev|count"
    "|standard ?(deviation|abweichung)|somme|moyenne|ecart type|summe|gesamt|mittelwert"
    "|durchschnitt"
)


@lru_cache(maxsize=1024)
def is_summary(text: str) -> bool:
    return bool(_SUMMARY.fullmatch(fold(text[:30])))


def read_cells(part: Part, names: Iterable[str], decimal: str | None) -> dict[str, Array]:
    """The numbers in those columns, as they are written, and NaN where there is none."""
    _check_width(part)
    cells = {name: part.cells(part.columns[name].position) for name in names}
    decimal = decimal or _decimal_mark(part, list(cells.values()))
    # Only a column that has the other mark too reads differently now.
    return {
        name: column_numbers(column, decimal)
        if decimal and ("," if decimal == "." else ".") in joined(column)
        else part.values(name)
        for name, column in cells.items()
    }


def usable_rows(
    part: Part, checks: Sequence[tuple[str, Array]], skipped: list[SkippedRow], doubts: list[str]
) -> NDArray[np.bool_]:
    """The rows that are readings, and in which each of the named arrays is positive."""
    used = np.logical_and.reduce([(values > 0) & (values < math.inf) for _, values in checks])
    ends = [str(end.cell(0)) for end in (part.rows[0], part.rows[-1])]
    width = len(part.table.header.row.cells) if part.table.sheet.separator == SPACES else 0
    firsts = [row.cells[0] or next(cell for cell in row.cells if cell != "") for row in part.rows]
    words = {first for first in firsts if isinstance(first, str) and not first[0].isdigit()}
    marked = {word: reason for word in words if (reason := _mark_fault(word, ends))}
    for k, (row, is_sound) in enumerate(zip(part.rows, used.tolist(), strict=True)):
        if not is_sound or len(row.cells) < width or firsts[k] in marked:
            reason = marked.get(str(firsts[k]), _MISSING if len(row.cells) < width else "")
            for name, values in checks:
                reason = reason or _cell_fault(
                    name, row.cell(part.columns[name].position), values[k]
                )
            skipped.append(SkippedRow(row.line, reason))
            used[k] = False
    skipped += part.table.unread
    if len(part.table.runs) > 1:
        lines = {row.line for row in part.rows[1:]}
        doubts += [
            f"the rows from line {run[0].line} on, under the note {title[:40]!r}, were read as "
            "part of the table above it"
            for title, run in part.table.runs
            if title and not title.startswith("#") and run[0].line in lines
        ]
    return np.asarray(used)


def list_rows(skipped: Sequence[SkippedRow]) -> str:
    listed = "; ".join(f"line {line}, {reason}" for line, reason in skipped[:_LISTED_ROWS])
    more = len(skipped) - _LISTED_ROWS
    return listed + (f"; and {more} more" if more > 0 else "")


def rows_left_out(skipped: Sequence[SkippedRow]) -> list[str]:
    """A sentence for a warning, if there were any."""
    rows = counted(len(skipped), "row was", "rows were")
    return [f"{rows} left out: {list_rows(skipped)}"] if skipped else []


def _cell_fault(quantity: str, cell: Cell, value: float) -> str:
    name = quantity.removesuffix("_wppm").replace("_", " ")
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


def _check_width(part: Part) -> None:
    """Refuse rows with more numbers than headings, in which any column may have moved."""
    separator, width = part.table.sheet.separator, len(part.table.header.row.cells)
    wide = [
        row
        for row in part.rows
        if len(row.cells) > width and any(any_number(c) is not None for c in row.cells[width:])
    ]
    if wide and (separator in (",", SPACES) or len(wide) == len(part.rows)):
        cause = (
            "if commas also stand inside its numbers, save it with semicolons or tabs"
            if separator == ","
            else "give every column a heading, or name the separator with separator="
        )
        raise FlowCurveError(
            f"line {wide[0].line} has {len(wide[0].cells)} cells under {width} headings; {cause}"
        )


def _decimal_mark(part: Part, cells: list[list[Cell]]) -> str | None:
    """The mark that the numbers prove, or None where each cell speaks for itself."""
    marks = proven_marks([cell for column in cells for cell in column])
    if len(marks) == 1:
        return marks.pop()
    doubtful = [
        (row.line, str(cell))
        for column in cells
        if re.search(r"[.,]\d{3}(?!\d)", joined(column))
        for row, cell in zip(part.rows, column, strict=True)
        if is_ambiguous(cell)
    ]
    if not doubtful:
        return None
    marks = marks or proven_marks([cell for row in part.table.rows[:5000] for cell in row.cells])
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
        separator = part.table.sheet.separator
        if not any(whole) or (
            used == {"."} and (separator == "," or (separator != ";" and not mixed))
        ):
            return used.pop()
    line, text = doubtful[0]
    raise FlowCurveError(
        f"line {line}: the mark in {text!r} may set off decimals or thousands; "
        "name the decimal mark with decimal='.' or decimal=','"
    )
