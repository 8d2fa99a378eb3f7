"""The splines through a pump's points, as cpp/line/elements/pump_curve.hpp reads them.

The slope at a point is that of the parabola through it and its neighbours. Unless all the points
lie on one parabola, Hyman's limiter then keeps each piece between its ends. In the lists of flows
and values, each item is one point's float, or its plain array of cases.
"""

from typing import Any

import numpy as np

from rheoduct._developed import Description
from rheoduct._support.convert import Array
from rheoduct._support.plain import Plain


class Spline:
    """Its arrays have the points along their first axis."""

    def __init__(
        self, flows: list[Plain], values: list[Plain], fewest_on_parabola: int = 3
    ) -> None:
        both = np.array(np.broadcast_arrays(*flows, *values))
        self._given = flows, values
        self.x, self.y = both[: len(flows)], both[len(flows) :]
        self.widths = np.diff(self.x, axis=0)
        self.secants = np.diff(self.y, axis=0) / self.widths
        self.slopes = self._find_slopes(len(flows) >= fewest_on_parabola)

    def described(self, slope_before: Plain, slope_beyond: Plain) -> Description:
        """With the slopes of the straight lines that continue it."""
        points = zip(*self._given, self.slopes, strict=True)
        return {
            "points": [{"flow": x, "value": y, "slope": slope} for x, y, slope in points],
            "slope_before": slope_before,
            "slope_beyond": slope_beyond,
        }

    def tops(self) -> tuple[Array, Array]:
        """The flow and the value at the end of each piece, or at its peak if it has one inside."""
        start, end = self.slopes[:-1], self.slopes[1:]
        turns = (start > 0) & (end < 0)
        along = self.widths * start / np.where(turns, start - end, 1)
        return (
            np.where(turns, self.x[:-1] + along, self.x[1:]),
            np.where(turns, self.y[:-1] + start * along / 2, self.y[1:]),
        )

    def at(self, flow: Plain) -> Plain:
        """It is held beyond its ends."""
        total = self.y[0]
        for k, (width, secant) in enumerate(zip(self.widths, self.secants, strict=True)):
            t = np.clip((flow - self.x[k]) / width, 0, 1)
            cubic = self.slopes[k] + self.slopes[k + 1] - 2 * secant
            quadratic = secant - self.slopes[k] - cubic
            total = total + width * t * (self.slopes[k] + t * (quadratic + t * cubic))
        return np.asarray(total)

    def _find_slopes(self, may_overshoot: bool) -> Array:
        x, y, widths, secants = self.x, self.y, self.widths, self.secants
        if len(x) == 2:
            return np.concatenate([secants, secants])
        bends = np.diff(secants, axis=0) / (x[2:] - x[:-2])
        first, last = secants[:1] - bends[:1] * widths[:1], secants[-1:] + bends[-1:] * widths[-1:]
        slopes = np.concatenate([first, secants[:-1] + bends * widths[:-1], last])

        parabola = y[0] + (x - x[0]) * (secants[0] + bends[0] * (x - x[1]))
        on_one = may_overshoot & (np.abs(parabola - y).max(axis=0) <= 1e-9 * y.max(axis=0))
        left = np.concatenate([secants[:1], secants])
        right = np.concatenate([secants, secants[-1:]])
        agree = (left * right > 0) & (left * slopes > 0)
        most = 3 * np.minimum(np.abs(left), np.abs(right)) * agree
        return np.asarray(np.where(on_one, slopes, np.clip(slopes, -most, most)))


def describe_gains(gains: Spline) -> Description:
    """Beyond its ends the curve does not rise."""
    x, y, slopes = gains.x, gains.y, gains.slopes
    before = np.minimum(slopes[0], 0)
    beyond = np.minimum(np.minimum(slopes[-1], gains.secants[-1]), 0)
    places, tops = gains.tops()
    shut_off = y[0] - before * x[0]
    peak = np.maximum(tops.max(axis=0), shut_off)
    rises = (tops > y[:-1]) | (slopes[1:] > 0)
    return gains.described(before, beyond) | {
        "peak": peak,
        "falls_from": (places * rises).max(axis=0),
        # Of the parabola that a search starts from: a mean of (peak - y)/x², weighted by the flow.
        "bend": ((peak - y[1:]) / x[1:]).sum(axis=0) / x[1:].sum(axis=0),
    }


def describe_efficiencies(curve: Spline) -> Description:
    """Below the first point it falls to zero with the flow, and beyond the last it is held."""
    return curve.described(curve.y[0] / np.where(curve.x[0] > 0, curve.x[0], np.inf), 0.0)


def describe_suction_heads(curve: Spline) -> Description:
    """Below the first point it is held, and beyond the last it does not fall."""
    return curve.described(0.0, np.maximum(np.maximum(curve.slopes[-1], curve.secants[-1]), 0))


def best_flow(efficiencies: Spline) -> Any:
    """Where the curve is highest, or midway between points that are equally high."""
    places, tops = (
        np.concatenate([ends[:1], found])
        for ends, found in zip((efficiencies.x, efficiencies.y), efficiencies.tops(), strict=True)
    )
    best = tops >= tops.max(axis=0) * (1 - 1e-14)
    with np.errstate(invalid="ignore"):  # A case with a NaN has no best.
        return (places * best).sum(axis=0) / best.sum(axis=0)
