"""The rows that may have been meant as a header, for a message that no table was found."""

from typing import NamedTuple

from .cells import Row, Sheet, any_number, as_text
from .headings import Vocabulary
from .text import SPACES

_WIDEST = 100


class Headings(NamedTuple):
    """A row of text that may be a header, and whether numbers stand right under it."""

    row: Row
    heads_numbers: bool

    def __str__(self) -> str:
        texts = [repr(as_text(cell)[:40]) for cell in self.row.cells if cell != ""]
        return f"{', '.join(texts[:12])} (line {self.row.line})"


def possible_headers(sheets: list[Sheet], vocabulary: Vocabulary) -> list[Headings]:
    """Rows of several cells without a number, from the splittings that show numbers, if any."""
    found = []
    for sheet in with_numbers(sheets) or [sheet for sheet in sheets if sheet.separator != SPACES]:
        rows = [row for row in sheet.rows if row.filled]
        counts = [*map(count_numbers, rows)]
        for k, row in enumerate(rows):
            filled = [str(cell) for cell in row.cells[:_WIDEST] if cell != ""]
            are_units = all(vocabulary.units(text) or text[0] in "[(" for text in filled)
            if len(filled) > 1 and not counts[k] and not are_units:
                near = max(counts[k + 1 : k + 3], default=0)
                found.append(Headings(Row(row.line, row.cells[:_WIDEST]), near > 1))
    return sorted(found, key=lambda each: not each.heads_numbers)[:200]


def with_numbers(sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if any(count_numbers(row) > 1 for row in sheet.rows)]


def count_numbers(row: Row) -> int:
    return sum(any_number(cell) is not None for cell in row.cells[:_WIDEST])
