"""Stays at one shear rate: the steps of a curve, and those that are no part of one."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from rheoduct._support.convert import Array

from ._kinds import Kind, kind_by_title, kind_of, oscillating
from ._numbers import Row
from ._parts import TIME, Part

SHORTEST_SWEEP = 3
_SHORTEST_HOLD = 8


class Block(NamedTuple):
    """`inferred` is the kind of a block that nothing but its readings set apart from the rest."""

    label: str
    part: Part
    inferred: Kind | None = None

    def some(self, rows: list[Row], inferred: Kind | None = None) -> Block:
        """Those of its rows, under the name of their lines."""
        label = f"{self.label} lines {rows[0].line} to {rows[-1].line}".strip()
        return Block(label, self.part.of(rows), inferred)


def with_stairs_joined(steps: list[Part]) -> Iterator[Part]:
    """Steps that each hold another rate are together one flow curve."""

    if len(steps) < SHORTEST_SWEEP:
        yield from steps
        return

    def is_stair(step: Part) -> bool:
        if kind_by_title(step.title) not in (None, Kind.HOLD):
            return False
        kind = kind_of([step])
        return kind is Kind.HOLD or (
            len(step.rows) < SHORTEST_SWEEP and kind is not Kind.OSCILLATION
        )

    for are_stairs, group in groupby(steps, is_stair):
        stairs = list(group)
        rates = np.log([max(step.rate_range()[1], 1e-300) for step in stairs])
        if not are_stairs or np.count_nonzero(np.diff(np.sort(rates)) > 0.05) < SHORTEST_SWEEP - 1:
            yield from stairs
            continue
        starts_apart = len(stairs) > 3 and is_one_way(rates[1:]) and not is_one_way(rates)
        if starts_apart and len(stairs[0].rows) >= SHORTEST_SWEEP:
            yield stairs.pop(0)  # a pre-shear
        title = f"{stairs[0].title} to {stairs[-1].title}"
        yield stairs[0].of([row for step in stairs for row in step.rows], title)


def is_one_way(values: Array) -> bool:
    steps = np.diff(values[~np.isnan(values) & (values != 0)])
    return bool(np.all(steps >= 0) or np.all(steps <= 0))


def around_holds(block: Block) -> list[Block]:
    """Set a long stay at one rate, such as a pre-shear, apart from the sweeps around it."""
    part = block.part
    if len(part.rows) < 9 or block.inferred:
        return [block]
    times = next((part.numbers(position) for position in part.positions(TIME)), None)
    holds = _holds(part.rates, _SHORTEST_HOLD if times is None else 5)
    # Under a rising stress, a sample that has not yielded keeps to the least rate that is recorded.
    holds = [
        (a, b) for a, b in holds if not part.stresses[b - 1] > 2 * part.stresses[(2 * a + b) // 3]
    ]
    if not holds or kind_by_title(part.title) or oscillating(part).any():
        return [block]
    blocks, done = [], 0
    for start, end in holds:
        # What is over in a moment is the instrument on its way to the rate.
        is_start_up = start - done < SHORTEST_SWEEP or (
            times is not None
            and 0 <= times[start] - times[done] < 0.1 * (times[end - 1] - times[start])
            and abs(part.rates[start - 1] - part.rates[start]) < 0.3 * part.rates[start]
        )
        if not is_start_up:
            blocks.append(block.some(part.rows[done:start]))
        end = len(part.rows) if len(part.rows) - end < SHORTEST_SWEEP else end
        if done < end:
            blocks.append(block.some(part.rows[done if is_start_up else start : end], Kind.HOLD))
        done = end
    if done < len(part.rows):
        blocks.append(block.some(part.rows[done:]))
    if all(each.inferred for each in blocks) and kind_of([part]) is not Kind.FLOW:
        return [block]
    return blocks if len(blocks) > 1 else [block._replace(inferred=Kind.HOLD)]


def _holds(rates: Array, shortest: int) -> list[tuple[int, int]]:
    """The runs of rows at one rate that are far longer than the usual stay at a rate."""
    with np.errstate(all="ignore"):
        logs = np.log(rates)
        starts = np.flatnonzero(np.append(True, ~(np.abs(np.diff(logs)) < 0.01)))
    lengths = np.diff(np.append(starts, len(rates)))
    if len(starts) < 4 or lengths.max() < shortest:
        return []
    if (usual := np.median(lengths)) > 1 and is_one_way(rates[starts]):
        return []
    holds = []
    for k in np.flatnonzero(lengths >= max(shortest, 4 * usual)):
        start, end, third = starts[k], starts[k] + lengths[k], max(lengths[k] // 3, 1)
        middle = np.median(logs[start + third : end - third + 1])
        if abs(np.median(logs[end - third : end]) - middle) < 0.005:  # and no slow ramp
            holds.append((int(start), int(end)))
    return holds
