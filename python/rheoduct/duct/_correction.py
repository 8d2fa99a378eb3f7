"""Solves for a section's correction to the round pipe's wall stress, and fits it over a box."""

import dataclasses
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Values
from rheoduct.duct import _solver, _table, _yielding
from rheoduct.duct._along import stretch_along_bend, stretch_along_share
from rheoduct.duct._family import Accuracy, Sections
from rheoduct.duct._polynomial import MOST_TERMS, Sampler
from rheoduct.duct._table import MOST_LAYERS, MOST_OUTER_TERMS, Box, Kind, Piece, Stretch

# The role of a fluid's viscosity at infinite shear, and the name of its shape parameter.
FLOOR = "floor"
# Where the yield stress takes more than this share of the gradient, the error may be larger.
_NEAR_THRESHOLD, _LENIENCY = 0.9, 6.0


class Family(NamedTuple):
    """Its variables are the logarithms of the fluid's shape parameters, and then the section's."""

    kind: Kind
    example: Fluid
    names: tuple[str, ...]
    sections: Sections
    accuracy: Accuracy
    z: float  # Where the fluids of a constant series stand.

    def fluid(self, variables: Sequence[Values], z: Values, floor: Values = 0.0) -> Fluid:
        shape = {name: np.exp(x) for name, x in zip(self.names, variables, strict=False)}
        if self.kind is Kind.FLOOR:
            shape[FLOOR] = floor
        return self.example._similar_at(z, **shape)

    def solve(self, variables: Sequence[Values], rtol: float) -> Array:
        return correction(self.fluid(variables, self.z), self.sections.at(variables), 1.0, rtol)


def floor_of(fluid: Fluid) -> Values:
    """η∞, of a fluid that has a shape parameter for it."""
    fields = dataclasses.fields(fluid)  # type: ignore[arg-type]
    return next(getattr(fluid, f.name) for f in fields if f.metadata.get("role") == FLOOR)


def threshold_of(section: Section) -> Values:
    """The correction at the start of flow."""
    if section._is_one_dimensional():
        return 0.0
    return np.log(section._cheeger() * section._geometry().hydraulic_diameter / 4)


@lru_cache(maxsize=256)
def piece_of(family: Family, box: Box) -> Piece | None:
    _, rtol, method = family.accuracy
    sample: Sampler
    if family.kind is Kind.YIELD:
        stretch = stretch_along_share(family.sections.example)
        sample = partial(_above_yield, family, box, stretch, rtol, {})
    else:
        fluids = partial(family.fluid, _table.corners(box[: len(family.names)]))
        stretch = stretch_along_bend(fluids, method.goal)
        sampler = _above_floor if family.kind is Kind.FLOOR else _along_bend
        sample = partial(sampler, family, box, stretch, rtol)
    flow = [MOST_TERMS, MOST_LAYERS] if family.kind is Kind.FLOOR else [MOST_TERMS]
    polynomial = method.fit(sample, flow + [MOST_OUTER_TERMS] * len(_table.free_axes(box)))
    return None if polynomial is None else _table.packed(polynomial, box, stretch)


def correction(fluid: Fluid, section: Section, rate: Values, rtol: Values) -> Array:
    stress = _solver.wall_stress(section._shape(), fluid, rate / 8, rtol).stress
    return np.asarray(np.log(stress / fluid._wall(rate)[0]))


def _along_bend(
    family: Family, box: Box, stretch: Stretch, rtol: float, points: Array
) -> tuple[Array, Values]:
    variables = _table.inside(box, points[:, 1:])
    fluid = family.fluid(variables, stretch(points[:, 0]))
    return correction(fluid, family.sections.at(variables), 1.0, rtol), 1.0


def _above_floor(
    family: Family, box: Box, stretch: Stretch, rtol: float, points: Array
) -> tuple[Array, Values]:
    variables, z = _table.inside(box, points[:, 2:]), stretch(points[:, 0])
    floor = wanted = (points[:, 1] + 2) / 4
    # The odds of the floor's share of the stress are nearly proportional to the floor's own.
    for _ in range(100):
        fluid = family.fluid(variables, z, floor)
        share = np.minimum(floor_of(fluid) / fluid._wall(1.0)[0], 1)
        if not np.any(open_ := np.abs(share - wanted) > 1e-9):
            break
        more, less = floor * wanted * (1 - share), (1 - floor) * (1 - wanted) * share
        floor = np.divide(more, more + less, out=floor.copy(), where=open_ & (more + less > 0))
    return correction(fluid, family.sections.at(variables), 1.0, rtol), 1.0


def _above_yield(
    family: Family,
    box: Box,
    stretch: Stretch,
    rtol: float,
    solved: dict[bytes, float],
    points: Array,
) -> tuple[Array, Values]:
    def solve(margin: Array, tolerance: Values) -> Array:
        """Points near the start of flow share their solves, which are the dearest."""
        cases = np.column_stack(np.broadcast_arrays(margin, tolerance, *points.T[1:]))
        keys = [case.tobytes() for case in cases]
        new = {key: k for k, key in enumerate(keys) if key not in solved and margin[k] > 0}
        if new:
            chosen = cases[list(new.values())]
            variables = _table.inside(box, chosen[:, 2:])
            fluid, rate = _yielding.rate_at_margin(partial(family.fluid, variables), chosen[:, 0])
            values = correction(fluid, family.sections.at(variables), rate, chosen[:, 1])
            solved.update(zip(new, values.tolist(), strict=True))
        return np.array([solved.get(key, np.nan) for key in keys])

    margin = -2 * np.log(np.maximum(stretch(points[:, 0]), np.exp(-_yielding.WIDEST / 2)))
    if family.sections.example._is_one_dimensional():
        return np.where(margin > 0, solve(margin, rtol), 0.0), 1.0
    threshold = threshold_of(family.sections.at(_table.inside(box, points[:, 1:])))
    values = _yielding.corrections(solve, margin, threshold, rtol)
    return values, np.where(np.exp(threshold - values - margin) > _NEAR_THRESHOLD, _LENIENCY, 1.0)
