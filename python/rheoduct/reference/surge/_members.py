"""What a flow passes through at a node. Each gives the fall of the piezometric pressure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import count

from rheoduct.reference._fluids import Fluid
from rheoduct.reference._line.line import Line
from rheoduct.reference._line.pipe import Run
from rheoduct.reference._line.pump import Pump
from rheoduct.reference._line.walk import Walk
from rheoduct.reference._numerics import rising_root

_RESTING = 256.0  # A pump's flow over its speed, in steady shares, beyond which it is at rest.


class Steady:
    """The line's losses at any flow. The dose at each place is that of a forward flow."""

    def __init__(self, line: Line, fluid: Fluid, flow: float) -> None:
        self.line, self.fluid, self.flow = line, fluid, flow
        self.walk: Callable[[float], Walk] = cache(lambda q: line._walk(fluid, abs(q), q < 0))

    def along_pipe(self, number: int, start: float, end: float, flow: float) -> float:
        pipe, place = self.walk(abs(flow)).steps[number]
        assert isinstance(pipe, Run)
        lost = (pipe._loss_over(share * pipe.length, place) for share in (end, start))
        return math.copysign(next(lost) - next(lost), flow)

    def in_fitting(self, number: int, flow: float) -> float:
        element, place = self.walk(abs(flow)).steps[number]
        if not element._changes_bore:
            return math.copysign(element._loss(place), flow)
        if flow < 0:
            place = self.walk(flow).steps[-1 - number][1]
        before, after = (x.velocity_head if x else 0.0 for x in (place.before, place.after))
        return math.copysign(element._loss(place), flow) + element._kinetic(place) + after - before

    def between(self, first: Run, second: Run, flow: float) -> float:
        """Where the bore changes with no step."""
        gained = second.section.area**-2 - first.section.area**-2
        return self.fluid.density * flow**2 / 2 * gained

    def weights(self, number: int, step: float) -> Callable[[int], float]:
        """A pipe's unsteady loss for each m³/s by which its flow changed so many steps ago."""
        pipe, place = self.walk(self.flow).steps[number]
        assert isinstance(pipe, Run)
        assert place.before
        state, curve, bore = (
            place.before.state,
            self.fluid._curve(),
            pipe.section.hydraulic_diameter,
        )
        viscosity = state.stress / curve._rate(state.stress - curve._yield_stress(), 1.0)
        re = min(max(curve.density * state.speed * bore / viscosity, 2e3), 1e8)
        b = re ** math.log10(15.29 / re**0.0567) / 12.86
        span = 4 * viscosity * step / (curve.density * bore**2)
        scale = 16 * viscosity * pipe.length / (bore**2 * pipe.section.area)

        @cache
        def integral(steps: int) -> float:
            if state.progress > 0.5:
                return math.erf(math.sqrt(b * steps * span)) / (2 * math.sqrt(b))
            return _zielke_integral(steps * span) if steps else 0.0

        return lambda ago: scale * (integral(ago + 1) - integral(ago)) / span


def _zielke_integral(tau: float) -> float:
    """Of Σ exp(−j²τ) over the zeros j of J₂, for which Σ 1/j² is 1/12. The zeros are McMahon's."""
    total = 1 / 12
    for k in count(1):
        beta = (k + 0.75) * math.pi
        zero = beta - 15 / (8 * beta) - 1620 / (8 * beta) ** 3
        zero = (5.135622301840683, 8.417244140399866, 11.61984117214906, zero)[min(k, 4) - 1]
        if zero**2 * tau > 40:
            break
        total -= math.exp(-(zero**2) * tau) / zero**2
    return total


@dataclass
class Member:
    """A loss, with what it remembers of the changes of the flow."""

    loss: Callable[[float], float]
    weights: Callable[[int], float] = lambda ago: 0.0
    share: float = 1.0  # Of the pipe that has those weights.
    inertia: float = 0.0  # Over the time step.
    flow: float = 0.0
    changes: list[float] = field(default_factory=list)
    recalled: float = 0.0

    def fall(self, flow: float) -> float:
        instant = self.share * self.weights(0) + self.inertia
        return (self.loss(flow) if flow else 0.0) + instant * (flow - self.flow) + self.recalled

    def prepare(self, time: float) -> None:
        past = enumerate(reversed(self.changes), start=1)
        self.recalled = self.share * sum(self.weights(ago) * change for ago, change in past)

    def finish(self, flow: float) -> None:
        self.changes.append(flow - self.flow)
        self.flow = flow


class Impeller(Member):
    """A centrifugal pump, whose speed is a share of its steady one."""

    def __init__(self, pump: Pump, steady: Steady, inertia: float) -> None:
        super().__init__(lambda flow: 0.0)
        self._pump, self._steady, self._inertia = pump, steady, inertia
        self._slowness, self._time = 1.0, 0.0
        self._run_out = math.inf
        if self._curve(_RESTING) < 0:
            self._run_out = rising_root(lambda x: -self._curve(x), 2.0, self._curve(0), 1, _RESTING)

    def _curve(self, x: float) -> float:
        return self._pump._gain(self._steady.fluid, x * self._steady.flow)

    def _power(self, x: float) -> float:
        flow = max(x, 1e-9) * self._steady.flow
        efficiency = self._pump._efficiency(self._steady.fluid, flow)
        return self._curve(x) * flow / max(efficiency, 1e-300) / self._pump.count

    def fall(self, flow: float) -> float:
        speed, x = 1 / self._slowness, flow / self._steady.flow
        similar = min(x / speed, _RESTING) if speed else _RESTING
        gain = self._curve(similar)
        if similar > self._run_out:
            gain = min(gain, self._curve(0) * (1 - (similar / self._run_out) ** 2))
        return -gain * ((speed + x) / (1 + similar)) ** 2

    def prepare(self, time: float) -> None:
        if self._inertia == 0:
            self._slowness = math.inf
        elif self._inertia < math.inf:
            x = min(self.flow / self._steady.flow * self._slowness, self._run_out, _RESTING)
            passed = [x ** (k / 20) for k in range(21)] if x > 1 else [x]
            power = max(*map(self._power, passed), self._power(1) / 2)
            assert self._pump.speed_rpm
            turning = self._pump.speed_rpm * self._pump.speed_ratio * math.pi / 30
            self._slowness += (time - self._time) * power / (self._inertia * turning**2)
        self._time = time
