"""The line as a row of nodes, and its march through time."""

import math
from bisect import bisect
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from rheoduct.reference._fluids import Fluid
from rheoduct.reference._fluids.changing import Batches, ThermalFluid
from rheoduct.reference._line.element import GRAVITY
from rheoduct.reference._line.line import Line
from rheoduct.reference._line.pipe import Run
from rheoduct.reference._line.pump import AnyPump, Pump
from rheoduct.reference._line.walk import ATMOSPHERE
from rheoduct.reference._numerics import require, require_positive
from rheoduct.reference.surge._events import Oscillation, PumpTrip, ValveClosure
from rheoduct.reference.surge._members import Impeller, Member, Steady
from rheoduct.reference.surge._node import Cavity, Node

Event = ValveClosure | PumpTrip | Oscillation


class Surge(NamedTuple):
    """At the event. See `rheoduct.surge.Surge`."""

    highest: float
    lowest: float
    time: list[float] | None
    pressure: list[float] | None
    flow_rate: list[float] | None


def wave_speed(
    bulk_modulus: float,
    density: float,
    diameter: float,
    wall_thickness: float,
    elastic_modulus: float,
    poisson_ratio: float = 0.3,
) -> float:
    """Korteweg's speed in an anchored pipe. See `rheoduct.surge.wave_speed`.

    Parameters
    ----------
    bulk_modulus, density : float
        Of the fluid, in Pa and kg/m³.
    diameter, wall_thickness : float
        In m.
    elastic_modulus, poisson_ratio : float
        Of the wall; the first is in Pa.

    Returns
    -------
    float
        In m/s.
    """
    c = 2 * wall_thickness / diameter * (1 + poisson_ratio)
    c += (1 - poisson_ratio**2) * diameter / (diameter + wall_thickness)
    give = 1 / bulk_modulus + c * diameter / (elastic_modulus * wall_thickness)
    return 1 / math.sqrt(density * give)


def simulate(
    line: Line,
    fluid: Fluid,
    flow_rate: float,
    event: Event,
    duration: float,
    *,
    inlet_pressure: float,
    vapour_pressure: float = 0.0,
    reaches: int = 50,
    unsteady_friction: bool = True,
    history: bool = True,
    progress: bool | None = False,
) -> Surge:
    """The pressure at an event. See `rheoduct.surge.simulate`.

    It takes no displacement pump and no fluid that changes its temperature, and a cavity sees the
    ground at its own node only.

    Parameters
    ----------
    line : Line
    fluid : Fluid
    flow_rate : float
        In m³/s, positive.
    event : ValveClosure, PumpTrip or Oscillation
    duration : float
        In s.
    inlet_pressure, vapour_pressure : float
        Absolute, in Pa.
    reaches : int
    unsteady_friction, history : bool
    progress : bool, optional
        Accepted as the fast one accepts it, and not used.

    Returns
    -------
    Surge
        With ``highest``, ``lowest``, ``time``, ``pressure`` and ``flow_rate``.
    """
    if isinstance(fluid, ThermalFluid | Batches):
        raise TypeError("the reference's surge takes a fluid that does not change along the line")
    require_positive("flow_rate", flow_rate)
    require_positive("duration", duration)
    row = _Row(Steady(line, fluid, flow_rate), event, reaches, unsteady_friction, vapour_pressure)
    row.start(inlet_pressure)
    times = [k * row.step for k in range(max(math.ceil(duration / row.step - 1e-9), 1) + 1)]
    pressures, flows = [row.event_pressure()], [flow_rate]
    for time in times[1:]:
        row.advance(time)
        pressures.append(row.event_pressure())
        flows.append(row.nodes[row.watched].flow)
    kept = (times, pressures, flows) if history else (None, None, None)
    return Surge(max(pressures), min(pressures), *kept)


def _share_out(crossings: list[float], reaches: int) -> list[int]:
    """Each reach goes to the pipe that has the most of it."""
    edges = [0.0, *(reaches * x / sum(crossings) for x in accumulate(crossings))]
    counts = [0] * len(crossings)
    for k in range(reaches):
        parts = [round(min(end, k + 1) - max(start, k), 9) for start, end in pairwise(edges)]
        counts[parts.index(max(parts))] += 1
    return counts


def _height(pipe: Run, share: float) -> float:
    points, x = pipe._points(1), share * pipe.length
    k = min(bisect(points, (x, math.inf)), len(points) - 1)
    (x0, z0), (x1, z1) = points[k - 1 : k + 1]
    return z0 + (z1 - z0) * (x - x0) / (x1 - x0)


