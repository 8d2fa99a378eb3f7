"""Sections in the solver's terms."""

import math
from enum import IntEnum

import numpy as np

from rheoduct._duct import THINNEST
from rheoduct._sections import Annulus, IsoscelesTriangle, Polygon, Rectangle, Section
from rheoduct._support.convert import Array, Values


class Kind(IntEnum):
    """As in cpp/duct/cases.hpp."""

    RECTANGLE = 0
    ISOSCELES = 1
    ANNULUS = 2
    POLYGON = 3


def shape_of(section: Section) -> tuple[Kind, Values]:
    """The section's family, and the one number that f·Re depends on within it."""
    if isinstance(section, Rectangle):
        sides = section.width, section.height
        return Kind.RECTANGLE, np.minimum(*sides) / np.maximum(*sides)
    if isinstance(section, IsoscelesTriangle):
        return Kind.ISOSCELES, section.half_apex_deg / 90 + 0 * section.side  # Keeps a NaN side.
    if isinstance(section, Annulus) and not np.any(section.eccentricity):
        return Kind.ANNULUS, np.log(section.inner_diameter / section.outer_diameter)
    if isinstance(section, Polygon):
        return Kind.POLYGON, 0.0
    raise _unknown(section)


def geometry_of(section: Section) -> tuple[Kind, Array]:
    """What the mesher takes: (width, height), (half base, height), or a polygon's vertices."""
    if isinstance(section, Polygon):
        return Kind.POLYGON, section.vertices
    if isinstance(section, Rectangle):
        kind, size = Kind.RECTANGLE, (section.width, section.height)
    elif isinstance(section, IsoscelesTriangle):
        angle = math.radians(section.half_apex_deg)
        kind, size = (
            Kind.ISOSCELES,
            (section.side * math.sin(angle), section.side * math.cos(angle)),
        )
    else:
        raise _unknown(section)
    if not min(size) >= THINNEST * max(size):
        raise ValueError(f"section is too thin to mesh: beyond 1 to {1 / THINNEST:g}")
    return kind, np.array(size)


def outline_of(section: Section) -> Array:
    """The vertices of a section with straight walls and scalar dimensions."""
    kind, geometry = geometry_of(section)
    if kind is Kind.RECTANGLE:
        return np.asarray(geometry * np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]))
    if kind is Kind.ISOSCELES:
        return np.asarray(geometry * np.array([(-1.0, 0.0), (1.0, 0.0), (0.0, 1.0)]))
    return geometry


def _unknown(section: Section) -> TypeError:
    return TypeError(f"the duct solver does not know the section {type(section).__name__}")
