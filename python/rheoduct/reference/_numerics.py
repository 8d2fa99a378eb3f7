"""The root finders, the quadrature and the argument checks of the reference."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from rheoduct._support.errors import ConvergenceError

Function = Callable[[float], float]

# Kronrod's 15-point rule on [-1, 1]: each node ±x, its weight, and its weight in Gauss's 7-point
# rule. The centre is counted twice, and so has half its weights.
_KRONROD = (
    (0.991455371120812639, 0.022935322010529225, 0.0),
    (0.949107912342758525, 0.063092092629978553, 0.129484966168869693),
    (0.864864423359769073, 0.104790010322250184, 0.0),
    (0.741531185599394440, 0.140653259715525919, 0.279705391489276668),
    (0.586087235467691130, 0.169004726639267903, 0.0),
    (0.405845151377397167, 0.190350578064785410, 0.381830050505118945),
    (0.207784955007898468, 0.204432940075298892, 0.0),
    (0.0, 0.209482141084727828 / 2, 0.417959183673469388 / 2),
)


def require(holds: bool, name: str, value: float, requirement: str) -> None:
    if not holds and not math.isnan(value):
        raise ValueError(f"{name} must be {requirement}; got {value!r}")


def require_positive(name: str, value: float) -> None:
    require(0 < value < math.inf, name, value, "positive and finite")


def require_non_negative(name: str, value: float) -> None:
    require(0 <= value < math.inf, name, value, "zero or positive, and finite")


def require_finite(name: str, value: float) -> None:
    require(math.isfinite(value), name, value, "finite")


def rising_root(
    residual: Function,
    guess: float,
    slope: float = 1.0,
    low: float = -math.inf,
    high: float = math.inf,
) -> float:
    """The zero of a rising function of order 1: secant steps, kept inside a bracket.

    `slope` is an estimate for the first step. `low` and `high` must have the zero between them.
    """
    x, reach = guess, 2.0
    previous = previous_value = math.nan
    last_step = step_before = math.inf
    for count in range(300):
        value = residual(x)
        if math.isnan(value):
            return math.nan
        if value == 0:
            return x
        if value < 0:
            low = x
        else:
            high = x
        if count:
            slope = (value - previous_value) / (x - previous)
        step = -value / slope if 0 < slope < math.inf else math.copysign(math.inf, -value)
        tolerance = 1e-14 * max(abs(x), 1)
        # A secant from far away says little about the distance that is left.
        if abs(step) <= tolerance and (abs(last_step) < 1e-2 or abs(value) < 1e-13):
            return x + step
        if high - low <= tolerance:
            return x
        if high - low == math.inf:
            step = math.copysign(min(max(abs(step), tolerance), reach), step)
            reach *= 2
        elif not (low < x + step < high and abs(step) < abs(step_before) / 2):
            step = (low + high) / 2 - x
        previous, previous_value, step_before, last_step = x, value, last_step, step
        x += step
    raise ConvergenceError("the reference found no root")


def positive_root(residual: Function, guess: float) -> float:
    """The same for a nearly straight function of x > 0: twice as quick on the friction laws."""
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


def hermite(t: float, start: float, end: float, start_slope: float, end_slope: float) -> float:
    """The cubic with these values and slopes at t = 0 and 1."""
    tilt = t * (1 - t) * (start_slope * (1 - t) - end_slope * t)
    return start + (end - start) * t * t * (3 - 2 * t) + tilt


def integral(function: Function, edges: Sequence[float]) -> float:
    """From the first edge to the last, halving the panels until two rules agree on each."""
    panels = [_panel(function, start, end) for start, end in pairwise(edges)]
    # The error is that of Gauss's rule. Kronrod's, which is returned, is far smaller.
    allowed = 1e-10 * sum(abs(value) for _, _, value, _ in panels)
    total = 0.0
    for _ in range(10_000 + len(panels)):
        if not panels:
            return total
        start, end, value, error = panels.pop()
        if error > allowed:
            middle = (start + end) / 2
            panels += [_panel(function, start, middle), _panel(function, middle, end)]
        else:
            total += value
    raise ConvergenceError("the reference's quadrature did not converge")


def _panel(function: Function, start: float, end: float) -> tuple[float, float, float, float]:
    centre, half = (start + end) / 2, (end - start) / 2
    kronrod = gauss = 0.0
    for node, kronrod_weight, gauss_weight in _KRONROD:
        pair = function(centre - half * node) + function(centre + half * node)
        kronrod += kronrod_weight * pair
        gauss += gauss_weight * pair
    return start, end, half * kronrod, abs(half * (kronrod - gauss))
