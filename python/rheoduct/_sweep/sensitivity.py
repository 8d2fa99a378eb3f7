"""First-order sensitivity indices from the sweep's own samples, with no further model calls."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rheoduct._statistics import STRATA, Tally, stratum_totals
from rheoduct._support.convert import Array

# A million samples fix an index to about 0.002; more would only cost time.
SENSITIVITY_SAMPLES = 2**20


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

    def indices(self) -> list[float]:
        """Var(E[output | input]) / Var(output) for each variable, by analysis of variance."""
        if self.count < 8 or not 0 < self.squares < np.inf:
            return [0.0 if self.squares == 0 and self.count > 1 else np.nan] * len(self.counts)
        # About √count slices balance the blur within a slice against the noise of its mean.
        slices = min(STRATA, 2 ** (self.count.bit_length() // 2))
        shape = (len(self.counts), slices, STRATA // slices)
        counts, sums = self.counts.reshape(shape).sum(-1), self.sums.reshape(shape).sum(-1)
        explained = (sums**2 / np.maximum(counts, 1)).sum(-1) / self.squares
        # Slices of an input with no effect explain some variance by chance; take that out.
        freedom = self.count - np.count_nonzero(counts, axis=-1)
        adjusted = 1 - (1 - explained) * (self.count - 1) / freedom
        return [float(index) for index in np.clip(adjusted, 0, 1)]
