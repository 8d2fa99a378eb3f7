"""One model against one curve, in variables that suit a least-squares solver.

The laws are not repeated here: each evaluation builds the fluid, with one row for each trial.
"""

import dataclasses
import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from rheoduct._fluids import FlowCurve
from rheoduct._support.convert import Array

ETA_INFINITY, ETA_ZERO = "infinite_shear_viscosity", "zero_shear_viscosity"
# These may be zero, so the solver takes them over the curve's least value. It takes n as it is,
# and every other parameter by its logarithm.
MAY_VANISH = (ETA_INFINITY, "yield_stress")
_LEAST_INDEX, _GREATEST_INDEX = 1e-3, 10.0
_REACH = 1e9  # How far beyond the measurements a plateau or a time constant is sought.
_STEP = 1e-6
_SURVEY_POINTS = 60


def parameter_names(model: Any) -> list[str]:
    return [field.name for field in dataclasses.fields(model) if field.name != "density"]


class Problem:
    def __init__(self, curve: FlowCurve, model: Any, fixed: Mapping[str, float]) -> None:
        self.curve, self.model, self.fixed = curve, model, dict(fixed)
        self.free = [name for name in parameter_names(model) if name not in fixed]
        self.scales = {ETA_INFINITY: curve.viscosity.min(), "yield_stress": curve.stress.min()}
        limits = np.array([self._limits(name) for name in self.free]).reshape(-1, 2).T
        self.low, self.high = self._variables(dict(zip(self.free, limits.T, strict=True)))

    def _limits(self, name: str) -> tuple[float, float]:
        rate, viscosity = self.curve.shear_rate, self.curve.viscosity
        if name == "n":
            field = next(field for field in dataclasses.fields(self.model) if field.name == "n")
            return _LEAST_INDEX, min(_GREATEST_INDEX, field.metadata["domain"].high)
        if name == "time_constant":
            return 1 / (_REACH * rate.max()), _REACH / rate.min()
        if name == "consistency":
            return 1e-100, 1e100
        if name == "yield_stress":
            return 0, 2 * self.curve.stress.max()
        if name == ETA_INFINITY:
            return 0, min(2 * viscosity.max(), self.fixed.get(ETA_ZERO, np.inf))
        least = max(viscosity.min() / _REACH, self.fixed.get(ETA_INFINITY, 0))
        return least, _REACH * max(viscosity.max(), least)

    def _variables(self, values: Mapping[str, Array]) -> Array:
        """One row of the solver's variables for each trial."""
        return np.column_stack(
            [
                values[name] / self.scales.get(name, 1.0)
                if name in (*MAY_VANISH, "n")
                else np.log(values[name])
                for name in self.free
            ]
        )

    def parameters(self, variables: Array) -> dict[str, Array]:
        values = {name: np.asarray(value) for name, value in self.fixed.items()}
        for name, column in zip(self.free, variables.T, strict=True):
            linear = name in (*MAY_VANISH, "n")
            values[name] = column * self.scales.get(name, 1.0) if linear else np.exp(column)
        if ETA_INFINITY in values:
            values[ETA_INFINITY] = np.minimum(values[ETA_INFINITY], values[ETA_ZERO])
        return values

    def _misfits(self, values: Mapping[str, Array], points: slice = slice(None)) -> Array:
        """ln(model / measured), with a row for each trial."""
        columns = {name: np.reshape(value, (-1, 1)) for name, value in values.items()}
        with np.errstate(all="ignore"):
            stress = self.model(density=1.0, **columns).stress(self.curve.shear_rate[points])
            misfits: Array = np.log(stress / self.curve.stress[points])
        return np.where(np.isnan(misfits), 700.0, misfits.clip(-700, 700))

    def residuals(self, variables: Array) -> Array:
        return np.asarray(self._misfits(self.parameters(variables))[0])

    def jacobian(self, variables: Array) -> Array:
        steps = _STEP * np.eye(len(variables))
        trials = np.clip(variables + np.concatenate([steps, -steps]), self.low, self.high)
        above, below = np.split(self._misfits(self.parameters(trials)), 2)
        widths = np.diagonal(np.subtract(*np.split(trials, 2)))
        return np.asarray((above - below).T / widths)

    def starts(self, count: int) -> Array:
        """The best trials of a coarse survey, each with its bend at another shear rate."""
        rate = self.curve.shear_rate
        bends = np.geomspace(rate.min() / 100, rate.max() * 100, 17)
        indices = [0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95, 1.2, 1.6, 2.5]
        floors = [0.0, 0.5, 0.9] if ETA_INFINITY in self.free else [0.0]
        bend, n, floor = np.array(list(itertools.product(bends, indices, floors))).T
        n = np.full_like(n, self.fixed["n"]) if "n" in self.fixed else n
        if "n" in self.free:
            n = np.minimum(n, self.high[self.free.index("n")] - 1e-3)
        # Every model bends at `bend` with a stress of about 1 Pa, and scales with its stresses.
        survey = {
            "n": n,
            "time_constant": 1 / bend,
            "viscosity": 1 / bend,
            ETA_ZERO: 1 / bend,
            "consistency": bend**-n,
            "yield_stress": np.ones_like(n),
            ETA_INFINITY: np.zeros_like(n),
        }
        values = {name: survey[name] for name in parameter_names(self.model)}
        points = slice(None, None, max(1, len(rate) // _SURVEY_POINTS))
        level = np.exp(-self._misfits(values, points).mean(axis=1).clip(-200, 200))
        for name in values.keys() - {"n", "time_constant"}:
            values[name] = values[name] * level
        values[ETA_INFINITY] = floor * self.scales[ETA_INFINITY]

        trials = np.clip(self._variables(values), self.low, self.high)
        order = np.argsort(np.sum(self._misfits(self.parameters(trials), points) ** 2, axis=1))
        _, first_of_each = np.unique(bend[order], return_index=True)
        return np.asarray(trials[order[np.sort(first_of_each)[:count]]])
