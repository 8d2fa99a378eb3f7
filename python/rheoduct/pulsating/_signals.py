"""Measured signals: their harmonics, and the friction that they imply."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Numbers, Values, computed, unit_of
from rheoduct._support.kernels import bind
from rheoduct._support.labels import is_instance, is_labelled
from rheoduct._support.measurements import measured, measured_scalar, measured_series, paired
from rheoduct._support.wording import counted
from rheoduct.pulsating._formulas import check_count
from rheoduct.pulsating._laws import Law, WallLaw

_instantaneous_friction = bind("instantaneous_friction")
# Beyond this the samples' phases amplify their noise a thousandfold.
_WORST_CONDITION = 1e3


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A signal as ``mean + Σ amplitudes[k−1] · cos(kωt + phases[k−1])``: the result of `decompose`.

    Attributes
    ----------
    mean : float or array
        In the signal's own unit, as are the amplitudes and the residual.
    amplitude, phase : float or array
        The fundamental's. Phases are in radians at time 0.
    residual : float or array
        The root mean square of what is left over.
    amplitudes, phases : array
        Those of every harmonic, along the last axis.

    Examples
    --------
    >>> decompose([0, 0.25, 0.5, 0.75], [7, 5, 3, 5], frequency=1).amplitudes.round(9)
    array([2.])
    """

    mean: Values
    amplitude: Values
    phase: Values
    residual: Values
    amplitudes: Array
    phases: Array


def decompose(
    time: Numbers, signal: Numbers, frequency: float, harmonics: int = 1
) -> Decomposition:
    """Fit a mean and cosines of a known frequency to a signal, by least squares.

    In a record of broken cycles a harmonic that is not fitted leaks into the others, so raise
    `harmonics` if `residual` is more than the noise.

    Parameters
    ----------
    time : array
        In s, one-dimensional and finite. The times may be uneven, in any order, and need not span
        whole cycles.
    signal : array
        In any unit, finite. Several signals may be stacked, with time along the last axis. In a
        DataArray or a DataFrame time may lie along any axis, which is found by its name, its length
        or its labels.
    frequency : float
        Of the fundamental in Hz, positive. A quantity in rpm or rad/s counts turns.
    harmonics : int
        How many cosines, from 1 to 64.

    Returns
    -------
    Decomposition
        Floats for one signal; for several, plain arrays in their order. A pint unit is kept.

    Raises
    ------
    ValueError
        For readings that are not finite or cannot be paired, or too few at different phases to
        determine the harmonics.

    Examples
    --------
    >>> import numpy as np
    >>> time = np.array([0, 0.07, 0.2, 0.26, 0.41, 0.55, 0.7])
    >>> wave = decompose(time, 5 + 2 * np.cos(2 * np.pi * 2.08 * time + 0.3), 2.08)
    >>> round(wave.mean, 9), round(wave.amplitude, 9), round(wave.phase, 9)
    (5.0, 2.0, 0.3)
    """
    check_count("harmonics", harmonics)
    # The result is in the signal's unit, which only a quantity can carry.
    unit = unit_of(signal)
    times, values = _time_last(time, signal, "" if unit is None else unit)
    unit = 1 if unit is None else unit
    angles = _angles(times, measured_scalar("frequency", frequency, "Hz"), harmonics)
    basis = np.column_stack([np.ones_like(times), np.cos(angles), -np.sin(angles)])
    columns = values.reshape(-1, len(times)).T
    terms, _, _, singular = np.linalg.lstsq(basis, columns, rcond=None)
    if len(times) < basis.shape[1] or singular[0] > _WORST_CONDITION * singular[-1]:
        raise ValueError(
            f"the samples do not determine {counted(harmonics, 'harmonic')}: that takes "
            f"{basis.shape[1]} or more at phases spread over the cycle; is frequency in Hz?"
        )
    residual = np.sqrt(np.mean((columns - basis @ terms) ** 2, axis=0))
    waves = (terms[1 : harmonics + 1] + 1j * terms[harmonics + 1 :]).T

    def shaped(array: Array) -> Values:
        array = array.reshape(values.shape[:-1] + array.shape[1:])
        return array if array.ndim else float(array)

    amplitudes, phases = np.abs(waves), np.angle(waves)
    return Decomposition(
        mean=shaped(terms[0]) * unit,
        amplitude=shaped(amplitudes[:, 0]) * unit,
        phase=shaped(phases[:, 0]),
        residual=shaped(residual) * unit,
        amplitudes=shaped(amplitudes) * unit,
        phases=shaped(phases),
    )


def _time_last(time: Values, signal: Values, unit: Any) -> tuple[Array, Array]:
    """The times, and the signals with time along their last axis, paired by any labels."""
    time, signal = computed(time), computed(signal)
    if isinstance(signal, list | tuple) and any(map(is_labelled, signal)):
        named = {f"signal[{k}]": (row, unit) for k, row in enumerate(signal)}
        times, *rows = measured_series(positive=False, time=(time, "s"), **named)
        return times, np.array(rows)
    if is_instance(signal, "pandas", "DataFrame"):
        return _time_last(time, _signals_in(signal, time), unit)
    if hasattr(signal, "dims") and signal.ndim > 1:
        signal = signal.transpose(..., _time_dimension(signal, time))
    time, signal = paired({"time": (time, "s"), "signal": (signal, unit)}).values()
    (times,), values = measured_series(time=(time, "")), measured("signal", signal, "")
    if values.shape[-1:] != times.shape:
        raise ValueError(
            f"signal must have time along its last axis; got shape {values.shape} for "
            f"{counted(len(times), 'time')}"
        )
    return times, values


