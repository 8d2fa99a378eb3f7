"""What the lines above a table say of it: its names, and the units of its columns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from .cells import Cell, as_text
from .headings import Vocabulary, fold

# Keys that name a sample, the most telling first.
_SAMPLE_KEYS = [
    re.compile(r"sample( ?(name|id))?|echantillon|probe(nname)?|substance( sample no)?"),
    re.compile(r"(test|data series)( ?(name|id))?|essai|versuch"),
    re.compile(r"file( ?(name|id))?|name|nom"),
]
_RESULT_KEY = re.compile(r"result|resultat|ergebnis")
_PART_KEY = re.compile(r"interval(le)?( (and|et) .*)?|abschnitt( und .*)?|step|segment")
_UNIT_WORD = re.compile(r"\b(units?|unités?|einheit(en)?)\b", re.IGNORECASE)
_ALL_IN = re.compile(r"(?i)\b(dimension|value|measurement|unit)s( are)?( in|:) (?P<unit>\w+)\W*$")
_FILLER = re.compile(r"^(of|for|all) | (are|is)(?= in )", re.IGNORECASE)
_DECORATION = "[]:-=*#_ "
_LONGEST = 200
_MOST_SETTINGS = 50
# A title is replaced by a later one only if that is as good.
_SETTING, _LINE, _RULED, _KEYED = range(4)


class Preamble(NamedTuple):
    """`title` is the block's own; `settings` serve as names where nothing else sets it apart."""

    sample: str = ""
    title: str = ""
    other_names: tuple[str, ...] = ()
    units: Mapping[str, str] = {}
    lines: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()


def names_sample(text: str) -> bool:
    return any(key.fullmatch(fold(text[:80])) for key in _SAMPLE_KEYS)


@dataclass
class Titles:
    """Gathers the rows between tables. A sample's name and the units hold until they change."""

    _vocabulary: Vocabulary
    _samples: dict[int, str] = field(default_factory=dict)
    _result: str = ""
    _units: dict[str, str] = field(default_factory=dict)
    _title: tuple[int, str] = (_SETTING, "")
    _settings: list[str] = field(default_factory=list)
    _lines: list[str] = field(default_factory=list)

    def note(self, filled: list[Cell]) -> None:
        texts = [as_text(cell)[:_LONGEST] for cell in filled[:8]]
        self._lines.append(" ".join(texts))
        if blanket := _ALL_IN.search(self._lines[-1]):  # "All dimensions in metres"
            self._note_units([f"Units: {blanket['unit']}"])
        if _UNIT_WORD.search(texts[0]) or self._vocabulary.may_name(texts[0]):
            self._note_units(texts)
        key, _, value = texts[0].partition(":")
        value = value.strip() or "".join(texts[1:2])
        key = fold(key[:80])
        rank = next((k for k, keys in enumerate(_SAMPLE_KEYS) if keys.fullmatch(key)), None)
        if value and rank is not None:
            self._samples[rank], self._title = value.strip("/ "), (_SETTING, "")
        elif value and _RESULT_KEY.fullmatch(key):
            self._result = value
        elif value and len(filled) < 4 and _PART_KEY.fullmatch(key):
            self._title = _KEYED, f"{key.split()[0]} {value}"
        elif len(filled) == 1 and key and key != "step":
            quality = _SETTING if value or re.search(r"\w\W* ?= ?\S", texts[0]) else _LINE
            if texts[0][:2] == texts[0][-2:] in ("--", "=="):
                quality = _RULED
            if quality >= self._title[0]:
                # A comment's mark stays, to tell it from a note on what follows.
                self._title = quality, "#" * texts[0].startswith("#") + texts[0].strip(_DECORATION)
        elif value and texts[0].endswith((":", "：")) and len(self._settings) < _MOST_SETTINGS:
            self._settings.append(f"{texts[0].rstrip(':： ')} {value}")

    def _note_units(self, texts: list[str]) -> None:
        """Read "Rate Unit: 1/s", "Stress in Pa" and "Units: 1/s, Pa"."""
        line, found = " ".join(texts), dict[str, str]()
        lists_units = bool(_UNIT_WORD.match(line.lstrip(_DECORATION)))
        for piece in [line, *re.split("[,;]| and ", line), *texts]:
            piece = re.sub(r"\s*[:=]\s*", " ", _UNIT_WORD.sub("", piece)).strip("#*. ")
            named = self._vocabulary.read(_FILLER.sub("", piece))
            text = piece if lists_units and not named.quantity else named.unit
            for quantity in self._vocabulary.units("" if named.qualifier else text):
                if quantity == named.quantity:
                    found[quantity] = text
                elif not named.quantity:  # Two lengths in a list do not say which is whose.
                    found[quantity] = " or ".join({found.get(quantity, text): 0, text: 0})
        self._units |= found

    def take(self) -> Preamble:
        best, *others = [self._samples[rank] for rank in sorted(self._samples)] or [""]
        about = dict(self._units), tuple(self._lines[-_MOST_SETTINGS:]), tuple(self._settings)
        (_, title), self._title, self._settings, self._lines = self._title, (_SETTING, ""), [], []
        return Preamble(best, title, (*others, self._result), *about)
