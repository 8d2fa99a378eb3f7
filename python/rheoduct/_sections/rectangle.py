"""The rectangular duct."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from rheoduct._sections.base import LENGTH, THINNEST, Geometry, Section, Usage, geometry_from
from rheoduct._support.convert import Array, Values

_CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


@dataclass(frozen=True, eq=False)
class Rectangle(Section):
    """A rectangular duct, for which ``D_h = 2 w h / (w + h)``.

    Parameters
    ----------
    width, height : float or array_like
        The inside dimensions, in m; positive.

    Raises
    ------
    ValueError
        If a dimension is not positive and finite.

    Examples
    --------
    >>> Rectangle(3, 1).hydraulic_diameter
    1.5
    """

    width: Values = field(metadata=LENGTH)
    height: Values = field(metadata=LENGTH)

    _name = "rectangle"
    _usage = Usage("rectangle", {"width": "WIDTH", "height": "HEIGHT"})

    def _geometry(self) -> Geometry:
        return geometry_from(self.width * self.height, 2 * (self.width + self.height))

    def _cheeger(self) -> Array:
        # 1/r, where (a − 2r)(b − 2r) = πr².
        a, b = self.width, self.height
        return np.asarray((a + b + np.sqrt((a - b) ** 2 + np.pi * a * b)) / (a * b))

    def _outline(self) -> Array:
        return np.asarray(_CORNERS * (self.width, self.height))

    def _shape_parameters(self) -> dict[str, Array]:
        sides = self.width, self.height
        return {"aspect": np.minimum(*sides) / np.maximum(*sides)}

    def _similar(self, **shape: Array | float) -> Self:
        return type(self)(1.0, np.maximum(shape["aspect"], THINNEST))
