"""Where along a flow curve a series takes its points. Only round pipes are solved here."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._support.convert import Array

# Beyond this |z| a series is held constant. That is 24 decades of flow or more from the bend.
REACH = 56.0
_GRID = np.linspace(-REACH, REACH, 225)
_WIDTHS = (0.04, 0.12, 0.4, 1.0, 2.5, 6.0, 15.0)
_PROBES = 128
_ANGLES = (np.arange(_PROBES) + 0.5) * np.pi / _PROBES
_COSINES = np.cos(np.arange(_PROBES)[:, None] * _ANGLES) * 2 / _PROBES


class Stretch(NamedTuple):
    """Maps −2 to 2 onto `low` to `high` by a sinh, which crowds it within `width` of `centre`."""

    low: float
    high: float
    centre: float = 0.0
    width: float = 1.0

    def __call__(self, t: Array) -> Array:
        middle, slope = self._line()
        x = self.centre + self.width * np.sinh(middle + t / slope)
        return np.where(t == 2, self.high, np.clip(x, self.low, self.high))

    def description(self) -> dict[str, float]:
        middle, slope = self._line()
        return self._asdict() | {"middle": middle, "slope": slope}

    def _line(self) -> tuple[float, float]:
        first, last = (math.asinh((x - self.centre) / self.width) for x in (self.low, self.high))
        return (first + last) / 2, 4 / (last - first)


def stretch_along_bend(fluids_at: Callable[[Array], Fluid], tolerance: float) -> Stretch:
    """The range of z in which these fluids change, and the crowding that suits it best.

    The correction between plates stands in for the section's. `fluids_at` takes z along a last
    axis, and gives its fluids along the first.
    """

    def plates_at(z: Array) -> Array:
        fluids = fluids_at(z)
        return np.atleast_2d(np.log(fluids._wall(1.5, plates=True)[0] / fluids._wall(1.0)[0]))

    plates = plates_at(_GRID)
    begun, unfinished = (
        np.flatnonzero((np.abs(plates - plates[:, [end]]) > tolerance / 2).any(axis=0))
        for end in (0, -1)
    )
    if not len(begun) or not len(unfinished):
        return Stretch(-1.0, 1.0)
    # Some of a section's wall shears faster than a plate, and so meets a bend sooner.
    low, high = max(float(_GRID[begun[0]]) - 1.5, -REACH), float(_GRID[unfinished[-1] + 1])
    if high <= low:
        return Stretch(high - 1, low + 1, low)
    fine = np.linspace(low, high, 257)
    sharpness = np.abs(np.diff(plates_at(fine), 4)).max(axis=0) + 1e-300
    centres = fine[2:-2][np.argmax(sharpness)], np.sum(sharpness * fine[2:-2]) / sharpness.sum()

    candidates = [
        Stretch(low, high, round(float(centre) * 32) / 32, width)
        for centre in centres
        for width in _WIDTHS
    ]
    z = np.concatenate([stretch(2 * np.cos(_ANGLES)) for stretch in candidates])
    values = plates_at(z).reshape(-1, len(candidates), _PROBES)
    terms = np.abs(np.einsum("fcj,kj->fck", values, _COSINES)).max(axis=0)
    # The digits that the Chebyshev terms stand above the tolerance, the late ones counting most.
    cost = np.sum(np.log1p(terms / tolerance) * np.arange(_PROBES), axis=1)
    return candidates[int(np.argmin(cost))]
