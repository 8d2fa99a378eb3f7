"""A case that has been read: solving it once, or for the samples of a sweep."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rheoduct._case.distributions import Distribution
from rheoduct._case.recipe import DIAMETER, Recipe, build
from rheoduct._case.sizing import size_line
from rheoduct._case.table import CaseError


class DisplayUnit(NamedTuple):
    label: str
    size: float  # in SI


@dataclass(frozen=True)
class Solution:
    """An operating point. `diameter` is None unless it was sought."""

    fluid: Any
    line: Any
    flow_rate: Any
    pressure_drop: Any
    pump_efficiency: Any
    diameter: Any = None

    @property
    def pump_power(self) -> Any:
        return self.flow_rate * self.pressure_drop / self.pump_efficiency

    def report(self) -> Any:
        return self.line.report(self.fluid, self.flow_rate, self.pump_efficiency)


@dataclass(frozen=True)
class Case:
    """`baseline` is the fluid to compare with: a polymer's base, unless the file names another."""

    title: str
    fluid: Recipe
    baseline: Recipe | None
    line: Recipe
    operation: dict[str, Any]
    distributions: dict[str, Distribution]
    medians: dict[str, float]
    sweep_options: dict[str, Any]
    display: dict[str, DisplayUnit]

    @property
    def unknown(self) -> str:
        missing = [name for name in ("pressure_drop", "flow_rate") if name not in self.operation]
        return missing[0] if missing else "diameter"

    def check(self) -> None:
        """Build everything once, so that the library's objections come with their field."""
        build([self.fluid, self.baseline, self.line], self.medians | {DIAMETER.name: 1e3})

    def solve(self, values: Mapping[str, Any]) -> tuple[Solution, Solution | None]:
        """The operating point of the fluid, and of the baseline if there is one."""
        line = None if self.unknown == "diameter" else build(self.line, values)
        solution = self._solve(build(self.fluid, values), line, values)
        if self.baseline is None:
            return solution, None
        return solution, self._solve(build(self.baseline, values), line, values)

    def solve_nominal(self) -> tuple[Solution, Solution | None]:
        """With every uncertain input at its median."""
        solution, baseline = self.solve(self.medians)
        for point in filter(None, (solution, baseline)):
            if not np.isfinite(getattr(point, self.unknown)):
                raise CaseError(
                    "operation.pressure_drop: no diameter gives it. It must exceed the weight of "
                    "the fluid's rise, and allow a bore of more than twice the roughness"
                    if self.unknown == "diameter"
                    else "operation: too extreme to give a finite result"
                )
        return solution, baseline

    def _solve(self, fluid: Any, line: Any, values: Mapping[str, Any]) -> Solution:
        point = {name: build(node, values) for name, node in self.operation.items()}
        efficiency = point["pump_efficiency"]
        point["pump_efficiency"] = np.where(
            (efficiency > 0) & (efficiency <= 1), efficiency, np.nan
        )
        if self.unknown == "pressure_drop":
            point["pressure_drop"] = line.pressure_drop(fluid, point["flow_rate"])
        elif self.unknown == "flow_rate":
            point["flow_rate"] = line.flow_rate(fluid, point["pressure_drop"])
        else:

            def line_of(diameter: Any) -> Any:
                return build(self.line, {**values, DIAMETER.name: diameter})

            point["diameter"] = size_line(
                line_of, fluid, point["flow_rate"], point["pressure_drop"]
            )
            line = line_of(point["diameter"])
        return Solution(fluid, line, **point)

    def gain(self, solution: Solution, baseline: Solution) -> Any:
        """The fraction by which the fluid does better: less pressure, more flow, a smaller pipe."""
        own, other = getattr(solution, self.unknown), getattr(baseline, self.unknown)
        with np.errstate(all="ignore"):
            gain = np.asarray(np.divide(own - other, other))
        # Less is better, unless it is flow, or the line gives pressure back instead of taking it.
        if self.unknown != "flow_rate":
            saves = (other >= 0) == (solution.flow_rate >= 0)
            np.negative(gain, out=gain, where=True if np.all(saves) else saves)
        gain[own == other] = 0
        return gain

    def outputs(self, **values: Any) -> dict[str, Any]:
        """The model of a sweep."""
        solution, baseline = self.solve(values)
        outputs = {self.unknown: getattr(solution, self.unknown)}
        if baseline is not None:
            outputs[f"baseline_{self.unknown}"] = getattr(baseline, self.unknown)
            outputs["gain"] = self.gain(solution, baseline)
        return outputs | {"pump_power": solution.pump_power}
