"""The flow on its way from the inlet to the developed profile, and polymer injected into it."""

from typing import NamedTuple

from rheoduct._support.convert import Array, Values
from rheoduct._support.kernels import Kernel, bind

_development = Kernel("development")
_mixed_concentration = bind("mixed_concentration")


class Development(NamedTuple):
    """The core's radius over the pipe's, its velocity over V, and ``(p(0) − p(x)) / (ρV²/2)``."""

    core_radius: Values
    core_velocity: Values
    pressure_coefficient: Values


def development(x_over_d: Values, re: Values, deborah: Values = 0) -> Development:
    """Turbulent flow at `x_over_d` diameters from an inlet with a flat velocity profile.

    A boundary layer ``u/u_c = (y/δ)^q`` grows around a core without friction, in which Bernoulli's
    law gives the pressure coefficient ``u_c² − 1``. The core ends at `turbulent_length`. From there
    the coefficient grows by ``f x/D``, with f from `friction.deborah_fit`. The loss of a sharp
    inlet is not included. Checked for 5e3 ≤ Re ≤ 1e5 and De ≤ 10 or infinite. Source: Kim and Ryu,
    eqs. 8 and 21 to 29.

    >>> [round(value, 4) for value in development(5, 1e4)]
    [0.484, 1.1252, 0.266]
    """
    return Development(*_development(x_over_d, re, deborah))


def mixed_concentration(
    concentration: Values, injection_rate: Values, solvent_rate: Values, *, out: Array | None = None
) -> Values:
    """The mean concentration after injection, ``C Q_p / (Q_w + Q_p)``, in the unit of C.

    A solution is injected at `injection_rate` into solvent flowing at `solvent_rate`, both in m³/s.
    A pint concentration comes back as a plain fraction. Source: Kim and Ryu, eq. 5.

    >>> round(mixed_concentration(1000, 3e-6, 97e-6), 9)
    30.0
    """
    return _mixed_concentration(concentration, injection_rate, solvent_rate, out)
