"""Two ways to grow a sparse polynomial only in the directions that need it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rheoduct._support.convert import Array
from rheoduct.duct._polynomial import (
    CHEBYSHEV,
    LEJA,
    Index,
    Interpolant,
    Nodes,
    Polynomial,
    Sampler,
    moved,
)

# The degrees that each doubling adds.
_SPANS = [range(1), range(1, 3), *(range(2**k + 1, 2 ** (k + 1) + 1) for k in range(1, 9))]


class TermByTerm(NamedTuple):
    """For a smooth function: a term's size says whether its successors are worth having.

    The fit goes on to its `goal`; beyond `budget` terms, an `acceptable` error will do. The error
    is judged at further points too, which the polynomial was not fitted to.
    """

    goal: float
    acceptable: float
    budget: int
    most_terms: int

    @property
    def nodes(self) -> Nodes:
        return LEJA

    def fit(self, sample: Sampler, lengths: Sequence[int]) -> Polynomial | None:
        """With at most `lengths` terms in each variable; None if the function is too rough."""
        terms = Interpolant(sample, self.nodes, len(lengths))
        wanted: set[Index] = {(0,) * len(lengths)}
        for _ in range(2):
            wanted |= {after for index in wanted for after in _successors(index, lengths)}
        terms.add(new := terms.missing(wanted))
        sizes = {index: terms.size(index) for index in new}
        trials = _trial_points(4 + 4 * len(lengths) ** 2, len(lengths))
        expected, leniency = sample(trials)

        # From coarse to fine, so that wherever it stops, the terms that it has are the largest.
        threshold = self.goal * 2.0 ** max(0, round(math.log2(1e-4 / self.goal)))
        while threshold > self.goal / 300:
            while large := [index for index, size in sizes.items() if size > threshold]:
                for index in large:
                    at_end = any(k + 1 == most for k, most in zip(index, lengths, strict=True))
                    if sizes.pop(index) > self.acceptable and at_end:
                        return None
                new = terms.missing(i for index in large for i in _successors(index, lengths))
                if len(terms) + len(new) > self.most_terms:
                    return None
                if new:
                    terms.add(new)
                    sizes |= {index: terms.size(index) for index in new}
            spent = len(terms) >= self.budget or threshold < self.goal / 10
            allowed = self.acceptable if spent else self.goal
            if threshold <= allowed:
                polynomial = terms.polynomial()
                if np.all(np.abs(polynomial(trials) - expected) <= allowed * leniency):
                    return polynomial
            threshold /= 2
        return None


class ByDoubling(NamedTuple):
    """For a function with scatter, or with kinks in its slope, which odd numbers of points magnify.

    The degrees double until that changes no value by more than `goal`. Even at such a kink, what
    remains after a doubling is only about a quarter of the change. Where the first variable can
    double no more, an `acceptable` change will do.
    """

    goal: float
    acceptable: float
    most_terms: int

    @property
    def nodes(self) -> Nodes:
        return CHEBYSHEV

    def fit(self, sample: Sampler, lengths: Sequence[int]) -> Polynomial | None:
        """With at most `lengths` terms in each variable; None if the function is too rough."""
        terms = Interpolant(sample, self.nodes, len(lengths))
        done: set[Index] = set()
        following: set[Index] = {(0,) * len(lengths)}
        while blocks := [block for block in following - done if _below(block) <= done]:
            spans = {block: [_SPANS[k] for k in block] for block in blocks}
            new = terms.missing(tuple(span[-1] for span in spans[block]) for block in blocks)
            if len(terms) + len(new) > self.most_terms or np.any(np.max(new, axis=0) >= lengths):
                return None
            terms.add(new)
            done.update(blocks)
            for block in blocks:
                # The first few points say little, above all along the first variable.
                early = sum(block) < (5 if sum(block) == block[0] else 2)
                size = terms.size_of_block(spans[block])
                if early or size > self.goal:
                    following.update(moved(block, axis, k + 1) for axis, k in enumerate(block))
                if _SPANS[block[0] + 1].stop > lengths[0] and size <= self.acceptable:
                    following.discard(moved(block, 0, block[0] + 1))
        return terms.polynomial()


def _below(index: Index) -> set[Index]:
    return {moved(index, axis, k - 1) for axis, k in enumerate(index) if k}


def _successors(index: Index, lengths: Sequence[int]) -> Iterator[Index]:
    """One term may be small by chance, so along the axes, which gate the rest, two follow."""
    for axis, degree in enumerate(index):
        reach = 2 if 0 < degree == sum(index) else 1
        if degree + 1 < lengths[axis]:
            yield moved(index, axis, min(degree + reach, lengths[axis] - 1))


def _trial_points(count: int, variables: int) -> Array:
    """Evenly scattered, but denser near the faces, where interpolation errs most."""
    fractions = np.arange(1, count + 1)[:, None] * np.sqrt([2, 3, 5, 7, 11][:variables]) % 1
    return np.asarray(4 * fractions**2 * (3 - 2 * fractions) - 2)
