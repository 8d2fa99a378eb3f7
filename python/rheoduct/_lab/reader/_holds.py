"""Stays at one shear rate: the steps of a curve, and those that are no block of one."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from rheoduct._support.convert import Array

from ._experiments import TIME, Block, Experiment, kind_by_title, kind_of, oscillating

SHORTEST_SWEEP = 3
_SHORTEST_HOLD = 8


def with_stairs_joined(steps: list[Block]) -> Iterator[Block]:
    """Steps that each hold another rate are together one flow curve."""
    if len(steps) < SHORTEST_SWEEP:
        yield from steps
        return

    def is_stair(step: Block) -> bool:
        if kind_by_title(step.title) not in (None, Experiment.HOLD):
            return False
        kind = kind_of([step])
        return kind is Experiment.HOLD or (
            len(step.rows) < SHORTEST_SWEEP and kind is not Experiment.OSCILLATION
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
        yield stairs[0].of([row for step in stairs for row in step.rows], title=title)


def is_one_way(values: Array) -> bool:
    steps = np.diff(values[~np.isnan(values) & (values != 0)])
    return bool(np.all(steps >= 0) or np.all(steps <= 0))


def around_holds(block: Block) -> list[Block]:
    """Set a long stay at one rate, such as a pre-shear, apart from the sweeps around it."""
    if len(block.rows) < 9 or block.inferred:
        return [block]
    times = next((block.numbers(position) for position in block.positions(TIME)), None)
    holds = _holds(block.rates, _SHORTEST_HOLD if times is None else 5)
    holds = [
        (start, end) for start, end in holds if not _is_stress_ramp(block.stresses, start, end)
    ]
    if not holds or kind_by_title(block.title) or oscillating(block).any():
        return [block]
    blocks, done = [], 0
    for start, end in holds:
        # What is over in a moment is the instrument on its way to the rate.
        is_start_up = start - done < SHORTEST_SWEEP or (
            times is not None
            and 0 <= times[start] - times[done] < 0.1 * (times[end - 1] - times[start])
            and abs(block.rates[start - 1] - block.rates[start]) < 0.3 * block.rates[start]
        )
        if not is_start_up:
            blocks.append(block.lines(done, start))
        end = len(block.rows) if len(block.rows) - end < SHORTEST_SWEEP else end
        if done < end:
            blocks.append(block.lines(done if is_start_up else start, end, Experiment.HOLD))
        done = end
    if done < len(block.rows):
        blocks.append(block.lines(done, None))
    if all(each.inferred for each in blocks) and kind_of([block]) is not Experiment.FLOW:
        return [block]
    return blocks if len(blocks) > 1 else [replace(block, inferred=Experiment.HOLD)]


def _is_stress_ramp(stresses: Array, start: int, end: int) -> bool:
    """Whether the rate keeps still only as the sample has not yielded to a stress that is ramped.

    The stress then doubles, or moves at an even pace that goes on beyond both ends of the stay.
    """
    around = stresses[max(start - SHORTEST_SWEEP, 0) : end + SHORTEST_SWEEP]
    with np.errstate(all="ignore"):
        paces = [steps / np.median(steps) for steps in np.diff([around, np.log(around)])]
    is_even = any(np.all(np.abs(pace - 1) < 0.8) for pace in paces)
    return is_even or bool(stresses[end - 1] > 2 * stresses[(2 * start + end) // 3])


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
