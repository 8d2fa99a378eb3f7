"""Measured signals: their harmonics, and the friction that they imply."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Values
from rheoduct._support.kernels import bind
from rheoduct._support.measurements import measured, measured_scalar, measured_series
from rheoduct.pulsating._formulas import check_count, in_hertz
from rheoduct.pulsating._laws import Law, WallLaw

_instantaneous_friction = bind("instantaneous_friction")
# Beyond this the samples' phases amplify their noise a thousandfold.
_WORST_CONDITION = 1e3


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A signal as ``mean + Σ amplitudes[k−1] · cos(kωt + phases[k−1])``, in the signal's own unit.

    `amplitude` and `phase` are the fundamental's, and `residual` is the rms of what is left over.
    """

    mean: Values
    amplitude: Values
    phase: Values
    residual: Values
    amplitudes: Array
    phases: Array


def decompose(time: Values, signal: Values, frequency: float, harmonics: int = 1) -> Decomposition:
    """Fit a mean and `harmonics` cosines of a known frequency (Hz) to a signal, by least squares.

    The times (s) may be uneven, in any order, and need not span whole cycles. In such a record a
    harmonic that is not fitted leaks into the others, so raise `harmonics` if `residual` is more
    than the noise. Several signals may be stacked, with time along the last axis. Phases are in
    radians at time 0.

    >>> import numpy as np
    >>> time = np.array([0, 0.07, 0.2, 0.26, 0.41, 0.55, 0.7])
    >>> wave = decompose(time, 5 + 2 * np.cos(2 * np.pi * 2.08 * time + 0.3), 2.08)
    >>> round(wave.mean, 9), round(wave.amplitude, 9), round(wave.phase, 9)
    (5.0, 2.0, 0.3)
    """
    check_count("harmonics", harmonics)
    (times,) = measured_series(time=(time, "s"))
    # The result is in the signal's unit, which only a quantity can carry.
    signal, unit = (
        (signal.magnitude, signal.units) if hasattr(type(signal), "m_as") else (signal, 1)
    )
    values = measured("signal", signal, "")
    if values.shape[-1:] != times.shape:
        raise ValueError(
            f"signal must have time along its last axis; got shape {values.shape} for "
            f"{len(times)} times"
        )
    angles = _angles(times, measured_scalar("frequency", in_hertz(frequency), "Hz"), harmonics)
    basis = np.column_stack([np.ones_like(times), np.cos(angles), -np.sin(angles)])
    columns = values.reshape(-1, len(times)).T
    terms, _, _, singular = np.linalg.lstsq(basis, columns, rcond=None)
    if len(times) < basis.shape[1] or singular[0] > _WORST_CONDITION * singular[-1]:
        raise ValueError(
            f"the {len(times)} samples do not determine {harmonics} harmonic(s): that takes "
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


def _angles(times: Array, frequency: float, harmonics: int) -> Array:
    return np.outer(2 * np.pi * (times * frequency % 1), np.arange(1, harmonics + 1))


class MeasuredFriction(NamedTuple):
    """At each sample: the phase (0 to 2π, 0 at the fundamental's peak), τw in Pa, and Darcy's f."""

    phase: Array
    wall_stress: Array
    instantaneous: Array
    quasi_steady: Array
    ratio: Array


def measured_friction(
    fluid: Fluid,
    section: Section,
    time: Values,
    velocity: Values,
    gradient: Values,
    frequency: float,
    *,
    harmonics: int = 1,
    law: Law = "park",
    roughness: Values = None,
) -> MeasuredFriction:
    """Instantaneous over quasi-steady friction, from a measured velocity (m/s) and Δp/l (Pa/m).

    ``τw = (D_h/4)(Δp/l − ρ du/dt)`` and ``f = 8τw/(ρ u |u|)``, which is NaN where u = 0. A
    derivative of noisy samples is useless, so u and du/dt are those of the velocity's first
    `harmonics` terms. `law` and `roughness` are as in `cycle`. Source: Park et al., eqs. 1, 16 and
    17.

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
    hertz = measured_scalar("frequency", in_hertz(frequency), "Hz")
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
