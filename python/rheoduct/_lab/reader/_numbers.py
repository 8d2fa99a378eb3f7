"""Numbers with either decimal mark, and how to tell which one a table uses."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

Cell = str | float

_SPELLING = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
        rf"|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+(?:[{mark}]\d*)?)",
        re.ASCII,
    )
    for mark, group in [(".", ","), (",", ".")]
}
_PLAIN = re.compile(r"\d+(\.\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_PLAIN_SIGNS = str.maketrans("−–dD", "--ee")
_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴-⁹]+")
_TIMES_TEN = re.compile(r" ?[x×*·] ?10\^")
_DIGIT = re.compile(r"\d")
_LONGEST_NUMBER = 50


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    """A text file or one sheet of a workbook, which has no separator."""

    name: str
    rows: list[Row]
    separator: str | None


def parse_number(cell: Cell, decimal: str) -> float | None:
    if isinstance(cell, float):
        return cell
    if decimal == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    if len(cell) > _LONGEST_NUMBER or not _DIGIT.search(cell):
        return None
    if not _SPELLING[decimal].fullmatch(cell):
        cell = _respelt(cell)
        if not _SPELLING[decimal].fullmatch(cell):
            return None
    for group in ("," if decimal == "." else ".", " ", "'", "’"):
        cell = cell.replace(group, "")
    return float(cell.replace(",", "."))


def _respelt(cell: str) -> str:
    # ="1.5" and '1.5 are how a spreadsheet is told to keep a number as text.
    cell = cell.strip("='\"")
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(r"^\g<0>", cell))
    return _TIMES_TEN.sub("e", cell.translate(_PLAIN_SIGNS))


def any_number(cell: Cell) -> float | None:
    """The cell's number before the decimal mark is known: good enough to find the table."""
    number = parse_number(cell, ".")
    return parse_number(cell, ",") if number is None else number


def is_ambiguous(cell: Cell) -> bool:
    """Whether the cell, like 1,250, is a different number under each decimal mark."""
    return isinstance(cell, str) and bool(_AMBIGUOUS.fullmatch(_respelt(cell)))


def proven_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    marks = set()
    for cell in cells:
        point, comma = parse_number(cell, "."), parse_number(cell, ",")
        if (point is None) != (comma is None):
            marks.add("," if point is None else ".")
    return marks
