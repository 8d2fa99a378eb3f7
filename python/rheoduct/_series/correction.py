"""The series of a fluid in a section: what it follows, and the solves that it is fitted to."""

import dataclasses
import math
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._sections import KINK, Section, finite_log
from rheoduct._series import yielding
from rheoduct._series.boxes import corners, cover, inside
from rheoduct._series.constants import (
    SimilarSections,
    clear_constants,
    constant_series,
    sections_like,
)
from rheoduct._series.description import (
    MOST_OUTER_DEGREES,
    ZERO,
    Box,
    PerCase,
    Piece,
    Series,
    free_axes,
    piece_of,
)
from rheoduct._series.polynomial import MOST_DEGREES, NODES, Axis, Sampler, fit
from rheoduct._series.roots import rising_root
from rheoduct._series.solver import SMOOTH, Accuracy, accuracy_for, solved_correction, threshold_of
from rheoduct._series.stretch import REACH, Stretch, stretch_along_bend
from rheoduct._support.convert import Array

# Up to this many different cases get a series each, by the number of variables that vary.
_MOST_ALONE = (1, 5, 20, 64, 200)
_MOST_LAYERS = 32
# The role of a fluid's viscosity at infinite shear, and the name of its shape parameter.
_FLOOR = "floor"
# In 1/s. A tabulated curve ends a little above it.
_FASTEST_TABULATED = 1e11


class Course(Enum):
    """What a series follows along the flow curve."""

    CONSTANT = auto()  # Nothing.
    BEND = auto()  # The fluid's own z.
    FLOOR = auto()  # z, and the share η∞Γ/τw that a floor of viscosity has of the stress.
    YIELD = auto()  # A root of τy/τw.


class Family(NamedTuple):
    """Its variables are the logarithms of the fluid's shape parameters, and then the section's."""

    course: Course
    example: Fluid
    names: tuple[str, ...]
    sections: SimilarSections
    accuracy: Accuracy
    end: float  # The z of a constant series; the widest margin of one above a yield stress.

    @property
    def root(self) -> float:
        """The power of τy/τw. Far above its yield stress a model is a power law, but another curve
        may bend again, and a square root would squeeze all of that against 0."""
        return 1 / 16 if self.accuracy.fit.rough else 1 / 2

    def fluid(self, variables: Sequence[PerCase], z: PerCase, floor: PerCase = 0.0) -> Fluid:
        shape: dict[str, PerCase]
        shape = {name: np.exp(x) for name, x in zip(self.names, variables, strict=False)}
        if self.course is Course.FLOOR:
            shape[_FLOOR] = floor
        return self.example._similar_at(z, **shape)

    def solve(self, variables: Sequence[PerCase], rtol: float) -> Array:
        fluid = self.fluid(variables, self.end)
        return solved_correction(self.sections.at(variables), fluid, 1.0, rtol)


def section_series(fluid: Fluid, section: Section, spans: bool = False) -> Series:
    """The correction at every flow. With `spans`, its pieces cover what lies between the cases."""
    if fluid._is_one_case and section._is_one_case:
        return _series_of_one_case(fluid, section, _core.current_isa())
    return _series(fluid, section, (1, 0, 0, 0, 0) if spans else _MOST_ALONE)


def threshold_series(fluid: Fluid, section: Section) -> Series:
    """The correction at the start of flow alone, which takes no solve."""
    return Series([ZERO], threshold=threshold_of(section) if np.any(fluid._yield_stress()) else 0.0)


def clear_caches() -> None:
    _series_of_one_case.cache_clear()
    _fitted.cache_clear()
    clear_constants()


@lru_cache(maxsize=256)
def _series_of_one_case(fluid: Fluid, section: Section, isa: int) -> Series:
    return _series(fluid, section)


def _series(fluid: Fluid, section: Section, most_alone: Sequence[int] = _MOST_ALONE) -> Series:
    shape, bend = fluid._shape_parameters(), fluid._bend()
    example = fluid._similar_at(0.0, **dict.fromkeys(shape, 0.5))
    plastic = bool(np.any(yield_stress := fluid._yield_stress()))
    sections, section_variables = sections_like(section, plastic)
    accuracy = accuracy_for(section, None if bend is None else fluid)

    course, end = Course.BEND, 0.0
    if bend is None:
        course = Course.CONSTANT
    elif plastic:
        course, end = Course.YIELD, math.inf
        if accuracy.fit.rough:
            end = math.log(np.max(fluid._wall(_FASTEST_TABULATED)[0]) / yield_stress)
    elif np.any(shape.get(_FLOOR, 0)) and any(np.size(x) > 1 for x in shape.values()):
        # The bend onto a floor of viscosity would move along z from case to case, which takes
        # very many terms. In the floor's share of the stress it stands still.
        course = Course.FLOOR
        del shape[_FLOOR]
        if section._is_one_dimensional():
            accuracy = SMOOTH  # Each digit more would cost every step of a line's iterations.
    elif np.size(bend[0]) and np.isinf(least := np.min(bend[0])) and least == np.max(bend[0]):
        # No flow reaches the bend, as when a time constant or a yield stress is zero.
        course, end = Course.CONSTANT, math.copysign(REACH, least)

    family = Family(course, example, tuple(shape), sections, accuracy, end)
    variables = [*map(finite_log, shape.values()), *section_variables]
    if bend is None or course is Course.CONSTANT:
        return constant_series(family, variables)
    kink = len(shape) + sections.names.index(KINK) if KINK in sections.names else None
    pieces, piece = cover(variables, partial(_fitted, family), most_alone, kink)
    if course is Course.YIELD:
        place = finite_log(yield_stress), family.root
        return Series(pieces, variables, piece, "stress", *place, threshold_of(section))
    ln_floor = finite_log(_floor_of(fluid)) if course is Course.FLOOR else None
    return Series(pieces, variables, piece, "rate", *bend, ln_floor=ln_floor)


