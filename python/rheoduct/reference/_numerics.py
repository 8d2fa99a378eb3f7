"""The root finder and argument checks of the reference."""

import math
from collections.abc import Callable

from rheoduct._support.errors import ConvergenceError


def require(holds: bool, name: str, value: float, requirement: str) -> None:
    if not holds and not math.isnan(value):
        raise ValueError(f"{name} must be {requirement}; got {value!r}")


def require_positive(name: str, value: float) -> None:
    require(0 < value < math.inf, name, value, "positive and finite")


def positive_root(residual: Callable[[float], float], guess: float) -> float:
    """The zero of a function that rises over x > 0: secant steps, kept inside a bracket."""
    low, high = 0.0, math.inf
    previous, previous_value = guess * 1.05, residual(guess * 1.05)
    x = guess
    for _ in range(500):
        value = residual(x)
        if math.isnan(value):
            return math.nan
        if value < 0:
            low = x
        else:
            high = x
        slope = (value - previous_value) / (x - previous)
        step = -value / slope if slope > 0 else math.inf
        if abs(step) <= 1e-14 * x:
            return x + step
        if high - low <= 1e-15 * x:
            return x
        previous, previous_value = x, value
        if low < x + step < high:
            x += step
        elif high == math.inf:
            x *= 10
        else:
            x = math.sqrt(low) * math.sqrt(high) if low else x / 10
    raise ConvergenceError("the reference found no root")
