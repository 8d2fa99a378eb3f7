"""The spline through a pump's points, as cpp/line/elements/pump.hpp reads it.

The slope at a point is that of the parabola through it and its neighbours. Unless all the points
lie on one parabola, Hyman's limiter then keeps each piece between its ends.
"""

from typing import Any

import numpy as np

from rheoduct._support.convert import Array, Values


def describe_curve(flows: list[Values], gains: list[Values]) -> dict[str, Any]:
    """Each item is one point's float, or its plain array of cases."""
    both = np.array(np.broadcast_arrays(*flows, *gains))
    x, y = both[: len(flows)], both[len(flows) :]
    widths = np.diff(x, axis=0)
    secants = np.diff(y, axis=0) / widths
    slopes = _slopes(x, y, widths, secants)
    before, beyond = np.minimum(slopes[0], 0), np.minimum(np.minimum(slopes[-1], secants[-1]), 0)

    # A parabola may peak between two points; any other curve peaks at one, or at no flow.
    turns = (slopes[:-1] > 0) & (slopes[1:] < 0)
    along = widths * slopes[:-1] * turns / np.where(turns, slopes[:-1] - slopes[1:], 1)
    tops = np.concatenate([y[:1] - before * x[:1], y[:-1] + slopes[:-1] * along / 2, y[-1:]])
    places = np.concatenate([0 * x[:1], x[:-1] + along, x[-1:]])
    peak = tops.max(axis=0)
    # Of the parabola that a search starts from: a mean of (peak - y)/x², weighted by the flow.
    bend = ((peak - y[1:]) / x[1:]).sum(axis=0) / x[1:].sum(axis=0)
    points = zip(flows, gains, slopes, strict=True)
    return {
        "points": [{"flow": flow, "gain": gain, "slope": slope} for flow, gain, slope in points],
        "slope_before": before,
        "slope_beyond": beyond,
        "peak": peak,
        "bend": bend,
        "peak_flow": np.take_along_axis(places, tops.argmax(axis=0)[None], axis=0)[0],
    }


def _slopes(x: Array, y: Array, widths: Array, secants: Array) -> Array:
    if len(x) == 2:
        return np.concatenate([secants, secants])
    bends = np.diff(secants, axis=0) / (x[2:] - x[:-2])
    first, last = secants[:1] - bends[:1] * widths[:1], secants[-1:] + bends[-1:] * widths[-1:]
    slopes = np.concatenate([first, secants[:-1] + bends * widths[:-1], last])

    parabola = y[0] + (x - x[0]) * (secants[0] + bends[0] * (x - x[1]))
    on_one = np.abs(parabola - y).max(axis=0) <= 1e-9 * y.max(axis=0)
    left, right = np.concatenate([secants[:1], secants]), np.concatenate([secants, secants[-1:]])
    most = 3 * np.minimum(np.abs(left), np.abs(right)) * (left * right > 0) * (left * slopes > 0)
    return np.asarray(np.where(on_one, slopes, np.clip(slopes, -most, most)))
