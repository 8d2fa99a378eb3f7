"""Optimisers and ODE solvers call one line again and again, so the last few are kept ready."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._line.elements import DisplacementPump
from rheoduct._line.ends import UNKNOWN_ENDS
from rheoduct._line.kernel import kernel_of
from rheoduct._line.questions import warn_of_line
from rheoduct._support.errors import collect_range_warnings

_MOST_KEPT, _MOST_ELEMENTS = 64, 300  # An element takes some kilobytes.


class Kept(NamedTuple):
    """Each function gives NaN where the general path has something to say."""

    pressure_drop: Callable[[float], float]
    flow_rate: Callable[[float], float]
    owners: tuple[object, ...] = ()  # Alive, so that their ids are not used again.


# By the ids of the line and the fluid, which is much quicker than by value.
KEPT: dict[tuple[int, int], Kept] = {}
_NOT_KEPT = Kept(lambda _: math.nan, lambda _: math.nan)


def keep(line: Any, fluid: object) -> Kept:
    if not (isinstance(fluid, Fluid) and line._is_one_case and fluid._is_one_case):
        return _NOT_KEPT
    if len(line.elements) > _MOST_ELEMENTS or any(
        isinstance(x, DisplacementPump) for x in line.elements
    ):
        return _NOT_KEPT
    if fluid._members()[0] is not fluid:  # It changes along the line.
        return _NOT_KEPT
    described = kernel_of(line, fluid, UNKNOWN_ENDS)
    with collect_range_warnings() as standing:  # What holds whatever the flow is.
        warn_of_line(line, fluid)
        described.warn_of_walls()
    if standing:
        return _NOT_KEPT
    kernel = _core.KeptLine(described.description)
    if len(KEPT) >= _MOST_KEPT:
        KEPT.clear()
    KEPT[id(line), id(fluid)] = kept = Kept(kernel.pressure_drop, kernel.flow_rate, (line, fluid))
    return kept
