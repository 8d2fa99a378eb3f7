"""The catalogues of pipe: their sizes, bores and walls."""

import math
import re
import reprlib
import unicodedata
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from rheoduct._support.convert import Array
from rheoduct._support.wording import listed, nearest

# From DN 100 up, the size in inches is DN / 25.
_SMALL_DN: dict[float, float] = {6: 0.125, 8: 0.25, 10: 0.375, 15: 0.5, 20: 0.75, 25: 1.0}
_SMALL_DN |= {32: 1.25, 40: 1.5, 50: 2.0, 65: 2.5, 80: 3.0, 90: 3.5}

# All in mm. Polyethylene (ISO 4427) is named by its outer diameter.
_PE_SIZES = (16, 20, 25, 32, 40, 50, 63, 75, 90, 110, 125, 140, 160, 180, 200, 225, 250, 280, 315)
_PE_LARGE = (355, 400, 450, 500, 560, 630, 710, 800, 900, 1000, 1200, 1400, 1600)
# Each SDR stands for 2 S + 1, with a pipe series S that is a preferred number, 10^(k/10).
_PE_SERIES = {6: 4, 7.4: 5, 9: 6, 11: 7, 13.6: 8, 17: 9, 21: 10, 26: 11, 33: 12, 41: 13}
_PE_STRESS = {"PE100": 8e6, "PE80": 6.3e6}  # Allowed in Pa, with water at 20 °C.
_THINNEST_PE, _THICKEST_PE = 1.8, 95.0
# The wall by the outer diameter in inches.
_BPE = {0.25: 0.89, 0.375: 0.89} | dict.fromkeys((0.5, 0.75, 1, 1.5, 2, 2.5, 3), 1.65)
_BPE |= {4: 2.11, 6: 2.77}
# The bore by DN. The wall is 1.5 mm up to DN 50, and then 2 mm.
_DIN_11850 = {10: 10, 15: 16, 20: 20, 25: 26, 32: 32, 40: 38, 50: 50, 65: 66, 80: 81}
_DIN_11850 |= {100: 100, 125: 125, 150: 150, 200: 200}
# The outer diameter by DN (ISO 2531).
_DUCTILE = {80: 98, 100: 118, 125: 144, 150: 170, 200: 222, 250: 274, 300: 326, 350: 378}
_DUCTILE |= {400: 429, 450: 480, 500: 532, 600: 635, 700: 738, 800: 842, 900: 945, 1000: 1048}
_DUCTILE |= {1100: 1152, 1200: 1255}


class Schedule(NamedTuple):
    """Its sizes as the trade names them, with their bores and walls in m. All rise."""

    name: str
    sizes: Array
    bores: Array
    walls: Array
    unit: str = "in"  # Of a size; otherwise "mm", which DN is too.
    rating: float = math.inf
    linings: Array | None = None  # Which narrow the bore, and hold no pressure.

    def size_of(self, given: object) -> float | None:
        """A size in any spelling, as a number of `unit`. None for what is no size."""
        if self.unit == "in":
            return _inches(given)
        if hasattr(given, "m_as"):
            return round(float(given.m_as("mm")), 9)
        try:
            return float(re.sub(r"^(DN|OD|D|Ø)|MM$", "", str(given)[:40].strip().upper()))
        except ValueError:
            return None


def find_schedule(schedule: str | int) -> Schedule:
    wanted = _key(str(schedule)[:80])
    if (make := _schedules().get(wanted)) is None:
        raise ValueError(
            f"schedule must be one of the catalogues, such as 40, 'SDR 11' or 'BPE'; got "
            f"{reprlib.repr(schedule)}. The nearest are {listed(_nearest_schedules(wanted))}"
        )
    return make()


def _nearest_schedules(wanted: str) -> list[str]:
    tables = _schedules()
    if number := re.fullmatch(r"(SDR|DR|)(\d+(?:\.\d+)?)", wanted):
        prefix = "SDR" if number[1] else ""
        alike = [key for key in tables if re.fullmatch(rf"{prefix}[\d.]+", key)]
        keys = sorted(alike, key=lambda key: abs(float(key[len(prefix) :]) - float(number[2])))
    else:
        keys = nearest(wanted, tables, len(tables))
    return list(dict.fromkeys(repr(tables[key]().name) for key in keys))[:3]


def _key(name: str) -> str:
    key = re.sub(r"^SCH(EDULE)?\.?|[\s_-]", "", name.strip().upper()).replace(",", ".")
    return re.sub(r"^(?:HDPE|PE100|PE)(?=SDR)|(?<=\d)\.0$", "", key)


