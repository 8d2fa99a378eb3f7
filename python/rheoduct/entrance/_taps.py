"""A row of pressure taps behind a contraction, reduced as Kim and Ryu do."""

import warnings
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array, Values
from rheoduct._support.measurements import measured, measured_scalar, measured_series

# Within this many diameters the jet has not reattached, and no smooth curve describes the taps.
_VENA_CONTRACTA = 3
# Flow counts as developed where its gradient is within this share of the final one.
_SETTLED = 0.03
# Turbulent entrances longer than this, in diameters, are rare, and take better evidence.
_USUAL_LENGTH = 60
_FEWEST_DEVELOPED = 3
_FEWEST_TO_SEARCH = 5
_MOST_TAPS = 2000
_DOUBTFUL_ERROR = 0.02


@dataclass(frozen=True, eq=False)
class TapFit:
    """The line ``Δp/(ρV²/2) = loss_coefficient + friction_factor · x/D`` of the developed taps.

    `entrance_length` is in m. `developed` marks the taps that were used, in the order given, and
    `stderr` holds the standard errors of the two coefficients, under their names.
    """

    loss_coefficient: float
    friction_factor: float
    entrance_length: float
    developed: NDArray[np.bool_]
    stderr: dict[str, float]


def fit_taps(
    position: Values,
    pressure: Values,
    *,
    diameter: float,
    velocity: float,
    density: float,
    upstream_pressure: float | None = None,
    developed_from: float | None = None,
) -> TapFit:
    """The contraction coefficient C, the developed Darcy factor f and the entrance length.

    `position` is each tap's distance in m behind the contraction, and `pressure` its static
    pressure in Pa over any datum. Δp is counted from the last tap at or before position 0, or from
    `upstream_pressure`. `diameter` and `velocity` are the smaller pipe's. In developed flow
    ``Δp/(ρV²/2) = C + f x/D``, where C includes the acceleration. Source: Kim and Ryu, eq. 30.

    The entrance ends where the gradient has come within 3 % of its final value, unless
    `developed_from` (m) says where. Fewer than three taps beyond it raise ``ValueError``. There is
    a ``DataWarning`` if they are only three, or leave f uncertain by more than 2 %.

    >>> x = np.array([-0.02, 0.03, 0.23, 0.43, 0.63, 0.83, 1.03, 1.33, 1.63, 1.93])
    >>> drop = np.where(x > 0, 1.35 + 0.03 * x / 0.026 - np.exp(-x / 0.05), 0)
    >>> taps = fit_taps(x, -500 * drop, diameter=0.026, velocity=1, density=1000)
    >>> round(taps.loss_coefficient, 3), round(taps.friction_factor, 4)
    (1.35, 0.03)
    """
    positions, pressures = measured_series(position=(position, "m"), pressure=(pressure, "Pa"))
    bore = measured_scalar("diameter", diameter, "m")
    speed = measured_scalar("velocity", velocity, "m/s")
    dynamic = measured_scalar("density", density, "kg/m**3") * speed**2 / 2
    if len(positions) > _MOST_TAPS:
        raise ValueError(f"fit_taps takes at most {_MOST_TAPS} readings; average those of each tap")
    behind = positions > 0
    x = positions[behind] / bore
    drop = (_upstream(positions, pressures, upstream_pressure) - pressures[behind]) / dynamic
    if len(np.unique(x)) > 1 and np.polyfit(x, drop, 1)[0] <= 0 and drop[np.argmax(x)] < 0:
        raise ValueError("pressure rises along the pipe; pass static pressures, not pressure drops")

    if developed_from is None:
        length, remainder, variances = _find_entrance(x, drop)
    else:
        start = float(measured("developed_from", developed_from, "m"))
        length, remainder, variances = _Entrance(start / bore)
    used = x >= length
    count = len(np.unique(x[used]))
    if count < _FEWEST_DEVELOPED:
        raise ValueError(
            f"too few taps lie in developed flow: {count}, where at least {_FEWEST_DEVELOPED} are "
            f"needed; the gradient changes up to x = {min(length, x.max(initial=0)) * bore:.3g} m "
            "or beyond. Add taps downstream, or say where it settles with developed_from="
        )
    basis = np.column_stack([np.ones(np.count_nonzero(used)), x[used]])
    solver, settled = np.linalg.pinv(basis), (drop - remainder)[used]
    loss, friction = solver @ settled
    if friction <= 0:
        raise ValueError(
            "pressure does not fall along the developed taps, so they give no friction"
        )
    variance = np.sum((settled - loss - friction * x[used]) ** 2) / (len(settled) - 2)
    loss_error, friction_error = np.sqrt(variance * np.sum(solver**2, axis=1) + variances)
    if count == _FEWEST_DEVELOPED or friction_error > _DOUBTFUL_ERROR * friction:
        from rheoduct._support.errors import DataWarning

        warnings.warn(
            f"too few taps lie in developed flow for a sure result: {count}, which leave the "
            f"friction factor uncertain by at least {friction_error / friction:.1%}",
            DataWarning,
            stacklevel=2,
        )
    developed = behind.copy()
    developed[behind] = used
    stderr = {"loss_coefficient": float(loss_error), "friction_factor": float(friction_error)}
    return TapFit(float(loss), float(friction), length * bore, developed, stderr)


