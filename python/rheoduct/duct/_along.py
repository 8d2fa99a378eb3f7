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
_WIDTHS = (0.04, 0.12, 0.4, 1.0, 2.5, 6.0, 15.0)
_PROBES = 128
_ANGLES = (np.arange(_PROBES) + 0.5) * np.pi / _PROBES
_COSINES = np.cos(np.arange(_PROBES)[:, None] * _ANGLES) * 2 / _PROBES


def stretch_along_bend(fluids_at: Callable[[Values], Fluid], tolerance: float) -> Stretch:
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


def stretch_along_share(section: Section) -> Stretch:
    """For √(τy/τw). Near 1, layers that thin at different rates make c steep in two dimensions."""
    return Stretch(0.0, 1.0, 1.0, 4.0 if section._is_one_dimensional() else 0.08)
