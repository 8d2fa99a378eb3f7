"""A centrifugal pump, from the curves of its data sheet."""

from dataclasses import KW_ONLY, dataclass, field, fields
from functools import partial

import numpy as np

from rheoduct._developed import Description
from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._line.elements.pump_points import (
    Point,
    as_array,
    at_no_flow,
    curve_points,
    describe,
    is_bare,
    read_points,
)
from rheoduct._support.arrays import elementwise
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values, is_quantity
from rheoduct._support.domains import NON_NEGATIVE, POSITIVE, Domain, reject
from rheoduct._support.errors import warn_that
from rheoduct._support.plain import Plain
from rheoduct._support.record import parameter

EFFICIENCY = Domain(POSITIVE.low, 1, "above 0 and at most 1 (a fraction, not a percentage)")
_ON_CURVE = Domain(0, 1, "from 0 to 1 (a fraction, not a percentage)")
_WHOLE = Domain(1, 1e6, "a whole number, 1 or more")
_FLOWS = curve_points(NON_NEGATIVE, "m**3/s")
# Up to about this kinematic viscosity a pump keeps the curve that was measured with water. A fluid
# that thins is judged at a shear rate typical of an impeller.
_THICKEST, _IMPELLER_RATE = 20e-6, 1000.0


@dataclass(frozen=True, eq=False)
class Pump(Element):
    """A centrifugal pump, which raises the pressure by ``ρ g s² H(Q/s)`` at the speed ratio s.

    ``line.flow_rate(fluid, 0)`` is the duty point. H is a cubic spline through the points that
    does not overshoot them, and is exact if they lie on a parabola. Beyond its ends it goes on
    straight, with a `RangeWarning`. With `speed_rpm` and `efficiency_curve`, the curves are taken
    to be those on water, and are derated for the fluid's viscosity by ANSI/HI 9.6.7. Without them
    they are used as they stand, and a fluid above 20 cSt warns. A pump destroys a dose of drag
    reducer: put an `Injection` behind it.

    Parameters
    ----------
    flow_rate, head : sequence or array
        Two or more points of one pump's curve, in m³/s and in m of the fluid, zero or more. For
        several curves, give an array with the points along its last axis, or a list with an array
        for each point. The other curves take the same forms.
    efficiency : float or array
        Hydraulic over shaft power at every flow, above 0 and at most 1.
    speed_ratio : float or array
        The speed over that at which the curves were measured, positive.
    efficiency_curve : sequence or array, optional
        The efficiency at each point, from 0 to 1, in place of `efficiency`. Its highest point is
        that of best efficiency.
    npsh_required : float, sequence or array, optional
        The net positive suction head that the pump needs, in m: one number, or one at each point.
    speed_rpm : float or array, optional
        The speed at which the curves were measured, in revolutions a minute.
    stages : int or array
        The number of its impellers. `head` is that of all of them together, as on a data sheet;
        the derating goes by the head of one.
    count : int or array
        The number of such pumps that run in parallel, and share the line's flow equally.
    head_ratio : float or array
        The share of its curve's head that the pump gives, positive: below 1 for wear or solids.
    efficiency_flows, npsh_flows : sequence or array, optional
        The flows of those two curves in m³/s, if they are not the points of `flow_rate`.
    label : str, optional
        Shown in reports and plots.

    Raises
    ------
    ValueError
        For a parameter outside its range, or two points at one flow.

    Examples
    --------
    >>> import rheoduct as rd
    >>> pump = Pump(flow_rate=[0, 0.01, 0.02], head=[40, 35, 20], efficiency=0.7)
    >>> line = rd.Line([pump, rd.Pipe(300, rd.Circle(0.1), 4.5e-5, rise=15)])
    >>> round(line.flow_rate(rd.Newtonian(viscosity=1e-3, density=998), 0), 4)
    0.0161
    """

    _name = "pump"
    _drives = _destroys_dose = True

    flow_rate: Values = field(metadata=_FLOWS)
    head: Values = field(metadata=curve_points(NON_NEGATIVE, "m"))
    efficiency: Values = field(default=1.0, metadata=parameter(EFFICIENCY))
    speed_ratio: Values = field(default=1.0, metadata=parameter(POSITIVE))
    efficiency_curve: Values = field(default=None, metadata=curve_points(_ON_CURVE))
    npsh_required: Values = field(default=None, metadata=curve_points(NON_NEGATIVE, "m"))
    speed_rpm: Values = field(default=None, metadata=parameter(POSITIVE, "rpm"))
    stages: Values = field(default=1.0, metadata=parameter(_WHOLE))
    count: Values = field(default=1.0, metadata=parameter(_WHOLE))
    _: KW_ONLY
    head_ratio: Values = field(default=1.0, metadata=parameter(POSITIVE))
    efficiency_flows: Values = field(default=None, metadata=_FLOWS)
    npsh_flows: Values = field(default=None, metadata=_FLOWS)
    _heads: tuple[Point, ...] = field(init=False, repr=False)
    _efficiencies: tuple[Point, ...] = field(init=False, repr=False)
    _suction_heads: tuple[Point, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        # The head comes last, as it sorts the flows that the others go by.
        self._read("_efficiencies", "efficiency_curve", "efficiency_flows")
        self._read("_suction_heads", "npsh_required", "npsh_flows")
        self._read("_heads", "head", "flow_rate")
        if is_quantity(self.speed_rpm):
            self._set("speed_rpm", _in_turns(self.speed_rpm))
        super().__post_init__()
        for name in ("stages", "count"):
            if type(number := getattr(self, name)) is not float or not number.is_integer():
                self._set(name, elementwise(partial(_whole, name), {name: number}))
        self._check_efficiency()

    def _read(self, target: str, name: str, flow_name: str) -> None:
        values, has_own_flows = getattr(self, name), getattr(self, flow_name) is not None
        if values is None and name != "head":
            if has_own_flows:
                raise ValueError(f"{flow_name} goes only with {name}")
            self._set(target, ())
            return
        declared = {each.name: each.metadata for each in fields(self)}
        source = flow_name if has_own_flows else "flow_rate"
        flows = getattr(self, source)
        is_constant = name == "npsh_required" and not has_own_flows and _is_one_number(values)
        if is_constant:
            flows, values = [0.0, 1.0], [values[0] if isinstance(values, list) else values] * 2
        points = read_points(
            {
                key: (given, declared[key]["points"], declared[key]["unit"])
                for key, given in ((source, flows), (name, values))
            }
        )
        self._set(target, points)
        level = points[0].value
        if is_constant:
            self._set(name, level if type(level) is float else [level])
        else:
            self._set(name, as_array(points, "value"))
        if has_own_flows:
            self._set(flow_name, as_array(points, "flow_rate"))

    def _check_efficiency(self) -> None:
        if self._efficiencies:
            if np.any(self.efficiency != 1):
                raise ValueError("a Pump takes an efficiency or an efficiency_curve, not both")
            curve = self.efficiency_curve
            reject(
                "efficiency_curve",
                curve[..., 0],
                (curve[..., 0] > curve[..., 1:].max(axis=-1)) | (curve.max(axis=-1) == 0),
                "a curve that rises from its first point to its best efficiency",
            )
        count = len(self._heads)
        if is_bare(self.efficiency, count) and self.head.ndim == self.flow_rate.ndim == 1:
            warn_that(
                "the pump",
                f"A pump's efficiency has {count} values, as its curve has points. They are read "
                f"as {count} separate cases, each with one efficiency at all flows, and not as a "
                "curve. For a curve, give them as efficiency_curve.",
                1,
            )

    @property
    def _is_derated(self) -> bool:
        return bool(self._efficiencies) and self.speed_rpm is not None

    def _describe(self, place: Place, pipes: Pipes) -> Description:
        described = {
            "kind": "pump",
            "bore": pipes.bore(place.pipe),
            "heads": describe(self._heads),
            "speed_ratio": self.speed_ratio,
            "count": self.count,
            "head_ratio": self.head_ratio,
            "thickest": _THICKEST,
            "impeller_rate": _IMPELLER_RATE,
        }
        if self._is_derated:
            described["derating"] = {"speed_rpm": self.speed_rpm, "stages": self.stages}
            described["efficiencies"] = describe(self._efficiencies)
        return described

    def _duty(self) -> Description:
        level = [{"flow": flow, "value": self.efficiency} for flow in (0.0, 1.0)]
        return {
            "efficiencies": describe(self._efficiencies) or level,
            "has_best": bool(self._efficiencies) or None,
            "suction_heads": describe(self._suction_heads) or None,
        }

    def _shut_off_pressure(self, density: Plain) -> Plain:
        head = at_no_flow(self._heads) * self.head_ratio * self.speed_ratio**2
        return np.asarray(density * STANDARD_GRAVITY * head)

    def _flow_range(self) -> tuple[Plain, Plain]:
        first, last = self._heads[0].flow_rate, self._heads[-1].flow_rate
        return first * self.speed_ratio * self.count, last * self.speed_ratio * self.count

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        return "pump curve"


def _is_one_number(values: Values) -> bool:
    """Or a list of one, which may be an array of cases."""
    return len(values) == 1 if isinstance(values, list) else np.ndim(values) == 0


def _whole(name: str, number: Array) -> Array:
    return reject(name, number, number % 1 > 0, _WHOLE.requirement)


def _in_turns(speed: Values) -> Values:
    """Pint takes a data sheet's 1/min, and Hz, for radians."""
    is_frequency = set(dict(speed.to_root_units().unit_items())) == {"second"}
    return speed.m_as("1/min") if is_frequency else speed
