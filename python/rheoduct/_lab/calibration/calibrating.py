"""`calibrate`."""

import operator
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from rheoduct._fluids import Fluid, ThermalFluid
from rheoduct._lab.calibration.arguments import loops_of
from rheoduct._lab.calibration.loop import Comparison, Loop
from rheoduct._lab.calibration.loop_problem import LoopProblem
from rheoduct._lab.calibration.result import SETTINGS, Calibration
from rheoduct._lab.fit.least_squares import minimise
from rheoduct._lab.fit.parameters import (
    base_of,
    own_values,
    parameters_of,
    replaced,
    values_of,
    with_values,
)
from rheoduct._lab.fit.result import POOR_FIT, undetermined_in_words, warn
from rheoduct._lab.fit.trust import assess
from rheoduct._lab.reader import LoopData
from rheoduct._line import Line
from rheoduct._support.convert import Numbers, Values
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.tables import percent
from rheoduct._support.wording import counted, listed

_TELLING_BIAS = 0.02


def calibrate(
    line: Line | Sequence[Line] | Mapping[str, Line],
    fluid: Fluid | Sequence[Fluid] | Mapping[str, Fluid],
    flow_rate: Numbers | LoopData | Sequence[LoopData] | Mapping[str, Numbers | LoopData],
    pressure_drop: Numbers | Mapping[str, Numbers] | None = None,
    vary: str | Iterable[str] | None = None,
) -> Calibration:
    """Fit parameters of a fluid to the measured flows and pressure drops of one line or several.

    It minimises ``Σ ln²(line.pressure_drop(fluid, flow_rate) / pressure_drop)``. A survey over
    many decades of each parameter comes first, so the start may be poor.

    Parameters
    ----------
    line : Line, or a list or dict of them
        The stretch between the pressure taps. Two bores test whether the fluid scales up.
    fluid : Fluid, or a list or dict with one for each line
        The start, and the values of what is not varied. Like `line`, it may hold arrays with a
        value for each point, such as the dose. Several fluids share the parameters that are fitted.
        A `ThermalFluid` is taken at its own ``temperature``.
    flow_rate : array_like, or what `read_loop_data` returned
        In m³/s, positive. For several lines, a list or dict with one for each. A file's readings
        bring their own drops, and their bores, lengths and doses replace those that were given.
    pressure_drop : array_like, optional
        In Pa, positive, likewise. It includes any rise of the line.
    vary : str or iterable of str, optional
        The parameters to fit: any of the fluid's, its polymer's or its base's. By default, the
        polymer's without its dose, such as ``("onset_stress", "slope_increment")``; for a fluid
        without a polymer, those of its flow curve.

    Returns
    -------
    FitResult
        It also has ``lines``: for each line its ``name``, ``flow_rate``, ``pressure_drop``,
        ``fitted`` drops, ``rms`` and ``bias``. It is an input for `sweep`, and its
        ``applied_to(fluid)`` carries what was found to a fluid with another liquid, dose or decay.

    Raises
    ------
    ValueError
        For a name that the fluid lacks, fewer points than parameters, or data of unequal shapes.
    ConvergenceError
        If the search does not settle.

    Warns
    -----
    FitWarning
        If the data leave a parameter open, the rms is over 10 %, one fluid does not suit all the
        lines, or the drops lie below Virk's asymptote.
    RangeWarning
        If the calibrated fluid takes a law outside its checked range.

    Examples
    --------
    >>> import rheoduct as rd
    >>> water = rd.Newtonian(viscosity=1e-3, density=998)
    >>> start = rd.PolymerSolution(base=water, onset_stress=1000, slope_increment=1)
    >>> loop = rd.Line([rd.Pipe(10, rd.Circle(0.025))])
    >>> flows, drops = [5e-4, 8e-4, 12e-4, 16e-4, 20e-4], [5010, 9900, 18140, 28140, 39750]
    >>> result = calibrate(loop, start, flows, drops, vary=("onset_stress", "slope_increment"))
    >>> round(result.fluid.onset_stress), round(result.fluid.slope_increment)
    (3, 8)
    """
    fluid = _isothermal(fluid)
    loops = loops_of(line, fluid, flow_rate, pressure_drop)
    if not isinstance(fluid, Fluid):
        fluid = next(iter(fluid.values() if isinstance(fluid, Mapping) else fluid))
    names = _varied(loops[0].fluid, vary)
    for loop in loops[1:]:
        _varied(loop.fluid, names)
    return _calibrated(loops, fluid, names)


def _isothermal(fluid: Values) -> Values:
    """The fluid, or each of several, at the temperature of its loop."""
    if isinstance(fluid, Mapping):
        return {key: _isothermal(each) for key, each in fluid.items()}
    if isinstance(fluid, list | tuple):
        return list(map(_isothermal, fluid))
    return fluid.at(fluid.temperature) if isinstance(fluid, ThermalFluid) else fluid


