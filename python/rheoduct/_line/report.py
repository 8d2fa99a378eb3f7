"""What each element of a line does at one flow."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rheoduct._developed import law_name
from rheoduct._line import display, notes
from rheoduct._line.budget import COLUMNS, REGIMES, TOTALS, budget
from rheoduct._line.pumping import notes_on_pumps
from rheoduct._line.rivals import compare_losses
from rheoduct._line.solids import notes_on_solids, solids_totals
from rheoduct._support.convert import Values
from rheoduct._support.record import apply


@dataclass(frozen=True)
class ElementReport:
    """One element of a `LineReport`. A number that does not apply to it is NaN.

    A fitting or a change of bore has the Re and the regime of its pipe. Where the fluid changes
    along a pipe, they and the velocity are those at its upstream end.

    Attributes
    ----------
    name : str
        The kind of element, or a fitting's name.
    regime : str or array
        "laminar", "transitional", "turbulent" or "at rest".
    law : str or array
        The law of friction, or the source of a loss coefficient.
    velocity : float or array
        In m/s: in its pipe, its own bore or its jet.
    reynolds, flow_index : float or array
        The generalised Re and n′, from K′ and n′ at the actual wall stress, in every regime.
    friction_factor : float or array
        Darcy's, of a pipe; the mean over its length if the fluid changes in it.
    loss_coefficient : float or array
        The loss in velocity heads.
    loss : float or array
        In Pa, never negative.
    pressure_drop : float or array
        In Pa, static: with elevation, the change of velocity head, slack flow and a pump's gain.
    share : float or array
        Of the line's loss.
    length, entrance_length : float or array
        In m. The second is an estimate of where the flow in a pipe has developed.
    label : str or None
        The element's own.
    head, shaft_power, npsh_available : float or array
        Of a pump, in m, W and m. The last needs the pressure at one end of the line.
    outlet_pressure : float or array
        Absolute, in Pa. It needs the pressure at one end of the line.
    drag_reduction : float or array
        The fraction of a pipe's friction that a polymer saves.
    dose_wppm : float or array
        The drag reducer in the flow as it reaches the element.
    efficiency : float or array
        Of a pump: the power that the flow gains, over that at its shaft.
    best_efficiency_ratio : float or array
        A centrifugal pump's flow over that at its best efficiency, at its speed and on this fluid.
    viscous_ratio : float or array
        The share of a centrifugal pump's flow on water that the derating for viscosity leaves.
    npsh_required, npsh_margin : float or array
        Of a pump, in m. The margin is the NPSH available less that required.
    outlet_temperature : float or array
        In K, as a `ThermalFluid` leaves the element.
    heating : float or array
        In W: what the fluid gains there from a heater, friction and its surroundings together.
    outlet_regime : str or array
        The regime at the end of a pipe, where a fluid that cools may have another.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.05))])
    >>> round(line.report(rd.Newtonian(viscosity=1, density=900), 1e-3).elements[0].reynolds, 1)
    22.9
    """

    name: str
    regime: Values
    law: Values
    velocity: Values
    reynolds: Values
    flow_index: Values
    friction_factor: Values
    loss_coefficient: Values
    loss: Values
    pressure_drop: Values
    share: Values
    length: Values
    entrance_length: Values
    label: str | None = None
    head: Values = np.nan
    shaft_power: Values = np.nan
    npsh_available: Values = np.nan
    outlet_pressure: Values = np.nan
    drag_reduction: Values = np.nan
    dose_wppm: Values = np.nan
    efficiency: Values = np.nan
    best_efficiency_ratio: Values = np.nan
    viscous_ratio: Values = np.nan
    npsh_required: Values = np.nan
    npsh_margin: Values = np.nan
    outlet_temperature: Values = np.nan
    heating: Values = np.nan
    outlet_regime: Values = ""


@dataclass(frozen=True)
class LineReport:
    """A line at one flow, or at an array of cases. ``print`` shows a table, as does a notebook.

    Attributes
    ----------
    flow_rate : float or array
        In m³/s.
    pressure_drop : float or array
        In Pa, static, inlet minus outlet. It is `loss` (with the flow's sign) plus `elevation`,
        `velocity_head` and `slack`, less what the pumps give.
    loss : float or array
        In Pa, the part that friction dissipates.
    pump_power : float or array
        In W, never negative: the shaft power of the line's own pumps, and that of supplying the
        pressure drop at `pump_efficiency`.
    elements : tuple of ElementReport
    elevation, velocity_head : float or array
        In Pa: ``ρ g`` times the rise, and the kinetic energy that the flow gains.
    surplus : float or array
        In Pa: the pressure left over where the line needs no pump, and a valve must take it up.
    held : bool or array
        Whether the fluid is at rest and has a yield stress.
    slack : float or array
        In Pa: the height that is spent where the pipe runs part full behind a crest.
    inlet_pressure : float or array
        Absolute, in Pa. It needs the pressure at one end of the line.
    solids_rate : float or array
        The solids that a `SettlingSlurry` carries, in kg/s. Times 3.6, it is in t/h.
    specific_energy : float or array
        What friction takes for each kilogram of them and each metre of the line, in J/(kg·m).
        Divided by 3.6, it is in kWh for each tonne and kilometre.
    deposit_flow_rate : float or array
        In m³/s, as `Line.deposit_flow_rate` gives it for a `SettlingSlurry`.
    outlet_temperature : float or array
        In K, as a `ThermalFluid` leaves the line.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(500, rd.Circle(0.1), rise=-30)])
    >>> report = line.report(rd.Newtonian(viscosity=1e-3, density=1000), 0.01)
    >>> report.pump_power, round(report.surplus, -3)
    (0.0, 225000.0)
    """

    flow_rate: Values
    pressure_drop: Values
    loss: Values
    pump_power: Values
    elements: tuple[ElementReport, ...]
    elevation: Values = np.nan
    velocity_head: Values = np.nan
    surplus: Values = np.nan
    held: Values = False
    slack: Values = 0.0
    inlet_pressure: Values = np.nan
    solids_rate: Values = np.nan
    specific_energy: Values = np.nan
    deposit_flow_rate: Values = np.nan
    outlet_temperature: Values = np.nan

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What to know besides the numbers, in whole sentences.

        They give the range of the turbulent laws for a shear-thinning fluid, and point out
        transitional flow, a constant k in laminar flow, and a dose that a pump destroys.
        """
        if (records := self.__dict__.get("_records")) is None:
            return ()
        found = list(notes.notes_on_elements(records["line"].elements, self.elements))
        found += notes_on_pumps(records["line"].elements, self.elements)
        found += notes_on_solids(records["line"], records["fluid"])
        if np.any(thins := notes.thins_beyond_laminar_flow(self.elements)):
            losses = compare_losses(records, self.flow_rate)
            shape = np.shape(thins)
            among = {name: display.flat(x, shape)[np.ravel(thins)] for name, x in losses.items()}
            found.insert(0, notes.range_of_laws(among))
        return tuple(found)

    def governing(self) -> list[int]:
        """The elements that are worth showing of a long line, and all those of a short one.

        Returns
        -------
        list of int
            Their places: the ends, the pumps, those that lose most, and those behind which the
            pressure is highest and lowest.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(length, rd.Circle(0.1)) for length in range(430)])
        >>> line.report(rd.Newtonian(viscosity=1e-3, density=998), 0.01).governing()
        [0, 422, 423, 424, 425, 426, 427, 428, 429]
        """
        return display.governing(self)

    def to_dataframe(self) -> Any:
        """The report as a table. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            A row for each element and case, in SI; ``attrs["units"]`` holds the columns' units.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.05)), rd.Fitting("elbow")])
        >>> len(line.report(rd.Newtonian(viscosity=1e-3, density=998), [1e-3, 2e-3]).to_dataframe())
        4
        """
        return display.as_dataframe(self)

    def __str__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)


