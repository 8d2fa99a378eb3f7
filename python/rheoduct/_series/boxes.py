"""Divides a call's cases among boxes, each of which one polynomial serves.

Every choice is made from the call's own cases, and the caches hold only what would be computed
again bit for bit. So a result never depends on earlier calls.
"""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from rheoduct._series.description import ZERO, Box, PerCase, Piece
from rheoduct._support.convert import Array
from rheoduct._support.errors import ConvergenceError

# Larger arrays are not searched for repeated cases.
MOST_LISTED = 4096
_MOST_HALVINGS = 8


def inside(box: Box, points: Array) -> list[PerCase]:
    """The variables at points whose columns run from −2 to 2 along the box's free axes."""
    columns = iter(points.T)
    return [
        np.clip((low + high) / 2 + (high - low) / 4 * next(columns), low, high)
        if high > low
        else low
        for low, high in box
    ]


def corners(box: Box) -> list[PerCase]:
    """The variables at the box's corners, along the first of two axes."""
    points = np.array(list(itertools.product(*map(sorted, map(set, box)))))
    return [column[:, None] for column in points.T]


def bounds_of(variables: Sequence[PerCase]) -> Box | None:
    """The least box that holds the cases, NaN aside; None if there are none."""
    box = []
    for variable in variables:
        if not np.size(variable):
            return None
        low, high = (float(end.reduce(variable, axis=None)) for end in (np.fmin, np.fmax))
        if math.isnan(low):
            return None
        # A ratio of sides that were scaled together varies by its rounding alone.
        box.append((low, low if math.isclose(low, high, rel_tol=1e-13, abs_tol=1e-15) else high))
    return tuple(box)


def distinct_cases(
    variables: Sequence[PerCase], bounds: Box, most: Sequence[int]
) -> tuple[Array, NDArray[np.intp]] | None:
    """The different cases as rows, and the row of each case; None if there are many.

    `most` is their greatest number, by how many variables vary. NaN takes the least value.
    """
    varying = [
        variable for variable, (low, high) in zip(variables, bounds, strict=True) if high > low
    ]
    lows = np.array([low for low, _ in bounds])
    if not varying:
        return lows[None], np.zeros((), np.intp)
    shape = np.broadcast_shapes(*map(np.shape, varying))
    if math.prod(shape) > MOST_LISTED:
        return None
    cases = np.tile(lows, (math.prod(shape), 1))
    for axis, (low, high) in enumerate(bounds):
        if high > low:
            cases[:, axis] = np.fmax(np.broadcast_to(variables[axis], shape).ravel(), low)
    distinct, which = np.unique(cases, axis=0, return_inverse=True)
    return (distinct, which.reshape(shape)) if len(distinct) <= most[len(varying)] else None


def cover(
    variables: Sequence[PerCase],
    build: Callable[[Box], Piece | None],
    most_alone: Sequence[int],
    kink: int | None = None,
    halvings: int = 0,
) -> tuple[list[Piece], PerCase]:
    """The pieces, and the piece of each case.

    `build` gives a box's piece, or None where no polynomial fits. Up to `most_alone` different
    cases, by the number of variables that vary, get a piece each. No box straddles zero in
    the variable whose index is `kink`.
    """
    bounds = bounds_of(variables)
    if bounds is None:
        return [ZERO], 0.0
    if listed := distinct_cases(variables, bounds, most_alone):
        cases, which = listed
        pieces = []
        for case in cases.tolist():
            if (piece := build(tuple((x, x) for x in case))) is None:
                raise _too_rough()
            pieces.append(piece)
        return pieces, which.astype(np.float64) if which.ndim else 0.0

    axis = int(np.argmax([high - low for low, high in bounds]))
    low, high = bounds[axis]
    if kink is not None and bounds[kink][0] < 0 < bounds[kink][1]:
        axis, cut = kink, 0.0
    elif (piece := _try(build, bounds, last=halvings == _MOST_HALVINGS)) is not None:
        return [piece], 0.0
    else:
        cut, halvings = (low + high) / 2, halvings + 1

    arrays = np.broadcast_arrays(*variables)
    upper = arrays[axis] > cut
    pieces, piece_of = [], np.empty(upper.shape)
    for half in (~upper, upper):
        own, index = cover([array[half] for array in arrays], build, most_alone, kink, halvings)
        piece_of[half] = index + len(pieces)
        pieces += own
    return pieces, piece_of


def _try(build: Callable[[Box], Piece | None], bounds: Box, *, last: bool) -> Piece | None:
    try:
        piece = build(tuple(_widened(*ends) for ends in bounds))
    except ConvergenceError:
        if last:
            raise
        return None  # The solver may have failed in a corner of the box that holds no case.
    if piece is None and last:
        raise _too_rough()
    return piece


def _too_rough() -> ConvergenceError:
    return ConvergenceError(
        "the laminar flow of this fluid in this section changes too abruptly with the flow rate "
        "to be followed. If the flow curve has steps or scattered points, fit a model to it with "
        "rd.fit; otherwise rd.duct.solve gives the laminar flow of one case at a time"
    )


def _widened(low: float, high: float) -> tuple[float, float]:
    """To whole steps, so that similar calls, such as a sweep's chunks, share a box.

    The steps are powers of two, so no bound crosses 0 or 1, where parameters have their limits.
    """
    if low == high:
        return low, high
    width = high - low
    step = 2.0 ** math.floor(math.log2(max(min(width / 2, 1 / 8), width / 16)))
    return math.floor(low / step) * step, math.ceil(high / step) * step
