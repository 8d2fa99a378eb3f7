"""A straight run."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rheoduct._developed.wall import fitting_roughness
from rheoduct._line.catalogue import material_roughness
from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._sections import Section, require_section
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Values, is_quantity
from rheoduct._support.domains import FINITE, NON_NEGATIVE, reject
from rheoduct._support.errors import warn_range
from rheoduct._support.record import apply, parameter

# Above the roughest walls in the catalogue, riveted steel and coarse concrete.
ROUGHEST_WALL = 0.01
# This lets a vertical pipe through when its two lengths came in different units.
_STEEPEST = 1 + 1e-9


@dataclass(frozen=True, eq=False)
class Pipe(Element):
    """A straight run of developed flow, which loses ``f (L/D_h) ρV²/2``.

    Parameters
    ----------
    length : float or array
        In m, zero or more.
    section : Section
        Such as ``rd.Circle(0.05)`` or ``rd.nominal_pipe(2)``.
    roughness : float, array or str
        The absolute roughness in m, below half the hydraulic diameter, or the name of a material
        (see `material_roughness`).
    rise : float or array
        The outlet's height above the inlet in m, at most the length either way.
    label : str, optional
        Shown in reports and plots.

    Raises
    ------
    ValueError
        For a parameter outside its range, or an unknown material.

    Warns
    -----
    RangeWarning
        For a plain number that makes the roughness over 10 mm: it was probably meant in mm.

    Examples
    --------
    >>> import rheoduct as rd
    >>> Pipe(120, rd.nominal_pipe(2), "commercial steel", rise=3, label="riser").roughness
    3.6e-05
    """

    _name = "pipe"

    length: Values = field(metadata=parameter(NON_NEGATIVE, "m"))
    section: Section
    roughness: Values = field(default=0.0, metadata=parameter(NON_NEGATIVE, "m"))
    rise: Values = field(default=0.0, metadata=parameter(FINITE, "m"))

    def __post_init__(self) -> None:
        require_section(self.section)
        has_unit = isinstance(self.roughness, str) or is_quantity(self.roughness)
        if isinstance(self.roughness, str):
            self._set("roughness", material_roughness(self.roughness))
        super().__post_init__()
        if not _is_zero(self.roughness):
            self._check_roughness(has_unit)
        plain = type(self.rise) is type(self.length) is float
        if not (abs(self.rise) <= self.length if plain else _is_zero(self.rise)):
            slope = {"rise": (self.rise, "m"), "length": (self.length, "m")}
            self._set("rise", apply(_possible_rise, {}, slope))

    def _check_roughness(self, has_unit: bool) -> None:
        if type(self.roughness) is float and self.section._is_one_case:
            diameter = self.section._geometry().hydraulic_diameter
            if self.roughness < min(float(diameter) / 2, ROUGHEST_WALL):
                return
        roughness = {"roughness": (self.roughness, "m")}
        fitting = apply(fitting_roughness, {"section": self.section}, roughness)
        if not has_unit:
            fitting = elementwise(plausible_roughness, {"roughness": fitting})

        self._set("roughness", fitting)

    def _describe(self, place: Place, pipes: Pipes) -> dict[str, Any]:
        return {"kind": "pipe", "bore": pipes.bore(place.passed), "length": self.length}

    def _wall(self) -> tuple[Section, Values]:
        return self.section, self.roughness

    def _extent(self) -> tuple[Values, Values]:
        return self.length, self.rise

    def _leads_into(self, place: Place) -> int:
        return place.passed

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        return friction_law


def plausible_roughness(roughness: Array) -> Array:
    """Warn of millimetres typed as metres, even where that makes a pipe that could exist."""
    warn_range(
        "roughness",
        f"up to {ROUGHEST_WALL * 1e3:g} mm. It is in metres: were millimetres meant? Steel's "
        "0.045 mm is 4.5e-5",
        int(np.count_nonzero(roughness > ROUGHEST_WALL)),
    )
    return roughness


def _is_zero(value: Values) -> bool:
    return isinstance(value, float) and value == 0


def _possible_rise(rise: Array, length: Array) -> Array:
    return reject("rise", rise, np.abs(rise) > length * _STEEPEST, "no more than the pipe's length")
