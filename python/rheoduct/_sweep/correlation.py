"""The correlation of the inputs' normal scores: a Gaussian copula."""

from collections.abc import Collection, Mapping

import numpy as np

from rheoduct._support.convert import Array
from rheoduct._support.measurements import measured
from rheoduct._support.wording import kind_of, listed

# Below this an eigenvalue cannot be told from zero.
_SINGULAR = 1e-12


def copula_weights(
    correlation: Mapping[tuple[str, str], float] | None, distributions: Collection[str]
) -> dict[str, Array]:
    """For each correlated input, in the order of the names, its row of the Cholesky factor."""
    pairs = _checked_pairs({} if correlation is None else correlation, distributions)
    names = sorted({name for pair in pairs for name in pair})
    if not names:
        return {}
    place = {name: k for k, name in enumerate(names)}
    matrix = np.eye(len(names))
    for (first, second), coefficient in pairs.items():
        matrix[place[first], place[second]] = matrix[place[second], place[first]] = coefficient
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < _SINGULAR:
        parts = np.abs(vectors[:, 0])
        culprits = [repr(name) for name in names if parts[place[name]] > 0.01 * parts.max()]
        raise ValueError(
            f"the correlation matrix is not positive definite: {listed(culprits)} cannot all be "
            "correlated so. A pair that is left out counts as 0"
        )
    return dict(zip(names, np.linalg.cholesky(matrix), strict=True))


def weights_given_partners(weights: Mapping[str, Array], name: str) -> Array:
    """The weights that draw `name` afresh while every other input keeps its value.

    The last is that of a new independent score. Given the other inputs' scores, this input's is
    normal, with a mean and a variance that follow from the inverse of the Cholesky factor.
    """
    unit = np.array([float(other == name) for other in weights])
    free = np.linalg.solve(np.array(list(weights.values())), unit)
    variance = 1 / np.sum(free**2)
    return np.append(weights[name] - variance * free, np.sqrt(variance))


def _checked_pairs(
    correlation: Mapping[tuple[str, str], float], distributions: Collection[str]
) -> dict[tuple[str, str], float]:
    """The pairs of two inputs whose coefficient is not zero."""
    example = "such as {('a', 'b'): -0.7}"
    if not isinstance(correlation, Mapping):
        raise TypeError(f"correlation must be a dict {example}; got {kind_of(correlation)}")
    pairs: dict[tuple[str, str], float] = {}
    for pair, given in correlation.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise TypeError(f"correlation must be keyed by pairs of names, {example}; got {pair!r}")
        for name in pair:
            if name not in distributions:
                known = listed(map(repr, distributions)) or "none"
                raise ValueError(
                    f"correlation names {name!r}, which is not an input with a distribution of "
                    f"one variable; those are: {known}"
                )
        label = f"the correlation of {pair[0]!r} and {pair[1]!r}"
        number = measured(label, given, "")
        if number.ndim:
            raise ValueError(f"{label} must be one number; got shape {number.shape}")
        coefficient = float(number)
        if pair[0] == pair[1]:
            if abs(coefficient - 1) > _SINGULAR:
                raise ValueError(f"{label} can only be 1; got {coefficient}")
        elif not -1 < coefficient < 1:
            raise ValueError(
                f"{label} must lie strictly between -1 and 1, or the matrix is not positive "
                f"definite; got {coefficient}"
            )
        elif abs(pairs.setdefault((min(pair), max(pair)), coefficient) - coefficient) > _SINGULAR:
            raise ValueError(f"{label} is given twice, with different values")
    return {pair: coefficient for pair, coefficient in pairs.items() if coefficient}
