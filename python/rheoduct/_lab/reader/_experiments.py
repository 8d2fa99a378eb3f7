"""A block of a rheometer's readings, and what kind of test it is."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array
from rheoduct._support.units import tidy
from rheoduct._tabular.headings import BY_UNIT, SET_POINT, find_column, fold
from rheoduct._tabular.limits import TableError
from rheoduct._tabular.parts import Part

from ._curve_words import SHEAR_RATE, STRESS, VISCOSITY
from ._temperature import Thermometer, scale_of


class Experiment(StrEnum):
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
    Experiment.OSCILLATION: r"osc?[iz]+llat\w+.*|(amplituden?|frequen(cy|z)) ?(sweep|table)",
    Experiment.CREEP: r"(step )?(creep|kriech\w*|fluage)( (and )?recovery)?|recovery",
    Experiment.HOLD: r"(flow )?peak hold|(step )?stress growth|start ?up",
    Experiment.RELAXATION: r"(step )?(stress )?relaxation",
    Experiment.TEMPERATURE: r"(flow )?temperature ramp|temperaturrampe",
    Experiment.PRESHEAR: r"(pre ?(shear|cisaill)|vorscher|conditioning)(?!.*(flow|curve|sweep)).*",
    Experiment.CALIBRATION: r"(last |instrument )?(calibration|kalibrier\w+|etalonnage)",
}
_SAME_RATE = 0.03
_SAME_STRESS = 0.003
_MOST = 0.8
# In kelvins. Viscous heating, or a bath that drifts, stays within it.
_SAME_TEMPERATURE = 5.0
OSCILLATORY, COMPLEX_VISCOSITY, TEMPERATURE, TIME = "oscillatory", "η*", "temperature", "time"
_ROLES = {
    OSCILLATORY: re.compile(
        r"""^g ?(['"′″’”]|_?(prime|double))|(storage|loss|elastic|viscous)[ _]?(modul|component)"""
        r"|(speicher|verlust)modul|module de (conservation|stockage|perte)|frequen|fréquen|\bhz\b"
        r"|\bгц\b|^ω|^omega|tan ?\(?(δ|delta)|phase ?(angle|shift)|(loss|damping) factor"
        r"|oscillation"
    ),
    COMPLEX_VISCOSITY: re.compile(r"[ck]omplexe?[ _]vis|viscosit\S+ complex|(η|eta) ?\*"),
    TEMPERATURE: re.compile(
        r"^temp(?!s|o)|(sample|fluid|set|target) temp|[°º] ?[cсf]\b|^t[\W_]+[kcf]\W*$"
        r"|\b(deg|grad|град)\W*[cсf]\b|температур|温度|온도"
    ),
    TIME: re.compile(
        r"time|zeit|temps|tiempo|время|时间|時間|[\[(](s|min|мин)[\])]$|^t(_seg)? in (s|min)$"
    ),
}
_NOT_THE_SAMPLES = re.compile(r"heater|motor|ambient|room|output|rotat|dreh|sampling|\b\d\d ?[°º]")


