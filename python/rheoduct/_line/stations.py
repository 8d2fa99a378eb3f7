"""The pressure at every point of a line, on plain arrays. The points lie along the first axis."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._line.elements.run import Run
from rheoduct._line.ends import Ends
from rheoduct._line.kernel import AnyLine, LineKernel
from rheoduct._line.layout import Layout
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Array
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.plain import Plain


class Ground(NamedTuple):
    """The inlet, and then the points of each element: its end, or those of its terrain."""

    distance: Array
    elevation: Array
    element: NDArray[np.intp]  # That ends at the point, or runs through it. The inlet has 0.
    pipes: dict[int, slice]  # The points of each pipe or route with both its ends, by its number.


class Stations(NamedTuple):
    ground: Ground
    pressure: Array  # Absolute. Where no end's is known, that of a full line with an open outlet.
    slack: NDArray[np.bool_]
    fall: Array  # Below the inlet's pressure, if the line were full.
    dose: Array
    temperature: Array


def stations(line: AnyLine, fluid: Fluid, ends: Ends, flow: Plain) -> Stations:
    layout = Layout(line.elements)
    kernel = LineKernel(layout, fluid, line.turbulent_law, ends, every_point=True)
    points = _points_by_row(layout, kernel.varies)
    with collect_range_warnings():  # Whoever asks has been given them with the pressure drop.
        found = kernel.run("profile", flow=flow, rows=1 + sum(points)).values
    fields = dict(zip(_core.profile_fields, found, strict=True))
    fall = (fields["fall"] - fields["fall"][0]) * fluid.density
    deepest = fall
    if fluid._batches():  # A front between two points may govern.
        deepest = np.fmax(fall, np.roll(fields["deepest_before"], -1, axis=0) * fluid.density)
    pressure, slack = pressures(fall, deepest, ends, flow)
    kelvin = fields["temperature"] if kernel.warming else fall * 0 + own_temperature(fluid)
    ground = _ground(layout, kernel.varies, points, fall.ndim - 1)
    return Stations(ground, pressure, slack, fall, fields["dose"], kelvin)


def own_temperature(fluid: Fluid) -> Plain:
    return thermal.temperature if (thermal := fluid._thermal()) else np.nan


def pressures(
    fall: Array, deepest: Array, ends: Ends, flow: Plain
) -> tuple[Array, NDArray[np.bool_]]:
    """The absolute pressure at each point, and whether a crest holds it at the vapour pressure.

    `deepest` is the greatest fall from each point up to the next.
    """
    if ends.inlet_pressure is not None:
        return ends.inlet_pressure - fall, np.zeros(fall.shape, bool)
    full = fall[-1] - fall + (ATMOSPHERE if ends.outlet_pressure is None else ends.outlet_pressure)
    if ends.outlet_pressure is None:
        return full, np.zeros(fall.shape, bool)
    over_crests = np.maximum.accumulate(deepest[::-1], axis=0)[::-1] - fall
    is_held = (over_crests + ends.vapour_pressure > full) & (np.asarray(flow) >= 0)
    return np.where(is_held, over_crests + ends.vapour_pressure, full), is_held & (over_crests == 0)


def _points_by_row(layout: Layout, in_pieces: bool) -> list[int]:
    points = [1] * (layout.rows[-1] + 1)
    for element, row in zip(layout.elements, layout.rows, strict=True):
        if isinstance(element, Run):
            points[row] = len(element._ground(in_pieces)[0].shares) - 1
    return points


def _ground(layout: Layout, in_pieces: bool, points: list[int], case_axes: int) -> Ground:
    """Distances and elevations are those of the first survey, if there is one."""
    start: list[Plain] = [0.0, 0.0]
    for count, run in enumerate(layout.runs):
        if origin := run._origin():
            before = layout.runs[:count]
            start[0] = np.maximum(origin[0] - sum(x.length for x in before), 0.0)
            start[1] = origin[1] - sum(x.rise for x in before)
            break
    last = np.cumsum(points)  # The last point of each row.
    sizes = [np.shape(x) for run in layout.runs for x in (run.length, run.rise)]
    shape = np.broadcast_shapes((1,) * case_axes, *sizes)
    distance, elevation = np.empty((2, last[-1] + 1, *shape))
    element = np.zeros(last[-1] + 1, np.intp)
    distance[0], elevation[0] = start
    pipes, reached = {}, 0
    for number, (each, row) in enumerate(zip(layout.elements, layout.rows, strict=True)):
        own = slice(reached + 1, last[row] + 1)
        distance[own], elevation[own], element[own] = distance[reached], elevation[reached], number
        if isinstance(each, Run):
            pipes[number] = along = slice(last[row] - points[row], last[row] + 1)
            terrain, height = each._ground(in_pieces)
            column = (-1,) + (1,) * case_axes
            distance[along] += terrain.shares.reshape(column) * each.length
            elevation[along] += terrain.heights.reshape(column) * height
        reached = last[row]
    return Ground(distance, elevation, element, pipes)
