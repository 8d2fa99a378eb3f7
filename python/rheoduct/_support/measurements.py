"""Checks for measurements, which are reduced as a whole and not element by element."""

import numpy as np

from rheoduct._support.convert import Array, Values, as_floats
from rheoduct._support.domains import FINITE, POSITIVE, first_index, impossible


def measured(name: str, value: Values, unit: str, *, positive: bool = False) -> Array:
    """`value` as finite floats in `unit`. NaN is refused too: it would spoil a whole fit."""
    numbers = as_floats(name, value, unit)
    domain = POSITIVE if positive else FINITE
    if (bad := domain.excludes(numbers) | np.isnan(numbers)).any():
        index = first_index(bad)
        raise impossible(name, domain.requirement, float(numbers[index]), index)
    return numbers


def measured_scalar(name: str, value: Values, unit: str) -> float:
    """One finite, positive number in ``unit``."""
    number = measured(name, value, unit, positive=True)
    if number.ndim:
        raise ValueError(f"{name} must be one number; got shape {number.shape}")
    return float(number)


def measured_series(*, positive: bool = False, **series: tuple[Values, str]) -> list[Array]:
    """One-dimensional arrays of one length, from ``name=(values, unit)``."""
    arrays = [measured(name, *given, positive=positive) for name, given in series.items()]
    if len({array.shape for array in arrays}) > 1 or arrays[0].ndim != 1 or not arrays[0].size:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise ValueError(
            f"{' and '.join(series)} must be one-dimensional, of one length and not empty; "
            f"got shapes {shapes}"
        )
    return arrays
