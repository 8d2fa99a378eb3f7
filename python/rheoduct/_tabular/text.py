"""From a text to rows of cells."""

import csv
import io
import re
from typing import Any

from .cells import Row, any_number
from .headings import Vocabulary
from .limits import TableError, check_limit

SPACES = " "
# The comma comes late, as it may be the decimal mark in a file of any of the others.
_SEPARATORS = ["\t", ";", "|", ",", SPACES]
_MAX_WORDS = 50_000
_STARTS_WITH_NUMBER = re.compile(r"\s*[-+]?[.,]?\d")
_NUMBERS_ALONE = re.compile(r"[-+\d.,eE \t]*")
_WORD = re.compile(r'"([^"]*)"|(\[[^\[\]]{0,40}\]|\([^()]{0,40}\)|[^ \t]+)')


def separators(text: str, separator: str | None) -> tuple[str, list[str]]:
    """The text without quotes around whole lines, and its possible separators, likeliest first."""
    if declared := re.match(r'"?sep=(.)"?[\t;,]*\n', text, re.IGNORECASE):
        separator = separator or declared.group(1)
    lines = text.split("\n") if '"' in text else []
    if lines and all(re.fullmatch(r'"(?:[^"]|"")*+"|[^"\t;,]*', line) for line in lines):
        # A spreadsheet that took each line for one cell has saved it in quotes.
        text = "\n".join(line.strip('"').replace('""', '"') for line in lines)
    return text, [separator] if separator else [each for each in _SEPARATORS if each in text]


def split(text: str, separator: str, vocabulary: Vocabulary) -> list[Row]:
    if separator == SPACES:
        check_words(text)
        lines = enumerate(text.split("\n"), 1)
        rows = [Row(n, [*_split_at_spaces(line, vocabulary)]) for n, line in lines]
    else:
        rows = _split_at(text, separator)
    if is_padded(text, separator):
        rows = [Row(line, [*map(str.strip, cells)]) for line, cells in rows]  # type: ignore[arg-type]
    return rows


def is_padded(text: str, separator: str) -> bool:
    padding = [f" {separator}", " \n", '"', *"\t\v\xa0\u2009\u202f\u3000".replace(separator, "")]
    return text.endswith(" ") or any(each in text for each in padding)


def check_words(text: str) -> None:
    """Grouping words into headings is slow, so a long text of them is refused before it starts."""
    lines = text.split("\n")
    words = sum(len(line.split()) for line in lines if not _STARTS_WITH_NUMBER.match(line))
    check_limit(words, _MAX_WORDS, "words outside a table, and no delimited table was found")


def _split_at(text: str, separator: str) -> list[Row]:
    reader: Any = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True
    )
    swallowed_row = re.compile(rf"\n[^\n]{{0,80}}\d{re.escape(separator)} ?\d")
    try:
        rows = [Row(reader.line_num, cells) for cells in reader]
        if reader.line_num == len(rows) or not any(
            swallowed_row.search(str(cell)) for _, cells in rows for cell in cells
        ):
            return rows
    except csv.Error:
        pass
    # A stray quote must not take the rows after it along, so let no cell leave its line.
    try:
        return [
            Row(number, [*next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])])
            for number, line in enumerate(text.split("\n"), 1)
        ]
    except csv.Error as error:
        raise TableError(f"the text is not a table ({error})") from None


def _split_at_spaces(line: str, vocabulary: Vocabulary) -> list[str]:
    """Cells of a line in which spaces part both the cells and the words of a heading."""
    if _NUMBERS_ALONE.fullmatch(line):
        return line.split()
    words = [quoted or bare for quoted, bare in _WORD.findall(line)]
    if any(any_number(word) is not None for word in words):
        return words if not words[0].endswith(":") else [words[0], " ".join(words[1:])]
    line = line.lstrip("#% ").rstrip()
    if len(cells := re.split(r"\s{2,}|\t", line)) > 1:
        return [cell.strip('"') for cell in cells]
    cells = re.split(r"(?<=[)\]]) ", line)
    if len(cells) > 1 and line.endswith((")", "]")) and not any(map(vocabulary.is_name, words)):
        return cells  # Headings of unknown words, each of which ends in its unit.
    words = [quoted or bare for quoted, bare in _WORD.findall(line)][:200]
    cells = []
    while words:
        length = next((n for n in (4, 3, 2) if vocabulary.is_name(" ".join(words[:n]))), 1)
        cell, words = " ".join(words[:length]), words[length:]
        if cells and cell.startswith(("(", "[")) and not cells[-1].endswith((")", "]")):
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    is_header = any(vocabulary.read(cell).quantity or vocabulary.units(cell) for cell in cells[1:])
    return cells if is_header or '"' in line or "_" in line else [line]
