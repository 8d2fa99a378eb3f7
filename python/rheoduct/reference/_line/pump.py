"""Centrifugal and displacement pumps."""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

from rheoduct.reference._fluids import Fluid
from rheoduct.reference._line.element import GRAVITY, Element
from rheoduct.reference._line.pump_curve import Spline
from rheoduct.reference._numerics import require, require_non_negative, require_positive


class AnyPump(Element):
    """Drives the flow forwards, and destroys a dose."""

    efficiency: float
    speed_ratio: float

    def __post_init__(self) -> None:
        require(0 < self.efficiency <= 1, "efficiency", self.efficiency, "above 0 and at most 1")
        require_positive("speed_ratio", self.speed_ratio)

    def _runout(self) -> float:
        """The greatest flow of its curve."""
        raise NotImplementedError

    def _efficiency(self, fluid: Fluid, flow: float) -> float:
        """Hydraulic over shaft power."""
        raise NotImplementedError

    def _dose_after(self, dose: float, fluid: Fluid) -> float:
        return 0.0


@dataclass(frozen=True)
class Pump(AnyPump):
    """Gains the head ``s² h(Q/s)``, derated by ANSI/HI 9.6.7. See `rheoduct.Pump`.

    h is a cubic spline that follows a parabola exactly and otherwise does not overshoot its points.
    Beyond them it is a straight line that does not rise.

    Parameters
    ----------
    flow_rate : sequence of float
        Two or more rising flows, in m³/s.
    head : sequence of float
        The head at each, in m.
    efficiency : float
        Above 0 and at most 1.
    speed_ratio : float
        s, the speed over that of the curve; positive.
    efficiency_curve : sequence of float, optional
        The efficiency at each flow.
    npsh_required : float or sequence of float, optional
        Accepted as the fast pump accepts it, and not used.
    speed_rpm : float, optional
        The speed of the curves. With `efficiency_curve`, the pump is derated.
    stages, count : int
        The impellers that share the head, and the pumps that share the flow.
    head_ratio : float
        The share of its curve's head that it gives.
    efficiency_flows, npsh_flows : sequence of float, optional
        The flows of those two curves, if they are not `flow_rate`.
    label : str, optional
        A name for the element.
    """

    flow_rate: Sequence[float]
    head: Sequence[float]
    efficiency: float = 1.0
    speed_ratio: float = 1.0
    efficiency_curve: Sequence[float] | None = None
    npsh_required: float | Sequence[float] | None = None
    speed_rpm: float | None = None
    stages: float = 1
    count: float = 1
    _: KW_ONLY
    head_ratio: float = 1.0
    efficiency_flows: Sequence[float] | None = None
    npsh_flows: Sequence[float] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive("head_ratio", self.head_ratio)
        if self.speed_rpm is not None:
            require_positive("speed_rpm", self.speed_rpm)
        for name in ("stages", "count"):
            number = getattr(self, name)
            require(number >= 1 and number % 1 == 0, name, number, "a whole number, 1 or more")
        _ = self._heads, self._efficiencies  # They check their points.

    @cached_property
    def _heads(self) -> Spline:
        return Spline("head", self.flow_rate, self.head)

    @cached_property
    def _efficiencies(self) -> Spline | None:
        if self.efficiency_curve is None:
            return None
        flows = self.flow_rate if self.efficiency_flows is None else self.efficiency_flows
        return Spline("efficiency", flows, self.efficiency_curve, 4)

    def _runout(self) -> float:
        return self.flow_rate[-1] * self.speed_ratio * self.count

    def _derating(self, fluid: Fluid) -> tuple[float, float]:
        """C_Q and C_η."""
        if self._efficiencies is None or self.speed_rpm is None:
            return 1.0, 1.0
        best, speed = self._efficiencies.highest(), self.speed_ratio
        stokes = 1e6 * fluid.apparent_viscosity(1000) / fluid.density
        head, flow = speed**2 * self._heads.at(best) / self.stages, 3600 * speed * best
        b = 16.5 * stokes**0.5 * head**0.0625 / (flow**0.375 * (speed * self.speed_rpm) ** 0.25)
        b = min(b, 1000, math.exp(min(3 * (stokes / 1.1 - 1), 10)))  # Water is never derated.
        if b <= 1:
            return 1.0, 1.0
        return math.pow(2.71, -0.165 * math.log10(b) ** 3.15), math.pow(b, -0.0547 * b**0.69)

    def _gain(self, fluid: Fluid, flow: float) -> float:
        heads, of_flow = self._heads, self._derating(fluid)[0]
        on_water = flow / (self.speed_ratio * self.count * of_flow)
        ends = min(heads.slopes[0], 0), min(heads.slopes[-1], heads.secants[-1], 0)
        head = heads.at(on_water, *ends) * self.speed_ratio**2 * self.head_ratio
        if self._efficiencies:
            share = min(max(on_water, 0), self.flow_rate[-1]) / self._efficiencies.highest()
            head *= max(1 - (1 - of_flow) * share**0.75, 1e-3)
        return fluid.density * GRAVITY * head

    def _efficiency(self, fluid: Fluid, flow: float) -> float:
        if not (curve := self._efficiencies):
            return self.efficiency
        of_flow, of_efficiency = self._derating(fluid)
        before = curve.values[0] / curve.flows[0] if curve.flows[0] else 0.0
        return of_efficiency * curve.at(flow / (self.speed_ratio * self.count * of_flow), before)


