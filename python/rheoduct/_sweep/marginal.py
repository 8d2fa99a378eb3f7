"""One variable's distribution, in the forms in which a worker can be given it."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array
from rheoduct._sweep._quantiles import EMPTY_TABLE, normal_quantiles, tabulate, tail_quantiles
from rheoduct._sweep.inputs import gives_integers

# Fills samples from a table, and gives the positions and the tails of those that it lacks.
Fill: TypeAlias = Callable[[Array, Array, NDArray[np.uint8]], tuple[NDArray[np.int64], Array]]

_PROBES = np.array([1e-3, 0.07, 0.31, 0.5, -0.29, -0.06, -1e-3])


@dataclass(frozen=True)
class Marginal:
    """A table of quantiles, and the function of the tails that gives those which it lacks."""

    table: Array
    quantiles: Callable[[Array], Array]
    whole: bool = False

    @classmethod
    def of(cls, distribution: Any, tabulated: bool) -> "Marginal":
        table = tabulate(distribution) if tabulated else EMPTY_TABLE
        return cls(table, partial(tail_quantiles, distribution), gives_integers(distribution))

    def draw(self, fill: Fill, out: Array, strata: NDArray[np.uint8]) -> NDArray[Any]:
        missed, tails = fill(self.table, out, strata)
        if missed.size:
            out[missed] = self.quantiles(tails)
        return out.astype(np.int64) if self.whole else out

    def fingerprint(self) -> Array:
        """A few quantiles, by which a copy can be told from another distribution."""
        return self.quantiles(_PROBES)

    def pickles_faithfully(self) -> bool:
        """SciPy's ``Normal(mu=7)``, for one, comes back as the standard normal."""
        try:
            copy = replace(self, quantiles=pickle.loads(pickle.dumps(self.quantiles)))
            return np.array_equal(copy.fingerprint(), self.fingerprint())
        except Exception:  # Whatever a stranger's object raises, it cannot be sent.
            return False


class Recording:
    """Stands in for a quantile function, and keeps its answers for `replay`."""

    def __init__(self, quantiles: Callable[[Array], Array]) -> None:
        self._quantiles = quantiles
        self._answers = [np.empty((2, 0))]

    def __call__(self, tails: Array) -> Array:
        values = self._quantiles(tails)
        self._answers.append(np.stack([tails, values]))
        return values

    def replay(self) -> Callable[[Array], Array]:
        """A function of the same tails that holds nothing but numbers."""
        tails, values = np.concatenate(self._answers, axis=1)
        order = np.argsort(tails)
        return partial(_nearest, tails[order], values[order])


def _nearest(known: Array, values: Array, tails: Array) -> Array:
    # Another machine's error function may round a correlated input's tail differently.
    nearest: Array = values[np.searchsorted((known[:-1] + known[1:]) / 2, tails)]
    return nearest


class _StandardNormal:
    def ppf(self, q: Array) -> Array:
        return normal_quantiles(q)

    def isf(self, q: Array) -> Array:
        return -self.ppf(q)

    def at_scores(self, scores: Array) -> Array:
        return scores


@cache
def standard_normal() -> Marginal:
    return Marginal.of(_StandardNormal(), tabulated=True)
