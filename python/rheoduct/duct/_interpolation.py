"""A sparse polynomial interpolant that grows only in the directions that need it.

Each term of the polynomial, in Newton's form on Leja points, costs one evaluation of the function,
and its size says whether its successors are worth having (Chkifa, Cohen and Schwab's algorithm).
Every variable runs from −2 to 2, where products of distances to the points stay near 1.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array

MOST_TERMS = 192

_Index = tuple[int, ...]
# From points of shape (count, variables): the values, and how many times the goal each may err.
Sampler = Callable[[Array], tuple[Array, Array | float]]


def _leja_points() -> Array:
    """The centre comes first: along an edge, a function may not depend on another variable."""
    grid = 2 * np.sin(np.linspace(np.pi / 2, -np.pi / 2, 4097))
    points, product = [0.0], np.ones_like(grid)
    for _ in range(MOST_TERMS - 1):
        product *= np.abs(grid - points[-1])
        # The slack breaks ties alike on every machine.
        points.append(grid[np.argmax(product >= product.max() * (1 - 1e-9))])
    return np.array(points)


def _newton(x: Array, terms: int) -> Array:
    """[k, j]: the k-th Newton polynomial at ``x[j]``."""
    factors: Array = np.vstack([np.ones_like(x), x - NODES[: terms - 1, None]])
    return np.asarray(np.cumprod(factors, axis=0))


NODES = _leja_points()
_PEAKS = np.diagonal(_newton(NODES, MOST_TERMS))
# [j][k]: the k-th polynomial at node j, over its value at its own node.
_SHARES = (_newton(NODES, MOST_TERMS).T / _PEAKS).tolist()


class Effort(NamedTuple):
    """A fit goes on to its `goal`. Beyond `budget` terms, an `acceptable` error will do."""

    goal: float
    acceptable: float
    budget: int
    most_terms: int


class Polynomial(NamedTuple):
    degrees: NDArray[np.intp]  # (terms, variables)
    coefficients: Array

    def __call__(self, points: Array) -> Array:
        terms = np.repeat(self.coefficients[:, None], len(points), axis=1)
        for degrees, x in zip(self.degrees.T, points.T, strict=True):
            terms *= _newton(x, degrees.max() + 1)[degrees]
        return np.asarray(terms.sum(axis=0))


def interpolate(sample: Sampler, lengths: Sequence[int], effort: Effort) -> Polynomial | None:
    """Fit a function with at most `lengths` terms in each variable; None if it is too rough.

    The error is judged at further points, which the polynomial was not fitted to.
    """
    fit = _Fit(sample, lengths)
    wanted: set[_Index] = {(0,) * len(lengths)}
    for _ in range(2):
        wanted |= {after for index in wanted for after in fit.successors(index)}
    fit.add(fit.missing(wanted))
    trials = _trial_points(4 + 4 * len(lengths) ** 2, len(lengths))
    expected, leniency = sample(trials)

    # From coarse to fine, so that wherever it stops, the terms that it has are the largest.
    threshold = max(effort.acceptable, 1e-4)
    while threshold > effort.goal / 300:
        while new := fit.missing(fit.beyond(threshold)):
            if len(fit) + len(new) > effort.most_terms:
                return None
            fit.add(new)
        if 2 * threshold <= effort.acceptable:
            polynomial = fit.polynomial()
            error = max(np.max(np.abs(polynomial(trials) - expected) / leniency), 2 * threshold)
            spent = len(fit) >= effort.budget or threshold < effort.goal / 10
            if error <= (effort.acceptable if spent else effort.goal):
                return polynomial
        threshold /= 2
    return None


def _trial_points(count: int, variables: int) -> Array:
    """Evenly scattered, but denser near the faces, where interpolation errs most."""
    fractions = np.arange(1, count + 1)[:, None] * np.sqrt([2, 3, 5, 7, 11][:variables]) % 1
    return np.asarray(4 * fractions**2 * (3 - 2 * fractions) - 2)


def _moved(index: _Index, axis: int, degree: int) -> _Index:
    return (*index[:axis], degree, *index[axis + 1 :])


class _Fit:
    """The terms so far. With every index come all those below it."""

    def __init__(self, sample: Sampler, lengths: Sequence[int]) -> None:
        self._sample = sample
        self._lengths = lengths
        # For each axis, and each line of indices along it: the differences taken up to that axis.
        self._lines: list[dict[_Index, list[float]]] = [{} for _ in lengths]
        self._surpluses: dict[_Index, float] = {}
        self._unexpanded: dict[_Index, float] = {}

    def __len__(self) -> int:
        return len(self._surpluses)

    def successors(self, index: _Index) -> Iterator[_Index]:
        """One term may be small by chance, so along the axes, which gate the rest, two follow."""
        for axis, degree in enumerate(index):
            reach = 2 if 0 < degree == sum(index) else 1
            if degree + 1 < self._lengths[axis]:
                yield _moved(index, axis, min(degree + reach, self._lengths[axis] - 1))

    def beyond(self, threshold: float) -> set[_Index]:
        """The successors of the terms above `threshold` that have not been asked for yet."""
        large = [index for index, size in self._unexpanded.items() if size > threshold]
        for index in large:
            del self._unexpanded[index]
        return {after for index in large for after in self.successors(index)}

    def missing(self, wanted: set[_Index]) -> list[_Index]:
        """What must be added for these indices, each after those below it."""
        found: set[_Index] = set()
        while wanted := {i for i in wanted if i not in self._surpluses and i not in found}:
            found |= wanted
            wanted = {_moved(i, axis, k - 1) for i in wanted for axis, k in enumerate(i) if k}
        return sorted(found)

    def add(self, new: list[_Index]) -> None:
        values, leniency = np.broadcast_arrays(*self._sample(NODES[np.array(new)]))
        for index, surplus, slack in zip(new, values.tolist(), leniency.tolist(), strict=True):
            for axis, lines in enumerate(self._lines):
                line = lines.setdefault(_moved(index, axis, 0), [])
                for share, earlier in zip(_SHARES[index[axis]], line, strict=False):
                    surplus -= share * earlier
                line.append(surplus)
            self._surpluses[index] = surplus
            self._unexpanded[index] = abs(surplus) / slack

    def polynomial(self) -> Polynomial:
        degrees = np.array(list(self._surpluses))
        surpluses = np.array(list(self._surpluses.values()))
        return Polynomial(degrees, surpluses / _PEAKS[degrees].prod(axis=1))
