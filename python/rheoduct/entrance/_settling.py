"""Where the gradient along a row of pressure taps has settled, and whether the taps can show it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array
from rheoduct._support.wording import counted

# Within this many diameters the jet has not reattached, and no smooth curve describes the taps.
_VENA_CONTRACTA = 3
# Flow counts as developed where its gradient is within this share of the final one.
_SETTLED = 0.03
# Turbulent entrances longer than this, in diameters, are rare, and take better evidence.
USUAL_LENGTH = 60
_FEWEST_TO_SEARCH = 5
_ABRUPT_SHAPES = 2  # The first of `_excess`.
# Another entrance fits as well if it adds less than this to χ², and is at most this many heads.
_AS_GOOD, _GREATEST_EXCESS = 3.0, 1.5


class Entrance(NamedTuple):
    """The length in diameters, what it still adds to each tap's drop, and how sure that is."""

    length: float
    remainder: Array | float = 0.0
    variances: Array | float = 0.0  # Of C and f, between the shapes that the taps allow.
    leeway: float = 0.0  # The share by which f changes under other entrances that fit as well.
    is_seen: bool = True


def find_entrance(x: Array, drop: Array) -> Entrance:
    """Fit a line plus a fading excess, for many shapes of it, and weigh each by its likelihood.

    A few noisy taps on a gentle curve look straight: only the taps before them show the curve.
    """
    from scipy.special import fdtri

    clear = x >= _VENA_CONTRACTA
    at, values = x[clear], drop[clear]
    if len(np.unique(at)) < _FEWEST_TO_SEARCH:
        raise ValueError(
            "too few taps to tell where the flow is developed: "
            f"{counted(len(np.unique(at)), 'lies', 'lie')} more than {_VENA_CONTRACTA} diameters "
            f"behind the contraction, and {_FEWEST_TO_SEARCH} are needed. Add taps, or say where "
            "it is with developed_from="
        )
    lengths = np.geomspace(at.min() * 1.01, 4 * at.max(), 200)[:, None]
    # Unsteady flow makes a reading's error grow with the reading.
    trend = np.abs(np.polyval(np.polyfit(at, values, 1), at))
    precision = 1 / np.maximum(trend / (trend.max() or 1.0), 0.3)
    basis = np.column_stack([precision, precision * at])
    solver = np.linalg.pinv(basis).T
    values, shapes = precision * values, precision * _excess(at, lengths)
    bend, bends = values - values @ solver @ basis.T, shapes - shapes @ solver @ basis.T
    # A ramp that outlasts the taps is itself a line, and gets the size 0.
    curvatures = np.sum(bends**2, axis=1)
    sizes = (bends @ bend / np.maximum(curvatures, 1e-12))[:, None]
    # Taps that are straight to a part in a million, or within their noise, show no entrance.
    rounding = len(at) * (1e-6 * np.abs(values).max()) ** 2 + 1e-300
    misfits = np.sum((bend - sizes * bends) ** 2, axis=1) + rounding
    freedom = len(at) - 4
    noise = misfits.min() / freedom
    straight = values @ solver

    def leeway(friction: float, among: NDArray[np.bool_]) -> float:
        room = _AS_GOOD * noise - (misfits - misfits.min())
        spread = np.sqrt(np.maximum(room, 0) / np.maximum(curvatures, 1e-12))
        extremes = sizes[:, 0] + np.array([-spread, spread])
        fit = among & (room > 0) & (curvatures > 1e-12)
        fit &= np.abs(sizes[:, 0]) - spread <= _GREATEST_EXCESS
        extremes = extremes.clip(-_GREATEST_EXCESS, _GREATEST_EXCESS)
        others = straight[1] - extremes * (shapes @ solver)[:, 1]
        return float(np.abs(others[:, fit] / friction - 1).max(initial=0)) if friction > 0 else 0.0

    each_length = np.resize(lengths, len(misfits))
    gain = (bend @ bend / misfits.min() - 1) * freedom / 2
    is_crooked = np.std(bend) > 0.01 * np.abs(values).mean()
    if gain <= fdtri(2, freedom, 0.8 if is_crooked else 0.995):
        # The taps before these may show an entrance, which then is over.
        early = np.abs(drop[~clear] - straight[0] - straight[1] * x[~clear])
        is_seen = bool(np.any(early > 6 * np.sqrt(noise) / precision.max()))
        is_seen |= bool(at.min() > USUAL_LENGTH)
        if gain > fdtri(2, freedom, 0.8) and each_length[misfits.argmin()] > USUAL_LENGTH:
            doubt = leeway(straight[1], each_length > 0)
        else:  # With no sign of one, only one that fades gently, by about the last tap, is feared.
            is_gentle = np.arange(len(misfits)) >= _ABRUPT_SHAPES * len(lengths)
            doubt = (
                0.0 if is_seen else leeway(straight[1], is_gentle & (each_length <= 1.3 * at.max()))
            )
        return Entrance(float(at.min()), leeway=doubt, is_seen=is_seen)

    weights = (misfits / misfits.min()) ** (-(len(at) - 2) / 2)
    weights /= 1 + (each_length / USUAL_LENGTH) ** 3
    weights /= weights.sum()
    lines = (values - sizes * shapes) @ solver
    line = weights @ lines
    grid = np.geomspace(at.min(), at.max(), 150)
    slope = np.gradient(weights @ (sizes * _excess(grid, lengths)), grid)
    length = grid[np.abs(slope) > _SETTLED * line[1]].max(initial=at.min())
    remainder = weights @ (sizes * _excess(x, lengths))
    variances = weights @ (lines - line) ** 2
    return Entrance(float(length), remainder, variances, leeway(line[1], each_length > 0))


def _excess(x: Array, lengths: Array) -> Array:
    """Shapes that fall from 1 to 0 in each length: abruptly, smoothly, or with a long tail."""
    left = np.maximum(1 - x / lengths, 0)
    return np.concatenate([left, left**1.5, left**2, left**3, np.exp(-5 * x / lengths)])
