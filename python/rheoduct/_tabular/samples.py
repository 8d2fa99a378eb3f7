"""Tells the samples of a file apart, names them, and finds the ones that were asked for."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Generic, TypeVar

from rheoduct._support.wording import counted, listed

from .cells import as_text
from .headings import Column, is_step
from .layout import MAX_TABLES, Table
from .limits import TableError, check_limit
from .parts import Part
from .values import is_summary

SampleChoice = str | int | Sequence[str | int] | None
P = TypeVar("P", bound=Part)
_STEP_AND_POINT = re.compile(r"(\d+) ?[|-] ?\d+")
_LISTED = 20


@dataclass(eq=False)
class Sample(Generic[P]):
    """`aliases` name it if its `labels` are those of another.

    `other` says what it is, if that is not what the reader looks for.
    """

    labels: list[str]
    aliases: list[str]
    parts: list[P]
    name: str = ""
    other: str = ""


def by_labels(whole: P, *, by_step: bool) -> list[list[P]]:
    """For each sample that a column names, its rows in each step that another column names."""
    header = whole.table.header
    positions = dict.fromkeys(header.sample_columns)
    if re.fullmatch(r"\d+\|\d+", as_text(whole.rows[0].cell(0))):  # "2|14" needs no heading
        positions[0] = None
    names, steps = list[list[str]](), list[list[str]]()
    for position in positions:
        counts = (
            is_step(as_text(header.row.cell(position))) or position not in header.sample_columns
        )
        if (by_step or not counts) and (labels := _row_labels(whole, position, counts)):
            (steps if counts else names).append(labels)
    if not names and not steps:
        return []
    groups: dict[str, list[P]] = {}
    nothing, start = [""] * len(whole.rows), 0
    of_rows = _as_one(names) or nothing
    for (name, step), run in groupby(zip(of_rows, _as_one(steps) or nothing, strict=True)):
        rows = whole.rows[start : (start := start + len([*run]))]
        # A row of totals is no sample of its own.
        is_total = groups and is_summary(name) and of_rows.count(name) == 1
        parts = next(iter(groups.values())) if is_total else groups.setdefault(name, [])
        if parts and (is_total or parts[-1].title == step):
            parts[-1].rows += rows
        else:
            parts.append(replace(whole, rows=rows, label=name, title=step))
        check_limit(len(groups), MAX_TABLES, "samples")
    return [*groups.values()]


def _as_one(columns: list[list[str]]) -> list[str]:
    telling = [column for column in columns if len(set(column)) > 1] or columns[:1]
    return telling[0] if len(telling) == 1 else [*map(" / ".join, zip(*telling, strict=True))]


def _row_labels(part: Part, position: int, steps: bool) -> list[str]:
    """A column's names, an empty cell repeating the one above; none if it counts rows."""
    labels: list[str] = []
    for cell, run in groupby(part.cells(position)):
        label, count = as_text(cell), len(list(run))
        if steps and (both := _STEP_AND_POINT.fullmatch(label)):
            label = both[1]
        is_total = steps and count == 1 and label[:1].isalpha() and is_summary(label)
        labels += [label if label and not is_total else labels[-1] if labels else ""] * count
    first = next((label for label in labels if label), "")
    if not first or len(set(labels)) == len(labels) > 1:
        return []
    if steps and sum(a != b for a, b in pairwise(labels)) > MAX_TABLES / 5:
        return []
    return [label or first for label in labels]


def gather(
    tables: list[Table],
    divide: Callable[[Table, dict[str, Column]], list[P]],
    continues: Callable[[Sample[P], Sample[P]], bool] = lambda previous, sample: True,
) -> list[Sample[P]]:
    """The named samples among the parts into which `divide` cuts each series of each table.

    A part under a header that is only repeated, as at a page break, joins the sample before it,
    if it `continues` that sample.
    """
    samples: list[Sample[P]] = []
    several_sheets = len({table.sheet.name for table in tables}) > 1
    for table in tables:
        for part in (part for columns in table.header.series for part in divide(table, columns)):
            sample, last = _sample_of(part, several_sheets), samples[-1] if samples else None
            if (
                last
                and len(table.header.series) == 1
                and last.parts[-1].table is not table
                and {*sample.labels} <= {*last.labels, *last.aliases}
                and continues(last, sample)
            ):
                last.parts.append(part)
            else:
                samples.append(sample)
        check_limit(len(samples), MAX_TABLES, "samples")
    _name_samples(samples)
    return samples