@dataclass(frozen=True)
class DisplacementPump(AnyPump):
    """Delivers ``flow_rate − slip · Δp``, up to its relief. See `rheoduct.DisplacementPump`.

    Parameters
    ----------
    flow_rate : float
        What it displaces, in m³/s, positive.
    slip : float
        In m³/s for each Pa across it, zero or positive.
    max_pressure : float
        The pressure across it at which its relief opens, in Pa.
    efficiency : float
        Its mechanical efficiency, above 0 and at most 1.
    speed_ratio : float
        The speed over that at which it displaces `flow_rate`.
    npsh_required : float, optional
        Accepted as the fast pump accepts it, and not used.
    label : str, optional
        A name for the element.
    """

    flow_rate: float
    slip: float = 0.0
    max_pressure: float = math.inf
    _: KW_ONLY
    efficiency: float = 1.0
    speed_ratio: float = 1.0
    npsh_required: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive("flow_rate", self.flow_rate)
        require_non_negative("slip", self.slip)
        require(not self.max_pressure <= 0, "max_pressure", self.max_pressure, "positive")

    def _runout(self) -> float:
        return self.flow_rate * self.speed_ratio

    def _gain(self, fluid: Fluid, flow: float) -> float:
        """The most that it gives at that flow."""
        slipped = self._runout() - flow
        return min(slipped / self.slip if self.slip else math.inf, self.max_pressure)

    def _efficiency(self, fluid: Fluid, flow: float) -> float:
        return self.efficiency * flow / self._runout()


@dataclass(frozen=True)
class _Working(AnyPump):
    """A displacement pump whose pressure is known."""

    pump: DisplacementPump
    pressure: float
    efficiency = speed_ratio = 1.0

    def _gain(self, fluid: Fluid, flow: float) -> float:
        return self.pressure

    def _efficiency(self, fluid: Fluid, flow: float) -> float:
        return self.pump._efficiency(fluid, flow)


def most_displaced(elements: Sequence[Element]) -> float:
    """The greatest flow that the displacement pumps let pass; infinite if there is none."""
    pumps = [x for x in elements if isinstance(x, DisplacementPump)]
    most = min((pump._runout() for pump in pumps), default=math.inf)
    for pump in pumps:
        agrees = bool(pump.slip) or pump._runout() <= most * (1 + 1e-6)
        require(agrees, "flow_rate", pump._runout(), "that of the other displacement pump")
    return most


def at_work(
    elements: Sequence[Element], fluid: Fluid, flow: float, drop: Callable[[list[Element]], float]
) -> list[Element]:
    """With a pressure for each displacement pump, such that `drop` is zero if they can do that."""
    pumps = {k: x for k, x in enumerate(elements) if isinstance(x, DisplacementPump)}
    possible = 0 <= flow <= most_displaced(elements) * (1 + 1e-6)
    require(possible, "flow_rate", flow, "from 0 to what the pump displaces")
    most = {k: pump._gain(fluid, min(flow, pump._runout())) for k, pump in pumps.items()}
    free = [k for k, pump in pumps.items() if flow >= pump._runout() * (1 - 1e-6 * (not pump.slip))]
    fixed = {k: 0.0 if k in free else pressure for k, pressure in most.items()}
    require(sum(fixed.values()) < math.inf, "flow_rate", flow, "what the pump displaces")

    def given(pressures: dict[int, float]) -> list[Element]:
        return [
            _Working(pumps[k], pressures[k]) if k in pumps else x for k, x in enumerate(elements)
        ]

    lack = drop(given(fixed)) if free else 0.0
    limits = {k: min(most[k], 1e100) for k in free}
    for k, limit in limits.items():
        share = limit / sum(limits.values()) if limit else 0.0
        fixed[k] = lack / len(free) if lack < 0 else min(lack * share, limit)
    return given(fixed)
