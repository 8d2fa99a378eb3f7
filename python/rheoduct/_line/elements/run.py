"""What a straight pipe and a route share: a wall, a length, a rise and a rating."""

import math

import numpy as np

from rheoduct._developed import Description, fitting_roughness
from rheoduct._line.catalogue import material_roughness
from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._line.surroundings import Surroundings
from rheoduct._line.terrain import Terrain
from rheoduct._sections import Section, require_section
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Values, is_quantity
from rheoduct._support.declarations import part
from rheoduct._support.domains import POSITIVE, Domain
from rheoduct._support.errors import warn_that
from rheoduct._support.plain import Plain
from rheoduct._support.record import apply, parameter

RATING = parameter(Domain(POSITIVE.low, math.inf, "positive"), "Pa", datum="gauge")
SURROUNDINGS = part(Surroundings)
WAVE_SPEED = parameter(POSITIVE, "m/s")
# This lets a vertical pipe through when its two lengths came in different units.
STEEPEST = 1 + 1e-9
# Above the roughest walls in the catalogue, riveted steel and coarse concrete.
ROUGHEST_WALL = 0.01


class Run(Element):
    """A run of developed flow."""

    length: Values
    rise: Values
    section: Section
    roughness: Values
    rating: Values
    wave_speed: Values
    surroundings: Surroundings | None

    def __post_init__(self) -> None:
        require_section(self.section)
        has_unit = isinstance(self.roughness, str) or is_quantity(self.roughness)
        if isinstance(self.roughness, str):
            self._set("roughness", material_roughness(self.roughness))
        super().__post_init__()
        if not self._is_rated:
            self._set("rating", getattr(self.section, "rating", math.inf))
        if not is_zero(self.roughness):
            self._check_roughness(has_unit)
        if self.surroundings is not None:
            points = len(self._ground(False)[0].shares) if self._origin() else 0
            self._set("surroundings", self.surroundings._along(points)._around(self.section))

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

    @property
    def _is_rated(self) -> bool:
        return type(self.rating) is not float or self.rating != math.inf

    def _ground(self, in_pieces: bool) -> tuple[Terrain, Plain]:
        """Its terrain, and the metres in a unit of that terrain's heights."""
        raise NotImplementedError

    def _relief(self) -> tuple[Plain, Plain]:
        """The heights of its lowest and its highest point above its inlet."""
        raise NotImplementedError

    def _levelness(self) -> Description:
        """How it lies, as cpp/line/settling.hpp reads that."""
        return {"climb": self.rise}

    def _cut(self, count: int) -> list["Run"]:
        """Itself, as so many pieces of one length."""
        raise NotImplementedError

    def _tilted(self, rise: Values) -> "Run":
        """With the rise that a network's nodes give it, unless a survey has given it one."""
        return self if self._origin() else self._with({"rise": rise})

    def _origin(self) -> tuple[float, float] | None:
        """The distance and the elevation of its inlet, if a survey gives them."""
        return None

    def _describe(self, place: Place, pipes: Pipes) -> Description:
        return {"kind": "pipe", "bore": pipes.bore(place.passed), "length": self.length}

    def _thermal_needs(self) -> tuple[str, ...]:
        if self.surroundings is None:
            return ()
        has_film = self.surroundings.overall_coefficient is None
        return ("heat_capacity", "conductivity") if has_film else ("heat_capacity",)

    def _describe_heat(self) -> Description:
        return {"surroundings": self.surroundings and self.surroundings._describe()}

    def _laminar_doubt(self) -> str:
        if self.surroundings is None or self.surroundings.overall_coefficient is None:
            return ""
        return (
            "With an overall coefficient its friction is that of the bulk temperature, though the "
            "layer at the wall may be much colder and thicker. Give the surroundings their layers "
            "instead, and that layer is computed."
        )

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        return friction_law


def plausible_roughness(roughness: Array) -> Array:
    """Warn of millimetres typed as metres, even where that makes a pipe that could exist."""
    warn_that(
        "roughness",
        f"A roughness is above {ROUGHEST_WALL * 1e3:g} mm, which is more than any common wall "
        "has. It is in metres: were millimetres meant? Steel's 0.045 mm is 4.5e-5.",
        int(np.count_nonzero(roughness > ROUGHEST_WALL)),
    )
    return roughness


def is_zero(value: object) -> bool:
    return isinstance(value, float) and value == 0
