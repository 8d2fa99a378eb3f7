"""The walk of a fluid that changes on its way. Each pipe is integrated by Runge and Kutta."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise

from rheoduct.reference._fluids import Fluid
from rheoduct.reference._fluids.changing import ChangingFluid
from rheoduct.reference._line.developed import TurbulentLaw
from rheoduct.reference._line.element import GRAVITY, Element, Place
from rheoduct.reference._line.heat import Heater, film
from rheoduct.reference._line.pipe import Run, decay_length, own_dose
from rheoduct.reference._line.pump import AnyPump
from rheoduct.reference._line.stream import Stream
from rheoduct.reference._line.walk import Point, Walk

_State = tuple[float, float, float]  # The temperature, the loss and the weight that is lifted.


class ChangingWalk(Walk):
    """With `after`, its pressures are those of a restart after that flow has stood for so long."""

    def __init__(
        self,
        elements: Sequence[Element],
        law: TurbulentLaw,
        fluid: ChangingFluid,
        flow: float,
        backwards: bool = False,
        after: float | None = None,
        pieces: int = 1,
    ) -> None:
        self.fluid, self.flow, self.elements = fluid, flow, elements
        self._changing, self._law, self._pieces = fluid, law, pieces
        self._backwards, self._after = backwards, after
        self._sign = -1 if backwards else 1
        self._capacity = getattr(fluid, "heat_capacity", None) or math.inf
        self._mass_flow = flow * fluid.density
        self.kelvin = self._standing = getattr(fluid, "temperature", math.nan)
        self._loss = self._kinetic = self.gain = self._age = 0.0
        # Each batch has its own dose: what is left of it, and what has been added.
        self._doses: list[Callable[[float, Fluid], float]] = []
        self._points = [Point(*self._start(), 0.0, math.inf, self._dose(0.0), self.kelvin)]

        runs = [element for element in elements if isinstance(element, Run)]
        sizes = [x.length * x.section.area if isinstance(x, Run) else 0.0 for x in elements]
        passed = accumulate((isinstance(x, Run) for x in elements), initial=0)
        stepped = set()
        stages: list[tuple[Element | None, float, Run | None, Run | None]] = []
        for element, volume, k in zip(
            elements, accumulate(sizes, initial=0.0), passed, strict=False
        ):
            before, following = [None, *runs][k], [*runs, None][k]
            if element._changes_bore:
                stepped.add(k)
            if (
                element is following
                and before
                and k not in stepped
                and before.section != following.section
            ):
                stages.append((None, volume, before, following))
            stages.append((element, volume, before, following))
        for stage, volume, before, following in stages[:: self._sign]:
            if isinstance(stage, Run):
                self._pass_run(stage, volume)
            else:
                self._pass_point(stage, volume, before, following)

    def loss(self) -> float:
        return self._loss

    def kinetic(self) -> float:
        return self._kinetic

    def points(self) -> Iterator[Point]:
        return iter(self._points)

    def _dose(self, volume: float) -> float:
        fluid = self._changing._local(volume, self.kelvin)
        dose = own_dose(fluid)
        for change in self._doses:
            dose = change(dose, fluid)
        return dose

    def _flow_of(self, fluid: Fluid) -> float:
        return self.flow if math.isnan(self.kelvin) else self._mass_flow / fluid.density

    def _pass_point(self, element: Element | None, volume: float, *runs: Run | None) -> None:
        """Without an element, the bore changes there with no loss."""

        def spent(kelvin: float, moves: bool) -> tuple[float, float, float, Place]:
            fluid = self._changing._local(volume, kelvin)
            flow = self._flow_of(fluid) * moves
            before, after = (
                Stream(self._law, fluid, x.section, x.roughness, flow) if x else None for x in runs
            )
            place = Place(fluid, flow, self._backwards, before, after, self._dose(volume))
            heads = [x.velocity_head if x else 0.0 for x in (before, after)]
            kinetic = heads[1] - heads[0] if element is None or element._changes_bore else 0.0
            if element is None:
                return 0.0, kinetic, 0.0, place
            gain = element._gain(fluid, self._sign * flow)
            return element._loss(place), kinetic + element._kinetic(place), gain, place

        loss, kinetic, gain, place = spent(self.kelvin, True)
        wasted = loss
        if isinstance(element, AnyPump) and self._sign * place.flow > 0:
            wasted = max(gain, 0) / element._efficiency(place.fluid, place.flow) - gain
        self.kelvin += wasted / (place.fluid.density * self._capacity) if self.flow else 0.0
        if isinstance(element, Heater):
            added = (
                (element.power or 0.0) / (self._mass_flow * self._capacity) if self.flow else 0.0
            )
            self.kelvin = element.outlet_temperature or self.kelvin + added
        if element is None or element._changes_bore or isinstance(element, AnyPump | Heater):
            self._age = 0.0
        if element is not None:
            self._doses.append(element._dose_after)
        if self._after is not None:
            loss, kinetic, gain, _ = spent(self._standing, False)
        self._loss, self._kinetic, self.gain = (
            self._loss + loss,
            self._kinetic + kinetic,
            self.gain + gain,
        )
        last = self._points[-1]
        fall = last.fall + loss + kinetic - gain
        self._points.append(Point(*last[:2], fall, math.inf, self._dose(volume), self.kelvin))

    def _pass_run(self, run: Run, volume: float) -> None:
        around, area = run.surroundings, run.section.area
        points = [
            (x, z, around._at(k, z) if around else math.nan)
            for k, (x, z) in enumerate(run._points(self._pieces))
        ]
        fronts = [(front - volume) / area for front in self._changing._fronts()]
        start = self._points[-1] = self._points[-1]._replace(
            rating=min(self._points[-1].rating, run.rating)
        )
        entry = points[:: self._sign][0][0]
        state = (self.kelvin, 0.0, 0.0)
        for (x0, z0, t0), (x1, z1, t1) in pairwise(points[:: self._sign]):
            cuts = sorted(x for x in fronts if min(x0, x1) < x < max(x0, x1))[:: self._sign]
            for begin, end in pairwise([x0, *cuts, x1]):
                inside = volume + area * (begin + end) / 2

                def slopes(
                    way: float,
                    at: _State,
                    span: tuple[float, ...] = (x0, x1, z0, z1, t0, t1, inside),
                ) -> _State:
                    x0, x1, z0, z1, t0, t1, inside = span
                    ambient = t0 + (t1 - t0) * (entry + self._sign * way - x0) / (x1 - x0)
                    warming, loss, density = self._slopes(run, inside, way, at[0], ambient)
                    return warming, loss, GRAVITY * density * (z1 - z0) / abs(x1 - x0)

                state = _integrated(slopes, abs(begin - entry), abs(end - entry), state)
            if not self.flow and around and self._after is None:
                state = (t1, *state[1:])
            left = math.exp(-abs(x1 - entry) / decay_length(self._changing._entering()))
            fall = start.fall + state[1] + state[2]
            place = start.distance + x1, start.elevation + z1
            self._points.append(Point(*place, fall, run.rating, start.dose * left, state[0]))
        self.kelvin, self._loss = state[0], self._loss + state[1]
        self.gain -= self._sign * state[2]
        self._doses.append(run._dose_after)
        self._age += self._aging(run) * run.length

    def _aging(self, run: Run) -> float:
        """Of the thermal layer, for each metre: α/(VD²)."""
        conductivity = getattr(self.fluid, "conductivity", None) or 0.0
        heat_flow = (self._mass_flow or math.inf) * self._capacity
        return conductivity * run.section.area / (heat_flow * run.section.hydraulic_diameter**2)

    def _slopes(
        self, run: Run, volume: float, way: float, kelvin: float, ambient: float
    ) -> tuple[float, float, float]:
        """The warming and the loss for each metre, and the density, so far along the flow."""
        around, section = run.surroundings, run.section
        bore, perimeter = section.hydraulic_diameter, 4 * section.area / section.hydraulic_diameter
        if around and not self.flow and self._after is None:
            kelvin = ambient
        fluid = self._changing._local(volume, kelvin)
        stream = Stream(self._law, fluid, section, run.roughness, self._flow_of(fluid))
        stress = stream.mean_stress(self._dose(volume) * math.exp(-way / decay_length(fluid)), 0.0)
        outside = conductance = around._conductance(perimeter) if around else 0.0
        if around and around.overall_coefficient is None and self.flow:
            curve, conductivity = fluid._curve(), self._changing.conductivity  # type: ignore[attr-defined]
            speed, viscous = stream.state.speed, stream.state.stress - curve._yield_stress()
            rate = curve._rate(viscous, 8 * speed / bore)
            viscosity = curve.apparent_viscosity(rate)
            biot = outside * bore / (conductivity * perimeter)

            def thickening(share: float) -> float:
                wall = self._changing._local(volume, kelvin + share * (ambient - kelvin))
                return math.log(wall.stress(rate) / curve.stress(rate))

            nusselt, factor = film(
                stream.state.progress,
                stream.state.n_prime,
                fluid.density * speed * bore / viscosity,
                viscosity * self._capacity / conductivity,
                4 * stress / stream.velocity_head,
                self._age + self._aging(run) * way,
                biot,
                thickening,
            )
            stress, conductance = stress * factor, outside * nusselt / (nusselt + biot)
        warming = 0.0
        if self.flow and self._capacity < math.inf:
            lost = conductance * (kelvin - ambient) / self._mass_flow if around else 0.0
            warming = (4 * stress / (bore * fluid.density) - lost) / self._capacity
        if self._after is not None:
            self._standing = kelvin
            if outside:
                time = fluid.density * section.area * self._capacity / outside
                self._standing = ambient + (kelvin - ambient) * math.exp(-self._after / time)
            fluid = self._changing._local(volume, self._standing)
            stress = Stream(self._law, fluid, section, run.roughness, 0.0).state.stress
        return warming, 4 * stress / bore, fluid.density


def _integrated(
    slopes: Callable[[float, _State], _State], start: float, end: float, state: _State
) -> _State:
    """By the classical fourth-order step, checked against two of half its length."""

    def stepped(x: float, at: _State, first: _State, h: float) -> _State:
        def moved(share: float, by: _State) -> _State:
            return at[0] + share * h * by[0], at[1] + share * h * by[1], at[2] + share * h * by[2]

        second = slopes(x + h / 2, moved(0.5, first))
        third = slopes(x + h / 2, moved(0.5, second))
        fourth = slopes(x + h, moved(1, third))
        a, b, c = (
            p + 2 * (q + r) + s for p, q, r, s in zip(first, second, third, fourth, strict=True)
        )
        return moved(1 / 6, (a, b, c))

    h = end - start
    while start < end:
        first = slopes(start, state)
        h = min(h, end - start, 5 / abs(first[0]) if first[0] else math.inf)
        whole, half = stepped(start, state, first, h), stepped(start, state, first, h / 2)
        fine = stepped(start + h / 2, half, slopes(start + h / 2, half), h / 2)
        miss = abs(fine[1] - whole[1]) / (1e-7 * abs(fine[1] + first[1] * (end - start)) + 1e-300)
        miss = max(miss, abs(fine[0] - whole[0]) / 1e-5)  # Without a temperature it is NaN.
        if miss <= 1 or h < 1e-12 * end:
            start, state = end if h >= end - start else start + h, fine
        h *= min(max(0.8 * (miss + 1e-9) ** -0.2, 0.2), 4)
    return state
