"""One model against one curve.

No law is repeated here: the model says where to start, and each evaluation builds the fluid with
one row for each trial.
"""

import itertools
from collections.abc import Mapping

import numpy as np

from rheoduct._fluids import FlowCurve, Model
from rheoduct._lab.fit.least_squares import Problem, bounded, minimise
from rheoduct._lab.fit.parameters import GREATEST_LINE_INDEX, curve_parameters, within_bounds
from rheoduct._lab.fit.variables import Variable, variable_for
from rheoduct._support.convert import Array
from rheoduct._support.wording import counted

_GREATEST_INDEX = 10.0
_INDICES = (0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95, 1.2, 1.6, 2.5)
_SURVEY_POINTS = 60
SAME_RATE = 0.01


class TooFewRates(ValueError):
    """A model has more parameters than the measurements can give."""


class CurveProblem(Problem):
    def __init__(self, curve: FlowCurve, model: type[Model], fixed: Mapping[str, float]) -> None:
        self.curve, self.model, self.fixed = curve, model, dict(fixed)
        self.rates = float(curve.shear_rate[0]), float(curve.shear_rate[-1])
        self.metadata = curve_parameters(model)
        super().__init__([self._variable(name) for name in self.metadata if name not in fixed])

    def _variable(self, name: str) -> Variable:
        greatest = _GREATEST_INDEX if _thickens(self.curve) else GREATEST_LINE_INDEX
        measured = self.curve.stress, self.curve.shear_rate
        variable = variable_for(name, self.metadata[name], *measured, greatest_index=greatest)
        # A fixed plateau limits the other one.
        for other, value in self.fixed.items():
            if self.metadata[name].get("at_most") == other:
                variable = variable._replace(high=min(variable.high, value))
            if self.metadata[other].get("at_most") == name:
                low, high = max(variable.low, value), max(variable.high, 2 * value)
                variable = variable._replace(low=low, high=high)
        return variable

    @property
    def is_solvable(self) -> bool:
        return distinct_rates(self.curve) >= len(self.variables)

    def refusal(self, where: str = "") -> TooFewRates:
        return TooFewRates(
            f"{self.model.__name__} has {len(self.variables)} parameters to fit, but the curve"
            f"{where} has only {counted(distinct_rates(self.curve), 'shear rate')}. Give known "
            "values in fixed=, choose a simpler model, or measure at more rates."
        )

    def solved(self) -> Array:
        """The best trial."""
        return minimise(self, self.starts(), f"The fit of {self.model.__name__}")

    def parameters(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """All of them, fitted and fixed."""
        return within_bounds(self.fixed | dict(values), self.metadata)

    def log_ratios(self, values: Mapping[str, Array], points: slice = slice(None)) -> Array:
        fluid = self.model(density=1.0, fitted_range=None, **self.parameters(values))
        return np.asarray(
            np.log(fluid.stress(self.curve.shear_rate[points]) / self.curve.stress[points])
        )

    def starts(self) -> Array:
        """The best trials of a coarse survey, each with its bend at another shear rate."""
        rate, roles = self.curve.shear_rate, {k: v["role"] for k, v in self.metadata.items()}
        free = {roles[each.name]: each for each in self.variables}
        indices = [value for name, value in self.fixed.items() if roles[name] == "index"] or [1.0]
        if "index" in free:
            indices = sorted({min(n, free["index"].high - 1e-3) for n in _INDICES})
        bends = np.geomspace(rate.min() / 100, rate.max() * 100, 17)
        floors = [0.0, 0.5, 0.9] if "floor" in free else [0.0]
        bend, n, floor = np.array(list(itertools.product(bends, indices, floors))).T

        # Each trial is scaled to the level of the measured stresses.
        points = slice(None, None, max(1, len(rate) // _SURVEY_POINTS))
        shapes = self.model._bent_at(bend, n)
        columns = {name: np.reshape(value, (-1, 1)) for name, value in shapes.items()}
        with np.errstate(all="ignore"):
            stress = self.model(density=1.0, fitted_range=None, **columns).stress(rate[points])
            level = np.exp(
                -bounded(np.log(stress / self.curve.stress[points])).mean(1).clip(-200, 200)
            )
        values = {k: v if roles[k] in ("index", "time") else v * level for k, v in shapes.items()}
        if "floor" in free:
            values[free["floor"].name] = floor * free["floor"].scale

        trials = self.trials(values)
        columns = {name: value[:, None] for name, value in self.values(trials).items()}
        with np.errstate(all="ignore"):
            order = np.argsort(np.sum(bounded(self.log_ratios(columns, points)) ** 2, axis=1))
        _, first_of_each = np.unique(bend[order], return_index=True)
        return np.asarray(
            trials[order[np.sort(first_of_each)[: 3 if len(self.variables) > 2 else 1]]]
        )


def distinct_rates(curve: FlowCurve) -> int:
    """How many shear rates differ by more than an instrument's control of them does."""
    steps = np.diff(np.log(curve.shear_rate))
    return 1 + int(np.minimum(steps / SAME_RATE, 1).sum())


def _thickens(curve: FlowCurve) -> bool:
    """Whether the upper half of the curve is so steep that its index may be beyond a line's."""
    rate, stress = (np.log(v[(len(curve) - 1) // 2 :]) for v in (curve.shear_rate, curve.stress))
    rate -= rate.mean()
    return bool(rate @ stress > 1.3 * (rate @ rate) > 0)
