"""Rows of cells, and the numbers in them under either decimal mark."""

import contextlib
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rheoduct._support.convert import Array

Cell = str | float

_SPELLING = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
        rf"|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+(?:[{mark}]\d*)?)",
        re.ASCII,
    )
    for mark, group in [(".", ","), (",", ".")]
}
PLAIN = re.compile(r"-?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?", re.ASCII)
_PLAIN_COLUMN = re.compile(r"[-+\d.,eE\n]*", re.ASCII)
_COULD_BE_NUMBER = re.compile(r"""[='"]*[-+−–]?[.,]?\d""")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_MILLIONS = re.compile(r"\.\d{3}\.|,\d{3},")
_PLAIN_SIGNS = str.maketrans("−–dD", "--ee")
_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴-⁹]+")
_TIMES_TEN = re.compile(r" ?[x×*·] ?10\^")
_LONGEST_NUMBER = 50


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


class Sheet(NamedTuple):
    """A text file or one sheet of a workbook, which has no separator.

    `rest` is the text after the `rows`, where only the start of a long list has been split.
    """

    name: str
    rows: list[Row]
    separator: str | None
    rest: str = ""


class SkippedRow(NamedTuple):
    """A row of a file that gave no point: its line (from 1) and why."""

    line: int
    reason: str


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def parse_number(cell: Cell, decimal: str) -> float | None:
    if isinstance(cell, float):
        return cell
    if len(cell) > _LONGEST_NUMBER or not _COULD_BE_NUMBER.match(cell):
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
    if isinstance(cell, float):
        return cell
    if not _COULD_BE_NUMBER.match(cell):
        return None
    if PLAIN.fullmatch(cell):
        return float(cell.replace(",", "."))
    number = parse_number(cell, ".")
    return parse_number(cell, ",") if number is None else number


def joined(cells: Sequence[Cell]) -> str:
    """The cells that are text, one to a line, for a search of all of them at once."""
    try:
        return "\n".join(cells)  # type: ignore[arg-type]
    except TypeError:
        return "\n".join([cell for cell in cells if isinstance(cell, str)])


def column_numbers(cells: Sequence[Cell], decimal: str | None = None) -> Array:
    """The cells' numbers, NaN where there is none. Without `decimal`, as `any_number` has them."""
    text = joined(cells)
    groups_thousands = decimal and ("," if decimal == "." else ".") in text
    if text and not groups_thousands and _PLAIN_COLUMN.fullmatch(text):
        plain = text.replace(",", ".").split("\n")
        if len(plain) == len(cells):
            with contextlib.suppress(ValueError):
                return np.array(
                    [*map(float, [c or "nan" for c in plain] if "" in plain else plain)]
                )
    return np.array([parse_number(c, decimal) if decimal else any_number(c) for c in cells], float)


def is_ambiguous(cell: Cell) -> bool:
    """Whether the cell, like 1,250, is a different number under each decimal mark."""
    if not isinstance(cell, str):
        return False
    return bool(_AMBIGUOUS.fullmatch(cell if PLAIN.fullmatch(cell) else _respelt(cell)))


def proven_marks(cells: Sequence[Cell]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    text = joined(cells)
    # A mark proves itself, or else the other one by setting off several thousands.
    possible = {mark for mark in ".," if mark in text}
    if possible and _MILLIONS.search(text):
        possible = {".", ","}
    marks: set[str] = set()
    for cell in cells:
        if marks == possible:
            break
        if isinstance(cell, str) and ("." in cell or "," in cell):
            point, comma = parse_number(cell, "."), parse_number(cell, ",")
            if (point is None) != (comma is None):
                marks.add("," if point is None else ".")
    return marks
