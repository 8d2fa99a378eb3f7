"""One model against curves at several temperatures.

The law between the temperatures is not repeated here: each evaluation asks a `ThermalFluid`.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from rheoduct._fluids import FlowCurve, Fluid, Model, ThermalFluid
from rheoduct._lab.fit.curve_problem import CurveProblem
from rheoduct._lab.fit.least_squares import BEST_PRECISION, USUAL_SCATTER, Problem, minimise
from rheoduct._lab.fit.parameters import measured_of, name_at, own_values
from rheoduct._lab.fit.result import FitResult, warn
from rheoduct._lab.fit.trust import assess
from rheoduct._support.convert import Array, Numbers
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.measurements import measured_scalar
from rheoduct._support.tables import percent
from rheoduct._support.temperature import celsius, in_kelvin
from rheoduct._support.wording import kind_of

Curves: TypeAlias = FlowCurve | Sequence[FlowCurve] | Mapping[Any, FlowCurve]
Density: TypeAlias = Numbers | Mapping[Any, Numbers]

SAME_TEMPERATURE = 2.0  # K
_MOST_ANCHORS = 12
_BY_CHANCE = 0.01  # How often the scatter alone may add a temperature to the fluid.
_USUAL_DISTANCE = 5.0  # of a curve's bend beyond the measured rates, in their logarithm
_TELLING_RISE = 1.1  # of the viscosity
_WIDE_GAP = 10.0  # K


def by_temperature(curves: object) -> list[tuple[float, FlowCurve]]:
    """A user's list or dict of curves, the coldest first. Each carries its temperature."""
    is_dict = isinstance(curves, Mapping)
    given: Any = curves.items() if isinstance(curves, Mapping) else curves
    if not (is_dict or isinstance(curves, list | tuple)) or not all(
        isinstance(each[1] if is_dict else each, FlowCurve) for each in given
    ):
        raise TypeError(
            "curve must come from rd.read_flow_curve(path) or rd.FlowCurve(shear_rate, stress), or "
            f"be a list or dict of such curves; got {kind_of(curves)}"
        )
    found = []
    for place, (key, curve) in enumerate(given if is_dict else ((c.temperature, c) for c in given)):
        if key is None:
            raise ValueError(
                f"The temperature of curve {curve.sample or place + 1!r} is not known. Give the "
                "curves as a dict by their temperatures in kelvin, such as {293.15: cold, ...}."
            )
        name = "a curve's temperature"
        kelvin = round(measured_scalar(name, in_kelvin(name, key), "K"), 2)
        points = curve.shear_rate, curve.stress, curve.sample, curve.skipped
        found.append((kelvin, FlowCurve(*points, temperature=kelvin)))
    if not found or np.ptp([kelvin for kelvin, _ in found]) <= SAME_TEMPERATURE:
        raise ValueError(
            f"A fit across temperatures needs curves that are more than {SAME_TEMPERATURE:g} K "
            "apart. For one temperature, give one curve; sample= pools several of a file."
        )
    return sorted(found, key=lambda each: each[0])


class _Level(NamedTuple):
    """The curves at about one temperature, and their points' place among all."""

    temperature: float
    points: slice
    problem: CurveProblem


class _ThermalProblem(Problem):
    """The variables are the parameters at each of the `anchors`."""

    def __init__(
        self, curves: Sequence[FlowCurve], anchors: Sequence[_Level], density: Density, law: Any
    ) -> None:
        self.anchors, self.density, self.law = anchors, density, law
        self.temperatures = np.array([curve.temperature for curve in curves])
        self.curve_of = np.repeat(np.arange(len(curves)), list(map(len, curves)))
        self.rates = np.concatenate([curve.shear_rate for curve in curves])
        self.stresses = np.concatenate([curve.stress for curve in curves])
        self.stiffness = 0.0
        super().__init__(
            [
                each._replace(name=name_at(each.name, level.temperature))
                for level in anchors
                for each in level.problem.variables
            ]
        )

    def measured(self, values: Mapping[str, Array], density: Density) -> dict[float, Fluid]:
        fluids: dict[float, Fluid] = {}
        for t, _, problem in self.anchors:
            own = {each.name: values[name_at(each.name, t)] for each in problem.variables}
            fluids[t] = problem.model(
                density=_density_at(density, t),
                fitted_range=problem.rates,
                **problem.parameters(own),
            )
        return fluids

    def log_ratios(self, values: Mapping[str, Array]) -> Array:
        measured = self.measured(values, self.density)
        thermal = ThermalFluid(measured=measured, temperature=min(measured), **self.law)
        at_points: dict[str, Any] = {
            name: np.take(value, self.curve_of, -1) if np.shape(value)[-1:] > (1,) else value
            for name, value in own_values(thermal.at(self.temperatures)).items()
        }
        problem = self.anchors[0].problem
        ratios = np.log(problem.model(**at_points).stress(self.rates) / self.stresses)
        # A time constant that the curves leave open could run off by decades, and the fluid between
        # two temperatures would then resemble neither. So it is drawn gently towards the curve.
        strains = [
            self.stiffness * np.log(time / time.clip(1 / level.rates[1], 1 / level.rates[0]))
            for t, _, level in (self.anchors if self.stiffness else ())
            for each in level.variables
            if level.metadata[each.name]["role"] == "time"
            for time in [values[name_at(each.name, t)]]
        ]
        return np.hstack([ratios, *strains])

    def solved(self, start: Array, scatter: float) -> Array:
        self.stiffness = scatter / _USUAL_DISTANCE
        subject = f"The fit of {self.anchors[0].problem.model.__name__}"
        best = minimise(self, start[None], subject)
        self.stiffness = 0.0
        return best


