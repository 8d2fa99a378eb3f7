"""Turns one argument from a user into real numbers in SI units."""

import math
import numbers
import reprlib
import sys
from typing import Any, Protocol, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.ambiguous import doubts_of_pint
from rheoduct._support.errors import warn_that
from rheoduct._support.labels import is_instance as is_instance
from rheoduct._support.labels import is_labelled, pandas_values, same_labels


class HasArray(Protocol):
    """An array of NumPy, pandas, xarray or dask, or a pint quantity."""

    def __array__(self) -> Any: ...


# What a numeric argument may be.
Numbers: TypeAlias = SupportsFloat | HasArray | list[Any] | tuple[Any, ...] | range
# A float or any supported kind of array, mirroring the kinds that went in. As a union it would
# make a caller test the type of every result before using it.
Values: TypeAlias = Any
Array: TypeAlias = NDArray[np.float64]

_BARE = frozenset({float, int, np.float64})
_BASE_UNITS = {
    "[length]": "m",
    "[mass]": "kg",
    "[time]": "s",
    "[temperature]": "K",
    "[substance]": "mol",
    "[current]": "A",
    "[luminosity]": "cd",
}


def is_quantity(value: object) -> bool:
    """Whether `value` is a pint quantity, of any registry."""
    return hasattr(type(value), "m_as")


def unit_of(value: Values) -> Any:
    """The pint unit that `value` or its first item carries, in whatever container; or None."""
    if is_quantity(value):
        return value.units
    if isinstance(value, list | tuple):
        return unit_of(value[0]) if value else None
    if is_instance(value, "xarray", "DataArray", "Variable"):
        return unit_of(value.data)
    if is_instance(value, "pandas", "DataFrame"):
        return unit_of(value.iloc[:, 0]) if value.shape[1] else None
    if is_instance(value, "pandas", "Series", "Index"):
        return unit_of(value.array)
    return value.quantity.units if hasattr(type(value), "quantity") else None


def base_unit(unit: Any) -> str:
    """The SI unit of a pint unit's dimension, whichever system its registry prefers."""
    powers = sorted(unit.dimensionality.items())
    if not all(dimension in _BASE_UNITS for dimension, _ in powers):
        return str((1 * unit).to_root_units().units)
    return "*".join(
        _BASE_UNITS[dimension] + (f"**{power!r}" if power != 1 else "")
        for dimension, power in powers
    )


def in_si(name: str, value: Values, unit: str) -> Values:
    """`value` with the pint quantities in it converted to `unit`, in the same kind of container.

    pint takes a radian for 1. So a frequency, whose `unit` is ``"Hz"``, is made to count turns,
    and a shear rate, whose `unit` is ``"1/s"``, refuses a speed of rotation.
    """
    if type(value) in _BARE or type(value) is np.ndarray:
        return value
    if is_quantity(value):
        return _magnitude(name, value, unit)
    if isinstance(value, np.ndarray):
        if hasattr(value, "unit") or hasattr(value, "units"):
            raise TypeError(f"{name} carries units that are not pint's; pass it in SI without them")
    elif isinstance(value, list | tuple):
        if not _BARE.issuperset(map(type, value)):
            return _stacked(name, [in_si(name, item, unit) for item in value])
    elif is_instance(value, "pandas", "DataFrame"):
        if any(hasattr(dtype, "units") for dtype in value.dtypes):
            return value.apply(lambda column: in_si(name, column, unit))
    elif unit_of(value) is None:
        return value
    elif is_instance(value, "xarray", "DataArray", "Variable"):
        return value.copy(deep=False, data=_magnitude(name, value.data, unit))
    elif is_instance(value, "pandas", "Series"):
        return type(value)(in_si(name, value.array, unit), index=value.index, name=value.name)
    elif is_instance(value, "pandas", "Index"):
        return sys.modules["pandas"].Index(in_si(name, value.array, unit))
    else:
        return _magnitude(name, value.quantity, unit)
    return value


def _magnitude(name: str, quantity: Any, unit: str) -> Values:
    doubts = doubts_of_pint(quantity)
    if "[temperature]" in quantity.dimensionality and len(list(quantity.unit_items())) > 1:
        # The degree of J/(kg °C) is a difference, which pint sees only when it reads the unit.
        quantity = type(quantity)(quantity.magnitude, f"{quantity.units:D}")
    try:
        magnitude = quantity.m_as(unit)
    except TypeError:
        expected = f"convertible to {unit}" if unit else "dimensionless"
        hint = "".join(f". In pint, {doubt}" for doubt in doubts)
        got = f"got a quantity in {quantity.units}{hint}"
        raise TypeError(f"{name} must be {expected}; {got}") from None
    for doubt in doubts:
        warn_that("units", f"{name} was converted from {quantity.units}. In pint, {doubt}.", 1)
    if not isinstance(unit, str) or unit not in ("Hz", "1/s"):
        return magnitude
    root = type(quantity)(1.0, quantity.units).to_root_units()
    radians = dict(root.unit_items()).get("radian", 0)
    if radians and unit == "1/s":
        raise TypeError(
            f"{name} must be a shear rate in 1/s; got a speed of rotation in {quantity.units}. "
            "The instrument's geometry gives the factor from one to the other"
        )
    return magnitude / math.tau**radians if radians else magnitude


def _stacked(name: str, items: list[Values]) -> Values:
    """The items of a list, in a form whose masks and labels NumPy will not drop."""
    labelled = [item for item in items if is_labelled(item)]
    if not all(same_labels(labelled[0], other) for other in labelled[1:]):
        raise ValueError(
            f"the items of {name} have different labels, which a list cannot keep; "
            "join them first, with pandas.concat or xarray.concat"
        )
    if not any(is_instance(item, "numpy.ma", "MaskedArray") for item in items):
        return [pandas_values(item) for item in items] if labelled else items
    data = real_array(name, [real_array(name, item) for item in items])
    return np.ma.MaskedArray(data, [np.ma.getmaskarray(item) for item in items])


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
    if type(value) is np.ndarray:
        return real_array(name, value).astype(np.float64, copy=False)
    value = pandas_values(in_si(name, computed(value), unit))
    array = real_array(name, value).astype(np.float64, copy=False)
    if is_instance(value, "numpy.ma", "MaskedArray"):
        return np.where(np.ma.getmaskarray(value), np.nan, array)
    return array


def computed(value: Values) -> Values:
    """A dask collection's contents, with their labels or their mask; anything else, unchanged."""
    lazy = hasattr(type(value), "__dask_graph__") and value.__dask_graph__() is not None
    return value.compute() if lazy else value


def _is_real(item: object) -> bool:
    return isinstance(item, numbers.Real) or is_instance(item, "decimal", "Decimal")