def _sample_of(part: P, several_sheets: bool) -> Sample[P]:
    table, preamble, series = part.table, part.table.preamble, part.table.header.series
    # Of series side by side, each is named in or above a column that is its own.
    own = [c for c in part.columns.values() if sum(c in each.values() for each in series) == 1]
    above = [as_text(table.above.cell(column.position)) for column in own] if table.above else []
    beside = [*filter(None, [column.qualifier for column in own] + above)][: len(series) > 1]
    labels = [table.sheet.name * several_sheets, preamble.sample, preamble.title, *beside]
    aliases = [text for text in preamble.other_names if text]
    return Sample([text.lstrip("# ") for text in [*labels, part.label] if text], aliases, [part])


def _name_samples(samples: list[Sample[P]]) -> None:
    """Name each sample by the labels that set it apart from the others."""
    counts = Counter(tuple(sample.labels) for sample in samples)
    candidates = [
        [*sample.labels, *sample.aliases * (counts[tuple(sample.labels)] > 1)] for sample in samples
    ]
    if len(samples) > 1 and not any(candidates):
        candidates = [list(sample.parts[0].table.preamble.settings) for sample in samples]
    shared = set.intersection(*map(set, candidates))
    seen: Counter[str] = Counter()
    for number, (sample, labels) in enumerate(zip(samples, candidates, strict=True), 1):
        own = [label for label in dict.fromkeys(labels) if label not in shared][:4]
        name = " / ".join(own or sample.labels) or (f"block {number}" if len(samples) > 1 else "")
        seen[name] += 1
        sample.name = name if seen[name] == 1 else f"{name} #{seen[name]}"


def choose(samples: list[Sample[P]], wanted: SampleChoice, every: bool = False) -> list[Sample[P]]:
    """The samples that `wanted` names; without it, those that are no `other`.

    Unless `every` one is asked for, it is an error if a name, or the lack of one, fits several.
    """
    if wanted is None:
        usual = [sample for sample in samples if not sample.other]
        if every or len(usual) < 2:
            return usual
        others = listed(dict.fromkeys(sample.other for sample in samples if sample.other))
        raise TableError(
            f"there are {len(usual)} samples; choose with sample=, from {listing(samples, usual)}"
            + (others and f"; it also holds {others}")
        )
    names = wanted if isinstance(wanted, Sequence) and not isinstance(wanted, str) else [wanted]
    if not names:
        raise ValueError("sample must name at least one sample")
    return list(dict.fromkeys(each for name in names for each in _find(samples, str(name), every)))


def _numbered(samples: list[Sample[P]]) -> bool:
    """Samples go by their place as well, unless that could be taken for a name."""
    return not any(sample.name.isdecimal() for sample in samples)


def _find(samples: list[Sample[P]], name: str, every: bool) -> list[Sample[P]]:
    folded = name.strip().casefold()
    found = (
        [sample for sample in samples if sample.name == name]
        or [s for s in samples if folded in map(str.casefold, [s.name, *s.labels, *s.aliases])]
        or [s for place, s in enumerate(samples, 1) if str(place) == name and _numbered(samples)]
        or [s for s in samples if folded in s.name.casefold().split(" / ")]
    )
    if len(found) > 1:  # A sample's name stands for the one of its tests that is sought.
        found = [sample for sample in found if not sample.other] or found
    if not found or (found[1:] and not every):
        problem = f"fits {counted(len(found), 'sample')}" if found else "is not in the file"
        names = listing(samples, found or samples)
        raise TableError(f"sample={name!r} {problem}; choose from {names}")
    return found


def listing(samples: list[Sample[P]], shown: list[Sample[P]]) -> str:
    numbered = _numbered(samples)
    places = {sample: place for place, sample in enumerate(samples, 1)}
    entries = [
        (f"{places[sample]} or " if numbered else "")
        + repr(sample.name[:80])
        + (sample.other and f" ({sample.other})")
        for sample in shown[:_LISTED]
    ]
    more = f" and {len(shown) - _LISTED} more" if len(shown) > _LISTED else ""
    return ", ".join(entries) + more
