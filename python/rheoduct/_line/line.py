"""A pipeline, and the questions asked of it."""

import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from rheoduct._developed import DEFAULT_LAW, TURBULENT_LAWS
from rheoduct._fluids import Fluid, require_fluid
from rheoduct._line import pumping, questions, sizing, solids
from rheoduct._line.budget import pump_power
from rheoduct._line.elements import Element
from rheoduct._line.ends import Ends, ends_of
from rheoduct._line.kept import KEPT, keep
from rheoduct._line.layout import Layout, check_order, warn_of_gaps
from rheoduct._line.profile import Profile, along_the_line, build_profile
from rheoduct._line.rating import RatingMargin
from rheoduct._line.report import LineReport, build_report
from rheoduct._line.rivals import compare_laws
from rheoduct._line.schedules import find_schedule
from rheoduct._support.arrays import elementwise
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.errors import invalid_mode
from rheoduct._support.plain import apply_whole
from rheoduct._support.record import Record, apply
from rheoduct._support.wording import listed

_NONE = 0.0  # The default vapour pressure, which a call on one case knows at a glance.


class NominalPipe(NamedTuple):
    """A pipe of a schedule: the result of `Line.smallest_nominal_pipe`.

    Attributes
    ----------
    nps : float or array
        The size as `nominal_pipe` takes it: in inches, or in mm in a metric catalogue.
    diameter : float or array
        The bore in m.

    Examples
    --------
    >>> import rheoduct as rd
    >>> water = rd.Newtonian(viscosity=1e-3, density=998)
    >>> line = rd.Line([rd.Pipe(100, rd.Circle(1))])
    >>> nps, diameter = line.smallest_nominal_pipe(water, 0.002, 25e3)
    >>> nps, round(diameter, 4)
    (2.0, 0.0525)
    """

    nps: Values
    diameter: Values


