"""The arithmetic of a cycle, on plain arrays. Source: Park et al., eqs. 1 and 11 to 15."""

import numpy as np

from rheoduct._support.convert import Array, Values


def nominal_rate(velocity: Array, bore: Array) -> Array:
    return 8 * velocity / bore


def reynolds(velocity: Array, bore: Array, kinematic_viscosity: Array) -> Array:
    return velocity * bore / kinematic_viscosity


def velocity(mean: Array, amplitude_ratio: Array, phase: Array) -> Values:
    return mean * (1 + amplitude_ratio * np.cos(phase))


def gradient(stress: Array, bore: Array, inertia: Array, phase: Array) -> Values:
    """`inertia` is the amplitude of ρ du/dt."""
    return 4 * stress / bore - inertia * np.sin(phase)


def gradient_wave(mean: Array, fundamental: Array, bore: Array, inertia: Array) -> Values:
    """The mean wall stress, and the gradient's mean, amplitude and phase."""
    return mean, *polar(4 * mean / bore, 4 * fundamental / bore, inertia)


def pressure(gradient: Array, phase: Array, *reference: Array) -> Values:
    """`reference` is x, x*, and the mean, amplitude and phase of the pressure at x*."""
    x, position, mean, amplitude, lead = reference
    return mean + amplitude * np.cos(phase + lead) + gradient * (position - x)


def pressure_wave(gradient: Array, swing: Array, phase: Array, *reference: Array) -> Values:
    x, position, mean, amplitude, lead = reference
    distance = position - x
    return polar(
        mean + gradient * distance,
        amplitude * np.cos(lead) + swing * distance * np.cos(phase),
        amplitude * np.sin(lead) + swing * distance * np.sin(phase),
    )


def polar(mean: Array, cosine: Array, quadrature: Array) -> tuple[Array, Array, Array]:
    return mean, np.hypot(cosine, quadrature), np.arctan2(quadrature, cosine)
