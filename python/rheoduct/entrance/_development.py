"""The flow on its way from the inlet to the developed profile, and polymer injected into it."""

from typing import NamedTuple

from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.kernels import Kernel, bind

_development = Kernel("development")
_mixed_concentration = bind("mixed_concentration")


class Development(NamedTuple):
    """The result of `development`.

    Parameters
    ----------
    core_radius : float or array
        Over the pipe's radius, from 1 to 0.
    core_velocity : float or array
        Over the mean velocity V.
    pressure_coefficient : float or array
        ``(p(0) − p(x)) / (ρV²/2)``.

    Examples
    --------
    >>> development(0, 1e4).core_radius
    1.0
    """

    core_radius: Values
    core_velocity: Values
    pressure_coefficient: Values


def development(x_over_d: Numbers, re: Numbers, deborah: Numbers = 0) -> Development:
    """Turbulent flow at `x_over_d` diameters from an inlet with a flat velocity profile.

    A boundary layer ``u/u_c = (y/δ)^q`` grows around a core without friction, in which Bernoulli's
    law gives the pressure coefficient ``u_c² − 1``. The core ends at `turbulent_length`. From there
    the coefficient grows by ``f x/D``, with f from `friction.deborah_fit`. The loss of a sharp
    inlet is not included. Source: Kim and Ryu, eqs. 8 and 21 to 29.

    Parameters
    ----------
    x_over_d : float or array
        The distance from the inlet in diameters, zero or more.
    re : float or array
        The Reynolds number, positive; checked from 5e3 to 1e5.
    deborah : float or array
        The Deborah number, zero or more; checked up to 10, and at infinity.

    Returns
    -------
    Development
        The core's radius and velocity, and the pressure coefficient.

    Raises
    ------
    ValueError
        For an argument outside its possible range.

    Warns
    -----
    RangeWarning
        Outside the checked range.

    Examples
    --------
    >>> [round(value, 4) for value in development(5, 1e4)]
    [0.484, 1.1252, 0.266]
    """
    return Development(*_development(x_over_d, re, deborah))


def mixed_concentration(
    concentration: Numbers,
    injection_rate: Numbers,
    solvent_rate: Numbers,
    *,
    out: Array | None = None,
) -> Values:
    """The mean concentration after injection, ``C Q_p / (Q_w + Q_p)``, in the unit of C.

    Source: Kim and Ryu, eq. 5.

    Parameters
    ----------
    concentration : float or array
        C, that of the injected solution, zero or more, in any unit.
    injection_rate, solvent_rate : float or array
        Q_p and Q_w, the flows of that solution and of the solvent, in m³/s.
    out : ndarray, optional
        An array of the broadcast shape to write the result into.

    Returns
    -------
    float or array
        In the unit of C; a pint concentration comes back as a plain fraction.

    Raises
    ------
    ValueError
        For an argument outside its possible range.

    Examples
    --------
    >>> round(mixed_concentration(1000, 3e-6, 97e-6), 9)
    30.0
    """
    return _mixed_concentration(concentration, injection_rate, solvent_rate, out)
