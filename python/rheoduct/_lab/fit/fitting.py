"""`fit` and `rank_models`."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np

from rheoduct._fluids import MODELS, FlowCurve, Fluid, Model, Newtonian
from rheoduct._lab.fit.curve_problem import SAME_RATE, CurveProblem, TooFewRates
from rheoduct._lab.fit.least_squares import USUAL_SCATTER
from rheoduct._lab.fit.parameters import curve_parameters, one_of
from rheoduct._lab.fit.resolution import unresolved_points
from rheoduct._lab.fit.result import POOR_FIT, FitResult, Ranking, undetermined_in_words, warn
from rheoduct._lab.fit.temperatures import (
    Curves,
    Density,
    by_temperature,
    fit_across_temperatures,
    warn_of_changes,
)
from rheoduct._lab.fit.trust import assess
from rheoduct._support.convert import Numbers, Values
from rheoduct._support.errors import errstate
from rheoduct._support.tables import percent
from rheoduct._support.temperature import celsius
from rheoduct._support.wording import counted, listed

_LEAST_SPAN = 2.0  # the greatest shear rate over the least
# A model is ranked behind another that leaves a third of its miss, unless that miss is within what
# a good rheometer scatters by anyway.
_CLEARLY_WORSE = 3.0


def fit(
    curve: Curves,
    model: type[Fluid],
    density: Density = 1000.0,
    *,
    fixed: Mapping[str, Values] | None = None,
    temperature: Numbers | None = None,
    heat_capacity: Numbers | None = None,
    conductivity: Numbers | None = None,
    law: str | None = None,
) -> FitResult:
    """Fit a class of fluid to a flow curve, by least squares on ``ln(fitted/measured stress)``.

    It needs no starting guess. The flow index is kept below 2, as a line needs it, unless the
    curve thickens steeply at its high end.

    Curves at several temperatures give a `ThermalFluid`. Its parameters are fitted to all the
    curves at once, at the coldest and the warmest temperature. Where the law between those two
    misses a curve by more than the scatter, they are fitted at that curve's temperature as well.

    Parameters
    ----------
    curve : FlowCurve, or a list or dict of them
        The measurements, with at least as many shear rates as there are parameters to fit. In a
        list, as from `read_flow_curves`, each has its ``temperature``; a dict has it as the key.
    model : type
        A class of fluid that has parameters, such as `PowerLaw`.
    density : float or array, or a dict of floats by temperature
        In kg/m³, positive. It is passed on to the fluid: give yours.
    fixed : mapping of str to float, optional
        Parameters that are known, in SI, such as ``{"infinite_shear_viscosity": 1e-3}``.
    temperature, heat_capacity, conductivity, law : optional
        For curves at several temperatures, as in `ThermalFluid`. By default the fluid enters at
        the coldest of them.

    Returns
    -------
    FitResult
        Its fluid remembers the measured shear rates as its `fitted_range`.

    Raises
    ------
    ValueError
        If the curve has too few shear rates, `fixed` is not of this model, or several curves do
        not have different temperatures.
    ConvergenceError
        If the search does not settle.

    Warns
    -----
    FitWarning
        For a parameter that the data do not determine, such as a plateau that was not reached;
        for points at the lowest rates that were left out, as below the instrument's resolution;
        for shear rates that span less than a factor of 2; and for a fluid that thickens as it
        warms, or loses its yield stress between two distant temperatures.

    Examples
    --------
    >>> import rheoduct as rd
    >>> curve = rd.FlowCurve(shear_rate=[1, 10, 100, 1000], stress=[2.0, 6.4, 19.8, 63.5])
    >>> result = fit(curve, rd.PowerLaw, density=998.0)
    >>> round(result.fluid.n, 3), round(result.stderr["n"], 3), round(result.rms, 3)
    (0.5, 0.002, 0.008)
    >>> warm = rd.FlowCurve([1, 10, 100, 1000], [0.5, 1.6, 5.0, 15.8])
    >>> thermal = fit({293.15: curve, 333.15: warm}, rd.PowerLaw, density=998.0).fluid
    >>> round(thermal.at(313.15).consistency, 2)
    0.96
    """
    known = _known(model)
    fitted = _fitter(
        curve,
        density,
        temperature=temperature,
        heat_capacity=heat_capacity,
        conductivity=conductivity,
        law=law,
    )
    with errstate(invalid="raise"):
        given = _fixed_in_si(known, fixed or {})
    result = fitted(known, given)
    _warn_of_doubts(result, shape_is_known=bool(fixed))
    return result


def rank_models(
    curve: Curves,
    models: Iterable[type[Fluid]] | None = None,
    density: Density = 1000.0,
    *,
    temperature: Numbers | None = None,
    heat_capacity: Numbers | None = None,
    conductivity: Numbers | None = None,
    law: str | None = None,
) -> list[FitResult]:
    """Fit each model, and list the results from the best to the worst.

    The order is by ``AICc = N ln(rms²) + 2k + 2k(k + 1)/(N − k − 1)`` for N points and k
    parameters, so a parameter must pay its way. With few points that price is too high, so a model
    that misses by over 2 %, and by three times the scatter about another, always comes after that
    one. Models with more parameters than the curve has shear rates are left out.

    Parameters
    ----------
    curve : FlowCurve, or a list or dict of them
        The measurements, at two shear rates or more; several are at different temperatures.
    models : iterable of type, optional
        Classes of fluid; by default every one that has parameters.
    density, temperature, heat_capacity, conductivity, law : optional
        As for `fit`. With ``law="astm_d341"`` the only model is `Newtonian`, by default.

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
    if models is None:
        models = [Newtonian] if law == "astm_d341" else MODELS
    chosen = [_known(model) for model in models]
    if not chosen:
        raise ValueError("models must hold at least one class of fluid")
    fitted = _fitter(
        curve,
        density,
        temperature=temperature,
        heat_capacity=heat_capacity,
        conductivity=conductivity,
        law=law,
    )
    fits, refusals = [], []
    for model in chosen:
        try:
            fits.append(fitted(model, {}))
        except TooFewRates as refusal:
            refusals.append(refusal)
    if not fits:
        raise refusals[0]
    results = _ranked(fits)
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
            else (max(result.rms, USUAL_SCATTER))
        )

    waiting = sorted(results, key=lambda result: (result.aicc, len(result.stderr), result.rms))
    ranking = Ranking()
    while waiting:
        allowed = max(USUAL_SCATTER, _CLEARLY_WORSE * min(map(scatter, waiting)))
        ranking.append(next(result for result in waiting if result.rms <= allowed))
        waiting.remove(ranking[-1])
    return ranking


