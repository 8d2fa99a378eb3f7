"""Points round a section's walls, placed as the solver's meshers place them."""

import math
from collections.abc import Callable

import numpy as np

from rheoduct._sections import Section
from rheoduct._support.convert import Array


def wall_points(section: Section, count: int) -> Array:
    """The (y, z) of evenly spaced points, in order round the wall, in metres."""
    along = (np.arange(count) + 0.5) / count
    if (outline := section._outline()) is not None:
        closed = np.vstack([outline, outline[:1]])
        return np.column_stack([np.interp(along, _progress(closed), axis) for axis in closed.T])
    name, dimensions = section._shape()
    return np.column_stack(_CURVED_OR_OPEN[name](along, **dimensions))


def _progress(points: Array) -> Array:
    distance = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    return np.asarray(distance / distance[-1])


def _circle(along: Array, diameter: float) -> tuple[Array, Array]:
    angle = 2 * math.pi * along
    return diameter / 2 * np.cos(angle), diameter / 2 * np.sin(angle)


def _ellipse(along: Array, width: float, height: float) -> tuple[Array, Array]:
    turns = np.linspace(0, 1, 8 * len(along) + 1)
    progress = _progress(np.column_stack(_circle(turns, 1)) * [width, height])
    y, z = _circle(np.interp(along, progress, turns), 1)
    return y * width, z * height


def _annulus(
    along: Array, inner_diameter: float, outer_diameter: float, eccentricity: float
) -> tuple[Array, Array]:
    share = outer_diameter / (inner_diameter + outer_diameter)
    outer = _circle(along[along <= share] / share, outer_diameter)
    inner = _circle((along[along > share] - share) / (1 - share), inner_diameter)
    drop = eccentricity * (outer_diameter - inner_diameter) / 2
    return np.append(outer[0], inner[0]), np.append(outer[1], inner[1] - drop)


def _plates(along: Array, gap: float, width: float) -> tuple[Array, Array]:
    side = np.where(along < 0.5, -0.5, 0.5)
    return side * (1 - 4 * (along % 0.5)) * width, side * gap


_CURVED_OR_OPEN: dict[str, Callable[..., tuple[Array, Array]]] = {
    "circle": _circle,
    "ellipse": _ellipse,
    "annulus": _annulus,
    "plates": _plates,
}
