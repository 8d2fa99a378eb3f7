"""From a file to its tables, within the limits of size."""

from __future__ import annotations

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import IO, NamedTuple

from rheoduct._support.errors import FlowCurveError

from ._numbers import Sheet
from ._tables import Table, Wanted, find_tables, has_header
from ._text import SPACES, check_words, decode, separators, split
from ._workbook import MAX_CELLS, is_workbook, read_sheets

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

_MAX_BYTES = 10_000_000
_MAX_LINES = 110_000  # 100,000 rows, and room for what stands between them
_MAX_LINE_LENGTH = 100_000
_LINES_TO_EXPLAIN = 1000
_LINES_TO_PROBE = 300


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
    """A long text is split whole only at a separator that brings out a header."""
    text, candidates = separators(text, separator)
    *start, rest = text.split("\n", _LINES_TO_EXPLAIN)
    is_long = len(start) == _LINES_TO_EXPLAIN and bool(rest) and not wanted.by_position
    opening = "\n".join(start)
    elsewhere = cache(lambda: _near_hints(rest, wanted.hints))
    openings = {s: split(opening, s, name) for s in candidates if s != SPACES and is_long}
    opens = [each for each, sheet in openings.items() if has_header(sheet, wanted)]
    for each in sorted(candidates, key=lambda each: each not in opens):
        if not is_long or each in opens:
            yield split(text, each, name)
            continue
        if each == SPACES:
            check_words(text)
        sheet = openings.get(each) or split(opening, each, name)
        is_there = has_header(sheet, wanted) or has_header(split(elsewhere(), each, name), wanted)
        yield split(text, each, name) if is_there else sheet


def _near_hints(text: str, hints: tuple[str, ...]) -> str:
    """The first lines that have each hint, with the two lines above them."""
    lower = text.lower()
    lines = text.split("\n")
    numbers: set[int] = set()
    for hint in filter(None, hints):
        place = number = 0
        for _ in range(_LINES_TO_PROBE):
            if (found := lower.find(hint, place)) < 0:
                break
            number += lower.count("\n", place, found)
            numbers.update(range(max(number - 2, 0), number + 1))
            if (place := lower.find("\n", found)) < 0:
                break
    return "\n".join(lines[number][:2000] for number in sorted(numbers))


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and searching them for any would double the time to read a long file."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
