"""Divides tables into samples, names them, and picks the one that was asked for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from operator import methodcaller

from rheoduct._support.errors import FlowCurveError

from ._header import Column
from ._headings import fold
from ._numbers import Cell, Row, any_number
from ._tables import Table
from ._units import SHEAR_RATE

SampleChoice = str | int | Sequence[str | int] | None
_SHORTEST_SWEEP = 3
_LISTED = 20
_SUMMARY = re.compile(
    "(grand |sub)?totals?|sum|mean|average|avg|median|(min|max)(imum)?|sd|std( ?dev)?|stdev|count"
    "|standard ?(deviation|abweichung)|somme|moyenne|ecart type|summe|gesamt|mittelwert"
    "|durchschnitt"
)


@dataclass
class Part:
    """Rows of one table that belong to one sample."""

    table: Table
    columns: dict[str, Column]
    rows: list[Row]

    def rate_range(self) -> tuple[float, float]:
        position = self.columns[SHEAR_RATE].position
        rates = [rate for row in self.rows if (rate := any_number(row.cell(position))) is not None]
        return min(rates, default=0.0), max(rates, default=0.0)


@dataclass
class Sample:
    labels: list[str]
    parts: list[Part]
    name: str = ""


def find_samples(tables: list[Table]) -> list[Sample]:
    samples: list[Sample] = []
    several_sheets = len({table.sheet.name for table in tables}) > 1
    for table in tables:
        sheet = table.sheet.name if several_sheets else ""
        for columns in table.header.curves:
            for label, rows in _divide(table, columns):
                labels = [sheet, *table.names, _column_label(table, columns), label]
                sample = Sample(
                    [text.lstrip("# ") for text in labels if text], [Part(table, columns, rows)]
                )
                if samples and _continues(samples[-1], sample):
                    samples[-1].parts += sample.parts
                else:
                    samples.append(sample)
    _name(samples)
    return samples


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def _divide(table: Table, columns: dict[str, Column]) -> list[tuple[str, list[Row]]]:
    """A curve's rows by the sample columns, or else by the gaps at which a sweep starts over."""
    rows = [row for _, run in table.runs for row in run]
    if len(table.header.curves) > 1:  # side by side, the shorter curves end in empty cells
        while rows and all(rows[-1].cell(column.position) == "" for column in columns.values()):
            rows.pop()
    labels = [found for at in table.header.sample_columns if (found := _labels(rows, at))]
    labels = labels or _condition(table, columns, rows)
    if labels:
        varying = [column for column in labels if len(set(column)) > 1] or labels[:1]
        groups: dict[str, list[Row]] = {}
        for row, *names in zip(rows, *varying, strict=True):
            groups.setdefault(" / ".join(names), []).append(row)
        # A row of totals is no sample of its own.
        for name in [name for name in groups if is_summary(name) and len(groups[name]) == 1]:
            if len(groups) > 1:
                summary = groups.pop(name)
                next(iter(groups.values())).extend(summary)
        return list(groups.items())
    sweeps = [(title, run) for title, run in table.runs if len(run) >= _SHORTEST_SWEEP]
    ranges = [Part(table, columns, run).rate_range() for _, run in sweeps]
    if any(_overlap(*pair) for pair in pairwise(ranges)):
        return table.runs
    return [("", rows)] if rows else []


def _condition(table: Table, columns: dict[str, Column], rows: list[Row]) -> list[list[str]]:
    """A column such as a set temperature, for each of whose values the sweep is run again."""
    if len(table.header.curves) > 1:
        return []
    rate = columns[SHEAR_RATE].position
    own = {column.position for column in columns.values()}
    for position in sorted(set(range(len(table.header.row.cells))) - own):
        sweeps = [list(group) for _, group in groupby(rows, methodcaller("cell", position))]
        names = [_text(sweep[0].cell(position)) for sweep in sweeps]
        if len(sweeps) < 2 or not all(names) or min(map(len, sweeps)) < _SHORTEST_SWEEP:
            continue
        rates = [[r for row in sweep if (r := any_number(row.cell(rate)))] for sweep in sweeps]
        one_way = all(sweep in (sorted(sweep), sorted(sweep, reverse=True)) for sweep in rates)
        ranges = [(min(sweep, default=0), max(sweep, default=0)) for sweep in rates]
        if one_way and all(_overlap(*pair) for pair in pairwise(ranges)):
            return [[_text(row.cell(position)) for row in rows]]
    return []


