"""How well the measurements determine each parameter of a fit.

The Jacobian gives the errors of a model that is linear near its best fit. A plateau beside that fit
does not show in it: a polymer on its asymptote, say, where noise lets the fit rest at the very
edge. So each parameter is also moved away while the others make up for it (a profile of the
likelihood), and its error is widened to cover the trials that still fit.
"""

import math
from typing import NamedTuple, TypedDict

import numpy as np

from rheoduct._lab.fit.covariance import LOGARITHM, Covariance
from rheoduct._lab.fit.least_squares import BEST_PRECISION, Problem
from rheoduct._lab.fit.variables import Variable
from rheoduct._support.convert import Array

_NORMAL_95 = 1.959964
_AS_GOOD = 3.0  # A trial within so many standard deviations of the best fit still fits.
_FAR = 3.0  # times the error that makes a parameter doubtful
_NEAR_STEPS, _FAR_STEPS = (2.1, 2.5, 3.0, 3.7, 4.8), 9
# An interval is always widened. A standard error stays the textbook's until that is half too small.
_FAR_FROM_LINEAR = 2.0
# With this many more points than parameters, the normal band of 95 % holds the truth 92 times in
# 100. With fewer, a sweep's draws are widened to Student's.
_ENOUGH_SPARE = 9
_MOST_POINTS_PROFILED, _MOST_PARAMETERS_PROFILED = 20_000, 20


class Trust(TypedDict):
    """The fields of a `FitResult` that say how far to trust it."""

    rms: float
    stderr: dict[str, float]
    undetermined: tuple[str, ...]
    aicc: float
    residuals: Array
    covariance: Covariance | None
    intervals: dict[str, tuple[float, float]]


class _Scatter(NamedTuple):
    """Of the readings about the fit, from `spare` more points than parameters."""

    size: float
    spare: int

    @property
    def credible(self) -> float:
        return max(self.size, BEST_PRECISION)

    @property
    def student(self) -> float:
        """The standard errors that make half of a 95 % band."""
        from scipy.special import stdtrit

        return float(stdtrit(max(self.spare, 1), 0.975))


def assess(problem: Problem, best: Array) -> Trust:
    """The errors of the `best` trial."""
    residuals, jacobian = problem.residuals(best), problem.jacobian(best)
    points, free = jacobian.shape
    rms, spare = float(np.sqrt(np.mean(residuals**2))), points - free
    scatter = _Scatter(rms * math.sqrt(points / spare) if spare else math.inf, spare)
    inverse = _inverse_information(jacobian)
    sensitivities = np.sqrt(np.diag(inverse))
    widening = np.ones(free)
    if spare and points <= _MOST_POINTS_PROFILED and free <= _MOST_PARAMETERS_PROFILED:
        widening = _widening(problem, best, inverse, scatter)

    reach = scatter.student * sensitivities * widening * scatter.credible
    widening = np.where(widening < _FAR_FROM_LINEAR, 1, widening)

    stderr, intervals = {}, {}
    for k, each in enumerate(problem.variables):
        sensitivity = sensitivities[k] * widening[k]
        unit = each.value(best[k]) if each.kind == "positive" else each.scale
        # Where nothing depends on a parameter, even data without scatter leave it open.
        stderr[each.name] = (
            float(unit * sensitivity * scatter.size) if sensitivity < 1e8 else math.inf
        )
        if each.doubt(best[k], sensitivity * scatter.credible) <= 1:
            band = best[k] + reach[k] * np.array([-1, 1])
            low, high = each.value(band.clip(problem.low[k], problem.high[k]))
            intervals[each.name] = float(low), float(high)
    penalty = 2 * free + 2 * free * (free + 1) / (spare - 1) if spare > 1 else math.inf
    return Trust(
        rms=rms,
        stderr=stderr,
        undetermined=tuple(name for name in stderr if name not in intervals),
        aicc=2 * points * math.log(max(rms, BEST_PRECISION)) + penalty,
        residuals=residuals,
        covariance=_covariance(problem, best, jacobian, scatter, widening) if spare else None,
        intervals=intervals,
    )


