"""Least squares on logarithmic residuals, and how well they determine each parameter."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from rheoduct._lab.fit._covariance import LOGARITHM, Covariance
from rheoduct._support.convert import Array
from rheoduct._support.errors import ConvergenceError

# No instrument is better than this, so an exact fit to made-up data proves no more than such a one.
BEST_PRECISION = 1e-4
_DOUBTFUL = 0.5
_WORST_MISFIT = 700.0


class Variable(NamedTuple):
    """A parameter as the solver takes it, between the limits of the search.

    A "positive" one is taken by its logarithm. One that "may vanish" is taken over `scale`, a size
    that is small beside the measurements, and a "pure" number as it is.
    """

    name: str
    kind: Literal["positive", "may vanish", "pure"]
    low: float
    high: float
    scale: float = 1.0

    def of(self, value: Any) -> Array:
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


class Problem(ABC):
    """Each evaluation takes many trials at once, with a row for each."""

    step = 1e-6  # of the differences that make the Jacobian

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables = list(variables)
        self.low = np.array([each.of(each.low) for each in variables])
        self.high = np.array([each.of(each.high) for each in variables])

    @abstractmethod
    def log_ratios(self, values: Mapping[str, Array]) -> Array:
        """ln(model / measured), for a column of each parameter's values."""

    def trials(self, values: Mapping[str, Array]) -> Array:
        with np.errstate(divide="ignore"):
            columns = [each.of(values[each.name]) for each in self.variables]
        return np.asarray(np.clip(np.column_stack(columns), self.low, self.high))

    def values(self, trials: Array) -> dict[str, Array]:
        return {each.name: each.value(trials[..., k]) for k, each in enumerate(self.variables)}

    def misfits(self, trials: Array) -> Array:
        columns = {name: value.reshape(-1, 1) for name, value in self.values(trials).items()}
        with np.errstate(all="ignore"):
            return bounded(self.log_ratios(columns))

    def residuals(self, trial: Array) -> Array:
        return np.asarray(self.misfits(trial)[0])

    def jacobian(self, trial: Array) -> Array:
        steps = self.step * np.eye(len(trial))
        trials = np.clip(trial + np.concatenate([steps, -steps]), self.low, self.high)
        above, below = np.split(self.misfits(trials), 2)
        widths = np.diagonal(np.subtract(*np.split(trials, 2)))
        return np.asarray((above - below).T / widths)


def bounded(log_ratios: Array) -> Array:
    """A trial that fails is as bad as any."""
    limited = log_ratios.clip(-_WORST_MISFIT, _WORST_MISFIT)
    return np.where(np.isnan(log_ratios), _WORST_MISFIT, limited)


def minimise(problem: Problem, starts: Array, subject: str) -> Array:
    """The best of a short descent from each start, carried on to its end."""
    from scipy.optimize import least_squares

    def descend(start: Array, tolerance: float, evaluations: int) -> Any:
        with np.errstate(all="ignore"):
            return least_squares(
                problem.residuals,
                start,
                problem.jacobian,
                bounds=(problem.low, problem.high),
                ftol=tolerance,
                xtol=1e-12,
                gtol=1e-14,
                max_nfev=evaluations,
            )

    best = min((descend(start, 1e-4, 30) for start in starts), key=lambda result: result.cost)
    for _ in range(20):
        previous, best = best, descend(best.x, 1e-11, 100)
        # In a valley that the data leave flat the solver crawls on for ever, to no purpose.
        gain = math.sqrt(2 / len(best.fun)) * (previous.cost**0.5 - best.cost**0.5)
        if best.success or gain < BEST_PRECISION / 100:
            return np.asarray(best.x)
    raise ConvergenceError(f"{subject} did not converge")


def assess(problem: Problem, best: Array, unbounded: Collection[str] = ()) -> dict[str, Any]:
    """The fields of a `FitResult` that say how far to trust it.

    `unbounded` names parameters that are known to be open, whatever the Jacobian says.
    """
    residuals, jacobian = problem.residuals(best), problem.jacobian(best)
    points, free = jacobian.shape
    rms = float(np.sqrt(np.mean(residuals**2)))
    scatter = rms * math.sqrt(points / (points - free)) if points > free else math.inf
    sensitivities = np.sqrt(np.diag(_inverse_information(jacobian)))
    stderr, undetermined = {}, []
    for each, variable, sensitivity in zip(problem.variables, best, sensitivities, strict=True):
        unit = each.value(variable) if each.kind == "positive" else each.scale
        # Where nothing depends on a parameter, even data without scatter leave it open.
        stderr[each.name] = float(unit * sensitivity * scatter) if sensitivity < 1e8 else math.inf
        if each.doubt(variable, sensitivity * max(scatter, BEST_PRECISION)) > 1:
            undetermined.append(each.name)
        elif each.name in unbounded:
            stderr[each.name] = math.inf
            undetermined.append(each.name)
    drawn = [k for k, each in enumerate(problem.variables) if each.name not in unbounded]
    spare = points - free - 1
    penalty = 2 * free + 2 * free * (free + 1) / spare if spare > 0 else math.inf
    return {
        "rms": rms,
        "stderr": stderr,
        "undetermined": tuple(undetermined),
        "aicc": 2 * points * math.log(max(rms, BEST_PRECISION)) + penalty,
        "residuals": residuals,
        "covariance": _covariance(problem, best, jacobian, scatter, drawn),
    }


def _inverse_information(jacobian: Array) -> Array:
    """(JᵀJ)⁻¹: the covariance for residuals that scatter by 1."""
    _, singular, directions = np.linalg.svd(jacobian, full_matrices=False)
    # Below this the differences that made the Jacobian are rounding error.
    scaled = directions / np.maximum(singular, 1e-9)[:, None]
    return np.asarray(scaled.T @ scaled)


def _covariance(
    problem: Problem, best: Array, jacobian: Array, scatter: float, kept: list[int]
) -> Covariance | None:
    """Of the parameters that can be drawn.

    An error too large for the linear estimate would give fluids that miss the data. Such
    parameters are held, the worst first, until the errors of the rest are small enough.
    """
    while kept and math.isfinite(scatter):
        inverse = _inverse_information(jacobian[:, kept])
        errors = np.sqrt(np.diag(inverse)) * max(scatter, BEST_PRECISION)
        variables = [problem.variables[k] for k in kept]
        doubts = [
            each.doubt(*pair) for each, *pair in zip(variables, best[kept], errors, strict=True)
        ]
        if max(doubts) <= 2:
            sizes = np.array([each.scale for each in variables]) * max(scatter, 1e-12)
            names = [LOGARITHM * (each.kind == "positive") + each.name for each in variables]
            return Covariance(names, inverse * sizes * sizes[:, None])
        del kept[int(np.argmax(doubts))]
    return None
