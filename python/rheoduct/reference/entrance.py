"""`rheoduct.entrance` in plain Python."""

import math
from collections.abc import Callable
from typing import NamedTuple

from rheoduct._support.errors import ConvergenceError
from rheoduct.reference._numerics import positive_root, require, require_positive
from rheoduct.reference.friction import _deborah_coefficients

__all__ = [
    "development",
    "laminar_length",
    "mixed_concentration",
    "shape_integral",
    "turbulent_length",
]


class Development(NamedTuple):
    core_radius: float
    core_velocity: float
    pressure_coefficient: float


def shape_integral(beta: float, rtol: float = 1e-12) -> float:
    """Kim and Ryu's I(β), by Romberg's method. See `rheoduct.entrance.shape_integral`.

    Parameters
    ----------
    beta : float
        The exponent of the friction law, above 0 and below 2.
    rtol : float
        The relative tolerance, above 0 and below 1.

    Returns
    -------
    float
        I(β).
    """
    require(0 < beta < 2, "beta", beta, "above 0 and below 2")
    require(0 < rtol < 1, "rtol", rtol, "above 0 and below 1")
    # A layer thickness of t⁸ removes the singular derivative at the inlet.
    return _romberg(lambda t: _integrand(t**8, beta) * 8 * t**7, rtol)


def turbulent_length(re: float, deborah: float = 0) -> float:
    """L/D of turbulent flow. See `rheoduct.entrance.turbulent_length`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.
    deborah : float
        The Deborah number, zero or positive.

    Returns
    -------
    float
        The entrance length in diameters.
    """
    require_positive("re", re)
    alpha, beta = _deborah_coefficients(deborah)
    return shape_integral(beta) * math.pow(re, beta) / alpha


def laminar_length(re: float, n: float = 1) -> float:
    """L/D of laminar flow. See `rheoduct.entrance.laminar_length`.

    Parameters
    ----------
    re : float
        The Reynolds number, positive.
    n : float
        The flow index, positive.

    Returns
    -------
    float
        The entrance length in diameters.
    """
    require_positive("re", re)
    require_positive("n", n)
    creeping = 0.619 if n == 1 else 0.246 * n**2 - 0.675 * n + 1.03
    return math.pow(creeping**1.6 + (0.0567 * re) ** 1.6, 1 / 1.6)


def development(x_over_d: float, re: float, deborah: float = 0) -> Development:
    """The core and the pressure at a distance from the inlet. See `rheoduct.entrance.development`.

    Parameters
    ----------
    x_over_d : float
        The distance from the inlet in diameters, zero or positive.
    re : float
        The Reynolds number, positive.
    deborah : float
        The Deborah number, zero or positive.

    Returns
    -------
    Development
        `core_radius` over the pipe's, `core_velocity` over the mean, and `pressure_coefficient`.
    """
    require(0 <= x_over_d < math.inf, "x_over_d", x_over_d, "zero or positive, and finite")
    length = turbulent_length(re, deborah)
    alpha, beta = _deborah_coefficients(deborah)
    fanning = alpha / math.pow(re, beta)

    def excess(thickness: float) -> float:
        part = _romberg(lambda t: _integrand(min(thickness, 1) * t**8, beta) * 8 * t**7, 1e-13)
        return thickness * part / fanning / x_over_d - 1

    if 0 < x_over_d < length:
        thickness = positive_root(excess, x_over_d / length)
    else:
        thickness = min(x_over_d / length, 1.0)
    q, core = beta / (2 - beta), 1 - thickness
    velocity = (q + 1) * (q + 2) / (q * core * (core * (q + 1) + 2) + 2)
    return Development(core, velocity, velocity**2 - 1 + 4 * fanning * max(x_over_d - length, 0))


def mixed_concentration(concentration: float, injection_rate: float, solvent_rate: float) -> float:
    """The mean concentration after injection. See `rheoduct.entrance.mixed_concentration`.

    Parameters
    ----------
    concentration : float
        That of the injected solution, in any unit.
    injection_rate : float
        The flow that is injected, in m³/s.
    solvent_rate : float
        The flow that it joins, in m³/s; positive.

    Returns
    -------
    float
        In the unit of `concentration`.
    """
    require_positive("solvent_rate", solvent_rate)
    return concentration * injection_rate / (solvent_rate + injection_rate)


def _integrand(thickness: float, beta: float) -> float:
    q = beta / (2 - beta)
    core = 1 - thickness
    d = q * core * (core * (q + 1) + 2) + 2
    core_velocity = (q + 1) * (q + 2) / d
    f1 = (core * q * (2 * q + 1) + q) / ((q + 1) * (2 * q + 1))
    f2 = (core**2 * q * (2 * q + 1) + 2 * q * core + 1) / ((q + 1) * (2 * q + 1))
    bracket = f1 - (f2 - 0.5) * 2 * q * (q * core + core + 1) / d
    return core_velocity**2 * bracket * math.pow(thickness, beta)


def _romberg(function: Callable[[float], float], rtol: float) -> float:
    """The integral over [0, 1]."""
    row = [(function(0) + function(1)) / 2]
    previous_change = math.inf
    for level in range(1, 15):
        width = 0.5**level
        midpoints = math.fsum(function(k * width) for k in range(1, 2**level, 2))
        finer = [row[0] / 2 + width * midpoints]
        for column, coarser in enumerate(row, start=1):
            finer.append(finer[-1] + (finer[-1] - coarser) / (4**column - 1))
        change = abs(finer[-1] - row[-1])
        # Two estimates can agree by chance, so the change before counts as well.
        error = max(change, previous_change / 256)
        if math.isnan(change) or (level >= 5 and error <= rtol * abs(finer[-1])):
            return finer[-1]
        row, previous_change = finer, change
    raise ConvergenceError(f"Romberg's method did not reach rtol={rtol}")
