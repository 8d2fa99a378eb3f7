"""`fit` and `rank_models`."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from rheoduct._fluids import MODELS, FlowCurve, Fluid, Model
from rheoduct._lab.fit._least_squares import assess, minimise
from rheoduct._lab.fit._parameters import curve_parameters
from rheoduct._lab.fit._problem import CurveProblem
from rheoduct._lab.fit._resolution import unresolved_points
from rheoduct._lab.fit._result import FitResult, Ranking, warn
from rheoduct._support.convert import Numbers, Values
from rheoduct._support.errors import errstate
from rheoduct._support.wording import counted, kind_of, listed

_SAME_RATE = 0.01


def fit(
    curve: FlowCurve,
    model: type[Fluid],
    density: Numbers = 1000.0,
    *,
    fixed: Mapping[str, Values] | None = None,
) -> FitResult:
    """Fit a class of fluid to a flow curve, by least squares on ``ln(fitted/measured stress)``.

    It needs no starting guess. The flow index is kept below 2, as a line needs it, unless the
    curve thickens steeply at its high end.

    Parameters
    ----------
    curve : FlowCurve
        The measurements, with at least as many shear rates as there are parameters to fit.
    model : type
        A class of fluid that has parameters, such as `PowerLaw`.
    density : float or array
        In kg/m³, positive. It is only passed on to the fluid: give yours.
    fixed : mapping of str to float, optional
        Parameters that are known, in SI, such as ``{"infinite_shear_viscosity": 1e-3}``.

    Returns
    -------
    FitResult
        Its fluid remembers the measured shear rates as its `fitted_range`.

    Raises
    ------
    ValueError
        If the curve has too few shear rates, or `fixed` is not of this model.
    ConvergenceError
        If the search does not settle.

    Warns
    -----
    FitWarning
        For a parameter that the data do not determine, such as a plateau that was not reached; and
        for points at the lowest rates that were left out, as below the instrument's resolution.

    Examples
    --------
    >>> import rheoduct as rd
    >>> curve = rd.FlowCurve(shear_rate=[1, 10, 100, 1000], stress=[2.0, 6.4, 19.8, 63.5])
    >>> result = fit(curve, rd.PowerLaw, density=998.0)
    >>> round(result.fluid.n, 3), round(result.stderr["n"], 3), round(result.rms, 3)
    (0.5, 0.002, 0.008)
    """
    known = _known(model)
    result = _fit(_resolved(curve), known, density, fixed or {})
    _warn_if_undetermined(result)
    return result


def rank_models(
    curve: FlowCurve, models: Iterable[type[Fluid]] | None = None, density: Numbers = 1000.0
) -> list[FitResult]:
    """Fit each model, and list the results from the best to the worst.

    The order is by ``AICc = N ln(rms²) + 2k + 2k(k + 1)/(N − k − 1)`` for N points and k
    parameters, so a parameter must pay its way. Models with more parameters than the curve has
    shear rates are left out.

    Parameters
    ----------
    curve : FlowCurve
        The measurements, at two shear rates or more.
    models : iterable of type, optional
        Classes of fluid; by default every one that has parameters.
    density : float or array
        In kg/m³, positive. It is only passed on to the fluids.

    Returns
    -------
    list of FitResult
        In a notebook it shows as one table.

    Raises
    ------
    ValueError
        If `models` is empty, or the curve has too few shear rates for any of them.

    Warns
    -----
    FitWarning
        As `fit` does, but for the winner alone; see `undetermined` for the others.

    Examples
    --------
    >>> import rheoduct as rd
    >>> rate = [0.1, 0.3, 1, 3, 10, 30, 100, 300]
    >>> curve = rd.FlowCurve(rate, [5 + 2 * value**0.6 for value in rate])
    >>> type(rank_models(curve)[0].fluid).__name__
    'HerschelBulkley'
    """
    chosen = [_known(model) for model in (MODELS if models is None else models)]
    if not chosen:
        raise ValueError("models must hold at least one class of fluid")
    curve = _resolved(curve)
    feasible = [model for model in chosen if len(curve_parameters(model)) <= _rates(curve)]
    results = Ranking(_fit(curve, model, density, {}) for model in feasible or chosen)
    results.sort(key=lambda result: (result.aicc, len(result.stderr), result.rms))
    if _rates(curve) == 1:
        warn("the curve has one shear rate, which cannot tell one model from another")
    _warn_if_undetermined(results[0])
    return results


def _known(model: object) -> type[Model]:
    for known in MODELS:
        if model is known:
            return known
    names = listed((f"rd.{known.__name__}" for known in MODELS), "or")
    raise TypeError(f"model must be one of the classes {names}; got {model!r}")


def _resolved(curve: FlowCurve) -> FlowCurve:
    if not isinstance(curve, FlowCurve):
        raise TypeError(
            "curve must come from rd.read_flow_curve(path) or rd.FlowCurve(shear_rate, stress); "
            f"got {kind_of(curve)}"
        )
    if not (count := unresolved_points(curve)):
        return curve
    warn(
        f"{counted(count, 'point')} at the lowest shear rates, up to "
        f"{curve.shear_rate[count - 1]:.3g} 1/s, {'was' if count == 1 else 'were'} left out: the "
        "viscosity there falls short of the plateau above, as it does where the torque is too "
        "small to measure or the flow is not yet steady"
    )
    return FlowCurve(curve.shear_rate[count:], curve.stress[count:], curve.sample, curve.skipped)


def _rates(curve: FlowCurve) -> int:
    """How many shear rates differ by more than an instrument's control of them does."""
    logs = np.log(curve.shear_rate)
    return min(len(np.unique(logs)), 1 + int(np.ptp(logs) / _SAME_RATE))