def _signals_in(table: Any, time: Values) -> list[Values]:
    """A DataFrame's columns if its index goes with `time`, and otherwise its rows."""
    labels = time.index if is_instance(time, "pandas", "Series") else time
    fits = [np.shape(time) == axis.shape for axis in table.axes]
    if all(fits) and is_instance(labels, "pandas", "Index"):
        fits = [set(labels) == set(axis) for axis in table.axes]
    return [line for _, line in (table.items() if fits[0] and not fits[1] else table.iterrows())]


def _time_dimension(signal: Any, time: Values) -> Any:
    """The dimension of an xarray `signal` that `time` names; failing that, the last."""
    index = time.index if is_instance(time, "pandas", "Series") else time
    named = (*getattr(time, "dims", ()), getattr(index, "name", None), "time")
    return next((name for name in named if name in signal.dims), signal.dims[-1])


def _angles(times: Array, frequency: float, harmonics: int) -> Array:
    return np.outer(2 * np.pi * (times * frequency % 1), np.arange(1, harmonics + 1))


class MeasuredFriction(NamedTuple):
    """The result of `measured_friction`, with a value for each sample.

    Attributes
    ----------
    phase : array
        From 0 to 2π, 0 at the peak of the velocity's fundamental.
    wall_stress : array
        In Pa, from the momentum equation.
    instantaneous, quasi_steady : array
        Darcy's f from that stress, and from the law.
    ratio : array
        The first over the second.

    Examples
    --------
    >>> import rheoduct as rd
    >>> air, duct = rd.Newtonian(viscosity=1.81e-5, density=1.22), rd.Rectangle(0.04, 0.04)
    >>> time, velocity, gradient = [0, 0.25, 0.5, 0.75], [15, 10, 5, 10], [78, 0, 11, 76]
    >>> measured_friction(air, duct, time, velocity, gradient, frequency=1).ratio.round(1)
    array([1.1, 1.1, 1. , 1. ])
    """

    phase: Array
    wall_stress: Array
    instantaneous: Array
    quasi_steady: Array
    ratio: Array


def measured_friction(
    fluid: Fluid,
    section: Section,
    time: Numbers,
    velocity: Numbers,
    gradient: Numbers,
    frequency: float,
    *,
    harmonics: int = 1,
    law: Law = "park",
    roughness: Numbers | None = None,
) -> MeasuredFriction:
    """Instantaneous over quasi-steady friction, from a measured velocity and pressure gradient.

    ``τw = (D_h/4)(Δp/l − ρ du/dt)`` and ``f = 8τw/(ρ u |u|)``, which is NaN where u = 0. A
    derivative of noisy samples is useless, so u and du/dt are those of the velocity's first
    harmonics. Source: Park et al., eqs. 1, 16 and 17.

    Parameters
    ----------
    fluid : Fluid
        Newtonian, unless `law` is ``"steady"``.
    section : Section
        The duct's cross-section.
    time : array
        In s, one-dimensional and finite. The times may be uneven, in any order, and need not span
        whole cycles.
    velocity : array
        The mean over the section at those times, in m/s.
    gradient : array
        Δp/l at those times in Pa/m, positive where the pressure falls.
    frequency : float
        Of the fundamental in Hz, positive. A quantity in rpm or rad/s counts turns.
    harmonics : int
        How many are fitted to the velocity, from 1 to 64.
    law : {"park", "steady"} or callable
        The quasi-steady friction, as in `cycle`.
    roughness : float or array, optional
        In m, zero or positive; only with ``law="steady"``.

    Returns
    -------
    MeasuredFriction
        Arrays in the order of the samples.

    Raises
    ------
    ValueError
        For readings that are not finite or cannot be paired, or too few at different phases to
        determine the harmonics.

    Warns
    -----
    RangeWarning
        Outside the law's checked range.

    Examples
    --------
    >>> import numpy as np, rheoduct as rd
    >>> air, duct = rd.Newtonian(viscosity=1.81e-5, density=1.22), rd.Rectangle(0.04, 0.04)
    >>> flow = rd.pulsating.cycle(air, duct, 12.3, 0.6, 2.08)
    >>> time = np.array([0, 0.1, 0.25, 0.4])
    >>> phase = 2 * np.pi * 2.08 * time
    >>> measured_friction(air, duct, time, flow.velocity(phase), flow.gradient(phase), 2.08).ratio
    array([1., 1., 1., 1.])
    """
    wall = WallLaw(law, fluid, section, roughness)
    times, speeds, gradients = measured_series(
        time=(time, "s"), velocity=(velocity, "m/s"), gradient=(gradient, "Pa/m")
    )
    hertz = measured_scalar("frequency", frequency, "Hz")
    wave = decompose(times, speeds, hertz, harmonics)
    angles = _angles(times, hertz, harmonics) + wave.phases
    smooth = wave.mean + np.cos(angles) @ wave.amplitudes
    rates = 2 * np.pi * hertz * np.arange(1, harmonics + 1)
    acceleration = -np.sin(angles) @ (rates * wave.amplitudes)

    density, bore = fluid.density, section.hydraulic_diameter
    instantaneous = _instantaneous_friction(gradients, smooth, acceleration, density, bore, None)
    moving = np.where(smooth == 0, np.nan, smooth)
    quasi_steady = 8 * wall.stress(moving) / (density * moving * np.abs(moving))
    if law == "park" and wave.mean:  # For its warning: the law's range is one of whole cycles.
        wall.mean_and_fundamental(abs(wave.mean), wave.amplitude / abs(wave.mean))
    return MeasuredFriction(
        phase=angles[:, 0] % (2 * np.pi),
        wall_stress=bore / 4 * (gradients - density * acceleration),
        instantaneous=instantaneous,
        quasi_steady=quasi_steady,
        ratio=instantaneous / quasi_steady,
    )