@dataclass
class Block(Part):
    """`inferred` is the kind of a block that nothing but its readings set apart from the rest."""

    inferred: Experiment | None = None
    thermometer: Thermometer = field(default_factory=Thermometer)

    def lines(self, start: int, end: int | None, inferred: Experiment | None = None) -> Block:
        """Those of its rows, under the name of their lines."""
        rows = self.rows[start:end]
        block = self.of(rows, f"{self.label} lines {rows[0].line} to {rows[-1].line}".strip())
        block.inferred = inferred
        return block

    @cached_property
    def rates(self) -> Array:
        """The shear rates, in some unit."""
        if not np.isnan(rates := self.values(SHEAR_RATE)).all():
            return rates
        with np.errstate(all="ignore"):
            return self.values(STRESS) / self.values(VISCOSITY)

    @cached_property
    def stresses(self) -> Array:
        """The stresses, in some unit."""
        if not np.isnan(stresses := self.values(STRESS)).all():
            return stresses
        with np.errstate(all="ignore"):
            return self.values(VISCOSITY) * self.rates

    @cached_property
    def is_foreign(self) -> bool:
        """Whether a column is known only by its unit."""
        return any(column.match == BY_UNIT for column in self.columns.values())

    def rate_range(self) -> tuple[float, float]:
        rates = self.rates[~np.isnan(self.rates)]
        return (float(rates.min()), float(rates.max())) if rates.size else (0.0, 0.0)

    def positions(self, role: str) -> list[int]:
        """The table's other columns that hold a time, a temperature or a measure of oscillation."""
        own = {column.position for each in self.table.header.series for column in each.values()}
        return [
            position
            for position in range(min(len(self.table.header.row.cells), 300))
            if position not in own and has_role(self.table.heading(position), role, self.is_foreign)
        ]

    @cached_property
    def temperature(self) -> tuple[Array, float, float]:
        """The sample's temperatures as written, and their scale's degree and zero in kelvin.

        The temperatures are NaN without a column of them, and the zero without a known scale.
        """
        table, series = self.table, self.table.header.series
        filled = [k for k in self.positions(TEMPERATURE) if not np.isnan(self.numbers(k)).all()]
        found = [k for k in filled if not SET_POINT.search(fold(table.heading(k)))] or filled
        if len(found) == len(series) > 1:  # side by side, each with its own
            found = [found[series.index(self.columns)]]
        if (wanted := self.thermometer.column) is not None:
            if (position := find_column(table.header.row, wanted)) is None:
                raise TableError(f"no one column is the temperature {wanted!r}; check columns=")
            found = [position]
        if not found:
            return np.full(len(self.rows), np.nan), 1.0, np.nan
        return self.held(found[0]), *scale_of(self.thermometer.unit or table.heading(found[0]))


@lru_cache(maxsize=4096)
def has_role(heading: str, role: str, is_foreign: bool = False) -> bool:
    text = tidy(heading[:200]).lower()
    if role == OSCILLATORY and is_foreign and re.search("rad/s|рад/с", text):
        return True  # Under a name that can be read, it may be the rotor's velocity.
    return bool(_ROLES[role].search(text)) and not _NOT_THE_SAMPLES.search(text)


def kind_of(parts: list[Block]) -> Experiment:
    """The kind of test, by the columns that are filled, the step's name and the readings."""
    first = parts[0]
    if first.inferred and len(parts) == 1:
        return first.inferred
    if 2 * np.count_nonzero(oscillating(first)) > len(first.rows):
        return Experiment.OSCILLATION
    if len(parts) == 1 and (kind := kind_by_title(first.title)):
        return kind
    rates = np.concatenate([part.rates for part in parts])
    stresses = np.concatenate([part.stresses for part in parts])
    usable = (rates > 0) & (stresses > 0) & np.isfinite(rates) & np.isfinite(stresses)
    rates, stresses = rates[usable], stresses[usable]
    if not rates.size:
        return Experiment.EMPTY
    temperatures, degree, _ = first.temperature
    if is_ramp(degree * temperatures):
        return Experiment.TEMPERATURE
    if _is_steady(rates, _SAME_RATE):
        return Experiment.HOLD
    if len(rates) > 3 and _is_steady(stresses, _SAME_STRESS):
        return Experiment.CREEP
    if len(rates) > 11 and first.positions(TIME):
        at_ends = sum(_share_near(rates, end, _SAME_RATE) for end in np.percentile(rates, [5, 95]))
        if at_ends > 0.95:
            return Experiment.SWITCHING
    return Experiment.FLOW


def is_ramp(kelvins: Array) -> bool:
    known = kelvins[np.isfinite(kelvins)]
    return bool(known.size and np.ptp(np.percentile(known, [5, 95])) > _SAME_TEMPERATURE)


def kind_by_title(title: str) -> Experiment | None:
    name = re.sub(r"( (\d+|data|results|test|step))+$", "", fold(title[:80]))
    return next((kind for kind, names in _TITLES.items() if re.fullmatch(names, name)), None)


def oscillating(part: Block) -> NDArray[np.bool_]:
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
