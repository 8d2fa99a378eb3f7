"""Divides a table into blocks, each of one sample in one step of its test."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise

import numpy as np

from rheoduct._support.convert import Array
from rheoduct._tabular.cells import Row, as_text
from rheoduct._tabular.headings import Column
from rheoduct._tabular.layout import MAX_TABLES, Table
from rheoduct._tabular.samples import Sample, by_labels, gather

from ._experiments import Block, Experiment, kind_of, oscillating
from ._holds import SHORTEST_SWEEP, around_holds, is_one_way, with_stairs_joined
from ._temperature import Thermometer

_TEMPERATURE_STEP = 2.0
_SAME_CURVE = 0.1  # in the logarithm of the stress


def find_samples(tables: list[Table], thermometer: Thermometer) -> list[Sample[Block]]:
    samples = gather(tables, partial(_divide, thermometer), _continues)
    for sample in samples:
        sample.other = "" if (kind := kind_of(sample.parts)) is Experiment.FLOW else kind
    return samples


def _continues(previous: Sample[Block], sample: Sample[Block]) -> bool:
    """Whether a repeated header stands in the middle of one sweep."""
    last, part = previous.parts[-1], sample.parts[0]
    # In another language, a setting that has changed may be the number of an interval.
    is_reset = part.is_foreign and {*part.table.preamble.settings} - {*last.table.preamble.settings}
    return (
        last.table.sheet is part.table.sheet
        and {*sample.aliases} <= {*previous.labels, *previous.aliases}
        and not _overlap(previous.parts[0], part)
        and not _overlap(last, part)
        and (
            min(len(last.rows), len(part.rows)) < SHORTEST_SWEEP
            or (kind_of([last]) == kind_of([part]) and not is_reset)
        )
    )


def _divide(thermometer: Thermometer, table: Table, columns: dict[str, Column]) -> list[Block]:
    rows = table.rows
    if len(table.header.series) > 1:  # side by side, the shorter curves end in empty cells
        while rows and all(rows[-1].cell(column.position) == "" for column in columns.values()):
            rows.pop()
    if not rows:
        return []
    whole = Block(table, columns, rows, table.preamble.title, thermometer=thermometer)
    blocks = [*_by_labels(whole)] or _by_condition(whole) or _by_gaps(whole)
    for division in (_by_mode, around_holds, _by_restart):
        blocks = [piece for block in blocks for piece in division(block)]
    return blocks


def _overlap(first: Block, second: Block) -> bool:
    (low, high), (other_low, other_high) = first.rate_range(), second.rate_range()
    return low < other_high and other_low < high


def _by_labels(whole: Block) -> Iterator[Block]:
    """By the columns that name a sample or a step, and within those by the temperature."""
    for steps in by_labels(whole, by_step=True):
        for step in with_stairs_joined(steps):
            step.label = " / ".join(filter(None, [step.label, step.title]))
            step.title = step.title or whole.title
            yield from _by_temperature(step) or [step]


def _by_condition(whole: Block) -> list[Block]:
    """By a column such as a set temperature, for each of whose values the sweep is run again."""
    if len(whole.table.header.series) > 1:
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


def _grouped(whole: Block, labels: list[str]) -> list[Block]:
    groups: dict[str, list[Row]] = {}
    for label, row in zip(labels, whole.rows, strict=True):
        groups.setdefault(label, []).append(row)
    prefix = whole.label and f"{whole.label} / "
    return [whole.of(rows, prefix + label) for label, rows in groups.items()]


def _by_temperature(whole: Block) -> list[Block]:
    """By a measured temperature that keeps to a few levels, each with a sweep of its own."""
    shown, degree, zero = whole.temperature
    if not np.isfinite(temperatures := degree * shown).all():
        return []
    ordered = np.sort(temperatures)
    levels = np.searchsorted(
        ordered[1:][np.diff(ordered) > _TEMPERATURE_STEP], temperatures, "right"
    )
    if not 0 < levels.max() < 100:
        return []
    sign = " K" if zero == 0 else "°"
    names = [f"{np.median(shown[levels == k]):.0f}{sign}" for k in range(levels.max() + 1)]
    blocks = _grouped(whole, [names[level] for level in levels])
    are_sweeps = all(
        len(block.rows) >= SHORTEST_SWEEP and kind_of([block]) is Experiment.FLOW
        for block in blocks
    )
    return blocks if are_sweeps and _overlap(blocks[0], blocks[1]) else []


def _by_gaps(whole: Block) -> list[Block]:
    """By the empty rows and notes at which a sweep starts over, or another kind of test starts."""
    runs = [whole.of(run, title, title) for title, run in whole.table.runs]
    sweeps = [run for run in runs if len(run.rows) >= SHORTEST_SWEEP]
    are_apart = len(sweeps) > 1 and (
        any(_overlap(*pair) for pair in pairwise(sweeps))
        or len({kind_of([sweep]) for sweep in sweeps[:100]}) > 1
    )
    return runs if are_apart else [whole]


def _by_mode(block: Block) -> list[Block]:
    """Set rows of oscillation apart from those of steady shear."""
    marked = oscillating(block)
    if marked.all() or not marked.any():
        return [block]
    changes = (np.flatnonzero(np.diff(marked)) + 1).tolist()
    if len(changes) > 100:
        return [replace(block, inferred=Experiment.OSCILLATION)]
    return [block.lines(start, end) for start, end in pairwise([0, *changes, len(block.rows)])]


def _by_restart(block: Block) -> list[Block]:
    """Set sweeps apart that nothing marks, if they give different curves.

    A sweep starts at the end of the range that the test reaches first, and may go there and back.
    """
    with np.errstate(all="ignore"):
        logs = np.log([block.rates, block.stresses])
    places = np.flatnonzero(np.isfinite(logs).all(axis=0) & ~block.is_marked)
    rates, stresses = logs[:, places]
    if block.inferred or len(places) < 2 * SHORTEST_SWEEP or np.ptp(rates) < 0.2:
        return [block]
    height = (rates - rates.min()) / np.ptp(rates)
    at_ends = np.flatnonzero(np.abs(height - 0.5) > 0.3)
    height = 1 - height if height[at_ends[0]] > 0.5 else height
    visits = np.split(at_ends, np.flatnonzero(np.diff(height[at_ends] > 0.5)) + 1)
    if not 3 < len(visits) < MAX_TABLES:
        return [block]
    # A sweep starts on the first point at the turn, in each visit to the start that has a sequel.
    starts = [v[np.argmax(height[v] < height[v].min() + 0.002)] for v in visits[2:-1:2]]
    sweeps = [*zip(np.split(rates, starts), np.split(stresses, starts), strict=True)]
    if not all(map(_is_sweep, np.split(height, starts))):
        return [block]
    probes = np.linspace(max(r.min() for r, _ in sweeps), min(r.max() for r, _ in sweeps), 5)
    curves = [np.interp(probes, np.sort(r), s[np.argsort(r)]) for r, s in sweeps]
    if np.median(np.ptp(curves, axis=0)) < _SAME_CURVE:
        return [block]
    bounds = pairwise([0, *places[starts], len(block.rows)])
    return [
        block.of(block.rows[start:end], f"{block.label} sweep {number}".strip())
        for number, (start, end) in enumerate(bounds, 1)
    ]


def _is_sweep(height: Array) -> bool:
    """Whether rates, scaled to start near 0 and turn near 1, go there by steps and at most back."""
    turn = np.argmax(height)
    there, back = height[np.argmin(height[: turn + 1]) : turn + 1], 1 - height[turn:]
    is_orderly = all(np.all(np.maximum.accumulate(leg) - leg < 0.05) for leg in (there, back))
    return is_orderly and bool(
        np.any((height > height.min() + 0.05) & (height < height[turn] - 0.05))
    )
