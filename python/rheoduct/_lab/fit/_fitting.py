"""`fit` and `rank_models`."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rheoduct._fluids import (
    Carreau,
    Cross,
    FlowCurve,
    Fluid,
    HerschelBulkley,
    ModifiedPowerLaw,
    Newtonian,
    PowerLaw,
    Sutterby,
)
from rheoduct._lab.fit._problem import ETA_INFINITY, ETA_ZERO, MAY_VANISH, Problem, parameter_names
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import ConvergenceError, errstate, user_stacklevel

_MODELS = (Newtonian, PowerLaw, ModifiedPowerLaw, HerschelBulkley, Sutterby, Carreau, Cross)
# No rheometer is better than this, so an exact fit to made-up data proves no more than such a one.
_BEST_PRECISION = 1e-4
_DOUBTFUL = 0.5
_STARTS = 3


class FitWarning(UserWarning):
    """The measurements do not determine a parameter of the fitted fluid."""


@dataclass(frozen=True, eq=False)
class FitResult:
    """A fitted fluid and how far to trust it.

    `residuals` are ln(fitted/measured stress), and `rms` is their root mean square: a fraction.
    `stderr` maps each fitted parameter to its standard error, in its own unit, and `undetermined`
    names those that the data leave open. `aicc` is Akaike's criterion for small samples; of two
    fits to one curve, the lower is the better.
    """

    fluid: Fluid
    rms: float
    stderr: dict[str, float]
    undetermined: tuple[str, ...]
    aicc: float
    residuals: Array = field(repr=False)
    curve: FlowCurve = field(repr=False)

    @property
    def parameters(self) -> dict[str, float]:
        """The fluid's parameters, fitted and fixed, without its density."""
        return {name: getattr(self.fluid, name) for name in parameter_names(type(self.fluid))}


def fit(
    curve: FlowCurve,
    model: type[Fluid],
    density: Values = 1000.0,
    *,
    fixed: Mapping[str, Values] | None = None,
) -> FitResult:
    """Fit a class of fluid to a flow curve, by least squares on ``ln(fitted/measured stress)``.

    It needs no starting guess. `density` (kg/m³) is only passed on to the fluid. `fixed` holds
    parameters that are known: ``{"n": 1}`` makes `HerschelBulkley` a Bingham plastic. A
    ``FitWarning`` names any parameter that the data do not determine, such as a plateau that was
    not reached.

    >>> import rheoduct as rd
    >>> curve = rd.FlowCurve(shear_rate=[1, 10, 100, 1000], stress=[2.0, 6.4, 19.8, 63.5])
    >>> result = fit(curve, rd.PowerLaw, density=998.0)
    >>> round(result.fluid.n, 3), round(result.stderr["n"], 3), round(result.rms, 3)
    (0.5, 0.002, 0.008)
    """
    result = _fit(curve, model, density, fixed or {})
    _warn_if_undetermined(result)
    return result


def rank_models(
    curve: FlowCurve, models: Iterable[type[Fluid]] | None = None, density: Values = 1000.0
) -> list[FitResult]:
    """Fit each model, by default all seven, and list the results from the best to the worst.

    The order is by ``AICc = N ln(rms²) + 2k + 2k(k + 1)/(N − k − 1)`` for N points and k
    parameters, so a parameter must pay its way. Models with more parameters than the curve has
    shear rates are left out. Only the winner can give a ``FitWarning``; see `undetermined` for the
    others.

    >>> import rheoduct as rd
    >>> rate = [0.1, 0.3, 1, 3, 10, 30, 100, 300]
    >>> curve = rd.FlowCurve(rate, [5 + 2 * value**0.5 for value in rate])
    >>> type(rank_models(curve)[0].fluid).__name__
    'HerschelBulkley'
    """
    chosen = list(_MODELS if models is None else models)
    if not chosen:
        raise ValueError("models must hold at least one class of fluid")
    for model in chosen:
        _check(curve, model)
    feasible = [model for model in chosen if len(parameter_names(model)) <= _rates(curve)]
    results = [_fit(curve, model, density, {}) for model in feasible or chosen]
    results.sort(key=lambda result: (result.aicc, len(result.stderr), result.rms))
    _warn_if_undetermined(results[0])
    return results


def _check(curve: FlowCurve, model: type[Fluid]) -> None:
    if not isinstance(curve, FlowCurve):
        raise TypeError(
            "curve must come from rd.read_flow_curve(path) or rd.FlowCurve(shear_rate, stress); "
            f"got {type(curve).__name__}"
        )
    if not any(model is known for known in _MODELS):
        listed = ", ".join(f"rd.{known.__name__}" for known in _MODELS)
        raise TypeError(f"model must be one of the classes {listed}; got {model!r}")


def _rates(curve: FlowCurve) -> int:
    return len(np.unique(curve.shear_rate))


