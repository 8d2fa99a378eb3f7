"""Polynomials over boxes, packed as cpp/sections/series_table.hpp reads them."""

import itertools
import math
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rheoduct import _core
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import ConvergenceError
from rheoduct.duct._polynomial import LEJA, Nodes, Polynomial

MOST_OUTER_TERMS, MOST_LAYERS = 65, 32
_MOST_IN_ALL_LAYERS, _MOST_VARIABLES, _ROWS_AT_ONCE = 512, 4, 4

# The least and the greatest value of each variable. They are equal where it does not vary.
Box: TypeAlias = tuple[tuple[float, float], ...]
# The packed polynomials that serve one box: one for each layer.
Piece: TypeAlias = tuple[Array, ...]


class Kind(IntEnum):
    """What a series follows along the flow curve: nothing; z; √(τy/τw); or z and η∞Γ/τw."""

    CONSTANT = 0
    BEND = 1
    YIELD = 2
    FLOOR = 3


class Stretch(NamedTuple):
    """Maps −2 to 2 onto `low` to `high` by a sinh, which crowds it within `width` of `centre`."""

    low: float = 0.0
    high: float = 1.0
    centre: float = 0.0
    width: float = 1.0

    def __call__(self, t: Array) -> Array:
        middle, slope = self.line()
        x = self.centre + self.width * np.sinh(middle + t / slope)
        return np.where(t == 2, self.high, np.clip(x, self.low, self.high))

    def line(self) -> tuple[float, float]:
        first, last = (math.asinh((x - self.centre) / self.width) for x in (self.low, self.high))
        return (first + last) / 2, 4 / (last - first)


class Series(NamedTuple):
    """A table, and the columns that cpp/sections/series_columns.hpp describes."""

    table: Array
    columns: dict[str, Values]

    def description(self) -> dict[str, Values]:
        """As a record for the kernels."""
        return {"table": (self.table,), **self.columns}

    def __call__(self, ln_rate: Values = 0.0, ln_stress: Values = 0.0) -> Array:
        """The value where a round pipe has this ln Γ and ln τw."""
        return self._evaluate(False, ln_rate, ln_stress, 0.0, 0.0)[0, ...]

    def with_derivatives(
        self, ln_rate: Values, ln_stress: Values, index: Values, index_slope: Values
    ) -> Array:
        """The value and two derivatives by ln Γ, given the round pipe's n′ and dn′/dlnΓ too."""
        return self._evaluate(True, ln_rate, ln_stress, index, index_slope)

    def _evaluate(self, derivatives: bool, *pipe: Values) -> Array:
        names = "ln_rate", "ln_stress", "index", "index_slope"
        job = self.description() | dict(zip(names, pipe, strict=True))
        return _core.evaluate_series(job, derivatives)


def series(
    kind: Kind,
    pieces: Sequence[Piece],
    variables: Sequence[Values],
    nodes: Nodes = LEJA,
    **columns: Values,
) -> Series:
    """The series of `packed` pieces, for cases with these variables."""
    layers = max(map(len, pieces))
    blocks = [block for piece in pieces for block in (*piece, *ZERO * (layers - len(piece)))]
    terms = np.reshape([block[0] for block in blocks], (-1, layers)).max(axis=0)
    if terms.sum() > _MOST_IN_ALL_LAYERS:
        raise too_sharp()
    head = np.concatenate([[kind, len(pieces), len(variables), layers], nodes.points, terms])
    starts = len(head) + len(blocks) + np.cumsum([0, *map(len, blocks[:-1])])
    shape = [*variables, *[0.0] * (_MOST_VARIABLES - len(variables))]
    unused = {"offset": 0.0, "scale": 0.0, "threshold": 0.0, "piece": 0.0}
    return Series(
        np.concatenate([head, starts, *blocks]),
        unused | columns | {f"shape_{k}": variable for k, variable in enumerate(shape)},
    )


def too_sharp() -> ConvergenceError:
    return ConvergenceError(
        "the laminar law of this fluid in this section bends too sharply to fit"
    )


def free_axes(box: Box) -> list[int]:
    return [axis for axis, (low, high) in enumerate(box) if high > low]


def inside(box: Box, points: Array) -> list[Values]:
    """The variables at points whose columns run from −2 to 2 along the box's free axes."""
    columns = iter(points.T)
    return [
        np.clip((low + high) / 2 + (high - low) / 4 * next(columns), low, high)
        if high > low
        else low
        for low, high in box
    ]


def corners(box: Box) -> list[Values]:
    """The variables at the box's corners, along the first of two axes."""
    points = np.array(list(itertools.product(*map(sorted, map(set, box)))))
    return [column[:, None] for column in points.T]


def packed_constant(value: float) -> Piece:
    return (_block(np.zeros((1, 1), np.intp), np.array([value]), (), Stretch()),)


def packed(polynomial: Polynomial, box: Box, stretch: Stretch | None = None) -> Piece:
    """A polynomial in the box's free axes, after the one or two variables of the flow, if any."""
    _, degrees, coefficients = polynomial
    if degrees.shape[1] < len(free_axes(box)) + 2:
        return (_block(degrees, coefficients, box, stretch),)
    layer, degrees = degrees[:, 1], np.delete(degrees, 1, axis=1)
    return tuple(
        _block(degrees[layer == k], coefficients[layer == k], box, stretch)
        for k in range(layer.max() + 1)
    )


def _block(
    degrees: NDArray[np.intp], coefficients: Array, box: Box, stretch: Stretch | None
) -> Array:
    axes = [
        (axis, sum(box[axis]) / 2, 4 / (box[axis][1] - box[axis][0])) for axis in free_axes(box)
    ]
    if stretch is None:
        # Terms are cheapest along the rows, so the longest axis goes there.
        order = np.argsort(-degrees.max(axis=0), kind="stable")
        degrees, axes, stretch = degrees[:, order], [axes[k] for k in order], Stretch()
    else:
        axes.insert(0, (0, 0.0, 0.0))

    rows: dict[tuple[int, ...], dict[int, float]] = {}
    for (inner, *outer), value in zip(degrees.tolist(), coefficients, strict=True):
        rows.setdefault(tuple(outer), {})[inner] = value
    longest_first = sorted(rows, key=lambda outer: -len(rows[outer]))
    groups = []
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        members = longest_first[first : first + _ROWS_AT_ONCE]
        outers = np.zeros((_ROWS_AT_ONCE, len(axes) - 1))
        block = np.zeros((len(rows[members[0]]), _ROWS_AT_ONCE))
        for k, member in enumerate(members):
            outers[k] = member
            block[list(rows[member]), k] = list(rows[member].values())
        groups.append(np.concatenate([[len(block)], outers.ravel(), block.ravel()]))

    terms = degrees.max(axis=0) + 1
    head = [terms[0], len(axes) - 1, len(groups), *stretch[:3], 1 / stretch.width, *stretch.line()]
    return np.concatenate([head, np.column_stack([axes, terms]).ravel(), *groups])


ZERO = packed_constant(0.0)
