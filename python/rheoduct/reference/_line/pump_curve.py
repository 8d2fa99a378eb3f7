"""The spline through the points of a pump's curve."""

from collections.abc import Sequence
from itertools import pairwise

from rheoduct.reference._numerics import hermite, require, require_finite, require_non_negative


class Spline:
    """Cubic, exact for a parabola, and otherwise without overshoot."""

    def __init__(
        self, name: str, flows: Sequence[float], values: Sequence[float], fewest_exact: int = 3
    ) -> None:
        if not len(flows) == len(values) >= 2:
            raise ValueError(f"a Pump needs two or more flow rates, and a {name} for each")
        for flow, value in zip(flows, values, strict=True):
            require_non_negative("flow_rate", flow)
            require_finite(name, value)
        for lower, higher in pairwise(flows):
            require(higher > lower, "flow_rate", higher, "above the flow rate before it")
        self.flows, self.values = flows, values
        points = pairwise(zip(flows, values, strict=True))
        self.secants = [(h1 - h0) / (q1 - q0) for (q0, h0), (q1, h1) in points]
        self.slopes = self._find_slopes(len(flows) >= fewest_exact)

    def at(self, flow: float, slope_before: float = 0.0, slope_beyond: float = 0.0) -> float:
        flows, values, slopes = self.flows, self.values, self.slopes
        if not flow > flows[0]:
            return values[0] + slope_before * (flow - flows[0])
        if flow >= flows[-1]:
            return values[-1] + slope_beyond * (flow - flows[-1])
        k = sum(flow >= point for point in flows) - 1
        width = flows[k + 1] - flows[k]
        t = (flow - flows[k]) / width
        return hermite(t, values[k], values[k + 1], width * slopes[k], width * slopes[k + 1])

    def highest(self) -> float:
        """The flow at its peak, or midway between points that are equally high."""
        for (q0, s0), (q1, s1) in pairwise(zip(self.flows, self.slopes, strict=True)):
            if s0 > 0 > s1:
                return q0 + (q1 - q0) * s0 / (s0 - s1)
        top = max(self.values)
        tied = [q for q, value in zip(self.flows, self.values, strict=True) if value == top]
        return (tied[0] + tied[-1]) / 2

    def _parabola(self, first: int, flow: float) -> tuple[float, float]:
        """The value and slope of the parabola through three points in a row."""
        q0, q1, q2 = self.flows[first : first + 3]
        secant = self.secants[first]
        bend = (self.secants[first + 1] - secant) / (q2 - q0)
        value = self.values[first] + (flow - q0) * (secant + bend * (flow - q1))
        return value, secant + bend * (2 * flow - q0 - q1)

    def _find_slopes(self, may_overshoot: bool) -> list[float]:
        flows, values, secants = self.flows, self.values, self.secants
        if len(flows) == 2:
            return secants * 2
        last = len(flows) - 3
        slopes = [self._parabola(min(max(k - 1, 0), last), q)[1] for k, q in enumerate(flows)]
        misfit = max(abs(self._parabola(0, q)[0] - h) for q, h in zip(flows, values, strict=True))
        if may_overshoot and misfit <= 1e-9 * max(map(abs, values)):
            return slopes
        for k, slope in enumerate(slopes):  # Hyman's filter
            beside = secants[max(k - 1, 0) : k + 1]
            if all(slope * secant > 0 for secant in beside):
                slopes[k] = min(slope, *(3 * secant for secant in beside), key=abs)
            else:
                slopes[k] = 0.0
        return slopes
