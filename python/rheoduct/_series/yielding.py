"""The correction of a fluid with a yield stress, from free flow down to the start of flow.

A place on the way is given by its margin, ``ln(τw/τy)`` in a round pipe. The section has a margin
of its own at the same Γ: the logarithm of its wall stress over that at which it starts to flow.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rheoduct._fluids import Fluid
from rheoduct._series.description import PerCase
from rheoduct._series.roots import rising_root
from rheoduct._support.convert import Array

# A margin so wide that it stands for no yield stress, even where the root of τy/τw counts.
WIDEST = 50.0
# A solve costs about 1/margin². So within the first of these margins, the pipe's, the solver is
# followed only until the section's has fallen to the second.
_NEAR, _NEAREST = 0.06, 0.025
# There its tolerance is this over the margin.
_ERROR_TIMES_MARGIN = 1e-5
# The margin at which the yield stress takes 90 % of the gradient.
_STRICT = 0.1

# From margins, and the solver's tolerance for each: the corrections. NaN skips a case.
Solve = Callable[[Array, PerCase], Array]


def corrections(solve: Solve, margin: Array, threshold: PerCase, rtol: PerCase) -> Array:
    """In a two-dimensional section, whose correction at the start of flow is `threshold`."""

    def own_margin(where: NDArray[np.bool_], at: Array, expected: PerCase) -> Array:
        tolerance = np.maximum(rtol, _ERROR_TIMES_MARGIN / np.maximum(expected, _NEAREST))
        return np.asarray(solve(np.where(where, at, np.nan), tolerance) - threshold + at)

    near = margin < _NEAR
    outer = np.maximum(margin, _NEAR)
    own = own_margin(margin > 0, outer, np.maximum(outer, _STRICT))
    if np.any(near := near & (margin > 0)):
        least = _NEAR * np.minimum(_NEAREST / own, 0.5) ** 1.2
        inner = np.maximum(margin, least)
        own_inner = own_margin(near, inner, own * inner / _NEAR)
        # Beyond the last solve, one margin goes on as a power of the other.
        beyond = np.log(np.where(near, margin / inner, 1)) / np.log(least / _NEAR)
        own = np.where(near, own_inner * (own_inner / own) ** beyond, own)
    return np.asarray(threshold + np.where(margin <= 0, 0, own - margin))


def rate_at_margin(fluid: Fluid, margin: Array) -> Array:
    """The Γ at which the fluid has this positive margin."""
    target, yield_stress = np.log(np.expm1(margin)), fluid._yield_stress()

    def trial(ln_rate: Array) -> tuple[Array, NDArray[np.bool_]]:
        stress, index = fluid._wall(np.exp(ln_rate))
        excess = np.maximum(stress - yield_stress, 1e-300)
        miss = np.log(excess / yield_stress) - target
        # An excess that is lost in the rounding of the stress gives no slope.
        step = -miss / np.maximum(index * np.minimum(stress / excess, 1e15), 1e-3)
        return step, np.abs(np.log(stress / yield_stress) - margin) > 1e-12

    sought = "the shear rate at a given multiple of the yield stress"
    return np.exp(rising_root(trial, 0 * target, sought))
