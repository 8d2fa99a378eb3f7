"""Gives a link's line the rise between its nodes."""

import numpy as np

from rheoduct._line import Line
from rheoduct._line.elements.run import Run
from rheoduct._line.layout import runs_of
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Values


def tilted(line: Line, start: Values, end: Values) -> Line:
    """With the rise between those elevations shared by length, unless it has rises of its own."""
    pipes = runs_of(line.elements)
    if any(pipe._origin() for pipe in pipes):
        return line
    given = {"start": start, "end": end}
    for number, pipe in enumerate(pipes):
        given |= {f"length {number}": pipe.length, f"rise {number}": pipe.rise}
    rises = iter(elementwise(_shared_rises, given, outputs=len(pipes) + 1))
    elements = (x._tilted(next(rises)) if isinstance(x, Run) else x for x in line.elements)
    with_rises: Line = line._with({"elements": tuple(elements)})
    return with_rises


def _shared_rises(start: Array, end: Array, *extents: Array) -> tuple[Array, ...]:
    """Each pipe's rise, from its length and its own rise, and then the whole."""
    lengths, rises = extents[::2], extents[1::2]
    whole, length = end - start, sum(lengths)
    is_given = sum(map(np.abs, rises)) > 0
    shares = (np.where(length > 0, x / np.maximum(length, 1e-300), 1 / len(rises)) for x in lengths)
    return *(np.where(is_given, x, whole * y) for x, y in zip(rises, shares, strict=True)), whole
