"""The quantities of a flow curve, and which of them a heading's unit measures."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from rheoduct._support.units import heading_unit

SHEAR_RATE, STRESS, VISCOSITY, SAMPLE = "shear_rate", "stress", "viscosity", "sample"
_QUANTITIES = {"1/s": SHEAR_RATE, "Pa": STRESS, "Pa*s": VISCOSITY}
USUAL_UNITS = {
    SHEAR_RATE: ("1/s", "1/min"),
    STRESS: ("Pa", "mPa", "kPa", "dyn/cm²", "lbf/100ft²"),
    VISCOSITY: ("Pa·s", "cP", "P"),
}
_LONGEST_UNIT = 30


class Unit(NamedTuple):
    quantity: str
    to_si: float


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """The unit that ``text`` spells, or None if it is unknown or could be one of two."""
    unit = heading_unit(text, _QUANTITIES) if len(text) <= _LONGEST_UNIT else None
    return unit and Unit(_QUANTITIES[unit.base], unit.size)


def size_as(quantity: str, text: str) -> float | None:
    """The size in SI of the unit that ``text`` spells, if it is one of that quantity."""
    unit = parse_unit(text)
    return unit.to_si if unit and unit.quantity == quantity else None
