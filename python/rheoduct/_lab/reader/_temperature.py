"""The temperature of a sample, as a column's heading or the words about a table give it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rheoduct._support.units import heading_unit, tidy, zero_of

_SCALE = re.compile(r"(?:[°º]|deg\w*|grad|град)\W*([cсf])\b|[\W_]([kcf])\W*$", re.IGNORECASE)
_NUMBER = r"(?<![\d.,])(?P<number>(?:(?<![^\s=:(])-)?\d{1,3}(?:[.,]\d+)?)"
_STATEMENTS = [
    rf"{_NUMBER} ?(?:[°º]|(?i:deg(?:rees?)?)) ?(?P<scale>[CСFcf])(?:elsius|ahrenheit)?(?![a-z])",
    rf"(?<![A-Za-z#]){_NUMBER}(?<=[\d.,]\d) ?(?P<scale>[CFK])(?![^\W_])",
    rf"[Tt]emp\w* ?[(\[][°º]? ?(?P<scale>[CFK])[)\]][ :=]*{_NUMBER}$",
]
# These tell of the sample's past, of a property, or of a code such as "Batch 12C".
_NOT_OF_THE_TEST = re.compile(
    r"\bage[di]|roll|cure[d ]|stor(ed|age)|heated|treat|after|before|prepar|mixed|point|\bwat\b"
    r"|ramp|densit|ambient|room|motor|\b(max|min)|referen|\d ?(to|-|\.\.+) ?\d+ ?°"
    r"|\b(batch|lot|no|well|sample|run|test|grade|mw)\W*\d+ ?[cfk]\b",
    re.IGNORECASE,
)


class Thermometer(NamedTuple):
    """What the user said of the column of temperatures: which it is, and its unit."""

    column: str | int | None = None
    unit: str = ""


def scale_of(heading: str) -> tuple[float, float]:
    """The degree and the zero of a heading's scale, in kelvin. The zero is NaN if it names none."""
    named = _SCALE.search(f" {tidy(heading)}")
    text = (named[1] or named[2]).lower().replace("с", "c") if named else heading
    unit = heading_unit(text := re.sub(r".*[\[(]", "", text), ["K"])
    return (unit.size, zero_of(text)) if unit else (1.0, np.nan)


def stated_temperature(texts: Iterable[str]) -> float:
    """In kelvin, from the first text that states one, such as "Oil at 40 °C"; or else NaN."""
    for text in map(tidy, texts):
        found = {
            float(each["number"].replace(",", ".")) * degree + zero
            for statement in _STATEMENTS
            for each in re.finditer(statement, text)
            for degree, zero in [scale_of(f"°{each['scale']}")]
        }
        if found and not _NOT_OF_THE_TEST.search(text) and 200 < min(found) < 600:
            return min(found) if max(found) - min(found) < 1 else np.nan
    return np.nan
