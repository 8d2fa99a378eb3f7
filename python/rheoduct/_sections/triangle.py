"""The isosceles triangle."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from rheoduct._sections.base import (
    LENGTH,
    THINNEST,
    Geometry,
    Section,
    Usage,
    finite_log,
    geometry_from,
)
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import between
from rheoduct._support.record import parameter

HALF_APEX = between(0, 90, "above 0 and below 90 degrees")


@dataclass(frozen=True, eq=False)
class IsoscelesTriangle(Section):
    """A triangular duct with two equal sides, of area ``side² sin θ cos θ``.

    Parameters
    ----------
    side : float or array_like
        The length of each equal side, in m; positive.
    half_apex_deg : float or array_like
        θ, half the angle between them, in degrees; above 0 and below 90. At 30 the triangle is
        equilateral.

    Raises
    ------
    ValueError
        If the side or the angle is outside its range.

    Examples
    --------
    >>> round(IsoscelesTriangle(1, 45).area, 12)
    0.5
    """

    side: Values = field(metadata=LENGTH)
    half_apex_deg: Values = field(metadata=parameter(HALF_APEX, "degree"))

    _name = "isosceles-triangle"
    _usage = Usage("triangle", {"half_apex_deg": "HALF_APEX_DEGREES", "side": "SIDE"}, spare=(1,))

    def _half_base_and_height(self) -> tuple[Array, Array]:
        def find() -> tuple[Array, Array]:
            angle = np.radians(self.half_apex_deg)
            return self.side * np.sin(angle), self.side * np.cos(angle)

        return self._remembered("sides", find)

    def _geometry(self) -> Geometry:
        half_base, height = self._half_base_and_height()
        return geometry_from(half_base * height, 2 * (self.side + half_base))

    def _cheeger(self) -> Array:
        area, perimeter, _ = self._geometry()
        return np.asarray((perimeter + np.sqrt(4 * np.pi * area)) / (2 * area))

    def _shape(self) -> dict[str, Any]:
        half_base, height = self._half_base_and_height()
        return {"name": "isosceles", "half_base": half_base, "height": height}

    def _outline(self) -> Array:
        return np.asarray(np.array([(-1, 0), (1, 0), (0, 1)]) * self._half_base_and_height())

    def _shape_parameters(self) -> dict[str, Array]:
        return {"opening": finite_log(self.half_apex_deg / (90 - self.half_apex_deg))}

    def _similar(self, **shape: Array | float) -> Self:
        odds = np.clip(np.exp(shape["opening"]), THINNEST, 1 / THINNEST)
        return type(self)(1.0, 90 * odds / (1 + odds))
