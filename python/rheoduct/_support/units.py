"""The one table of units, and the two ways of looking a unit up in it.

What an engineer types keeps its letter case, and `size_of` heeds it. A column's heading loses its
case and punctuation on the way ("PA.S", "mPas", "1_s", "D/cm2"), which a general parser of units
rejects or, worse, reads as something else, so `heading_unit` trusts this closed table alone.
A word that trades use in two ways is not in the table: `rheoduct._support.ambiguous` has those.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from rheoduct._support.constants import ATMOSPHERE, STANDARD_GRAVITY

INCH = 0.0254
FOOT = 12 * INCH
POUND = 0.45359237
GALLON = 231 * INCH**3
BARREL = 42 * GALLON
IMPERIAL_GALLON = 4.54609e-3
POUND_PER_SQUARE_FOOT = POUND * STANDARD_GRAVITY / FOOT**2
PSI = POUND * STANDARD_GRAVITY / INCH**2
_METRE_OF_WATER = 1000 * STANDARD_GRAVITY

# For each of the library's units: the size of another unit in it, and that unit's spellings.
_STRESSES = {
    1.0: "Pa pascal pascals N/m2 N*m-2 Па",
    1e-6: "μPa uPa мкПа",
    1e-3: "mPa millipascal мПа",
    1e2: "hPa mbar гПа",
    1e3: "kPa kN/m2 kilopascal кПа",
    1e5: "bar бар",
    1e6: "MPa N/mm2 megapascal МПа",
    0.1: "dPa dyn/cm2 dyne/cm2 dynes/cm2 D/cm2 dyn*cm-2 dyncm2 дПа дин/см2 Д/см2 D/см2",
    STANDARD_GRAVITY: "kgf/m2 kg/m2",
    STANDARD_GRAVITY * 1e4: "kgf/cm2 kg/cm2 кгс/см2",
    POUND_PER_SQUARE_FOOT: "lbf/ft2 lb/ft2 psf",
    POUND_PER_SQUARE_FOOT
    / 100: "lbf/100ft2 lb/100ft2 lbs/100ft2 lbf/100sqft lb/100sqft lbs/100sqft",
    PSI: "psi lbf/in2 lb/in2 psid",
}
_TABLE: dict[str, dict[float, str]] = {
    "": {1e-2: "% percent"},
    "m": {
        1.0: "m metre metres meter meters м",
        1e3: "km kilometre kilometres kilometer kilometers км",
        1e-2: "cm см",
        1e-3: "mm мм",
        1e-6: "μm um micron microns мкм",
        INCH / 1e3: "thou mil mils",
        INCH: "in inch inches",
        FOOT: "ft foot feet",
        1200
        / 3937: "survey_foot usft ftUS sft USfeet USsurveyfoot USsurveyfeet USsurveyft surveyfeet",
        3 * FOOT: "yd yard yards",
        5280 * FOOT: "mi mile miles",
    },
    "m^3": {
        1.0: "m3",
        1e-3: "L l",
        GALLON: "gal USgal",
        IMPERIAL_GALLON: "imperial_gallon impgal UKgal igal",
        BARREL: "bbl bbls barrel barrels",
        1e3 * BARREL: "kbbl",
    },
    "K": {1.0: "K kelvin degC °C C celsius", 5 / 9: "degR °R R rankine degF °F F fahrenheit"},
    "m^2": {1.0: "m2", 1e-4: "cm2", 1e-6: "mm2", INCH**2: "in2 sqin", FOOT**2: "ft2"},
    "s": {1.0: "s", 1e-3: "ms"},
    "1/s": {
        1.0: "1/s /s s-1 1s 1/sec /sec sec-1 1sec 1/sek 1/second pers 1pers persec persecond invs "
        "1/с /с с-1 1/сек сек-1 1/c c-1",
        1 / 60: "1/min /min min-1 permin 1/мин мин-1",
    },
    "m/s": {1.0: "m/s", FOOT: "ft/s", FOOT / 60: "ft/min"},
    "kg/m^3": {
        1.0: "kg/m3",
        1e3: "g/cm3 g/cc g/mL kg/L kg/dm3 t/m3",
        POUND / GALLON: "lb/gal lbm/gal ppg",
        POUND / FOOT**3: "lb/ft3 lbm/ft3 pcf",
    },
    "Pa": {
        **_STRESSES,
        ATMOSPHERE: "atm",
        _METRE_OF_WATER: "mH2O",
        _METRE_OF_WATER / 1e3: "mmH2O",
        _METRE_OF_WATER * INCH: "inH2O",
        _METRE_OF_WATER * FOOT: "ftH2O",
    },
    "Pa*s": {
        1.0: "N*s/m2 N*s*m-2 kg/m/s kg/(m*s) kg*m-1*s-1",
        0.1: "P poise poises g/(cm*s) dyn*s/cm2 П Пз",
        1e-3: "cP cps cPo centipoise centipoises mN*s/m2 сП сПз",
        POUND_PER_SQUARE_FOOT: "lbf*s/ft2 lb*s/ft2",
    },
    "m^2/s": {1.0: "m2/s", 1e-4: "St", 1e-6: "cSt mm2/s"},
    "m^3/s": {
        1.0: "m3/s м3/с",
        1 / 60: "m3/min",
        1 / 3600: "m3/h m3/hr cmh м3/ч",
        1 / 86400: "m3/d m3/day",
        1e-3: "L/s l/s lps л/с",
        1e-3 / 60: "L/min l/min lpm л/мин",
        1e-3 / 3600: "L/h l/h L/hr l/hr lph л/ч",
        1e-6: "mL/s ml/s cm3/s cc/s",
        1e-6 / 60: "mL/min ml/min cm3/min cc/min",
        GALLON / 60: "gal/min gpm USgpm",
        GALLON / 3600: "gal/h gal/hr gph",
        GALLON * 1e6 / 86400: "megagallon/day MGD",
        IMPERIAL_GALLON / 60: "imperial_gallon/min igpm UKgpm",
        BARREL / 60: "bbl/min bpm",
        BARREL / 3600: "bbl/h bbl/hr bph",
        BARREL / 86400: "bbl/d bbl/day bpd b/d bopd",
        BARREL / 86.4: "kbbl/d kbpd kb/d",
        FOOT**3: "ft3/s cfs",
        FOOT**3 / 60: "ft3/min cfm",
    },
    "kg/s": {
        1.0: "kg/s",
        1e-3: "g/s",
        1 / 60: "kg/min",
        1 / 3600: "kg/h kg/hr",
        1e3 / 3600: "t/h t/hr",
        1e3 / 86400: "t/d t/day",
        POUND: "lb/s",
        POUND / 60: "lb/min",
        POUND / 3600: "lb/h lb/hr",
    },
    "W": {1.0: "W", 1e3: "kW", 1e6: "MW", 550 * FOOT * POUND * STANDARD_GRAVITY: "hp"},
    "K/m": {
        1.0: "K/m degC/m °C/m",
        1e-2: "K/100m degC/100m °C/100m",
        1e-3: "K/km degC/km °C/km",
        5 / 9 / FOOT: "degF/ft °F/ft",
        5 / 900 / FOOT: "degF/100ft °F/100ft",
    },
    "degree": {1.0: "deg °"},
    "ppm": {1.0: "ppm wppm ppmw mg/kg g/t"},
}
SIZES: dict[str, dict[str, float]] = {
    unit: {spelling: size for size, spellings in sizes.items() for spelling in spellings.split()}
    for unit, sizes in _TABLE.items()
}
# Every stress times a second. A Latin "c" often stands in for the Cyrillic one.
SIZES["Pa*s"] |= {
    f"{spelling}*{second}": size
    for size, spellings in _STRESSES.items()
    for spelling in spellings.split()
    for second in ("s", "sec", "second", "seconds", "с", "c", "сек")
    if second != "c" or spelling.endswith("Па")
}

# The temperature in kelvin at which a scale reads zero.
_ZEROS = dict.fromkeys(("degc", "°c", "c", "celsius"), 273.15)
_ZEROS |= dict.fromkeys(("degf", "°f", "f", "fahrenheit"), 459.67 * 5 / 9)

# A "?" or U+FFFD stands where an export could not encode the dot of a product. Anywhere else it
# may have been a prefix, so it stays and the unit is unknown.
_PUNCTUATION = re.compile(r"(?<=[aAаА])[-?\ufffd]+(?=[sSсС])|[\s_.·⋅∙•・*×^()\[\]{}]")


class Unit(NamedTuple):
    """A unit that is `size` times the library's unit `base`, such as "Pa"."""

    base: str
    size: float


