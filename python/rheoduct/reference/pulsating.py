"""`rheoduct.pulsating` in plain Python."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from rheoduct._support.errors import ConvergenceError
from rheoduct.reference._numerics import require, require_positive

__all__ = [
    "cycle",
    "decompose",
    "dimensionless_frequency",
    "entrance_length",
    "friction_factor",
    "measured_friction",
    "stress_harmonics",
]

Function = Callable[[float], float]


class Wave(NamedTuple):
    mean: float
    amplitude: float
    phase: float
    residual: float = 0.0


class MeasuredFriction(NamedTuple):
    instantaneous: list[float]
    quasi_steady: list[float]
    ratio: list[float]


def friction_factor(re: float) -> float:
    """Park's quasi-steady law. See `rheoduct.pulsating.friction_factor`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.

    Returns
    -------
    float
        Darcy's friction factor.
    """
    require_positive("re", re)
    return 0.4159 / math.pow(re, 0.2805)


def dimensionless_frequency(
    frequency: float, hydraulic_diameter: float, kinematic_viscosity: float
) -> float:
    """The Womersley number. See `rheoduct.pulsating.dimensionless_frequency`.

    Parameters
    ----------
    frequency : float
        In Hz, positive.
    hydraulic_diameter : float
        In m, positive.
    kinematic_viscosity : float
        In m²/s, positive.

    Returns
    -------
    float
        ``(Dₕ/2) √(ω/ν)``.
    """
    return hydraulic_diameter / 2 * math.sqrt(2 * math.pi * frequency / kinematic_viscosity)


def entrance_length(hydraulic_diameter: float) -> float:
    """The entrance length of pulsating flow. See `rheoduct.pulsating.entrance_length`.

    Parameters
    ----------
    hydraulic_diameter : float
        In m, positive.

    Returns
    -------
    float
        40 hydraulic diameters, in m.
    """
    require_positive("hydraulic_diameter", hydraulic_diameter)
    return 40 * hydraulic_diameter


def stress_harmonics(
    amplitude_ratio: float, exponent: float = 1.7195, count: int = 3
) -> list[float]:
    """The cosine series of sign(u)|u|^m, u = 1 + A cos θ.

    See `rheoduct.pulsating.stress_harmonics`.

    Parameters
    ----------
    amplitude_ratio : float
        The velocity's amplitude over its mean, zero or positive.
    exponent : float
        m, from 0 to 4.
    count : int
        The number of terms, the mean included.

    Returns
    -------
    list of float
        The mean, then each harmonic's coefficient.
    """
    require(0 <= exponent <= 4, "exponent", exponent, "from 0 to 4")
    return _cosine_series(lambda u: math.copysign(abs(u) ** exponent, u), amplitude_ratio, count)


def _cosine_series(stress: Function, amplitude: float, count: int) -> list[float]:
    """By the tanh-sinh rule on each side of the reversal, halving its step until it settles."""
    require(0 <= amplitude < math.inf, "amplitude_ratio", amplitude, "zero or positive, and finite")
    turn = math.acos(-1 / amplitude) if amplitude > 1 else math.pi
    strokes = [(0.0, turn), (turn, math.pi)] if amplitude > 1 else [(0.0, turn)]
    sums, terms = [0.0] * count, [math.inf] * count
    for level in range(1, 12):
        step = 0.5**level
        for j in range(-3 << level, (3 << level) + 1):
            if level > 1 and j % 2 == 0:
                continue
            inner = math.pi / 2 * math.sinh(j * step)
            weight = math.cosh(j * step) / math.cosh(inner) ** 2
            for start, end in strokes:
                angle = start + (end - start) * (1 + math.tanh(inner)) / 2
                share = stress(1 + amplitude * math.cos(angle)) * weight * (end - start)
                for k in range(count):
                    sums[k] += share * math.cos(k * angle)
        previous, terms = terms, [total * step / 2 for total in sums]
        change = max(abs(new - old) for new, old in zip(terms, previous, strict=True))
        if not change > 1e-9 * max(map(abs, terms)):
            return [terms[0] / 2, *terms[1:]]
    raise ConvergenceError("the reference's cosine series did not converge")


@dataclass(frozen=True)
class Cycle:
    """The gradient's mean and fundamental, and the stress and pressure at any phase."""

    mean_gradient: float
    gradient_amplitude: float
    gradient_phase: float
    wall_stress: Function
    gradient: Function

    def pressure(
        self, x: float, phase: float, reference_position: float = 0.0, reference: Any = 0.0
    ) -> float:
        """The pressure at a place and a phase. See `rheoduct.pulsating.Cycle.pressure`.

        Parameters
        ----------
        x : float
            The place along the duct, in m.
        phase : float
            ωt in radians, 0 at the greatest velocity.
        reference_position : float
            Where the pressure is known, in m.
        reference : float or Wave
            The pressure there, in Pa.

        Returns
        -------
        float
            In Pa.
        """
        there = reference if hasattr(reference, "amplitude") else Wave(reference, 0, 0)
        swing = there.amplitude * math.cos(phase + there.phase)
        return float(there.mean + swing + self.gradient(phase) * (reference_position - x))

    def pressure_wave(
        self, x: float, reference_position: float = 0.0, reference: Any = 0.0
    ) -> Wave:
        """The mean and the fundamental of the pressure at a place.

        See `rheoduct.pulsating.Cycle.pressure_wave`.

        Parameters
        ----------
        x : float
            The place along the duct, in m.
        reference_position : float
            Where the pressure is known, in m.
        reference : float or Wave
            The pressure there, in Pa.

        Returns
        -------
        Wave
            In Pa and radians.
        """
        there = reference if hasattr(reference, "amplitude") else Wave(reference, 0, 0)
        distance = reference_position - x
        swing = self.gradient_amplitude * distance
        a = there.amplitude * math.cos(there.phase) + swing * math.cos(self.gradient_phase)
        b = there.amplitude * math.sin(there.phase) + swing * math.sin(self.gradient_phase)
        return Wave(there.mean + self.mean_gradient * distance, math.hypot(a, b), math.atan2(b, a))


