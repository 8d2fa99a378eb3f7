"""The correction of a fluid with a yield stress, from free flow down to the start of flow.

A place on the way is given by its margin, ``ln(τw/τy)`` in a round pipe. The section has a margin
of its own at the same Γ: the logarithm of its wall stress over that at which it starts to flow.
"""

from collections.abc import Callable

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._support.convert import Array, Values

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
Solve = Callable[[Array, Values], Array]


def corrections(solve: Solve, margin: Array, threshold: Values, rtol: Values) -> Array:
    """In a two-dimensional section, whose correction at the start of flow is `threshold`."""

    def own_margin(where: Values, at: Array, expected: Values) -> Array:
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


def rate_at_margin(fluids_at: Callable[[Values], Fluid], margin: Array) -> tuple[Fluid, Array]:
    """Fluids, from a function of z, and the Γ at which they have this positive margin."""
    target = np.log(np.expm1(margin))
    fluid = fluids_at(np.nan_to_num(target))
    yield_stress = fluid._yield_stress()
    ln_rate, low, high = (0 * target + x for x in (0.0, -300.0, 300.0))
    for _ in range(100):  # Newton's method on ln(τw/τy − 1), within a bracket.
        stress, index = fluid._wall(np.exp(ln_rate))
        excess = np.maximum(stress - yield_stress, 1e-300)
        miss = np.log(excess / yield_stress) - target
        open_ = (np.abs(miss) * (excess / stress) > 1e-12) & (high - low > 1e-9)
        if not open_.any():
            break
        low, high = np.where(miss <= 0, ln_rate, low), np.where(miss >= 0, ln_rate, high)
        step = ln_rate - miss * (excess / stress) / np.maximum(index, 1e-300)
        step = np.where((low <= step) & (step <= high), step, (low + high) / 2)
        ln_rate = np.where(open_, step, ln_rate)
    return fluid, np.exp(ln_rate)
