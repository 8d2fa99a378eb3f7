"""The laminar law of any fluid in any section, as a correction to that of a round pipe.

The correction is ``c = ln(τw in the section / τw in the pipe)`` at the same ``Γ = 8V/D_h``. It is
small and smooth, and depends only on the shape parameters of the fluid and the section, and on
where the flow stands on the flow curve. Unlike a direct solve, a series for it is one smooth
function of the flow, which can be inverted exactly.
"""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Values
from rheoduct.duct import _family, _solver, _table
from rheoduct.duct._along import REACH, rate_at_share, stretch_along_bend, stretch_along_share
from rheoduct.duct._cover import LN_ZERO, cover
from rheoduct.duct._family import Sections, accuracy_for, constant_series, sections_like
from rheoduct.duct._interpolation import MOST_TERMS, interpolate
from rheoduct.duct._table import MOST_OUTER_TERMS, Box, Kind, Series, Stretch

# Up to this many different cases get a series each, by the number of variables that vary.
_MOST_ALONE = (1, 4, 16, 48, 128)
# Where the yield stress takes more than this share of the gradient, the error may be larger.
_NEAR_THRESHOLD, _LENIENCY = 0.9, 8.0


class _Family(NamedTuple):
    """Its variables are the logarithms of the fluid's shape parameters, and then the section's."""

    example: Fluid
    names: tuple[str, ...]
    sections: Sections
    z: float = 0.0  # Where the fluids of a constant series stand.

    def fluid(self, variables: Sequence[Values], z: Values) -> Fluid:
        shape = {name: np.exp(x) for name, x in zip(self.names, variables, strict=False)}
        return self.example._similar_at(z, **shape)

    def solve(self, variables: Sequence[Values], rtol: float) -> Array:
        return _correction(self.fluid(variables, self.z), self.sections.at(variables), 1.0, rtol)


def section_series(fluid: Fluid, section: Section) -> Series:
    """The correction's series. `fluid` has the flow curve, and all parameters are plain arrays."""
    if fluid._is_one_case and section._is_one_case:
        return _series_of_one_case(fluid, section, _core.current_isa())
    return _series(fluid, section)


def clear_caches() -> None:
    _series_of_one_case.cache_clear()
    _piece.cache_clear()
    _family.clear_constants()


@lru_cache(maxsize=256)
def _series_of_one_case(fluid: Fluid, section: Section, isa: int) -> Series:
    return _series(fluid, section)


def _series(fluid: Fluid, section: Section) -> Series:
    shape = fluid._shape_parameters()
    sections, section_variables = sections_like(section)
    family = _Family(fluid._similar_at(0.0, **dict.fromkeys(shape, 0.5)), tuple(shape), sections)
    variables = [*map(_logarithm, shape.values()), *section_variables]

    if (bend := fluid._bend()) is None:
        return constant_series(family, variables)
    if np.any(yield_stress := fluid._yield_stress()):
        kind = Kind.YIELD
        columns = {"offset": _logarithm(yield_stress), "threshold": _threshold(section)}
    else:
        offset, scale = bend
        if np.size(offset) and np.isinf(end := np.min(offset)) and end == np.max(offset):
            # No flow reaches the bend, as when a time constant or a yield stress is zero.
            return constant_series(family._replace(z=float(np.sign(end)) * REACH), variables)
        kind, columns = Kind.BEND, {"offset": offset, "scale": scale}
    pieces, piece = cover(variables, partial(_piece, family, kind), _MOST_ALONE)
    return _table.series(kind, pieces, variables, piece=piece, **columns)


def _logarithm(values: Values) -> Values:
    with np.errstate(divide="ignore"):
        result = np.log(values)
    return np.maximum(result, LN_ZERO, out=result) if result.ndim else max(float(result), LN_ZERO)


def _threshold(section: Section) -> Values:
    """c at the start of flow."""
    if section._is_one_dimensional():
        return 0.0
    return _logarithm(section._cheeger() * section._geometry().hydraulic_diameter / 4)


def _correction(fluid: Fluid, section: Section, rate: Values, rtol: float) -> Array:
    stress = _solver.wall_stress(section._shape(), fluid, rate / 8, rtol).stress
    return np.asarray(np.log(stress / fluid._wall(np.asarray(rate))[0]))


@lru_cache(maxsize=256)
def _piece(family: _Family, kind: Kind, box: Box) -> Array | None:
    accuracy = accuracy_for(family.sections.example, kind is Kind.YIELD)
    if kind is Kind.YIELD:
        stretch, sample = stretch_along_share(family.sections.example), _sample_share
    else:
        fluids = partial(family.fluid, _table.corners(box[: len(family.names)]))
        stretch, sample = stretch_along_bend(fluids, accuracy.effort.goal), _sample_bend
    polynomial = interpolate(
        partial(sample, family, box, stretch, accuracy.node),
        [MOST_TERMS, *[MOST_OUTER_TERMS] * len(_table.free_axes(box))],
        accuracy.effort,
    )
    return None if polynomial is None else _table.packed(polynomial, box, stretch)


def _sample_bend(
    family: _Family, box: Box, stretch: Stretch, rtol: float, points: Array
) -> tuple[Array, Values]:
    variables = _table.inside(box, points[:, 1:])
    fluid = family.fluid(variables, stretch(points[:, 0]))
    return _correction(fluid, family.sections.at(variables), 1.0, rtol), 1.0


def _sample_share(
    family: _Family, box: Box, stretch: Stretch, rtol: float, points: Array
) -> tuple[Array, Values]:
    variables = _table.inside(box, points[:, 1:])
    section, share = family.sections.at(variables), stretch(points[:, 0]) ** 2
    at_rest = share == 1
    fluid, rate = rate_at_share(partial(family.fluid, variables), np.where(at_rest, 0.5, share))
    moving = _correction(fluid, section, np.where(at_rest, np.nan, rate), rtol)
    threshold = _threshold(section)
    values = np.where(at_rest, threshold, moving)
    if section._is_one_dimensional():
        return values, 1.0
    return values, np.where(share * np.exp(threshold - values) > _NEAR_THRESHOLD, _LENIENCY, 1.0)
