"""Sobol indices: the first-order ones from the sweep's own samples, and the total ones."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from rheoduct._statistics import STRATA, Tally, stratum_totals
from rheoduct._support.convert import Array

# A million samples fix an index to about 0.002; more would only cost time.
SENSITIVITY_SAMPLES = 2**20
_FEWEST = 8


@dataclass
class Strata:
    """An output's count and sum in equally likely slices of each input."""

    count: int
    mean: float
    squares: float
    counts: Array
    # About the mean, so that a small spread on a large value keeps its digits.
    sums: Array

    @classmethod
    def of(cls, values: Array, strata: NDArray[np.uint8], tally: Tally) -> "Strata":
        """From one chunk of an output, and the tally of that chunk alone."""
        totals = stratum_totals(values, strata, tally.mean).reshape(len(strata), STRATA, 2)
        return cls(tally.count, tally.mean, tally.squares, totals[..., 0], totals[..., 1])

    def merge(self, other: "Strata") -> None:
        if other.count == 0:
            return
        step = other.mean - self.mean
        weight = other.count / (self.count + other.count)
        self.sums += other.sums + step * ((1 - weight) * other.counts - weight * self.counts)
        self.counts += other.counts
        self.squares += other.squares + step * step * weight * self.count
        self.mean += step * weight
        self.count += other.count

    def shares(self, owners: list[str]) -> dict[str, float]:
        """The index of each input, where `owners` names the input of each variable.

        The variables of a joint input are independent, so their indices add up to the input's, but
        for what they cause only together.
        """
        shares = dict.fromkeys(owners, 0.0)
        for name, index in zip(owners, self.indices(), strict=True):
            shares[name] = min(shares[name] + index, 1.0)
        if len(shares) == 1 < len(owners) and self.squares > 0:
            return dict.fromkeys(shares, 1.0)  # Nothing else varies.
        return shares

    def without_variance(self) -> float | None:
        """Every index of an output whose variance is zero or unknown; None for any other."""
        if self.count >= _FEWEST and 0 < self.squares < np.inf:
            return None
        return 0.0 if self.squares == 0 and self.count > 1 else np.nan

    def indices(self) -> list[float]:
        """Var(E[output | input]) / Var(output) for each variable, by analysis of variance."""
        if (index := self.without_variance()) is not None:
            return [index] * len(self.counts)
        # About √count slices balance the blur within a slice against the noise of its mean.
        slices = min(STRATA, 2 ** (self.count.bit_length() // 2))
        shape = (len(self.counts), slices, STRATA // slices)
        counts, sums = self.counts.reshape(shape).sum(-1), self.sums.reshape(shape).sum(-1)
        explained = (sums**2 / np.maximum(counts, 1)).sum(-1) / self.squares
        # Slices of an input with no effect explain some variance by chance; take that out.
        freedom = self.count - np.count_nonzero(counts, axis=-1)
        adjusted = 1 - (1 - explained) * (self.count - 1) / freedom
        return [float(index) for index in np.clip(adjusted, 0, 1)]


@dataclass
class Changes:
    """How much an output changes when one input is drawn afresh and the others are kept."""

    pairs: Counter[str] = field(default_factory=Counter)
    squares: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))

    def add(self, name: str, before: Array, after: Array) -> None:
        change = after - before
        squares = np.square(change, out=change).sum()
        if not np.isfinite(squares):
            change = change[np.isfinite(before) & np.isfinite(after)]
            squares = change.sum()
        self.pairs[name] += len(change)
        self.squares[name] += float(squares)

    def merge(self, other: "Changes") -> None:
        self.pairs.update(other.pairs)
        for name, squares in other.squares.items():
            self.squares[name] += squares

    def shares(self, strata: Strata) -> dict[str, float]:
        """E[Var(output | the other inputs)] / Var(output), by Jansen's (1999) estimator."""
        if (index := strata.without_variance()) is not None:
            return dict.fromkeys(self.pairs, index)
        variance = strata.squares / (strata.count - 1)
        return {
            name: min(self.squares[name] / (2 * pairs) / variance, 1.0) if pairs else np.nan
            for name, pairs in self.pairs.items()
        }
