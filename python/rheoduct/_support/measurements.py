"""Checks for measurements, which are reduced as a whole and not element by element."""

import sys
from collections.abc import Mapping

import numpy as np

from rheoduct._support.arrays import broadcast_shape
from rheoduct._support.convert import Array, Values, as_floats, computed, in_si
from rheoduct._support.domains import FINITE, POSITIVE, first_index, impossible
from rheoduct._support.labels import (
    align_pandas,
    is_instance,
    pandas_beside_xarray,
    xarray_levels_alike,
)
from rheoduct._support.wording import listed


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
    """One-dimensional arrays of one length, from ``name=(values, unit)``, paired by label."""
    arrays = [measured(name, v, "", positive=positive) for name, v in paired(series).items()]
    if len({array.shape for array in arrays}) > 1 or arrays[0].ndim != 1 or not arrays[0].size:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise ValueError(
            f"{listed(series)} must be one-dimensional, of one length and not empty; "
            f"got shapes {shapes}"
        )
    return arrays


def measured_together(*, positive: bool = False, **readings: tuple[Values, str]) -> list[Array]:
    """Arrays of one shape, from ``name=(values, unit)``, paired by label and then broadcast."""
    given = paired(readings, broadcast=True)
    arrays = {name: measured(name, value, "", positive=positive) for name, value in given.items()}
    shape = broadcast_shape(arrays)
    return [np.broadcast_to(array, shape) for array in arrays.values()]


def paired(
    readings: Mapping[str, tuple[Values, str]], *, broadcast: bool = False
) -> dict[str, Values]:
    """The readings in SI, with those that have labels in the order of the first of them.

    A reading that lacks a label of another is refused. xarray's are put on all their dimensions if
    they may `broadcast`; otherwise each must have those of the one with the most, or some of them.
    """
    given = {name: in_si(name, computed(value), unit) for name, (value, unit) in readings.items()}
    arrays = {n: v for n, v in given.items() if is_instance(v, "xarray", "DataArray", "Variable")}
    if not arrays:
        return align_pandas(given, complete=True)
    xarray = sys.modules["xarray"]
    arrays = xarray_levels_alike({name: xarray.DataArray(v) for name, v in arrays.items()})
    try:
        aligned = xarray.align(*arrays.values(), join="inner")
    except ValueError as error:
        raise ValueError(f"{listed(arrays)} cannot be aligned: {error}") from None
    for (name, before), after in zip(arrays.items(), aligned, strict=True):
        if lost := [dim for dim in before.dims if after.sizes[dim] < before.sizes[dim]]:
            raise ValueError(
                f"{listed(arrays)} must have the same labels along {lost[0]!r}, but {name} has "
                "some that another lacks; choose the readings with xarray.align"
            )
    if broadcast:
        aligned = xarray.broadcast(*aligned)
    elif len({dim for array in aligned for dim in array.dims}) > max(a.ndim for a in aligned):
        dimensions = listed(f"{name} {array.dims}" for name, array in arrays.items())
        raise ValueError(f"these readings lie along different dimensions: {dimensions}")
    given |= zip(arrays, aligned, strict=True)
    return pandas_beside_xarray(align_pandas(given, complete=True))
