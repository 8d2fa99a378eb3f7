"""What a column's heading says: the quantity, its unit, and perhaps whose it is."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

from rheoduct._support.units import Unit, heading_unit, tidy
from rheoduct._support.wording import listed

from .cells import Row, any_number, as_text
from .limits import TableError

ColumnChoice = Mapping[str, str | int]
SAMPLE = "sample"
# How well a heading names its quantity: "Stress", "Stress at the wall", "τ", or "Esfuerzo (Pa)".
EXACT, QUALIFIED, SYMBOL, BY_UNIT = 3, 2, 1, 0
LONGEST_HEADING = 80
SET_POINT = re.compile(
    r"\b(target|set|setp\w*|sp|command(ed)?|demand|requested|desired|\w*soll\w*|consigne)\b"
)
SCALE = re.compile(
    r"[x×*/]\s*10+\b|\b10\s*(\^|\*\*|-)|\b1e[-+]?\d|(mi[ck]ro|milli|centi|kilo|mega)[\W_]*$",
    re.IGNORECASE,
)
# Columns that count or name the steps of one test, and so divide its table.
_STEPS = """segindex, seg, segment, segmentno, action, actionname, step, stepname, stepno,
    stepnumber, interval, intervalno, intervalle, abschnitt, schritt, etape"""
_SAMPLES = """sample, sampleid, samplename, sampleno, samplenumber, sampledescription, samplelabel,
    samplecode, testname, specimen, name, id, label, material, fluid, product, formulation, batch,
    lot, test, run, series, curve, replicate, echantillon, nomdelechantillon, nom, essai, produit,
    fluide, serie, probe, probenname, probenbezeichnung, probennr, probenid, muster, charge,
    versuch, messreihe"""
_BRACKETS = re.compile(r"\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\)|\{[^{}]*\}")
_WORDS = re.compile(r"[^\W_]+")
_LETTER = re.compile(r"[^\W\d_]")
_LINK_WORD = re.compile(r"[\s_](in|en)[\s_]*$", re.IGNORECASE)
# Whoever types on two keyboards mixes the letters that look alike.
_LATIN, _CYRILLIC = "aceopxkmACEHKMOPT", "асеорхкмАСЕНКМОРТ"
_ONE_ALPHABET = str.maketrans(_LATIN, _CYRILLIC), str.maketrans(_CYRILLIC, _LATIN)


class Quantity(NamedTuple):
    """The library's units that a column may be in, and its headings, parted by commas.

    One of the `names` may stand among other words; one of the `symbols` must be the whole heading.
    """

    bases: tuple[str, ...]
    names: str = ""
    symbols: str = ""


class Column(NamedTuple):
    """A heading as it was understood. `qualifier` is the words beside the quantity's name."""

    position: int = 0
    text: str = ""
    quantity: str = ""
    unit: str = ""
    match: int = BY_UNIT
    qualifier: str = ""

    def __str__(self) -> str:
        return repr(self.text[:LONGEST_HEADING])


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", tidy(text).replace("∆", "Δ").casefold())
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(_WORDS.findall(text.lower()))


def _squeeze(text: str) -> str:
    return fold(text).replace(" ", "")


def is_step(heading: str) -> bool:
    return _squeeze(heading) in re.findall(r"\w+", _STEPS)


def in_words(quantity: str) -> str:
    return quantity.removesuffix("_wppm").replace("_", " ")


