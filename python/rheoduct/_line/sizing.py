"""The smallest pipe of a catalogue that will do, on floats and plain arrays."""

from typing import Any

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._line import questions
from rheoduct._line.elements.run import Run
from rheoduct._line.ends import Ends
from rheoduct._line.layout import runs_of
from rheoduct._line.schedules import Schedule
from rheoduct._line.solids import deposit_flow_rate
from rheoduct._sections import Circle
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Array
from rheoduct._support.domains import reject
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.tables import figure


def smallest_nominal_pipe(
    schedule: Schedule, line: Any, fluid: Fluid, ends: Ends, flow: Array, drop: Array
) -> tuple[Array, Array]:
    """The drop sets the least bore, and a rating may ask for more. Solids set the greatest."""
    line = line._against(drop)
    count, bores = len(schedule.sizes), np.append(schedule.bores, np.nan)
    with collect_range_warnings():  # They are those of the pipe that is chosen, below.
        needed = questions.diameter(line, fluid, ends, flow, drop) * (1 - 1e-9)
        widest = f"at most the schedule's widest bore, {schedule.bores[-1]:g} m"
        needed = reject("the diameter that the line needs", needed, needed > bores[-2], widest)
        choice = np.searchsorted(schedule.bores, needed)  # NaN goes beyond the end.
        if np.isfinite(schedule.rating) or any(x._is_rated for x in runs_of(line.elements)):
            choice = _within_rating(schedule, choice, line, fluid, ends, flow)
        if fluid._solids() is not None:
            sized = _of_bore(line, bores[choice], schedule)
            is_clear = _carries(schedule, choice, sized, fluid, ends, flow, drop)
            choice = np.where(is_clear, choice, count)
    questions.pressure_drop(_of_bore(line, bores[choice], schedule), fluid, ends, flow)
    return np.append(schedule.sizes, np.nan)[choice], bores[choice]


def _of_bore(line: Any, bore: Array, schedule: Schedule) -> Any:
    """Without its changes of bore between pipes, which have nothing left to do."""
    section = Circle(1.0)._with({"diameter": np.asarray(bore)})
    kept = (x for x in line.elements if x._is_tank or not x._changes_bore)
    resized = (x._with({"section": section}) if isinstance(x, Run) else x for x in kept)
    return rated(line._with({"elements": tuple(resized)}), schedule)


def rated(line: Any, schedule: Schedule) -> Any:
    """With the schedule's rating for each pipe that has none of its own."""
    elements = (
        x._with({"rating": schedule.rating}) if isinstance(x, Run) and not x._is_rated else x
        for x in line.elements
    )
    return line._with({"elements": tuple(elements)})


def _within_rating(
    schedule: Schedule, choice: Any, line: Any, fluid: Fluid, ends: Ends, flow: Array
) -> Any:
    if not ends.are_known:
        ends = ends._with({"outlet_pressure": ATMOSPHERE})
    count, bores = len(schedule.sizes), np.append(schedule.bores, np.nan)
    while True:
        sized = _of_bore(line, bores[choice], schedule)
        margin = np.minimum(*questions.rating_margin(sized, fluid, ends, flow)[1:3])
        if not (wider := (margin < 0) & (choice < count - 1)).any():
            break
        choice = choice + wider
    reject(
        "the least margin below the rating, in Pa,",
        margin,
        margin < 0,
        f"positive in some pipe of schedule {schedule.name}, in flow and at rest, but even the "
        "widest has none. Choose a stronger pipe",
    )
    return np.where(margin < 0, count, choice)


def _carries(
    schedule: Schedule, choice: Any, sized: Any, fluid: Fluid, ends: Ends, flow: Array, drop: Array
) -> Any:
    """A wider pipe would only be slower."""
    limit = deposit_flow_rate(sized, fluid)
    needs = questions.pressure_drop(sized, fluid, ends, flow)
    deposits = flow < limit * (1 - 1e-9)
    blocks = (limit > 0) & (needs > drop + 1e-6 * (np.abs(drop) + ATMOSPHERE))

    def requirement(index: tuple[int, ...]) -> str:
        place, least, settles = (
            np.broadcast_to(x, np.shape(deposits | blocks))[index]
            for x in (choice, limit, deposits)
        )
        why = "the solids make the loss rise again"
        if settles:
            why = f"the flow is below the deposit limit of {figure(least)} m³/s"
        return (
            "enough for a pipe that keeps the solids moving. The smallest of schedule "
            f"{schedule.name} that is wide enough is size {schedule.sizes[place]:g}, and there "
            f"{why}. Allow a greater drop, or raise the flow"
        )

    reject("pressure_drop", drop, deposits | blocks, requirement)
    return ~(deposits | blocks)
