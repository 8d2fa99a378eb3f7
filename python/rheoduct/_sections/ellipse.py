"""The elliptic duct."""

from dataclasses import dataclass, field
from functools import partial
from typing import Self

import numpy as np

from rheoduct._sections.base import (
    LENGTH,
    THINNEST,
    Geometry,
    Section,
    Usage,
    geometry_from,
    least_ratio,
    progress,
    round_wall,
)
from rheoduct._support.convert import Array, Values


@dataclass(frozen=True, eq=False)
class Ellipse(Section):
    """An elliptic duct, such as a flattened hose, of area ``π width height / 4``.

    Parameters
    ----------
    width, height : float or array_like
        The whole lengths of the two axes, in m; positive. Either may be the longer.

    Raises
    ------
    ValueError
        If an axis is not positive and finite.

    Examples
    --------
    >>> round(Ellipse(2, 1).hydraulic_diameter, 6)
    1.297047
    """

    width: Values = field(metadata=LENGTH)
    height: Values = field(metadata=LENGTH)

    _name = "ellipse"
    _usage = Usage("ellipse", {"width": "WIDTH", "height": "HEIGHT"})

    def _long_axis_and_aspect(self) -> tuple[Array, Array]:
        long = np.maximum(self.width, self.height)
        return long, np.minimum(self.width, self.height) / long

    def _geometry(self) -> Geometry:
        from scipy.special import ellipe

        long, aspect = self._long_axis_and_aspect()
        quarter = self._remembered("quarter", lambda: ellipe(1 - aspect**2))
        return geometry_from(np.pi / 4 * self.width * self.height, 2 * long * quarter)

    def _cheeger(self) -> Array:
        long, aspect = self._long_axis_and_aspect()
        # Discs that are small enough cover the whole ellipse.
        search = partial(least_ratio, partial(_covered, aspect), aspect / 2)
        return np.asarray(2 / long * self._remembered("cheeger", search))

    def _wall_points(self, along: Array) -> Array:
        turns, axes = np.linspace(0, 1, 8 * len(along) + 1), np.array([self.width, self.height])
        turn = np.interp(along, progress(round_wall(turns) * axes), turns)
        return np.asarray(round_wall(turn) * axes)

    def _shape_parameters(self) -> dict[str, Array]:
        return {"flatness": -np.log(self._long_axis_and_aspect()[1])}

    def _similar(self, **shape: Array | float) -> Self:
        return type(self)(1.0, np.maximum(np.exp(-shape["flatness"]), THINNEST))


def _covered(aspect: Array, radius: Array) -> tuple[Array, Array]:
    """Area and perimeter of what discs cover in the ellipse (sin φ, `aspect` cos φ).

    The last disc on the long axis touches the wall at φ, and its arc cuts off the tip.
    """
    from scipy.special import ellipeinc

    m = 1 - aspect**2
    sine = np.sqrt(np.clip((1 - (radius / aspect) ** 2) / np.maximum(m, 1e-300), 0, 1))
    angle = np.arcsin(sine)
    height = aspect * np.cos(angle)
    cap = np.arctan2(height, aspect**2 * sine)
    quarter = aspect * angle - aspect**2 * sine * height + sine * height + radius**2 * cap
    return 2 * quarter, 4 * (ellipeinc(angle, m) + radius * cap)
