"""What a sweep knows about one output."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._statistics import Tally
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Numbers, Values, base_unit, unit_of
from rheoduct._support.domains import Domain, checked
from rheoduct._sweep._tables import Tabular
from rheoduct._sweep.bins import occupied_bins

_NORMAL_95 = 1.959963984540054
_HISTOGRAM_BINS = 100
_FRACTION = Domain(0, 1, "a fraction from 0 to 1, not a percentage")


class Histogram(NamedTuple):
    """Counts and bin edges, as `numpy.histogram` gives them."""

    counts: NDArray[np.int64]
    edges: Array


class Summary(Tabular):
    """The distribution of one output of `rheoduct.sweep`.

    Two summaries are equal when every statistic is identical. With no valid sample, the statistics
    are NaN. They are in the model's own unit, or in SI if it gave pint quantities.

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
        fractions leave of 1 comes from inputs acting together. A correlated input's fraction
        includes what it tells of its partners, so that the fractions may add up to more than 1.
    total_sensitivity : dict or None
        For each uncertain input, largest first, the fraction of the variance that would remain if
        all the others were known: the total Sobol index, E[Var(output | others)] / Var(output).
        It includes what the input causes together with others. A correlated input's fraction
        leaves out what its partners tell of it. It is None unless the sweep was run with
        ``total_sensitivity=True``.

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

    def __init__(
        self,
        tally: Tally,
        sensitivity: Mapping[str, float],
        unit: str | None = None,
        total_sensitivity: Mapping[str, float] | None = None,
    ) -> None:
        self._unit = unit
        self.count = tally.count
        self.invalid = tally.invalid
        self.mean = tally.mean if self.count else math.nan
        self.std = math.sqrt(tally.squares / (self.count - 1)) if self.count > 1 else math.nan
        self.sensitivity = _largest_first(sensitivity)
        self.total_sensitivity = (
            None if total_sensitivity is None else _largest_first(total_sensitivity)
        )
        self._low, self._high, self._counts = occupied_bins(tally)
        self._cumulative = np.cumsum(self._counts)
        self.minimum = float(self._low[0]) if self.count else math.nan
        self.maximum = float(self._high[-1]) if self.count else math.nan

    @property
    def mean_error(self) -> float:
        """Half the width of the 95 % confidence interval of the mean."""
        return _NORMAL_95 * self.std / math.sqrt(max(self.count, 1))

    def quantile(self, q: Numbers) -> Values:
        """The value below which a fraction of the valid samples lie.

        Parameters
        ----------
        q : float or array
            The fraction, from 0 to 1.

        Returns
        -------
        float or array
            In the output's unit.

        Raises
        ------
        ValueError
            If `q` is not from 0 to 1.

        Examples
        --------
        >>> import rheoduct as rd
        >>> from scipy import stats
        >>> x = rd.sweep(lambda x: x, {"x": stats.uniform(0, 10)}, 100_000)
        >>> round(x.quantile(0.95), 1), x.quantile_error(0.95) < 0.03, round(x.cdf(2.5), 2)
        (9.5, True, 0.25)
        """
        return elementwise(self._quantile, {"q": q})

    def _quantile(self, q: Array) -> Any:
        fraction = checked("q", _FRACTION, q)
        if not self.count:
            return fraction * np.nan
        rank = fraction * (self.count - 1)
        below, above = self._ranked(np.floor(rank)), self._ranked(np.ceil(rank))
        value = below + (above - below) * (rank % 1)
        return np.select([fraction == 0, fraction == 1], [self.minimum, self.maximum], value)

    def quantile_error(self, q: Numbers) -> Values:
        """How far `quantile(q)` may lie from the model's true quantile, at 95 % confidence.

        It covers the sampling error, by the ranks that bracket the quantile whatever the
        distribution, and the width of the bins that the samples were counted in. It is infinite
        where too few samples lie beyond the quantile to bound it. It is worked out for random
        sampling; Sobol sampling usually does much better.

        Parameters
        ----------
        q : float or array
            The fraction, from 0 to 1.

        Returns
        -------
        float or array
            In the output's unit.

        Examples
        --------
        >>> import rheoduct as rd
        >>> from scipy import stats
        >>> x = rd.sweep(lambda x: x, {"x": stats.uniform(0, 10)}, 100_000)
        >>> round(x.quantile_error(0.5), 2)
        0.03
        """
        return elementwise(self._quantile_error, {"q": q})

    def _quantile_error(self, q: Array) -> Any:
        fraction = checked("q", _FRACTION, q)
        if not self.count:
            return fraction * np.nan
        centre = fraction * self.count - 0.5
        reach = _NORMAL_95 * np.sqrt(self.count * fraction * (1 - fraction))
        first, last = np.floor(centre - reach), np.ceil(centre + reach)
        value = self._quantile(fraction)
        error = np.maximum(value - self._low[self._bin(first)], self._high[self._bin(last)] - value)
        return np.where((first < 0) | (last >= self.count), np.inf, error)

    def cdf(self, value: Numbers) -> Values:
        """The fraction of the valid samples at or below a value.

        Parameters
        ----------
        value : float or array
            In the output's unit. A pint quantity is converted to SI.

        Returns
        -------
        float or array
            From 0 to 1.

        Raises
        ------
        TypeError
            If the model gave quantities, and `value` is one of another dimension.

        Examples
        --------
        >>> import rheoduct as rd
        >>> from scipy import stats
        >>> x = rd.sweep(lambda x: x, {"x": stats.uniform(0, 10)}, 100_000)
        >>> x.cdf([2.5, 9]).round(2)
        array([0.25, 0.9 ])
        """
        unit = self._unit
        if unit is None:
            given = unit_of(value)
            unit = "" if given is None else base_unit(given)
        return elementwise(self._cdf, {"value": value}, {"value": unit})

    def _cdf(self, limit: Array) -> Any:
        if not self.count:
            return np.full(limit.shape, np.nan)
        index = np.maximum(np.searchsorted(self._low, limit, side="right") - 1, 0)
        low, high = self._low[index], self._high[index]
        with np.errstate(all="ignore"):
            beyond = np.where(limit >= high, 0, np.clip((high - limit) / (high - low), 0, 1))
        return (self._cumulative[index] - beyond * self._counts[index]) / self.count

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
        within = np.fmin(np.fmax(rank, 0), self.count - 1)  # Unlike clip, these give NaN a bin.
        return np.searchsorted(self._cumulative, within, side="right")

    def _ranked(self, rank: Array) -> Array:
        """The sample of that rank, taking those in a bin to be evenly spread."""
        index = self._bin(rank)
        from_top = (self._cumulative[index] - rank - 0.5) / self._counts[index]
        value: Array = self._high[index] - from_top * (self._high[index] - self._low[index])
        return value

    def _summaries(self) -> Mapping[Any, Summary]:
        return {"value": self}

    def _state(self) -> tuple[object, ...]:
        totals = self.total_sensitivity or {}
        numbers = np.array([self.mean, self.std, *self.sensitivity.values(), *totals.values()])
        arrays = (numbers, self._low, self._high, self._counts)
        return (self.invalid, *self.sensitivity, *totals, *(array.tobytes() for array in arrays))

    def __eq__(self, other: object) -> bool:
        return self._state() == other._state() if isinstance(other, Summary) else NotImplemented

    def __repr__(self) -> str:
        return (
            f"Summary(count={self.count}, invalid={self.invalid}, mean={self.mean:.6g}, "
            f"std={self.std:.6g}, minimum={self.minimum:.6g}, maximum={self.maximum:.6g})"
        )


def _largest_first(shares: Mapping[str, float]) -> dict[str, float]:
    return dict(sorted(shares.items(), key=lambda item: -item[1]))


class Summaries(dict[Any, Summary], Tabular):
    """The `Summary` of each output of a model that gives a dict, as a dict that is also a table.

    Examples
    --------
    >>> import rheoduct as rd
    >>> from scipy import stats
    >>> result = rd.sweep(lambda x: {"x": x, "twice": 2 * x}, {"x": stats.norm(5, 1)}, 10_000)
    >>> round(result["twice"].mean), list(result.to_dataframe())
    (10, ['x', 'twice'])
    """

    def _summaries(self) -> Mapping[Any, Summary]:
        return self
