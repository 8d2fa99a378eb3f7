"""What a column's heading says: the quantity, its unit, and perhaps whose it is."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from rheoduct._support.units import tidy

from ._units import SAMPLE, SHEAR_RATE, STRESS, VISCOSITY, parse_unit

# A better match hides the worse ones: "Viscosity" beside "Viscosity of the standard".
EXACT, QUALIFIED, SYMBOL, BY_UNIT = 3, 2, 1, 0
_LONGEST_HEADING = 80

_NAMES = {
    SHEAR_RATE: """shear rate, shear rates, rate of shear, strain rate, shear strain rate,
        velocity gradient, gamma dot, gamma point, gamma punkt, gradient de cisaillement,
        taux de cisaillement, vitesse de cisaillement, gradient de vitesse, taux de deformation,
        vitesse de deformation, scherrate, schergeschwindigkeit, schergefalle, schergefaelle,
        geschwindigkeitsgefalle, geschwindigkeitsgefaelle, schergradient""",
    STRESS: """shear stress, stress, contrainte de cisaillement, contrainte tangentielle,
        contrainte, tension de cisaillement, schubspannung, scherspannung""",
    VISCOSITY: """viscosity, apparent viscosity, dynamic viscosity, shear viscosity, viscosite,
        viscosite apparente, viscosite dynamique, viskositat, viskositaet, scherviskositat,
        scherviskositaet, dynamische viskositat, scheinbare viskositat""",
}
# Columns that count or name the steps of one test, and so divide its table.
_SEGMENTS = """segindex, seg, segment, segmentno, action, actionname, step, stepname, stepno,
    stepnumber, interval, intervalno, intervalle, abschnitt, schritt, etape"""
_SYMBOLS = {
    SHEAR_RATE: "rate, gradient, γ, ɣ, gamma, γdot, gdot, gammap, gp, d, sr, shrate, srate",
    STRESS: "τ, tau, σ, sigma, ss, spannung, shstress, sstress",
    VISCOSITY: "η, ɳ, eta, μ, mu, visc, visco, visk, appvisc",
    SAMPLE: f"""sample, sampleid, samplename, sampleno, samplenumber, sampledescription,
        samplelabel, samplecode, testname, specimen, name, id, label,
        material, fluid, product, formulation, batch, lot, test, run, series, curve, replicate,
        echantillon, nomdelechantillon, nom, essai, produit, fluide, serie,
        probe, probenname, probenbezeichnung, probennr, probenid, muster, charge,
        versuch, messreihe, {_SEGMENTS}""",
}
# Words that turn a stress, rate or viscosity into another quantity.
_OTHER_QUANTITY = re.compile(
    r"\b(normal|yield|complex|komplex|kinemat|cinemat|oscill|oszill|amplitude|relativ|specifi"
    r"|spezifi|intrins|reduced|inherent|plasti|extension|elongation|dehn|zero|infinit|solvent|seuil"
    r"|err|fehler|std|stdev|deviation|abweichung|ecart|uncertain|incertitude|log|residu|ratio"
    r"|fit|model|axial|tensile|versus)|\b(ln|lg|sd|se|cv|vs|min|max)\b"
)
# Other things that are measured in the units of a flow curve.
_SAME_UNITS = re.compile(
    r"modul|frequen|speed|velocity|drehzahl|pressure|pression|druck|complian|ω|^[gnjwp]\d?$|^gp+$"
)
_PER_SECOND = re.compile(r"1 ?/ ?[sсc]|[sсc]\w*[ ^(]*-1", re.IGNORECASE)
_SCALE = re.compile(
    r"[x×*/]\s*10+\b|\b10\s*(\^|\*\*|-)|\b1e[-+]?\d|(mi[ck]ro|milli|centi|kilo|mega)[\W_]*$",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\)|\{[^{}]*\}")
_WORDS = re.compile(r"[^\W_]+")
_LINK_WORD = re.compile(r"[\s_](in|en)[\s_]*$", re.IGNORECASE)


class Heading(NamedTuple):
    quantity: str | None = None
    unit: str = ""
    match: int = 0
    qualifier: str = ""


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", tidy(text).casefold())
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(_WORDS.findall(text.lower()))


def _squeeze(text: str) -> str:
    return fold(text).replace(" ", "")


def _listed(table: dict[str, str]) -> dict[str, str]:
    return {name.strip(): quantity for quantity in table for name in table[quantity].split(",")}


_PHRASES = _listed(_NAMES)
_WHOLE_NAMES = {name: (quantity, SYMBOL) for name, quantity in _listed(_SYMBOLS).items()} | {
    _squeeze(name): (quantity, EXACT) for name, quantity in _PHRASES.items()
}
_STARTS = tuple(_WHOLE_NAMES)
_PHRASE = re.compile(rf"\b({'|'.join(sorted(_PHRASES, key=len, reverse=True))})(?![^\W\d])")


def is_name(text: str) -> bool:
    return _squeeze(text) in _WHOLE_NAMES


def is_segment(text: str) -> bool:
    return _squeeze(text) in re.findall(r"\w+", _SEGMENTS)


def _may_be_named(words: str) -> bool:
    """A cheap first look, as most text in a file is no heading."""
    return words.replace(" ", "").startswith(_STARTS) or bool(_PHRASE.search(words))


def split_unit(text: str) -> tuple[str, str]:
    """A heading's name and its unit, which may be empty or unknown."""
    brackets = list(_BRACKETS.finditer(text))
    for bracket in reversed(brackets):
        unit = re.sub(r"^(in|en) ", "", bracket.group()[1:-1], flags=re.IGNORECASE)
        if parse_unit(unit):
            return text[: bracket.start()] + text[bracket.end() :], unit
    for start in range(1, len(text)):
        at_word = not text[start - 1].isalnum() or text[start].isupper() or text[start] == "/"
        if at_word and parse_unit(text[start:]):
            name = _LINK_WORD.sub("", text[:start])
            # The "P" of "?Pa" or "GPa" starts no unit, and half a bracket holds none.
            joined = name[-1:].isalnum() and name == text[:start] and not is_name(name)
            if not (joined or re.search(r"[?\ufffd]$|[(\[][^)\]]*$", text[:start])):
                return name, text[start:]
    if brackets:
        return text[: brackets[-1].start()], brackets[-1].group()[1:-1]
    return text, ""


