"""A distribution's quantile function, tabulated so that C++ can draw from it.

SciPy takes tens to thousands of nanoseconds for a sample. A table of cubics takes a few, whatever
the distribution. Each cubic is checked against the distribution; where one does not fit (a kink,
a step, the far tails) the distribution itself is asked.
"""

from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

from rheoduct._statistics import CELLS_PER_OCTAVE
from rheoduct._support.convert import Array

_OCTAVES = 22
_NODES = np.array([0, 0.25, 0.75, 1])
# Not binary fractions: the steps of a discrete distribution could lie on a line through those.
_CHECKS = np.array([0.1087, 0.4813, 0.8971])
# As a fraction of the range of values in the cell.
_TOLERANCE = 1e-7
# With fewer samples than the table has points, it is cheaper to do without.
TABLE_POINTS = 2 * _OCTAVES * CELLS_PER_OCTAVE * (len(_NODES) + len(_CHECKS))
EMPTY_TABLE = np.full((1, 2, len(_NODES)), np.nan)


def normal_quantiles(fractions: Array) -> Array:
    """Of the standard normal, without SciPy, whose import takes as long as ten million samples."""
    scores = map(NormalDist().inv_cdf, fractions.ravel().tolist())
    return np.fromiter(scores, float).reshape(fractions.shape)


def tail_quantiles(distribution: Any, tails: Array) -> Array:
    """The values with the probability `tails` below them or, if negative, `-tails` above."""
    below = getattr(distribution, "ppf", None) or distribution.icdf
    above = getattr(distribution, "isf", None) or getattr(distribution, "iccdf", None)
    values = np.empty(tails.shape)
    lower = tails > 0
    if lower.any():
        values[lower] = below(tails[lower])
    if not lower.all():
        upper = tails[~lower]
        values[~lower] = above(-upper) if above else below(np.minimum(1 + upper, 1 - 2.0**-53))
    return values


@cache
def _table_tails() -> Array:
    """The probabilities at which a table asks its distribution, in `tail_quantiles`' form."""
    octave, cell = np.divmod(np.arange(_OCTAVES * CELLS_PER_OCTAVE)[:, None], CELLS_PER_OCTAVE)
    places = np.concatenate([_NODES, _CHECKS])
    tails = 0.25 * 0.5**octave * (2 - (cell + places) / CELLS_PER_OCTAVE)
    return np.stack([tails, -tails], axis=1)


@cache
def _table_scores() -> Array:
    """The standard normal's values there, which all normal and lognormal inputs share."""
    lower = normal_quantiles(_table_tails()[:, 0])
    return np.stack([lower, -lower], axis=1)


def tabulate(distribution: Any) -> Array:
    """The coefficients of a `QuantileTable`, as cpp/sweep/sampling.hpp lays them out.

    A distribution that is a plain function of a normal score may offer it as ``at_scores``, which
    gives None where it is not.
    """
    with np.errstate(all="ignore"):
        at_scores = getattr(distribution, "at_scores", None)
        if at_scores is None or (values := at_scores(_table_scores())) is None:
            values = tail_quantiles(distribution, _table_tails())
        start = values[..., :1]
        rise, expected = np.split(values - start, [len(_NODES)], axis=-1)
        table = rise @ np.linalg.inv(np.vander(_NODES, increasing=True)).T
        error = np.abs(table @ np.vander(_CHECKS, len(_NODES), increasing=True).T - expected)
        allowed = _TOLERANCE * np.abs(rise[..., -1:]) + 4 * np.spacing(np.abs(start))
    table[..., :1] = start
    table[~(error <= allowed).all(axis=-1)] = np.nan
    return np.concatenate([table, EMPTY_TABLE])
