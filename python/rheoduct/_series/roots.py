"""The search for the fluid, or the flow, that stands at a node of a series."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array
from rheoduct._support.errors import ConvergenceError

_REACH, _MOST_STEPS = 300.0, 200


def rising_root(
    trial: Callable[[Array], tuple[Array, NDArray[np.bool_]]], x: Array, sought: str
) -> Array:
    """Newton's method, within a bracket. `trial` gives the step, and where one is still needed."""
    low, high, last = (np.full(x.shape, end) for end in (-_REACH, _REACH, np.inf))
    for _ in range(_MOST_STEPS):
        with np.errstate(all="ignore"):
            step, open_ = trial(x)
            low, high = np.where(step >= 0, x, low), np.where(step <= 0, x, high)
            closed = (low > -_REACH) & (high < _REACH)
            # Rounding may keep the function from its target, however narrow the bracket.
            if not np.any(open_ := open_ & ~(closed & (high - low < 1e-11))):
                return x
            stalls = closed & (np.abs(step) > last / 2)
            step = np.where(
                (low < x + step) & (x + step < high) & ~stalls, step, (low + high) / 2 - x
            )
            x, last = np.where(open_, x + step, x), np.abs(step)
    raise ConvergenceError(
        f"{sought} was not found, so the laminar flow in this section cannot be followed; check "
        "that the fluid's parameters are in SI units and of ordinary size"
    )
