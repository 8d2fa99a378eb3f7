"""Any duct with straight walls."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rheoduct._sections.base import Geometry, Section, Usage, geometry_from
from rheoduct._sections.polygon_cheeger import cheeger_constant
from rheoduct._sections.simple_polygon import checked_vertices
from rheoduct._support.convert import Array, Values, as_floats


@dataclass(frozen=True, eq=False)
class Polygon(Section):
    """Any simple polygon, convex or not. It is one section: its vertices do not broadcast.

    Parameters
    ----------
    vertices : array_like, shape (N, 2)
        From 3 to 2,000 points (y, z), in m, clockwise or anticlockwise. Repeated points are
        dropped.

    Raises
    ------
    ValueError
        If the outline crosses or touches itself, encloses no area, or is not finite.

    Examples
    --------
    >>> Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]).hydraulic_diameter
    1.5
    """

    vertices: Values

    _name = "polygon"
    _usage = Usage("polygon", {"vertices": "Y,Z Y,Z Y,Z ..."})

    def __post_init__(self) -> None:
        self._set("vertices", checked_vertices(as_floats("vertices", self.vertices, "m")))

    def _geometry(self) -> Geometry:
        # Measured from a vertex, so that a polygon far from the origin loses no digits.
        y, z = (self.vertices - self.vertices[0]).T
        next_y, next_z = np.roll(y, -1), np.roll(z, -1)
        area = abs(np.sum(y * next_z - next_y * z)) / 2
        return geometry_from(area, np.sum(np.hypot(next_y - y, next_z - z)))

    def _cheeger(self) -> Array:
        return np.asarray(cheeger_constant(self.vertices))

    def _shape(self) -> dict[str, Any]:
        return {"name": "polygon", "vertices": (self.vertices,)}  # A table does not broadcast.

    def _outline(self) -> Array:
        return np.asarray(self.vertices)