def tidy(text: str) -> str:
    """Plain digits, minus signs and spaces, and UTF-8 mended that was once read as Windows-1252."""
    if not text.isascii():
        try:
            text = text.encode("cp1252").decode("utf-8")
        except UnicodeError:
            text = text.replace("¯", "-")
        text = re.sub("[−–‐]", "-", unicodedata.normalize("NFKC", text)).replace("⁄", "/")
    return " ".join(text.split())


def size_of(text: str, base: str, *, any_case: bool = False) -> float | None:
    """The size in `base` of a typed unit, or None if the table lacks it or leaves it in doubt."""
    spelling = re.sub(r"\^|\*\*| (?=/)|(?<=/) |(?<=100) |(?<=sq)[ .]+", "", tidy(text))
    spelling, sizes = re.sub(r"(?<=\w)[ .·⋅](?=\w)", "*", spelling), SIZES.get(base, {})
    if not any_case:
        return sizes.get(spelling)
    found = {size for known, size in sizes.items() if known.lower() == spelling.lower()}
    return found.pop() if len(found) == 1 else None


def zero_of(text: str) -> float:
    """What to add to a temperature in that unit, once its size has made it one in kelvin."""
    return _ZEROS.get(_PUNCTUATION.sub("", tidy(text)).lower(), 0.0)


