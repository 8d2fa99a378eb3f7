"""What a sweep knows about one output."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rheoduct._statistics import Tally
from rheoduct._support.convert import Array

_NORMAL_95 = 1.959963984540054
_HISTOGRAM_BINS = 100


class Histogram(NamedTuple):
    """Counts and bin edges, as `numpy.histogram` gives them."""

    counts: NDArray[np.int64]
    edges: Array


class Summary:
    """The distribution of one output of `rheoduct.sweep`.

    Two summaries are equal when every statistic is identical. With no valid sample, the statistics
    are NaN.

    Attributes
    ----------
    count : int
        The valid samples. Every statistic is over these.
    invalid : int
        The samples for which the output was NaN or infinite: the impossible ones.
    mean, std, minimum, maximum : float
        Exact for the samples drawn. `std` has the divisor ``count - 1``.
    sensitivity : dict
        For each uncertain input, largest first, the fraction of the output's variance that it
        causes alone: the first-order Sobol index, Var(E[output | input]) / Var(output). What the
        fractions leave of 1 comes from inputs acting together.

    Examples
    --------
    >>> import rheoduct as rd
    >>> from scipy import stats
    >>> inputs = {"a": stats.norm(10, 3), "b": stats.norm(0, 4)}
    >>> total = rd.sweep(lambda a, b: a + b, inputs, 2**18, method="sobol")
    >>> print(f"{total.mean:.2f} {total.std:.2f} {total.cdf(15):.2f}")
    10.00 5.00 0.84
    >>> {name: round(share, 2) for name, share in total.sensitivity.items()}
    {'b': 0.64, 'a': 0.36}
    """

    def __init__(self, tally: Tally, sensitivity: Mapping[str, float]) -> None:
        self.count = tally.count
        self.invalid = tally.invalid
        self.mean = tally.mean if self.count else math.nan
        self.std = math.sqrt(tally.squares / (self.count - 1)) if self.count > 1 else math.nan
        self.sensitivity = dict(sorted(sensitivity.items(), key=lambda item: -item[1]))
        self._low, self._high, self._counts = _occupied_bins(tally)
        self._cumulative = np.cumsum(self._counts)
        self.minimum = float(self._low[0]) if self.count else math.nan
        self.maximum = float(self._high[-1]) if self.count else math.nan

    @property
    def mean_error(self) -> float:
        """Half the width of the 95 % confidence interval of the mean."""
        return _NORMAL_95 * self.std / math.sqrt(max(self.count, 1))

    def quantile(self, q: ArrayLike) -> Any:
        """The value below which the fraction `q` of the samples lie; `q` may be an array."""
        fraction = _fractions(q)
        if not self.count:
            return _plain(fraction * np.nan)
        rank = fraction * (self.count - 1)
        below, above = self._ranked(np.floor(rank)), self._ranked(np.ceil(rank))
        value = below + (above - below) * (rank % 1)
        return _plain(
            np.select([fraction == 0, fraction == 1], [self.minimum, self.maximum], value)
        )

    def quantile_error(self, q: ArrayLike) -> Any:
        """How far `quantile(q)` may lie from the model's true quantile, at 95 % confidence.

        It covers the sampling error, by the ranks that bracket the quantile whatever the
        distribution, and the width of the bins that the samples were counted in. It is infinite
        where too few samples lie beyond the quantile to bound it. It is worked out for random
        sampling; Sobol sampling usually does much better.
        """
        fraction = _fractions(q)
        if not self.count:
            return _plain(fraction * np.nan)
        centre = fraction * self.count - 0.5
        reach = _NORMAL_95 * np.sqrt(self.count * fraction * (1 - fraction))
        first, last = np.floor(centre - reach), np.ceil(centre + reach)
        value = self.quantile(fraction)
        error = np.maximum(value - self._low[self._bin(first)], self._high[self._bin(last)] - value)
        return _plain(np.where((first < 0) | (last >= self.count), np.inf, error))

    def cdf(self, value: ArrayLike) -> Any:
        """The fraction of the valid samples at or below `value`, which may be an array."""
        limit = np.asarray(value, float)
        if not self.count:
            return _plain(np.full(limit.shape, np.nan))
        index = np.maximum(np.searchsorted(self._low, limit, side="right") - 1, 0)
        low, high = self._low[index], self._high[index]
        with np.errstate(all="ignore"):
            beyond = np.where(limit >= high, 0, np.clip((high - limit) / (high - low), 0, 1))
        return _plain((self._cumulative[index] - beyond * self._counts[index]) / self.count)

    @property
    def histogram(self) -> Histogram:
        """`counts` and `edges` of 100 equal bins from the minimum to the maximum.

        For other bins, take ``count * numpy.diff(cdf(edges))``.
        """
        if not self.count:
            return Histogram(*np.histogram([], _HISTOGRAM_BINS))
        margin = 0.5 * (abs(self.minimum) or 1) if self.minimum == self.maximum else 0
        edges = np.linspace(self.minimum - margin, self.maximum + margin, _HISTOGRAM_BINS + 1)
        cumulative = np.rint(self.cdf(edges[1:]) * self.count).astype(np.int64)
        return Histogram(np.diff(cumulative, prepend=0), edges)

    def _bin(self, rank: Array) -> NDArray[np.intp]:
        return np.searchsorted(self._cumulative, np.clip(rank, 0, self.count - 1), side="right")

    def _ranked(self, rank: Array) -> Array:
        """The sample of that rank, taking those in a bin to be evenly spread."""
        index = self._bin(rank)
        from_top = (self._cumulative[index] - rank - 0.5) / self._counts[index]
        value: Array = self._high[index] - from_top * (self._high[index] - self._low[index])
        return value

    def _state(self) -> tuple[object, ...]:
        numbers = np.array([self.mean, self.std, *self.sensitivity.values()])
        arrays = (numbers, self._low, self._high, self._counts)
        return (self.invalid, *self.sensitivity, *(array.tobytes() for array in arrays))

    def __eq__(self, other: object) -> bool:
        return self._state() == other._state() if isinstance(other, Summary) else NotImplemented

    def __repr__(self) -> str:
        return (
            f"Summary(count={self.count}, invalid={self.invalid}, mean={self.mean:.6g}, "
            f"std={self.std:.6g}, minimum={self.minimum:.6g}, maximum={self.maximum:.6g})"
        )


def _occupied_bins(tally: Tally) -> tuple[Array, Array, NDArray[np.int64]]:
    """The least and the greatest value that each bin can hold, and its count, by rising value."""
    up_low, up_high, up = _decode(*tally.positive)
    down_low, down_high, down = _decode(*tally.negative)
    counts = np.concatenate([down[::-1], [tally.count - up.sum() - down.sum()], up])
    low = np.concatenate([-down_high[::-1], [0], up_low])
    high = np.concatenate([-down_low[::-1], [0], up_high])
    return low[counts > 0], high[counts > 0], counts[counts > 0]


def _decode(
    least: float, greatest: float, shift: int, counts: NDArray[np.uint64]
) -> tuple[Array, Array, NDArray[np.int64]]:
    """The bins of cpp/sweep/tally.hpp: bit patterns of doubles, less their last `shift` bits."""
    first = int(np.float64(least).view(np.int64)) >> shift
    starts = (first + np.arange(len(counts) + 1, dtype=np.int64)) << shift
    low = np.maximum(starts[:-1].view(np.float64), least)
    high = np.minimum((starts[1:] - 1).view(np.float64), greatest)
    return low, high, counts.astype(np.int64)


def _fractions(q: ArrayLike) -> Array:
    fraction = np.asarray(q, float)
    if not np.all((fraction >= 0) & (fraction <= 1)):
        raise ValueError(f"q must be a fraction from 0 to 1, not a percentage; got {fraction}")
    return fraction


def _plain(array: NDArray[Any]) -> Any:
    return float(array) if np.ndim(array) == 0 else array
