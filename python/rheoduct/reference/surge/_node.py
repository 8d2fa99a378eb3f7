"""A node, at which the waves of two reaches meet."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from rheoduct.reference._numerics import rising_root
from rheoduct.reference.surge._members import Impeller, Member

_VOID_FRACTION, _ATMOSPHERE, _ONSET = 1e-7, 101325.0, 50e3


@dataclass
class Cavity:
    """Its volume is in Pa: the change of the node's pressure that would fill it in a step."""

    modulus: float  # ρa²
    floor: float  # The piezometric pressure at which the fluid boils.
    volume: float = 0.0

    def volume_at(self, pressure: float) -> float:
        gas = _VOID_FRACTION * _ATMOSPHERE * self.modulus / 2
        return gas * max(1 / (pressure - self.floor) - 1 / _ONSET, 0)

    def pressure(self, liquid: float) -> float:
        """It exceeds that of a node full of liquid by what the cavity grows."""
        collapsed = liquid - self.volume - self.floor
        if collapsed >= _ONSET:
            return liquid - self.volume
        gas = _VOID_FRACTION * _ATMOSPHERE * self.modulus / 2
        half = (collapsed - gas / _ONSET) / 2
        root = math.sqrt(half**2 + gas)
        return self.floor + (half + root if half > 0 else gas / (root - half))


@dataclass
class Node:
    """An end of the line has no impedance on its outer side."""

    members: list[Member] = field(default_factory=list)
    impedances: list[float] = field(default_factory=lambda: [0.0, 0.0])
    # Inside a pipe it has one cavity. Otherwise it has one at the end of each pipe.
    inner: Cavity | None = None
    outer: list[Cavity | None] = field(default_factory=lambda: [None, None])
    imposed: Callable[[float], float | None] = lambda time: None
    flow: float = 0.0
    sides: tuple[float, float] = (0.0, 0.0)  # The pressures.
    falls: list[float] = field(default_factory=list)

    def advance(self, time: float, arriving: float, returning: float, unit: float) -> None:
        for member in self.members:
            member.prepare(time)

        def liquid(flow: float) -> tuple[float, float]:
            return arriving - self.impedances[0] * flow, returning + self.impedances[1] * flow

        def sides(flow: float) -> tuple[float, float]:
            pairs = zip(self.outer, liquid(flow), strict=True)
            before, behind = (gas.pressure(p) if gas else p for gas, p in pairs)
            return before, behind

        def surplus(flow: float) -> float:
            before, behind = sides(flow)
            falls = sum(member.fall(flow) for member in self.members)
            return (falls + behind - before) / (sum(self.impedances) * unit)

        # Between the two trickles lies all that a yield stress or a check valve holds.
        flow, trickle = self.imposed(time), 1e-14
        has_check_valve = any(isinstance(member, Impeller) for member in self.members)
        for sign in (1,) if has_check_valve else (1, -1):

            def rising(x: float, sign: int = sign) -> float:
                return sign * surplus(sign * x * unit)

            if flow is None and rising(trickle) < 0:
                guess = max(abs(self.flow) / unit, 1e-3)
                flow = sign * unit * rising_root(rising, guess, low=trickle, high=1e3)
        self.flow = flow or 0.0

        self.sides = sides(self.flow)
        for gas, pressure, plain in zip(self.outer, self.sides, liquid(self.flow), strict=True):
            if gas:
                gas.volume += pressure - plain
        if self.inner:
            lift = self.inner.pressure((arriving + returning) / 2) - (arriving + returning) / 2
            self.inner.volume += lift
            self.sides = self.sides[0] + lift, self.sides[1] + lift
        self.falls = [member.fall(self.flow) for member in self.members]
        for member in self.members:
            member.finish(self.flow)
