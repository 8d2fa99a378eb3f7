"""What starts a surge. Each event tells the kernel what changes, and where it is watched."""

import math
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from rheoduct._developed import Description
from rheoduct._line import Element
from rheoduct._line.elements.base import named
from rheoduct._line.layout import Layout
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Array, Values
from rheoduct._support.declarations import choice, parameter, series
from rheoduct._support.domains import NON_NEGATIVE, Domain, reject
from rheoduct._support.errors import warn_that
from rheoduct._support.plain import Plain
from rheoduct._support.record import Record
from rheoduct._support.wording import counted, listed

_UP_TO_INFINITY = Domain(0, math.inf, "zero or positive")
_SHARE = Domain(0, 1, "between 0 and 1 (a fraction, not a percentage)")
_OPEN_VALVE = 0.2  # The velocity heads that an open gate valve loses.
_STEPS_IN_A_CYCLE = 12


class Start(NamedTuple):
    """The steady flow that an event meets."""

    outlet_pressure: Array
    outlet_head: Array  # ρV²/2 in the last pipe, over the square of the flow.
    flow: Array
    step: Array  # Of the time.


class Event(Record):
    """The base of the events. The private methods take floats or plain arrays."""

    _name: ClassVar[str]  # In a case file.

    def _element(self, elements: tuple[Element, ...]) -> int:
        """The element behind which the pressure is watched; -1 is the inlet."""
        return len(elements) - 1

    def _place(self, elements: tuple[Element, ...]) -> str:
        """The same in words."""
        number = self._element(elements)
        if number >= 0 and elements[number]._drives:
            return f"the discharge of {named(elements, number)}"
        return "the inlet" if number < 0 else "the outlet"

    def _refuse(self, start: Start) -> Plain:
        """Raise if it cannot follow that start. Under errstate, return NaN for those cases."""
        return 0.0

    def _describe(self, layout: Layout, start: Start) -> Description:
        """Its entries in the kernel's job."""
        return {}

    def _inertias(self, elements: tuple[Element, ...]) -> dict[int, Plain]:
        """Of each pump that loses its power, by its place in the line."""
        return {}


@dataclass(frozen=True, eq=False)
class ValveClosure(Event):
    """A valve at the line's outlet closes, starting at time 0.

    While it is open, the valve takes the pressure that the steady flow has left at the outlet down
    to ``back_pressure``. It then passes ``Q = opening · Q₀ √(Δp/Δp₀)``. A valve that takes little
    of the line's pressure hardly slows the flow until it is nearly shut. However little is left for
    it, it loses at least 0.2 velocity heads, as an open gate valve does.

    Parameters
    ----------
    time : float or array
        How long it takes, in s. With 0 it shuts at once, and with infinity it stays open.
    opening : sequence of float
        Its flow coefficient over that at the start, at two or more moments. The first is 1. The
        default falls evenly to 0, and a last value above 0 leaves the valve partly open.
    moments : sequence of float, optional
        When it has each opening, as shares of ``time`` that rise from 0 to 1. By default they are
        evenly spaced.
    back_pressure : float or array, optional
        The absolute pressure behind it, in Pa. By default it is the atmosphere's.

    Raises
    ------
    ValueError
        For a parameter outside its range, or a curve that does not start open.

    Examples
    --------
    A closure in two stages, which takes 80 % of the opening in the first fifth of the time:

    >>> ValveClosure(30, opening=[1, 0.2, 0], moments=[0, 0.2, 1]).time
    30.0
    """

    _name = "valve_closure"

    time: Values = field(metadata=parameter(_UP_TO_INFINITY, "s"))
    opening: Values = field(default=(1.0, 0.0), metadata=series(_SHARE))
    moments: Values = field(default=None, metadata=series(_SHARE))
    back_pressure: Values = field(
        default=None, kw_only=True, metadata=parameter(NON_NEGATIVE, "Pa", datum="absolute")
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.opening) < 2 or self.opening[0] != 1 or np.isnan(self.opening).any():
            raise ValueError(
                "opening must be two or more numbers that start with 1, as shares of the valve's "
                f"flow coefficient in the steady flow; got {self.opening.tolist()}"
            )
        shares = self._shares()
        if len(shares) != len(self.opening):
            raise ValueError(
                f"moments must have a value for each opening; got {counted(len(shares), 'moment')}"
                f" and {counted(len(self.opening), 'opening')}"
            )
        if not (shares[0] == 0 and shares[-1] == 1 and (np.diff(shares) > 0).all()):
            raise ValueError(
                f"moments must rise from 0 to 1, as shares of the time; got {shares.tolist()}"
            )

    def _shares(self) -> Array:
        return np.linspace(0, 1, len(self.opening)) if self.moments is None else self.moments

    def _refuse(self, start: Start) -> Plain:
        if self.back_pressure is None:
            return 0.0
        outlet = start.outlet_pressure

        def requirement(index: tuple[int, ...]) -> str:
            return f"at most the {outlet[index]:.6g} Pa that the steady flow leaves at the outlet"

        above = self.back_pressure > outlet * (1 + 1e-6)
        return reject("back_pressure", self.back_pressure, above, requirement)

    def _describe(self, layout: Layout, start: Start) -> Description:
        taken = start.outlet_pressure - (
            ATMOSPHERE if self.back_pressure is None else self.back_pressure
        )
        resistance = taken / np.maximum(start.flow, 1e-50) ** 2
        valve = {
            "time": self.time,
            "shares": (self._shares(),),
            "openings": (self.opening,),
            "resistance": np.maximum(resistance, _OPEN_VALVE * start.outlet_head),
        }
        return {"valve": valve}


