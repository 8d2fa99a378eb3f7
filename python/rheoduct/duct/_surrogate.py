"""A sparse polynomial interpolant that grows only in the directions that need it.

Each term of the polynomial, in Newton's form on Leja points, costs one evaluation of the function,
and its size says whether its successors are worth having (Chkifa, Cohen and Schwab's algorithm).
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rheoduct import _core, _duct
from rheoduct._support.convert import Array

VARIABLES = 4
_MAX_DEGREE = 63
_MAX_TERMS = 8000

_Index = tuple[int, ...]


def _leja_points() -> Array:
    """On [−2, 2], where their products stay near 1. The centre comes first, because along an edge
    of the box the function may not depend on another variable at all."""
    grid = np.linspace(-2, 2, 8193)
    points, product = [0.0], np.ones_like(grid)
    for _ in range(_MAX_DEGREE):
        product *= np.abs(grid - points[-1])
        points.append(grid[np.argmax(product)])
    return np.array(points)


_NODES = _leja_points()
# [k, j]: the k-th Newton polynomial at node j.
_NEWTON = np.cumprod(np.vstack([np.ones_like(_NODES), _NODES - _NODES[:-1, None]]), axis=0)


@dataclass(frozen=True)
class Surrogate:
    """The exponential of a polynomial; see `Series` in cpp/duct/kernels.hpp."""

    lengths: NDArray[np.intc]
    coefficients: Array
    centre: Array
    scale: Array

    def __call__(self, variables: list[Array], count: int) -> Array:
        """Each variable is `count` numbers in the box; one that the box fixes is not read."""
        used = [x if scale else np.empty(0) for x, scale in zip(variables, self.scale, strict=True)]
        return _duct.exp_series(
            _core.current_isa(),
            self.lengths,
            self.coefficients,
            _NODES,
            self.centre,
            self.scale,
            used,
            count,
        )


def build(
    function: Callable[[Array], Array], low: Array, high: Array, rtol: float
) -> Surrogate | None:
    """Fit a positive function of (points, VARIABLES) arrays in a box; None if it is too rough.

    The fit is accepted once it is within `rtol` at further points, which it was not fitted to.
    """
    centre, radius = (low + high) / 2, (high - low) / 4
    scale = np.divide(1, radius, out=np.zeros(VARIABLES), where=radius > 0)
    free = np.flatnonzero(radius).tolist()

    def inside(unit_points: Array) -> Array:
        return np.clip(centre + radius * unit_points, low, high)

    trials = inside(_trial_points(8 * len(free) or 1))
    expected = function(trials)
    fit = _Fit(lambda indices: np.log(function(inside(_NODES[indices]))))
    wanted = {(0,) * VARIABLES}
    for _ in range(2):
        wanted |= {after for index in wanted for after in _steps(index, free, 1)}
    threshold = rtol / 3
    while True:
        new = fit.missing(wanted)
        if len(fit.indices) + len(new) > _MAX_TERMS or max(map(max, new), default=0) > _MAX_DEGREE:
            return None
        if new:
            fit.add(new)
        else:
            surrogate = Surrogate(*fit.nested(), centre, scale)
            if np.abs(surrogate(list(trials.T), len(trials)) / expected - 1).max() <= rtol:
                return surrogate
            threshold /= 2
            if threshold < rtol / 1000:
                return None
        wanted = {after for index in fit.larger_than(threshold) for after in _steps(index, free, 1)}


def _trial_points(count: int) -> Array:
    """Evenly scattered, but denser near the faces, where interpolation errs most."""
    fractions = np.arange(1, count + 1)[:, None] * np.sqrt([2, 3, 5, 7]) % 1
    return np.asarray(4 * fractions**2 * (3 - 2 * fractions) - 2)


def _steps(index: _Index, axes: list[int], step: int) -> Iterator[_Index]:
    for axis in axes:
        yield (*index[:axis], index[axis] + step, *index[axis + 1 :])


class _Fit:
    """The terms so far. With every index come all those below it."""

    def __init__(self, function: Callable[[NDArray[np.intp]], Array]) -> None:
        self._function = function
        self.indices: list[_Index] = []
        self._coefficients = np.empty(0)
        self._sizes: list[float] = []

    def missing(self, wanted: set[_Index]) -> list[_Index]:
        """What must be added for these indices, each after those below it."""
        known = set(self.indices)
        found: set[_Index] = set()
        while wanted := wanted - known - found:
            found |= wanted
            wanted = {
                before
                for index in wanted
                for before in _steps(index, [k for k, degree in enumerate(index) if degree], -1)
            }
        return sorted(found)

    def add(self, new: list[_Index]) -> None:
        values = self._function(np.array(new))
        first = len(self.indices)
        self.indices += new
        degrees = np.array(self.indices)
        self._coefficients = np.append(self._coefficients, np.zeros(len(new)))
        for k, value in enumerate(values, first):
            terms = _NEWTON[degrees[: k + 1], degrees[k]].prod(axis=1)
            surplus = value - np.sum(terms * self._coefficients[: k + 1])
            self._coefficients[k] = surplus / terms[k]
            self._sizes.append(abs(surplus))

    def larger_than(self, threshold: float) -> Iterator[_Index]:
        return itertools.compress(self.indices, (size > threshold for size in self._sizes))

    def nested(self) -> tuple[NDArray[np.intc], Array]:
        order = sorted(range(len(self.indices)), key=lambda k: self.indices[k][::-1], reverse=True)
        lengths, previous = [], (-1,) * VARIABLES
        for index in (self.indices[k] for k in order):
            # A sum over a variable opens wherever the degrees in the outer ones change.
            lengths += [
                index[axis] + 1
                for axis in reversed(range(VARIABLES))
                if previous[axis] < 0 or index[axis + 1 :] != previous[axis + 1 :]
            ]
            previous = index
        return np.array(lengths, dtype=np.intc), self._coefficients[order]
