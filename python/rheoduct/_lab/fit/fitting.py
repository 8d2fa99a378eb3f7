"""`fit` and `rank_models`."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from rheoduct._fluids import MODELS, FlowCurve, Fluid, Model
from rheoduct._lab.fit.curve_problem import CurveProblem
from rheoduct._lab.fit.least_squares import minimise
from rheoduct._lab.fit.parameters import curve_parameters
from rheoduct._lab.fit.resolution import unresolved_points
from rheoduct._lab.fit.result import POOR_FIT, FitResult, Ranking, undetermined_in_words, warn
from rheoduct._lab.fit.trust import assess
from rheoduct._support.convert import Numbers, Values
from rheoduct._support.errors import errstate
from rheoduct._support.tables import percent
from rheoduct._support.wording import counted, kind_of, listed

_SAME_RATE = 0.01
_LEAST_SPAN = 2.0  # the greatest shear rate over the least
# A model is ranked behind another that leaves a third of its miss, unless that miss is within what
# a good rheometer scatters by anyway.
_CLEARLY_WORSE, _USUAL_SCATTER = 3.0, 0.02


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
        For a parameter that the data do not determine, such as a plateau that was not reached;
        for points at the lowest rates that were left out, as below the instrument's resolution;
        and for shear rates that span less than a factor of 2.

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
    _warn_of_doubts(result, shape_is_known=bool(fixed))
    return result


def rank_models(
    curve: FlowCurve, models: Iterable[type[Fluid]] | None = None, density: Numbers = 1000.0
) -> list[FitResult]:
    """Fit each model, and list the results from the best to the worst.

    The order is by ``AICc = N ln(rms²) + 2k + 2k(k + 1)/(N − k − 1)`` for N points and k
    parameters, so a parameter must pay its way. With few points that price is too high, so a model
    that misses by over 2 %, and by three times the scatter about another, always comes after that
    one. Models with more parameters than the curve has shear rates are left out.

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
        As `fit` does, but for the winner alone; see `undetermined` for the others. Also if even
        the winner misses by over 10 % rms.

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
    results = _ranked([_fit(curve, model, density, {}) for model in feasible or chosen])
    _warn_of_doubts(results[0], shape_is_known=False)
    if results[0].rms > POOR_FIT:
        warn(
            f"Even the best model misses the measured stresses by {percent(results[0].rms, '.0f')} "
            "rms. Plot the fit, and check that the points are one steady sweep of one sample."
        )
    return results


def _ranked(results: list[FitResult]) -> Ranking:
    def scatter(result: FitResult) -> float:
        spare = len(result.residuals) - len(result.stderr)
        # A curve that has a parameter for each point shows nothing of the scatter.
        return (
            result.rms * math.sqrt(len(result.residuals) / spare)
            if spare
            else (max(result.rms, _USUAL_SCATTER))
        )

    waiting = sorted(results, key=lambda result: (result.aicc, len(result.stderr), result.rms))
    ranking = Ranking()
    while waiting:
        allowed = max(_USUAL_SCATTER, _CLEARLY_WORSE * min(map(scatter, waiting)))
        ranking.append(next(result for result in waiting if result.rms <= allowed))
        waiting.remove(ranking[-1])
    return ranking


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
        "small to measure or the flow is not yet steady. If those rates matter, measure them again "
        "with a larger geometry or a longer wait."
    )
    return FlowCurve(curve.shear_rate[count:], curve.stress[count:], curve.sample, curve.skipped)


def _rates(curve: FlowCurve) -> int:
    """How many shear rates differ by more than an instrument's control of them does."""
    steps = np.diff(np.log(curve.shear_rate))
    return 1 + int(np.minimum(steps / _SAME_RATE, 1).sum())


def _fit(
    curve: FlowCurve, model: type[Model], density: Numbers, fixed: Mapping[str, Values]
) -> FitResult:
    with errstate(invalid="raise"):
        problem = CurveProblem(curve, model, _fixed_in_si(model, fixed))
    if _rates(curve) < len(problem.variables):
        raise ValueError(
            f"{model.__name__} has {len(problem.variables)} parameters to fit, but the curve has "
            f"only {counted(_rates(curve), 'shear rate')}. Give known values in fixed=, choose "
            "a simpler model, or measure at more rates."
        )
    best = minimise(problem, problem.starts(), f"The fit of {model.__name__}")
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


def _warn_of_doubts(result: FitResult, *, shape_is_known: bool) -> None:
    assert result.fluid.fitted_range is not None
    low, high = result.fluid.fitted_range
    if high < _LEAST_SPAN * low and not shape_is_known:
        measured = (
            f"The shear rates span only {percent(high / low - 1, '.0f')}, from {low:.4g} to "
            f"{high:.4g} 1/s, which"
            if high > (1 + _SAME_RATE) * low
            else f"The curve has one shear rate, {low:.4g} 1/s, which"
        )
        warn(
            f"{measured} cannot tell one model from another or show whether the fluid thins. Use "
            "the fit only there, or measure over a factor of 10 or more."
        )
    if result.undetermined:
        warn(
            f"The data do not determine {undetermined_in_words(result)} of the "
            f"{type(result.fluid).__name__} fit. Use it only from {low:.3g} to {high:.3g} 1/s. To "
            "go beyond, give known values in fixed=, choose another model, or measure further."
        )
