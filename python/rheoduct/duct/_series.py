"""The laminar law of any fluid in any section, as a correction to that of a round pipe.

The correction is ``c = ln(τw in the section / τw in the pipe)`` at the same ``Γ = 8V/D_h``. It is
small and smooth, and depends only on the shape parameters of the fluid and the section, and on
where the flow stands on the flow curve. Unlike a direct solve, a series for it is one smooth
function of the flow, which can be inverted exactly.
"""

from functools import lru_cache, partial

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._sections.base import KINK, finite_log
from rheoduct.duct import _family, _table
from rheoduct.duct._along import REACH
from rheoduct.duct._correction import FLOOR, Family, floor_of, piece_of, threshold_of
from rheoduct.duct._cover import cover
from rheoduct.duct._family import SMOOTH, accuracy_for, constant_series, sections_like
from rheoduct.duct._table import Kind, Series

# Up to this many different cases get a series each, by the number of variables that vary.
_MOST_ALONE = (1, 5, 20, 64, 200)


def section_series(fluid: Fluid, section: Section) -> Series:
    """The correction's series. `fluid` has the flow curve, and all parameters are plain arrays."""
    if fluid._is_one_case and section._is_one_case:
        return _series_of_one_case(fluid, section, _core.current_isa())
    return _series(fluid, section)


def clear_caches() -> None:
    _series_of_one_case.cache_clear()
    piece_of.cache_clear()
    _family.clear_constants()


@lru_cache(maxsize=256)
def _series_of_one_case(fluid: Fluid, section: Section, isa: int) -> Series:
    return _series(fluid, section)


def _series(fluid: Fluid, section: Section) -> Series:
    shape = fluid._shape_parameters()
    example = fluid._similar_at(0.0, **dict.fromkeys(shape, 0.5))
    plastic = bool(np.any(yield_stress := fluid._yield_stress()))
    sections, section_variables = sections_like(section, plastic)

    bend, z, last = fluid._bend(), 0.0, []
    if bend is None:
        kind = Kind.CONSTANT
    elif plastic:
        kind = Kind.YIELD
        columns = {"offset": finite_log(yield_stress), "threshold": threshold_of(section)}
    else:
        kind, columns = Kind.BEND, {"offset": bend[0], "scale": bend[1]}
        if np.any(shape.get(FLOOR, 0)) and any(np.size(x) > 1 for x in shape.values()):
            # The bend onto a floor of viscosity would move along z from case to case, which takes
            # very many terms. In the floor's share of the stress it stands still.
            kind, last = Kind.FLOOR, [finite_log(floor_of(fluid))]
            del shape[FLOOR]
        elif np.size(bend[0]) and np.isinf(end := np.min(bend[0])) and end == np.max(bend[0]):
            # No flow reaches the bend, as when a time constant or a yield stress is zero.
            kind, z = Kind.CONSTANT, float(np.sign(end)) * REACH

    accuracy = accuracy_for(section, None if kind is Kind.CONSTANT else fluid)
    if kind is Kind.FLOOR and section._is_one_dimensional():
        accuracy = SMOOTH  # Each digit more would cost every step of a line's iterations.
    family = Family(kind, example, tuple(shape), sections, accuracy, z)
    variables = [*map(finite_log, shape.values()), *section_variables]
    if kind is Kind.CONSTANT:
        return constant_series(family, variables)
    kink = len(shape) + sections.names.index(KINK) if KINK in sections.names else None
    pieces, piece = cover(variables, partial(piece_of, family), _MOST_ALONE, kink)
    nodes = accuracy.method.nodes
    return _table.series(kind, pieces, variables + last, nodes, piece=piece, **columns)
