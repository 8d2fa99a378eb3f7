"""The laminar law of a fluid in a section, in the form that the line kernel takes."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Cross, Fluid, ModifiedPowerLaw, Newtonian, PowerLaw
from rheoduct._sections import Circle, ParallelPlates, Section
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import ConvergenceError

_SERIES_TOLERANCE = 2e-6
_INTERVALS = (16, 32, 64, 128, 256)
# ln(λΓ) per unit of z. Cross's form bends over 1/|1 − n| such units, and is stretched to match.
_LN_RATE_PER_Z = 2.0
_MOST_STRETCH = 10.0


def is_power_law(fluid: Fluid) -> bool:
    return isinstance(fluid, Newtonian | PowerLaw)


def curve_of(fluid: Fluid) -> tuple[Values, Values, Values, Values]:
    """The parameters as cpp/kernels/fluid_model.hpp takes them."""
    given = fluid._description()
    scales = ("zero_shear_viscosity", "viscosity", "plastic_viscosity", "consistency")
    scale = given.pop(next(filter(given.__contains__, scales)))
    shape = given.get("yield_stress", given.get("time_constant", given.get("consistency", 0.0)))
    return scale, shape, given.get("n", 1.0), given.get("infinite_shear_viscosity", 0.0)


def needs_series(fluid: Fluid, section: Section) -> bool:
    return not is_power_law(fluid) and not isinstance(section, Circle | ParallelPlates)


def _power_law_f_re(section: Section, n: Values) -> Values:
    """f·Re_g of laminar flow."""
    if isinstance(section, Circle):
        return 8 * np.power(6 + 2 / n, n)
    if isinstance(section, ParallelPlates):
        return 8 * np.power(8 + 4 / n, n)
    from rheoduct import duct

    return duct.f_re(section, n, np.inf)


def section_law(fluid: Fluid, section: Section) -> dict[str, Any]:
    """The entries of a pipe's columns that describe laminar flow (cpp/kernels/line_spec.hpp)."""
    law = {
        "plates": isinstance(section, ParallelPlates),
        "f_re": 64.0,
        "series": [],
        "offset": 0.0,
        "scale": 0.0,
    }
    scale, shape, n, floor = curve_of(fluid)
    if is_power_law(fluid):
        law["f_re"] = _power_law_f_re(section, n)
    elif needs_series(fluid, section):
        if "yield_stress" in fluid._description():
            raise ValueError(
                "a fluid with a yield stress is supported in a Circle and between ParallelPlates "
                f"only; got a {type(section).__name__}"
            )
        with np.errstate(divide="ignore"):
            ln_shape = np.maximum(np.log(shape), -1e5)
        if isinstance(fluid, ModifiedPowerLaw):
            law["scale"] = (1 - n) / _LN_RATE_PER_Z
            law["offset"] = (np.log(scale) - ln_shape) / _LN_RATE_PER_Z
        else:
            law["scale"] = 1 / _ln_rate_per_z(type(fluid), n)
            law["offset"] = ln_shape * law["scale"]
        ratio = floor / scale if np.any(floor) else 0.0
        if any(map(np.ndim, (n, ratio, *section._parameters().values()))):
            law["series"] = _series(type(fluid), n, ratio, section)
        else:
            law["series"] = _cached_series(type(fluid), float(n), float(ratio), section)
    return law


def _ln_rate_per_z(kind: type[Fluid], n: Values) -> Values:
    if kind is not Cross:
        return _LN_RATE_PER_Z
    return _LN_RATE_PER_Z / np.maximum(np.abs(1 - n), 1 / _MOST_STRETCH)


def _series(kind: type[Fluid], n: Values, floor_ratio: Values, section: Section) -> list[Values]:
    """Chebyshev coefficients of ln(τ in the section / τ in a round pipe) along the flow curve.

    Unlike a direct solve, this is one smooth function of the flow, which can be inverted exactly.
    """
    from scipy.fft import dct

    from rheoduct.duct._flow import mean_wall_stress

    diameter = section._geometry()[2]
    rank = len(np.broadcast_shapes(np.shape(n), np.shape(floor_ratio), np.shape(diameter)))

    def sample(angles: Array) -> Array:
        z = np.sinh(np.cos(angles) * np.arcsinh(_core.series_reach)).reshape(-1, *[1] * rank)
        thinning = np.exp(z * _ln_rate_per_z(kind, n))
        # Γ = 1 throughout: it is the fluid that moves along its curve.
        parameters = {"zero_shear_viscosity": 1.0, "n": n, "density": 1.0}
        if kind is ModifiedPowerLaw:
            parameters["consistency"] = 1 / thinning
        else:
            parameters["time_constant"] = thinning
        if np.any(floor_ratio):
            parameters["infinite_shear_viscosity"] = floor_ratio
        fluid = kind(**parameters)
        in_section = mean_wall_stress(fluid, section, diameter / 8)
        return np.asarray(np.log(in_section / fluid._wall(np.ones(()))[0]))

    values = sample(np.linspace(0, np.pi, _INTERVALS[0] + 1))
    for intervals in _INTERVALS[1:]:
        between = sample(np.arange(1, intervals, 2) * np.pi / intervals)
        values = np.insert(values, np.arange(1, len(values)), between, axis=0)
        terms = dct(values, type=1, axis=0) / intervals
        terms[[0, -1]] /= 2
        if not np.any(np.abs(terms[-intervals // 8 :]).sum(axis=0) > _SERIES_TOLERANCE):
            return list(terms)
    raise ConvergenceError(
        f"the laminar curve of this {kind.__name__} fluid in {section!r} bends too sharply"
    )


_cached_series: Callable[..., list[Values]] = lru_cache(maxsize=64)(_series)
