"""A pump that displaces a flow: a lobe, gear, screw, progressive-cavity or piston pump."""

import math
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from rheoduct._developed import Description
from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._line.elements.pump import EFFICIENCY
from rheoduct._support.convert import Values
from rheoduct._support.domains import FINITE, NON_NEGATIVE, POSITIVE, Domain
from rheoduct._support.plain import Plain
from rheoduct._support.record import converted, parameter

_RELIEF = Domain(POSITIVE.low, math.inf, "positive")
# For each pascal, a slip of less than this share of the flow counts as none.
_LEAST_SLIP = 1e-15


@dataclass(frozen=True, eq=False)
class DisplacementPump(Element):
    """A pump that delivers ``flow_rate − slip · Δp``, whatever pressure Δp that takes.

    ``line.flow_rate(fluid, 0)`` is what it delivers, and ``line.report`` at that flow gives its
    pressure and power. At `max_pressure` its relief opens, and the line gets the flow that this
    pressure drives, with a `RangeWarning`. Without slip its flow does not tell its pressure: it
    then gives what the line needs between two ends at the same pressure, unless `Line.report` is
    given the pressure at both. It destroys a dose of drag reducer.

    Parameters
    ----------
    flow_rate : float or array
        What it displaces, in m³/s, positive: its flow with no pressure across it.
    slip : float or array
        What leaks back, in m³/s for each Pa across it, zero or more. It is that with this fluid:
        a thick one slips much less than water does.
    max_pressure : float or array
        The pressure across it at which its relief opens, in Pa, positive.
    efficiency : float or array
        Its mechanical efficiency, above 0 and at most 1. The shaft power is the displaced flow
        times the pressure across it, over this.
    speed_ratio : float or array
        The speed over that at which it displaces `flow_rate`, positive.
    npsh_required : float or array, optional
        The net positive suction head that it needs at the speed at which it runs, in m.
    label : str, optional
        Shown in reports and plots.

    Raises
    ------
    ValueError
        For a parameter outside its range. A line raises it for a flow that the pump cannot have,
        and for two such pumps whose flows disagree.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([DisplacementPump(flow_rate=1e-3, slip=1e-10), rd.Pipe(30, rd.Circle(0.05))])
    >>> syrup = rd.Newtonian(viscosity=2, density=1300)
    >>> pump = line.report(syrup, line.flow_rate(syrup, 0)).elements[0]
    >>> round(-pump.pressure_drop, -3), round(pump.shaft_power)
    (376000.0, 376)
    """

    _name = "displacement_pump"
    _drives = _destroys_dose = True

    flow_rate: Values = field(metadata=parameter(POSITIVE, "m**3/s"))
    slip: Values = field(default=0.0, metadata=parameter(NON_NEGATIVE, "m**3/s/Pa"))
    max_pressure: Values = field(default=math.inf, metadata=parameter(_RELIEF, "Pa"))
    _: KW_ONLY
    efficiency: Values = field(default=1.0, metadata=parameter(EFFICIENCY))
    speed_ratio: Values = field(default=1.0, metadata=parameter(POSITIVE))
    npsh_required: Values = field(default=None, metadata=parameter(NON_NEGATIVE, "m"))
    # The drop between the ends of its line, which gives its pressure if its flow cannot.
    _line_drop: Values = field(init=False, repr=False, metadata=parameter(FINITE, "Pa"))

    def __post_init__(self) -> None:
        self._set("_line_drop", 0.0)
        super().__post_init__()

    @property
    def _displaced(self) -> Values:
        return self.flow_rate * self.speed_ratio

    @property
    def _is_tight(self) -> Values:
        return self.slip <= _LEAST_SLIP * self._displaced

    @property
    def _per_slip(self) -> Values:
        """Finite even without slip, so that a network can follow it."""
        return 1 / np.maximum(self.slip, _LEAST_SLIP * self._displaced)

    def _against(self, line_drop: Values) -> Element:
        drop = converted("pressure_drop", FINITE, "Pa", line_drop)
        pump: Element = self._with({"_line_drop": drop})
        return pump

    def _describe(self, place: Place, pipes: Pipes) -> Description:
        return {
            "kind": "displacement pump",
            "bore": pipes.bore(place.pipe),
            "displaced": self._displaced,
            "per_slip": self._per_slip,
            "per_excess": 1 / (_LEAST_SLIP * self._displaced),
            "max_pressure": self.max_pressure,
            "working": 0.0,
            "efficiency": self.efficiency,
        }

    def _shut_off_pressure(self, density: Plain) -> Plain:
        slipping = np.where(self._is_tight, np.inf, self._displaced * self._per_slip)
        return np.asarray(np.minimum(self.max_pressure, slipping))

    def _flow_range(self) -> tuple[Plain, Plain]:
        return 0.0, self._displaced

    def _title(self) -> str:
        return "displacement pump"

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        return "displacement"
