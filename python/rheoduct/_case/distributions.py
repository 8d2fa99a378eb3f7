"""The distributions of a case file.

Each is only its quantile function, which is all that a sweep asks for. Importing `scipy.stats`
for these five would take as long as ten million samples do.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Protocol

import numpy as np

from rheoduct._case.table import Sign, Table
from rheoduct._support.convert import Array
from rheoduct._support.quantities import (
    API_GRAVITY,
    CONCENTRATION,
    DENSITY,
    FRACTION,
    KELVIN,
    NUMBER,
    Measure,
    density_of_api,
    is_api,
)
from rheoduct._sweep import normal_quantiles


class Distribution(Protocol):
    def ppf(self, q: Array | float) -> Array: ...


@dataclass(frozen=True)
class Normal:
    mean: float
    std: float
    low: float = -math.inf
    high: float = math.inf

    def ppf(self, q: Array | float) -> Array:
        normal = NormalDist(self.mean, self.std)
        start, end = normal.cdf(self.low), normal.cdf(self.high)
        inside = np.clip(start + np.asarray(q) * (end - start), 1e-300, 1 - 2.0**-53)
        return np.clip(self.mean + normal_quantiles(inside) * self.std, self.low, self.high)

    def at_scores(self, scores: Array) -> Array | None:
        """A short cut for a sweep, which has the normal scores of its table's points at hand."""
        truncated = math.isfinite(self.low) or math.isfinite(self.high)
        return None if truncated else self.mean + self.std * scores


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def ppf(self, q: Array | float) -> Array:
        return np.asarray(self.low + q * (self.high - self.low))


@dataclass(frozen=True)
class Triangular:
    low: float
    mode: float
    high: float

    def ppf(self, q: Array | float) -> Array:
        width = self.high - self.low
        rising = self.low + np.sqrt(q * width * (self.mode - self.low))
        falling = self.high - np.sqrt((1 - q) * width * (self.high - self.mode))
        return np.where(q * width < self.mode - self.low, rising, falling)


@dataclass(frozen=True)
class Exponentiated:
    logarithm: Distribution

    def ppf(self, q: Array | float) -> Array:
        return np.exp(self.logarithm.ppf(q))

    def at_scores(self, scores: Array) -> Array | None:
        values = self.logarithm.at_scores(scores) if isinstance(self.logarithm, Normal) else None
        return None if values is None else np.exp(values)


@dataclass(frozen=True)
class OfApiGravity:
    """A density, which falls as that rises."""

    gravity: Distribution

    def ppf(self, q: Array | float) -> Array:
        return np.asarray(density_of_api(self.gravity.ppf(1 - np.asarray(q))))


_PARAMETERS = {
    "normal": ["mean", "std", "low", "high"],
    "lognormal": ["median", "factor"],
    "uniform": ["low", "high"],
    "loguniform": ["low", "high"],
    "triangular": ["low", "mode", "high"],
}
CENTRAL_KEYS = ("mean", "median", "mode", "high")


def read_distribution(table: Table, kind: Measure, sign: Sign, n: float | None) -> Distribution:
    family = table.choice("distribution", _PARAMETERS)
    table.allow(["distribution", *_PARAMETERS[family]])

    given = (key for key in CENTRAL_KEYS if key in table)
    if kind is DENSITY and any(is_api(table.parts(key, kind)[1]) for key in given):
        return OfApiGravity(read_distribution(table, API_GRAVITY, sign, n))
    if kind is KELVIN and family.startswith("log"):
        table.refuse("distribution", "does not suit a temperature. Use normal, with std in degrees")
    if family == "lognormal":
        median, factor = table.quantity("median", kind, n=n), table.quantity("factor", NUMBER)
        if factor <= 1:
            table.refuse("factor", "must be above 1: it is the geometric standard deviation")
        return Exponentiated(Normal(math.log(median), math.log(factor)))

    bound: Sign = "positive" if family == "loguniform" else sign
    low, high = (
        table.quantity(key, kind, bound, n=n) if key in table or family != "normal" else default
        for key, default in (("low", -math.inf), ("high", math.inf))
    )
    if high <= low:
        table.refuse("high", "must be above low")
    if family == "uniform":
        return Uniform(low, high)
    if family == "loguniform":
        return Exponentiated(Uniform(math.log(low), math.log(high)))

    key = "mean" if family == "normal" else "mode"
    centre = table.quantity(key, kind, sign, n=n)
    if not low <= centre <= high:
        table.refuse(key, "must lie from low to high")
    if family == "triangular":
        return Triangular(low, centre, high)
    return Normal(centre, _read_std(table, kind, centre, n), low, high)


def _read_std(table: Table, kind: Measure, mean: float, n: float | None) -> float:
    if table.parts("std", kind)[1] not in ("%", "percent"):
        return table.quantity("std", kind, n=n, difference=True)
    if kind in (FRACTION, CONCENTRATION) or kind.is_temperature or mean == 0:
        table.refuse("std", "is ambiguous as a percentage here; give the deviation itself")
    return table.quantity("std", FRACTION) * abs(mean)