@dataclass(frozen=True, eq=False)
class PumpTrip(Event):
    """The line's pumps lose their power at time 0, and run down against their check valves.

    A pump slows under the torque that it takes, and follows the affinity laws. Its check valve
    shuts as soon as the flow would turn. The pressures at the line's two ends stay as they were.
    The result's pressure is that at the discharge of the first pump that trips.

    Parameters
    ----------
    inertia : float or array
        The moment of inertia of one pump with its motor, in kg m². With 0 it stops at once.
        Otherwise the `Pump` needs its ``speed_rpm``, and should have its efficiency.
    pump : str, optional
        The label of the pump that trips, if the others run on.

    Raises
    ------
    ValueError
        For a negative inertia.

    Examples
    --------
    >>> PumpTrip(12.5, pump="booster").inertia
    12.5
    """

    _name = "pump_trip"

    inertia: Values = field(metadata=parameter(_UP_TO_INFINITY, "kg*m**2"))
    pump: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.pump, str | None):
            raise TypeError(f"pump must be the label of a pump; got {self.pump!r}")
        super().__post_init__()

    def _element(self, elements: tuple[Element, ...]) -> int:
        return min(self._inertias(elements))

    def _inertias(self, elements: tuple[Element, ...]) -> dict[int, Plain]:
        pumps = {k: element for k, element in enumerate(elements) if element._drives}
        if not pumps:
            raise ValueError("a pump trip needs a pump in the line, and this line has none")
        tripped = {k: self.inertia for k, x in pumps.items() if self.pump in (None, x.label)}
        if not tripped:
            labels = [repr(pump.label) for pump in pumps.values() if pump.label]
            known = f"which are {listed(labels)}" if labels else "but they have no labels"
            raise ValueError(
                f"pump must be the label of one of the line's pumps, {known}; got {self.pump!r}"
            )
        return tripped


@dataclass(frozen=True, eq=False)
class Oscillation(Event):
    """The flow at one end of the line is made to follow ``Q₀ (1 + A sin 2πft)``.

    The pressure at the other end stays as it was. The amplitude grows smoothly through the first
    half cycle, so that the start does not set the line ringing.

    Parameters
    ----------
    amplitude_ratio : float or array
        A, from 0 to 100. Above 1 the flow reverses.
    frequency : float or array
        f in Hz. A quantity in rpm or rad/s counts turns.
    at : {"outlet", "inlet"}
        Where the flow is imposed and the pressure watched. With ``"inlet"``, a line's first pump
        delivers that flow, as a piston pump does.

    Raises
    ------
    ValueError
        For a parameter outside its range.

    Examples
    --------
    >>> Oscillation(0.2, frequency=1.5, at="inlet").frequency
    1.5
    """

    _name = "oscillation"

    amplitude_ratio: Values = field(metadata=parameter(Domain(0, 100, "between 0 and 100")))
    frequency: Values = field(metadata=parameter(NON_NEGATIVE, "Hz"))
    at: str = field(default="outlet", kw_only=True, metadata=choice("outlet", "inlet"))

    def _element(self, elements: tuple[Element, ...]) -> int:
        if self.at == "outlet":
            return len(elements) - 1
        return next((k for k, element in enumerate(elements) if element._drives), -1)

    def _refuse(self, start: Start) -> Plain:
        cycles = self.frequency * start.step * (self.amplitude_ratio > 0)

        def requirement(index: tuple[int, ...]) -> str:
            return (
                f"below {0.5 / start.step[index]:.3g} Hz, the most that this grid can carry (more "
                "reaches raise that in proportion)"
            )

        warn_that(
            "the grid",
            f"The oscillation has fewer than {_STEPS_IN_A_CYCLE} time steps in a cycle, so its "
            "peaks may be missed by several percent or more. Give the line more reaches.",
            np.count_nonzero((cycles > 1 / _STEPS_IN_A_CYCLE) & (cycles < 0.5)),
        )
        return reject("frequency", self.frequency, cycles >= 0.5, requirement)

    def _describe(self, layout: Layout, start: Start) -> Description:
        number = self._element(layout.elements)
        row = -1 if number < 0 else layout.rows[number]
        return {"source": self._parameters() | {"part": row + (self.at == "outlet")}}
