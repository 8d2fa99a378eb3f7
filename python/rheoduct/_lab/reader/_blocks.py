"""Divides a table into blocks, each of one sample in one step of its test."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from rheoduct._support.errors import FlowCurveError

from ._cells import is_summary
from ._header import Column
from ._headings import is_segment
from ._holds import SHORTEST_SWEEP, Block, around_holds, is_one_way, with_stairs_joined
from ._kinds import Kind, kind_of, oscillating
from ._numbers import Row, as_text
from ._parts import TEMPERATURE, Part
from ._tables import MAX_TABLES, Table

_SEGMENT_AND_POINT = re.compile(r"(\d+) ?[|-] ?\d+")
_TEMPERATURE_STEP = 2.0


def divide(table: Table, columns: dict[str, Column]) -> Iterator[Block]:
    rows = table.rows
    if len(table.header.curves) > 1:  # side by side, the shorter curves end in empty cells
        while rows and all(rows[-1].cell(column.position) == "" for column in columns.values()):
            rows.pop()
    if not rows:
        return
    whole = Part(table, columns, rows, table.preamble.title)
    for block in labelled(whole) or _by_condition(whole) or _by_gaps(whole):
        for mode in _by_mode(block):
            yield from around_holds(mode)


def overlap(first: Part, second: Part) -> bool:
    (low, high), (other_low, other_high) = first.rate_range(), second.rate_range()
    return low < other_high and other_low < high


def labelled(whole: Part, *, by_step: bool = True) -> list[Block]:
    """By the columns that name a sample, and within a sample by those that name a step."""
    header = whole.table.header
    positions = dict.fromkeys(header.sample_columns)
    if re.fullmatch(r"\d+\|\d+", as_text(whole.rows[0].cell(0))):  # RheoWin may leave it unnamed
        positions[0] = None
    names, steps = [], []
    for position in positions:
        heading = as_text(header.row.cell(position))
        if is_segment(heading) or position not in header.sample_columns:
            steps.append(_row_labels(whole, position, steps=True))
        else:
            names.append(_row_labels(whole, position))
    names, steps = _telling(names), _telling(steps) if by_step else []
    if not names and not steps:
        return []
    groups: dict[str, list[tuple[str, list[Row]]]] = {}
    nothing = [""] * len(whole.rows)
    joined = ([*map(" / ".join, zip(*kind, strict=True))] or nothing for kind in (names, steps))
    start = 0
    for (name, step), run in groupby(zip(*joined, strict=True)):
        end = start + len(list(run))
        groups.setdefault(name, []).append((step, whole.rows[start:end]))
        start = end
    if len(groups) > MAX_TABLES:
        raise FlowCurveError(f"it has more than the limit of {MAX_TABLES:,} samples")
    # A row of totals is no sample of its own.
    for name in [name for name in groups if is_summary(name) and len(groups[name]) == 1]:
        if len(groups) > 1 and len(groups[name][0][1]) == 1:
            (_, summary), first = groups.pop(name)[0], next(iter(groups.values()))
            first.append((first[-1][0], summary))
    blocks = []
    for name, members in groups.items():
        parts = [
            whole.of([row for _, rows in run for row in rows], step or whole.title)
            for step, run in groupby(members, lambda member: member[0])
        ]
        for part in with_stairs_joined(parts) if steps else parts:
            label = " / ".join(filter(None, [name, part.title if steps else ""]))
            blocks.append(Block(label, part))
    return blocks


def _telling(columns: list[list[str]]) -> list[list[str]]:
    columns = [column for column in columns if column]
    return [column for column in columns if len(set(column)) > 1] or columns[:1]


def _row_labels(part: Part, position: int, *, steps: bool = False) -> list[str]:
    """A column's names, an empty cell repeating the one above; none if it counts rows."""
    labels: list[str] = []
    for cell, run in groupby(part.cells(position)):
        label, count = as_text(cell), len(list(run))
        if steps and (both := _SEGMENT_AND_POINT.fullmatch(label)):
            label = both[1]
        is_total = steps and count == 1 and label[:1].isalpha() and is_summary(label)
        labels += [label if label and not is_total else labels[-1] if labels else ""] * count
    first = next((label for label in labels if label), "")
    if not first or len(set(labels)) == len(labels) > 1:
        return []
    if steps and sum(a != b for a, b in pairwise(labels)) > MAX_TABLES / 5:
        return []
    return [label or first for label in labels]


