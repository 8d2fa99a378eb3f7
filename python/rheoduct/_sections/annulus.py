"""The gap between two pipes."""

from dataclasses import dataclass, field
from functools import partial
from typing import Self

import numpy as np

from rheoduct._sections.base import (
    KINK,
    LENGTH,
    THINNEST,
    Geometry,
    Section,
    Span,
    Usage,
    finite_log,
    least_ratio,
    round_wall,
)
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import Domain
from rheoduct._support.record import parameter

# Friction is even in ln(outer/inner). As a function of its square it has poles near minus this,
# which the shape parameter moves far away.
_POLE = 16.0


@dataclass(frozen=True, eq=False)
class Annulus(Section):
    """The gap between two pipes, concentric or not. ``D_h`` is the difference of their diameters.

    Parameters
    ----------
    inner_diameter : float or array_like
        The outside diameter of the inner pipe, in m; positive, and below `outer_diameter`.
    outer_diameter : float or array_like
        The bore of the outer pipe, in m.
    eccentricity : float or array_like, default 0
        The distance between the two centres, over the gap that concentric pipes would leave;
        from 0 to 1, where the pipes touch. In `rheoduct.duct.solve` the inner pipe lies low.

    Raises
    ------
    ValueError
        If a diameter is not positive and finite, the inner pipe does not fit in the outer, or the
        eccentricity is outside 0 to 1.

    Examples
    --------
    >>> round(Annulus(0.05, 0.08).hydraulic_diameter, 6)
    0.03
    """

    inner_diameter: Values = field(metadata=LENGTH)
    outer_diameter: Values = field(metadata=LENGTH)
    eccentricity: Values = field(default=0.0, metadata=parameter(Domain(0, 1, "from 0 to 1")))

    _name = "annulus"
    _usage = Usage(
        "annulus", {"inner_diameter": "INNER_DIAMETER", "outer_diameter": "OUTER_DIAMETER"}
    )
    _is_slot = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("inner_diameter", "below", "outer_diameter")

    def _geometry(self) -> Geometry:
        perimeter = np.pi * (self.outer_diameter + self.inner_diameter)
        diameter = self.outer_diameter - self.inner_diameter
        return Geometry(perimeter * diameter / 4, perimeter, diameter)

    def _cheeger(self) -> Array:
        whole = np.asarray(4 / (self.outer_diameter - self.inner_diameter))
        if self._is_one_dimensional():
            return whole
        # In units of the concentric gap. Either the whole annulus moves first, or a crescent.
        inner = self.inner_diameter * whole / 4
        crescent = partial(_crescent, inner, np.maximum(self.eccentricity, 1e-100))
        return np.asarray(whole / 2 * least_ratio(crescent, np.asarray(0.5)))

    def _span(self) -> Span:
        return Span(self.inner_diameter / 2, self.outer_diameter / 2)

    def _wall_points(self, along: Array) -> Array:
        inner, outer = self.inner_diameter, self.outer_diameter
        share, drop = outer / (inner + outer), self.eccentricity * (outer - inner) / 2
        outside = outer * round_wall(along[along <= share] / share)
        inside = inner * round_wall((along[along > share] - share) / (1 - share)) - (0, drop)
        return np.vstack([outside, inside])

    def _is_one_dimensional(self) -> bool:
        return not np.any(self.eccentricity)

    def _shape_parameters(self) -> dict[str, Array]:
        ln_ratio = finite_log(self.outer_diameter / self.inner_diameter)
        ln_ratio *= ln_ratio
        shape = {"thickness": ln_ratio / (ln_ratio + _POLE)}
        return shape if self._is_one_dimensional() else shape | {"eccentricity": self.eccentricity}

    def _plastic_shape_parameters(self) -> dict[str, Array]:
        if self._is_one_dimensional():
            return self._shape_parameters()
        ratio = self.inner_diameter / self.outer_diameter
        critical = _critical_eccentricity(ratio)
        past = self.eccentricity / critical
        past = np.where(past < 1, past - 1, np.log(np.maximum(past, 1)) / -np.log(critical))
        # As the gap narrows, friction has no smooth limit.
        return {"ln_thickness": np.log(-np.log(ratio)), KINK: past}

    def _similar(self, **shape: Array | float) -> Self:
        if KINK in shape:
            ratio = _radius_ratio(np.exp(shape["ln_thickness"]))
            critical, past = _critical_eccentricity(ratio), np.clip(shape[KINK], -1, 1)
            offset = np.where(past < 0, critical * (1 + past), critical ** (1 - past))
            return type(self)(ratio, 1.0, offset)
        squared = _POLE * shape["thickness"] / np.maximum(1 - shape["thickness"], 1e-9)
        return type(self)(_radius_ratio(np.sqrt(squared)), 1.0, shape.get("eccentricity", 0.0))


def _radius_ratio(ln_ratio: Array | float) -> Array:
    return np.asarray(np.exp(-np.clip(ln_ratio, THINNEST, 700)))


def _critical_eccentricity(ratio: Array) -> Array:
    """About where a crescent starts to move before the whole annulus does.

    There `_crescent`'s lune, for discs as wide as the concentric gap, has the area of one disc:
    ``asin u + u √(1 − u²) = 2q``, with u the offset over the mean diameter. This is u's series.
    """
    narrowness = (1 - ratio) / (1 + ratio)
    q2 = (np.pi / 4 * narrowness**2) ** 2
    return np.asarray(
        np.pi / 4 * narrowness * (1 + q2 * (1 / 6 + q2 * (13 / 120 + q2 * 493 / 5040)))
    )


def _crescent(inner: Array, offset: Array, radius: Array) -> tuple[Array, Array]:
    """Area and perimeter of what discs cover between circles of radii `inner` and `inner` + 1.

    The discs' centres fill a lune, and Steiner's formulas add the rim. Where the whole annulus has
    less perimeter for its area, that is given.
    """
    big, small, lead = inner + 1 - radius, inner + radius, 2 * radius - 1
    # The lune's circles meet at this height above the line of centres, by Heron's formula.
    spread = np.sqrt(np.maximum((offset - lead) * (offset + lead), 0))
    height = spread * np.sqrt(np.maximum((big + small) ** 2 - offset**2, 0)) / (2 * offset)
    along = lead * (big + small) / (2 * offset)
    outer_angle = np.arctan2(height, along - offset / 2)
    inner_angle = np.arctan2(height, along + offset / 2)
    lune = big**2 * outer_angle - small**2 * inner_angle + offset * height
    edge = 2 * (big * outer_angle + small * inner_angle)
    area, perimeter = lune + (edge + np.pi * radius) * radius, edge + 2 * np.pi * radius
    whole = 2 * area <= perimeter
    return np.where(whole, 1.0, area), np.where(whole, 2.0, perimeter)