def _upstream(positions: Array, pressures: Array, given: float | None) -> float:
    if given is not None:
        return float(measured("upstream_pressure", given, "Pa"))
    if positions.min() > 0:
        raise ValueError(
            "no tap lies before the contraction: give one a position of 0 or less, or pass "
            "upstream_pressure="
        )
    return float(pressures[positions == positions[positions <= 0].max()].mean())


class _Entrance(NamedTuple):
    """The length in diameters, what it still adds to each tap's drop, and how sure that is."""

    length: float
    remainder: Array | float = 0.0
    variances: Array | float = 0.0  # Of C and f, between the shapes that the taps allow.


def _find_entrance(x: Array, drop: Array) -> _Entrance:
    """Fit a line plus a fading excess, for many shapes of it, and weigh each by its likelihood.

    A few noisy taps on a gentle curve look straight: only the taps before them show the curve.
    """
    from scipy.special import fdtri

    clear = x >= _VENA_CONTRACTA
    at, values = x[clear], drop[clear]
    if len(np.unique(at)) < _FEWEST_TO_SEARCH:
        raise ValueError(
            f"too few taps to tell where the flow is developed: {len(np.unique(at))} lie more than "
            f"{_VENA_CONTRACTA} diameters behind the contraction, and {_FEWEST_TO_SEARCH} are "
            "needed. Add taps, or say where it is with developed_from="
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
    sizes = (bends @ bend / np.maximum(np.sum(bends**2, axis=1), 1e-12))[:, None]
    # Taps that are straight to a part in a million, or within their noise, show no entrance.
    rounding = len(at) * (1e-6 * np.abs(values).max()) ** 2 + 1e-300
    misfits = np.sum((bend - sizes * bends) ** 2, axis=1) + rounding
    freedom = len(at) - 4
    gain = (bend @ bend / misfits.min() - 1) * freedom / 2
    is_crooked = np.std(bend) > 0.01 * np.abs(values).mean()
    if gain <= fdtri(2, freedom, 0.8 if is_crooked else 0.995):
        return _Entrance(float(at.min()))

    weights = (misfits / misfits.min()) ** (-(len(at) - 2) / 2)
    weights /= 1 + np.resize(lengths / _USUAL_LENGTH, len(weights)) ** 3
    weights /= weights.sum()
    lines = (values - sizes * shapes) @ solver
    line = weights @ lines
    grid = np.geomspace(at.min(), at.max(), 150)
    slope = np.gradient(weights @ (sizes * _excess(grid, lengths)), grid)
    length = grid[np.abs(slope) > _SETTLED * line[1]].max(initial=at.min())
    remainder = weights @ (sizes * _excess(x, lengths))
    return _Entrance(float(length), remainder, weights @ (lines - line) ** 2)


def _excess(x: Array, lengths: Array) -> Array:
    """Shapes that fall from 1 to 0 in each length: abruptly, smoothly, or with a long tail."""
    left = np.maximum(1 - x / lengths, 0)
    return np.concatenate([left, left**1.5, left**2, left**3, np.exp(-5 * x / lengths)])


class LocalDragReduction(NamedTuple):
    """Positions along the pipe, in m, and the drag reduction there, as a fraction."""

    position: Array
    drag_reduction: Array


def local_drag_reduction(
    position: Values, pressure: Values, solvent_pressure: Values, *, cumulative: bool = False
) -> LocalDragReduction:
    """``1 − Δp/Δp_solvent`` between neighbouring taps, placed midway between them.

    The two rows of static pressures (Pa) are from the same taps (m) at the same flow rate. With
    `cumulative`, Δp runs from the first tap to each of the others: where that turns positive, the
    polymer has made up for its entrance loss. The result is NaN where the solvent's pressure does
    not fall, as in the recovery behind a vena contracta. Source: Kim and Ryu, eq. 4.

    >>> local_drag_reduction([0, 1, 2], [0, -120, -150], [0, -100, -150]).drag_reduction
    array([-0.2,  0.4])
    """
    x, polymer, solvent = measured_series(
        position=(position, "m"),
        pressure=(pressure, "Pa"),
        solvent_pressure=(solvent_pressure, "Pa"),
    )
    if len(x) < 2 or len(np.unique(x)) < len(x):
        raise ValueError("position must hold at least two taps, each at a place of its own")
    order = np.argsort(x)
    x, polymer, solvent = x[order], polymer[order], solvent[order]
    start = slice(1) if cumulative else slice(-1)
    solvent_drop = solvent[start] - solvent[1:]
    ratio = (polymer[start] - polymer[1:]) / np.where(solvent_drop > 0, solvent_drop, np.nan)
    return LocalDragReduction(x[1:] if cumulative else (x[:-1] + x[1:]) / 2, 1 - ratio)
