"""Sparse polynomials in Newton's form, grown only in the directions that need it.

Each term costs one evaluation of the function, and its size says whether its successors are worth
having. Every variable runs from −2 to 2, where products of distances to the nodes stay near 1.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from operator import mul
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array

MOST_DEGREES, _MOST_TERMS = 512, 20_000

Degrees: TypeAlias = tuple[int, ...]
# From points of shape (count, variables): the values, and how many times the goal each may err.
Sampler: TypeAlias = Callable[[Array], tuple[Array, Array | float]]


def _leja_points() -> Array:
    """Each is as far as can be from those before, so that any number of them serve well.

    The centre comes first, because along an edge of a box a function may not depend on another
    variable at all.
    """
    grid = 2 * np.sin(np.linspace(np.pi / 2, -np.pi / 2, 4097))
    points, product = [0.0], np.ones_like(grid)
    while len(points) < MOST_DEGREES:
        product *= np.abs(grid - points[-1])
        # The slack breaks ties alike on every machine.
        points.append(grid[np.argmax(product >= product.max() * (1 - 1e-9))])
    return np.array(points)


NODES = _leja_points()


def _newton(x: Array, terms: int) -> Array:
    """[k, j]: the k-th of Newton's polynomials at ``x[j]``."""
    factors: Array = np.vstack([np.ones_like(x), x - NODES[: terms - 1, None]])
    return np.asarray(np.cumprod(factors, axis=0))


# Each of Newton's polynomials at its own node.
_PEAKS = np.diagonal(_newton(NODES, MOST_DEGREES)).copy()


@cache
def _shares(degree: int) -> list[float]:
    """The earlier polynomials at the node of this degree, over their peaks."""
    values = _newton(NODES[[degree]], degree + 1)[:degree, 0]
    shares: list[float] = (values / _PEAKS[:degree]).tolist()
    return shares


class Polynomial(NamedTuple):
    degrees: NDArray[np.intp]  # (terms, variables)
    coefficients: Array

    def __call__(self, points: Array) -> Array:
        terms = np.repeat(self.coefficients[:, None], len(points), axis=1)
        for degrees, x in zip(self.degrees.T, points.T, strict=True):
            terms *= _newton(x, degrees.max() + 1)[degrees]
        return np.asarray(terms.sum(axis=0))


class Tolerance(NamedTuple):
    """A fit goes on to its `goal`; once it has `budget` terms, an `acceptable` error will do."""

    goal: float
    acceptable: float
    budget: int
    growth: int = 1  # Each variable after the first multiplies the budget by this.
    # Whether the first variable may have narrow features, which only nodes near them reveal. Past
    # its budget such a fit gives way by degrees, since it may be about to converge or never will.
    rough: bool = False


def fit(sample: Sampler, lengths: Sequence[int], tolerance: Tolerance) -> Polynomial | None:
    """With at most `lengths` degrees in each variable; None if the function is too rough."""
    goal, acceptable, budget, growth, rough = tolerance
    budget *= growth ** (len(lengths) - 1)
    terms = _Interpolant(sample, len(lengths))

    def after(indices: Iterable[Degrees]) -> list[Degrees]:
        return [later for index in indices for later in _successors(index, lengths, rough)]

    first = (0,) * len(lengths)
    sizes = terms.add(terms.missing(after([first, *after([first])])))
    trials = _trial_points(len(lengths))
    expected, leniency = sample(trials) if len(trials) else (np.empty(0), 1.0)

    # From coarse to fine, so that wherever it stops, the terms that it has are the largest.
    threshold = goal * 2.0 ** round(math.log2(max(1e-4, acceptable) / goal))
    while threshold > goal / 300:
        while large := [index for index, size in sizes.items() if size > threshold]:
            for index in large:
                at_end = any(k + 1 == most for k, most in zip(index, lengths, strict=True))
                if sizes.pop(index) > acceptable and at_end:
                    return None
            new = terms.missing(after(large))
            if len(terms) + len(new) > _MOST_TERMS:
                return None
            sizes |= terms.add(new)
        allowed = acceptable if len(terms) >= budget or threshold < goal / 10 else goal
        if rough and threshold >= goal / 10:
            allowed = min(allowed, goal * max(len(terms) / budget, 1) ** 4)
        if threshold <= allowed:
            polynomial = terms.polynomial()
            if np.all(np.abs(polynomial(trials) - expected) <= allowed * leniency):
                return polynomial
        threshold /= 2
    return None


def _moved(index: Degrees, axis: int, degree: int) -> Degrees:
    return (*index[:axis], degree, *index[axis + 1 :])


def _successors(index: Degrees, lengths: Sequence[int], rough: bool) -> Iterator[Degrees]:
    """One term may be small by chance, so along the axes, which gate the rest, several follow."""
    for axis, degree in enumerate(index):
        reach = 1
        if 0 < degree == sum(index):
            reach = 2 if len(index) > 1 else 4
        if rough and axis == 0:
            reach = max(2 * reach, degree // 2)
        if degree + 1 < lengths[axis]:
            yield _moved(index, axis, min(degree + reach, lengths[axis] - 1))


def _trial_points(variables: int) -> Array:
    """Where a fit is judged, beside its nodes: evenly scattered, but denser near the faces.

    In one variable the last nodes do that, and improve the fit as well.
    """
    count = 4 + 4 * variables**2 if variables > 1 else 0
    fractions = np.arange(1, count + 1)[:, None] * np.sqrt([2, 3, 5, 7, 11][:variables]) % 1
    return np.asarray(4 * fractions**2 * (3 - 2 * fractions) - 2)


class _Interpolant:
    """The terms so far. With every index of degrees come all those below it."""

    def __init__(self, sample: Sampler, variables: int) -> None:
        self._sample = sample
        # For each axis, and each line of indices along it: the differences taken up to that axis.
        self._lines: list[dict[Degrees, list[float]]] = [{} for _ in range(variables)]
        self._surpluses: dict[Degrees, float] = {}

    def __len__(self) -> int:
        return len(self._surpluses)

    def missing(self, indices: Iterable[Degrees]) -> list[Degrees]:
        """What must be added for these indices, each after those below it."""
        found: set[Degrees] = set()
        while indices := {i for i in indices if i not in self._surpluses and i not in found}:
            found |= indices
            indices = {_moved(i, axis, k - 1) for i in indices for axis, k in enumerate(i) if k}
        return sorted(found)

    def add(self, new: list[Degrees]) -> dict[Degrees, float]:
        """Gives what each new term changes at its own node, over the leniency there."""
        if not new:
            return {}
        values, leniency = np.broadcast_arrays(*self._sample(NODES[np.array(new)]))
        for index, surplus in zip(new, values.tolist(), strict=True):
            for axis, lines in enumerate(self._lines):
                line = lines.setdefault(_moved(index, axis, 0), [])
                surplus -= math.fsum(map(mul, _shares(index[axis]), line))
                line.append(surplus)
            self._surpluses[index] = surplus
        return {i: abs(self._surpluses[i]) / x for i, x in zip(new, leniency.tolist(), strict=True)}

    def polynomial(self) -> Polynomial:
        degrees = np.array(list(self._surpluses))
        surpluses = np.array(list(self._surpluses.values()))
        return Polynomial(degrees, surpluses / _PEAKS[degrees].prod(axis=1))
