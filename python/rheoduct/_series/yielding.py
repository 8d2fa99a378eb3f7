"""The correction of a fluid with a yield stress, from free flow down to the start of flow.

A place on the way is given by its margin, ``ln(τw/τy)`` in a round pipe. The section has a margin
of its own at the same Γ: the logarithm of its wall stress over that at which it starts to flow.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from rheoduct._fluids import Fluid
from rheoduct._series.description import PerCase
from rheoduct._series.polynomial import NODES, Axis, Polynomial, Sampler, Tolerance, fit
from rheoduct._series.roots import rising_root
from rheoduct._support.convert import Array

# A margin so wide that it stands for no yield stress, even where the root of τy/τw counts.
WIDEST = 50.0
# A solve costs about 1/margin². So within the first of these margins, the pipe's, the solver is
# followed only until the section's has fallen to the second.
_NEAR, _NEAREST = 0.06, 0.025
# Where the yield stress takes more than this share of the gradient, the error may be larger.
NEAR_THRESHOLD, LENIENCY = 0.9, 6.0
# The margin within which `Sliced` stands in for the solver, and how closely.
_SLICED, _SLICE = 0.075, Tolerance(4e-5, 4e-5, 0)

# From margins, and the solver's tolerance for each: the corrections. NaN skips a case.
Solve = Callable[[Array, PerCase], Array]


def result_tolerance(rtol: PerCase, margin: Array) -> Array:
    """For a solve that is itself the answer. It widens near the start of flow."""
    return np.where(margin < _NEAR, 1e-5 / np.maximum(margin, _NEAREST), rtol)


def node_tolerance(rtol: PerCase, margin: Array) -> Array:
    """For a node of a series, where the solver's true error counts and not its estimate.

    The estimate overstates the error more as the margin narrows: typically 20 times at a margin
    of 0.3, and 70 times at 0.03.
    """
    return np.clip(1.25e-5 / margin**1.5, rtol, 2e-3)


def corrections(
    solve: Solve,
    margin: Array,
    threshold: PerCase,
    tolerance: Callable[[Array], Array],
    anchor: float = _NEAR,
) -> Array:
    """In a two-dimensional section, whose correction at the start of flow is `threshold`.

    `tolerance` gives the solver's, from the margin that is expected. Any case within the margin
    `anchor` is solved there first, to learn how much nearer the solver can be followed.
    """

    def own_margin(where: NDArray[np.bool_], at: Array, expected: Array) -> Array:
        return np.asarray(solve(np.where(where, at, np.nan), tolerance(expected)) - threshold + at)

    near = margin < anchor
    outer = np.maximum(margin, anchor)
    own = own_margin(margin > 0, outer, outer)
    if np.any(near := near & (margin > 0)):
        least = anchor * np.minimum(_NEAREST / own, 0.5) ** 1.2
        inner = np.maximum(margin, least)
        own_inner = own_margin(near, inner, own * inner / anchor)
        # Beyond the last solve, one margin goes on as a power of the other.
        beyond = np.log(np.where(near, margin / inner, 1)) / np.log(least / anchor)
        own = np.where(near, own_inner * (own_inner / own) ** beyond, own)
    return np.asarray(threshold + np.where(margin <= 0, 0, own - margin))


class Sliced:
    """Samples as `sample` does, but fills in the nodes near the start of flow from fewer solves.

    Those solves are the dearest, and the least accuracy is asked of them. So at each such node
    along the flow, a short polynomial in the `outer` variables stands in for the solver.
    """

    def __init__(
        self, sample: Sampler, margin_at: Callable[[Array], Array], outer: Sequence[Axis]
    ) -> None:
        self._sample, self._outer = sample, outer
        margins = margin_at(NODES)
        self._near = NODES[(margins > 0) & (margins < _SLICED)]
        self._slices: dict[float, Polynomial | None] = {}

    def __call__(self, points: Array) -> tuple[Array, Array]:
        values, leniency = np.full(len(points), np.nan), np.full(len(points), LENIENCY)
        for node in np.intersect1d(points[:, 0], self._near).tolist():
            if node not in self._slices:
                self._slices[node] = fit(
                    partial(self._at, node), self._outer, _SLICE, checked=False
                )
            if (polynomial := self._slices[node]) is not None:
                on_slice = points[:, 0] == node
                values[on_slice] = polynomial(points[on_slice, 1:])
        if np.any(rest := np.isnan(values)):
            values[rest], leniency[rest] = self._sample(points[rest])
        return values, leniency

    def _at(self, node: float, outer: Array) -> tuple[Array, PerCase]:
        return self._sample(np.insert(outer, 0, node, axis=1))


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