def _fit(
    curve: FlowCurve, model: type[Fluid], density: Values, fixed: Mapping[str, Values]
) -> FitResult:
    _check(curve, model)
    with errstate(invalid="raise"):
        problem = Problem(curve, model, _fixed_in_si(model, fixed))
    points, free = len(curve), len(problem.free)
    if _rates(curve) < free:
        raise ValueError(
            f"{model.__name__} has {free} parameters to fit, but the curve has only "
            f"{_rates(curve)} different shear rate(s)"
        )
    variables = _minimise(problem)
    values: dict[str, Any] = {name: float(v) for name, v in problem.parameters(variables).items()}
    residuals = problem.residuals(variables)
    rms = float(np.sqrt(np.mean(residuals**2)))
    scatter = rms * math.sqrt(points / (points - free)) if points > free else math.inf

    sensitivities = _sensitivities(problem.jacobian(variables))
    at_limit = (variables - problem.low < 1e-6) | (problem.high - variables < 1e-6)
    stderr, undetermined = {}, []
    for k, name in enumerate(problem.free):
        unit = problem.scales.get(name, 1.0 if name == "n" else values[name])
        stderr[name] = float(unit * sensitivities[k] * scatter)
        doubt = sensitivities[k] * max(scatter, _BEST_PRECISION)
        if name in MAY_VANISH:  # Zero is an answer, if it is known to be small beside the curve.
            is_open = doubt > _DOUBTFUL * max(variables[k], 1.0)
        elif name == "n":  # Its greatest value is a Newtonian liquid's, and an answer too.
            is_open = doubt > _DOUBTFUL / 2 or (at_limit[k] and variables[k] < 0.5)
        else:
            is_open = doubt > _DOUBTFUL or at_limit[k]
        if is_open:
            undetermined.append(name)

    spare = points - free - 1
    penalty = 2 * free + 2 * free * (free + 1) / spare if spare > 0 else math.inf
    aicc = 2 * points * math.log(max(rms, _BEST_PRECISION)) + penalty
    fluid = problem.model(density=density, **values)
    return FitResult(fluid, rms, stderr, tuple(undetermined), aicc, residuals, curve)


def _fixed_in_si(model: Any, fixed: Mapping[str, Values]) -> dict[str, float]:
    """Let the fluid itself convert and check them."""
    names = parameter_names(model)
    if unknown := fixed.keys() - set(names):
        raise ValueError(
            f"{model.__name__} has no parameter {unknown.pop()!r} to fix; it has {names}"
        )
    if len(fixed) == len(names):
        raise ValueError("fixed leaves no parameter to fit")
    harmless = {name: {ETA_INFINITY: 0.0, ETA_ZERO: 1e300}.get(name, 1.0) for name in names}
    fluid = model(density=1.0, **(harmless | dict(fixed)))
    for name in fixed:
        if np.ndim(value := getattr(fluid, name)) or math.isnan(value):
            raise ValueError(f"fixed[{name!r}] must be one number; got {fixed[name]!r}")
    return {name: float(getattr(fluid, name)) for name in fixed}


def _minimise(problem: Problem) -> Array:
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

    starts = problem.starts(_STARTS if len(problem.free) > 2 else 1)
    best = min((descend(start, 1e-4, 30) for start in starts), key=lambda result: result.cost)
    for _ in range(20):
        previous, best = best, descend(best.x, 1e-11, 100)
        # In a valley that the data leave flat the solver crawls on for ever, to no purpose.
        gain = math.sqrt(2 / len(problem.curve)) * (previous.cost**0.5 - best.cost**0.5)
        if best.success or gain < _BEST_PRECISION / 100:
            return np.asarray(best.x)
    raise ConvergenceError(f"the fit of {problem.model.__name__} did not converge")


def _sensitivities(jacobian: Array) -> Array:
    """Each variable's standard error for residuals that scatter by 1: √diag((JᵀJ)⁻¹)."""
    _, singular, directions = np.linalg.svd(jacobian, full_matrices=False)
    # Below this the differences that made the Jacobian are rounding error.
    scaled = directions / np.maximum(singular, 1e-9)[:, None]
    return np.asarray(np.sqrt(np.sum(scaled**2, axis=0)))


def _warn_if_undetermined(result: FitResult) -> None:
    if not result.undetermined:
        return
    rate = result.curve.shear_rate
    listed = ", ".join(
        f"{name} ({result.parameters[name]:.3g} ± {result.stderr[name]:.2g})"
        for name in result.undetermined
    )
    warnings.warn(
        f"{type(result.fluid).__name__}: the data do not determine {listed}. Use the fit only from "
        f"{rate[0]:.3g} to {rate[-1]:.3g} 1/s, or measure further, choose another model, or pass "
        "known values in fixed=",
        FitWarning,
        stacklevel=user_stacklevel(),
    )
