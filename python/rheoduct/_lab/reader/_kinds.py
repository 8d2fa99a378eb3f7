"""What kind of test a block of readings is."""

from __future__ import annotations

import re
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array

from ._headings import fold
from ._parts import COMPLEX_VISCOSITY, OSCILLATORY, TIME, Part
from ._units import VISCOSITY


class Kind(StrEnum):
    FLOW = "a flow curve"
    OSCILLATION = "an oscillation test"
    CREEP = "a creep test, at one stress"
    HOLD = "a test at one shear rate"
    SWITCHING = "a test that switches between two shear rates"
    RELAXATION = "a stress relaxation test"
    TEMPERATURE = "a temperature ramp"
    PRESHEAR = "a pre-shear"
    CALIBRATION = "the instrument's calibration"
    EMPTY = "a block without readings"


# A whole title must match: "Calibration oil" and "Flow curve after pre-shear" are flow curves.
_TITLES = {
    Kind.OSCILLATION: r"osc?[iz]+llat\w+.*|(amplituden?|frequen(cy|z)) ?(sweep|table)",
    Kind.CREEP: r"(step )?(creep|kriech\w*|fluage)( (and )?recovery)?|recovery",
    Kind.HOLD: r"(flow )?peak hold|(step )?stress growth|start ?up",
    Kind.RELAXATION: r"(step )?(stress )?relaxation",
    Kind.TEMPERATURE: r"(flow )?temperature ramp|temperaturrampe",
    Kind.PRESHEAR: r"(pre ?shear|vorscher|pre ?cisaill|conditioning)(?!.*(flow|curve|sweep)).*",
    Kind.CALIBRATION: r"(last |instrument )?(calibration|kalibrier\w+|etalonnage)",
}
_SAME_RATE = 0.03
_SAME_STRESS = 0.003
_MOST = 0.8
# In kelvins. Viscous heating, or a bath that drifts, stays within it.
_SAME_TEMPERATURE = 5.0


def kind_of(parts: list[Part]) -> Kind:
    """The kind of test, by the columns that are filled, the step's name and the readings."""
    first = parts[0]
    if 2 * np.count_nonzero(oscillating(first)) > len(first.rows):
        return Kind.OSCILLATION
    if len(parts) == 1 and (kind := kind_by_title(first.title)):
        return kind
    rates = np.concatenate([part.rates for part in parts])
    stresses = np.concatenate([part.stresses for part in parts])
    usable = (rates > 0) & (stresses > 0) & np.isfinite(rates) & np.isfinite(stresses)
    rates, stresses = rates[usable], stresses[usable]
    if not rates.size:
        return Kind.EMPTY
    if (temperatures := first.temperatures()) is not None:
        low, high = np.nanpercentile(temperatures, [5, 95])
        if high - low > _SAME_TEMPERATURE:
            return Kind.TEMPERATURE
    if _is_steady(rates, _SAME_RATE):
        return Kind.HOLD
    if len(rates) > 3 and _is_steady(stresses, _SAME_STRESS):
        return Kind.CREEP
    if len(rates) > 11 and first.positions(TIME):
        at_ends = sum(_share_near(rates, end, _SAME_RATE) for end in np.percentile(rates, [5, 95]))
        if at_ends > 0.95:
            return Kind.SWITCHING
    return Kind.FLOW


def kind_by_title(title: str) -> Kind | None:
    name = re.sub(r"( (\d+|data|results|test|step))+$", "", fold(title[:80]))
    return next((kind for kind, names in _TITLES.items() if re.fullmatch(names, name)), None)


def oscillating(part: Part) -> NDArray[np.bool_]:
    """The rows whose rate and stress are amplitudes: those with a modulus or a frequency."""
    marks = np.zeros(len(part.rows), int)
    for position in part.positions(OSCILLATORY):
        marks += part.numbers(position) > 0
    if not marks.any() or part.is_foreign:
        return marks > 0
    # A steady viscosity beside them is either the amplitudes' ratio, or that of another test.
    steady = part.values(VISCOSITY)
    is_ratio = marks > 1
    for position in part.positions(COMPLEX_VISCOSITY)[:1]:
        with np.errstate(all="ignore"):
            decades = np.log10(part.numbers(position) / steady)
            is_ratio &= ~(np.abs(decades - decades.round()) > 0.005)
        is_ratio &= is_ratio.sum() > _MOST * np.count_nonzero(marks > 1)
    return np.where(steady > 0, is_ratio, marks > 0)


def _share_near(values: Array, level: float, tolerance: float) -> float:
    return np.count_nonzero(np.abs(values - level) <= tolerance * level) / len(values)


def _is_steady(values: Array, tolerance: float) -> bool:
    return _share_near(values, np.sort(values)[len(values) // 2], tolerance) >= _MOST
