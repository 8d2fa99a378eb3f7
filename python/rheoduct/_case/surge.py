"""A case with a [surge] table: a line, and an event that disturbs its operating point."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from rheoduct._case import fields, surge_sheet
from rheoduct._case.case import Case
from rheoduct._case.fields import Special
from rheoduct._case.inputs import Inputs
from rheoduct._case.problem import Problem
from rheoduct._case.recipe import Recipe, blaming, build
from rheoduct._case.solution import CaseSolution, require_line
from rheoduct._case.table import Table
from rheoduct._fluids import Fluid
from rheoduct._line import Line, runs_of
from rheoduct._report import Block, Draw, Rows
from rheoduct._support import quantities as units
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Values
from rheoduct._support.domains import reject
from rheoduct._support.errors import collect_range_warnings, warn_all
from rheoduct._sweep import Summaries
from rheoduct.surge import (
    Oscillation,
    PumpTrip,
    Surge,
    ValveClosure,
    shortest_closing_time,
    simulate,
)

_SAMPLES, _SAMPLES_AT_ONCE = 10_000, 1024
_ROUND_TRIPS = 10  # For which a closure is followed after its end, unless there is a duration.


@dataclasses.dataclass(frozen=True, eq=False, kw_only=True)
class SurgeSolution(CaseSolution):
    """An operating point with the `surge` that follows its `event`."""

    event: Any
    surge: Surge
    closing_time: Values = None  # If it was sought.

    @property
    def _surge_outputs(self) -> dict[str, Any]:
        return surge_sheet.sweep_outputs(self)


@dataclasses.dataclass(frozen=True, kw_only=True)
class SurgeProblem(Problem):
    """With the [surge] table. The baseline and any further laws stay steady."""

    event: Recipe
    duration: Any
    options: dict[str, Any]
    seeks_time: bool
    in_sweep: bool = False

    def solve(self, values: Mapping[str, Any]) -> SurgeSolution:
        """What both the steady flow and the surge warn of is said once."""
        with collect_range_warnings() as steady_concerns:
            steady = super().solve(values)
        with collect_range_warnings() as concerns:
            solution = self._after(steady, values)
        warn_all({**concerns, **steady_concerns})
        return solution

    def outputs(
        self, constants: Mapping[str, Any], extra: tuple[str, ...], /, **values: Any
    ) -> dict[str, Any]:
        """The surge's come first, so that a sweep plots them and finds what drives them."""
        sampled = dataclasses.replace(self, in_sweep=True)
        outputs = Problem.outputs(sampled, constants, (*extra, "_surge_outputs"), **values)
        return {**outputs.pop("_surge_outputs"), **outputs}

    def _after(self, steady: CaseSolution, values: Mapping[str, Any]) -> SurgeSolution:
        event, duration = build(self.event, values), build(self.duration, values)
        start: tuple[Line, Fluid, Values] = steady.line, steady.fluid, steady.flow_rate
        options: dict[str, Any] = self.options | {
            "inlet_pressure": _inlet_pressure(steady),
            "vapour_pressure": steady.vapour_pressure,
            "progress": False if self.in_sweep else None,
        }
        with blaming("surge"):
            if self.seeks_time:
                with collect_range_warnings():  # The closure that is found gives them again.
                    time = shortest_closing_time(*start, event, **options)
                event = dataclasses.replace(event, time=time)
            if duration is None:
                duration = event.time + _ROUND_TRIPS * _round_trip(steady)
            surge = simulate(*start, event, duration, history=not self.in_sweep, **options)
        known = {field.name: getattr(steady, field.name) for field in dataclasses.fields(steady)}
        closing_time = event.time if self.seeks_time else None
        return SurgeSolution(**known, event=event, surge=surge, closing_time=closing_time)


def read_surge_case(steady: Problem, inputs: Inputs, source: str, file: Table) -> "SurgeCase":
    table, kinds = file.table("surge"), fields.by_name([ValveClosure, PumpTrip, Oscillation])
    kind = kinds[table.choice("event", kinds)]
    seeks_time = kind is ValveClosure and "time" not in table
    special = {"time": Special(("time",), lambda *_: 0.0)} if seeks_time else {}
    keys = "event", "duration", "reaches", "unsteady_friction"
    event, duration = fields.read_record(table, kind, inputs, special, *keys), None
    inputs.nominal(event)
    if "duration" in table:
        duration = inputs.read(table, "duration", units.TIME)
    elif kind is not ValveClosure:
        table.missing("duration", 'expected how long to follow the surge, such as "120 s"')
    options: dict[str, Any] = {}
    if "reaches" in table:
        options["reaches"] = table.whole("reaches", least=1)
    if "unsteady_friction" in table:
        options["unsteady_friction"] = table.flag("unsteady_friction")
    problem = SurgeProblem(
        **vars(steady), event=event, duration=duration, options=options, seeks_time=seeks_time
    )
    case = SurgeCase._of(problem, inputs, source, file)
    if "samples" not in file.optional_table("sweep"):
        case.sweep_options["samples"] = _SAMPLES
    return case


def _inlet_pressure(steady: CaseSolution) -> Values:
    if steady.inlet_pressure is not None:
        return steady.inlet_pressure
    if steady.outlet_pressure is None:
        return ATMOSPHERE + steady.pressure_drop
    with collect_range_warnings():
        outlet, lost = np.broadcast_arrays(steady.outlet_pressure, steady.report().slack)

    def requirement(index: tuple[int, ...]) -> str:
        return (
            f"above {outlet[index] + lost[index]:.6g} Pa, since the line runs slack with less, and "
            "a surge needs a full line"
        )

    return reject("operation.outlet_pressure", outlet, lost > 0, requirement) + steady.pressure_drop


def _round_trip(steady: CaseSolution) -> Values:
    """`simulate` says so if a pipe has no wave speed."""
    pipes = (x for x in runs_of(steady.line.elements) if x.wave_speed is not None)
    return sum((2 * x.length / x.wave_speed for x in pipes), 1e-300)


class SurgeCase(Case):
    """Its solution also has the ``event``, the ``surge`` and a ``closing_time`` that was sought."""

    def to_dict(self, solution: Any) -> dict[str, Any]:
        """As `Case.to_dict`, with the surge's results under ``"surge"``."""
        return super().to_dict(solution) | {"surge": surge_sheet.as_dict(solution)}

    def to_table(self, solution: Any) -> Rows:
        """The envelope, with a row for each point; or for a list, the extremes of each value."""
        return surge_sheet.as_rows(require_line(solution), self.listed, self.display)

    def _blocks(self, solution: Any, result: dict[str, Any]) -> Iterable[Block]:
        yield from super()._blocks(solution, result)
        yield from surge_sheet.blocks(solution, self.listed, self.display)

    def _plots(self, solution: Any) -> dict[str, Draw]:
        return surge_sheet.plots(solution, self.listed, self.display) | super()._plots(solution)

    def _records(self, solution: Any) -> dict[str, Any]:
        return super()._records(solution) | {"surge": solution.event}

    def _has_answers(self, solution: Any) -> bool:
        return not np.isnan(solution.surge.highest).all()

    def _sample(self, extra: Any, chosen: Any, at_medians: Any, **running: Any) -> Summaries:
        chosen = {"chunk_size": _SAMPLES_AT_ONCE, **chosen}
        return super()._sample(extra, chosen, at_medians, **running)
