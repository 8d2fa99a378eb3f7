"""Least squares on logarithmic residuals."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rheoduct._lab.fit.variables import Variable
from rheoduct._support.convert import Array
from rheoduct._support.errors import ConvergenceError

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

# No instrument is better than this, so an exact fit to made-up data proves no more than such a one.
BEST_PRECISION = 1e-4
USUAL_SCATTER = 0.02  # of a good rheometer, for data that cannot show their own
_WORST_MISFIT = 700.0
_REFITTING_STEPS = 15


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

    def costs(self, trials: Array) -> Array:
        return np.asarray(np.sum(self.misfits(trials) ** 2, axis=1))

    def jacobian(self, trial: Array) -> Array:
        steps = self.step * np.eye(len(trial))
        trials = np.clip(trial + np.concatenate([steps, -steps]), self.low, self.high)
        above, below = np.split(self.misfits(trials), 2)
        widths = np.diagonal(np.subtract(*np.split(trials, 2)))
        return np.asarray((above - below).T / widths)

    def refitted(self, trials: Array, held: NDArray[np.bool_]) -> tuple[Array, Array]:
        """Each trial with its variables that are not `held` fitted again, and its cost.

        These are Levenberg and Marquardt's steps for all the trials at once, which SciPy cannot
        take. A trial that has not settled when they end is still a trial with that cost.
        """
        trials, misfits = trials.copy(), self.misfits(trials)
        costs, damping = np.sum(misfits**2, axis=1), np.full(len(trials), 1e-4)
        rows, unit = np.flatnonzero(~held.all(axis=1)), np.eye(trials.shape[1])
        for _ in range(_REFITTING_STEPS):
            if not rows.size:
                break
            slopes = np.zeros((len(rows), len(unit), misfits.shape[1]))
            row, k = np.nonzero(~held[rows])
            nudge = np.where(trials[rows[row], k] + self.step > self.high[k], -1, 1) * self.step
            nudged = self.misfits(trials[rows[row]] + nudge[:, None] * unit[k])
            slopes[row, k] = (nudged - misfits[rows[row]]) / nudge[:, None]
            normal = slopes @ slopes.swapaxes(1, 2)
            normal += unit * (damping[rows, None, None] * normal + 1e-12)
            steps = -np.linalg.solve(normal, slopes @ misfits[rows, :, None])[..., 0]
            moved = np.clip(trials[rows] + steps, self.low, self.high)
            after = self.misfits(moved)
            gains = costs[rows] - np.sum(after**2, axis=1)
            better = gains > 0
            trials[rows[better]], misfits[rows[better]] = moved[better], after[better]
            costs[rows[better]] -= gains[better]
            damping[rows] *= np.where(better, 0.2, 30)
            rows = rows[np.abs(gains) > 0.02 * costs[rows] / misfits.shape[1]]
        return trials, costs


def bounded(log_ratios: Array) -> Array:
    """A trial that fails is as bad as any."""
    limited = log_ratios.clip(-_WORST_MISFIT, _WORST_MISFIT)
    return np.where(np.isnan(log_ratios), _WORST_MISFIT, limited)


def minimise(problem: Problem, starts: Array, subject: str) -> Array:
    """The best of a short descent from each start, carried on to its end."""
    from scipy.optimize import least_squares

    def descend(start: Array, tolerance: float, evaluations: int) -> "OptimizeResult":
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
    raise ConvergenceError(
        f"{subject} did not settle on a best fit. Check the measurements for a stray point, or fit "
        "fewer parameters."
    )
