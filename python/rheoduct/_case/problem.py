"""Solving a case for given values of its variables: once, or for the samples of a sweep."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from rheoduct._case.batches import PUMPED, Job
from rheoduct._case.operation import NEEDED, Operation
from rheoduct._case.recipe import DENSITY, DIAMETER, DOSE, SPEED, Recipe, blaming, build
from rheoduct._case.solution import CaseSolution, known_ends
from rheoduct._case.table import CaseError
from rheoduct._fluids import Fluid
from rheoduct._line import Line, required_dose
from rheoduct._line.schedules import find_schedule
from rheoduct._line.sizing import rated
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Values
from rheoduct._support.errors import Concern, collect_range_warnings, errstate, warn_all

# Outputs of a sweep whose mean is a share of its samples: a result, and how it compares with zero.
SHARES = {
    "held": ("flow_rate", np.equal),
    "over_rating": ("rating_margin", np.less),
    "deposits": ("deposit_margin", np.less),
    "no_restart": ("restart_margin", np.less),
}
# A sweep takes no infinite time.
LONGEST_SHUTDOWN = 1000 * 3600.0


@dataclasses.dataclass(frozen=True)
class Problem:
    """A fluid is compared with `baseline` or, failing that, with itself without its polymer."""

    fluid: Recipe
    has_polymer: bool
    baseline: Recipe | None
    line: Recipe | None
    operation: Operation
    job: Job | None = None

    @property
    def unknown(self) -> str:
        if self.operation.unknown is None:
            raise CaseError(f"operation: {NEEDED}")
        return self.operation.unknown

    @property
    def compared(self) -> str:
        """What a gain is measured in. A fluid without polymer has no dose to compare."""
        return "pressure_drop" if self.unknown == "dose_wppm" else self.unknown

    @property
    def names(self) -> tuple[str, str]:
        if self.baseline is not None:
            return "fluid", "baseline"
        return ("with polymer", "without polymer") if self.has_polymer else ("fluid", "")

    def build_line(self, values: Mapping[str, Any], law: str | None = None) -> Line:
        if self.line is None:
            raise CaseError("line: missing; expected one [[line]] table for each element")
        arguments = self.line.arguments | ({"turbulent_law": law} if law else {})
        line: Line = build(dataclasses.replace(self.line, arguments=arguments), values)
        return line

    def solve(self, values: Mapping[str, Any]) -> CaseSolution:
        """By the case's first law, with its baseline."""
        line = self.build_line(values)
        name = line.turbulent_law if len(self.operation.laws) > 1 else self.names[0]
        with collect_range_warnings() as own:
            solution = self._solve(self.unknown, build(self.fluid, values), line, values, name)
        warn_all(own)
        if self.baseline is None and not self.has_polymer:
            return solution
        other = build(self.baseline, values) if self.baseline else solution.fluid._without_polymer()
        with errstate(invalid="nan"), collect_range_warnings() as counts:
            baseline = self._solve(self.compared, other, line, values, self.names[1])
        # Beside a dose, the baseline only shows what the line would need; it is not run so.
        if self.unknown != "dose_wppm":
            warn_all(_only_of(baseline, counts, own))
        return dataclasses.replace(solution, baseline=baseline, gain=self._gain(solution, baseline))

    def with_other_laws(self, values: Mapping[str, Any]) -> CaseSolution:
        """As in `Line.compare_laws`, only the first law warns. The others leave remarks."""
        with collect_range_warnings() as own:
            solution = self.solve(values)
        warn_all(own)
        for law in self.operation.laws[1:]:
            fluid, line = build(self.fluid, values), self.build_line(values, law)
            with errstate(invalid="nan"), collect_range_warnings() as counts:
                other = self._solve(self.unknown, fluid, line, values, law)
            doubts = (x.as_warning(count) for x, count in _only_of(other, counts, own).items())
            solution.laws[law] = dataclasses.replace(other, doubts=tuple(map(str, doubts)))
        return solution

    def course_of_job(self, line: Line, values: Mapping[str, Any]) -> dict[str, Any] | None:
        """The results against the volume pumped, unless the line itself is sought."""
        if self.job is None or self.unknown not in ("pressure_drop", "flow_rate"):
            return None
        steps = self.job.steps(line, values)
        fluid = build(self.fluid, {**values, PUMPED.name: steps})
        with errstate(invalid="nan"), collect_range_warnings() as counts:
            solution = self._solve(self.unknown, fluid, line, values, "During the job")
            course = self.job.course(solution, steps, values)
        # The course says when a well falls freely.
        for concern in _only_of(solution, {x: 1 for x in counts if x.law != "free fall"}, {}):
            message = concern.message.partition(" The figures are those")[0]
            dataclasses.replace(concern, message=message).warn(1)
        return course

    def outputs(
        self, constants: Mapping[str, Any], extra: tuple[str, ...], /, **values: Any
    ) -> dict[str, Any]:
        """The model of a sweep. `extra` names further results of a solution."""
        solution = self.solve({**constants, **values})
        outputs = {self.unknown: getattr(solution, self.unknown)}
        if solution.baseline is not None:
            outputs[f"baseline_{self.compared}"] = getattr(solution.baseline, self.compared)
            outputs["gain"] = solution.gain
        outputs["pump_power"] = solution.pump_power
        for name in extra:
            if name in SHARES:
                result, holds = SHARES[name]
                found = getattr(solution, result)
                outputs[name] = np.where(np.isnan(found), np.nan, holds(found, 0))
            else:
                outputs[name] = getattr(solution, name)
        if "shutdown_time" in outputs:
            outputs["shutdown_time"] = np.minimum(outputs["shutdown_time"], LONGEST_SHUTDOWN)
        return outputs

    def _solve(
        self, unknown: str, fluid: Fluid, line: Line, values: Mapping[str, Any], name: str
    ) -> CaseSolution:
        values = {**values, DENSITY.name: fluid.density}
        point = {key: build(node, values) for key, node in self.operation.given.items()}
        flow: Values = point.get("flow_rate")
        drop: Values = point.get("pressure_drop")
        # The atmosphere cannot push a mud down an annulus, and well.py says so better.
        is_forward = flow is None or "back_pressure" not in point or not np.any(flow < 0)
        if "back_pressure" in point and "inlet_pressure" not in point and is_forward:
            point["outlet_pressure"] = point["back_pressure"] + ATMOSPHERE
        ends = known_ends(point)

        if unknown == "diameter":
            point |= self._size(line, fluid, flow, drop, ends)
            line = self.build_line({**values, DIAMETER.name: point["diameter"]}, line.turbulent_law)
            if self.operation.schedule is not None:
                line = rated(line, find_schedule(self.operation.schedule))._against(drop)
        with blaming("operation"):
            if unknown == "flow_rate":
                point[unknown] = line.flow_rate(fluid, drop, **ends)
            elif unknown == "speed_ratio":
                pumps = self.operation.regulated
                point[unknown] = line.speed_ratio(fluid, flow, drop, pump=pumps, **ends)
                line = self.build_line({**values, SPEED.name: point[unknown]}, line.turbulent_law)
            elif unknown == "dose_wppm":
                point[unknown] = required_dose(line, fluid, flow, drop, **ends)
                fluid = build(self.fluid, {**values, DOSE.name: point[unknown]})
            # With a pipe from a catalogue, or where no dose is needed, it is less than was asked.
            if unknown == "pressure_drop" or "nps" in point or np.any(point.get("dose_wppm") == 0):
                point["pressure_drop"] = line.pressure_drop(fluid, flow, **ends)
        line = line._against(point["pressure_drop"] if unknown != "pressure_drop" else 0.0)
        return CaseSolution(fluid, line, name=name, **point)

    def _size(
        self, line: Line, fluid: Fluid, flow: Values, drop: Values, ends: dict[str, Any]
    ) -> dict[str, Values]:
        with blaming("operation.pressure_drop: no diameter gives it"):
            if self.operation.schedule is None:
                return {"diameter": line.diameter(fluid, flow, drop, **ends)}
            pipe = line.smallest_nominal_pipe(fluid, flow, drop, self.operation.schedule, **ends)
            return {"diameter": pipe.diameter, "nps": pipe.nps}

    def _gain(self, solution: CaseSolution, baseline: CaseSolution) -> Values:
        own, other = getattr(solution, self.compared), getattr(baseline, self.compared)
        if self.compared != "flow_rate" and _all_positive(other, solution.flow_rate):
            saved = other - own
            saved /= other
            return saved
        with np.errstate(all="ignore"):
            gain = np.asarray(np.divide(own - other, other))
        # Less is better, unless it is flow, or the line gives pressure back instead of taking it.
        if self.compared != "flow_rate":
            saves = (other >= 0) == (solution.flow_rate >= 0)
            np.negative(gain, out=gain, where=True if np.all(saves) else saves)
        gain[own == other] = 0
        return gain if gain.ndim else float(gain)


def _only_of(
    other: CaseSolution, counts: Mapping[Concern, int], said: Mapping[Concern, int]
) -> dict[Concern, int]:
    """The warnings of a solution for comparison that are news, with its name before them."""
    return {
        Concern(
            f"{other.name}: {x.law}", x.checked_range, x.message and f"{other.name}: {x.message}"
        ): count
        for x, count in counts.items()
        if x not in said
    }


def _all_positive(*values: Values) -> bool:
    """The usual case, in which a sweep's gain needs half the passes."""
    return all(np.min(each, initial=1) > 0 for each in values)
