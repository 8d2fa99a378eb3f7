"""A pipe's surroundings, a heater, and the film of fluid at the wall."""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

from rheoduct.reference._line.element import Element
from rheoduct.reference._numerics import require, require_positive

# rheoduct's own fit to two-dimensional solutions of laminar flow.
_LAYER = (0.0217, 0.2229, 0.2491, -0.1588, 3.4508, 6.5493, 0.7451, 5.7667, 0.3252, 0.2681)


@dataclass(frozen=True)
class Surroundings:
    """What lies around a pipe. See `rheoduct.Surroundings`.

    Parameters
    ----------
    temperature : float
        In K.
    overall_coefficient, outside_coefficient : float, optional
        In W/(m² K), of the wetted wall and of the outermost layer.
    burial_depth, soil_conductivity : float, optional
        In m and W/(m K).
    layers : sequence of (thickness, conductivity)
        From the bore outwards.
    gradient : float, optional
        In K for each metre of depth below the pipe's inlet.
    variation : sequence of float, optional
        In K, at each point of a route.
    """

    temperature: float
    _: KW_ONLY
    overall_coefficient: float | None = None
    outside_coefficient: float | None = None
    burial_depth: float | None = None
    soil_conductivity: float | None = None
    layers: Sequence[tuple[float, float]] = ()
    gradient: float | None = None
    variation: Sequence[float] | None = None

    def __post_init__(self) -> None:
        require_positive("temperature", self.temperature)
        ways = self.overall_coefficient, self.outside_coefficient, self.burial_depth
        if sum(way is not None for way in ways) != 1:
            raise ValueError(
                "give an overall_coefficient, an outside_coefficient or a burial_depth"
            )

    def _at(self, point: int, height: float) -> float:
        added = 0.0 if self.variation is None else self.variation[point]
        return self.temperature + added - (self.gradient or 0.0) * height

    def _conductance(self, perimeter: float) -> float:
        """In W/(m K). Only an overall coefficient includes the film inside."""
        if self.overall_coefficient is not None:
            return self.overall_coefficient * perimeter
        diameter, resistance = perimeter / math.pi, 0.0
        for thickness, conductivity in self.layers:
            resistance += math.log(1 + 2 * thickness / diameter) / (2 * math.pi * conductivity)
            diameter += 2 * thickness
        if self.outside_coefficient is not None:
            return 1 / (resistance + 1 / (math.pi * diameter * self.outside_coefficient) + 1e-30)
        assert self.burial_depth is not None
        assert self.soil_conductivity
        ratio = 2 * self.burial_depth / diameter
        require(ratio > 1, "burial_depth", self.burial_depth, "more than the pipe's outer radius")
        return 1 / (resistance + math.acosh(ratio) / (2 * math.pi * self.soil_conductivity))


@dataclass(frozen=True, kw_only=True)
class Heater(Element):
    """Sets a temperature, or adds a power. See `rheoduct.Heater`.

    Parameters
    ----------
    outlet_temperature, power : float, optional
        One of them, in K or in W.
    label : str, optional
        A name for the element.
    """

    outlet_temperature: float | None = None
    power: float | None = None

    def __post_init__(self) -> None:
        if (self.outlet_temperature is None) == (self.power is None):
            raise ValueError("a Heater takes either an outlet_temperature or a power")


def film(
    progress: float,
    index: float,
    reynolds: float,
    prandtl: float,
    f: float,
    age: float,
    biot: float,
    thickening: Callable[[float], float],
) -> tuple[float, float]:
    """The film's Nusselt number, and its factor on the friction.

    `thickening` gives ln of the stress over the bulk's, some share of the way to the temperature of
    the surroundings. `age` is xα/(VD²), and `biot` the Nusselt number of all beyond the film.
    """
    c, n = _LAYER, min(max(index, 0.3), 1.5)
    thinning = (3 * n + 1) / (4 * n) - 1
    thick = (1 + (c[0] / (age + 2e-6)) ** 4) ** (-1 / 12)
    laminar = 3.657 * (1 + thinning) ** (1 / 3) / thick
    laminar *= 1 + c[1] * laminar / (laminar + biot)
    eighth, prandtl = min(f, 0.2) / 8, max(prandtl, 0.5)
    turbulent = eighth * (max(reynolds, 4000) - 1000) * prandtl
    turbulent /= 1 + 12.7 * math.sqrt(eighth) * (prandtl ** (2 / 3) - 1)

    def mixed(slow: float, fast: float) -> float:
        return float(slow ** (1 - progress) * fast**progress)

    s = min(max(thickening(biot / (mixed(laminar, turbulent) + biot)), -6), 6)
    laminar *= math.exp(-s * (c[2] + c[3] * thick) * (1 + c[4] * thinning))
    share = min(c[5] * thick * (1 + c[6] * thinning) / (1 + c[7] * thick), 0.99)
    slowed = (1 - share + share * math.exp(-s * (c[8] + c[9] * thick) / n)) ** -n
    power, nearer = 0.25 if s > 0 else 0.11, s
    for _ in range(3):
        corrected = turbulent * math.exp(-power * nearer)
        nearer = s * (turbulent + biot) / (corrected + biot)
    return mixed(laminar, corrected), mixed(slowed, math.exp(0.25 * nearer))
