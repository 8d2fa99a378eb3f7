"""The points of a pump's curves, each of which may be an array of cases."""

from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Values, as_floats
from rheoduct._support.domains import NON_NEGATIVE, Domain, reject
from rheoduct._support.errors import warn_that
from rheoduct._support.labels import is_labelled
from rheoduct._support.measurements import paired
from rheoduct._support.plain import Plain
from rheoduct._support.record import Record, converted, parameter
from rheoduct._support.wording import counted

_MOST_POINTS = 1000


@dataclass(frozen=True, eq=False)
class Point(Record):
    flow_rate: Values = field(metadata=parameter(NON_NEGATIVE, "m**3/s"))
    value: Values = field(metadata=parameter(NON_NEGATIVE))


def curve_points(domain: Domain, unit: str = "") -> dict[str, Any]:
    """Declares a field with a value for each point of a curve."""
    return {"points": domain, "unit": unit, "varies": True}


def read_points(given: dict[str, tuple[Values, Domain, str]]) -> tuple[Point, ...]:
    """From the flows and then the values, by name, with their domain and unit. The flows rise."""
    readings = {name: (points, unit) for name, (points, _, unit) in given.items()}
    if not any(_has_an_array_for_each(points) for points, _ in readings.values()):
        readings = {name: (points, "") for name, points in paired(readings).items()}
    flows, values = (
        [converted(name, *given[name][1:], point) for point in _each(name, *points)]
        for name, points in readings.items()
    )
    flow_name, name = given
    if len(flows) != len(values) or not 2 <= len(flows) <= _MOST_POINTS:
        noun = "head" if name == "head" else "value"
        raise ValueError(
            f"a Pump needs from 2 to {_MOST_POINTS} points of its "
            f"{'curve' if name == 'head' else name}, with a {noun} for each {flow_name}; got "
            f"{counted(len(flows), 'flow')} and {counted(len(values), noun)}"
        )
    _warn_of_two_readings(readings, len(flows))
    points = [Point(*point) for point in zip(flows, values, strict=True)]
    if all(type(point.flow_rate) is float for point in points):
        points.sort(key=lambda point: point.flow_rate)
    for before, point in pairwise(points):
        pair = {"flow_rate": point.flow_rate, "the flow_rate before": before.flow_rate}
        point._set("flow_rate", elementwise(_rising, pair))
    return tuple(points)


def as_array(points: tuple[Point, ...], name: str) -> Array:
    """Their flows or their values, with the points along the last axis."""
    values = [as_floats(name, getattr(point, name)) for point in points]
    array = np.stack(np.broadcast_arrays(*values), axis=-1)
    array.flags.writeable = False
    return array


def describe(points: tuple[Point, ...]) -> list[dict[str, Plain]]:
    """As cpp/line/elements/pump_curve.hpp reads them."""
    return [{"flow": point.flow_rate, "value": point.value} for point in points]


def at_no_flow(heads: tuple[Point, ...]) -> Plain:
    """Along the tangent that the kernel's spline has at its first point, unless that rises."""
    x, y = ([getattr(point, name) for point in heads] for name in ("flow_rate", "value"))
    slope = secant = (y[1] - y[0]) / (x[1] - x[0])
    if len(heads) > 2 and np.any(x[0]):
        bend = ((y[2] - y[1]) / (x[2] - x[1]) - secant) / (x[2] - x[0])
        misfits = (
            y[0] + (q - x[0]) * (secant + bend * (q - x[1])) - h for q, h in zip(x, y, strict=True)
        )
        is_parabola = reduce(np.maximum, map(abs, misfits)) <= 1e-9 * reduce(np.maximum, y)
        slope = secant - bend * (x[1] - x[0])
        slope = np.where(is_parabola, slope, np.maximum(slope, 3 * secant))
    return np.asarray(y[0] - np.minimum(slope, 0) * x[0])


def is_bare(values: Values, count: int) -> bool:
    """Whether these are so many numbers, with no labels that would mark them as cases."""
    return np.shape(values) == (count,) and not is_labelled(values)


def _warn_of_two_readings(given: dict[str, tuple[Values, str]], count: int) -> None:
    for name, (points, _) in given.items():
        if _has_an_array_for_each(points) and all(is_bare(x, count) for x in points):
            warn_that(
                "the pump",
                f"A pump's {name} is a list of {count} arrays of {count} numbers. Each is "
                "read as one point in every case, whereas each row of a list of lists is one "
                "whole curve. To be sure, give one array with the points along its last axis.",
                1,
            )


def _has_an_array_for_each(points: Values) -> bool:
    return isinstance(points, list | tuple) and any(getattr(item, "ndim", 0) for item in points)


def _each(name: str, points: Values, unit: str) -> list[Values]:
    """The value at each point, which may be an array of cases."""
    if _has_an_array_for_each(points):
        return list(points)
    array = as_floats(name, points, unit)
    return [array.item()] if not array.ndim else list(np.moveaxis(array, -1, 0))


def _rising(flow: Array, before: Array) -> Array:
    return reject("flow_rate", flow, flow <= before, "greater at each point of a pump's curve")