def _by_condition(whole: Part) -> list[Block]:
    """By a column such as a set temperature, for each of whose values the sweep is run again."""
    if len(whole.table.header.curves) > 1:
        return []
    own = {column.position for column in whole.columns.values()}
    for position in sorted(set(range(len(whole.table.header.row.cells))) - own):
        start = [row.cell(position) for row in whole.rows[:SHORTEST_SWEEP]]
        if start[0] == "" or len(set(start)) > 1:
            continue
        cells = whole.cells(position)
        ends = np.cumsum([sum(1 for _ in run) for _, run in groupby(cells)]).tolist()
        if len(ends) < 2 or "" in cells or min(np.diff(ends)) < SHORTEST_SWEEP:
            continue
        sweeps = np.split(whole.rates, ends[:-1])
        ranges = [(np.fmin.reduce(sweep), np.fmax.reduce(sweep)) for sweep in sweeps]
        if all(map(is_one_way, sweeps)) and all(
            first[0] < second[1] and second[0] < first[1] for first, second in pairwise(ranges)
        ):
            return _grouped(whole, [*map(as_text, cells)])
    return _by_temperature(whole)


def _grouped(whole: Part, labels: list[str]) -> list[Block]:
    groups: dict[str, list[Row]] = {}
    for label, row in zip(labels, whole.rows, strict=True):
        groups.setdefault(label, []).append(row)
    return [Block(label, whole.of(rows)) for label, rows in groups.items()]


def _by_temperature(whole: Part) -> list[Block]:
    """By a measured temperature that keeps to a few levels, each with a sweep of its own."""
    temperatures = whole.temperatures()
    if temperatures is None or np.isnan(temperatures).any():
        return []
    ordered = np.sort(temperatures)
    levels = np.searchsorted(
        ordered[1:][np.diff(ordered) > _TEMPERATURE_STEP], temperatures, "right"
    )
    if not 0 < levels.max() < 100:
        return []
    shown = whole.numbers(whole.positions(TEMPERATURE)[0])
    names = [f"{np.median(shown[levels == level]):.0f}°" for level in range(levels.max() + 1)]
    blocks = _grouped(whole, [names[level] for level in levels])
    are_sweeps = all(
        len(block.part.rows) >= SHORTEST_SWEEP and kind_of([block.part]) is Kind.FLOW
        for block in blocks
    )
    return blocks if are_sweeps and overlap(blocks[0].part, blocks[1].part) else []


def _by_gaps(whole: Part) -> list[Block]:
    """By the empty rows and notes at which a sweep starts over, or another kind of test starts."""
    runs = whole.table.runs
    sweeps = [whole.of(run, title or None) for title, run in runs if len(run) >= SHORTEST_SWEEP]
    if len(sweeps) > 1 and (
        any(overlap(*pair) for pair in pairwise(sweeps))
        or len({kind_of([sweep]) for sweep in sweeps[:100]}) > 1
    ):
        return [Block(title, whole.of(run, title or None)) for title, run in runs]
    return [Block("", whole)]


def _by_mode(block: Block) -> list[Block]:
    """Set rows of oscillation apart from those of steady shear."""
    marked = oscillating(block.part)
    if marked.all() or not marked.any():
        return [block]
    changes = (np.flatnonzero(np.diff(marked)) + 1).tolist()
    if len(changes) > 100:
        return [Block(block.label, block.part, Kind.OSCILLATION)]
    rows = block.part.rows
    return [block.some(rows[start:end]) for start, end in pairwise([0, *changes, len(rows)])]
