"""The [shutdown] table of a case file: the pressure that restarts a line which has cooled."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import rheoduct as rd
from rheoduct._case.inputs import Inputs
from rheoduct._case.settings import DisplayUnit
from rheoduct._case.solution import CaseSolution, known_ends
from rheoduct._case.table import Table
from rheoduct._report import Block, Grid
from rheoduct._support import quantities as units
from rheoduct._support.errors import warn_that
from rheoduct._support.tables import figure

HOUR = DisplayUnit("h", 3600.0)
_HOURS_SHOWN = np.array([0, 1, 2, 4, 8, 12, 24, 36, 48, 72, 120, 168, 336, 720, 2160])


def read_shutdown(table: Table, inputs: Inputs) -> dict[str, Any]:
    """By the names of `CaseSolution`."""
    table.allow(["duration", "pressure_drop"])
    given = {}
    if "duration" in table:
        given["standstill"] = inputs.read(table, "duration", units.TIME, "zero or more")
    if "pressure_drop" in table:
        given["restart_drop"] = inputs.read(table, "pressure_drop", units.PRESSURE, "any")
    return given


def cooling(solution: CaseSolution) -> dict[str, Any]:
    """For one case: the restart pressure from the stop until the line is nearly cold."""
    seconds = HOUR.size * _HOURS_SHOWN
    *pressures, cold = solution.restart_after(np.append(seconds, np.inf))
    is_changing = np.abs(pressures - cold) > 0.03 * np.ptp([*pressures, cold])
    last = min(np.flatnonzero(is_changing).max(initial=2) + 1, len(seconds) - 1)
    marks = (x for x in (solution.standstill, solution.shutdown_time) if x and np.isfinite(x))
    end = max([seconds[last], *(1.2 * mark for mark in marks)])
    time = np.union1d(np.linspace(0, end, 121), seconds[seconds <= end])
    return {"time": time, "restart_pressure": solution.restart_after(time), "cold": cold}


def blocks(solution: CaseSolution, curve: dict[str, Any], unit: DisplayUnit) -> Iterator[Block]:
    def amount(pressure: float) -> str:
        return figure(unit.of(pressure)) if pressure >= 0 else "none"

    hours = HOUR.of(curve["time"])
    shown = np.isin(hours, _HOURS_SHOWN)
    yield Grid(
        ["Hours stood", *(f"{x:g}" for x in hours[shown]), "cold"],
        [
            [
                f"Restart pressure, {unit.label}",
                *map(amount, [*curve["restart_pressure"][shown], curve["cold"]]),
            ]
        ],
        title="After a shutdown",
    )
    if np.isfinite(solution.standstill):
        needed = figure(unit.of(max(solution.restart_pressure, 0)))
        yield f"After {HOUR.of(solution.standstill):g} h, a restart needs {needed} {unit.label}."
    if (safe := solution.shutdown_time) is None:
        yield "For the safe shutdown time, give [shutdown] the pressure_drop that is available."
        return
    drop = f"A drop of {figure(unit.of(solution.restart_drop))} {unit.label}"
    if safe == np.inf:
        yield f"{drop} restarts the line however long it has stood."
    elif safe == 0:
        yield f"{drop} does not restart the line, even at once."
    elif safe > 0:
        yield f"{drop} restarts the line for {figure(HOUR.of(safe), 3)} hours after a stop."


def warn_of_gelling(solution: CaseSolution) -> None:
    if solution.restart_drop is not None:
        warn_that(
            "the restart",
            "The line cannot be restarted after the shutdown's duration, as it then needs more "
            "than the pressure_drop that is available. Restart it sooner, keep it warmer, or "
            "flush it with a fluid that does not gel.",
            np.count_nonzero((solution.restart_margin < 0) & np.isfinite(solution.standstill)),
        )


def draw(solution: CaseSolution, unit: DisplayUnit, ax: Any) -> None:
    given = solution.line, solution.fluid, max(solution.flow_rate, 0), solution.restart_drop
    rd.plot.restart(*given, **known_ends(vars(solution)), unit=unit, ax=ax)