def _inverse_information(jacobian: Array) -> Array:
    """(JᵀJ)⁻¹: the covariance for residuals that scatter by 1."""
    _, singular, directions = np.linalg.svd(jacobian, full_matrices=False)
    # Below this the differences that made the Jacobian are rounding error.
    scaled = directions / np.maximum(singular, 1e-9)[:, None]
    return np.asarray(scaled.T @ scaled)


def _widening(problem: Problem, best: Array, inverse: Array, scatter: _Scatter) -> Array:
    """The factor by which each linear error falls short; infinite for a parameter that is open."""
    errors = np.sqrt(np.diag(inverse)) * scatter.credible
    far = _FAR * np.array(
        [v.doubtful_error(x) for v, x in zip(problem.variables, best, strict=True)]
    )
    trials, costs = _profiles(problem, best, inverse, errors, far)
    deviations = np.sqrt(np.maximum(costs - problem.costs(best), 0)) / scatter.credible
    fits = deviations <= max(_AS_GOOD, 1.1 * scatter.student)
    trials, deviations = trials[fits], deviations[fits, None]
    offsets = np.abs(trials - best)
    ratios = offsets / np.maximum(deviations, scatter.student) / errors
    # A fraction cannot go far, so it is as open when it reaches 1.
    is_fraction = np.array([v.kind == "pure" and v.high < 1 for v in problem.variables])
    at_the_end = (offsets > 0.999 * far) | (is_fraction & (trials >= problem.high))
    # Few points make a wide band, which is no sign of a plateau.
    on_plateau = at_the_end & ((ratios > _FAR_FROM_LINEAR) | (deviations < _NORMAL_95))
    widening = ratios.max(axis=0, initial=1, where=deviations <= 1.1 * scatter.student)
    return np.where(on_plateau.any(0), np.inf, widening)


def _profiles(
    problem: Problem, best: Array, inverse: Array, errors: Array, far: Array
) -> tuple[Array, Array]:
    """Trials with one variable moved and the others fitted again, and their costs."""
    starts, held = [], []
    for k, alone in enumerate(np.eye(len(best))):
        near = np.minimum(errors[k] * np.array(_NEAR_STEPS), far[k])
        steps = np.unique([*near, *np.geomspace(near[-1], far[k], _FAR_STEPS)])
        # The others start where they are, and also along the valley that the Jacobian shows.
        for direction in (alone, inverse[k] / inverse[k, k]):
            starts += [best + sign * step * direction for step in steps for sign in (-1, 1)]
            held += [alone > 0] * 2 * len(steps)
    return problem.refitted(np.clip(starts, problem.low, problem.high), np.array(held))


def _covariance(
    problem: Problem, best: Array, jacobian: Array, scatter: _Scatter, widening: Array
) -> Covariance | None:
    """Of the parameters that can be drawn.

    An error too large for the linear estimate would give fluids that miss the data. Such
    parameters are held, the worst first, until the errors of the rest are small enough.
    """
    kept = list(range(len(best)))
    linear = np.sqrt(np.diag(_inverse_information(jacobian))) * scatter.credible
    while kept:
        inverse = _inverse_information(jacobian[:, kept])
        errors = np.sqrt(np.diag(inverse)) * scatter.credible
        variables = [problem.variables[k] for k in kept]
        # A parameter that was open only together with one that is now held is open no longer.
        factors = np.where(errors < linear[kept] / 2, 1, widening[kept])
        doubts = list(map(Variable.doubt, variables, best[kept], errors * factors))
        if max(doubts) <= 2:
            # One factor for all, as different ones would turn the valley along which they fit.
            size = max(scatter.size, 1e-12) * factors.max()
            if scatter.spare < _ENOUGH_SPARE:
                size *= scatter.student / _NORMAL_95
            sizes = size * np.array([each.scale for each in variables])
            names = [LOGARITHM * (each.kind == "positive") + each.name for each in variables]
            return Covariance(names, inverse * sizes * sizes[:, None])
        del kept[max(range(len(kept)), key=lambda j: (doubts[j], errors[j]))]
    return None