def _stress_law(fluid: Any, section: Any, law: Function | str) -> Function:
    """The wall stress as a function of the velocity."""
    if isinstance(law, str) and law != "park":
        raise ValueError(f"the reference takes law='park' or a function of Re; got {law!r}")
    friction = friction_factor if isinstance(law, str) else law
    density = float(fluid.density)
    re_per_speed = float(density * section.hydraulic_diameter / fluid.viscosity)
    return lambda u: friction(re_per_speed * abs(u)) / 8 * density * u * abs(u) if u else 0.0


def cycle(
    fluid: Any,
    section: Any,
    mean_velocity: float,
    amplitude_ratio: float,
    frequency: float,
    *,
    law: Function | str = "park",
) -> Cycle:
    """One cycle of a Newtonian fluid. See `rheoduct.pulsating.cycle`.

    Parameters
    ----------
    fluid : Newtonian
        Of either library.
    section : Section
        Of either library; only its hydraulic diameter counts.
    mean_velocity : float
        In m/s, positive.
    amplitude_ratio : float
        The velocity's amplitude over its mean, zero or positive.
    frequency : float
        In Hz, positive.
    law : "park" or callable
        Park's law, or a function from Re to Darcy's f.

    Returns
    -------
    Cycle
        The gradient, the wall stress and the pressure through the cycle.
    """
    require_positive("mean_velocity", mean_velocity)
    per_length = 4 / float(section.hydraulic_diameter)
    inertia = float(fluid.density) * 2 * math.pi * frequency * mean_velocity * amplitude_ratio

    stress_at = _stress_law(fluid, section, law)

    def stress(relative_velocity: float) -> float:
        return stress_at(mean_velocity * relative_velocity)

    def wall_stress(phase: float) -> float:
        return stress(1 + amplitude_ratio * math.cos(phase))

    mean, fundamental = _cosine_series(stress, amplitude_ratio, 2)
    return Cycle(
        mean_gradient=mean * per_length,
        gradient_amplitude=math.hypot(fundamental * per_length, inertia),
        gradient_phase=math.atan2(inertia, fundamental * per_length),
        wall_stress=wall_stress,
        gradient=lambda phase: wall_stress(phase) * per_length - inertia * math.sin(phase),
    )


