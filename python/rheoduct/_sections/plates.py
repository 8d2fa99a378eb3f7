"""The slit between two plates."""

from dataclasses import dataclass, field

import numpy as np

from rheoduct._sections.base import LENGTH, Geometry, Section, Span, Usage
from rheoduct._support.convert import Array, Values


@dataclass(frozen=True, eq=False)
class ParallelPlates(Section):
    """A slit whose side walls do not count, so that ``D_h`` is twice the gap.

    Parameters
    ----------
    gap : float or array_like
        The distance between the plates, in m; positive.
    width : float or array_like
        In m; positive. It only turns a flow rate into a velocity: for a slit whose side walls
        matter, use `Rectangle`.

    Raises
    ------
    ValueError
        If a dimension is not positive and finite.

    Examples
    --------
    >>> ParallelPlates(0.002, 1).hydraulic_diameter
    0.004
    """

    gap: Values = field(metadata=LENGTH)
    width: Values = field(metadata=LENGTH)

    _name = "parallel-plates"
    _usage = Usage("plates", {"gap": "GAP", "width": "WIDTH"}, spare=(1, 4))
    _is_slot = True
    _mooney_power = 2

    def _geometry(self) -> Geometry:
        return Geometry(self.gap * self.width, 2 * self.width, 2 * self.gap)

    def _cheeger(self) -> Array:
        return np.asarray(2 / self.gap)

    def _span(self) -> Span:
        return Span(0.0, self.gap / 2, self.width / 2)

    def _wall_points(self, along: Array) -> Array:
        side = np.where(along < 0.5, -0.5, 0.5)
        return np.column_stack([side * (1 - 4 * (along % 0.5)) * self.width, side * self.gap])
