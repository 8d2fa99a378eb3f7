"""The formulas of pulsating flow that need no fluid or section."""

import numbers
import sys

import numpy as np

from rheoduct._support.convert import Array, Values, is_instance
from rheoduct._support.kernels import Kernel, bind

MAX_HARMONICS = 64

_dimensionless_frequency = bind("dimensionless_frequency")
_entrance_length = bind("pulsating_entrance_length")
_park = bind("park")
_three_harmonics = Kernel("stress_harmonics")


def friction_factor(re: Values, *, out: Array | None = None) -> Values:
    """Park's quasi-steady law for a smooth square duct: ``f = 0.4159 / Re^0.2805``.

    Checked for 1e4 ≤ Re ≤ 1.2e5, about the span of the measured cycles. Source: Park et al., eq.
    17.

    >>> round(friction_factor(33200), 5)
    0.02243
    """
    return _park(re, out)


def stress_harmonics(
    amplitude_ratio: Values, exponent: Values = 1.7195, count: int = 3, *, out: Array | None = None
) -> Values:
    """The cosine series of ``(1 + A₁ cos ωt)^m``: the wall stress over that of steady flow at ū.

    A new last axis holds the mean and the harmonics, `count` terms in all (at most 64); a pandas
    Series gives a DataFrame, and xarray gains the dimension "harmonic". The exponent m, from 0 to
    4, is 2 less that of Re in the friction law. For A₁ > 1 the flow reverses: ``sign(u) |u|^m`` is
    used, which is this project's own, with a ``RangeWarning``. Source: Park et al., eq. 20.

    >>> stress_harmonics(0.6).round(4)
    array([1.1123, 1.0219, 0.1127])
    """
    check_count("count", count)
    terms = [
        term
        for first in range(0, count, 3)
        for term in _three_harmonics(amplitude_ratio, exponent, first)
    ]
    stacked = stack_harmonics(terms[:count])
    if out is None:
        return stacked
    if not isinstance(out, np.ndarray) or out.dtype.kind != "f" or out.shape != stacked.shape:
        raise ValueError(f"out must be a NumPy array of floats with shape {stacked.shape}")
    out[...] = stacked
    return out


def check_count(name: str, count: int) -> None:
    if not isinstance(count, numbers.Integral):
        raise TypeError(f"{name} must be a whole number; got {count!r}")
    if not 1 <= count <= MAX_HARMONICS:
        raise ValueError(f"{name} must be from 1 to {MAX_HARMONICS}; got {count}")


def stack_harmonics(terms: list[Values]) -> Values:
    """Join the terms along a new last axis, in their own kind of container."""
    first, orders = terms[0], list(range(len(terms)))
    if isinstance(first, float):
        return np.array(terms)
    if is_instance(first, "xarray", "DataArray", "Dataset"):
        joined = sys.modules["xarray"].concat(terms, "harmonic").assign_coords(harmonic=orders)
        return joined.transpose(..., "harmonic")
    if is_instance(first, "pandas", "Series", "DataFrame"):
        return sys.modules["pandas"].concat(terms, axis=1, keys=orders, names=["harmonic"])
    if is_instance(first, "dask.dataframe", "Series"):
        named = [term.rename(order) for order, term in enumerate(terms)]
        return sys.modules["dask.dataframe"].concat(named, axis=1, ignore_unknown_divisions=True)
    if is_instance(first, "numpy.ma", "MaskedArray"):
        return np.ma.stack(terms, axis=-1)
    return np.stack(terms, axis=-1)


def dimensionless_frequency(
    frequency: Values,
    hydraulic_diameter: Values,
    kinematic_viscosity: Values,
    *,
    out: Array | None = None,
) -> Values:
    """The Womersley number ``ω⁺ = (D_h/2) √(ω/ν)``, from Hz, m and m²/s.

    Park et al. found quasi-steady friction at ω⁺ = 18.79.

    >>> round(dimensionless_frequency(2.08, 0.04, 1.48e-5), 2)
    18.79
    """
    return _dimensionless_frequency(frequency, hydraulic_diameter, kinematic_viscosity, out)


def entrance_length(hydraulic_diameter: Values, *, out: Array | None = None) -> Values:
    """The length, in m, after which the wall stress no longer changes: about ``40 D_h``.

    Park et al. measured it in a square duct, and found it the same at Re 33,200 and 66,400.

    >>> entrance_length(0.04)
    1.6
    """
    return _entrance_length(hydraulic_diameter, out)
