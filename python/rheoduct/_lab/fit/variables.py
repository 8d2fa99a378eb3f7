"""A fluid's parameters as the solver takes them. No model is named: a parameter's role decides."""

import math
from typing import Literal, NamedTuple

import numpy as np

from rheoduct._lab.fit.parameters import GREATEST_LINE_INDEX, Metadata
from rheoduct._support.convert import Array

_LEAST_INDEX = 1e-3
_REACH = 1e9  # How far beyond the measurements a parameter is sought.
_DOUBTFUL = 0.5


class Variable(NamedTuple):
    """A parameter between the limits of the search.

    A "positive" one is taken by its logarithm. One that "may vanish" is taken over `scale`, a size
    that is small beside the measurements, and a "pure" number as it is.
    """

    name: str
    kind: Literal["positive", "may vanish", "pure"]
    low: float
    high: float
    scale: float = 1.0

    def of(self, value: Array | float) -> Array:
        return np.asarray(np.log(value) if self.kind == "positive" else value / self.scale)

    def value(self, variable: Array) -> Array:
        return np.exp(variable) if self.kind == "positive" else variable * self.scale

    def doubtful_error(self, variable: float) -> float:
        """The greatest standard error that counts as determined."""
        if self.kind == "may vanish":  # Zero is an answer, if it is known to be small.
            return _DOUBTFUL * max(variable, 1.0)
        return _DOUBTFUL if self.kind == "positive" else _DOUBTFUL / 2

    def doubt(self, variable: float, error: float) -> float:
        """The standard error over that; infinite where the search ran into a limit."""
        at_limit = min(variable - self.of(self.low), self.of(self.high) - variable) < 1e-6
        # A pure number may stop at 1, as a thinning model's n does for a Newtonian liquid.
        may_stop = self.kind == "pure" and self.high == 1 and variable > 0.5
        if at_limit and not may_stop and self.kind != "may vanish":
            return math.inf
        return error / self.doubtful_error(variable)


def variable_for(
    name: str,
    metadata: Metadata,
    stress: Array,
    rate: Array,
    *,
    start: float | None = None,
    greatest_index: float = GREATEST_LINE_INDEX,
) -> Variable:
    """How to search for a parameter, given the stresses and shear rates that were measured."""
    low, high = metadata["domain"][:2]
    viscosity = stress / rate
    match metadata.get("role"):
        case "index":
            return Variable(name, "pure", max(low, _LEAST_INDEX), min(high, greatest_index))
        case "yield":
            return Variable(name, "may vanish", 0, 2 * stress.max(), stress.min())
        case "floor":
            return Variable(name, "may vanish", 0, 2 * viscosity.max(), viscosity.min())
        case "viscosity":
            return Variable(name, "positive", viscosity.min() / _REACH, viscosity.max() * _REACH)
        case "time":
            return Variable(name, "positive", 1 / (_REACH * rate.max()), _REACH / rate.min())
    if high <= 1:  # a fraction
        return Variable(name, "pure", low, high)
    if start is None:
        return Variable(name, "positive", 1e-100, 1e100)
    centre = start if 0 < start < math.inf else 1.0
    return Variable(name, "positive", centre / 1e12, centre * 1e12)
