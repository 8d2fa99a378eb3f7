"""A centrifugal pump, from points of its curve."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._line.elements.pump_curve import describe_curve
from rheoduct._support.arrays import elementwise
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values, as_floats
from rheoduct._support.domains import NON_NEGATIVE, POSITIVE, Domain, reject
from rheoduct._support.errors import warn_that
from rheoduct._support.labels import is_labelled
from rheoduct._support.measurements import paired
from rheoduct._support.plain import Plain
from rheoduct._support.record import Record, parameter
from rheoduct._support.wording import counted

EFFICIENCY = Domain(POSITIVE.low, 1, "above 0 and at most 1 (a fraction, not a percentage)")
# Up to about this kinematic viscosity a pump keeps the curve that was measured with water. A fluid
# that thins is judged at a shear rate typical of an impeller.
_THICKEST, _IMPELLER_RATE = 20e-6, 1000.0
_MOST_POINTS = 1000


@dataclass(frozen=True, eq=False)
class _Point(Record):
    """So that each point of a curve may be an array of cases."""

    flow_rate: Values = field(metadata=parameter(NON_NEGATIVE, "m**3/s"))
    head: Values = field(metadata=parameter(NON_NEGATIVE, "m"))


@dataclass(frozen=True, eq=False)
class Pump(Element):
    """A centrifugal pump, which raises the pressure by ``ρ g s² H(Q/s)`` at the speed ratio s.

    ``line.flow_rate(fluid, 0)`` is the duty point. H is a cubic spline through the points that
    does not overshoot them, and is exact if they lie on a parabola. Beyond its ends it goes on
    straight, with a `RangeWarning`; so does a fluid above 20 cSt warn, since viscosity derates a
    pump. A pump destroys a dose of drag reducer: put an `Injection` behind it.

    Parameters
    ----------
    flow_rate, head : sequence or array
        Two or more points of the curve, in m³/s and in m of the fluid, zero or more. For several
        curves, give an array with the points along its last axis, or a list with an array for each
        point.
    efficiency : float or array
        Hydraulic over shaft power, above 0 and at most 1.
    speed_ratio : float or array
        The speed over that at which the curve was measured, positive.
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

    flow_rate: Values = field(metadata={"points": True, "unit": "m**3/s"})
    head: Values = field(metadata={"points": True, "unit": "m"})
    efficiency: Values = field(default=1.0, metadata=parameter(EFFICIENCY))
    speed_ratio: Values = field(default=1.0, metadata=parameter(POSITIVE))
    _points: tuple[_Point, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        given = {"flow_rate": (self.flow_rate, "m**3/s"), "head": (self.head, "m")}
        if not any(_has_an_array_for_each(points) for points, _ in given.values()):
            given = {name: (points, "") for name, points in paired(given).items()}
        flows, heads = (_each(name, *points) for name, points in given.items())
        if len(flows) != len(heads) or not 2 <= len(flows) <= _MOST_POINTS:
            raise ValueError(
                f"a Pump needs from 2 to {_MOST_POINTS} points of its curve, with a head for each "
                f"flow_rate; got {counted(len(flows), 'flow')} and {counted(len(heads), 'head')}"
            )
        points = [_Point(*point) for point in zip(flows, heads, strict=True)]
        if all(type(point.flow_rate) is float for point in points):
            points.sort(key=lambda point: point.flow_rate)
        for before, point in zip(points, points[1:], strict=False):  # noqa: RUF007
            pair = {"flow_rate": point.flow_rate, "the flow_rate before": before.flow_rate}
            point._set("flow_rate", elementwise(_rising, pair))
        self._set("_points", tuple(points))
        for name in ("flow_rate", "head"):
            values = [as_floats(name, getattr(point, name)) for point in points]
            self._set(name, np.stack(np.broadcast_arrays(*values), axis=-1))
            getattr(self, name).flags.writeable = False
        super().__post_init__()
        self._warn_of_two_readings(given)

    def _warn_of_two_readings(self, given: dict[str, tuple[Values, str]]) -> None:
        count = len(self._points)
        for name, (points, _) in given.items():
            if _has_an_array_for_each(points) and all(_is_bare(x, count) for x in points):
                warn_that(
                    "the pump",
                    f"A pump's {name} is a list of {count} arrays of {count} numbers. Each is "
                    "read as one point in every case, whereas each row of a list of lists is one "
                    "whole curve. To be sure, give one array with the points along its last axis.",
                    1,
                )
        if _is_bare(self.efficiency, count) and self.head.ndim == self.flow_rate.ndim == 1:
            warn_that(
                "the pump",
                f"A pump's efficiency has {count} values, as its curve has points. They are read "
                f"as {count} separate cases, each with one efficiency at all flows, and not as a "
                "curve.",
                1,
            )

    def _curve(self) -> dict[str, Any]:
        flows = [point.flow_rate for point in self._points]
        return describe_curve(flows, [STANDARD_GRAVITY * point.head for point in self._points])

    def _describe(self, place: Place, pipes: Pipes) -> dict[str, Any]:
        return self._curve() | {
            "kind": "pump",
            "bore": pipes.bore(place.pipe),
            "speed_ratio": self.speed_ratio,
            "thickest": _THICKEST,
            "impeller_rate": _IMPELLER_RATE,
        }

    def _shut_off_pressure(self, density: Plain) -> Plain:
        curve = self._curve()
        gain = curve["points"][0]["gain"] - curve["slope_before"] * curve["points"][0]["flow"]
        return np.asarray(density * gain * self.speed_ratio**2)

    def _shaft_power(self, hydraulic_power: Plain) -> Plain:
        return np.asarray(np.maximum(hydraulic_power, 0) / self.efficiency)

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        return "pump curve"


def _has_an_array_for_each(points: Values) -> bool:
    return isinstance(points, list | tuple) and any(getattr(item, "ndim", 0) for item in points)


def _is_bare(values: Values, count: int) -> bool:
    """Whether these are so many numbers, with no labels that would mark them as cases."""
    return np.shape(values) == (count,) and not is_labelled(values)


def _each(name: str, points: Values, unit: str) -> list[Values]:
    """The value at each point, which may be an array of cases."""
    if _has_an_array_for_each(points):
        return list(points)
    array = as_floats(name, points, unit)
    return [array.item()] if not array.ndim else list(np.moveaxis(array, -1, 0))


def _rising(flow: Array, before: Array) -> Array:
    return reject("flow_rate", flow, flow <= before, "greater at each point of a pump's curve")
