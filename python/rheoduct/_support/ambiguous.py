"""Words that trades use for two different units. None of them is settled in silence.

A word with a likely meaning is read so, with a warning; one without is refused. The gallon and the
horsepower are too common for a warning, so results state which one is meant.
"""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple


class TwoWays(NamedTuple):
    """`word` is a pattern. `read_as` is in pint's terms, and empty for a word that is refused."""

    word: str
    read_as: str
    meanings: str  # The first is the one that is taken.
    advice: str
    only_in: str = ""  # The one measure, by name, in which the word is in doubt.


_TONS = "t for 1,000 kg, short_ton for 2,000 lb or long_ton for 2,240 lb"
_THOUSANDS = "a thousand of the unit in some trades, and a million or a thousandth in others"
_TYPED = (
    TwoWays("(?i:grs?)", "g", "grams, though it also stands for grains", "g or grain"),
    TwoWays("mt|MT|mT", "t", "metric tons, though it also stands for millitonnes", "t"),
    TwoWays("Mt(?=/[hsdm])", "Mt", "megatonnes, though it also stands for metric tons", "t or kt"),
    TwoWays("(?i:tons?)", "short_ton", "short tons, though it is also a metric ton", _TONS),
    TwoWays("(?i:tp[hd])", "", "metric tons in some trades, and short tons in others", _TONS),
    TwoWays("Mgal", "megagallon", "a million gallons, though it is also a thousand", "MGD or kgal"),
    TwoWays("ML(?=/[sm])", "ML", "megalitres, though millilitres may be meant", "mL or m3"),
    TwoWays(
        r"(?i:mm?(?:bbls?|barrels?|bo?pd|b(?=/d)|gal(?:lons?)?|lbs?|cf[dh]?|ft\^?3))"
        r"|(?:MM?|k)m\^?3",
        "",
        _THOUSANDS,
        "the number in full, with no prefix on the unit",
    ),
    TwoWays("Mm", "Mm", "megametres, though millimetres may be meant", "mm or km"),
    TwoWays("mPa", "mPa", "millipascals, though megapascals may be meant", "MPa or Pa", "pressure"),
    TwoWays("MPa", "MPa", "megapascals, though millipascals may be meant", "mPa", "viscosity"),
    TwoWays("MPa", "MPa", "megapascals, though millipascals may be meant", "mPa", "consistency"),
    TwoWays("(?i:ppmv|vppm)", "", "a share by volume, where one by weight belongs", "wppm"),
)
_STATED = {
    r"gal(lon)?s?|gp[mh]|mgd": "A gallon is the US gallon; write impgal or igpm for the imperial.",
    r"hp": "A horsepower is 745.7 W; write metric_horsepower for 735.5 W.",
}
# By the end of pint's own name for the unit.
_IN_PINT = {
    r"(\w*[^_])?barrel": "a barrel has 31.5 US gallons. Use oil_barrel for the one of 42",
    r"(kilo|mega|milli)?ton": "a ton has 2,000 lb. Use metric_ton, short_ton or long_ton",
    "millimetric_ton": "mt is a millitonne, which is 1 kg. Use t for the metric ton",
    "grain": "gr is a grain, which is 0.065 g. Use g for the gram",
    r"(mega|milli)(gallon|pound|oil_barrel)": "M is a million and m a thousandth, where some "
    "trades mean a thousand. Give the number in full",
    "megameter": "Mm is a thousand kilometres, so Mm**3 is not a million cubic metres. Use m",
    "mil": "a mil is an angle. Use thou for a thousandth of an inch",
    "cup": "cp is a cup. Use cP for the centipoise",
}


def settled(unit: str, measure: str = "") -> tuple[str, list[str]]:
    """A typed unit in words of one meaning, and a sentence on each word that had two.

    Raises ValueError, whose text completes "the value ...", for a word that cannot be settled.
    """
    doubts = []
    for entry in _TYPED:
        pattern = rf"(?<![^\W\d])(?:{entry.word})(?![^\W\d])"
        if entry.only_in not in measure or not (found := re.search(pattern, unit)):
            continue
        if not entry.read_as:
            raise ValueError(
                f'is ambiguous, as "{found[0]}" means {entry.meanings}. Write {entry.advice}'
            )
        unit = re.sub(pattern, entry.read_as, unit)
        doubts.append(f'"{found[0]}" was read as {entry.meanings}. Write {entry.advice} instead.')
    return unit, doubts


def conventions(units: Iterable[str]) -> list[str]:
    """What a result should state about these units, as sentences."""
    # A mud's lb/gal is American everywhere.
    text = " ".join(re.sub(r"lb[ms]?\s*/\s*gal", "", unit) for unit in units)
    return [said for word, said in _STATED.items() if re.search(rf"(?i)\b({word})\b", text)]


def doubts_of_pint(quantity: Any) -> list[str]:
    """A clause on each of a pint quantity's units that means something else to an engineer."""
    names = [name for name, _ in quantity.unit_items()]
    if "barrel" in names and type(quantity)(1.0, "barrel").m_as("gallon") > 32:
        names.remove("barrel")  # The user's registry has defined it anew.
    return [said for name in names for word, said in _IN_PINT.items() if re.fullmatch(word, name)]
