"""From the bytes of a text file to rows of cells."""

from __future__ import annotations

import codecs
import csv
import io
import re
from typing import Any

from rheoduct._support.errors import FlowCurveError

from ._code_pages import code_page
from ._headings import is_name, read_heading
from ._numbers import Row, Sheet, any_number
from ._units import parse_unit

SPACES = " "
# The comma comes late, as it may be the decimal mark in a file of any of the others.
_SEPARATORS = ["\t", ";", "|", ",", SPACES]
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROLS = bytes([*range(9), *range(14, 32)])
_NOT_TEXT = (
    "this is neither text nor an xlsx, xls or ods workbook; export it from the rheometer's "
    "software as text, or name its encoding with encoding="
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a\x0c]")
_MAX_WORDS = 50_000
_STARTS_WITH_NUMBER = re.compile(r"\s*[-+]?[.,]?\d")
_CURVE_WORD = re.compile(r"stress|contrainte|spannung|vis[ck]|[τση]|\b(tau|eta)\b", re.IGNORECASE)
_NUMBERS_ALONE = re.compile(r"[-+\d.,eE \t]*")
_WORD = re.compile(r'"([^"]*)"|(\[[^\[\]]{0,40}\]|\([^()]{0,40}\)|[^ \t]+)')


def decode(data: bytes, encoding: str | None) -> str:
    """The file's text, with plain line ends."""
    encoding = encoding or _unicode_encoding(data)
    if encoding is None and len(data[:4096].translate(None, _CONTROLS)) < 0.95 * len(data[:4096]):
        raise FlowCurveError(_NOT_TEXT)
    encoding = encoding or code_page(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"encoding must name a text codec, got {encoding!r}") from None
    except UnicodeError as error:
        raise FlowCurveError(
            f"the text is not valid {encoding} ({error}); name its encoding with encoding="
        ) from None
    text = text.rstrip("\0")
    if text.count("\0") > 1 + len(text) / 100:
        raise FlowCurveError(_NOT_TEXT)
    return (
        _INVISIBLE.sub("", text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    )


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data.rstrip(b"\0")[:4096]
    for start, encoding in [(1, "utf-16-le"), (0, "utf-16-be")]:
        if head[start::2].count(0) > len(head) / 4:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeError:
        return None
    return "utf-8"


def separators(text: str, separator: str | None) -> tuple[str, list[str]]:
    """The text without quotes around whole lines, and its possible separators, likeliest first."""
    if declared := re.match(r'"?sep=(.)"?[\t;,]*\n', text, re.IGNORECASE):
        separator = separator or declared.group(1)
    lines = text.split("\n") if '"' in text else []
    if lines and all(re.fullmatch(r'"(?:[^"]|"")*+"|[^"\t;,]*', line) for line in lines):
        # A spreadsheet that took each line for one cell has saved it in quotes.
        text = "\n".join(line.strip('"').replace('""', '"') for line in lines)
    return text, [separator] if separator else [each for each in _SEPARATORS if each in text]


def split(text: str, separator: str, name: str) -> Sheet:
    if separator == SPACES:
        check_words(text)
        rows = [Row(n, [*_split_at_spaces(line)]) for n, line in enumerate(text.split("\n"), 1)]
    else:
        rows = _split_at(text, separator)
    padding = [f" {separator}", " \n", '"', *"\t\v\xa0\u2009\u202f\u3000".replace(separator, "")]
    if text.endswith(" ") or any(each in text for each in padding):
        rows = [Row(line, [*map(str.strip, cells)]) for line, cells in rows]  # type: ignore[arg-type]
    return Sheet(name, rows, separator)


def check_words(text: str) -> None:
    """Grouping words into headings is slow, so a long text of them is refused before it starts."""
    lines = text.split("\n")
    words = sum(len(line.split()) for line in lines if not _STARTS_WITH_NUMBER.match(line))
    if words > _MAX_WORDS:
        raise FlowCurveError(
            f"it has no delimited flow curve, and more than the limit of {_MAX_WORDS:,} words "
            "for a table set apart by spaces"
        )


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
        raise FlowCurveError(f"the text is not a table ({error})") from None


def _split_at_spaces(line: str) -> list[str]:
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
    if len(cells) > 1 and line.endswith((")", "]")) and not _CURVE_WORD.search(line):
        return cells  # Headings of unknown words, each of which ends in its unit.
    words = [quoted or bare for quoted, bare in _WORD.findall(line)][:200]
    cells = []
    while words:
        length = next((n for n in (4, 3, 2) if is_name(" ".join(words[:n]))), 1)
        cell, words = " ".join(words[:length]), words[length:]
        if cells and cell.startswith(("(", "[")) and not cells[-1].endswith((")", "]")):
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    is_header = any(read_heading(cell).quantity or parse_unit(cell) for cell in cells[1:])
    return cells if is_header or '"' in line or "_" in line else [line]
