"""A pipeline, and the questions asked of it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rheoduct.reference._fluids import Fluid, PolymerSolution
from rheoduct.reference._fluids.changing import ChangingFluid
from rheoduct.reference._fluids.slurry import SettlingSlurry
from rheoduct.reference._line import wall
from rheoduct.reference._line.api_13d import Api13D
from rheoduct.reference._line.changing_walk import ChangingWalk
from rheoduct.reference._line.developed import Conduit, TurbulentLaw, WallLaw
from rheoduct.reference._line.element import Element
from rheoduct.reference._line.pipe import Run
from rheoduct.reference._line.pump import AnyPump, DisplacementPump, at_work, most_displaced
from rheoduct.reference._line.walk import ATMOSPHERE, PIECES, Profile, Walk
from rheoduct.reference._numerics import require, require_finite, rising_root
from rheoduct.reference._sections import Circle

TURBULENT_LAWS: dict[str, TurbulentLaw] = {
    "dodge_metzner": WallLaw(wall.dodge_metzner),
    "wilson_thomas": WallLaw(wall.wilson_thomas),
    "api_13d": Api13D(),
}
_LN_FLOWS = (-230.0, 115.0)  # A flow below 1e-100 m³/s is none, and one above 1e50 is impossible.


@dataclass(frozen=True)
class Line:
    """Elements in the order of a positive flow. See `rheoduct.Line`.

    Parameters
    ----------
    elements : iterable of Element
        The reference's pipes, fittings, steps, nozzles, pumps and injections; at least one pipe.
    turbulent_law : {"dodge_metzner", "wilson_thomas", "api_13d"}
        The friction of turbulent flow.

    Examples
    --------
    >>> from rheoduct.reference import Circle, Fitting, Line, Newtonian, Pipe
    >>> line = Line([Pipe(100, Circle(0.05), roughness=4.5e-5), Fitting(k=0.9)])
    >>> round(line.pressure_drop(Newtonian(viscosity=1e-3, density=1000), 0.002))
    25037
    """

    elements: Iterable[Element]
    turbulent_law: str = "dodge_metzner"

    def __post_init__(self) -> None:
        object.__setattr__(self, "elements", tuple(self.elements))
        if self.turbulent_law not in TURBULENT_LAWS:
            names = ", ".join(TURBULENT_LAWS)
            raise ValueError(f"turbulent_law must be one of {names}; got {self.turbulent_law!r}")
        total, passed, stepped = len(self._pipes()), 0, False
        for number, element in enumerate(self.elements):
            if not isinstance(element, Element):
                raise TypeError(f"elements[{number}] must be the reference's; got {element!r}")
            if where := element._misplaced(passed, total - passed):
                raise ValueError(f"elements[{number}] must stand {where}")
            if stepped and element._changes_bore:
                raise ValueError(f"elements[{number}] must be the only change of bore there")
            stepped = element._changes_bore or (stepped and not isinstance(element, Run))
            passed += isinstance(element, Run)
        if not total:
            raise ValueError("a Line needs at least one Pipe")

    def pressure_drop(
        self,
        fluid: Fluid,
        flow_rate: float,
        *,
        outlet_pressure: float | None = None,
        vapour_pressure: float = 0.0,
    ) -> float:
        """Static pressure at the inlet minus the outlet.

        Parameters
        ----------
        fluid : Fluid
            One of the reference's fluids.
        flow_rate : float
            In m³/s; a negative flow runs from the last element to the first.
        outlet_pressure, vapour_pressure : float, optional
            Absolute, in Pa. With the outlet's, the line may run slack.

        Returns
        -------
        float
            In Pa: losses, elevation and the change of velocity head, less what pumps add.
        """
        require_finite("flow_rate", flow_rate)
        if (line := self._at_work(fluid, flow_rate, outlet_pressure, vapour_pressure)) is not self:
            return line.pressure_drop(
                fluid, flow_rate, outlet_pressure=outlet_pressure, vapour_pressure=vapour_pressure
            )
        loss, kinetic = self._loss_and_kinetic(fluid, abs(flow_rate), flow_rate < 0)
        friction = math.copysign(loss, flow_rate) if flow_rate else 0.0
        full = friction + kinetic - self._gain(fluid, flow_rate)
        if outlet_pressure is None or flow_rate < 0:
            return full
        return max(full, self._crest_drop(fluid, flow_rate) + vapour_pressure - outlet_pressure)

    def restart_pressure(
        self,
        fluid: Fluid,
        *,
        flow_rate: float | None = None,
        after: float = math.inf,
        outlet_pressure: float | None = None,
        vapour_pressure: float = 0.0,
    ) -> float:
        """The limit of `pressure_drop` as a forward flow stops.

        Parameters
        ----------
        fluid : Fluid
            One of the reference's fluids.
        flow_rate, after : float, optional
            For a `ThermalFluid`: the flow before the stop in m³/s, and the time since in s.
        outlet_pressure, vapour_pressure : float, optional
            Absolute, in Pa. With the outlet's, the line may run slack.

        Returns
        -------
        float
            In Pa.
        """
        if isinstance(fluid, ChangingFluid):
            given = tuple(self.elements), self._law(fluid), fluid, flow_rate or 0.0
            falls = [x.fall for x in ChangingWalk(*given, after=after, pieces=16).points()]
            crest = -math.inf if outlet_pressure is None else vapour_pressure - outlet_pressure
            return max(falls[-1], max(falls) + crest)
        full = self._loss_and_kinetic(fluid, 0.0, False)[0] - self._gain(fluid, 0.0)
        if outlet_pressure is None:
            return full
        return max(full, self._crest_drop(fluid, 0.0) + vapour_pressure - outlet_pressure)

    def shutdown_time(
        self,
        fluid: Fluid,
        flow_rate: float,
        pressure_drop: float = 0.0,
        *,
        outlet_pressure: float | None = None,
        vapour_pressure: float = 0.0,
    ) -> float:
        """The longest that the line may stand, and still be restarted.

        Parameters
        ----------
        fluid : ThermalFluid
            The reference's.
        flow_rate, pressure_drop : float
            The flow before the stop in m³/s, and the drop that is available in Pa.
        outlet_pressure, vapour_pressure : float, optional
            Absolute, in Pa. With the outlet's, the line may run slack.

        Returns
        -------
        float
            In s, from 0 to infinity.
        """
        ends: Any = {"outlet_pressure": outlet_pressure, "vapour_pressure": vapour_pressure}

        def surplus(ln_time: float) -> float:
            needed = self.restart_pressure(
                fluid, flow_rate=flow_rate, after=math.exp(ln_time), **ends
            )
            return (needed - pressure_drop) / (abs(pressure_drop) + ATMOSPHERE)

        if surplus(30) <= 0 or surplus(-5) >= 0:
            return math.inf if surplus(-5) < 0 else 0.0
        return math.exp(rising_root(surplus, 11.0, 0.5, -5, 30))

    def outlet_temperature(self, fluid: Fluid, flow_rate: float) -> float:
        """The temperature at which the fluid leaves.

        Parameters
        ----------
        fluid : ThermalFluid
            The reference's.
        flow_rate : float
            In m³/s.

        Returns
        -------
        float
            In K.
        """
        line = self._at_work(fluid, flow_rate, None, 0.0)
        return list(line._walk(fluid, abs(flow_rate), flow_rate < 0).points())[-1].temperature

    def profile(
        self,
        fluid: Fluid,
        flow_rate: float,
        *,
        outlet_pressure: float = ATMOSPHERE,
        vapour_pressure: float = 0.0,
    ) -> Profile:
        """The pressure at every point, for a forward flow.

        Parameters
        ----------
        fluid : Fluid
            One of the reference's fluids.
        flow_rate : float
            In m³/s, zero or more.
        outlet_pressure, vapour_pressure : float, optional
            Absolute, in Pa. With the outlet's, the line may run slack.

        Returns
        -------
        Profile
            With lists of distance, elevation, pressure, head, slack, margin and dose_wppm.
        """
        require(0 <= flow_rate < math.inf, "flow_rate", flow_rate, "zero or positive, and finite")
        line = self._at_work(fluid, flow_rate, outlet_pressure, vapour_pressure)
        return line._walk(fluid, flow_rate, pieces=PIECES).profile(outlet_pressure, vapour_pressure)

    def slope(
        self,
        fluid: Fluid,
        flow_rate: float,
        *,
        outlet_pressure: float | None = None,
        vapour_pressure: float = 0.0,
    ) -> float:
        """The derivative of `pressure_drop`, by central differences.

        Parameters
        ----------
        fluid : Fluid
            One of the reference's fluids.
        flow_rate : float
            In m³/s, not zero.
        outlet_pressure, vapour_pressure : float, optional
            Absolute, in Pa. With the outlet's, the line may run slack.

        Returns
        -------
        float
            In Pa·s/m³.
        """
        require(flow_rate != 0, "flow_rate", flow_rate, "other than zero")
        ends = {"outlet_pressure": outlet_pressure, "vapour_pressure": vapour_pressure}
        step = 1e-5 * flow_rate
        less, more = (self.pressure_drop(fluid, flow_rate + x, **ends) for x in (-step, step))  # type: ignore[arg-type]
        return (more - less) / (2 * step)

    def compare_laws(
        self,
        fluid: Fluid,
        flow_rate: float,
        *,
        outlet_pressure: float | None = None,
        vapour_pressure: float = 0.0,
    ) -> dict[str, float]:
        """The drop under each turbulent law, and on each asymptote.

        Parameters
        ----------
        fluid : Fluid
            One of the reference's fluids.
        flow_rate : float
            In m³/s.
        outlet_pressure, vapour_pressure : float, optional
            Absolute, in Pa. With the outlet's, the line may run slack.

        Returns
        -------
        dict
            The drop in Pa, by name.
        """

        def taken(law: TurbulentLaw, each: Fluid) -> Fluid:
            own_law = isinstance(each, PolymerSolution) and each._has_friction_law()
            return each._curve() if own_law and law.spans_every_regime else each

        def saturated(name: str, each: Fluid) -> Fluid:
            return PolymerSolution(base=each._curve(), saturated=True, asymptote=name)

        rivals = {
            name: (name, fluid._mapped(partial(taken, law))) for name, law in TURBULENT_LAWS.items()
        }
        for name in () if isinstance(fluid, SettlingSlurry) else ("virk", "tung"):
            rivals[name] = "dodge_metzner", fluid._mapped(partial(saturated, name))
        return {
            name: Line(self.elements, law).pressure_drop(
                rival, flow_rate, outlet_pressure=outlet_pressure, vapour_pressure=vapour_pressure
            )
            for name, (law, rival) in rivals.items()
        }

    def transition_flow_rate(self, fluid: Fluid) -> float:
        """The least flow at which a pipe leaves laminar flow.

        Parameters
        ----------
        fluid : Fluid
            One of the reference's fluids.

        Returns
        -------
        float
            In m³/s.
        """
        law, sections = self._law(fluid), {pipe.section for pipe in self._pipes()}
        return min(s.area * law.speed_at(Conduit(fluid._curve(), s, 0.0), 0) for s in sections)

    def deposit_flow_rate(self, slurry: Fluid) -> float:
        """The least flow that keeps a slurry's solids from settling.

        Parameters
        ----------
        slurry : SettlingSlurry
            The reference's.

        Returns
        -------
        float
            In m³/s; zero if nothing settles.
        """
        law, flows = self._law(slurry), [0.0]
        for pipe in (
            self._pipes() if isinstance(slurry, SettlingSlurry) and slurry._settles() else ()
        ):
            assert isinstance(slurry, SettlingSlurry)
            section, is_steep = pipe.section, pipe._levelness()[1] <= 0.5
            conduit = Conduit(slurry._curve(), section, pipe.roughness / section.hydraulic_diameter)

            def darcy(speed: float, conduit: Conduit = conduit) -> float:
                return 8 * law.flow(conduit, speed, None).stress / (slurry.density * speed**2)

            speed = slurry._deposit_speed(section.hydraulic_diameter, darcy, is_steep)
            stirred = 0.0 if is_steep else law.speed_at(conduit, 0)
            flows.append(section.area * max(speed, stirred))
        return max(flows)

    def speed_ratio(
        self,
        fluid: Fluid,
        flow_rate: float,
        pressure_drop: float = 0.0,
        *,
        pump: int | str | None = None,
        outlet_pressure: float | None = None,
        vapour_pressure: float = 0.0,
    ) -> float:
        """The one speed of its pumps at which the line has a flow.

        Parameters
        ----------
        fluid : Fluid
            One of the reference's fluids.
        flow_rate : float
            In m³/s, positive.
        pressure_drop : float
            Inlet minus outlet, in Pa.
        pump : int or str, optional
            The place or the label of the one pump whose speed is sought.
        outlet_pressure, vapour_pressure : float, optional
            Absolute, in Pa. With the outlet's, the line may run slack.

        Returns
        -------
        float
            That of the displacement pumps, if there are any.
        """
        require(0 < flow_rate < math.inf, "flow_rate", flow_rate, "positive and finite")
        kind = DisplacementPump if most_displaced(tuple(self.elements)) < math.inf else AnyPump
        ends: Any = {"outlet_pressure": outlet_pressure, "vapour_pressure": vapour_pressure}

        def surplus(ln_speed: float) -> float:
            require(abs(ln_speed) < 14, "flow_rate", flow_rate, "one that some speed gives")
            speed: Any = {"speed_ratio": math.exp(ln_speed)}
            line = replace(
                self,
                elements=[
                    replace(x, **speed) if isinstance(x, kind) and pump in (None, k, x.label) else x
                    for k, x in enumerate(self.elements)
                ],
            )
            if kind is DisplacementPump:
                return line.flow_rate(fluid, pressure_drop, **ends) / flow_rate - 1
            return (pressure_drop - line.pressure_drop(fluid, flow_rate, **ends)) / ATMOSPHERE

        return math.exp(rising_root(surplus, 0.0, 1.0 if kind is DisplacementPump else 10.0))

    def flow_rate(
        self,
        fluid: Fluid,
        pressure_drop: float,
        *,
        outlet_pressure: float | None = None,
        vapour_pressure: float = 0.0,
    ) -> float:
        """The flow that gives a drop: the smallest, or with pumps the largest forward one.

        Parameters
        ----------
        fluid : Fluid
            One of the reference's fluids.
        pressure_drop : float
            Inlet minus outlet, in Pa.
        outlet_pressure, vapour_pressure : float, optional
            Absolute, in Pa. With the outlet's, the line may run slack.

        Returns
        -------
        float
            In m³/s; zero while a yield stress holds the fluid.

        Raises
        ------
        ValueError
            If no flow gives that drop.
        """
        require_finite("pressure_drop", pressure_drop)

        def excess(flow: float) -> float:
            return -pressure_drop + self.pressure_drop(
                fluid, flow, outlet_pressure=outlet_pressure, vapour_pressure=vapour_pressure
            )

        most = most_displaced(tuple(self.elements))
        if most < math.inf:
            spent = sum(self._loss_and_kinetic(fluid, most, False))
            if spent - self._gain(fluid, most) <= pressure_drop:
                return most
        needed = self.restart_pressure(
            fluid, outlet_pressure=outlet_pressure, vapour_pressure=vapour_pressure
        )
        net = pressure_drop + self._gain(fluid, 0.0)
        is_held = abs(net) <= self._loss_and_kinetic(fluid, 0.0, net < 0)[0]
        scale = abs(pressure_drop) + abs(self._gain(fluid, 0.0)) + 1
        if pumps := [element for element in self.elements if isinstance(element, AnyPump)]:
            runout = min(max(pump._runout() for pump in pumps), most * (1 - 2e-6))
            restarts = pressure_drop > needed and not fluid._settles()
            flow = _greatest_root(lambda q: excess(min(q, most)) / scale, runout, restarts)
            enough = f"above {needed:g} Pa for the pumps to deliver"
            require(bool(flow) or is_held, "pressure_drop", pressure_drop, enough)
            return flow
        if isinstance(fluid, ChangingFluid):
            top = self._pipes()[0].section.area
            while excess(top) < 0 or excess(top) < excess(top / 1.1):
                top *= 2
            flow = _greatest_root(lambda q: excess(q) / scale, 2 * top, pressure_drop > needed)
            if flow or is_held or net > 0:
                return flow
            return -math.exp(rising_root(lambda x: -excess(-math.exp(x)) / scale, math.log(top), 1))
        if is_held or (net > 0 and pressure_drop <= needed):
            return 0.0
        if fluid._settles():  # Down from a flow that loses more, and well above the least loss.
            sign, top = math.copysign(1, net), 3 * self.deposit_flow_rate(fluid)
            while sign * excess(sign * top) < 0 or sign * excess(sign * top) < sign * excess(
                sign * top / 1.1
            ):
                top *= 2
            flow = sign * _greatest_root(lambda q: sign * excess(sign * q) / scale, top, False)
            require(bool(flow), "pressure_drop", pressure_drop, "enough to carry the slurry")
            return flow
        flow = self._full_flow(fluid, pressure_drop, net)
        if flow <= 0 or outlet_pressure is None or excess(flow) <= 1e-10 * scale:
            return flow
        return _greatest_root(lambda q: excess(q) / scale, flow, True)

    def _full_flow(self, fluid: Fluid, pressure_drop: float, net: float) -> float:
        sign = math.copysign(1, net)
        recovered = 0.0

        def surplus(ln_flow: float, recovers: bool) -> float:
            nonlocal recovered
            require(ln_flow < _LN_FLOWS[1], "pressure_drop", pressure_drop, "one that a flow gives")
            if ln_flow < _LN_FLOWS[0]:
                return -math.inf
            loss, kinetic = self._loss_and_kinetic(fluid, math.exp(ln_flow), sign < 0)
            spent, recovered = loss + max(sign * kinetic, 0), max(-sign * kinetic, 0)
            return math.log(spent / (abs(net) + recovers * recovered)) if spent else -math.inf

        # Without the pressure that a widening recovers there is one root, and it is too small.
        ln_area = math.log(self._pipes()[0].section.area)
        low = rising_root(lambda x: surplus(x, False), ln_area, 1.8)
        if recovered:
            for _ in range(750):
                if surplus(low + 0.02, True) >= 0:
                    break
                low += 0.02
            else:
                require(False, "pressure_drop", pressure_drop, "one that a flow gives")
            low = rising_root(lambda x: surplus(x, True), low, 1.0, low - 1e-9, low + 0.02)
        return 0.0 if low < _LN_FLOWS[0] + 1e-9 else sign * math.exp(low)

    def diameter(
        self,
        fluid: Fluid,
        flow_rate: float,
        pressure_drop: float,
        *,
        outlet_pressure: float | None = None,
        vapour_pressure: float = 0.0,
    ) -> float:
        """The one round bore with which all the pipes give a drop.

        Parameters
        ----------
        fluid : Fluid
            One of the reference's fluids.
        flow_rate : float
            In m³/s, positive.
        pressure_drop : float
            Inlet minus outlet, in Pa.
        outlet_pressure, vapour_pressure : float, optional
            Absolute, in Pa. With the outlet's, the line may run slack.

        Returns
        -------
        float
            In m.

        Raises
        ------
        ValueError
            If no bore gives that drop.
        """
        require(0 < flow_rate < math.inf, "flow_rate", flow_rate, "positive and finite")
        require_finite("pressure_drop", pressure_drop)
        gain = self._gain(fluid, flow_rate)
        available = pressure_drop + gain
        require(not available <= 0, "pressure_drop", pressure_drop, "above the line's static drop")
        least = 2 * max(pipe.roughness for pipe in self._pipes()) * (1 + 1e-12)

        def surplus(ln_bore: float) -> float:
            require(abs(ln_bore) < 100, "pressure_drop", pressure_drop, "one that a bore gives")
            bore = Circle(max(math.exp(ln_bore), least))
            resized = [e._resized(bore) if isinstance(e, Run) else e for e in self.elements]
            line = replace(self, elements=resized)
            spent = sum(line._loss_and_kinetic(fluid, flow_rate, False))
            # The weight of a fluid that cools depends on the bore.
            spent += gain - line._gain(fluid, flow_rate)
            if outlet_pressure is not None:
                crest = line._crest_drop(fluid, flow_rate) + vapour_pressure - outlet_pressure
                spent = max(spent, crest + gain)
            return math.log(available / spent) if spent > 0 else math.inf

        if not fluid._settles():
            return math.exp(rising_root(surplus, math.log(flow_rate) / 2, 4.8))
        ln_bore = math.log(flow_rate / 50) / 2  # Up from a narrow bore, for the smallest that fits.
        while surplus(ln_bore + 0.02) < 0:
            ln_bore += 0.02
            require(
                ln_bore < math.log(flow_rate / 0.01) / 2,
                "pressure_drop",
                pressure_drop,
                "enough to carry the slurry",
            )
        return math.exp(rising_root(surplus, ln_bore, 4.8, high=ln_bore + 0.02))

    def _at_work(self, fluid: Fluid, flow: float, outlet: float | None, vapour: float) -> "Line":
        """With the pressure of each displacement pump settled."""
        if most_displaced(elements := tuple(self.elements)) == math.inf:
            return self

        def drop(tried: list[Element]) -> float:
            line = replace(self, elements=tried)
            return line.pressure_drop(fluid, flow, outlet_pressure=outlet, vapour_pressure=vapour)

        return replace(self, elements=at_work(elements, fluid, flow, drop))

    def _pipes(self) -> list[Run]:
        return [element for element in self.elements if isinstance(element, Run)]

    def _law(self, fluid: Fluid) -> TurbulentLaw:
        if not isinstance(fluid, Fluid):
            raise TypeError(f"fluid must be one of the reference's; got {fluid!r}")
        law = TURBULENT_LAWS[self.turbulent_law]
        law.check(fluid)
        return law

    def _gain(self, fluid: Fluid, flow: float) -> float:
        if isinstance(fluid, ChangingFluid):
            return ChangingWalk(
                tuple(self.elements), self._law(fluid), fluid, abs(flow), flow < 0
            ).gain
        return sum(element._gain(fluid, flow) for element in self.elements)

    def _loss_and_kinetic(self, fluid: Fluid, flow: float, backwards: bool) -> tuple[float, float]:
        """The dissipated pressure, and the outlet's kinetic energy less the inlet's."""
        walk = self._walk(fluid, flow, backwards)
        return walk.loss(), walk.kinetic()

    def _crest_drop(self, fluid: Fluid, flow: float) -> float:
        """The most that the pressure of a full line falls below that at its inlet."""
        return max(point.fall for point in self._walk(fluid, flow, pieces=PIECES).points())

    def _walk(self, fluid: Fluid, flow: float, backwards: bool = False, pieces: int = 1) -> Walk:
        if isinstance(fluid, ChangingFluid):
            law = self._law(fluid)
            return ChangingWalk(tuple(self.elements), law, fluid, flow, backwards, pieces=pieces)
        return Walk(tuple(self.elements), self._law(fluid), fluid, flow, backwards)


def _greatest_root(excess: Callable[[float], float], start: float, restarts: bool) -> float:
    """The largest flow at which `excess` rises through zero, sought downwards from `start`."""

    def surplus(ln_flow: float) -> float:
        if ln_flow >= _LN_FLOWS[1]:
            raise ValueError("pressure_drop must be one that a flow gives")
        return -math.inf if ln_flow < _LN_FLOWS[0] else excess(math.exp(ln_flow))

    high = math.inf
    for step in range(50, 0, -1):
        low = math.log(start * step / 50)
        if not surplus(low) >= 0:
            return math.exp(rising_root(surplus, low, 1.0, low, high))
        high = low
    return math.exp(rising_root(surplus, high, 1.0, high=high)) if restarts else 0.0
