"""A row of pressure taps behind a contraction, reduced as Kim and Ryu do."""

import warnings
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array, Numbers
from rheoduct._support.errors import DataWarning, user_stacklevel
from rheoduct._support.measurements import measured, measured_scalar, measured_series
from rheoduct.entrance._settling import USUAL_LENGTH, Entrance, find_entrance

_FEWEST_DEVELOPED = 3
_MOST_TAPS = 2000
_DOUBTFUL_ERROR = 0.02
_DOUBTFUL_LEEWAY = 0.04


@dataclass(frozen=True, eq=False)
class TapFit:
    """The result of `fit_taps`: ``Δp/(ρV²/2) = loss_coefficient + friction_factor · x/D``.

    Parameters
    ----------
    loss_coefficient : float
        The contraction's C, in velocity heads. It includes the acceleration.
    friction_factor : float
        Darcy's, of the developed flow.
    entrance_length : float
        In m.
    developed : ndarray of bool
        The taps that were used, in the order given.
    stderr : dict of str to float
        The standard errors of the two coefficients, under their names.

    Examples
    --------
    >>> x = np.arange(6.0)
    >>> rig = {"diameter": 0.02, "velocity": 1, "density": 1000, "developed_from": 2}
    >>> fit_taps(x, np.where(x > 0, -700 - 750 * x, 0), **rig).developed.tolist()
    [False, False, True, True, True, True]
    """

    loss_coefficient: float
    friction_factor: float
    entrance_length: float
    developed: NDArray[np.bool_]
    stderr: dict[str, float]


def fit_taps(
    position: Numbers,
    pressure: Numbers,
    *,
    diameter: float,
    velocity: float,
    density: float,
    upstream_pressure: float | None = None,
    developed_from: float | None = None,
) -> TapFit:
    """The contraction coefficient C, the developed Darcy factor f and the entrance length.

    In developed flow ``Δp/(ρV²/2) = C + f x/D``, where C includes the acceleration. The entrance
    ends where the gradient has come within 3 % of its final value. Source: Kim and Ryu, eq. 30.

    Parameters
    ----------
    position : array_like
        Each tap's distance in m behind the contraction; at most 2,000 readings.
    pressure : array_like
        Each tap's static pressure in Pa, over any datum.
    diameter, velocity : float
        The smaller pipe's bore in m and mean velocity in m/s, positive.
    density : float
        In kg/m³, positive.
    upstream_pressure : float, optional
        In Pa, from which Δp is counted. By default, that of the last tap at or before position 0.
    developed_from : float, optional
        Where the entrance ends, in m. It replaces the search.

    Returns
    -------
    TapFit

    Raises
    ------
    ValueError
        If fewer than three taps lie in developed flow, or the pressure does not fall along them.

    Warns
    -----
    DataWarning
        If the developed taps are only three, or leave f uncertain by more than 2 %; or if the taps
        cannot show that the flow has developed, as a longer entrance would fit them too.

    Examples
    --------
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
        entrance = find_entrance(x, drop)
    else:
        entrance = Entrance(_one_number("developed_from", developed_from, "m") / bore)
    length, remainder, variances = entrance[:3]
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
            "pressure does not fall along the developed taps, so they give no friction. Check "
            "that position grows in the direction of flow."
        )
    variance = np.sum((settled - loss - friction * x[used]) ** 2) / (len(settled) - 2)
    loss_error, friction_error = np.sqrt(variance * np.sum(solver**2, axis=1) + variances)
    if doubt := _doubt(entrance, x.max(), count, friction_error / friction):
        warnings.warn(doubt, DataWarning, stacklevel=user_stacklevel())
    developed = behind.copy()
    developed[behind] = used
    stderr = {"loss_coefficient": float(loss_error), "friction_factor": float(friction_error)}
    return TapFit(float(loss), float(friction), length * bore, developed, stderr)


def _doubt(entrance: Entrance, last_tap: float, developed: int, error: float) -> str:
    if developed == _FEWEST_DEVELOPED or error > _DOUBTFUL_ERROR:
        return (
            f"too few taps lie in developed flow for a sure result: {developed}, which leave the "
            f"friction factor uncertain by at least {error:.1%}. Add taps downstream, or repeat "
            "the readings."
        )
    if entrance.leeway > _DOUBTFUL_LEEWAY:
        cause = (
            "a longer entrance fits them as well, and changes the friction factor by up to "
            f"{entrance.leeway:.0%}"
        )
    elif not entrance.is_seen and last_tap < USUAL_LENGTH:
        cause = f"they show no entrance, and all {last_tap:.0f} diameters may lie within one"
    else:
        return ""
    return (
        f"too few taps lie far downstream to show that the flow has developed: {cause}. Add taps, "
        "or say where it settles with developed_from="
    )


def _one_number(name: str, value: float, unit: str) -> float:
    number = measured(name, value, unit)
    if number.ndim:
        raise ValueError(f"{name} must be one number for the row of taps; got {number.size}")
    return float(number)


def _upstream(positions: Array, pressures: Array, given: float | None) -> float:
    if given is not None:
        return _one_number("upstream_pressure", given, "Pa")
    if positions.min() > 0:
        raise ValueError(
            "no tap lies before the contraction: give one a position of 0 or less, or pass "
            "upstream_pressure="
        )
    return float(pressures[positions == positions[positions <= 0].max()].mean())


class LocalDragReduction(NamedTuple):
    """The result of `local_drag_reduction`.

    Parameters
    ----------
    position : ndarray
        Along the pipe, in m.
    drag_reduction : ndarray
        There, as a fraction.

    Examples
    --------
    >>> local_drag_reduction([0, 2], [0, -60], [0, -100])
    LocalDragReduction(position=array([1.]), drag_reduction=array([0.4]))
    """

    position: Array
    drag_reduction: Array


def local_drag_reduction(
    position: Numbers, pressure: Numbers, solvent_pressure: Numbers, *, cumulative: bool = False
) -> LocalDragReduction:
    """``1 − Δp/Δp_solvent`` between neighbouring taps, placed midway between them.

    Source: Kim and Ryu, eq. 4.

    Parameters
    ----------
    position : array_like
        The taps' places in m: two or more, all different.
    pressure, solvent_pressure : array_like
        Their static pressures in Pa, with and without the polymer, at the same flow rate.
    cumulative : bool
        Take Δp from the first tap to each of the others: where the result turns positive, the
        polymer has made up for its entrance loss.

    Returns
    -------
    LocalDragReduction
        NaN where the solvent's pressure does not fall, as in the recovery behind a vena contracta.

    Raises
    ------
    ValueError
        If the rows differ in length, or two taps share a place.

    Examples
    --------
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
