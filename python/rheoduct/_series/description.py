"""A series as cpp/sections/series.hpp reads it."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rheoduct import _core
from rheoduct._series.polynomial import NODES, Polynomial
from rheoduct._series.stretch import Stretch
from rheoduct._support.convert import Array

MOST_OUTER_DEGREES, _ROWS_AT_ONCE = 65, 4  # As in cpp/sections/series_piece.hpp.

PerCase: TypeAlias = Array | float
# The least and the greatest value of each variable. They are equal where it does not vary.
Box: TypeAlias = tuple[tuple[float, float], ...]
# The polynomial that serves one box.
Piece: TypeAlias = dict[str, Any]


class Series(NamedTuple):
    """Polynomials over boxes, and where each case stands in them."""

    pieces: Sequence[Piece]
    variables: Sequence[PerCase] = ()  # The shape parameters of the fluid and the section.
    piece: PerCase = 0.0  # Which of `pieces` holds the case.
    # The place on the flow curve is `offset + scale ln Γ`, or `exp(scale (offset − ln τw))`.
    follows: Literal["nothing", "rate", "stress"] = "nothing"
    offset: PerCase = 0.0
    scale: PerCase = 0.0
    # The correction at the start of flow. A series that follows nothing adds it.
    threshold: PerCase = 0.0
    ln_floor: PerCase | None = None  # ln η∞, where its share of the stress is a variable too.

    def description(self) -> dict[str, Any]:
        variables = [{"value": variable} for variable in self.variables]
        parts = {"pieces": list(self.pieces), "variables": variables, "nodes": (NODES,)}
        return self._asdict() | parts

    def __call__(self, ln_rate: PerCase = 0.0, ln_stress: PerCase = 0.0) -> Array:
        """The value where a round pipe has this ln Γ and ln τw."""
        return self._evaluate(False, ln_rate, ln_stress, 0.0, 0.0)[0, ...]

    def with_derivatives(
        self, ln_rate: PerCase, ln_stress: PerCase, index: PerCase, index_slope: PerCase
    ) -> Array:
        """The value and two derivatives by ln Γ, given the round pipe's n′ and dn′/dlnΓ too."""
        return self._evaluate(True, ln_rate, ln_stress, index, index_slope)

    def _evaluate(self, derivatives: bool, *pipe: PerCase) -> Array:
        names = "ln_rate", "ln_stress", "index", "index_slope"
        job = self.description() | dict(zip(names, pipe, strict=True))
        return _core.evaluate_series(job, derivatives)


def free_axes(box: Box) -> list[int]:
    return [axis for axis, (low, high) in enumerate(box) if high > low]


def piece_of(polynomial: Polynomial, box: Box = (), stretch: Stretch | None = None) -> Piece:
    """Of a polynomial in the box's free axes, after the place on the flow curve if it has a
    `stretch`, and after the floor's share if it has that too."""
    degrees, coefficients = polynomial
    free = free_axes(box)
    layer = np.zeros(len(degrees), np.intp)
    if degrees.shape[1] == len(free) + 2:
        layer, degrees = degrees[:, 1], np.delete(degrees, 1, axis=1)
    if stretch is None and free:
        # Terms are cheapest along the rows, so the longest axis goes there.
        order = np.argsort(-degrees.max(axis=0), kind="stable")
        degrees, free = degrees[:, order], [free[k] for k in order]
    axes = [
        {"variable": axis, "centre": sum(box[axis]) / 2, "scale": 4 / (box[axis][1] - box[axis][0])}
        for axis in free
    ]
    return {
        "stretch": stretch and stretch.description(),
        "along": axes.pop(0) if stretch is None and free else None,
        "axes": axes,
        "layers": [
            _layer(degrees[layer == k], coefficients[layer == k]) for k in range(layer.max() + 1)
        ],
    }


def _layer(degrees: NDArray[np.intp], coefficients: Array) -> dict[str, Any]:
    """A row holds the terms that differ only in their first degree. Rows are summed in groups."""
    rows: dict[tuple[int, ...], dict[int, float]] = {}
    for (inner, *outer), value in zip(degrees.tolist(), coefficients, strict=True):
        rows.setdefault(tuple(outer), {})[inner] = value
    longest_first = sorted(rows, key=lambda outer: -len(rows[outer]))
    groups = [np.zeros((len(rows[o]), _ROWS_AT_ONCE)) for o in longest_first[::_ROWS_AT_ONCE]]
    outers = np.zeros((len(groups) * _ROWS_AT_ONCE, degrees.shape[1] - 1))
    for k, member in enumerate(longest_first):
        outers[k] = member
        group, place = divmod(k, _ROWS_AT_ONCE)
        groups[group][list(rows[member]), place] = list(rows[member].values())
    return {
        "outer_terms": (degrees.max(axis=0)[1:] + 1.0,),
        "lengths": (np.array([len(group) for group in groups], float),),
        "degrees": (outers,),
        "coefficients": (np.concatenate(groups),),
    }


def constant_piece(value: float) -> Piece:
    return piece_of(Polynomial(np.zeros((1, 1), np.intp), np.array([value])))


ZERO = constant_piece(0.0)
