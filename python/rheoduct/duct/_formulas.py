"""Older closed formulas for isosceles triangles, to compare the solver with."""

import numpy as np

from rheoduct._sections import HALF_APEX
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import POSITIVE, checked
from rheoduct._support.errors import warn_range

_DEGREES = {"half_apex_deg": "degree"}

# Lee's Table 1.
_KOZICKI_ANGLES = (5, 10, 20, 30, 40, 45)
_KOZICKI_B1 = (0.15, 0.17, 0.18, 0.19, 0.18, 0.18)
_KOZICKI_B2 = (0.63, 0.63, 0.64, 0.65, 0.64, 0.64)


def migay(half_apex_deg: Numbers, *, out: Array | None = None) -> Values:
    """Migay's approximate Darcy f·Re for a Newtonian fluid in an isosceles triangle.

    ``f·Re = 48 (B+2)(1−t²) / ((B−2)(t + √(1+t²))²)``, with ``t = tan θ`` and
    ``B = √(4 + 2.5 (1/t² − 1))``. Its 0/0 at 45° is cancelled. Source: Lee 2009, eq. 3, which
    gives Fanning's factor.

    Parameters
    ----------
    half_apex_deg : float or array_like
        θ, in degrees; above 0 and below 90.
    out : numpy.ndarray, optional
        Where to put the result.

    Returns
    -------
    float or array
        f·Re, on the hydraulic diameter.

    Raises
    ------
    ValueError
        If the angle is outside its range.

    Examples
    --------
    >>> migay([30, 45]).round(2)
    array([53.33, 52.71])
    """
    return elementwise(_migay, {"half_apex_deg": half_apex_deg}, _DEGREES, out=out)


def _migay(half_apex_deg: Array) -> Array:
    angle = np.radians(checked("half_apex_deg", HALF_APEX, half_apex_deg))
    sine = np.sin(angle)
    # (B+2)(B−2) = 2.5 (1−t²)/t², and t (B+2) cos θ is the numerator here.
    return np.asarray(19.2 * ((np.sqrt(2.5 - sine**2) + 2 * sine) / (1 + sine)) ** 2)


def kozicki(half_apex_deg: Numbers, n: Numbers = 1, *, out: Array | None = None) -> Values:
    """Kozicki's approximate Darcy f·Re_g for a power-law fluid in an isosceles triangle.

    ``f·Re_g = 2^(3n+3) ((B₁ + B₂ n)/n)ⁿ``. B₁ and B₂ are tabulated for half apex angles from 5 to
    45 degrees, and interpolated linearly. Source: Lee 2009, eq. 4 and Table 1.

    Parameters
    ----------
    half_apex_deg : float or array_like
        Half the apex angle, in degrees; above 0 and below 90.
    n : float or array_like, default 1
        The flow index; positive.
    out : numpy.ndarray, optional
        Where to put the result.

    Returns
    -------
    float or array
        f·Re_g, where ``Re_g = ρ ū^(2−n) D_hⁿ/K``.

    Raises
    ------
    ValueError
        If the angle or `n` is outside its range.

    Warns
    -----
    RangeWarning
        Beyond the table, where B₁ and B₂ are held at their last values.

    Examples
    --------
    >>> round(kozicki(45, n=0.5), 2)
    22.63
    """
    return elementwise(_kozicki, {"half_apex_deg": half_apex_deg, "n": n}, _DEGREES, out=out)


def _kozicki(half_apex_deg: Array, n: Array) -> Array:
    angle, n = checked("half_apex_deg", HALF_APEX, half_apex_deg), checked("n", POSITIVE, n)
    outside = ((angle < _KOZICKI_ANGLES[0]) | (angle > _KOZICKI_ANGLES[-1])) & ~np.isnan(n)
    warn_range("kozicki", "half apex angle from 5° to 45°", int(np.count_nonzero(outside)))
    first = np.interp(angle, _KOZICKI_ANGLES, _KOZICKI_B1)
    second = np.interp(angle, _KOZICKI_ANGLES, _KOZICKI_B2)
    return np.asarray(8 * (8 * (first / n + second)) ** n)