class _Row:
    """Pressures are piezometric. Every second node moves at a time, and the event's moves last."""

    def __init__(
        self, steady: Steady, event: Event, reaches: int, remembers: bool, vapour: float
    ) -> None:
        self.steady, self.event, self._vapour = steady, event, vapour
        self.nodes, self._level = [Node()], 0.0
        density, pipes = steady.fluid.density, steady.line._pipes()
        speeds = [pipe.wave_speed or math.nan for pipe in pipes]
        require(sum(speeds) > 0, "wave_speed", math.nan, "given for every pipe")
        crossings = [pipe.length / a for pipe, a in zip(pipes, speeds, strict=True)]
        impedances = [density * a / x.section.area for x, a in zip(pipes, speeds, strict=True)]
        counts, self.step = _share_out(crossings, reaches), 2 * sum(crossings) / reaches
        host = next(b for b, count in zip(impedances, counts, strict=True) if count)

        places = []  # The node, the members before it and the level, behind each driven pump.
        k, is_stepped = 0, True
        for number, element in enumerate(steady.line.elements):
            members = self.nodes[-1].members
            if isinstance(element, Run):
                if not is_stepped:
                    members.append(Member(partial(steady.between, pipes[k - 1], element)))
                weights = steady.weights(number, self.step) if remembers else lambda ago: 0.0
                whole = Member(partial(steady.along_pipe, number, 0, 1), weights)
                if counts[k]:
                    host = impedances[k]
                    self._add_pipe(
                        number, element, whole, counts[k], host, density * speeds[k] ** 2
                    )
                else:
                    whole.inertia = crossings[k] * max(impedances[k] - host, 0) / self.step
                    members.append(whole)
                self._level += density * GRAVITY * element.rise
                k, is_stepped = k + 1, False
            elif isinstance(element, AnyPump):
                if not isinstance(element, Pump):
                    raise TypeError("the reference's surge takes centrifugal pumps only")
                trips = isinstance(event, PumpTrip) and event.pump in (None, element.label)
                inertia = event.inertia if trips and isinstance(event, PumpTrip) else math.inf
                members.append(Impeller(element, steady, inertia))
                if trips or isinstance(event, Oscillation):
                    places.append((len(self.nodes) - 1, len(members), self._level))
            else:
                members.append(Member(partial(steady.in_fitting, number)))
                is_stepped |= element._changes_bore

        self._is_at_outlet = not isinstance(event, PumpTrip) and getattr(event, "at", "") != "inlet"
        if self._is_at_outlet:
            places = [(reaches, len(self.nodes[-1].members), self._level)]
        self.watched, self._passed, self._event_level = (*places, (0, 0, 0.0))[0]

    def _add_pipe(
        self, number: int, pipe: Run, whole: Member, count: int, impedance: float, modulus: float
    ) -> None:
        for k in range(count + 1):
            start, end = max(k - 0.5, 0) / count, min(k + 0.5, count) / count
            if k:
                self.nodes.append(Node(impedances=[impedance, 0.0]))
            node, loss = self.nodes[-1], partial(self.steady.along_pipe, number, start, end)
            node.members.append(Member(loss, whole.weights, end - start))
            weight = self.steady.fluid.density * GRAVITY * _height(pipe, k / count)
            cavity = Cavity(modulus, self._vapour + self._level + weight)
            if k < count:
                node.impedances[1] = impedance
            if 0 < k < count:
                node.inner = cavity
            else:
                node.outer[k == 0] = cavity

    def start(self, inlet_pressure: float) -> None:
        flow, pressure = self.steady.flow, inlet_pressure
        self.waves = [inlet_pressure]  # The ends' pressures are the first and the last.
        for k, node in enumerate(self.nodes):
            for member in node.members:
                member.flow = flow
            node.flow, node.falls = flow, [member.fall(flow) for member in node.members]
            node.sides = pressure, (pressure := pressure - sum(node.falls))
            gases = zip((*node.outer, node.inner), (*node.sides, sum(node.sides) / 2), strict=True)
            for gas, there in gases:
                if gas:
                    is_full = there > gas.floor
                    require(is_full, "inlet_pressure", inlet_pressure, "enough to fill the line")
                    gas.volume = gas.volume_at(there)
            self.waves.append(pressure + (-1) ** (k + self.watched) * node.impedances[1] * flow)

        event, node = self.event, self.nodes[self.watched]
        if isinstance(event, Oscillation):
            node.imposed = lambda time: flow * event._ratio_at(time)
        elif isinstance(event, ValveClosure):
            behind = ATMOSPHERE if event.back_pressure is None else event.back_pressure
            speed = flow / self.steady.line._pipes()[-1].section.area
            taken = max(pressure - self._level - behind, 0.1 * self.steady.fluid.density * speed**2)
            self.waves[-1] -= taken
            node.imposed = lambda time: None if event._opening_at(time) else 0.0
            node.members.append(Member(partial(self._in_valve, event, taken / flow**2)))

    def _in_valve(self, valve: ValveClosure, resistance: float, flow: float) -> float:
        return resistance * flow * abs(flow) / valve._opening_at(self._time) ** 2

    def advance(self, time: float) -> None:
        for lag in (1, 0):
            self._time = time - lag * self.step / 2
            for k in range((self.watched + lag) % 2, len(self.nodes), 2):
                node, (arriving, returning) = self.nodes[k], self.waves[k : k + 2]
                node.advance(self._time, arriving, returning, self.steady.flow)
                self.waves[k] = 2 * node.sides[0] - arriving
                self.waves[k + 1] = 2 * node.sides[1] - returning

    def event_pressure(self) -> float:
        node = self.nodes[self.watched]
        if self._is_at_outlet:
            pressure = node.sides[0] - sum(node.falls[: self._passed])
        else:
            pressure = node.sides[1] + sum(node.falls[self._passed :])
        return max(pressure - self._event_level, self._vapour)
