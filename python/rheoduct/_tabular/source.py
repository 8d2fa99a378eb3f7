"""From a file to its tables, and the state that is kept while they are read."""

import gc
import os
import re
import warnings
from bisect import bisect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate, islice
from typing import IO, Self

from rheoduct._support.errors import DataWarning, user_stacklevel
from rheoduct._support.units import Unit
from rheoduct._support.wording import counted

from .cells import Sheet, SkippedRow
from .encoding import decode
from .explain import possible_headers
from .headings import Column, in_words
from .layout import Subject, Table, find_tables, has_header
from .limits import OPENING_LINES, TableError, check_limit
from .text import SPACES, check_words, separators, split
from .workbook import is_workbook, read_sheets

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

_LONGEST_LINE = 100_000
_LINES_TO_PROBE = 300
_LISTED_ROWS = 5


@dataclass
class Reading:
    """One call of a reader: what the user said of the file, and what they must be told of it.

    As a context it turns a `TableError` into the subject's own, and the doubts into one warning.
    `barren` gathers the first rows of each sheet, or way to split a text, that gave no table.
    """

    path: Source
    subject: Subject
    units: Mapping[str, str]
    decimal: str | None
    separator: str | None
    encoding: str | None
    skipped: list[SkippedRow] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    barren: list[Sheet] = field(default_factory=list)

    def __post_init__(self) -> None:
        vocabulary = self.subject.vocabulary
        keys = [*vocabulary.quantities]
        for name, column in self.subject.chosen.items():
            if name not in (allowed := [*keys, *self.subject.other_keys]):
                raise ValueError(f"columns takes the keys {allowed}, got {name!r}")
            if not isinstance(column, str) and not (isinstance(column, int) and column > 0):
                raise ValueError(
                    f"columns[{name!r}] must be a heading or count from 1, got {column!r}"
                )
        for name, text in self.units.items():
            if name not in keys:
                raise ValueError(f"units takes the keys {keys}, got {name!r}")
            if not vocabulary.size(name, str(text)):
                raise ValueError(
                    f"units[{name!r}] must be a known unit of {in_words(name)}, such as "
                    f"{vocabulary.quantities[name].bases[0]!r}; got {text!r}"
                )
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', got {self.decimal!r}")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise ValueError(
                f"separator must be one character, and no quote or line end: {self.separator!r}"
            )

    def __enter__(self) -> Self:
        # Rows hold no cycles, and searching them for any would double the time for a long file.
        self._was_collecting = gc.isenabled()
        gc.disable()
        return self

    def __exit__(self, kind: object, cause: BaseException | None, traceback: object) -> None:
        if self._was_collecting:
            gc.enable()
        is_path = isinstance(self.path, str | os.PathLike)
        label = str(self.path if is_path else getattr(self.path, "name", "the file"))
        label = label if label.isprintable() else repr(label)
        if isinstance(cause, TableError):
            raise self.subject.error(f"{label}: {cause}") from None
        if rows := self.left_out:
            count = counted(len(rows), "row was", "rows were")
            self.doubts.insert(0, f"{count} left out: {self.list_left_out()}")
        if self.doubts and cause is None:
            message = f"{label}: {'. Also, '.join(dict.fromkeys(self.doubts))}"
            warnings.warn(message, DataWarning, stacklevel=user_stacklevel())

    def tables(self) -> list[Table]:
        """The tables of each sheet, or of the first way to split a text that gives any."""
        most = self.subject.limits.megabytes * 10**6 + 1
        if isinstance(self.path, str | os.PathLike):
            with open(self.path, "rb") as file:
                content: bytes | str = file.read(most)
        elif hasattr(self.path, "read"):
            content = self.path.read(most)
        else:
            raise TypeError(f"path must be a path or an open file, got {type(self.path).__name__}")
        return [table for ways in self._sheets(content) for table in self._first_tables(ways)]

    @property
    def left_out(self) -> tuple[SkippedRow, ...]:
        return tuple(sorted(set(self.skipped)))

    def list_left_out(self) -> str:
        rows = self.left_out
        listed = "; ".join(f"line {line}, {reason}" for line, reason in rows[:_LISTED_ROWS])
        more = len(rows) - _LISTED_ROWS
        return listed + (f"; and {more} more" if more > 0 else "")

    def unit(self, table: Table, column: Column) -> Unit:
        """The unit of a quantity's column, as the user gave it or the file states it."""
        name = column.quantity
        text = self.units.get(name) or table.stated_unit(column)
        if unit := table.vocabulary.units(text).get(name):
            return unit
        raise TableError(f"{unit_fault(column, text)}; give its unit with units={{{name!r}: ...}}")

    def no_table(self, sought: str, first: str, second: str) -> TableError:
        """The error for a file without the columns `first` and `second`, which are `sought`."""
        headers = possible_headers(self.barren, self.subject.vocabulary)
        among = f" among {headers[0]}" if headers else ""
        return TableError(
            f"there are no columns of numbers for {sought}{among}; name them, or count them from "
            f"1, with columns={{{first!r}: ..., {second!r}: ...}}"
        )

    def _first_tables(self, ways: Iterator[Sheet]) -> list[Table]:
        for sheet in ways:
            if tables := find_tables(sheet, self.subject):
                return tables
            self.barren.append(sheet._replace(rows=sheet.rows[:OPENING_LINES], rest=""))
        return []

    def _sheets(self, content: bytes | str) -> Iterator[Iterator[Sheet]]:
        """For each sheet of the file, the ways to see it as cells, the likeliest first."""
        limits, encoding = self.subject.limits, self.encoding
        check_limit(-(-len(content) // 10**6), limits.megabytes, "MB")
        if isinstance(content, str):
            content, encoding = content.encode(errors="replace"), "utf-8"
        if is_workbook(content):
            for sheet in read_sheets(content, limits.cells):
                if all(len(row.cells) == 1 for row in sheet.rows):  # text pasted into one column
                    text = "\n".join(str(row.cells[0]) for row in sheet.rows)
                    yield self._splittings(text, sheet.name)
                else:
                    yield iter([sheet])
            return
        text = decode(content, encoding, self.subject.vocabulary)
        check_limit(text.count("\n"), limits.lines, "lines")
        check_limit(max(map(text.count, "\t;,|")), limits.cells, "cells")
        check_limit(max(map(len, text.split("\n"))), _LONGEST_LINE, "characters on a line")
        if not text or text.isspace():
            raise TableError("it is empty")
        yield self._splittings(text, "")

    def _splittings(self, text: str, name: str) -> Iterator[Sheet]:
        """A long text is split whole only at a separator that brings out a header."""
        subject = self.subject
        text, candidates = separators(text, self.separator)
        *start, rest = text.split("\n", OPENING_LINES)

        @cache
        def cells(text: str, separator: str) -> Sheet:
            return Sheet(name, split(text, separator, subject.vocabulary), separator)

        if len(start) < OPENING_LINES or (subject.by_position and not subject.is_one_list):
            yield from (cells(text, each) for each in candidates)
            return
        opening = "\n".join(start)
        if subject.is_one_list:
            yield from (cells(opening, each)._replace(rest=rest) for each in candidates)
            return
        elsewhere = cache(lambda: _near_hints(rest, subject.hints))
        opens = [s for s in candidates if s != SPACES and has_header(cells(opening, s), subject)]
        for each in sorted(candidates, key=lambda each: each not in opens):
            if each == SPACES:
                check_words(text)
            is_there = has_header(cells(opening, each), subject) or has_header(
                cells(elsewhere(), each), subject
            )
            yield cells(text if is_there else opening, each)


def unit_fault(column: Column, text: str) -> str:
    if not text:
        return f"column {column} has no unit"
    return (
        f"column {column} is in {text[:40]!r}, which is not a known, unambiguous unit of "
        f"{in_words(column.quantity)}"
    )


def _near_hints(text: str, hints: tuple[str, ...]) -> str:
    """The first lines that have each hint, with the two lines above them."""
    lower, lines, numbers = text.lower(), text.split("\n"), set[int]()
    ends = [*accumulate(len(line) + 1 for line in lower.split("\n"))]
    for hint in filter(None, hints):
        for found in islice(re.finditer(f"{re.escape(hint)}.*", lower), _LINES_TO_PROBE):
            number = bisect(ends, found.start())
            numbers.update(range(max(number - 2, 0), number + 1))
    return "\n".join(lines[number][:2000] for number in sorted(numbers))
