"""What makes a line a well, and what a well cannot do."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rheoduct._case.settings import DisplayUnit
from rheoduct._case.table import CaseError
from rheoduct._line import Line
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Values
from rheoduct._support.errors import warn_that
from rheoduct._support.tables import figure

# A standpipe may stand this many metres above the flow line that takes the returns, or below it.
_RIG_HEIGHT = 15.0


def annulus_of(line: Line) -> tuple[int, Values]:
    """The element at which the way back up begins, and its height."""
    sections = [getattr(element, "section", None) for element in line.elements]
    annular = (k for k, section in enumerate(sections) if hasattr(section, "inner_diameter"))
    start = next(annular, len(sections))
    if np.all((depth := _rise(line.elements[start:])) <= 0):
        raise CaseError(
            "well: the line must come back up through an annulus. Give those pipes a section "
            'with shape = "annulus", and a positive rise'
        )
    return start, depth


def warn_of_well(well: Any, display: Mapping[str, DisplayUnit]) -> None:
    """`well` is a `CaseSolution`. Each warning quotes the first case that it is about."""

    def warn(subject: str, flags: Values, value: Values, key: str, message: str) -> None:
        flags, value = np.broadcast_arrays(flags, value)
        if flags.any():
            amount = f"{figure(value[flags][0] / display[key].size)} {display[key].label}"
            warn_that(subject, message.format(amount), int(flags.sum()))

    rise = _rise(well.line.elements)
    for side, gap in (("below", -rise), ("above", rise)):
        message = (
            f"The well's path ends {{}} {side} where it began, so the standpipe pressure and the "
            "ECD are not those of a well that returns to the surface. Check each pipe's rise."
        )
        warn("a well's path", gap > _RIG_HEIGHT, gap, "length", message)
    message = (
        "The standpipe pressure of {} is down to a vacuum: the well falls freely. The string does "
        "not stay full, and more returns than is pumped. Check the rises, or raise the flow or the "
        "back_pressure."
    )
    standpipe = well.standpipe_pressure
    falls = standpipe + ATMOSPHERE < well.vapour_pressure + 1e-3
    warn("a standpipe", falls, standpipe, "pressure", message)
    message = (
        "The flow is reversed and nothing pushes it down the annulus, so the ECD of {} is below "
        "the mud's density. To circulate in reverse, give the pump's pressure as back_pressure."
    )
    ecd = well.equivalent_circulating_density
    warn(
        "reversed flow", (well.flow_rate < 0) & (ecd < well.fluid.density), ecd, "density", message
    )


def _rise(elements: Any) -> Values:
    return sum(getattr(element, "rise", 0.0) for element in elements)
