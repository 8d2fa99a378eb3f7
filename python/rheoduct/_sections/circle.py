"""The round pipe."""

from dataclasses import dataclass, field

import numpy as np

from rheoduct._sections.base import LENGTH, Geometry, Section, Span, Usage, round_wall
from rheoduct._support.convert import Array, Values


@dataclass(frozen=True, eq=False)
class Circle(Section):
    """A round pipe, of area ``πD²/4``.

    Parameters
    ----------
    diameter : float or array_like
        The bore, in m; positive.

    Attributes
    ----------
    rating : float
        The gauge pressure in Pa that it may hold, if it is from a catalogue that says so.

    Raises
    ------
    ValueError
        If the diameter is not positive and finite.

    Examples
    --------
    >>> round(Circle(0.1).area, 6)
    0.007854
    """

    diameter: Values = field(metadata=LENGTH)

    rating = np.inf
    _name = "circle"
    _usage = Usage("circle", {"diameter": "DIAMETER"}, spare=(1,))
    _is_round = True
    _mooney_power = 3

    def _geometry(self) -> Geometry:
        perimeter = np.pi * self.diameter
        return Geometry(perimeter * self.diameter / 4, perimeter, self.diameter)

    def _cheeger(self) -> Array:
        return np.asarray(4 / self.diameter)

    def _span(self) -> Span:
        return Span(0.0, self.diameter / 2)

    def _wall_points(self, along: Array) -> Array:
        return np.asarray(self.diameter * round_wall(along))