def build_report(records: Mapping[str, Any], flow_rate: Values, efficiency: Values) -> LineReport:
    line = records["line"]
    arguments = {"flow_rate": (flow_rate, "m**3/s"), "pump_efficiency": (efficiency, "")}
    outputs = len(TOTALS) + len(line.elements) * len(COLUMNS)
    numbers = iter(apply(budget, records, arguments, outputs))
    totals = dict(zip(TOTALS, numbers, strict=False))
    totals |= solids_totals(records, totals["flow_rate"], totals["loss"])
    law = law_name(records["fluid"], line.turbulent_law)[0]
    pipe_laws = ("laminar", f"laminar to {law}", law, "laminar", "")
    backwards, parts = np.asarray(totals["flow_rate"]) < 0, []
    for element in line.elements:
        row = dict(zip(COLUMNS, numbers, strict=False))
        code = np.asarray(row["regime"]).astype(int)
        row["regime"] = _labels(REGIMES, code)
        row["outlet_regime"] = _labels(REGIMES, np.asarray(row["outlet_regime"]).astype(int))
        row["law"] = element._law(_labels(pipe_laws, code), code == 2, backwards)
        parts.append(ElementReport(element._title(), label=element.label, **row))
    report = LineReport(elements=tuple(parts), **totals | {"held": totals["held"] == 1})
    report.__dict__["_records"] = dict(records)  # For its notes, which are found when asked for.
    return report


def _labels(names: tuple[str, ...], code: Any) -> Values:
    return np.array(names)[code] if code.ndim else names[int(code)]
