"""The bore at which a whole line, fittings included, has a given pressure drop."""

from collections.abc import Callable
from typing import Any

import numpy as np

import rheoduct as rd
from rheoduct._support.errors import collect_range_warnings

_TOLERANCE = 1e-11
_MOST_STEPS = 100
_TYPICAL_VELOCITY = 1.5


def size_line(line_of: Callable[[Any], Any], fluid: Any, flow_rate: Any, pressure_drop: Any) -> Any:
    """The diameter for each case, or NaN where there is none.

    The loss is nearly a power of the diameter, so secant steps on the logarithms take few
    evaluations. A bracket guards them at the kinks where the regime changes.
    """
    with collect_range_warnings(), np.errstate(all="ignore"):
        wide = line_of(1e3)
        weight = wide.pressure_drop(fluid, 0.0)
        allowed = np.where(
            (pressure_drop > weight) & (flow_rate > 0), pressure_drop - weight, np.nan
        )
        narrowest = np.array(1e-9)
        for element in wide.elements:
            narrowest = np.maximum(narrowest, 2.001 * getattr(element, "roughness", 0))

        def excess(log_diameter: Any) -> Any:
            drop = line_of(np.exp(log_diameter)).pressure_drop(fluid, flow_rate)
            return np.log(np.maximum(drop - weight, 1e-300) / allowed)

        start = 0.5 * np.log(4 * flow_rate / (np.pi * _TYPICAL_VELOCITY))
        diameter = np.exp(_falling_root(excess, start, np.log(narrowest)))
    # Once more, for the range warnings of the answer rather than those of the search.
    line_of(diameter).pressure_drop(fluid, flow_rate)
    return diameter[()]


def _falling_root(function: Callable[[Any], Any], start: Any, least: Any) -> Any:
    x = np.maximum(start, least)
    y = function(x)
    low, high, slope = np.array(-np.inf), np.array(np.inf), np.array(-5.0)
    for _ in range(_MOST_STEPS):
        low, high = np.where(y > 0, x, low), np.where(y < 0, x, high)
        active = (np.abs(y) > _TOLERANCE) & (high - low > _TOLERANCE) & (high > least)
        if not active.any():
            return np.where(np.isnan(y) | (high <= least), np.nan, x)
        step = x + np.clip(-y / slope, -3, 3)
        step = np.where((step > low) & (step < high), step, 0.5 * (low + high))
        next_x = np.where(active, np.maximum(step, least), x)
        next_y = function(next_x)
        slope = np.clip((next_y - y) / (next_x - x), -20, -0.5)
        x, y = next_x, next_y
    raise rd.ConvergenceError("the search for the diameter did not converge")
