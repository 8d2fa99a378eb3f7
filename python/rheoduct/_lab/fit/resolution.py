"""Points that lie below what the rheometer can resolve."""

import numpy as np

from rheoduct._fluids import FlowCurve
from rheoduct._support.convert import Array

_PLATEAU_POINTS = 5
_FLAT = 0.1  # of d ln η / d ln γ̇
_LEAST_DEFICIT, _TELLING_DEFICIT = 0.05, 0.15


def unresolved_points(curve: FlowCurve) -> int:
    """How many of the lowest rates have a viscosity that climbs to a plateau just above them.

    An offset in the torque does that, as does a reading taken before the flow is steady: the error
    in stress is about constant, and so shows only at low rates. A liquid that thickens does not.
    """
    rate, viscosity = np.log(curve.shear_rate), np.log(curve.viscosity)
    for count in range(min(2 * len(curve) // 3, len(curve) - 4, 200), 0, -1):
        # Most of a curve is given up only for a plateau that spans a decade.
        if 3 * count > len(curve) and rate[-1] - rate[count] < 0.99 * np.log(10):
            continue
        decade = int(np.searchsorted(rate, rate[count] + np.log(10)))
        plateau = slice(count, max(decade, count + _PLATEAU_POINTS))
        level = np.median(viscosity[plateau])
        # Second differences show the scatter of the readings, whatever their trend.
        scatter = np.median(np.abs(np.diff(viscosity[count:], 2))) / (0.674 * 6**0.5)
        deficits = level - viscosity[:count]
        errors = np.abs(curve.stress[:count] - np.exp(level) * curve.shear_rate[:count])
        if (
            deficits[-1] > max(_LEAST_DEFICIT, 4 * scatter)
            and deficits.max() > max(_TELLING_DEFICIT, 8 * scatter)
            and errors[-1] <= 3 * errors[: max(count // 2, 1)].max()
            and -_FLAT < _slope(rate[plateau], viscosity[plateau]) < _FLAT / 3
            and _slope(rate[count:], viscosity[count:]) < _FLAT / 3
        ):
            return count
    return 0


def _slope(x: Array, y: Array) -> float:
    centred = x - x.mean()
    return float(centred @ y / (centred @ centred)) if np.ptp(x) > 0 else np.inf
