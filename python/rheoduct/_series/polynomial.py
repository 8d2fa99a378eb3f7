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
# Beyond this, a function with scatter gets more terms only if its trials call for them.
_MOST_UNJUDGED = 1000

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
    # For a function that has kinks and scatter: the error that will do once more terms have failed.
    at_kinks: float = 0.0


class Axis(NamedTuple):
    length: int  # The most degrees.
    decay: float = 1.0  # From degree 2 on, a term is expected to be this much of the one before.


def fit(
    sample: Sampler, axes: Sequence[Axis], tolerance: Tolerance, checked: bool = True
) -> Polynomial | None:
    """None if the function is too rough. A `checked` fit is judged between its nodes too."""
    goal, acceptable, budget, growth, rough, at_kinks = tolerance
    budget *= growth ** (len(axes) - 1)
    terms = _Interpolant(sample, len(axes))
    # The terms that come next, with the size that they are expected to have.
    offers: dict[Degrees, float] = {}

    def after(indices: Iterable[Degrees]) -> list[Degrees]:
        return [later for index in indices for _, later in _successors(index, axes, rough)]

    def add(indices: Iterable[Degrees]) -> bool:
        """False if they show that the function is too rough."""
        if len(terms) + len(new := terms.missing(indices)) > _MOST_TERMS:
            return False
        for index, size in terms.add(new).items():
            at_end = any(k + 1 == axis.length for k, axis in zip(index, axes, strict=True))
            if at_end and size > acceptable:
                return False
            # Scatter grows with each variable of a term, and from the fourth it passes for detail.
            detail = size / 4 if at_kinks and sum(k > 0 for k in index) > 3 else size
            for decay, later in _successors(index, axes, rough):
                if later not in terms:
                    offers[later] = max(offers.get(later, 0), decay * detail)
            offers.pop(index, None)
        return True

    first = (0,) * len(axes)
    if not add(after([first, *after([first])])):
        return None
    trials = _Trials(sample, len(axes))
    # In one variable the last nodes serve as trials, and improve the fit as well.
    checked = checked and len(axes) > 1

    # From coarse to fine, so that wherever it stops, the terms that it has are the largest.
    threshold, first_judged = goal * 2.0 ** round(math.log2(max(1e-4, acceptable) / goal)), 0
    while threshold > goal / 300:
        while large := [index for index, size in offers.items() if size > threshold]:
            if at_kinks and len(terms) > max(budget, _MOST_UNJUDGED):
                break
            if not add(large):
                return None
        allowed = acceptable if len(terms) >= budget or threshold < goal / 10 else goal
        if rough and threshold >= goal / 10:
            allowed = min(allowed, goal * max(len(terms) / budget, 1) ** 4)
        if threshold > allowed:
            threshold /= 2
            continue
        polynomial = terms.polynomial()
        # A kink is narrow, so the more terms it has taken, the more trials are needed to meet it.
        miss = trials.miss(polynomial, len(terms) // 10 if at_kinks else 0) if checked else 0
        first_judged = first_judged or len(terms)
        if miss <= allowed or (len(terms) > 2 * first_judged and miss <= at_kinks):
            return polynomial
        if not at_kinks:
            threshold /= 2
            continue
        # A lower threshold would take the solver's scatter for detail, and chase it without end.
        largest = sorted(offers, key=offers.__getitem__, reverse=True)[: 1 + len(terms) // 25]
        if len(terms) > 6 * first_judged or not largest or not add(large or largest):
            return None
    return None


def _moved(index: Degrees, axis: int, degree: int) -> Degrees:
    return (*index[:axis], degree, *index[axis + 1 :])


def _successors(
    index: Degrees, axes: Sequence[Axis], rough: bool
) -> Iterator[tuple[float, Degrees]]:
    """One term may be small by chance, so along the axes, which gate the rest, several follow."""
    for axis, (degree, (length, decay)) in enumerate(zip(index, axes, strict=True)):
        reach = 1
        if 0 < degree == sum(index):
            reach = 2 if len(index) > 1 else 4
        if rough and axis == 0:
            reach = max(2 * reach, degree // 2)
        if degree + 1 < length:
            later = _moved(index, axis, min(degree + reach, length - 1))
            yield decay if 2 <= degree < sum(index) else 1.0, later


class _Trials:
    """Where a fit is judged, beside its nodes: evenly scattered, but denser near the faces."""

    def __init__(self, sample: Sampler, variables: int) -> None:
        self._sample, self._steps = sample, np.sqrt([2, 3, 5, 7, 11][:variables])
        self._known = np.empty((2, 0))  # The values, and their leniency.

    def miss(self, polynomial: Polynomial, least: int) -> float:
        """The largest error, over its leniency, in at `least` so many trials."""
        known = self._known.shape[1]
        count = max(4 + 4 * len(self._steps) ** 2, least, known)
        fractions = np.arange(1, count + 1)[:, None] * self._steps % 1
        points = 4 * fractions**2 * (3 - 2 * fractions) - 2
        if count > known:
            new = np.array(np.broadcast_arrays(*self._sample(points[known:])))
            self._known = np.hstack([self._known, new])
        values, leniency = self._known
        return float(np.max(np.abs(polynomial(points) - values) / leniency))


class _Interpolant:
    """The terms so far. With every index of degrees come all those below it."""

    def __init__(self, sample: Sampler, variables: int) -> None:
        self._sample = sample
        # For each axis, and each line of indices along it: the differences taken up to that axis.
        self._lines: list[dict[Degrees, list[float]]] = [{} for _ in range(variables)]
        self._surpluses: dict[Degrees, float] = {}

    def __len__(self) -> int:
        return len(self._surpluses)

    def __contains__(self, index: Degrees) -> bool:
        return index in self._surpluses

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