def is_summary(text: str) -> bool:
    return bool(_SUMMARY.fullmatch(fold(text[:30])))


def _labels(rows: list[Row], position: int) -> list[str]:
    """A column's sample names, an empty cell repeating the one above; none if it counts rows."""
    labels: list[str] = []
    for row in rows:
        labels.append(_text(row.cell(position)) or (labels[-1] if labels else ""))
    first = next((label for label in labels if label), "")
    counts_rows = len(set(labels)) == len(labels) > 1
    return [] if counts_rows or not first else [label or first for label in labels]


def _column_label(table: Table, columns: dict[str, Column]) -> str:
    """The name of one of several curves that stand side by side."""
    if len(table.header.curves) == 1:
        return ""
    own = [
        column
        for column in columns.values()
        if sum(column in curve.values() for curve in table.header.curves) == 1
    ]
    above = [_text(table.above.cell(c.position)) for c in own] if table.above else []
    qualifiers = [column.heading.qualifier for column in own]
    return next((label for label in qualifiers + above if label), "")


def _overlap(first: tuple[float, float], second: tuple[float, float]) -> bool:
    return first[0] < second[1] and second[0] < first[1]


def _continues(previous: Sample, sample: Sample) -> bool:
    """Whether a header is only repeated, as at a page break, in the middle of one sweep."""
    last, part = previous.parts[-1], sample.parts[0]
    return (
        last.table is not part.table
        and last.table.sheet is part.table.sheet
        and len(part.table.header.curves) == 1
        and set(sample.labels) <= set(previous.labels)
        and not _overlap(previous.parts[0].rate_range(), part.rate_range())
        and not _overlap(last.rate_range(), part.rate_range())
    )


def _name(samples: list[Sample]) -> None:
    """Name each sample by the labels that set it apart from the others."""
    shared = set.intersection(*(set(sample.labels) for sample in samples))
    seen: Counter[str] = Counter()
    for number, sample in enumerate(samples, 1):
        own = [label for label in dict.fromkeys(sample.labels) if label not in shared]
        name = " / ".join(own or sample.labels) or (f"block {number}" if len(samples) > 1 else "")
        seen[name] += 1
        sample.name = name if seen[name] == 1 else f"{name} #{seen[name]}"


def choose(samples: list[Sample], wanted: SampleChoice) -> list[Sample]:
    if wanted is None and len(samples) == 1:
        return samples
    if wanted is None:
        raise FlowCurveError(
            f"there are {len(samples)} samples; choose with sample=, from {_listing(samples)}"
        )
    several = isinstance(wanted, Sequence) and not isinstance(wanted, str)
    names = [str(one) for one in wanted] if several else [str(wanted)]  # type: ignore[union-attr]
    if not names:
        raise ValueError("sample must name at least one sample")
    return [_find(samples, name) for name in dict.fromkeys(names)]


def _numbered(samples: list[Sample]) -> bool:
    """Samples go by their place as well, unless that could be taken for a name."""
    return not any(sample.name.isdecimal() for sample in samples)


def _find(samples: list[Sample], name: str) -> Sample:
    folded = name.strip().casefold()
    found = (
        [sample for sample in samples if sample.name == name]
        or [s for s in samples if folded in map(str.casefold, [s.name, *s.labels])]
        or [s for place, s in enumerate(samples, 1) if str(place) == name and _numbered(samples)]
    )
    if len(found) != 1:
        problem = f"fits {len(found)} samples" if found else "is not in the file"
        raise FlowCurveError(f"sample={name!r} {problem}; choose from {_listing(samples)}")
    return found[0]


def _listing(samples: list[Sample]) -> str:
    numbered = _numbered(samples)
    entries = [
        f"{place} or {sample.name[:80]!r}" if numbered else repr(sample.name[:80])
        for place, sample in enumerate(samples[:_LISTED], 1)
    ]
    more = f" and {len(samples) - _LISTED} more" if len(samples) > _LISTED else ""
    return ", ".join(entries) + more
