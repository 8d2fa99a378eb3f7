"""A table of a case file, read key by key so that every complaint names its field."""

import difflib
import json
import math
import re
from collections.abc import Collection, Iterable
from typing import Any, Literal, NoReturn

from rheoduct._support import quantities
from rheoduct._support.quantities import Kind

Sign = Literal["positive", "zero or more", "any"]


class CaseError(ValueError):
    """A mistake in a case file."""


class Table:
    """A TOML table and its place in the file, such as ``line[2].section``."""

    def __init__(self, entries: dict[str, Any], place: str = "") -> None:
        self.entries = entries
        self.place = place

    def __contains__(self, key: str) -> bool:
        return key in self.entries

    def field(self, key: str) -> str:
        return ".".join(filter(None, [self.place, key]))

    def fail(self, key: str, problem: str) -> NoReturn:
        raise CaseError(f"{self.field(key)}: {problem}")

    def refuse(self, key: str, problem: str) -> NoReturn:
        """Fail, quoting the value."""
        self.fail(key, f"{_quoted(self.entries[key])} {problem}")

    def allow(self, keys: Iterable[str]) -> None:
        """Refuse any other key. Call it first, so that a misspelt key is not called missing."""
        known = list(keys)
        for key in self.entries:
            if key not in known:
                self.fail(key, f"unknown key. {_suggest(key, known)}")

    def one_of(self, *keys: str) -> str | None:
        """Which of these alternatives is given, if any."""
        given = [key for key in keys if key in self]
        if len(given) > 1:
            self.fail(given[1], f"cannot go with {given[0]}; give one of them")
        return given[0] if given else None

    def get(self, key: str, expected: str, *types: type) -> Any:
        if key not in self:
            near = difflib.get_close_matches(key, [k.lower() for k in self.entries], 1, 0.75)
            self.fail(key, f"missing; {expected}" + (f". Is {near[0]} misspelt?" if near else ""))
        if type(self.entries[key]) not in types:
            self.refuse(key, f"will not do; {expected}")
        return self.entries[key]

    def table(self, key: str) -> "Table":
        return Table(self.get(key, f"expected a table, [{self.field(key)}]", dict), self.field(key))

    def optional_table(self, key: str) -> "Table":
        return self.table(key) if key in self else Table({}, self.field(key))

    def text(self, key: str) -> str:
        return str(self.get(key, "expected text in quotes", str))

    def choice(self, key: str, options: Collection[str]) -> str:
        text = self.get(key, f"expected one of: {', '.join(options)}", str)
        name = re.sub(r"[\s_–]+", "-", text.strip().lower())
        if name not in options:
            self.refuse(key, f"is not known. {_suggest(name, options)}")
        return name

    def whole(self, key: str, least: int) -> int:
        expected = f"expected a whole number, {least} or more"
        value = self.get(key, expected, int, float)
        if not least <= value < 2**63 or value != int(value):
            self.refuse(key, f"will not do; {expected}")
        return int(value)

    def parts(self, key: str, kind: Kind) -> tuple[float, str]:
        """The number and the unit as they were typed."""
        value = self.get(key, kind.expected(), str, int, float)
        try:
            return quantities.split(str(value))
        except ValueError as error:
            self.refuse(key, f"{error}; {kind.expected()}")

    def unit(self, key: str, kind: Kind) -> float:
        """The size, in the library's unit, of a unit that stands alone."""
        expected = f'expected the unit of {kind.name}, such as "{kind.unit}"'
        name = self.get(key, expected, str)
        try:
            return quantities.convert(*quantities.split(f"1 {name}"), kind)
        except (ValueError, ArithmeticError) as error:
            self.refuse(key, f"{error}; {expected}")

    def quantity(
        self,
        key: str,
        kind: Kind,
        sign: Sign = "positive",
        *,
        n: float | None = None,
        difference: bool = False,
    ) -> float:
        """The value in the library's unit. `n` is the flow index that goes with a consistency."""
        number, unit = self.parts(key, kind)
        try:
            if kind is quantities.CONSISTENCY:
                value = quantities.convert_consistency(number, unit, n)
            else:
                value = quantities.convert(number, unit, kind, difference=difference)
        except (ValueError, ArithmeticError) as error:
            self.refuse(key, f"{error}; {kind.expected()}")
        if not math.isfinite(value):
            self.refuse(key, "is too large")
        if not has_sign(value, sign):
            self.refuse(key, f"must be {sign}")
        return value


def has_sign(value: float, sign: Sign) -> bool:
    return value > 0 or sign == "any" or (value == 0 and sign == "zero or more")


def _quoted(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else text[:57] + "..."


def _suggest(word: str, options: Collection[str]) -> str:
    near = difflib.get_close_matches(word.lower()[:60], options, 1)
    return (f"Did you mean {near[0]}? " if near else "") + f"Expected one of: {', '.join(options)}"
