"""A family of sections as the variables of a series, and how closely it is solved and fitted."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._fluids.model import Model
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Values
from rheoduct.duct import _table
from rheoduct.duct._cover import MOST_LISTED, bounds_of, cover, distinct_cases
from rheoduct.duct._interpolation import ByDoubling, TermByTerm
from rheoduct.duct._polynomial import MOST_TERMS
from rheoduct.duct._table import MOST_OUTER_TERMS, ZERO, Box, Kind, Piece, Series


class Accuracy(NamedTuple):
    direct: float  # The solver's tolerance for a result.
    node: float  # Tighter, because a fit would take the solver's scatter for detail and chase it.
    method: TermByTerm | ByDoubling


# The budgets keep a line's cost within three times that of a round pipe.
ONE_DIMENSIONAL = Accuracy(1e-10, 1e-10, TermByTerm(1e-10, 2e-6, 1200, 20_000))
ONE_DIMENSIONAL_PLASTIC = Accuracy(1e-10, 1e-10, TermByTerm(1e-10, 2e-6, 600, 20_000))
SMOOTH = Accuracy(1e-6, 5e-7, TermByTerm(2e-6, 4e-6, 1500, 20_000))
PLASTIC = Accuracy(1e-4, 4e-5, ByDoubling(1.5e-4, 4e-4, 20_000))
# For a curve that has no formula, and may have kinks or scatter.
TABULATED_ONE_DIMENSIONAL = Accuracy(1e-6, 1e-6, ByDoubling(1e-7, 3e-3, 20_000))
TABULATED = Accuracy(1e-6, 2e-6, ByDoubling(1.5e-5, 3e-3, 20_000))
TABULATED_PLASTIC = Accuracy(1e-4, 4e-5, ByDoubling(1.5e-4, 3e-3, 20_000))
# Below this d ln τ / d ln γ̇ the solver treats a curve as it does a yield stress.
_NEARLY_FLAT = 0.12

# About the solves that a constant series takes, by the number of variables that vary.
_SOLVES = (1, 20, 100, 500, 1500)


class Sections(NamedTuple):
    """The sections that differ from one another only in their shape parameters."""

    example: Section
    names: tuple[str, ...]
    isa: int  # Instruction sets may round differently, so each has its own series.

    def at(self, variables: Sequence[Values]) -> Section:
        """The section whose shape parameters are the last of `variables`."""
        own = variables[len(variables) - len(self.names) :]
        return self.example._similar(**dict(zip(self.names, own, strict=True)))


def sections_like(section: Section, plastic: bool = False) -> tuple[Sections, list[Values]]:
    """The section's family, and its variables there. `plastic` is for a yield stress."""
    shape = section._plastic_shape_parameters() if plastic else section._shape_parameters()
    example = section._similar(**dict.fromkeys(shape, 0.5))
    return Sections(example, tuple(shape), _core.current_isa()), list(shape.values())


def accuracy_for(section: Section, fluid: Fluid | None = None) -> Accuracy:
    """Without a fluid, for a power law."""
    formula = fluid is None or isinstance(fluid, Model)
    plastic = fluid is not None and np.any(fluid._yield_stress())
    if section._is_one_dimensional():
        if not formula:
            return TABULATED_ONE_DIMENSIONAL
        return ONE_DIMENSIONAL_PLASTIC if plastic else ONE_DIMENSIONAL
    if plastic or (fluid is not None and _is_nearly_flat(fluid)):
        return PLASTIC if formula else TABULATED_PLASTIC
    return SMOOTH if formula else TABULATED


def _is_nearly_flat(fluid: Fluid) -> bool:
    """Anywhere, at the least of the shape parameters. A yield stress of zero does not count."""
    shape = fluid._shape_parameters()
    least = {name: np.fmin.reduce(x, axis=None, initial=1.0) for name, x in shape.items()}
    similar = fluid._similar_at(np.linspace(-20, 20, 41 if shape else 801), **least)
    if np.any(similar._yield_stress()):
        return False
    return bool(np.any(similar._on_curve("slope", 1.0) < _NEARLY_FLAT))


class Constants(Protocol):
    """A smooth function of shape parameters alone. It must hash, for the caches."""

    @property
    def sections(self) -> Sections: ...

    def solve(self, variables: Sequence[Values], rtol: float) -> Array: ...

    def __hash__(self) -> int: ...


def constant_series(family: Constants, variables: Sequence[Values]) -> Series:
    """A solve for each case if they are few, and otherwise a polynomial through solves."""
    bounds = bounds_of(variables)
    exact = family.sections.example._is_one_dimensional()
    most = [MOST_LISTED] * len(_SOLVES) if exact else _SOLVES
    if bounds is not None and (listed := distinct_cases(variables, bounds, most)):
        cases, which = listed
        values = _solved(family, cases.shape, cases.tobytes())[which]
        added = values if which.ndim else float(values)
        return _table.series(Kind.CONSTANT, [ZERO], variables, threshold=added)
    pieces, piece = cover(variables, lambda box: _fitted(family, box), _SOLVES)
    return _table.series(Kind.CONSTANT, pieces, variables, piece=piece)


@lru_cache(maxsize=256)
def _solved(family: Constants, shape: tuple[int, int], cases: bytes) -> Array:
    variables = list(np.frombuffer(cases).reshape(shape).T)
    values = family.solve(variables, accuracy_for(family.sections.example).direct)
    return np.broadcast_to(values, shape[:1])


@lru_cache(maxsize=256)
def _fitted(family: Constants, box: Box) -> Piece | None:
    accuracy = accuracy_for(family.sections.example)
    free = len(_table.free_axes(box))
    if not free:
        return _table.packed_constant(float(family.solve([x for x, _ in box], accuracy.direct)))

    def sample(points: Array) -> tuple[Array, float]:
        return family.solve(_table.inside(box, points), accuracy.node), 1.0

    lengths = [MOST_TERMS] if free == 1 else [MOST_OUTER_TERMS] * free
    polynomial = accuracy.method.fit(sample, lengths)
    return None if polynomial is None else _table.packed(polynomial, box)


def clear_constants() -> None:
    _solved.cache_clear()
    _fitted.cache_clear()
