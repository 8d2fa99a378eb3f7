"""Where along a flow curve a series takes its points. Only round pipes are solved here."""

from collections.abc import Callable

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Values
from rheoduct.duct._table import Stretch

# Beyond this |z| a series is held constant. That is 24 decades of flow or more from the bend.
REACH = 56.0
_GRID = np.linspace(-REACH, REACH, 225)
_WIDTHS = (0.4, 1.0, 2.5, 6.0, 15.0)
_PROBES = 96
_ANGLES = (np.arange(_PROBES) + 0.5) * np.pi / _PROBES
_COSINES = np.cos(np.arange(_PROBES)[:, None] * _ANGLES) * 2 / _PROBES


def stretch_along_bend(fluids_at: Callable[[Values], Fluid], tolerance: float) -> Stretch:
    """The range of z in which these fluids change, and the crowding that suits it best.

    The round pipe's n′ stands in for the correction, which follows it closely at less than half
    its size. `fluids_at` takes z along a last axis, and gives its fluids along the first.
    """

    def index_at(z: Array) -> Array:
        return np.atleast_2d(fluids_at(z)._wall(np.ones(()))[1])

    index = index_at(_GRID)
    begun, unfinished = (
        np.flatnonzero((np.abs(index - index[:, [end]]) > tolerance / 2).any(axis=0))
        for end in (0, -1)
    )
    if not len(begun) or not len(unfinished):
        return Stretch(-1.0, 1.0)
    low, high = float(_GRID[begun[0] - 1]), float(_GRID[unfinished[-1] + 1])
    if high <= low:
        return Stretch(high - 1, low + 1, low)
    sharpness = np.abs(np.diff(index, 4)).max(axis=0)
    weights = sharpness**2 + 1e-300
    centre = round(float(np.sum(weights * _GRID[2:-2]) / weights.sum()) * 4) / 4

    candidates = [Stretch(low, high, centre, width) for width in _WIDTHS]
    z = np.concatenate([stretch(2 * np.cos(_ANGLES)) for stretch in candidates])
    values = index_at(z).reshape(-1, len(candidates), _PROBES)
    terms = np.abs(np.einsum("fcj,kj->fck", values, _COSINES)).max(axis=0)
    # The digits that the Chebyshev terms stand above the tolerance, the late ones counting most.
    cost = np.sum(np.log1p(terms / tolerance) * np.arange(_PROBES), axis=1)
    return candidates[int(np.argmin(cost))]


def stretch_along_share(section: Section) -> Stretch:
    """For √(τy/τw). Near 1, layers that thin at different rates make c steep in two dimensions."""
    return Stretch(0.0, 1.0, 1.0, 4.0 if section._is_one_dimensional() else 0.08)
