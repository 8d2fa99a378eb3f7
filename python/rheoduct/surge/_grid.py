"""The reaches and the time steps of each case, and the limits on their number."""

from numbers import Integral
from typing import NamedTuple

import numpy as np

from rheoduct._line import Element, Run
from rheoduct._line.elements.base import named
from rheoduct._support.convert import Array
from rheoduct._support.domains import reject
from rheoduct._support.plain import Plain

MOST_REACHES = 100_000
MOST_UPDATES, MOST_UPDATES_IN_A_CALL = 1e11, 1e13  # Of nodes: reaches times time steps.
MOST_NUMBERS = 2e8  # In a history or an envelope.


class Grid(NamedTuple):
    """The cases lie along the last axes, and the line's pipes along the first."""

    reaches: Array  # Of each pipe. One with none is rigid.
    crossings: Array  # The time that a wave really takes through each pipe.
    step: Array  # Two reaches' worth, since every second node moves at a time.
    steps: Array

    @property
    def adjustment(self) -> Array:
        """The greatest relative change of a wave speed that fits a pipe to its reaches."""
        on_grid = np.maximum(self.reaches, 1) * self.step / 2
        change = np.abs(self.crossings / on_grid - 1) * (self.reaches > 0)
        return np.asarray(np.max(change * (change > 1e-12), axis=0))


def checked_reaches(reaches: object) -> int:
    whole = isinstance(reaches, float) and reaches.is_integer()
    if isinstance(reaches, bool) or not (whole or isinstance(reaches, Integral)):
        raise TypeError(f"reaches must be one whole number; got {reaches!r}")
    count = int(reaches)  # type: ignore[call-overload]
    if not 1 <= count <= MOST_REACHES:
        raise ValueError(f"reaches must be from 1 to {MOST_REACHES:,}; got {count:,}")
    return int(count)


def wave_speed_of(run: Run) -> Plain:
    """A pipe of no length needs none."""
    return 1000.0 if run.wave_speed is None else run.wave_speed


def require_wave_speeds(elements: tuple[Element, ...]) -> None:
    for number, run in enumerate(elements):
        if isinstance(run, Run) and run.wave_speed is None and np.any(run.length != 0):
            raise ValueError(
                f"a surge needs the wave_speed of every pipe, and {named(elements, number)} has "
                "none. rd.surge.wave_speed gives it from the fluid and the wall; water in steel "
                "has about 1,200 m/s"
            )


def grid_of(runs: list[Run], duration: Array, reaches: int) -> Grid:
    """`duration` has the shape of the cases."""
    times = (np.broadcast_to(run.length / wave_speed_of(run), duration.shape) for run in runs)
    crossings = np.array(list(times))
    whole = np.asarray(crossings.sum(axis=0))
    whole = reject("the line's length", whole, whole == 0, "above zero for a surge")
    step = 2 * whole / reaches
    steps = np.maximum(np.ceil(duration / step - 1e-9), 1)

    def requirement(index: tuple[int, ...]) -> str:
        return (
            f"at most {MOST_UPDATES / reaches * step[index]:.3g} s with {reaches:,} reaches, since "
            f"a case may have {MOST_UPDATES:.0e} reaches times time steps, and a step is "
            f"{step[index]:.3g} s (half the reaches allow four times the duration)"
        )

    steps = steps + 0 * reject("duration", duration, steps * reaches > MOST_UPDATES, requirement)
    if (updates := np.nansum(steps) * reaches) > MOST_UPDATES_IN_A_CALL:
        raise ValueError(
            f"these {steps.size:,} cases have {updates:.2g} reaches times time steps in all, and a "
            f"call may have {MOST_UPDATES_IN_A_CALL:.0e}. Use fewer cases, fewer reaches or a "
            "shorter duration"
        )
    counts = _share_out(crossings / whole * reaches, reaches)
    return Grid(counts, crossings, np.asarray(step), np.asarray(steps))


def require_room(what: str, numbers: float, advice: str) -> None:
    if numbers > MOST_NUMBERS:
        raise ValueError(
            f"the {what} would have {numbers:.2g} values, and may have {MOST_NUMBERS:.0e}. {advice}"
        )


def _share_out(spans: Array, reaches: int) -> Array:
    """Give each reach to the pipe that has the most of it, so no joint moves by a whole one."""
    ends = np.minimum(np.cumsum(spans, axis=0), reaches).reshape(len(spans), -1)
    ends[-1] = reaches
    counts, cases = np.zeros(ends.shape), np.arange(ends.shape[1])
    # Of the reach that is open: the largest part that a pipe has had so far, and that pipe.
    start, largest, owner = np.zeros(len(cases)), np.zeros(len(cases)), np.zeros(len(cases), int)
    for pipe, end in enumerate(ends):
        edge = np.floor(start) + 1
        part = np.minimum(end, edge) - start
        owner, largest = np.where(part > largest + 1e-9, pipe, owner), np.maximum(part, largest)
        closes = end >= edge
        counts[owner, cases] += closes
        counts[pipe] += np.where(closes, np.floor(end) - edge, 0)
        owner, largest = np.where(closes, pipe, owner), np.where(closes, end % 1, largest)
        start = end
    return counts.reshape(spans.shape)
