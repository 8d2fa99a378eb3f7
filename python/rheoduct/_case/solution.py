"""A case that has been solved."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from rheoduct._case.well import annulus_of
from rheoduct._fluids import Fluid
from rheoduct._line import Inlet, Line, LineReport, Profile, runs_of
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Numbers, Values
from rheoduct._support.errors import collect_range_warnings, errstate, warn_all
from rheoduct._support.wording import kind_of


@dataclass(frozen=True, eq=False)
class CaseSolution:
    """An operating point, as `Case.solve` gives it. With a list in the case, numbers are arrays.

    Parameters
    ----------
    fluid : Fluid
        With its dose, if that was sought.
    line : Line
        With its bore, if that was sought.
    flow_rate : float or ndarray
        In m³/s.
    pressure_drop : float or ndarray
        In Pa. A pipe from a catalogue has its own drop, which is at most the case's.
    pump_efficiency : float or ndarray
        Of a pump outside the line; above 0 and at most 1.
    inlet_pressure, vapour_pressure : float or ndarray, optional
        Absolute, in Pa, as the case gives them.
    back_pressure : float or ndarray, optional
        At the top of a well's annulus, in Pa above the atmosphere. None unless it is a well.
    diameter : float or ndarray, optional
        The bore in m, if it was sought.
    nps : float or ndarray, optional
        Its nominal size in inches, if it was sought in a catalogue.
    dose_wppm : float or ndarray, optional
        The dose of polymer in ppm by weight, if it was sought.
    baseline : CaseSolution, optional
        The same case without the polymer, or with the fluid of ``[baseline]``; NaN where that has
        no solution. Beside a dose that was sought, it has the drop that the same flow would need.
    gain : float or ndarray, optional
        The fraction by which the fluid does better: less pressure, more flow or a smaller bore.
    laws : dict of CaseSolution
        The same case by the name of each further turbulent law that it lists.
    name : str
        What tells it from those and from its baseline, such as ``"with polymer"``.
    outlet_pressure : float or ndarray, optional
        Absolute, in Pa. With it the line may run slack, as in `Line.pressure_drop`.
    doubts : tuple of str
        For a solution by a further law, what that law would warn of.
    speed_ratio : float or ndarray, optional
        The speed of the pumps over that of their data sheets, if it was sought.
    standstill : float or ndarray
        The time in s after which `restart_pressure` is found. By default the line is cold.
    restart_drop : float or ndarray, optional
        The pressure drop that is available for a restart, in Pa.

    Examples
    --------
    >>> import rheoduct as rd
    >>> oil = rd.Newtonian(viscosity=0.5, density=900)
    >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.1))])
    >>> rd.CaseSolution(oil, line, flow_rate=1e-3, pressure_drop=20372).report().elements[0].regime
    'laminar'
    """

    fluid: Fluid
    line: Line
    flow_rate: Values
    pressure_drop: Values
    pump_efficiency: Values = 1.0
    inlet_pressure: Values = None
    vapour_pressure: Values = 0.0
    back_pressure: Values = None
    diameter: Values = None
    nps: Values = None
    dose_wppm: Values = None
    baseline: "CaseSolution | None" = field(default=None, repr=False)
    gain: Values = None
    laws: "dict[str, CaseSolution]" = field(default_factory=dict, repr=False)
    name: str = "fluid"
    outlet_pressure: Values = None
    doubts: tuple[str, ...] = ()
    speed_ratio: Values = None
    standstill: Values = np.inf
    restart_drop: Values = None

    def report(self) -> LineReport:
        """What each element does at this operating point.

        Returns
        -------
        LineReport
            That of `Line.report`, which also gives its warnings.

        Examples
        --------
        >>> import rheoduct as rd
        >>> oil = rd.Newtonian(viscosity=0.5, density=900)
        >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.1))])
        >>> round(rd.CaseSolution(oil, line, flow_rate=1e-3, pressure_drop=20372).report().loss)
        20372
        """
        return self._report

    def profile(self) -> Profile:
        """The pressure, the head and the margin below the rating at every point of the line.

        If the case gives the pressure at neither end, the outlet is taken to be open to the air.

        Returns
        -------
        Profile
            That of `Line.profile`.

        Examples
        --------
        >>> import rheoduct as rd
        >>> oil = rd.Newtonian(viscosity=0.5, density=900)
        >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.1))])
        >>> rd.CaseSolution(oil, line, 1e-3, 20372).profile().pressure.round()
        array([121697., 101325.])
        """
        return self._profile

    @property
    def side_by_side(self) -> "list[CaseSolution]":
        """This solution, those by the further laws, and the baseline."""
        return [self, *self.laws.values(), *filter(None, [self.baseline])]

    @cached_property
    def restart_pressure(self) -> Values:
        """The drop at which the fluid starts to move, in Pa. None without a yield stress."""
        return self.restart_after(self.standstill) if has_yield_stress(self.fluid) else None

    def restart_after(self, time: Numbers) -> Values:
        """The restart pressure after the line has run at this flow, and then stood and cooled.

        Parameters
        ----------
        time : float or array
            In s.

        Returns
        -------
        float or array
            In Pa, as `Line.restart_pressure` gives it.

        Examples
        --------
        >>> import rheoduct as rd
        >>> mud = rd.Bingham(yield_stress=8, plastic_viscosity=0.02, density=1200)
        >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.1))])
        >>> round(rd.CaseSolution(mud, line, 0.002, 37850).restart_after(3600))
        32000
        """
        stop = {"after": time}
        if self.fluid._thermal():
            stop["flow_rate"] = np.maximum(self.flow_rate, 0)
        return self._aside(self.line.restart_pressure, **stop, **known_ends(vars(self)))

    @property
    def restart_margin(self) -> Values:
        """`restart_drop` less `restart_pressure`, in Pa. None without the first."""
        return None if self.restart_drop is None else self.restart_drop - self.restart_pressure

    @cached_property
    def shutdown_time(self) -> Values:
        """How long the line may stand and still restart, in s. None without `restart_drop`."""
        if self.restart_drop is None:
            return None
        given = np.maximum(self.flow_rate, 0), self.restart_drop
        return self._aside(self.line.shutdown_time, *given, **known_ends(vars(self)))

    @cached_property
    def outlet_temperature(self) -> Values:
        """In K. None unless the fluid is a `ThermalFluid`."""
        if not self.fluid._thermal():
            return None
        return self._aside(self.line.outlet_temperature, self.flow_rate)

    @cached_property
    def rating_margin(self) -> Values:
        """The least of `Line.rating_margin`, in Pa. None if no pipe has a rating."""
        if all(np.all(np.isinf(run.rating)) for run in runs_of(self.line.elements)):
            return None
        return self._aside(self.line.rating_margin, self.flow_rate, **known_ends(vars(self))).least

    @cached_property
    def drops_by_law(self) -> dict[str, Values]:
        """The pressure drops of `Line.compare_laws` at this flow, in Pa."""
        return dict(self._aside(self.line.compare_laws, self.flow_rate, **known_ends(vars(self))))

    @cached_property
    def transition_flow_rate(self) -> Values:
        """The flow up to which the whole line is laminar, in m³/s."""
        return self._aside(self.line.transition_flow_rate)

    @property
    def mass_flow_rate(self) -> Values:
        """The flow in kg/s."""
        return self.flow_rate * self.fluid.density

    @cached_property
    def deposit_flow_rate(self) -> Values:
        """The flow below which solids settle, in m³/s. None unless the fluid is a slurry."""
        return self._aside(self.line.deposit_flow_rate) if self._has_solids else None

    @property
    def deposit_margin(self) -> Values:
        """The flow less `deposit_flow_rate`, in m³/s. None unless the fluid is a slurry."""
        return abs(self.flow_rate) - self.deposit_flow_rate if self._has_solids else None

    @property
    def solids_rate(self) -> Values:
        """The flow of solids in kg/s. None unless the fluid is a slurry."""
        slurry: Any = self.fluid
        if not self._has_solids:
            return None
        return self.flow_rate * slurry.solids_density * slurry.volume_fraction

    @property
    def specific_energy(self) -> Values:
        """That of `LineReport`, in J/(kg·m). None unless the fluid is a slurry."""
        return self._report.specific_energy if self._has_solids else None

    @property
    def _has_solids(self) -> bool:
        return self.fluid._solids() is not None

    @property
    def pump_power(self) -> Values:
        """What the line's pumps and one outside it need together, in W; never negative."""
        conditions = self.flow_rate, self.pressure_drop, self.pump_efficiency
        return self.line._pump_power(self.fluid, *conditions)

    @property
    def standpipe_pressure(self) -> Values:
        """The pressure that drives a well, in Pa above the atmosphere. None unless it is a well."""
        return None if self.back_pressure is None else self.pressure_drop + self.back_pressure

    @property
    def bottom_hole_pressure(self) -> Values:
        """``ρ g depth + the annulus's loss + back_pressure``, in Pa. None unless it is a well.

        The annulus is the line from its first annular pipe on, and the depth is its whole rise.
        """
        if self.back_pressure is None:
            return None
        start, depth = annulus_of(self.line)
        if len(self.fluid._members()) > 1:  # Its density changes along the way.
            profile = self.profile()
            return profile.bottom_hole_pressure - profile.pressure[..., -1] + self.back_pressure
        loss = np.sign(self.flow_rate) * sum(part.loss for part in self._report.elements[start:])
        return self.fluid.density * STANDARD_GRAVITY * depth + loss + self.back_pressure

    @property
    def equivalent_circulating_density(self) -> Values:
        """``bottom_hole_pressure / (g depth)``, in kg/m³. None unless it is a well."""
        if self.back_pressure is None:
            return None
        return self.bottom_hole_pressure / (STANDARD_GRAVITY * annulus_of(self.line)[1])

    @cached_property
    def _report(self) -> LineReport:
        return self.line.report(
            self.fluid,
            self.flow_rate,
            self.pump_efficiency,
            inlet_pressure=self.inlet_pressure,
            outlet_pressure=self.outlet_pressure,
            vapour_pressure=self.vapour_pressure,
        )

    @cached_property
    def _profile(self) -> Profile:
        profile: Profile = self._aside(self.line.profile, self.flow_rate, **known_ends(vars(self)))
        return profile

    def _aside(self, question: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """A further answer must not fail the case, or repeat its warnings."""
        with collect_range_warnings() as counts, errstate(invalid="nan"):
            answer = question(self.fluid, *arguments, **options)
        # A line that stands gets colder than one that runs, so that warning may be news.
        if "after" in options:
            warn_all({x: count for x, count in counts.items() if "temperatures" in x.law})
        return answer


def known_ends(point: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords for a line's questions, from the fields of a solution."""
    ends = {"vapour_pressure": point.get("vapour_pressure", 0.0)}
    if (inlet := point.get("inlet_pressure")) is not None:
        return ends | {"outlet_pressure": Inlet(inlet)}
    return ends | {"outlet_pressure": point.get("outlet_pressure")}


def has_yield_stress(fluid: Fluid) -> bool:
    return any(np.any(each._viscous()._yield_stress() > 0) for each in fluid._members())


def require_line(solution: object) -> CaseSolution:
    if not isinstance(solution, CaseSolution):
        raise TypeError(f"solution must be what this case's solve() gave; got {kind_of(solution)}")
    return solution
