"""From a file to its tables, within the limits of size."""

from __future__ import annotations

import os
from collections.abc import Iterator
from itertools import islice
from typing import IO, NamedTuple

from rheoduct._support.errors import FlowCurveError

from ._numbers import Sheet
from ._tables import Table, Wanted, find_tables
from ._text import decode, splittings
from ._workbook import MAX_CELLS, is_workbook, read_sheets

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

_MAX_BYTES = 10_000_000
_MAX_LINES = 110_000  # 100,000 rows, and room for what stands between them
_MAX_LINE_LENGTH = 100_000
_LINES_TO_EXPLAIN = 1000


class Found(NamedTuple):
    """The tables, and the first rows of each sheet or splitting that had none."""

    tables: list[Table]
    barren: list[Sheet]


def read_source(path: Source) -> tuple[str, bytes | str]:
    """A name for the file in messages, and its content."""
    if isinstance(path, str | os.PathLike):
        label = os.fspath(path)
        with open(path, "rb") as file:
            content: bytes | str = file.read(_MAX_BYTES + 1)
    elif hasattr(path, "read"):
        label, content = str(getattr(path, "name", "the file")), path.read(_MAX_BYTES + 1)
    else:
        raise TypeError(f"path must be a path or an open file, got {type(path).__name__}")
    return label if label.isprintable() else repr(label), content


def check_marks(decimal: str | None, separator: str | None) -> None:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
        raise ValueError(
            f"separator must be one character, and no quote or line end: {separator!r}"
        )


def search(
    content: bytes | str, wanted: Wanted, separator: str | None, encoding: str | None
) -> Found:
    """The tables of each sheet, or of the first way to split a text that gives any."""
    found = Found([], [])
    for alternatives in _readings(content, wanted, separator, encoding):
        for sheet in alternatives:
            if tables := [t for t in map(wanted.settle, find_tables(sheet, wanted)) if t]:
                found.tables.extend(tables)
                break
            found.barren.append(sheet._replace(rows=sheet.rows[:_LINES_TO_EXPLAIN]))
    return found


def _readings(
    content: bytes | str, wanted: Wanted, separator: str | None, encoding: str | None
) -> Iterator[Iterator[Sheet]]:
    if len(content) > _MAX_BYTES:
        raise FlowCurveError(f"it is larger than the limit of {_MAX_BYTES // 10**6} MB")
    if isinstance(content, str):
        content, encoding = content.encode(errors="replace"), "utf-8"
    if not is_workbook(content):
        yield _splittings(_checked(decode(content, encoding)), wanted, separator, "")
        return
    for sheet in read_sheets(content):
        if all(len(row.cells) == 1 for row in sheet.rows):  # text pasted into one column
            text = "\n".join(str(row.cells[0]) for row in sheet.rows)
            yield _splittings(text, wanted, separator, sheet.name)
        else:
            yield iter([sheet])


def _checked(text: str) -> str:
    if text.count("\n") > _MAX_LINES:
        raise FlowCurveError(f"it is longer than the limit of {_MAX_LINES:,} lines")
    if max(map(text.count, "\t;,|")) > MAX_CELLS:
        raise FlowCurveError(f"it has more than the limit of {MAX_CELLS:,} cells")
    if max(map(len, text.split("\n"))) > _MAX_LINE_LENGTH:
        raise FlowCurveError(f"a line is over the limit of {_MAX_LINE_LENGTH:,} characters")
    if not text.strip():
        raise FlowCurveError("it is empty")
    return text


def _splittings(text: str, wanted: Wanted, separator: str | None, name: str) -> Iterator[Sheet]:
    """Only the separators near a possible header are tried, as each takes a pass over the text."""
    lines = text.split("\n", _LINES_TO_EXPLAIN)
    if len(lines) <= _LINES_TO_EXPLAIN or wanted.by_position:
        return splittings(text, separator, name, text)
    lower = text.lower()
    places = [hint.start() for hint in islice(wanted.hint.finditer(lower), 20_000)]
    if not places:
        start = "\n".join(lines[:-1])
        return splittings(start, separator, name, start)
    near = "".join(lower[max(place - 100, 0) : place + 100] for place in places)
    return splittings(text, separator, name, near)