@lru_cache(maxsize=4096)
def read_heading(cell: str) -> Heading:
    """Recognise ``Shear Rate (1/s)``, ``stress_Pa``, ``Viskosität A in mPa·s`` and the like."""
    if len(cell) > _LONGEST_HEADING or not _may_be_named(fold(cell)):
        return Heading()
    name, unit = split_unit(tidy(cell))
    if _SCALE.search(name):
        unit = cell
    if "*" in name:  # η*, the complex viscosity
        return Heading(unit=unit)
    if known := _WHOLE_NAMES.get(_squeeze(name)):
        stated = parse_unit(unit)
        if known[1] == SYMBOL and stated and stated.quantity != known[0]:  # Gp in Pa is a modulus.
            return Heading(unit=unit)
        return Heading(known[0], unit, known[1])
    words = fold(name)
    phrase = _PHRASE.search(words)
    if phrase is None or _OTHER_QUANTITY.search(words):
        return Heading(unit=unit)
    qualifier = " ".join((words[: phrase.start()] + words[phrase.end() :]).split())
    if _PHRASE.search(qualifier):  # a title, or a header row split at the wrong separator
        return Heading(unit=unit)
    return Heading(_PHRASES[phrase.group()], unit, QUALIFIED, qualifier)


@lru_cache(maxsize=4096)
def read_by_unit(cell: str) -> Heading:
    """What a heading in an unknown language is, if its unit is that of a flow curve's column."""
    if len(cell) > _LONGEST_HEADING:
        return Heading()
    name, text = split_unit(tidy(cell))
    unit, words = parse_unit(text), fold(name)
    if unit is None or _OTHER_QUANTITY.search(words) or _SAME_UNITS.search(words):
        return Heading()
    # "Time /s" and a speed in 1/min are no shear rates, "1/Pa" is no stress, "P" is anything.
    if unit.quantity == SHEAR_RATE and not _PER_SECOND.search(text):
        return Heading()
    if name.rstrip().endswith("1/") or "*" in name or _SCALE.search(name) or len(text.strip()) < 2:
        return Heading()
    if unit.quantity == STRESS and (unit.to_si > 1e3 or unit.to_si == 100):  # a pressure's unit
        return Heading()
    return Heading(unit.quantity, text, BY_UNIT)