def word_unit(word: str, *, any_case: bool = False) -> Unit | None:
    """The unit that one word of a compound spells, such as "bbl" in "bbl/week"."""
    sizes = ((base, size_of(word, base, any_case=any_case)) for base in SIZES if base != "K")
    found = [Unit(base, size) for base, size in sizes if size]
    return found[0] if len(found) == 1 else None


def heading_unit(text: str, among: Iterable[str]) -> Unit | None:
    """The unit that a column's heading spells, or None if it is unknown or could be one of two.

    `among` names the library's units that it may be a multiple of, such as ("Pa", "Pa*s", "1/s").
    """
    spelling = _PUNCTUATION.sub("", tidy(text))
    found = [each for base in among for each in _headings(base).get(spelling.lower(), ())]
    if len({unit for _, unit in found}) > 1:
        # Only the case tells milli from mega. No liquid is measured in MPa·s, so there a heading
        # that has lost its case means milli, and "MPa·s" is as likely a slip as not.
        if all(unit.base == "Pa*s" for _, unit in found):
            mega = spelling.startswith(("MPa", "МПа"))
            return None if mega else min(unit for _, unit in found)
        found = [(cased, unit) for cased, unit in found if cased == spelling]
    return found[0][1] if found else None


@cache
def _headings(base: str) -> dict[str, list[tuple[str, Unit]]]:
    headings: dict[str, list[tuple[str, Unit]]] = {}
    for spelling, size in SIZES[base].items():
        bare = _PUNCTUATION.sub("", spelling)
        headings.setdefault(bare.lower(), []).append((bare, Unit(base, size)))
    return headings