def _fit(
    curve: FlowCurve, model: type[Model], density: Values, fixed: Mapping[str, Values]
) -> FitResult:
    with errstate(invalid="raise"):
        problem = CurveProblem(curve, model, _fixed_in_si(model, fixed))
    if _rates(curve) < len(problem.variables):
        raise ValueError(
            f"{model.__name__} has {len(problem.variables)} parameters to fit, but the curve has "
            f"only {counted(_rates(curve), 'shear rate')}"
        )
    best = minimise(problem, problem.starts(), f"the fit of {model.__name__}")
    values = {name: float(v) for name, v in problem.parameters(problem.values(best)).items()}
    measured = float(curve.shear_rate[0]), float(curve.shear_rate[-1])
    fluid = model(density=density, fitted_range=measured, **values)
    return FitResult(fluid, curve=curve, **assess(problem, best))


def _fixed_in_si(model: type[Model], fixed: Mapping[str, Values]) -> dict[str, float]:
    """Let the fluid itself convert and check them."""
    parameters = curve_parameters(model)
    if unknown := fixed.keys() - parameters.keys():
        raise ValueError(
            f"{model.__name__} has no parameter {unknown.pop()!r} to fix; it has "
            f"{listed(parameters)}"
        )
    if len(fixed) == len(parameters):
        raise ValueError("fixed leaves no parameter to fit")
    # The least of rates has the greatest of viscosities, which no fixed floor can exceed.
    fluid = model(density=1.0, **(model._bent_at(1e-100, 1.0) | dict(fixed)))
    for name in fixed:
        if np.ndim(value := getattr(fluid, name)) or math.isnan(value):
            raise ValueError(f"fixed[{name!r}] must be one number; got {fixed[name]!r}")
    return {name: float(getattr(fluid, name)) for name in fixed}


def _warn_if_undetermined(result: FitResult) -> None:
    if result.undetermined and result.fluid.fitted_range:
        low, high = result.fluid.fitted_range
        warn(
            f"{type(result.fluid).__name__}: the data do not determine "
            f"{result._describe_undetermined()}. Use the fit only from {low:.3g} to {high:.3g} "
            "1/s, or measure further, choose another model, or pass known values in fixed="
        )
