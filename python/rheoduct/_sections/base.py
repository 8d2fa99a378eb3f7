"""Cross-sections of pipes and ducts. Lengths are in metres and may be arrays."""

import reprlib
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from rheoduct._sections.simple_polygon import checked_vertices
from rheoduct._support.convert import Array, Values, as_floats
from rheoduct._support.domains import POSITIVE, between
from rheoduct._support.record import Record, apply, parameter

_LENGTH = parameter(POSITIVE, "m")


class Section(Record):
    """The base of all cross-sections."""

    @property
    def area(self) -> Values:
        """The area open to the flow, in m²."""
        return apply(partial(_measure, 0), {"section": self}, {})

    @property
    def perimeter(self) -> Values:
        """The wetted perimeter, in m."""
        return apply(partial(_measure, 1), {"section": self}, {})

    @property
    def hydraulic_diameter(self) -> Values:
        """``4 area / perimeter``, in m."""
        return apply(partial(_measure, 2), {"section": self}, {})

    def _geometry(self) -> tuple[Array, Array, Array]:
        """Area, perimeter and hydraulic diameter, from plain dimensions."""
        area, perimeter = self._area_and_perimeter()
        return area, perimeter, 4 * area / perimeter

    def _area_and_perimeter(self) -> tuple[Array, Array]:
        raise NotImplementedError


def require_section(section: object) -> None:
    if not isinstance(section, Section):
        raise TypeError(
            "section must be a section such as rd.Circle(diameter) or rd.Polygon(vertices); "
            f"got {reprlib.repr(section)}"
        )


def _measure(index: int, section: Section) -> Values:
    return section._geometry()[index]


@dataclass(frozen=True, eq=False)
class Circle(Section):
    """A round pipe.

    >>> round(Circle(0.1).area, 6)
    0.007854
    """

    diameter: Values = field(metadata=_LENGTH)

    def _geometry(self) -> tuple[Array, Array, Array]:
        perimeter = np.pi * self.diameter
        return perimeter * self.diameter / 4, perimeter, self.diameter


@dataclass(frozen=True, eq=False)
class Annulus(Section):
    """The gap between two concentric pipes.

    >>> round(Annulus(0.05, 0.08).hydraulic_diameter, 6)
    0.03
    """

    inner_diameter: Values = field(metadata=_LENGTH)
    outer_diameter: Values = field(metadata=_LENGTH)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("inner_diameter", "below", "outer_diameter")

    def _area_and_perimeter(self) -> tuple[Array, Array]:
        perimeter = np.pi * (self.outer_diameter + self.inner_diameter)
        return perimeter * (self.outer_diameter - self.inner_diameter) / 4, perimeter


@dataclass(frozen=True, eq=False)
class ParallelPlates(Section):
    """A slit whose side walls do not count: `width` only turns a flow rate into a velocity.

    >>> ParallelPlates(0.002, 1).hydraulic_diameter
    0.004
    """

    gap: Values = field(metadata=_LENGTH)
    width: Values = field(metadata=_LENGTH)

    def _geometry(self) -> tuple[Array, Array, Array]:
        return self.gap * self.width, 2 * self.width, 2 * self.gap


@dataclass(frozen=True, eq=False)
class Rectangle(Section):
    """A rectangular duct.

    >>> Rectangle(3, 1).hydraulic_diameter
    1.5
    """

    width: Values = field(metadata=_LENGTH)
    height: Values = field(metadata=_LENGTH)

    def _area_and_perimeter(self) -> tuple[Array, Array]:
        return self.width * self.height, 2 * (self.width + self.height)


@dataclass(frozen=True, eq=False)
class IsoscelesTriangle(Section):
    """Two equal sides of length `side`, which meet at twice `half_apex_deg`.

    >>> round(IsoscelesTriangle(1, 45).area, 12)
    0.5
    """

    side: Values = field(metadata=_LENGTH)
    half_apex_deg: Values = field(
        metadata=parameter(between(0, 90, "above 0 and below 90 degrees"), "degree")
    )

    def _area_and_perimeter(self) -> tuple[Array, Array]:
        angle = np.radians(self.half_apex_deg)
        half_base = self.side * np.sin(angle)
        return half_base * self.side * np.cos(angle), 2 * (self.side + half_base)


@dataclass(frozen=True, eq=False)
class Polygon(Section):
    """Any simple polygon, convex or not, from its (y, z) vertices in either order.

    >>> Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]).hydraulic_diameter
    1.5
    """

    vertices: Values

    def __post_init__(self) -> None:
        self._set("vertices", checked_vertices(as_floats("vertices", self.vertices, "m")))

    def _area_and_perimeter(self) -> tuple[Array, Array]:
        # Measured from a vertex, so that a polygon far from the origin loses no digits.
        y, z = (self.vertices - self.vertices[0]).T
        next_y, next_z = np.roll(y, -1), np.roll(z, -1)
        return abs(np.sum(y * next_z - next_y * z)) / 2, np.sum(np.hypot(next_y - y, next_z - z))
