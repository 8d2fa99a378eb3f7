"""The points of an envelope: the ends of the elements, the survey, and the nodes of the grid."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._line import Run
from rheoduct._line.layout import Layout
from rheoduct._support.convert import Array
from rheoduct._support.plain import Plain


class Points(NamedTuple):
    """They lie along the last axis."""

    shares: list[Array]  # Of each pipe's length, with both its ends.
    pipes: list[slice]  # Where those lie among all the points.
    element: NDArray[np.intp]  # That leads up to each.


def points_of(layout: Layout, reaches: Array) -> Points:
    """All cases share them, so a pipe has the nodes of the case that gives it the most."""
    shares, pipes, element = [], [], [0]
    most = iter(np.max(reaches.reshape(len(reaches), -1), axis=1, initial=1))
    for number, (each, row) in enumerate(zip(layout.elements, layout.rows, strict=True)):
        element += [number] * (row - (layout.rows[number - 1] if number else -1) - 1)
        if isinstance(each, Run):
            survey, nodes = each._ground(False)[0].shares, np.linspace(0, 1, int(next(most)) + 1)
            nearest = survey[np.searchsorted(survey, nodes - 1e-9)]
            shares.append(np.union1d(survey, nodes[nearest > nodes + 1e-9]))
            pipes.append(slice(len(element) - 1, len(element) - 1 + len(shares[-1])))
            element += [number] * (len(shares[-1]) - 1)
        else:
            element.append(number)
    return Points(shares, pipes, np.array(element, np.intp))


def summed(points: Points, start: Plain, changes: Iterable[tuple[Plain, Array]]) -> Array:
    """Something that changes along each pipe by a factor times a shape, and in no other element."""
    changes = list(changes)
    cases = np.broadcast_shapes(np.shape(start), *(np.shape(factor) for factor, _ in changes))
    values = np.empty((*cases, len(points.element)))
    reached, filled = np.expand_dims(start, -1), 0
    for (factor, shape), along in zip(changes, points.pipes, strict=True):
        values[..., filled : along.start] = reached
        values[..., along] = reached + np.multiply.outer(factor, shape)
        reached, filled = values[..., along.stop - 1, None].copy(), along.stop
    values[..., filled:] = reached
    return values


def rises(runs: list[Run], points: Points) -> Iterator[tuple[Plain, Array]]:
    """The height of each pipe's points above its inlet, as a factor and a shape."""
    for run, shares in zip(runs, points.shares, strict=True):
        terrain, height = run._ground(False)
        yield height, np.interp(shares, terrain.shares, terrain.heights)