def _calibrated(loops: Sequence[Loop], fluid: Fluid, names: list[str]) -> Calibration:
    """The loops' own fluids may differ from `fluid` in what is not varied."""
    if (points := sum(len(loop.flow_rate) for loop in loops)) < len(names):
        raise ValueError(
            f"{counted(points, 'measurement')} cannot determine {len(names)} parameters. Measure "
            "at more flows, or use vary= to fit fewer."
        )
    # Each new flow curve in a section without a closed form costs a series of duct solutions.
    changes_curve = any("role" in parameters_of(fluid)[name] for name in names)
    quick = [loop.with_slots() if changes_curve else loop for loop in loops]
    with collect_range_warnings(), errstate(invalid="raise"):
        for loop in quick:  # A line that refuses the start says why, which a search would not.
            if np.isnan(loop.drops({})).any():
                raise ValueError("the line and the fluid must not hold NaN")
    with collect_range_warnings(), errstate(invalid="nan"):
        problem = LoopProblem(quick, names)
        best = minimise(problem, problem.starts(), "The calibration")
        best = problem.with_idle_ones_unmoved(best)
        if any(map(operator.is_not, quick, loops)):
            best = problem.corrected_towards(loops, best)
        trust = assess(problem, best)
    values = {name: float(value) for name, value in problem.values(best).items()}
    lines = tuple(loop.compare(values) for loop in loops)
    if not all(np.all(each.fitted > 0) for each in lines):
        raise ValueError(
            f"No values of {listed(names)} give a positive pressure drop at every measured flow. "
            "Check the line's rise and pumps."
        )
    result = Calibration(with_values(fluid, values), curve=None, lines=lines, **trust)
    _warn_of_doubts(result)
    return result


def _varied(fluid: Fluid, vary: str | Iterable[str] | None) -> list[str]:
    known, values = parameters_of(fluid), values_of(fluid)
    if vary is None:
        vary = [k for k, v in own_values(fluid).items() if k not in SETTINGS and np.all(v < np.inf)]
    names = list(dict.fromkeys([vary] if isinstance(vary, str) else vary))
    names = [name.removeprefix("base.") if isinstance(name, str) else name for name in names]
    if not names:
        raise ValueError(f"use vary= to name a parameter to fit: {listed(known, 'or')}")
    for name in names:
        if name not in known:
            raise ValueError(f"the fluid has no parameter {name!r} to vary; it has {listed(known)}")
        if np.ndim(values[name]):
            raise ValueError(
                f"{name} is to be fitted, so it must start as one number, not an array"
            )
    return list(dict.fromkeys(names))


def _warn_of_doubts(result: Calibration) -> None:
    if result.undetermined:
        warn(
            f"The data do not determine {undetermined_in_words(result)}: very different values fit "
            f"as well. {_advice(result)}"
        )
    if _passes_virk(result):
        warn(
            "The measured drops lie below Virk's asymptote, which the calibrated fluid cannot "
            'pass. Some solutions, such as xanthan, do so. Try asymptote="tung".'
        )
    if result.rms > POOR_FIT:
        warn(
            f"The calibrated fluid misses the measured drops by {percent(result.rms, '.0f')} rms, "
            "so the model or the line does not describe them. First check the units, the bore and "
            "the length."
        )
    elif len(result.lines) > 1:
        # Neighbouring points show the scatter of the readings, whatever the model's own error.
        steps = [np.diff(each.residuals[np.argsort(each.flow_rate)]) for each in result.lines]
        scatter = np.sqrt(np.mean(np.concatenate([*steps, [0.0]]) ** 2) / 2)
        if any(
            abs(each.bias) > max(_TELLING_BIAS, 4 * scatter / np.sqrt(len(each.fitted)))
            for each in result.lines
        ):
            biases = listed(f"{percent(each.bias, '+.1f')} in {each.name}" for each in result.lines)
            warn(
                f"One fluid does not suit all the lines: its drops are off by {biases}. Do not "
                "trust it at another bore."
            )


def _advice(result: Calibration) -> str:
    """What to do about the parameters that are undetermined."""
    base = base_of(result.fluid)
    if own_values(base).keys() >= set(result.undetermined):
        return "Measure over a wider range of flows, or use vary= to fit fewer parameters."
    if all(_on_asymptote(each).all() for each in result.lines):
        return (
            "Every point is laminar or on the asymptote of maximum drag reduction, where a "
            "stronger polymer changes nothing. Measure in faster flow, a wider pipe or a weaker "
            "solution."
        )
    if "decay_length" in result.undetermined:
        return "Measure over lengths that are long enough for the polymer to fade."
    if "half_dose_wppm" in result.stderr and "max_drag_reduction" in result.stderr:
        return (
            "Measure at several doses, below and above the one that gives half the effect, or "
            "use vary= to fit fewer parameters."
        )
    return (
        "A polymer shows only in turbulent flow, between its onset and its asymptote. Measure more "
        "points there, or use vary= to fit fewer parameters."
    )


def _passes_virk(result: Calibration) -> bool:
    """Whether the points that the fit leaves on that asymptote lie clearly below it."""
    if getattr(result.fluid, "asymptote", None) != "virk":
        return False
    misses: list[float] = []
    for each in result.lines:
        with collect_range_warnings():
            untreated = each.line.pressure_drop(base_of(each.fluid), each.flow_rate)
        misses.extend(each.residuals[_on_asymptote(each) & (each.fitted < 0.9 * untreated)])
    # A miss of several times is a mistake in the units, and no polymer's doing.
    return len(misses) > 1 and bool(0.05 < np.median(misses) < 1)


def _on_asymptote(each: Comparison) -> NDArray[np.bool_]:
    """The points at which a stronger polymer would change nothing, laminar ones included."""
    unset = dict.fromkeys(own_values(each.fluid)) | {"decay_length": np.inf}
    saturated = replaced(each.fluid, **unset, saturated=True)
    with collect_range_warnings():
        floor = each.line.pressure_drop(saturated, each.flow_rate)
    return np.asarray(each.fitted < (1 + _TELLING_BIAS) * floor)
