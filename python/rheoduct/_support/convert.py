"""Turns one argument from a user into real numbers in SI units."""

import numbers
import reprlib
import sys
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# A number, a sequence or any supported kind of array; results mirror the kind that went in.
Values: TypeAlias = Any
Array: TypeAlias = NDArray[np.float64]


def is_instance(value: object, module: str, *classes: str) -> bool:
    """`isinstance` for a library that is not imported unless the user has done so."""
    loaded = sys.modules.get(module)
    return any(isinstance(value, getattr(loaded, name, ())) for name in classes)


def in_si(name: str, value: Values, unit: str) -> Values:
    """The magnitude of a pint quantity in `unit`; anything without units, unchanged."""
    if hasattr(type(value), "m_as"):
        try:
            return value.m_as(unit)
        except TypeError:
            expected = f"convertible to {unit}" if unit else "dimensionless"
            raise TypeError(f"{name} must be {expected}; got a quantity in {value.units}") from None
    if isinstance(value, np.ndarray):
        if hasattr(value, "unit") or hasattr(value, "units"):
            raise TypeError(f"{name} carries units that are not pint's; pass it in SI without them")
    elif isinstance(value, list | tuple):
        if "pint" in sys.modules and not set(map(type, value)) <= {float, int}:
            return [in_si(name, item, unit) for item in value]
    elif is_instance(value, "pandas", "Series") and hasattr(value.array, "quantity"):
        magnitudes = in_si(name, value.array.quantity, unit)
        return type(value)(magnitudes, index=value.index, name=value.name)
    return value


def real_array(name: str, value: Values) -> NDArray[Any]:
    """`value` as an array of a real dtype, without a copy where it is one already."""
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is not a regular array: {error}") from None
    if array.dtype.kind in "fiub":
        return array
    if array.dtype.kind == "O" and all(map(_is_real, array.flat)):
        try:
            return array.astype(np.float64)
        except OverflowError:
            raise ValueError(f"{name} is too large for a float") from None
    kind = {"c": "complex numbers", "U": "text", "S": "text"}.get(array.dtype.kind)
    got = reprlib.repr(value) + (f" ({kind})" if kind else "")
    raise TypeError(f"{name} must be a real number or an array of real numbers; got {got}")


def as_floats(name: str, value: Values, unit: str = "") -> Array:
    """A plain float64 array in SI, NaN where masked: for arguments that do not broadcast."""
    value = in_si(name, value, unit)
    if is_instance(value, "xarray", "DataArray"):
        value = in_si(name, value.data, unit)
    array = real_array(name, value).astype(np.float64, copy=False)
    if is_instance(value, "numpy.ma", "MaskedArray"):
        return np.where(np.ma.getmaskarray(value), np.nan, array)
    return array


def _is_real(item: object) -> bool:
    return isinstance(item, numbers.Real) or is_instance(item, "decimal", "Decimal")
