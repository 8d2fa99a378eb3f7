"""A pump, from points of its curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from rheoduct.reference._fluids import Fluid
from rheoduct.reference._line.element import GRAVITY, Element
from rheoduct.reference._numerics import (
    hermite,
    require,
    require_finite,
    require_non_negative,
    require_positive,
)


@dataclass(frozen=True)
class Pump(Element):
    """Gains the head ``s² h(Q/s)``, and destroys a dose. See `rheoduct.Pump`.

    h is a cubic spline that follows a parabola exactly and otherwise does not overshoot its points.
    Beyond them it is a straight line that does not rise.

    Parameters
    ----------
    flow_rate : sequence of float
        Two or more rising flows, in m³/s.
    head : sequence of float
        The head at each, in m.
    efficiency : float
        Above 0 and at most 1. It does not enter a pressure.
    speed_ratio : float
        s, the speed over that of the curve; positive.
    label : str, optional
        A name for the element.
    """

    flow_rate: Sequence[float]
    head: Sequence[float]
    efficiency: float = 1.0
    speed_ratio: float = 1.0

    def __post_init__(self) -> None:
        if not len(self.flow_rate) == len(self.head) >= 2:
            raise ValueError("a Pump needs two or more flow rates, and a head for each")
        for flow, head in zip(self.flow_rate, self.head, strict=True):
            require_non_negative("flow_rate", flow)
            require_finite("head", head)
        for lower, higher in pairwise(self.flow_rate):
            require(higher > lower, "flow_rate", higher, "above the flow rate before it")
        require(0 < self.efficiency <= 1, "efficiency", self.efficiency, "above 0 and at most 1")
        require_positive("speed_ratio", self.speed_ratio)

    def _gain(self, density: float, flow: float) -> float:
        return density * GRAVITY * self.speed_ratio**2 * self._curve(flow / self.speed_ratio)

    def _dose_after(self, dose: float, fluid: Fluid) -> float:
        return 0.0

    def _curve(self, flow: float) -> float:
        flows, heads, slopes = self.flow_rate, self.head, self._slopes
        if not flow > flows[0]:
            return heads[0] + min(slopes[0], 0) * (flow - flows[0])
        if flow >= flows[-1]:
            return heads[-1] + min(slopes[-1], self._secants[-1], 0) * (flow - flows[-1])
        k = sum(flow >= point for point in flows) - 1
        width = flows[k + 1] - flows[k]
        t = (flow - flows[k]) / width
        return hermite(t, heads[k], heads[k + 1], width * slopes[k], width * slopes[k + 1])

    @cached_property
    def _secants(self) -> list[float]:
        points = pairwise(zip(self.flow_rate, self.head, strict=True))
        return [(h1 - h0) / (q1 - q0) for (q0, h0), (q1, h1) in points]

    def _parabola(self, first: int, flow: float) -> tuple[float, float]:
        """The value and slope of the parabola through three points in a row."""
        q0, q1, q2 = self.flow_rate[first : first + 3]
        secant = self._secants[first]
        bend = (self._secants[first + 1] - secant) / (q2 - q0)
        value = self.head[first] + (flow - q0) * (secant + bend * (flow - q1))
        return value, secant + bend * (2 * flow - q0 - q1)

    @cached_property
    def _slopes(self) -> list[float]:
        flows, heads, secants = self.flow_rate, self.head, self._secants
        if len(flows) == 2:
            return secants * 2
        last = len(flows) - 3
        slopes = [self._parabola(min(max(k - 1, 0), last), q)[1] for k, q in enumerate(flows)]
        misfit = max(abs(self._parabola(0, q)[0] - h) for q, h in zip(flows, heads, strict=True))
        if misfit <= 1e-9 * max(map(abs, heads)):
            return slopes
        for k, slope in enumerate(slopes):  # Hyman's filter
            beside = secants[max(k - 1, 0) : k + 1]
            if all(slope * secant > 0 for secant in beside):
                slopes[k] = min(slope, *(3 * secant for secant in beside), key=abs)
            else:
                slopes[k] = 0.0
        return slopes
