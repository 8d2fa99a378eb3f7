"""Why a file gave no table of a flow curve."""

from __future__ import annotations

from typing import NamedTuple

from ._header import ColumnChoice, named_columns, read_header
from ._kinds import Kind, kind_by_title
from ._numbers import Row, Sheet, any_number, as_text
from ._parts import OSCILLATORY, has_role
from ._text import SPACES
from ._units import SAMPLE, SHEAR_RATE, parse_unit

_WIDEST = 100


class Headings(NamedTuple):
    """A row of text that may be a header, and whether numbers stand right under it."""

    row: Row
    heads_numbers: bool

    def __str__(self) -> str:
        texts = [repr(as_text(cell)[:40]) for cell in self.row.cells if cell != ""]
        return f"{', '.join(texts[:12])} (line {self.row.line})"


def possible_headers(sheets: list[Sheet]) -> list[Headings]:
    """Rows of several cells without a number, from the splittings that show numbers, if any."""
    found = []
    for sheet in _numeric(sheets) or [sheet for sheet in sheets if sheet.separator != SPACES]:
        rows = [row for row in sheet.rows if any(cell != "" for cell in row.cells)]
        counts = [*map(_count_numbers, rows)]
        for k, row in enumerate(rows):
            filled = [str(cell) for cell in row.cells[:_WIDEST] if cell != ""]
            are_units = all(parse_unit(text) or text[0] in "[(" for text in filled)
            if len(filled) > 1 and not counts[k] and not are_units:
                near = max(counts[k + 1 : k + 3], default=0)
                found.append(Headings(Row(row.line, row.cells[:_WIDEST]), near > 1))
    return sorted(found, key=lambda each: not each.heads_numbers)[:200]


def why_no_table(sheets: list[Sheet], columns: ColumnChoice) -> str:
    """Name what the likeliest header lacks."""
    numeric = _numeric(sheets)
    for sheet in numeric:
        first_cells = [row.cell(0) for row in sheet.rows if _count_numbers(row) > 2]
        if read_header(Row(0, first_cells[:100]), {}):
            return "the quantities run along rows; transpose the table, so that each is a column"
    candidates = possible_headers(sheets)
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
    best = max(candidates, key=lambda each: (each.heads_numbers, len(_quantities(each.row))))
    found = _quantities(best.row)
    if SHEAR_RATE in found and len(found) > 1 and not columns:
        return f"no row holds plain numbers for the rate and the stress or viscosity under {best}"
    if columns and (len(columns) > 1 or len(found - set(columns)) > 0):
        return f"columns={columns} fits no table of numbers; the headings are {best}"
    if SHEAR_RATE in found | set(columns):
        return (
            f"there is no stress or viscosity column among {best}; name it with "
            "columns={'stress': ...} or columns={'viscosity': ...}"
        )
    if kind := _other_test(best.row, numeric):
        return (
            f"the file holds {kind}, not a flow curve: there is no shear-rate column among {best}"
        )
    return (
        f"there is no shear-rate column among {best}; if one of them is the shear rate, and not "
        "a spindle's speed, name it with columns={'shear_rate': ...}"
    )


def _other_test(header: Row, sheets: list[Sheet]) -> Kind | None:
    headings = [as_text(cell) for cell in header.cells]
    if any(has_role(heading, OSCILLATORY) for heading in headings):
        return Kind.OSCILLATION
    if any("complian" in heading.lower() for heading in headings):
        return Kind.CREEP
    above = [row for sheet in sheets for row in sheet.rows if row.line == header.line - 1]
    return next(filter(None, (kind_by_title(as_text(row.cell(0))) for row in above)), None)


def _quantities(row: Row) -> set[str | None]:
    return {column.heading.quantity for column in named_columns(row, {}, by_unit=True)} - {SAMPLE}


def _numeric(sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if any(_count_numbers(row) > 1 for row in sheet.rows)]


def _count_numbers(row: Row) -> int:
    return sum(any_number(cell) is not None for cell in row.cells[:_WIDEST])
