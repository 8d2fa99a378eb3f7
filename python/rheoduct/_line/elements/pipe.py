"""A straight run."""

import math
from dataclasses import dataclass, field

import numpy as np

from rheoduct._line.elements.run import RATING, STEEPEST, SURROUNDINGS, WAVE_SPEED, Run, is_zero
from rheoduct._line.surroundings import Surroundings
from rheoduct._line.terrain import STRAIGHT, STRAIGHT_IN_PIECES, Terrain
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import FINITE, NON_NEGATIVE, reject
from rheoduct._support.plain import Plain
from rheoduct._support.record import apply, parameter


@dataclass(frozen=True, eq=False)
class Pipe(Run):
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
    rating : float or array
        The most gauge pressure that it may hold, in Pa. See `pressure_rating`.
    wave_speed : float or array, optional
        The speed of a pressure wave in it, in m/s. Only a surge needs it: see `surge.wave_speed`.
    surroundings : Surroundings, optional
        What cools or warms a `ThermalFluid` in it. Without them it loses no heat.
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
    rating: Values = field(default=math.inf, kw_only=True, metadata=RATING)
    wave_speed: Values = field(default=None, kw_only=True, metadata=WAVE_SPEED)
    surroundings: Surroundings | None = field(default=None, kw_only=True, metadata=SURROUNDINGS)

    def __post_init__(self) -> None:
        super().__post_init__()
        plain = type(self.rise) is type(self.length) is float
        if not (abs(self.rise) <= self.length if plain else is_zero(self.rise)):
            slope = {"rise": (self.rise, "m"), "length": (self.length, "m")}
            self._set("rise", apply(_possible_rise, {}, slope))

    def _ground(self, in_pieces: bool) -> tuple[Terrain, Plain]:
        return STRAIGHT_IN_PIECES if in_pieces else STRAIGHT, self.rise

    def _cut(self, count: int) -> list[Run]:
        piece = self._with({"length": self.length / count, "rise": self.rise / count})
        around = self.surroundings
        moved = (around and around._moved(k * piece.rise, np.asarray) for k in range(count))
        return [piece._with({"surroundings": each}) for each in moved]

    def _relief(self) -> tuple[Plain, Plain]:
        return np.minimum(self.rise, 0), np.maximum(self.rise, 0)


def _possible_rise(rise: Array, length: Array) -> Array:
    return reject("rise", rise, np.abs(rise) > length * STEEPEST, "no more than the pipe's length")
