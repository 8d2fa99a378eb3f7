"""The possible values of an argument, and the error that an impossible one gets."""

import math
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array
from rheoduct._support.errors import invalid_mode


class Domain(NamedTuple):
    """A closed interval. `requirement` completes "x must be ..."."""

    low: float
    high: float
    requirement: str

    def excludes(self, array: NDArray[Any]) -> NDArray[np.bool_]:
        """True where a value is impossible. NaN is not: it passes through in silence."""
        array = array.astype(np.float64, copy=False)
        return (array < self.low) | (array > self.high)


def between(low: float, high: float, requirement: str) -> Domain:
    """The open interval."""
    return Domain(math.nextafter(low, high), math.nextafter(high, low), requirement)


FINITE = between(-math.inf, math.inf, "finite")
POSITIVE = between(0, math.inf, "positive and finite")
NON_NEGATIVE = Domain(0, sys.float_info.max, "zero or positive, and finite")


def impossible(name: str, requirement: str, value: float, index: tuple[int, ...]) -> ValueError:
    place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
    return ValueError(f"{name} must be {requirement}; got {value!r}{place}")


def first_index(flags: NDArray[np.bool_]) -> tuple[int, ...]:
    return tuple(int(k) for k in np.unravel_index(np.argmax(flags), np.shape(flags)))


def reject(
    name: str, array: Array, bad: NDArray[np.bool_], requirement: str | Callable[..., str]
) -> Array:
    """Raise for the first element where `bad` holds; under errstate, turn those into NaN.

    `requirement` may be a function of that element's index, to quote another argument.
    """
    if not np.any(bad):
        return array
    if invalid_mode.get() == "nan":
        return np.where(bad, np.nan, array)
    index = first_index(bad)
    text = requirement if isinstance(requirement, str) else requirement(index)
    raise impossible(name, text, float(np.broadcast_to(array, np.shape(bad))[index]), index)


def checked(name: str, domain: Domain, array: Array) -> Array:
    """`array`, once its impossible elements have raised or become NaN."""
    if not array.size or (domain.low <= array.min() and array.max() <= domain.high):
        return array
    return reject(name, array, domain.excludes(array), domain.requirement)


def raise_first_impossible(name: str, domain: Domain, array: NDArray[Any]) -> None:
    """Search in pieces, so that a huge array needs no copy."""
    passed = 0
    flags: Any = ["external_loop", "buffered", "zerosize_ok"]
    for piece in np.nditer(array, flags, order="C", buffersize=1 << 16):
        values = np.asarray(piece)
        if (bad := domain.excludes(values)).any():
            offset = int(np.argmax(bad))
            index = tuple(int(k) for k in np.unravel_index(passed + offset, array.shape))
            raise impossible(name, domain.requirement, float(values[offset]), index)
        passed += values.size
