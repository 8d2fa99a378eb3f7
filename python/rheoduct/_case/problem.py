"""Solving a case for given values of its variables: once, or for the samples of a sweep."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from rheoduct._case.operation import NEEDED, Operation
from rheoduct._case.recipe import DENSITY, DIAMETER, DOSE, Recipe, blaming, build
from rheoduct._case.results import WELL
from rheoduct._case.solution import CaseSolution
from rheoduct._case.table import CaseError
from rheoduct._fluids import Fluid
from rheoduct._line import Line, required_dose
from rheoduct._support.convert import Values
from rheoduct._support.errors import errstate


@dataclasses.dataclass(frozen=True)
class Problem:
    """A fluid is compared with `baseline` or, failing that, with itself without its polymer."""

    fluid: Recipe
    has_polymer: bool
    baseline: Recipe | None
    line: Recipe | None
    operation: Operation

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
        solution = self._solve(self.unknown, build(self.fluid, values), line, values, name)
        if self.baseline is None and not self.has_polymer:
            return solution
        other = build(self.baseline, values) if self.baseline else solution.fluid._viscous()
        with errstate(invalid="nan"):
            baseline = self._solve(self.compared, other, line, values, self.names[1])
        return dataclasses.replace(solution, baseline=baseline, gain=self._gain(solution, baseline))

    def solve_by_other_laws(self, values: Mapping[str, Any]) -> dict[str, CaseSolution]:
        fluid = build(self.fluid, values)
        with errstate(invalid="nan"):
            return {
                law: self._solve(self.unknown, fluid, self.build_line(values, law), values, law)
                for law in self.operation.laws[1:]
            }

    def outputs(
        self, constants: Mapping[str, Any], extra: tuple[str, ...], /, **values: Any
    ) -> dict[str, Any]:
        """The model of a sweep."""
        solution = self.solve({**constants, **values})
        outputs = {self.unknown: getattr(solution, self.unknown)}
        if solution.baseline is not None:
            outputs[f"baseline_{self.compared}"] = getattr(solution.baseline, self.compared)
            outputs["gain"] = solution.gain
        outputs["pump_power"] = solution.pump_power
        if "held" in extra:
            outputs["held"] = np.where(
                np.isnan(solution.flow_rate), np.nan, solution.flow_rate == 0
            )
        if "mass_flow_rate" in extra:
            outputs["mass_flow_rate"] = solution.mass_flow_rate
        if solution.back_pressure is not None:
            outputs |= {name: getattr(solution, name) for name in WELL}
        return outputs

    def _solve(
        self,
        unknown: str,
        fluid: Fluid,
        line: Line,
        values: Mapping[str, Any],
        name: str,
    ) -> CaseSolution:
        values = {**values, DENSITY.name: fluid.density}
        point = {key: build(node, values) for key, node in self.operation.given.items()}
        flow: Values = point.get("flow_rate")
        drop: Values = point.get("pressure_drop")

        if unknown == "pressure_drop":
            with blaming("operation"):
                point[unknown] = line.pressure_drop(fluid, flow)
        elif unknown == "flow_rate":
            with blaming("operation"):
                point[unknown] = line.flow_rate(fluid, drop)
        elif unknown == "dose_wppm":
            with blaming("operation"):
                point[unknown] = required_dose(line, fluid, flow, drop)
            fluid = build(self.fluid, {**values, DOSE.name: point[unknown]})
            # Where no dose is needed, the drop is less than was asked.
            if np.any(point[unknown] == 0):
                point["pressure_drop"] = line.pressure_drop(fluid, flow)
        else:
            point |= self._size(line, fluid, flow, drop)
            line = self.build_line({**values, DIAMETER.name: point["diameter"]}, line.turbulent_law)
            if self.operation.schedule:
                point["pressure_drop"] = line.pressure_drop(fluid, flow)
        return CaseSolution(fluid, line, name=name, **point)

    def _size(self, line: Line, fluid: Fluid, flow: Values, drop: Values) -> dict[str, Values]:
        with blaming("operation.pressure_drop: no diameter gives it"):
            if self.operation.schedule is None:
                return {"diameter": line.diameter(fluid, flow, drop)}
            pipe = line.smallest_nominal_pipe(fluid, flow, drop, self.operation.schedule)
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


def _all_positive(*values: Values) -> bool:
    """The usual case, in which a sweep's gain needs half the passes."""
    return all(np.min(each, initial=1) > 0 for each in values)
