"""From the readings of a capillary or pipe viscometer to K′, n′ and the true flow curve."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.polynomial import Polynomial

from rheoduct._fluids import FlowCurve
from rheoduct._support.convert import Array, Numbers
from rheoduct._support.domains import NON_NEGATIVE, checked
from rheoduct._support.errors import DataWarning, user_stacklevel
from rheoduct._support.measurements import measured, measured_scalar, measured_together
from rheoduct._support.wording import counted
from rheoduct.friction import critical_reynolds

__all__ = ["Reduction", "reduce"]

_HIGHEST_DEGREE = 8
_LONGEST_END_CORRECTION = 100.0
_SCATTER = 0.05
# 64/f of turbulent flow in a smooth tube is never as low as this.
_SURELY_LAMINAR = 1200


@dataclass(frozen=True, eq=False)
class Reduction:
    """Capillary readings reduced: the result of `reduce`. Arrays are in the readings' order.

    Attributes
    ----------
    k_prime, n_prime : float
        K′ in Pa·sⁿ and n′ of one power law ``τw = K′ (8V/D)^n′`` through all readings.
    local_k_prime, local_n_prime : array
        Those of the tangent at each reading.
    apparent_shear_rate : array
        8V/D in 1/s.
    wall_shear_rate : array
        The true shear rate at the wall, in 1/s.
    wall_stress : array
        In Pa.
    end_correction : float
        The diameters that were added to each tube's length.
    rms : float
        The scatter of ln τw about the smooth curve.
    curve : FlowCurve
        The true flow curve, for `rheoduct.fit`.

    Examples
    --------
    >>> flow_rate = np.array([1e-8, 1e-7, 1e-6])
    >>> reduce(0.002, 0.5, flow_rate, 1e7 * flow_rate**0.5).wall_stress.round(2)
    array([ 1.  ,  3.16, 10.  ])
    """

    k_prime: float
    n_prime: float
    local_k_prime: Array
    local_n_prime: Array
    apparent_shear_rate: Array
    wall_shear_rate: Array
    wall_stress: Array
    end_correction: float
    rms: float
    curve: FlowCurve


def reduce(
    diameter: Numbers,
    length: Numbers,
    flow_rate: Numbers,
    pressure_drop: Numbers,
    *,
    density: float | None = None,
    end_correction: float | Literal["fit"] = 0.0,
    loss_coefficient: float = 0.0,
    degree: int | None = None,
) -> Reduction:
    """Reduce laminar readings from one tube or several, without assuming a model.

    ``τw = Δp D/(4L)``, ``n′ = d ln τw / d ln(8V/D)``, and the true shear rate at the wall is ``(3n′
    + 1)/(4n′) · 8V/D``. Source: Yoo and Kim 1979, eqs. 5 and 8 to 10.

    Parameters
    ----------
    diameter, length : float or array
        Of the tube in m, positive. The four readings broadcast, and are paired by any labels.
    flow_rate : float or array
        In m³/s, positive.
    pressure_drop : float or array
        In Pa, positive.
    density : float, optional
        In kg/m³, positive. With it, readings that are not laminar are refused.
    end_correction : float or "fit"
        Diameters added to each tube's length for the ends (Bagley's correction), zero or positive;
        or ``"fit"`` to find them from tubes of different L/D.
    loss_coefficient : float
        Multiples of ρV²/2 taken off each Δp, for taps outside the tube; zero or positive. It needs
        `density`.
    degree : int, optional
        Of the polynomial in ln(8V/D) whose slope is n′, from 1. By default the data choose, up to
        8.

    Returns
    -------
    Reduction
        K′, n′ and the true flow curve.

    Raises
    ------
    ValueError
        For readings that are not positive, not laminar, at only one 8V/D, or whose stress does not
        rise with it.

    Warns
    -----
    DataWarning
        If the readings scatter by over 5 % about one curve.

    Examples
    --------
    >>> flow_rate = np.array([1e-8, 1e-7, 1e-6])
    >>> data = reduce(0.002, 0.5, flow_rate, 1e7 * flow_rate**0.5)
    >>> round(data.n_prime, 6), data.curve.shear_rate.round(1)
    (0.5, array([  15.9,  159.2, 1591.5]))
    """
    given = measured_together(
        positive=True,
        diameter=(diameter, "m"),
        length=(length, "m"),
        flow_rate=(flow_rate, "m**3/s"),
        pressure_drop=(pressure_drop, "Pa"),
    )
    shape = given[0].shape
    bore, tube, flow, drop = (array.ravel() for array in given)
    velocity = 4 * flow / (np.pi * bore**2)
    apparent_rate = 8 * velocity / bore
    degrees = _degrees(apparent_rate, degree)

    rho = 0.0 if density is None else measured_scalar("density", density, "kg/m**3")
    if losses := _non_negative("loss_coefficient", loss_coefficient):
        if density is None:
            raise ValueError("loss_coefficient needs density=, as it counts multiples of ρV²/2")
        drop = drop - losses * rho * velocity**2 / 2
        measured("pressure_drop less the kinetic loss", drop, "Pa", positive=True)

    ln_rate = np.log(apparent_rate)
    if end_correction == "fit":
        ends = _fit_ends(ln_rate, drop, tube / bore, degrees)
    elif isinstance(end_correction, str):
        raise TypeError(
            f"end_correction must be a number of diameters or 'fit'; got {end_correction!r}"
        )
    else:
        ends = _non_negative("end_correction", end_correction)
    stress = drop / (4 * (tube / bore + ends))
    _check_laminar(ln_rate, stress, 8 * rho * velocity**2)
    smooth, _ = _smooth(ln_rate, np.log(stress), degrees)
    slope = smooth.deriv()(ln_rate)
    if slope.min() <= 1e-9:
        raise ValueError(
            "the wall stress does not rise with 8V/D at index "
            f"{np.argmin(slope)}, so there is no true shear rate. Check that reading, or give a "
            "lower degree."
        )
    n_prime, ln_k_prime = np.polyfit(ln_rate, np.log(stress), 1)
    rms = float(np.sqrt(np.mean((np.log(stress) - smooth(ln_rate)) ** 2)))
    if rms > _SCATTER:
        warnings.warn(
            f"The readings scatter by {rms:.0%} about one curve. If they come from several tubes, "
            "try end_correction='fit'; if the scatter remains, suspect wall slip or turbulence.",
            DataWarning,
            stacklevel=user_stacklevel(),
        )
    wall_rate = apparent_rate * (3 * slope + 1) / (4 * slope)
    return Reduction(
        k_prime=float(np.exp(ln_k_prime)),
        n_prime=float(n_prime),
        local_k_prime=np.exp(smooth(ln_rate) - slope * ln_rate).reshape(shape),
        local_n_prime=slope.reshape(shape),
        apparent_shear_rate=apparent_rate.reshape(shape),
        wall_shear_rate=wall_rate.reshape(shape),
        wall_stress=stress.reshape(shape),
        end_correction=ends,
        rms=rms,
        curve=FlowCurve(wall_rate, stress),
    )


def _non_negative(name: str, value: float) -> float:
    number = checked(name, NON_NEGATIVE, measured(name, value, ""))
    if number.ndim:
        raise ValueError(f"{name} must be one number for all the readings; got {number.size}")
    return float(number)


def _degrees(apparent_rate: Array, degree: int | None) -> list[int]:
    """The degrees to try. Rates within 2 % of each other are repeats, which give no slope."""
    ln_rate = np.sort(np.log(apparent_rate))
    distinct = len(np.unique((ln_rate - ln_rate[:1]) // 0.02))
    if distinct < 2:
        raise ValueError("n′ is a slope: it takes readings at two or more values of 8V/D")
    if degree is None:
        return list(range(1, max(1, min(_HIGHEST_DEGREE, distinct - 3)) + 1))
    if not isinstance(degree, int | np.integer) or not 1 <= degree < distinct:
        raise ValueError(
            f"degree must be from 1 to {distinct - 1} for these readings; got {degree!r}"
        )
    return [degree]


def _smooth(x: Array, y: Array, degrees: list[int]) -> tuple[Polynomial, float]:
    """The rising polynomial that best predicts each reading from the others, and its error."""
    best, least = Polynomial.fit(x, y, degrees[0]), np.inf
    for degree in degrees:
        polynomial = Polynomial.fit(x, y, degree)
        basis = np.linalg.qr(np.vander((x - x.mean()) / np.ptp(x), degree + 1))[0]
        unexplained = np.maximum(1 - np.sum(basis**2, axis=1), 1e-9)
        error = float(np.mean(((y - polynomial(x)) / unexplained) ** 2)) + 1e-20
        # A higher degree must earn its place, since noise in a slope grows quickly with it.
        if error < 0.7 * least and (degree == degrees[0] or polynomial.deriv()(x).min() > 0):
            best, least = polynomial, error
    return best, least


def _fit_ends(ln_rate: Array, drop: Array, slenderness: Array, degrees: list[int]) -> float:
    """The extra length at which all tubes fall on one curve."""
    from scipy.optimize import minimize_scalar

    if slenderness.max() < 1.2 * slenderness.min() or len(drop) < 4:
        raise ValueError(
            "end_correction='fit' needs four readings or more, from tubes at least 20 % apart in "
            "L/D. Add readings, or give end_correction as a number of diameters."
        )

    def scatter(ends: float) -> float:
        return _smooth(ln_rate, np.log(drop / (slenderness + ends)), degrees)[1]

    bounds = (0, _LONGEST_END_CORRECTION)
    ends = float(minimize_scalar(scatter, bounds=bounds, options={"xatol": 1e-8}).x)
    if ends > 0.99 * _LONGEST_END_CORRECTION:
        raise ValueError(
            "no end correction of up to 100 diameters puts the tubes on one curve. Check their "
            "bores and lengths; if those are right, the fluid may slip at the wall."
        )
    return ends


def _check_laminar(ln_rate: Array, stress: Array, inertia: Array) -> None:
    """Re′ = 8ρV²/τw, but for the stress of laminar flow: a turbulent stress would hide itself."""
    reynolds = inertia / stress
    slope = np.polyfit(ln_rate, np.log(stress), 1)[0]
    calm = np.flatnonzero(reynolds < _SURELY_LAMINAR)
    if calm.size and np.ptp(ln_rate[calm]) > 0.02:
        fastest = calm[ln_rate[calm] >= np.unique(ln_rate[calm])[-2] - 1]
        slope, intercept = np.polyfit(ln_rate[fastest], np.log(stress[fastest]), 1)
        extrapolated = inertia / np.exp(intercept + slope * ln_rate)
        reynolds = np.where(
            reynolds < _SURELY_LAMINAR, reynolds, np.maximum(reynolds, extrapolated)
        )
    elif slope > 1.5:  # As in turbulent flow, where Δp rises as V^1.75.
        reynolds = np.where(reynolds < _SURELY_LAMINAR, reynolds, np.inf)
    limit = critical_reynolds(np.clip(slope, 0.1, 1))
    if (turbulent := np.flatnonzero(reynolds > limit)).size:
        raise ValueError(
            f"{counted(len(turbulent), 'reading is', 'readings are')} not laminar (Re′ above "
            f"{limit:.0f}), from index {turbulent[0]}. Only laminar readings can be reduced, so "
            "leave out the fastest."
        )