@dataclass(frozen=True, eq=False, init=False)
class Line(Record):
    """Pipes, fittings, changes of bore and pumps, in the order of a positive flow.

    Where the bore changes with no `Contraction` or `Expansion`, it does so without loss. Every
    parameter of the elements may be an array, and broadcasts with the fluid's and the flow.

    Parameters
    ----------
    elements : iterable
        With at least one `Pipe` or `Route`.
    turbulent_law : {"dodge_metzner", "wilson_thomas", "api_13d"}
        The first is Colebrook's law for a Newtonian fluid. The second is the usual one for
        slurries. The third is the drilling industry's, and replaces the laminar solution too.

    Raises
    ------
    ValueError
        If a change of bore stands in the wrong place or goes the wrong way, or the law is unknown.

    Examples
    --------
    >>> import rheoduct as rd
    >>> water = rd.Newtonian(viscosity=1e-3, density=1000)
    >>> line = Line([rd.Pipe(100, rd.Circle(0.05), roughness=4.5e-5), rd.Fitting(k=0.9)])
    >>> round(line.pressure_drop(water, 0.002))
    25037
    """

    elements: tuple[Element, ...]
    turbulent_law: str

    def __init__(self, elements: Iterable[Element], turbulent_law: str = DEFAULT_LAW) -> None:
        if not isinstance(elements, Iterable):
            raise TypeError(f"elements must be a list of pipes and fittings; got {elements!r}")
        if not isinstance(turbulent_law, str) or turbulent_law not in TURBULENT_LAWS:
            choices = listed([repr(name) for name in TURBULENT_LAWS], "or")
            raise ValueError(f"turbulent_law must be {choices}; got {turbulent_law!r}")
        self._set("elements", tuple(elements))
        self._set("turbulent_law", turbulent_law)
        for place, element in enumerate(self.elements):
            if not isinstance(element, Element):
                raise TypeError(
                    f"elements[{place}] must be a Pipe, a Fitting or the like; got {element!r}"
                )
        check_order(self.elements)
        warn_of_gaps(self.elements)
        has_steps = any(element._changes_bore for element in self.elements)
        if has_steps and invalid_mode.get() == "raise":
            apply(_check_steps, {"line": self}, {})

    def pressure_drop(
        self,
        fluid: Fluid,
        flow_rate: Numbers,
        *,
        outlet_pressure: Numbers | None = None,
        vapour_pressure: Numbers = _NONE,
        out: Array | None = None,
    ) -> Values:
        """The static pressure at the inlet minus that at the outlet.

        It holds friction, local losses, elevation and the change of velocity head, less what pumps
        give.

        Parameters
        ----------
        fluid : Fluid
        flow_rate : float or array
            In m³/s. A negative flow runs from the last element to the first.
        outlet_pressure : float or array, optional
            Absolute, in Pa. With it, no point falls below the vapour pressure: the pipe runs slack
            behind a crest, and that crest sets the inlet's pressure. Without it the line is full.
        vapour_pressure : float or array
            Absolute, in Pa, from zero to the outlet's pressure.
        out : ndarray, optional
            Receives the result.

        Returns
        -------
        float or array
            In Pa.

        Raises
        ------
        ValueError
            For an infinite flow, a flow index of 2 or more, or a backward flow that
            `outlet_pressure` cannot drive.

        Warns
        -----
        RangeWarning
            Beyond the checked range of the law, a fitting, a pump's curve or a fitted fluid. At a
            crest that a full pipe cannot pass, a pump whose suction boils, a valve that chokes, and
            a pipe above its rating.

        Examples
        --------
        >>> import rheoduct as rd
        >>> mud = rd.Bingham(yield_stress=8, plastic_viscosity=0.02, density=1200)
        >>> rd.Line([rd.Pipe(100, rd.Circle(0.1))]).pressure_drop(mud, [0.002, 0.02]).round(-1)
        array([37850., 98840.])
        """
        if (
            isinstance(flow_rate, float)
            and out is outlet_pressure is None
            and vapour_pressure is _NONE
        ):
            kept = KEPT.get((id(self), id(fluid))) or keep(self, fluid)
            if (drop := kept.pressure_drop(flow_rate)) == drop:
                return drop
        return apply(
            questions.pressure_drop,
            self._records(fluid, outlet_pressure, vapour_pressure),
            _flow(flow_rate),
            out=out,
        )

    def flow_rate(
        self,
        fluid: Fluid,
        pressure_drop: Numbers,
        *,
        outlet_pressure: Numbers | None = None,
        vapour_pressure: Numbers = _NONE,
        out: Array | None = None,
    ) -> Values:
        """The flow that gives a pressure drop, to 1e-9. With a pump, 0 Pa gives its duty point.

        The flow runs from the higher piezometric pressure to the lower, and is exactly zero while
        a yield stress holds it. A line that widens can recover more pressure than it loses, so
        that its drop stops rising with the flow: then this is the smallest flow that fits. Through
        a pump the flow runs forwards, and of two duty points this is the greater, stable one. A
        line that cools can have three flows for one drop: this is the greatest, with a warning. Its
        inverses are right to about 1e-6.

        Parameters
        ----------
        fluid : Fluid
        pressure_drop : float or array
            The static pressure at the inlet minus that at the outlet, in Pa.
        outlet_pressure, vapour_pressure : float or array, optional
            Absolute, in Pa, as for `pressure_drop`.
        out : ndarray, optional
            Receives the result.

        Returns
        -------
        float or array
            In m³/s.

        Raises
        ------
        ValueError
            If no such flow exists, as when a pump cannot lift the fluid.

        Warns
        -----
        RangeWarning
            As `pressure_drop` does, and whenever the pumps could not restart the line from rest.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.05), roughness=4.5e-5), rd.Fitting(k=0.9)])
        >>> round(line.flow_rate(rd.Newtonian(viscosity=1e-3, density=1000), 25037), 6)
        0.002
        """
        if (
            isinstance(pressure_drop, float)
            and out is outlet_pressure is None
            and vapour_pressure is _NONE
        ):
            kept = KEPT.get((id(self), id(fluid))) or keep(self, fluid)
            if (flow := kept.flow_rate(pressure_drop)) == flow:
                return flow
        drop = {"pressure_drop": (pressure_drop, "Pa")}
        return apply(
            questions.flow_rate,
            self._records(fluid, outlet_pressure, vapour_pressure),
            drop,
            out=out,
        )

    def diameter(
        self,
        fluid: Fluid,
        flow_rate: Numbers,
        pressure_drop: Numbers,
        *,
        outlet_pressure: Numbers | None = None,
        vapour_pressure: Numbers = _NONE,
        out: Array | None = None,
    ) -> Values:
        """The one round bore for all its pipes at which the line has a pressure drop, to 1e-9.

        The pipes' own sections are ignored, and so a `Contraction` or `Expansion` loses nothing.

        Parameters
        ----------
        fluid : Fluid
        flow_rate : float or array
            In m³/s, positive.
        pressure_drop : float or array
            In Pa, above what the line needs for its rise however wide it is.
        outlet_pressure, vapour_pressure : float or array, optional
            Absolute, in Pa, as for `pressure_drop`.
        out : ndarray, optional
            Receives the result.

        Returns
        -------
        float or array
            In m.

        Raises
        ------
        ValueError
            If no diameter above twice the roughness gives that drop.

        Warns
        -----
        RangeWarning
            As `pressure_drop` does.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(100, rd.Circle(1), roughness=4.5e-5), rd.Fitting(k=0.9)])
        >>> round(line.diameter(rd.Newtonian(viscosity=1e-3, density=1000), 0.002, 25037), 5)
        0.05
        """
        given = flow_and_drop(flow_rate, pressure_drop)
        return apply(
            questions.diameter,
            self._records(fluid, outlet_pressure, vapour_pressure),
            given,
            out=out,
        )

    def smallest_nominal_pipe(
        self,
        fluid: Fluid,
        flow_rate: Numbers,
        pressure_drop: Numbers,
        schedule: str | int = "40",
        *,
        outlet_pressure: Numbers | None = None,
        vapour_pressure: Numbers = 0.0,
    ) -> NominalPipe:
        """The smallest pipe of a schedule in which the line needs no more than a pressure drop.

        It also holds the pressure, in flow and at rest, if the schedule or the line's pipes have a
        rating, and it keeps a slurry above its deposit limit.

        Parameters
        ----------
        fluid : Fluid
        flow_rate : float or array
            In m³/s, positive.
        pressure_drop : float or array
            In Pa, as for `diameter`.
        schedule : str or int
            As for `nominal_pipe`.
        outlet_pressure, vapour_pressure : float or array, optional
            Absolute, in Pa, as for `pressure_drop`.

        Returns
        -------
        NominalPipe
            The size `nps`, and the bore `diameter` in m.

        Raises
        ------
        ValueError
            If the schedule's largest pipe is too narrow, or none meets those conditions.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(100, rd.Circle(1), roughness=4.5e-5), rd.Fitting(k=0.9)])
        >>> line.smallest_nominal_pipe(rd.Newtonian(viscosity=1e-3, density=1000), 0.002, 25e3).nps
        2.0
        """
        choose = partial(sizing.smallest_nominal_pipe, find_schedule(schedule))
        given = flow_and_drop(flow_rate, pressure_drop)
        return NominalPipe(
            *apply(choose, self._records(fluid, outlet_pressure, vapour_pressure), given, 2)
        )

    def restart_pressure(
        self,
        fluid: Fluid,
        *,
        flow_rate: Numbers | None = None,
        after: Numbers = math.inf,
        outlet_pressure: Numbers | None = None,
        vapour_pressure: Numbers = 0.0,
    ) -> Values:
        """The least pressure drop that starts a forward flow: the drop's limit as the flow ends.

        It is ``ρ g Σ rise + τ_y Σ h L``, with each section's Cheeger constant h (4/D for a round
        pipe), plus the few τ_y that each fitting and step holds, less the pumps' shut-off pressure.
        With `outlet_pressure` it is at least what lifts the fluid over each crest. A
        `ThermalFluid` cools as it stands, and its yield stress follows at each place.

        Parameters
        ----------
        fluid : Fluid
        flow_rate : float or array, optional
            In m³/s, zero or more: the flow before the stop, which gave a `ThermalFluid` its
            temperatures. Without it, the line stopped full of fluid at the inlet's temperature.
        after : float or array
            The time for which it has stood, in s. By default it has cooled to its surroundings.
        outlet_pressure, vapour_pressure : float or array, optional
            Absolute, in Pa, as for `pressure_drop`.

        Returns
        -------
        float or array
            In Pa. Up to it, `flow_rate` gives no forward flow.

        Examples
        --------
        >>> import rheoduct as rd
        >>> mud = rd.Bingham(yield_stress=8, plastic_viscosity=0.02, density=1200)
        >>> round(rd.Line([rd.Pipe(100, rd.Circle(0.1))]).restart_pressure(mud))
        32000
        """
        given = {"after": (after, "s")} | ({} if flow_rate is None else _flow(flow_rate))
        records = self._records(fluid, outlet_pressure, vapour_pressure)
        return apply(questions.restart_pressure, records, given)

    def shutdown_time(
        self,
        fluid: Fluid,
        flow_rate: Numbers,
        pressure_drop: Numbers = 0.0,
        *,
        outlet_pressure: Numbers | None = None,
        vapour_pressure: Numbers = 0.0,
    ) -> Values:
        """The longest that the line may stand and cool, and still be restarted.

        Parameters
        ----------
        fluid : ThermalFluid
        flow_rate : float or array
            In m³/s, before the stop.
        pressure_drop : float or array
            The most that is available for the restart, in Pa, besides the line's own pumps.
        outlet_pressure, vapour_pressure : float or array, optional
            Absolute, in Pa, as for `pressure_drop`.

        Returns
        -------
        float or array
            In s: the `after` at which `restart_pressure` reaches that drop. It is infinite if the
            line restarts even cold, and 0 if it does not restart at all.

        Examples
        --------
        >>> import rheoduct as rd
        >>> wax = {"plastic_viscosity": 0.05, "density": 880}
        >>> cold, warm = rd.Bingham(yield_stress=40, **wax), rd.Bingham(yield_stress=0, **wax)
        >>> measured = {280: cold, 330: warm}
        >>> oil = rd.ThermalFluid(measured=measured, temperature=325, heat_capacity=2e3)
        >>> soil = rd.Surroundings(280, overall_coefficient=2)
        >>> line = rd.Line([rd.Pipe(5000, rd.Circle(0.3), surroundings=soil)])
        >>> round(line.shutdown_time(oil, 0.1, 15e5) / 3600, 1)
        12.8
        """
        records = self._records(fluid, outlet_pressure, vapour_pressure)
        return apply(questions.shutdown_time, records, flow_and_drop(flow_rate, pressure_drop))

    def outlet_temperature(self, fluid: Fluid, flow_rate: Numbers) -> Values:
        """The temperature at which the fluid leaves the line, to 0.01 K.

        Parameters
        ----------
        fluid : ThermalFluid
        flow_rate : float or array
            In m³/s at the inlet. A negative flow enters at the last element.

        Returns
        -------
        float or array
            In K.

        Warns
        -----
        RangeWarning
            Where the fluid passes beyond its measured temperatures, or a law beyond its range.

        Examples
        --------
        >>> import rheoduct as rd
        >>> cold, warm = (rd.Newtonian(viscosity=mu, density=900) for mu in (0.1, 0.01))
        >>> measured = {280: cold, 340: warm}
        >>> oil = rd.ThermalFluid(measured=measured, temperature=335, heat_capacity=2e3)
        >>> soil = rd.Surroundings(280, overall_coefficient=3)
        >>> line = rd.Line([rd.Pipe(30e3, rd.Circle(0.3), surroundings=soil)])
        >>> round(line.outlet_temperature(oil, 0.05), 1)
        301.7
        """
        return apply(questions.outlet_temperature, self._with_fluid(fluid), _flow(flow_rate))

    def transition_flow_rate(self, fluid: Fluid) -> Values:
        """The least flow at which one of the pipes stops being laminar.

        There ``Re = friction.critical_reynolds(n′)``; under ``"api_13d"``, ``3470 − 1370 n``.

        Parameters
        ----------
        fluid : Fluid

        Returns
        -------
        float or array
            In m³/s.

        Examples
        --------
        >>> import rheoduct as rd
        >>> water, bore = rd.Newtonian(viscosity=1e-3, density=1000), rd.Circle(0.05)
        >>> flow = rd.Line([rd.Pipe(10, bore)]).transition_flow_rate(water)
        >>> round(water.reynolds(flow / bore.area, 0.05))
        2100
        """
        return apply(questions.transition_flow_rate, self._with_fluid(fluid), {})

    def deposit_flow_rate(self, slurry: Fluid) -> Values:
        """The least flow that keeps a slurry's solids from settling in any of the pipes.

        It is Wilson's limit of stationary deposit, the greatest over all concentrations, or the end
        of laminar flow if that is greater. In a pipe steeper than 60°, no bed can lie, and it is
        twice the speed at which the coarse particles fall.

        Parameters
        ----------
        slurry : SettlingSlurry

        Returns
        -------
        float or array
            In m³/s. It is 0 if there are no solids, or the carrier holds them up.

        Examples
        --------
        >>> import rheoduct as rd
        >>> water = rd.Newtonian(viscosity=1e-3, density=998)
        >>> sand = rd.SettlingSlurry(
        ...     carrier=water, particle_diameter=0.4e-3, solids_density=2650, volume_fraction=0.2
        ... )
        >>> round(rd.Line([rd.Pipe(1000, rd.Circle(0.2), 4.5e-5)]).deposit_flow_rate(sand), 3)
        0.082
        """
        return apply(solids.deposit_flow_rate, self._with_fluid(slurry), {})

    def speed_ratio(
        self,
        fluid: Fluid,
        flow_rate: Numbers,
        pressure_drop: Numbers = 0.0,
        *,
        pump: int | str | Sequence[int] | None = None,
        outlet_pressure: Numbers | None = None,
        vapour_pressure: Numbers = 0.0,
    ) -> Values:
        """The speed of its pumps at which the line has a flow, to 1e-9.

        It takes the place of the pumps' own `speed_ratio`, and is the same for all of them. If the
        line has displacement pumps, it is theirs, as they set the flow.

        Parameters
        ----------
        fluid : Fluid
        flow_rate : float or array
            In m³/s, positive.
        pressure_drop : float or array
            The static pressure at the inlet minus that at the outlet, in Pa.
        pump : int, str or list, optional
            The place among the elements, or the label, of each pump whose speed is sought.
        outlet_pressure, vapour_pressure : float or array, optional
            Absolute, in Pa, as for `pressure_drop`.

        Returns
        -------
        float or array
            The speed over that of the pump's data sheet.

        Raises
        ------
        ValueError
            If the line has no pump, needs none for this flow, or would open a pump's relief.

        Warns
        -----
        RangeWarning
            As `pressure_drop` does at that speed.

        Examples
        --------
        >>> import rheoduct as rd
        >>> pump = rd.Pump(flow_rate=[0, 0.01, 0.02], head=[40, 35, 20])
        >>> line = rd.Line([pump, rd.Pipe(300, rd.Circle(0.1), 4.5e-5, rise=15)])
        >>> round(line.speed_ratio(rd.Newtonian(viscosity=1e-3, density=998), 0.012), 3)
        0.852
        """
        find = partial(pumping.speed_ratio, pumping.regulated(self.elements, pump))
        records = self._records(fluid, outlet_pressure, vapour_pressure)
        return apply(find, records, flow_and_drop(flow_rate, pressure_drop))

    def report(
        self,
        fluid: Fluid,
        flow_rate: Numbers,
        pump_efficiency: Numbers = 1.0,
        *,
        inlet_pressure: Numbers | None = None,
        outlet_pressure: Numbers | None = None,
        vapour_pressure: Numbers = 0.0,
    ) -> LineReport:
        """Each element's regime, law, loss and pressure, and the power that the flow takes.

        Parameters
        ----------
        fluid : Fluid
        flow_rate : float or array
            In m³/s, of either sign.
        pump_efficiency : float or array
            Of whatever supplies the pressure drop, above 0 and at most 1. A `Pump` has its own.
        inlet_pressure : float or array, optional
            Absolute, in Pa, zero or more. With it the report has each element's outlet pressure
            and each pump's NPSH available. The line is taken to be full.
        outlet_pressure : float or array, optional
            In place of `inlet_pressure`. The line may then run slack, as in `pressure_drop`. A line
            with a `DisplacementPump` takes both, as its flow may not tell their difference.
        vapour_pressure : float or array
            Absolute, in Pa, zero or more.

        Returns
        -------
        LineReport

        Warns
        -----
        RangeWarning
            As `pressure_drop` does, where the liquid would boil, and where a gas would expand.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.05), roughness=4.5e-5), rd.Fitting(k=0.9)])
        >>> report = line.report(rd.Newtonian(viscosity=1e-3, density=1000), 0.002)
        >>> report.elements[0].regime, round(report.pump_power)
        ('turbulent', 50)
        """
        line = self
        both = inlet_pressure is not None and outlet_pressure is not None
        if both and self._against(1.0) is not self:
            given = {"inlet_pressure": inlet_pressure, "outlet_pressure": outlet_pressure}
            line = self._against(elementwise(np.subtract, given, dict.fromkeys(given, "Pa")))
            outlet_pressure = None
        ends = Ends(outlet_pressure, vapour_pressure, inlet_pressure)
        return build_report(line._with_fluid(fluid) | {"ends": ends}, flow_rate, pump_efficiency)

    def profile(
        self,
        fluid: Fluid,
        flow_rate: Numbers,
        *,
        outlet_pressure: Numbers = ATMOSPHERE,
        vapour_pressure: Numbers = 0.0,
    ) -> Profile:
        """The pressure, the head, the margin below the rating and the dose at every point.

        Its memory grows with the points times the cases. For many cases, see `rating_margin`.

        Parameters
        ----------
        fluid : Fluid
        flow_rate : float or array
            In m³/s.
        outlet_pressure, vapour_pressure : float or array
            Absolute, in Pa, as for `pressure_drop`. By default the outlet is open to the air.

        Returns
        -------
        Profile

        Warns
        -----
        RangeWarning
            As `pressure_drop` does.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Route([0, 2000, 5000], [0, 80, 20], rd.Circle(0.25))])
        >>> line.profile(rd.Newtonian(viscosity=1e-3, density=1000), 0.05).pressure.round(-3)
        array([846000.,      0., 101000.])
        """
        records = self._records(fluid, _given(outlet_pressure), vapour_pressure)
        return build_profile(*apply_whole(along_the_line, records, _flow(flow_rate)))

    def rating_margin(
        self,
        fluid: Fluid,
        flow_rate: Numbers,
        *,
        outlet_pressure: Numbers = ATMOSPHERE,
        vapour_pressure: Numbers = 0.0,
    ) -> RatingMargin:
        """How far the pressure stays below the pipes' ratings: in flow, at rest and at shut-off.

        It keeps no points, so it suits a sweep. A negative margin is its answer, not a warning.

        Parameters
        ----------
        fluid : Fluid
        flow_rate : float or array
            In m³/s.
        outlet_pressure, vapour_pressure : float or array
            Absolute, in Pa, as for `profile`.

        Returns
        -------
        RatingMargin

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Route([0, 2000, 5000], [0, 80, 20], rd.Circle(0.25), rating=1e6)])
        >>> round(line.rating_margin(rd.Newtonian(viscosity=1e-3, density=1000), 0.05).in_flow, -3)
        255000.0
        """
        records = self._records(fluid, _given(outlet_pressure), vapour_pressure)
        return RatingMargin(*apply(questions.rating_margin, records, _flow(flow_rate), 4))

    def slope(
        self,
        fluid: Fluid,
        flow_rate: Numbers,
        *,
        outlet_pressure: Numbers | None = None,
        vapour_pressure: Numbers = 0.0,
    ) -> Values:
        """The derivative of `pressure_drop` with respect to the flow, for optimisers.

        It is analytic. At a kink, as where transition begins, it is that of one side. At no flow it
        is the limit from a forward one, which a yield stress or a power law with n < 1 makes
        infinite.

        Parameters
        ----------
        fluid : Fluid
        flow_rate : float or array
            In m³/s.
        outlet_pressure, vapour_pressure : float or array, optional
            Absolute, in Pa, as for `pressure_drop`.

        Returns
        -------
        float or array
            In Pa·s/m³.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.1))])
        >>> round(line.slope(rd.Newtonian(viscosity=0.5, density=900), 1e-3))
        20371833
        """
        records = self._records(fluid, outlet_pressure, vapour_pressure)
        return apply(questions.slope, records, _flow(flow_rate))

    def compare_laws(
        self,
        fluid: Fluid,
        flow_rate: Numbers,
        *,
        outlet_pressure: Numbers | None = None,
        vapour_pressure: Numbers = 0.0,
    ) -> dict[str, Values]:
        """The pressure drop under each turbulent law, and on each asymptote of polymer solutions.

        Their spread shows how uncertain the friction of a shear-thinning fluid is beyond laminar
        flow. A polymer mud can lie on Tung's asymptote, at half of what the laws give. Only the
        line's own law gives its warnings.

        Parameters
        ----------
        fluid : Fluid
        flow_rate : float or array
            In m³/s.
        outlet_pressure, vapour_pressure : float or array, optional
            Absolute, in Pa, as for `pressure_drop`.

        Returns
        -------
        dict
            The drop in Pa by name: each `turbulent_law`, then ``"virk"`` and ``"tung"``.

        Examples
        --------
        >>> import rheoduct as rd
        >>> mud = rd.HerschelBulkley(yield_stress=2, consistency=0.1, n=0.6, density=1000)
        >>> drops = rd.Line([rd.Pipe(100, rd.Circle(0.05))]).compare_laws(mud, 0.01)
        >>> round(drops["tung"] / drops["dodge_metzner"], 1)
        0.3
        """
        records = self._records(fluid, outlet_pressure, vapour_pressure)
        return compare_laws(records, flow_rate)

    def _pump_power(
        self, fluid: Fluid, flow_rate: Values, drop: Values, efficiency: Values
    ) -> Values:
        """That of a report, for a drop that is known."""
        given = flow_and_drop(flow_rate, drop) | {"pump_efficiency": (efficiency, "")}
        return apply(pump_power, self._against(drop)._with_fluid(fluid), given)

    def _against(self, pressure_drop: Values) -> "Line":
        """Itself between ends that differ by so much, which its displacement pumps have to know."""
        elements = tuple(element._against(pressure_drop) for element in self.elements)
        is_same = all(map(operator.is_, elements, self.elements))
        return self if is_same else self._with({"elements": elements})

    def _with_fluid(self, fluid: Fluid) -> dict[str, Record]:
        require_fluid(fluid, in_line=True)
        return {"line": self, "fluid": fluid}

    def _records(
        self, fluid: Fluid, outlet_pressure: Numbers | None, vapour_pressure: Numbers
    ) -> dict[str, Record]:
        return self._with_fluid(fluid) | {"ends": ends_of(outlet_pressure, vapour_pressure)}


def _given(outlet_pressure: Numbers | None) -> Numbers:
    return ATMOSPHERE if outlet_pressure is None else outlet_pressure


def _flow(flow_rate: Values) -> dict[str, tuple[Values, str]]:
    return {"flow_rate": (flow_rate, "m**3/s")}


def flow_and_drop(flow_rate: Values, pressure_drop: Values) -> dict[str, tuple[Values, str]]:
    return _flow(flow_rate) | {"pressure_drop": (pressure_drop, "Pa")}


def _check_steps(line: Line) -> float:
    Layout(line.elements).describe_elements()
    return 0.0
