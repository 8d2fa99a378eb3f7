"""Unsteady friction: the gradient (16μ/D²) ∫ w(τ − τ′) ∂V/∂t′ dt′, with τ = 4νt/D².

The weight w is a sum of exponentials, so the kernel carries the integral from step to step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array

_TERMS = 28
_SPACING = np.log(2)
# A term that fades by more than e to this power in a step counts in that step alone.
_QUICKEST = 6.0

# Zielke's w is the sum of exp(−j²τ) over the zeros j of J₂. They lie π apart, so the high ones make
# an integral, which is taken by the trapezoidal rule in ln j. The three terms before those are
# fitted, and the whole is within 0.4 %.
_HIGH = 26.678634 * 2.0 ** np.arange(1, _TERMS - 3)
_LAMINAR_RATES = np.array([26.374616, 73.696452, 201.035322, 711.749531, *_HIGH**2])[:, None]
_LAMINAR_WEIGHTS = np.array([1, 1.206247, 2.548541, 5.765413, *_HIGH * _SPACING / np.pi])[:, None]
# Vardy and Brown's is (√B/π) ∫ exp(−Bτ cosh² u) cosh u du, here by the midpoint rule.
_COSH = np.cosh(_SPACING * (np.arange(_TERMS) + 0.5))[:, None]


class Fading(NamedTuple):
    """The mean of w over the k-th step back is Σ gains · decays^k, or `instant` for k = 0."""

    instant: Array
    decays: Array  # A row for each term.
    gains: Array


def exponentials(reynolds: Array, is_turbulent: NDArray[np.bool_]) -> tuple[Array, Array]:
    """The rates n and the weights m of w = Σ m exp(−nτ), with a row for each term."""
    re = np.clip(reynolds, 2e3, 1e8)  # The range of Vardy and Brown's fit.
    b = re ** np.log10(15.29 / re**0.0567) / 12.86
    rates = np.where(is_turbulent, b * _COSH**2, _LAMINAR_RATES)
    weights = np.where(is_turbulent, np.sqrt(b) * (_COSH * _SPACING / np.pi), _LAMINAR_WEIGHTS)
    return rates, weights


def fading(reynolds: Array, is_turbulent: NDArray[np.bool_], step: Array) -> Fading:
    """For a step of τ through which the velocity changes evenly."""
    rates, weights = exponentials(reynolds, is_turbulent)
    faded = rates * step
    gains = weights * -np.expm1(-faded) / faded
    lasts = faded < _QUICKEST
    kept = np.count_nonzero(lasts.any(axis=1))
    decays = np.exp(-faded[:kept]) * lasts[:kept]
    # NumPy's sum would add one case in another order than several.
    return Fading(np.cumsum(gains, axis=0)[-1], decays, gains[:kept])