def fit_across_temperatures(
    curves: Sequence[FlowCurve],
    density: Density,
    heat: Mapping[str, Any],
    model: type[Model],
    fixed: Mapping[str, float],
) -> FitResult:
    """`curves` are sorted by temperature, and `heat` holds arguments of the `ThermalFluid`."""
    levels = _levels(curves, model, fixed)
    full = [level for level in levels if level.problem.is_solvable]
    if len(full) < 2:
        short = next(level for level in levels if not level.problem.is_solvable)
        raise short.problem.refusal(f" at {celsius(short.temperature)}")
    alone = {level.temperature: level.problem.solved() for level in full}
    law = {"law": heat["law"]} if "law" in heat else {}

    def fluid_of(problem: _ThermalProblem, trial: Array) -> Fluid:
        measured = problem.measured(problem.values(trial), density)
        return ThermalFluid(measured=measured, **{"temperature": min(measured), **heat})

    # The curves, each fitted alone, show the scatter and how well any law could do.
    least = np.array([level.problem.costs(alone[level.temperature])[0] for level in full])
    each = len(full[0].problem.variables)
    spare = sum(len(level.problem.curve) - each for level in full)
    variance = max(least.sum() / spare, BEST_PRECISION**2) if spare else USUAL_SCATTER**2
    anchors = [full[0], full[-1]]
    one_density = density if isinstance(density, Mapping) else _typical(model, density)
    while True:
        problem = _ThermalProblem(curves, anchors, one_density, law)
        start = np.concatenate([alone[level.temperature] for level in anchors])
        with collect_range_warnings():
            fluid_of(problem, start)  # It says what is wrong with `heat`, which a search would not.
            with errstate(invalid="nan"):
                best = problem.solved(start, variance**0.5)
                misses = problem.residuals(best) ** 2
                excess = np.array([misses[level.points].sum() for level in full]) - least
                others = [k for k, level in enumerate(full) if level not in anchors]
                if len(anchors) == _MOST_ANCHORS or _is_chance(
                    excess.sum() / variance, each * len(others), spare
                ):
                    trust = assess(problem, best)
                    break
        worst = full[max(others, key=excess.__getitem__)]
        anchors = sorted([*anchors, worst], key=lambda level: level.temperature)
    return FitResult(fluid_of(problem, best), curve=None, curves=tuple(curves), **trust)


def _is_chance(excess: float, saved: int, spare: int) -> bool:
    """Fisher's test: whether scatter explains the `excess` cost of `saved` fewer parameters."""
    from scipy.special import fdtrc

    freedom = spare or 1e6  # A scatter that was assumed is not in doubt.
    return not saved or bool(fdtrc(saved, freedom, max(excess, 0) / saved) > _BY_CHANCE)


def _levels(
    curves: Sequence[FlowCurve], model: type[Model], fixed: Mapping[str, float]
) -> list[_Level]:
    kelvins = np.array([curve.temperature for curve in curves])
    ends, levels, first = np.cumsum([0, *map(len, curves)]), [], 0
    while first < len(curves):
        last = int(np.searchsorted(kelvins, kelvins[first] + SAME_TEMPERATURE, "right"))
        rates = np.concatenate([curve.shear_rate for curve in curves[first:last]])
        stresses = np.concatenate([curve.stress for curve in curves[first:last]])
        problem = CurveProblem(FlowCurve(rates, stresses), model, fixed)
        # The fluid then spans every curve.
        temperature = float(kelvins[-1 if last == len(curves) else first])
        levels.append(_Level(temperature, slice(ends[first], ends[last]), problem))
        first = last
    return levels


def _typical(model: type[Model], density: Numbers) -> float:
    """One density in SI, for a law that goes by the kinematic viscosity."""
    given = np.asarray(model(density=density, **model._bent_at(1.0, 1.0)).density, float)
    return float(np.nanmedian(given)) if np.isfinite(given).any() else 1000.0


def _density_at(density: Density, temperature: float) -> Numbers:
    """Several lie on a straight line."""
    if not isinstance(density, Mapping):
        return density
    name = "a density's temperature"
    kelvins = [measured_scalar(name, in_kelvin(name, key), "K") for key in density]
    values = [measured_scalar("density", value, "kg/m**3") for value in density.values()]
    if len(set(kelvins)) < 2:
        raise ValueError("density must be one number, or a dict with two or more temperatures")
    return float(np.polyval(np.polyfit(kelvins, values, 1), temperature))


def warn_of_changes(result: FitResult) -> None:
    """Of what is odd, or was not seen, from one of the fluid's temperatures to the next."""
    rates = np.concatenate([curve.shear_rate for curve in result.curves])
    least, usual = rates.min(), np.exp(np.median(np.log(rates)))
    for (low, cold), (high, warm) in pairwise(measured_of(result.fluid).items()):
        with collect_range_warnings():
            ratio = np.max(warm.stress(usual) / cold.stress(usual))
            gelled, molten = (np.max(x._yield_stress() / x.stress(least)) for x in (cold, warm))
        if ratio > _TELLING_RISE:
            warn(
                f"The fluid is {percent(ratio - 1, '.0f')} thicker at {celsius(high)} than at "
                f"{celsius(low)}, at {usual:.3g} 1/s. Unless it gels as it warms, check the "
                "temperatures, and that the curves are of one sample that did not dry out."
            )
        is_seen = any(low < (curve.temperature or 0) < high for curve in result.curves)
        if gelled > 0.5 and molten < 0.05 and high - low > _WIDE_GAP and not is_seen:
            warn(
                f"The fluid has a yield stress at {celsius(low)} and hardly any at "
                f"{celsius(high)}. It was taken to fall in a straight line between them, but a gel "
                "usually sets within a few degrees. Measure at temperatures in between."
            )
