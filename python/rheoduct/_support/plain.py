"""Floats and plain arrays: what the code behind `record.apply` sees."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypeVar

import numpy as np

from rheoduct._support.convert import Array, Values, computed
from rheoduct._support.labels import is_instance
from rheoduct._support.record import Record, apply, map_arrays

Plain: TypeAlias = float | Array
_Result = TypeVar("_Result")


def apply_whole(
    function: Callable[..., tuple[Array, _Result]],
    records: Mapping[str, Record],
    arguments: Mapping[str, tuple[Values, str]],
) -> tuple[Values, _Result]:
    """`apply`, for a function that gives a number for each case and something more of any shape.

    The numbers come back in the kind of container that came in. Dask's are computed first.
    """
    results = []

    def first(*plain: Any) -> Array:
        numbers, result = function(*plain)
        results.append(result)
        return numbers

    records = {k: map_arrays(lambda _, x: computed(x), k, record) for k, record in records.items()}
    cases = apply(first, records, {k: (computed(x), unit) for k, (x, unit) in arguments.items()})
    if len(results) != 1:
        raise TypeError("give this a DataArray for each parameter, not a Dataset of several")
    return cases, results[0]


def with_axis(cases: Values, values: np.ndarray, name: str) -> Values:
    """`values`, whose last axis is one more than those of `cases`, with their labels or mask."""
    if is_instance(cases, "xarray", "DataArray"):
        return type(cases)(values, cases.coords, (*cases.dims, name))
    if np.ma.isMaskedArray(cases):
        hidden = np.broadcast_to(np.ma.getmaskarray(cases)[..., None], values.shape)
        return np.ma.MaskedArray(values, hidden.copy())
    return values