@lru_cache(maxsize=256)
def _fitted(family: Family, box: Box) -> Piece | None:
    sample: Sampler
    outer = [Axis(MOST_OUTER_DEGREES) for _ in free_axes(box)]
    if family.course is Course.YIELD:
        # Near the start of flow, layers that thin at different rates make c steep on a mesh.
        meshed = not family.sections.example._is_one_dimensional()
        width = 0.16 if meshed else 8.0
        stretch = Stretch(math.exp(-family.root * family.end), 1.0, 1.0, width * family.root)
        sample = partial(_above_yield, family, box, stretch, {})
        if meshed:
            # The kinks of a section's law hardly move with the fluid's own shape.
            for k, axis in enumerate(free_axes(box[: len(family.names)])):
                outer[k] = outer[k]._replace(decay=min((box[axis][1] - box[axis][0]) / 4, 1))
            if len(outer) > 1:
                sample = yielding.Sliced(sample, partial(_margin_at, family, stretch), outer)
    else:
        fluids = partial(family.fluid, corners(box[: len(family.names)]))
        stretch = stretch_along_bend(fluids, family.accuracy.fit.goal)
        sample = partial(_along_bend, family, box, stretch)
    flow = [MOST_DEGREES, _MOST_LAYERS] if family.course is Course.FLOOR else [MOST_DEGREES]
    polynomial = fit(sample, [*map(Axis, flow), *outer], family.accuracy.fit)
    return None if polynomial is None else piece_of(polynomial, box, stretch)


def _along_bend(family: Family, box: Box, stretch: Stretch, points: Array) -> tuple[Array, float]:
    has_floor = family.course is Course.FLOOR
    variables, z = inside(box, points[:, 1 + has_floor :]), stretch(points[:, 0])
    floor = _floor_with_share(family, variables, z, (points[:, 1] + 2) / 4) if has_floor else 0.0
    fluid, section = family.fluid(variables, z, floor), family.sections.at(variables)
    return solved_correction(section, fluid, 1.0, family.accuracy.node), 1.0


def _floor_of(fluid: Fluid) -> Array:
    """η∞, of a fluid that has a shape parameter for it."""
    fields = dataclasses.fields(fluid)  # type: ignore[arg-type]
    return np.asarray(
        next(getattr(fluid, f.name) for f in fields if f.metadata.get("role") == _FLOOR)
    )


def _floor_with_share(family: Family, variables: list[PerCase], z: Array, wanted: Array) -> Array:
    """The odds of the floor's share of the stress are nearly proportional to the floor's own."""

    def ln_odds(share: Array) -> Array:
        return np.asarray(np.log(share) - np.log1p(-share))

    def trial(x: Array) -> tuple[Array, NDArray[np.bool_]]:
        fluid = family.fluid(variables, z, 1 / (1 + np.exp(-x)))
        share = np.minimum(_floor_of(fluid) / fluid._wall(1.0)[0], 1)
        return ln_odds(wanted) - ln_odds(share), np.abs(share - wanted) > 1e-9

    with np.errstate(divide="ignore"):
        x = rising_root(trial, ln_odds(wanted), "a viscosity at infinite shear to solve for")
    return np.asarray(1 / (1 + np.exp(-x)))


def _margin_at(family: Family, stretch: Stretch, place: Array) -> Array:
    least = math.exp(-family.root * yielding.WIDEST)
    return np.asarray(-np.log(np.maximum(stretch(place), least)) / family.root)


def _above_yield(
    family: Family, box: Box, stretch: Stretch, solved: dict[bytes, float], points: Array
) -> tuple[Array, PerCase]:
    def solve(margin: Array, rtol: PerCase) -> Array:
        """Points near the start of flow share their solves, which are the dearest."""
        cases = np.column_stack(np.broadcast_arrays(margin, rtol, *points.T[1:]))
        keys = [case.tobytes() for case in cases]
        new = {key: k for k, key in enumerate(keys) if key not in solved and margin[k] > 0}
        if new:
            chosen = cases[list(new.values())]
            margin, rtol, variables = chosen[:, 0], chosen[:, 1], inside(box, chosen[:, 2:])
            # A model's z is the logarithm of its viscous stress over its yield stress.
            z = 0.0 if family.accuracy.fit.rough else np.log(np.expm1(margin))
            fluid = family.fluid(variables, z)
            rate = yielding.rate_at_margin(fluid, margin)
            values = solved_correction(family.sections.at(variables), fluid, rate, rtol)
            solved.update(zip(new, values.tolist(), strict=True))
        return np.array([solved.get(key, np.nan) for key in keys])

    margin = _margin_at(family, stretch, points[:, 0])
    if family.sections.example._is_one_dimensional():
        return np.where(margin > 0, solve(margin, family.accuracy.node), 0.0), 1.0
    threshold = threshold_of(family.sections.at(inside(box, points[:, 1:])))
    tolerance = partial(yielding.node_tolerance, family.accuracy.node)
    # This node stands at a margin of about 0.04, and is solved in any case.
    anchor = float(_margin_at(family, stretch, NODES[5:6])[0])
    values = yielding.corrections(solve, margin, threshold, tolerance, anchor)
    near = np.exp(threshold - values - margin) > yielding.NEAR_THRESHOLD
    return values, np.where(near, yielding.LENIENCY, 1.0)
