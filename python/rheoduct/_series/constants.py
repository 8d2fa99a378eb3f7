"""Families of similar sections, and series over them that do not follow the flow."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple, Protocol

import numpy as np

from rheoduct import _core
from rheoduct._sections import Section
from rheoduct._series.boxes import MOST_LISTED, bounds_of, cover, distinct_cases, inside
from rheoduct._series.description import (
    MOST_OUTER_DEGREES,
    ZERO,
    Box,
    PerCase,
    Piece,
    Series,
    constant_piece,
    free_axes,
    piece_of,
)
from rheoduct._series.polynomial import MOST_DEGREES, Axis, fit
from rheoduct._series.solver import accuracy_for
from rheoduct._support.convert import Array

# About the solves that a constant series takes, by the number of variables that vary.
_SOLVES = (1, 20, 100, 500, 1500)


class SimilarSections(NamedTuple):
    """The sections that differ from one another only in their shape parameters."""

    example: Section
    names: tuple[str, ...]
    isa: int  # Instruction sets may round differently, so each has its own series.

    def at(self, variables: Sequence[PerCase]) -> Section:
        """The section whose shape parameters are the last of `variables`."""
        own = variables[len(variables) - len(self.names) :]
        return self.example._similar(**dict(zip(self.names, own, strict=True)))


def sections_like(section: Section, plastic: bool = False) -> tuple[SimilarSections, list[PerCase]]:
    """The section's family, and its variables there. `plastic` is for a yield stress."""
    shape = section._plastic_shape_parameters() if plastic else section._shape_parameters()
    example = section._similar(**dict.fromkeys(shape, 0.5))
    return SimilarSections(example, tuple(shape), _core.current_isa()), list(shape.values())


class Constants(Protocol):
    """A smooth function of shape parameters alone. It must hash, for the caches."""

    @property
    def sections(self) -> SimilarSections: ...

    def solve(self, variables: Sequence[PerCase], rtol: float) -> Array: ...

    def __hash__(self) -> int: ...


def constant_series(family: Constants, variables: Sequence[PerCase]) -> Series:
    """A solve for each case if they are few, and otherwise a polynomial through solves."""
    bounds = bounds_of(variables)
    exact = family.sections.example._is_one_dimensional()
    most = [MOST_LISTED] * len(_SOLVES) if exact else _SOLVES
    if bounds is not None and (listed := distinct_cases(variables, bounds, most)):
        cases, which = listed
        values = _solved(family, cases.shape, cases.tobytes())[which]
        return Series([ZERO], variables, threshold=values if which.ndim else float(values))
    pieces, piece = cover(variables, partial(_fitted, family), _SOLVES)
    return Series(pieces, variables, piece)


@lru_cache(maxsize=256)
def _solved(family: Constants, shape: tuple[int, int], cases: bytes) -> Array:
    variables = list(np.frombuffer(cases).reshape(shape).T)
    values = family.solve(variables, accuracy_for(family.sections.example).direct)
    return np.broadcast_to(values, shape[:1])


@lru_cache(maxsize=256)
def _fitted(family: Constants, box: Box) -> Piece | None:
    accuracy = accuracy_for(family.sections.example)
    free = len(free_axes(box))
    if not free:
        return constant_piece(float(family.solve([x for x, _ in box], accuracy.direct)))

    def sample(points: Array) -> tuple[Array, float]:
        return family.solve(inside(box, points), accuracy.node), 1.0

    axes = [Axis(MOST_DEGREES if free == 1 else MOST_OUTER_DEGREES)] * free
    polynomial = fit(sample, axes, accuracy.fit)
    return None if polynomial is None else piece_of(polynomial, box)


def clear_constants() -> None:
    _solved.cache_clear()
    _fitted.cache_clear()