@cache
def _schedules() -> dict[str, Callable[[], Schedule]]:
    from fluids.piping import schedule_lookup

    tables: dict[str, Callable[[], Schedule]] = {}

    def add(make: Callable[..., Schedule], *arguments: object, names: Sequence[str]) -> None:
        tables.update({_key(name): lambda: make(names[0], *arguments) for name in names})

    for name, table in schedule_lookup.items():
        add(_from_fluids, *table, names=[name])
    for ratio in sorted([*_PE_SERIES, 17.6]):
        add(_polyethylene, ratio, "PE100", names=[f"SDR {ratio:g}"])
        add(_polyethylene, ratio, "PE80", names=[f"PE80 SDR {ratio:g}"])
    add(_bpe, names=["BPE", "ASME BPE"])
    add(_dairy, names=["DIN 11850", "EN 10357", "EN 10357 A"])
    add(_ductile_iron, names=["ductile iron", "ductile iron K9", "K9"])
    return tables


def _in_mm(name: str, sizes: object, outside: object, walls: object, unit: str) -> Schedule:
    outer, wall = np.array(outside, float), np.array(walls, float)
    bores = np.round(outer - 2 * wall, 6)
    return Schedule(name, np.array(sizes, float), bores / 1000, wall / 1000, unit)


def _from_fluids(name: str, *table: list[float]) -> Schedule:
    sizes, bores, outside, walls = table
    # Some tables are keyed by DN and do not say so. There a size is about its pipe's width in mm.
    inches = [_dn_in_inches(size) for size in sizes] if outside[-1] < 2 * sizes[-1] else sizes
    return Schedule(name, np.array(inches, float), np.array(bores) / 1000, np.array(walls) / 1000)


def _polyethylene(name: str, ratio: float, grade: str) -> Schedule:
    exact = 2 * 10 ** (_PE_SERIES[ratio] / 10) + 1 if ratio in _PE_SERIES else ratio
    walls = {}
    for size in _PE_SIZES + _PE_LARGE:
        # A wall is rounded up to 0.1 mm, unless it is within 0.01 mm of the figure below.
        wall = math.ceil(math.floor(100 * size / exact) / 10) / 10
        if _THINNEST_PE <= wall <= _THICKEST_PE:
            walls[size] = 3.0 if 2.75 < wall < 3 else max(wall, 2.0)
    schedule = _in_mm(name, list(walls), list(walls), list(walls.values()), "mm")
    return schedule._replace(rating=2 * _PE_STRESS[grade] / (ratio - 1))


def _bpe(name: str) -> Schedule:
    return _in_mm(name, list(_BPE), [25.4 * size for size in _BPE], list(_BPE.values()), "in")


def _dairy(name: str) -> Schedule:
    walls = np.array([1.5 if size <= 50 else 2.0 for size in _DIN_11850])
    return _in_mm(name, list(_DIN_11850), np.array([*_DIN_11850.values()]) + 2 * walls, walls, "mm")


def _ductile_iron(name: str) -> Schedule:
    """Of class K9, with a lining of mortar."""
    sizes = np.array(list(_DUCTILE))
    walls = np.round(np.maximum(9 * (0.5 + 0.001 * sizes), 6), 1)
    lining = np.select([sizes <= 300, sizes <= 600], [3, 5], 6)
    lined = _in_mm(name, sizes, np.array([*_DUCTILE.values()]) - 2 * lining, walls, "mm")
    return lined._replace(linings=lining / 1000)


def _dn_in_inches(dn: float) -> float | None:
    return dn / 25 if dn >= 100 else _SMALL_DN.get(dn)


def _inches(nps: object) -> float | None:
    if hasattr(nps, "m_as"):
        return round(float(nps.m_as("inch")), 9)
    try:
        text = unicodedata.normalize("NFKC", re.sub("[¼-¾⅐-⅞]", r" \g<0>", str(nps)[:40]))
        text = re.sub(r'^NPS|("|′′|IN|INCH)$', "", text.replace("⁄", "/").strip().upper()).strip()
        if text.startswith("DN"):
            return _dn_in_inches(float(text[2:]))
        if not re.fullmatch(r"(\d+[ -]+)?\d+/\d+", text):
            return float(text)
        return float(sum(map(Fraction, re.split(r"[ -]+", text))))
    except (ValueError, ArithmeticError):
        return None
