"""Sparse polynomials in Newton's form, in which each term costs one evaluation of a function.

Every variable runs from −2 to 2, where products of distances to well-spread points stay near 1.
"""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array

MOST_TERMS = 192

Index: TypeAlias = tuple[int, ...]
# From points of shape (count, variables): the values, and how many times the goal each may err.
Sampler: TypeAlias = Callable[[Array], tuple[Array, Array | float]]


class Nodes:
    """The points along each variable. The centre comes first, because along an edge of a box a
    function may not depend on another variable at all."""

    def __init__(self, points: list[float]) -> None:
        self.points = np.array(points[:MOST_TERMS])
        at_points = self.newton(self.points, MOST_TERMS)
        self.peaks = np.diagonal(at_points)
        # [j][k]: the k-th polynomial at point j, over its value at its own point.
        self.shares = [row[:j].tolist() for j, row in enumerate(at_points.T / self.peaks)]

    def newton(self, x: Array, terms: int) -> Array:
        """[k, j]: the k-th of Newton's polynomials at ``x[j]``."""
        factors: Array = np.vstack([np.ones_like(x), x - self.points[: terms - 1, None]])
        return np.asarray(np.cumprod(factors, axis=0))


def _leja_points() -> list[float]:
    """Each is as far as can be from those before, so that any number of them serve well."""
    grid = 2 * np.sin(np.linspace(np.pi / 2, -np.pi / 2, 4097))
    points, product = [0.0], np.ones_like(grid)
    while len(points) < MOST_TERMS:
        product *= np.abs(grid - points[-1])
        # The slack breaks ties alike on every machine.
        points.append(grid[np.argmax(product >= product.max() * (1 - 1e-9))])
    return points


def _chebyshev_points() -> list[float]:
    """The first 2ᵐ + 1 are the extrema of a Chebyshev polynomial, which serve better still."""
    points = [0.0, 2.0, -2.0]
    for parent in itertools.chain([0], range(3, MOST_TERMS // 2 + 2)):
        halved = math.sqrt(2 + points[parent])  # Twice the cosine of half the angle.
        points += [halved, -halved]
    return points


LEJA, CHEBYSHEV = Nodes(_leja_points()), Nodes(_chebyshev_points())


class Polynomial(NamedTuple):
    nodes: Nodes
    degrees: NDArray[np.intp]  # (terms, variables)
    coefficients: Array

    def __call__(self, points: Array) -> Array:
        terms = np.repeat(self.coefficients[:, None], len(points), axis=1)
        for degrees, x in zip(self.degrees.T, points.T, strict=True):
            terms *= self.nodes.newton(x, degrees.max() + 1)[degrees]
        return np.asarray(terms.sum(axis=0))


def moved(index: Index, axis: int, degree: int) -> Index:
    return (*index[:axis], degree, *index[axis + 1 :])


class Interpolant:
    """The terms so far. With every index of degrees come all those below it."""

    def __init__(self, sample: Sampler, nodes: Nodes, variables: int) -> None:
        self._sample, self._nodes = sample, nodes
        # For each axis, and each line of indices along it: the differences taken up to that axis.
        self._lines: list[dict[Index, list[float]]] = [{} for _ in range(variables)]
        self._surpluses: dict[Index, float] = {}
        self._leniency: dict[Index, float] = {}

    def __len__(self) -> int:
        return len(self._surpluses)

    def missing(self, indices: Iterable[Index]) -> list[Index]:
        """What must be added for these indices, each after those below it."""
        found: set[Index] = set()
        while indices := {i for i in indices if i not in self._surpluses and i not in found}:
            found |= indices
            indices = {moved(i, axis, k - 1) for i in indices for axis, k in enumerate(i) if k}
        return sorted(found)

    def add(self, new: list[Index]) -> None:
        values, leniency = np.broadcast_arrays(*self._sample(self._nodes.points[np.array(new)]))
        self._leniency.update(zip(new, leniency.tolist(), strict=True))
        for index, surplus in zip(new, values.tolist(), strict=True):
            for axis, lines in enumerate(self._lines):
                line = lines.setdefault(moved(index, axis, 0), [])
                for share, earlier in zip(self._nodes.shares[index[axis]], line, strict=True):
                    surplus -= share * earlier
                line.append(surplus)
            self._surpluses[index] = surplus

    def size(self, index: Index) -> float:
        """What a term changes at its own point, over the leniency there."""
        return abs(self._surpluses[index]) / self._leniency[index]

    def size_of_block(self, spans: list[range]) -> float:
        """The most that the terms with these degrees change together, at their own points."""
        indices = list(itertools.product(*spans))
        change = np.reshape([self._surpluses[index] for index in indices], list(map(len, spans)))
        for span in spans:  # Each pass moves the first axis to the end.
            shares = self._nodes.newton(self._nodes.points[span], span.stop)[span]
            change = np.einsum("k...,kj->...j", change, shares / self._nodes.peaks[span, None])
        return float(np.max(np.abs(change).ravel() / [self._leniency[index] for index in indices]))

    def polynomial(self) -> Polynomial:
        degrees = np.array(list(self._surpluses))
        surpluses = np.array(list(self._surpluses.values()))
        return Polynomial(self._nodes, degrees, surpluses / self._nodes.peaks[degrees].prod(axis=1))