def decompose(time: Sequence[float], signal: Sequence[float], frequency: float) -> Wave:
    """The mean and the fundamental, by regression on a cosine and a sine.

    See `rheoduct.pulsating.decompose`.

    Parameters
    ----------
    time : sequence of float
        The times of the samples, in s.
    signal : sequence of float
        The value at each time.
    frequency : float
        In Hz, positive.

    Returns
    -------
    Wave
        `mean`, `amplitude`, `phase` in radians, and the rms `residual`.
    """
    angles = [2 * math.pi * frequency * t for t in time]
    columns = [[math.cos(a) for a in angles], [-math.sin(a) for a in angles], list(signal)]
    means = [math.fsum(column) / len(column) for column in columns]
    c, s, y = ([v - mean for v in column] for column, mean in zip(columns, means, strict=True))

    def dot(first: list[float], second: list[float]) -> float:
        return math.fsum(p * q for p, q in zip(first, second, strict=True))

    determinant = dot(c, c) * dot(s, s) - dot(c, s) ** 2
    if determinant < 1e-12 * len(y) ** 2:
        raise ValueError("the samples do not determine the fundamental")
    a = (dot(c, y) * dot(s, s) - dot(s, y) * dot(c, s)) / determinant
    b = (dot(s, y) * dot(c, c) - dot(c, y) * dot(c, s)) / determinant
    left = [value - a * cos - b * sin for cos, sin, value in zip(c, s, y, strict=True)]
    mean = means[2] - a * means[0] - b * means[1]
    return Wave(mean, math.hypot(a, b), math.atan2(b, a), math.sqrt(dot(left, left) / len(left)))


def measured_friction(
    fluid: Any,
    section: Any,
    time: Sequence[float],
    velocity: Sequence[float],
    gradient: Sequence[float],
    frequency: float,
    *,
    law: Function | str = "park",
) -> MeasuredFriction:
    """Instantaneous and quasi-steady friction, with the velocity as its mean and fundamental.

    See `rheoduct.pulsating.measured_friction`.

    Parameters
    ----------
    fluid : Newtonian
        Of either library.
    section : Section
        Of either library; only its hydraulic diameter counts.
    time : sequence of float
        The times of the samples, in s.
    velocity : sequence of float
        The mean velocity at each time, in m/s.
    gradient : sequence of float
        Δp/l at each time, in Pa/m.
    frequency : float
        In Hz, positive.
    law : "park" or callable
        Park's law, or a function from Re to Darcy's f.

    Returns
    -------
    MeasuredFriction
        Lists of Darcy's f, `instantaneous` and `quasi_steady`, and their `ratio`.
    """
    wave, omega = decompose(time, velocity, frequency), 2 * math.pi * frequency
    result, stress_at = MeasuredFriction([], [], []), _stress_law(fluid, section, law)
    for t, slope in zip(time, gradient, strict=True):
        u = wave.mean + wave.amplitude * math.cos(omega * t + wave.phase)
        acceleration = -omega * wave.amplitude * math.sin(omega * t + wave.phase)
        stress = section.hydraulic_diameter / 4 * (slope - fluid.density * acceleration)
        dynamic = fluid.density * u * abs(u) / 8 or math.nan
        result.instantaneous.append(stress / dynamic)
        result.quasi_steady.append(stress_at(u) / dynamic)
        result.ratio.append(result.instantaneous[-1] / result.quasi_steady[-1])
    return result
