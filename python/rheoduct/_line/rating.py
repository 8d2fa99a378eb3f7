"""What a pipe may hold, and the pressures that it has to hold while nothing flows."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from rheoduct._line.elements import Element
from rheoduct._line.elements.run import Run
from rheoduct._line.ends import Ends
from rheoduct._line.layout import runs_of
from rheoduct._support.arrays import elementwise
from rheoduct._support.constants import ATMOSPHERE, STANDARD_GRAVITY
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import POSITIVE, checked, reject
from rheoduct._support.plain import Plain


class RatingMargin(NamedTuple):
    """How far a line's pressure stays below its ratings: the result of `Line.rating_margin`.

    Each is the least over the line, in Pa. It is negative where a rating is exceeded, and infinite
    if no pipe has one.

    Attributes
    ----------
    least : float or array
        The least of the three below.
    in_flow : float or array
        At the given flow.
    at_rest : float or array
        With the pumps off, and the line standing full up to its highest point.
    at_shut_off : float or array
        With the pumps running against a shut outlet. Infinite if there is no pump.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(1000, rd.Circle(0.2), rise=-100, rating=6e5)])
    >>> round(line.rating_margin(rd.Newtonian(viscosity=1e-3, density=1000), 0.05).at_rest)
    -380665
    """

    least: Values
    in_flow: Values
    at_rest: Values
    at_shut_off: Values


def pressure_rating(
    outer_diameter: Numbers,
    wall_thickness: Numbers,
    allowed_stress: Numbers,
    *,
    plastic: bool = False,
) -> Values:
    """The gauge pressure that a pipe's wall may hold, for the ``rating`` of a `Pipe` or a `Route`.

    For steel it is Barlow's ``2 S t/D``. For plastic the stress is taken at the middle of the wall,
    which gives ``2 S/(SDR − 1)`` with ``SDR = D/t``.

    Parameters
    ----------
    outer_diameter : float or array
        D in m, positive.
    wall_thickness : float or array
        t in m, below half the diameter. Take off any allowance for corrosion first.
    allowed_stress : float or array
        The hoop stress S in Pa, with the design factor in it. PE100 with water at 20 °C has 8 MPa.
    plastic : bool
        Whether to use the formula for plastic pipe.

    Returns
    -------
    float or array
        In Pa.

    Raises
    ------
    ValueError
        For an argument outside its range.

    Examples
    --------
    >>> round(pressure_rating(0.110, 0.010, 8e6, plastic=True))
    1600000
    """
    given = {"outer_diameter": outer_diameter, "wall_thickness": wall_thickness}
    units = dict.fromkeys(given, "m") | {"allowed_stress": "Pa"}
    return elementwise(partial(_rating, plastic), given | {"allowed_stress": allowed_stress}, units)


def _rating(plastic: bool, diameter: Array, thickness: Array, stress: Array) -> Array:
    diameter = checked("outer_diameter", POSITIVE, diameter)
    thickness = checked("wall_thickness", POSITIVE, thickness)
    solid = thickness >= diameter / 2
    thickness = reject("wall_thickness", thickness, solid, "below half the outer diameter")
    stress = checked("allowed_stress", POSITIVE, stress)
    return 2 * stress * thickness / (diameter - plastic * thickness)


class Standing(NamedTuple):
    """The gauge pressures at the inlet of a rated pipe while nothing flows."""

    number: int
    run: Run
    at_rest: Plain
    at_shut_off: Plain  # -inf if the line has no pump.


def standing(
    elements: tuple[Element, ...], density: Plain, ends: Ends, drop: Plain
) -> Iterator[Standing]:
    """At rest the highest point is open to the air, unless the outlet's pressure is the greater.

    At shut-off the inlet keeps the pressure that it has in flow, or the atmosphere's if that is not
    known. A yield stress is left out: it may hold a pressure, but cannot be relied on to.
    """
    weight = density * STANDARD_GRAVITY
    height: Plain = 0.0
    top: Plain = 0.0
    for run in runs_of(elements):
        top, height = np.maximum(top, height + run._relief()[1]), height + run.rise
    rest = np.maximum(ends.vapour_pressure - ATMOSPHERE, 0) + weight * top
    shut = 0.0 if ends.inlet_pressure is None else ends.inlet_pressure - ATMOSPHERE
    if ends.outlet_pressure is not None:
        rest = np.maximum(rest, ends.outlet_pressure - ATMOSPHERE + weight * height)
    if not any(element._drives for element in elements):
        shut = -np.inf
    elif ends.outlet_pressure is not None:
        shut = drop + (ends.outlet_pressure - ATMOSPHERE)
    for number, element in enumerate(elements):
        if isinstance(element, Run):
            if element._is_rated:
                yield Standing(number, element, rest, shut)
            rest, shut = rest - weight * element.rise, shut - weight * element.rise
        elif element._drives:
            shut = shut + element._shut_off_pressure(density)


def standing_margins(
    elements: tuple[Element, ...], density: Plain, ends: Ends, drop: Plain
) -> tuple[Plain, Plain]:
    """The least margins of a line at rest and at shut-off."""
    at_rest: Plain = np.inf
    at_shut_off: Plain = np.inf
    for pipe in standing(elements, density, ends, drop):
        allowed = pipe.run.rating + density * (STANDARD_GRAVITY * pipe.run._relief()[0])
        at_rest = np.minimum(at_rest, allowed - pipe.at_rest)
        at_shut_off = np.minimum(at_shut_off, allowed - pipe.at_shut_off)
    return at_rest, at_shut_off


def margins_along(
    elements: tuple[Element, ...],
    density: Plain,
    ends: Ends,
    drop: Plain,
    pipes: dict[int, slice],
    elevation: Array,
    pressure: Array,
) -> Array:
    """In flow, at rest and at shut-off, at each point. Where two pipes meet, the lesser holds."""
    margins = np.full((3, *pressure.shape), np.inf)
    for number, run, *at_inlet in standing(elements, density, ends, drop):
        along = pipes[number]
        lifted = density * STANDARD_GRAVITY * (elevation[along] - elevation[along][0])
        states = pressure[along] - ATMOSPHERE, *(start - lifted for start in at_inlet)
        for margin, gauge in zip(margins, states, strict=True):
            margin[along] = np.minimum(margin[along], run.rating - gauge)
    return np.where(np.isnan(pressure), np.nan, margins)
