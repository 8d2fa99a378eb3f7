"""The formulas of pulsating flow that need no fluid or section."""

from __future__ import annotations

import numbers
import sys

import numpy as np

from rheoduct._support.convert import Array, Numbers, Values, is_instance
from rheoduct._support.kernels import Kernel, bind

MAX_HARMONICS = 64

_dimensionless_frequency = bind("dimensionless_frequency")
_entrance_length = bind("pulsating_entrance_length")
_park = bind("park")
_three_harmonics = Kernel("stress_harmonics")


def friction_factor(re: Numbers, *, out: Array | None = None) -> Values:
    """Park's quasi-steady law for a smooth square duct: ``f = 0.4159 / Re^0.2805``.

    Source: Park et al., eq. 17.

    Parameters
    ----------
    re : float or array
        The Reynolds number on the hydraulic diameter, positive.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        Darcy's friction factor.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For Re outside 1e4 to 1.2e5, about the span of the measured cycles.

    Examples
    --------
    >>> round(friction_factor(33200), 5)
    0.02243
    """
    return _park(re, out)


def stress_harmonics(
    amplitude_ratio: Numbers,
    exponent: Numbers = 1.7195,
    count: int = 3,
    *,
    out: Array | None = None,
) -> Values:
    """The cosine series of ``(1 + A₁ cos ωt)^m``: the wall stress over that of steady flow at ū.

    Source: Park et al., eq. 20.

    Parameters
    ----------
    amplitude_ratio : float or array
        A₁, the velocity's amplitude over its mean, zero or positive.
    exponent : float or array
        m, from 0 to 4: 2 less the exponent of 1/Re in the friction law. The default is Park's.
    count : int
        The number of terms, the mean included, from 1 to 64.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    array
        A new last axis holds the mean and the harmonics. A pandas Series gives a DataFrame, and
        xarray gains the dimension "harmonic".

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Warns
    -----
    RangeWarning
        For A₁ > 1, where the flow reverses. ``sign(u) |u|^m`` is then used, which is rheoduct's own
        extension.

    Examples
    --------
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
    frequency: Numbers,
    hydraulic_diameter: Numbers,
    kinematic_viscosity: Numbers,
    *,
    out: Array | None = None,
) -> Values:
    """The Womersley number ``ω⁺ = (D_h/2) √(ω/ν)``.

    Park et al. found quasi-steady friction at ω⁺ = 18.79.

    Parameters
    ----------
    frequency : float or array
        In Hz, zero or positive. A quantity in rpm or rad/s counts turns.
    hydraulic_diameter : float or array
        In m, positive.
    kinematic_viscosity : float or array
        ν in m²/s, positive.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        ω⁺.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Examples
    --------
    >>> round(dimensionless_frequency(2.08, 0.04, 1.48e-5), 2)
    18.79
    """
    return _dimensionless_frequency(frequency, hydraulic_diameter, kinematic_viscosity, out)


def entrance_length(hydraulic_diameter: Numbers, *, out: Array | None = None) -> Values:
    """The length after which the wall stress no longer changes: about ``40 D_h``.

    Park et al. measured it in a square duct, and found it the same at Re 33,200 and 66,400.

    Parameters
    ----------
    hydraulic_diameter : float or array
        In m, positive.
    out : ndarray, optional
        A float array to fill and return.

    Returns
    -------
    float or array
        In m.

    Raises
    ------
    ValueError
        For a value outside the range given above.

    Examples
    --------
    >>> entrance_length(0.04)
    1.6
    """
    return _entrance_length(hydraulic_diameter, out)
