"""A stream's way through the elements of a line, and the pressure at each point of it."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from rheoduct.reference._fluids import Fluid
from rheoduct.reference._line.developed import TurbulentLaw
from rheoduct.reference._line.element import GRAVITY, Element, Place
from rheoduct.reference._line.pipe import Run, decay_length, own_dose
from rheoduct.reference._line.steps import Entrance, Exit
from rheoduct.reference._line.stream import Stream

ATMOSPHERE = 101325.0
PIECES = 64  # Of a straight pipe in which the friction changes.


class Point(NamedTuple):
    distance: float
    elevation: float
    fall: float  # Of the static pressure of a full line, below that at the inlet.
    rating: float
    dose: float
    temperature: float = math.nan


class Profile(NamedTuple):
    """A line at one flow, with a list over its points for each field. See `rheoduct.Profile`."""

    distance: list[float]
    elevation: list[float]
    pressure: list[float]
    head: list[float]
    slack: list[bool]
    margin: list[float]
    dose_wppm: list[float]
    temperature: list[float]


class Walk:
    """One flow, of zero or more, through the elements in the order in which it meets them."""

    def __init__(
        self,
        elements: Sequence[Element],
        law: TurbulentLaw,
        fluid: Fluid,
        flow: float,
        backwards: bool = False,
    ) -> None:
        self.fluid, self.flow, self.elements = fluid, flow, elements
        runs = [element for element in elements if isinstance(element, Run)]
        streams = [Stream(law, fluid, run.section, run.roughness, flow) for run in runs]
        kinds = {type(element) for element in elements}
        self._entering = 0.0 if Entrance in kinds else streams[0].velocity_head
        self._leaving = 0.0 if Exit in kinds else streams[-1].velocity_head

        neighbours = [None, *streams, None]
        passed = accumulate(int(isinstance(element, Run)) for element in elements)
        order = list(zip(elements, passed, strict=True))
        self.steps: list[tuple[Element, Place]] = []
        dose = own_dose(fluid)
        for element, k in reversed(order) if backwards else order:
            place = Place(fluid, flow, backwards, neighbours[k], neighbours[k + 1], dose)
            self.steps.append((element, place))
            dose = element._dose_after(dose, fluid)

    def loss(self) -> float:
        """The pressure that is dissipated."""
        return sum(element._loss(place) for element, place in self.steps)

    def kinetic(self) -> float:
        """The outlet's kinetic energy less the inlet's."""
        shape = sum(element._kinetic(place) for element, place in self.steps)
        return self._leaving - self._entering + shape

    def points(self) -> Iterator[Point]:
        """Of a forward flow: the inlet, the end of each element, and the points of each run."""
        fluid, weight = self.fluid, self.fluid.density * GRAVITY
        decay = decay_length(fluid)
        here, head = Point(*self._start(), 0.0, math.inf, own_dose(fluid)), self._entering
        section = None  # That the stream has just left, unless a step has led it into the next.
        for element, place in self.steps:
            if not isinstance(element, Run):
                yield here
                fall = element._loss(place) + element._kinetic(place)
                fall -= element._gain(fluid, self.flow)
                if element._changes_bore:
                    entered = place.after.velocity_head if place.after else 0.0
                    fall, head, section = fall + entered - head, entered, None
                dose = element._dose_after(place.dose, fluid)
                here = Point(here.distance, here.elevation, here.fall + fall, math.inf, dose)
                continue
            assert place.before
            if section not in (None, element.section):
                yield here
                gained = place.before.velocity_head - head
                here = here._replace(fall=here.fall + gained, rating=math.inf)
            head, section = place.before.velocity_head, element.section
            start = here = here._replace(rating=min(here.rating, element.rating))
            for x, z in element._points(PIECES if decay < math.inf else 1)[1:]:
                yield here
                fall = start.fall + element._loss_over(x, place) + weight * z
                dose = place.dose * math.exp(-x / decay)
                here = Point(start.distance + x, start.elevation + z, fall, element.rating, dose)
        yield here

    def profile(self, outlet_pressure: float, vapour_pressure: float) -> Profile:
        """From the outlet back, the pressure is what the next point needs, or the vapour's."""
        points = list(self.points())
        pressures, slack = [outlet_pressure], [False]
        for point, following in zip(points[-2::-1], points[:0:-1], strict=True):
            needed = pressures[0] + following.fall - point.fall
            pressures.insert(0, max(needed, vapour_pressure))
            slack.insert(0, needed < vapour_pressure)
        gauges = [(p - ATMOSPHERE, point) for p, point in zip(pressures, points, strict=True)]
        return Profile(
            [point.distance for point in points],
            [point.elevation for point in points],
            pressures,
            [point.elevation + gauge / (self.fluid.density * GRAVITY) for gauge, point in gauges],
            slack,
            [point.rating - gauge for gauge, point in gauges],
            [point.dose for point in points],
            [point.temperature for point in points],
        )

    def _start(self) -> tuple[float, float]:
        """The inlet's distance and elevation, as the first survey counts them."""
        length = rise = 0.0
        for element in self.elements:
            if isinstance(element, Run):
                if origin := element._origin():
                    return max(origin[0] - length, 0.0), origin[1] - rise
                length, rise = length + element.length, rise + element.rise
        return 0.0, 0.0
