"""Viscosity laws in the solver's terms: on the viscosity at `_duct.REFERENCE_RATE` times V/D_h."""

import math
import sys
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from rheoduct._fluids import Carreau, Cross, Fluid, ModifiedPowerLaw, Sutterby
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import Domain
from rheoduct._support.kernels import Kernel

_duct_law = Kernel("duct_law")

BETA = Domain(0, math.inf, "zero or positive")


class Model(IntEnum):
    """As in cpp/duct/law.hpp."""

    CROSS = 0
    CARREAU = 1
    SUTTERBY = 2


class Law(NamedTuple):
    model: Model
    n: Values
    log_time: Values  # ln(time constant × reference rate), times 1 − n for Cross.
    plateau: Values  # The infinite-shear viscosity's share of the reference viscosity.


def modified_power_law(n: Values, beta: Values) -> tuple[Law, Values]:
    """The law, and its reference viscosity over Lee's ``η₀/(1+β)``."""
    log_time, viscosity = _duct_law.on_arrays(n, beta)
    return Law(Model.CROSS, n, log_time, 0.0), viscosity


def law_of(fluid: Fluid, rate: Array) -> Law:
    """The law of a fluid without a yield stress, when its reference rate is `rate` in 1/s."""
    log_rate = np.log(rate)
    if isinstance(fluid, ModifiedPowerLaw):
        log_ratio = np.log(fluid.zero_shear_viscosity) - np.log(fluid.consistency)
        return Law(Model.CROSS, fluid.n, log_ratio + (1 - fluid.n) * log_rate, 0.0)
    if not isinstance(fluid, Carreau | Cross | Sutterby):
        return Law(Model.CROSS, getattr(fluid, "n", 1.0), math.inf, 0.0)
    with np.errstate(divide="ignore"):
        # Finite, so that it can be multiplied by 1 − n = 0.
        log_time = np.maximum(np.log(fluid.time_constant) + log_rate, -1e300)
    if isinstance(fluid, Sutterby):
        return Law(Model.SUTTERBY, fluid.n, log_time, 0.0)
    plateau = 0.0
    if np.any(floor := fluid.infinite_shear_viscosity):
        viscosity = np.maximum(fluid.apparent_viscosity(rate), sys.float_info.min)
        plateau = np.minimum(floor / viscosity, 1)
    if isinstance(fluid, Carreau):
        return Law(Model.CARREAU, fluid.n, log_time, plateau)
    return Law(Model.CROSS, fluid.n, (1 - fluid.n) * log_time, plateau)


def lee_viscosity(n: float, beta: float, rate: Array) -> Array:
    """``η⁺ = (1+β) / (1 + β γ̇^(1−n))``, at positive rates."""
    slow = 1 / (1 + beta)
    return 1 / (slow + (1 - slow) * rate ** (1 - n))


def linearity(model: Model, log_time: Array) -> Array:
    """From 1 for a Newtonian flow to 0 for a power law, at a pace that keeps f·Re smooth."""
    if model is Model.SUTTERBY:
        return np.asarray(2 / (2 + np.arcsinh(np.exp(np.minimum(log_time, 700)))))
    # The root stretches the end where the last Newtonian core vanishes as a fractional power. The
    # work is in place, since new memory costs more than the arithmetic.
    with np.errstate(over="ignore"):
        result = np.exp(log_time)
    result += 1
    return np.reciprocal(np.sqrt(result, out=result), out=result)


def log_time_at(model: Model, linearity: Array) -> Array:
    """The inverse of `linearity`."""
    with np.errstate(divide="ignore"):
        if model is Model.SUTTERBY:
            asinh = 2 / linearity - 2
            return np.asarray(asinh + np.log(-np.expm1(-2 * asinh) / 2))
        return np.log(1 / linearity**2 - 1)