class Vocabulary:
    """The quantities that a reader looks for.

    `others` are words that make a name mean something else. `datums` may follow a unit.
    """

    def __init__(self, quantities: Mapping[str, Quantity], others: str, datums: str = "") -> None:
        self.quantities, self.others = quantities, re.compile(others)
        self._datum = re.compile(rf"(?<=\w)[ _]?({datums})\.?$", re.IGNORECASE) if datums else None
        known = {**quantities, SAMPLE: Quantity((), "", f"{_SAMPLES}, {_STEPS}")}
        self._phrases = {fold(n): q for q in known for n in known[q].names.split(",") if n}
        self._names: dict[str, list[tuple[str, int]]] = {}
        for name, quantity in self._phrases.items():
            self._names.setdefault(_squeeze(name), []).append((quantity, EXACT))
        for quantity in known:
            for symbol in filter(None, known[quantity].symbols.split(",")):
                self._names.setdefault(_squeeze(symbol), []).append((quantity, SYMBOL))
        self._bases = [*{base: 0 for each in quantities.values() for base in each.bases}]
        self._starts = tuple(self._names)
        longest_first = "|".join(sorted(self._phrases, key=len, reverse=True))
        self._phrase = re.compile(rf"\b({longest_first})(?![^\W\d])")
        self.units = lru_cache(4096)(self._units)
        self.read = lru_cache(4096)(self._read)

    def _units(self, text: str) -> dict[str, Unit]:
        """The unit that `text` spells, under each of the quantities that it can measure."""
        if len(text) > 30:
            return {}
        spellings = [text]
        if self._datum and (datum := self._datum.search(text)):
            spellings.append(text[: datum.start()])
        if "_" in text:  # as in flow_m3_h
            spellings.append(re.sub(r"_(per_)?(?=[a-z]+$)", "/", text))
        if not text.isascii() and re.search("[А-я]", text):
            spellings += map(text.translate, _ONE_ALPHABET)
        for spelling in spellings:
            if unit := heading_unit(spelling, self._bases):
                return {name: unit for name, q in self.quantities.items() if unit.base in q.bases}
        return {}

    def size(self, quantity: str, text: str) -> float | None:
        """The size of the unit that `text` spells, if it is one of that quantity."""
        unit = self.units(text).get(quantity)
        return unit.size if unit else None

    def is_name(self, text: str) -> bool:
        return _squeeze(text) in self._names

    def may_name(self, text: str) -> bool:
        """A cheap first look, as most text in a file is no heading."""
        words = fold(text)
        return words.replace(" ", "").startswith(self._starts) or bool(self._phrase.search(words))

    def is_unit(self, text: str) -> bool:
        return bool(self.units(text) or fold(text[:20]) == "rpm") and not self.read(text).quantity

    def split(self, heading: str) -> tuple[str, str]:
        """A heading's name and its unit, which may be empty or unknown."""
        text = tidy(heading[:200])
        brackets = list(_BRACKETS.finditer(text))
        for bracket in reversed(brackets):
            unit = re.sub(r"^(in|en) ", "", bracket.group()[1:-1], flags=re.IGNORECASE)
            if self.units(unit):
                return text[: bracket.start()] + text[bracket.end() :], unit
        for start in range(1, 0 if text.isalpha() and self.is_name(text) else len(text)):
            at_word = not text[start - 1].isalnum() or text[start].isupper() or text[start] == "/"
            if at_word and self.units(text[start:]):
                name = _LINK_WORD.sub("", text[:start])
                # The "P" of "?Pa" or "GPa" starts no unit, and half a bracket holds none.
                joined = name[-1:].isalnum() and name == text[:start] and not self.is_name(name)
                if not (joined or re.search(r"[?\ufffd]$|[(\[][^)\]]*$", text[:start])):
                    return name, text[start:]
        if brackets:
            return text[: brackets[-1].start()], brackets[-1].group()[1:-1]
        return text, ""

    def _read(self, text: str) -> Column:
        """Recognise ``Shear Rate (1/s)``, ``stress_Pa``, ``Viskosität A in mPa·s`` and the like."""
        if len(text) > LONGEST_HEADING or not self.may_name(text):
            return Column()
        name, unit = self.split(text)
        unit = text if SCALE.search(name) else unit
        unknown, fits = Column(0, text, "", unit), self.units(unit)
        if "*" in name:  # A star makes another quantity, as in η*.
            return unknown
        for quantity, match in self._names.get(_squeeze(name), ()):
            if match == EXACT or not fits or quantity in fits:  # Gp in Pa is no rate.
                return Column(0, text, quantity, unit, match)
        words = fold(name)
        phrase = self._phrase.search(words)
        if phrase is None or self.others.search(words):
            return unknown
        qualifier = " ".join((words[: phrase.start()] + words[phrase.end() :]).split())
        quantity = self._phrases[phrase.group()]
        if any(self._phrases[other] != quantity for other in self._phrase.findall(qualifier)):
            return unknown  # a title, or a header split at the wrong separator
        return Column(0, text, quantity, unit, QUALIFIED, qualifier)

    def columns(
        self, row: Row, chosen: ColumnChoice, guess: Callable[[str], Column] | None = None
    ) -> list[Column]:
        """The row's columns with a known, guessed or chosen meaning; none if a chosen one lacks."""
        picked = {find_column(row, wanted): quantity for quantity, wanted in chosen.items()}
        columns = []
        for position, text in enumerate(map(as_text, row.cells if None not in picked else [])):
            if position in picked:
                columns.append(Column(position, text, picked[position], self.split(text)[1], EXACT))
            elif _LETTER.search(text):
                column = self.read(text)
                column = guess(text) if guess and not column.quantity else column
                if column.quantity and column.quantity not in chosen:
                    columns.append(column._replace(position=position))
        return columns


def find_column(row: Row, wanted: str | int) -> int | None:
    texts = [as_text(cell) for cell in row.cells]
    if isinstance(wanted, int):
        return wanted - 1 if 0 < wanted <= len(texts) and texts[wanted - 1] else None
    if wanted in texts:
        return texts.index(wanted)
    name = fold(wanted)
    folded = [fold(text) if any_number(text) is None else "" for text in texts]
    bare = [fold(_BRACKETS.sub("", text[:200])) for text in texts]
    found = (
        [i for i, text in enumerate(folded) if text == name]
        or [i for i, text in enumerate(folded) if text and bare[i] == name]
        or [i for i, text in enumerate(folded) if text.startswith(f"{name} ")]
    )
    return found[0] if name and len(found) == 1 else None


def which_of(rivals: list[Column]) -> TableError:
    """The question to ask where several columns could be one quantity."""
    name = rivals[0].quantity
    return TableError(
        f"{listed(map(str, rivals), 'or')} could be the {in_words(name)}; choose with "
        f"columns={{{name!r}: ...}}"
    )
