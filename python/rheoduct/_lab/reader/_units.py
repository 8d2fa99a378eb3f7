"""Units as column headings spell them.

Headings lose their case and punctuation on the way ("PA.S", "mPas", "1_s", "D/cm2"), which a
general parser of units rejects or, worse, reads as something else. Hence a closed table.
"""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

SHEAR_RATE, STRESS, VISCOSITY, SAMPLE = "shear_rate", "stress", "viscosity", "sample"
EXAMPLE_UNIT = {SHEAR_RATE: "1/s", STRESS: "Pa", VISCOSITY: "mPa s"}

_POUND_PER_SQUARE_FOOT = 0.45359237 * 9.80665 / 0.3048**2
_STRESS_UNITS = {
    1.0: "pa pascal pascals n/m2 nm-2",
    1e-6: "μpa upa",
    1e-3: "mpa millipascal",
    1e2: "hpa mbar",
    1e3: "kpa kn/m2 kilopascal",
    1e5: "bar",
    1e6: "n/mm2 megapascal",
    0.1: "dpa dyn/cm2 dyne/cm2 dynes/cm2 d/cm2 dyncm-2 dyncm2",
    9.80665: "kgf/m2",
    _POUND_PER_SQUARE_FOOT: "lbf/ft2 lb/ft2 psf",
    _POUND_PER_SQUARE_FOOT / 100: "lbf/100ft2 lb/100ft2 lbs/100ft2",
    _POUND_PER_SQUARE_FOOT * 144: "psi lbf/in2",
}
_VISCOSITY_UNITS = {
    1.0: "ns/m2 nsm-2 kg/ms kg/m/s kgm-1s-1",
    0.1: "p poise poises g/cms dyns/cm2",
    1e-3: "cp cps cpo centipoise centipoises mns/m2",
    _POUND_PER_SQUARE_FOOT: "lbfs/ft2",
}
_RATE_UNITS = {
    1.0: "1/s /s s-1 1s 1/sec /sec sec-1 1sec 1/sek 1/second pers 1pers persec persecond invs",
    1 / 60: "1/min /min min-1 permin",
}


class Unit(NamedTuple):
    quantity: str
    to_si: float


_UNITS = {
    spelling + suffix: Unit(quantity, to_si)
    for quantity, table, suffixes in [
        (SHEAR_RATE, _RATE_UNITS, [""]),
        (STRESS, _STRESS_UNITS, [""]),
        (VISCOSITY, _STRESS_UNITS, ["s", "sec", "second", "seconds"]),
        (VISCOSITY, _VISCOSITY_UNITS, [""]),
    ]
    for to_si, spellings in table.items()
    for spelling in spellings.split()
    for suffix in suffixes
}
# A "?" or U+FFFD stands where an export could not encode the dot of a product. Anywhere else it
# may have been a prefix, so it stays and the unit is unknown.
_PUNCTUATION = re.compile(r"(?<=[aA])[-?\ufffd]+(?=[sS])|[\s_.·⋅∙•・*×^()\[\]{}]")


def tidy(text: str) -> str:
    """Plain digits, minus signs and spaces, and UTF-8 mended that was once read as Windows-1252."""
    if not text.isascii():
        try:
            text = text.encode("cp1252").decode("utf-8")
        except UnicodeError:
            text = text.replace("¯", "-")
        text = re.sub("[−–‐]", "-", unicodedata.normalize("NFKC", text)).replace("⁄", "/")
    return " ".join(text.split())


def parse_unit(text: str) -> Unit | None:
    """The unit that ``text`` spells, or None if it is unknown or could be one of two."""
    spelling = _PUNCTUATION.sub("", tidy(text))
    unit = _UNITS.get(spelling.lower())
    if unit is None or not spelling.lower().startswith("mpa"):
        return unit
    # Only the case tells milli from mega. No liquid is measured in MPa·s, so there a heading
    # that has lost its case means milli, and "MPa·s" is as likely a slip as not.
    if unit.quantity == VISCOSITY:
        return None if spelling.startswith("MPa") else unit
    return {"mPa": unit, "MPa": Unit(STRESS, 1e6)}.get(
        spelling, unit if len(spelling) > 3 else None
    )