def _known(model: object) -> type[Model]:
    for known in MODELS:
        if model is known:
            return known
    names = listed((f"rd.{known.__name__}" for known in MODELS), "or")
    raise TypeError(f"model must be one of the classes {names}; got {model!r}")


def _fitter(
    curve: Curves, density: Density, **heat: object
) -> Callable[[type[Model], Mapping[str, float]], FitResult]:
    """What fits a model, with some parameters fixed, to the points that are resolved."""
    given = {name: value for name, value in heat.items() if value is not None}
    if not isinstance(curve, FlowCurve):
        curves = [_resolved(each, f" at {celsius(t)}") for t, each in by_temperature(curve)]
        return partial(fit_across_temperatures, curves, density, given)
    if given or isinstance(density, Mapping):
        raise ValueError(
            f"{listed(given) or 'A density for each temperature'} cannot go with a single flow "
            "curve. Give curves at two or more temperatures, or leave that out."
        )
    return partial(_fit, _resolved(curve), density)


def _resolved(curve: FlowCurve, where: str = "") -> FlowCurve:
    if not (count := unresolved_points(curve)):
        return curve
    warn(
        f"{counted(count, 'point')} at the lowest shear rates{where}, up to "
        f"{curve.shear_rate[count - 1]:.3g} 1/s, {'was' if count == 1 else 'were'} left out: the "
        "viscosity there falls short of the plateau above, as it does where the torque is too "
        "small to measure or the flow is not yet steady. If those rates matter, measure them again "
        "with a larger geometry or a longer wait."
    )
    kept = curve.shear_rate[count:], curve.stress[count:]
    return FlowCurve(*kept, curve.sample, curve.skipped, temperature=curve.temperature)


def _fit(
    curve: FlowCurve, density: Numbers, model: type[Model], fixed: Mapping[str, float]
) -> FitResult:
    problem = CurveProblem(curve, model, fixed)
    if not problem.is_solvable:
        raise problem.refusal()
    best = problem.solved()
    values = {name: float(v) for name, v in problem.parameters(problem.values(best)).items()}
    fluid = model(density=density, fitted_range=problem.rates, **values)
    return FitResult(fluid, curve=curve, curves=(curve,), **assess(problem, best))


def _fixed_in_si(model: type[Model], fixed: Mapping[str, Values]) -> dict[str, float]:
    """Let the fluid itself convert and check them."""
    parameters = curve_parameters(model)
    if unknown := fixed.keys() - parameters.keys():
        raise ValueError(
            f"{model.__name__} has no parameter {unknown.pop()!r} to fix; it has "
            f"{listed(parameters)}"
        )
    if len(fixed) == len(parameters):
        raise ValueError("fixed leaves no parameter to fit, as it gives them all")
    # The least of rates has the greatest of viscosities, which no fixed floor can exceed.
    fluid = model(density=1.0, **(model._bent_at(1e-100, 1.0) | dict(fixed)))
    for name in fixed:
        if np.ndim(value := getattr(fluid, name)) or math.isnan(value):
            raise ValueError(f"fixed[{name!r}] must be one number; got {fixed[name]!r}")
    return {name: float(getattr(fluid, name)) for name in fixed}


def _warn_of_doubts(result: FitResult, *, shape_is_known: bool) -> None:
    warn_of_changes(result)
    low = min(curve.shear_rate[0] for curve in result.curves)
    high = max(curve.shear_rate[-1] for curve in result.curves)
    if high < _LEAST_SPAN * low and not shape_is_known:
        measured = (
            f"The shear rates span only {percent(high / low - 1, '.0f')}, from {low:.4g} to "
            f"{high:.4g} 1/s, which"
            if high > (1 + SAME_RATE) * low
            else f"The curve has one shear rate, {low:.4g} 1/s, which"
        )
        warn(
            f"{measured} cannot tell one model from another or show whether the fluid thins. Use "
            "the fit only there, or measure over a factor of 10 or more."
        )
    if result.undetermined:
        near = "" if result.curve else ", and near the temperatures that were measured"
        warn(
            f"The data do not determine {undetermined_in_words(result)} of the "
            f"{type(one_of(result.fluid)).__name__} fit. Use it only from {low:.3g} to "
            f"{high:.3g} 1/s{near}. To go beyond, give known values in fixed=, choose another "
            "model, or measure further."
        )
