"""`calibrate`."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rheoduct._fluids import Fluid, require_fluid
from rheoduct._lab.calibration._loop import Comparison, Loop, loops_of
from rheoduct._lab.calibration._problem import LoopProblem
from rheoduct._lab.fit import FitResult
from rheoduct._lab.fit._least_squares import assess, minimise
from rheoduct._lab.fit._parameters import parameters_of, values_of, with_values
from rheoduct._lab.fit._result import warn
from rheoduct._line import Line
from rheoduct._support.convert import Numbers
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.tables import html_table, percent
from rheoduct._support.wording import counted, listed

LINE_HEADINGS = ("Line", "Points", "rms", "Bias")
# What an operator sets, and so knows.
_SETTINGS = ("density", "dose_wppm")
_POOR_FIT = 0.1
_TELLING_BIAS = 0.02


@dataclass(frozen=True, eq=False)
class Calibration(FitResult):
    """The `FitResult` of `calibrate`.

    Parameters
    ----------
    fluid, rms, stderr, undetermined, aicc, residuals, curve, covariance
        As for `FitResult`.
    lines : tuple of Comparison
        The fluid against each line's measurements.
    """

    lines: tuple[Comparison, ...] = field(default=(), repr=False)

    def _line_rows(self) -> list[list[str]]:
        return [
            [
                each.name,
                f"{len(each.fitted):,}",
                percent(each.rms, ".2f"),
                percent(each.bias, "+.2f"),
            ]
            for each in self.lines
        ]

    def _repr_html_(self) -> str:
        by_line = html_table(LINE_HEADINGS, self._line_rows()) if len(self.lines) > 1 else ""
        return super()._repr_html_() + by_line


def calibrate(
    line: Line | Sequence[Line] | Mapping[str, Line],
    fluid: Fluid,
    flow_rate: Numbers | Mapping[str, Numbers],
    pressure_drop: Numbers | Mapping[str, Numbers],
    vary: str | Iterable[str] | None = None,
) -> Calibration:
    """Fit parameters of a fluid to the measured flows and pressure drops of one line or several.

    It minimises ``Σ ln²(line.pressure_drop(fluid, flow_rate) / pressure_drop)``. A survey over
    many decades of each parameter comes first, so the start may be poor.

    Parameters
    ----------
    line : Line, or a list or dict of them
        The stretch between the pressure taps. Two bores test whether the fluid scales up.
    fluid : Fluid
        The start, and the values of what is not varied. Like `line`, it may hold arrays with a
        value for each point, such as the dose.
    flow_rate : array_like
        In m³/s, positive. For several lines, a list or dict with an array for each.
    pressure_drop : array_like
        In Pa, positive, likewise. It includes any rise of the line.
    vary : str or iterable of str, optional
        The parameters to fit: any of the fluid's, its polymer's or its base's. By default, the
        polymer's without its dose, such as ``("onset_stress", "slope_increment")``; for a fluid
        without a polymer, those of its flow curve.

    Returns
    -------
    FitResult
        It also has ``lines``: for each line its ``name``, ``flow_rate``, ``pressure_drop``,
        ``fitted`` drops, ``rms`` and ``bias``. It is an input for `sweep`.

    Raises
    ------
    ValueError
        For a name that the fluid lacks, fewer points than parameters, or data of unequal shapes.
    ConvergenceError
        If the search does not settle.

    Warns
    -----
    FitWarning
        If the data leave a parameter open, the rms is over 10 %, or one fluid does not suit all
        the lines.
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
    require_fluid(fluid)
    names = _varied(fluid, vary)
    return calibrate_loops(loops_of(line, fluid, flow_rate, pressure_drop), fluid, names)


def calibrate_loops(
    loops: Sequence[Loop], fluid: Fluid, vary: str | Iterable[str] | None
) -> Calibration:
    """The loops' own fluids may differ from `fluid` in what is not varied."""
    names = _varied(loops[0].fluid, vary)
    if (points := sum(len(loop.flow_rate) for loop in loops)) < len(names):
        raise ValueError(
            f"{counted(points, 'measurement')} cannot determine {len(names)} parameters; measure "
            "at more flows, or name fewer in vary="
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
        best = minimise(problem, problem.starts(), "the calibration")
        best = problem.with_idle_ones_unmoved(best)
        if any(map(operator.is_not, quick, loops)):
            best = problem.corrected_towards(loops, best)
        trust = assess(problem, best, problem.unbounded(best))
    values = {name: float(value) for name, value in problem.values(best).items()}
    lines = tuple(loop.compare(values) for loop in loops)
    if not all(np.all(each.fitted > 0) for each in lines):
        raise ValueError(
            f"no values of {listed(names)} give a positive pressure drop at every measured flow; "
            "check the line's rise and pumps"
        )
    result = Calibration(with_values(fluid, values), curve=None, lines=lines, **trust)
    _warn_of_doubts(result)
    return result


def _varied(fluid: Fluid, vary: str | Iterable[str] | None) -> list[str]:
    known, values = parameters_of(fluid), values_of(fluid)
    if vary is None:
        vary = [
            k for k, v in fluid._parameters().items() if k not in _SETTINGS and np.all(v < np.inf)
        ]
    names = list(dict.fromkeys([vary] if isinstance(vary, str) else vary))
    names = [name.removeprefix("base.") if isinstance(name, str) else name for name in names]
    if not names:
        raise ValueError(f"name a parameter to fit in vary=: {listed(known, 'or')}")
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
            f"the data do not determine {result._describe_undetermined()}. Measure over a wider "
            "range of flows (a polymer shows only in turbulent flow, between its onset and Virk's "
            "asymptote), or name fewer parameters in vary="
        )
    if result.rms > _POOR_FIT:
        warn(
            f"the calibrated fluid misses the measured drops by {percent(result.rms, '.0f')} rms, "
            "so the model or the line does not describe them; check the units, bore and length"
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
                f"one fluid does not suit all the lines: its drops are off by {biases}, so do not "
                "trust it at another bore"
            )
