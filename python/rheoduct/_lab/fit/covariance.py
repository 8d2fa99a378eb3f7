"""How the errors of fitted parameters go together, and fluids drawn accordingly."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rheoduct._fluids import Fluid
from rheoduct._lab.fit.parameters import (
    GREATEST_LINE_INDEX,
    Metadata,
    parameters_of,
    values_of,
    with_values,
)
from rheoduct._support.convert import Array
from rheoduct._support.wording import counted, listed

LOGARITHM = "ln "
_OUT_OF_REACH = 9.0  # standard deviations


@dataclass(frozen=True, eq=False, init=False)
class Covariance:
    """The covariance of a fit's parameters, in the variables that were fitted.

    Parameters
    ----------
    variables : sequence of str
        For each row, a parameter's name, or ``"ln "`` and its name for its natural logarithm.
    matrix : array_like
        Symmetric and positive definite, in SI units.

    Raises
    ------
    ValueError
        If the matrix is not such a one, or not of that size.
    """

    variables: tuple[str, ...]
    matrix: Array

    def __init__(self, variables: Sequence[str], matrix: ArrayLike) -> None:
        vars(self).update(variables=tuple(variables))
        size = len(self.variables)
        if not size or not all(isinstance(variable, str) for variable in self.variables):
            raise ValueError(f"variables must be the names of parameters; got {variables!r}")
        if len(set(self.names)) < size:
            raise ValueError(f"variables must name each parameter once; got {variables!r}")
        try:
            numbers = np.array(matrix, float)
        except (TypeError, ValueError, OverflowError):
            numbers = np.empty(0)
        if numbers.shape != (size, size) or not np.isfinite(numbers).all():
            raise ValueError(
                f"matrix must have {counted(size, 'row')} of {counted(size, 'finite number')}, "
                "one for each variable"
            )
        numbers.flags.writeable = False
        vars(self).update(matrix=numbers)
        self._factor()

    @property
    def names(self) -> tuple[str, ...]:
        """The parameters, in the order of `variables`."""
        return tuple(variable.removeprefix(LOGARITHM) for variable in self.variables)

    def without(self, names: Collection[str]) -> "Covariance | None":
        """That of the other parameters, if there are any."""
        kept = [k for k, name in enumerate(self.names) if name not in names]
        variables = [self.variables[k] for k in kept]
        return Covariance(variables, self.matrix[np.ix_(kept, kept)]) if kept else None

    def beside(self, other: "Covariance | None") -> "Covariance":
        """With that of other parameters, which were fitted to other measurements."""
        if other is None:
            return self
        corner = np.zeros((len(self.names), len(other.names)))
        matrix = np.block([[self.matrix, corner], [corner.T, other.matrix]])
        return Covariance(self.variables + other.variables, matrix)

    def check(self, fluid: Fluid) -> None:
        """Raise ``ValueError`` unless `fluid` has the parameters, with logarithms where needed."""
        values = values_of(fluid)
        for variable, name in zip(self.variables, self.names, strict=True):
            if name not in values:
                raise ValueError(f"the fluid has no parameter {name!r}; it has {listed(values)}")
            if variable != name and np.any(np.asarray(values[name]) <= 0):
                raise ValueError(f"{name} is zero, and so has no logarithm")

    def draw(self, fluid: Fluid, scores: Array) -> Fluid:
        """The fluid with its parameters moved by independent standard normal `scores`.

        `scores` has a row for each variable. One that is not a logarithm follows a normal
        distribution cut off at its limits, such as a yield stress at zero. Those are drawn first,
        so that the others still make up for them.
        """
        order, factor = self._factor()
        values, metadata = values_of(fluid), parameters_of(fluid)
        used: list[Array] = []
        drawn = {}
        for row, k in enumerate(order):
            name, score, spread = self.names[k], np.asarray(scores[k]), factor[row, row]
            # No matrix product, whose rounding may depend on the number of threads.
            shift = sum(factor[row, column] * used[column] for column in range(row))
            if name == self.variables[k]:
                low, high = _limits(metadata[name], values[name])
                centre = np.asarray(values[name] + shift)
                score = _cut_off(score, centre, spread, low, high)
                drawn[name] = np.clip(centre + spread * score, low, high)
            else:
                drawn[name] = values[name] * np.exp(shift + spread * score)
            used.append(score)
        return with_values(fluid, drawn)

    def _factor(self) -> tuple[list[int], Array]:
        """The order of drawing, and Cholesky's factor in that order."""
        order = sorted(range(len(self.names)), key=lambda k: self.variables[k] != self.names[k])
        matrix = self.matrix[np.ix_(order, order)]
        if np.all(np.diag(matrix) > 0):
            errors = np.sqrt(np.diag(matrix))
            correlation = matrix / errors / errors[:, None]
            if not np.allclose(correlation, correlation.T, rtol=0, atol=1e-6):
                raise ValueError("matrix must be symmetric")
            if np.linalg.eigvalsh(correlation)[0] > 1e-15:
                return order, errors[:, None] * np.linalg.cholesky(correlation)
        raise ValueError("matrix must be positive definite")


class JointDraw(NamedTuple):
    """What a sweep asks of an input that draws several values together."""

    fluid: Fluid
    covariance: Covariance

    @property
    def names(self) -> tuple[str, ...]:
        return self.covariance.names

    def draw(self, scores: Array) -> Fluid:
        return self.covariance.draw(self.fluid, scores)


def _limits(metadata: Metadata, value: Array | float) -> tuple[float, Array]:
    low, high = metadata["domain"][:2]
    if metadata.get("role") == "index":  # A fluid that a line takes stays one.
        high = np.where(value <= GREATEST_LINE_INDEX, min(GREATEST_LINE_INDEX, high), high)
    return low, np.asarray(high)


def _cut_off(score: Array, centre: Array, spread: float, low: float, high: Array) -> Array:
    """The same quantile of the normal distribution that is cut off at `low` and `high`."""
    from scipy.special import ndtr, ndtri

    with np.errstate(over="ignore"):
        below, above = (low - centre) / spread, (high - centre) / spread
    is_near = (below > -_OUT_OF_REACH) | (above < _OUT_OF_REACH)
    if not np.any(is_near):
        return score
    least = ndtr(below)
    inside = ndtri(least + ndtr(score) * (ndtr(above) - least))
    inside = np.clip(np.clip(inside, -_OUT_OF_REACH, _OUT_OF_REACH), below, above)
    return np.where(is_near, inside, score)
