"""What a line is made of."""

from dataclasses import dataclass, field

import numpy as np

from rheoduct import fittings
from rheoduct._line.catalogue import material_roughness
from rheoduct._sections import Section, require_section
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import FINITE, NON_NEGATIVE, POSITIVE, reject
from rheoduct._support.record import Record, apply, parameter


class Element(Record):
    """The base of everything that can stand in a line."""


@dataclass(frozen=True, eq=False)
class Pipe(Element):
    """A straight run. All in metres; `rise` is the outlet's height above the inlet.

    `roughness` is the absolute roughness, or the name of a material (see `material_roughness`).
    """

    length: Values = field(metadata=parameter(NON_NEGATIVE, "m"))
    section: Section
    roughness: Values = field(default=0.0, metadata=parameter(NON_NEGATIVE, "m"))
    rise: Values = field(default=0.0, metadata=parameter(FINITE, "m"))

    def __post_init__(self) -> None:
        require_section(self.section)
        if isinstance(self.roughness, str):
            self._set("roughness", material_roughness(self.roughness))
        super().__post_init__()
        if not _is_zero(self.roughness):
            roughness = {"roughness": (self.roughness, "m")}
            self._set("roughness", apply(_fitting_roughness, {"section": self.section}, roughness))
        if not _is_zero(self.rise):
            slope = {"rise": (self.rise, "m"), "length": (self.length, "m")}
            self._set("rise", apply(_possible_rise, {}, slope))


def _is_zero(value: Values) -> bool:
    return isinstance(value, float) and value == 0


def _fitting_roughness(section: Section, roughness: Array) -> Array:
    diameter = section._geometry()[2]
    bad = roughness >= 0.5 * diameter

    def requirement(index: tuple[int, ...]) -> str:
        bore = np.broadcast_to(diameter, np.shape(bad))[index]
        return f"below half the hydraulic diameter of {bore:g} m (it is in metres, not millimetres)"

    return reject("roughness", roughness, bad, requirement)


def _possible_rise(rise: Array, length: Array) -> Array:
    # The margin lets a vertical pipe through when its two lengths came in different units.
    return reject(
        "rise", rise, np.abs(rise) > length * (1 + 1e-9), "no more than the pipe's length"
    )


@dataclass(frozen=True, eq=False)
class Fitting(Element):
    """`count` fittings on the bore of the pipe before them, or of the first pipe.

    Give a `name` from `rheoduct.fittings`, or the loss coefficient `k` in velocity heads; with `k`,
    a name is only a label. `polymer_ratio` is the loss at maximum drag reduction over the loss
    without polymer: by default the catalogue's value, or 1 with `k`.
    """

    name: str | None = None
    count: Values = field(default=1.0, metadata=parameter(NON_NEGATIVE))
    k: Values = field(default=None, metadata=parameter(NON_NEGATIVE))
    polymer_ratio: Values = field(default=None, metadata=parameter(POSITIVE))

    def __post_init__(self) -> None:
        if not isinstance(self.name, str | None):
            raise TypeError(f"name must be text (a loss coefficient is k=...); got {self.name!r}")
        if self.k is None:
            if self.name is None:
                raise ValueError("a Fitting needs a name or a loss coefficient k")
            fittings.lookup(self.name)
        super().__post_init__()


@dataclass(frozen=True, eq=False)
class Contraction(Element):
    """A sudden step from the pipe before it to a narrower one; run backwards, an `Expansion`.

    The loss is ``0.55 (1 − σ)`` velocity heads in the narrow pipe, σ being the area ratio, and 2.2
    times that at maximum drag reduction. It includes the development of the flow. With the
    acceleration it gives Kim and Ryu's 1.35 and 1.85 at σ = ¼; the scaling is rheoduct's own.
    """


@dataclass(frozen=True, eq=False)
class Expansion(Element):
    """A sudden step to a wider pipe: Borda and Carnot's ``(1 − σ)²`` heads in the narrow one."""


@dataclass(frozen=True, eq=False)
class Entrance(Element):
    """A sharp inlet from a tank: a `Contraction` with σ = 0. It comes before every pipe."""


@dataclass(frozen=True, eq=False)
class Exit(Element):
    """An outlet into a tank: an `Expansion` with σ = 0. It comes after every pipe."""
