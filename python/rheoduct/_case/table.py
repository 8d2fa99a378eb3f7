"""A table of a case file, read key by key so that every complaint names its field."""

import difflib
import json
import math
import re
from collections.abc import Collection, Iterable
from typing import Any, Literal, NoReturn

from rheoduct._support import quantities as units
from rheoduct._support.quantities import Measure

Sign = Literal["positive", "zero or more", "any"]


class CaseError(ValueError):
    """A mistake in a case file. The message names the field, such as ``line[2].roughness``.

    Examples
    --------
    >>> import pathlib
    >>> import rheoduct as rd
    >>> _ = pathlib.Path("case.toml").write_text("format = 1\\nfluid.model = 3")
    >>> try:
    ...     rd.read_case("case.toml")
    ... except rd.CaseError as error:
    ...     print(error)  # doctest: +ELLIPSIS
    case.toml: fluid.model: 3 will not do; expected one of: newtonian, ...
    """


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
                self.fail(key[:60], f"unknown key. {suggest(key, known)}")

    def one_of(self, *keys: str) -> str | None:
        """Which of these alternatives is given, if any."""
        given = [key for key in keys if key in self]
        if len(given) > 1:
            self.fail(given[1], f"cannot go with {given[0]}; give one of them")
        return given[0] if given else None

    def missing(self, key: str, expected: str) -> NoReturn:
        near = difflib.get_close_matches(key, [k.lower() for k in self.entries], 1, 0.75)
        self.fail(key, f"missing; {expected}" + (f". Is {near[0]} misspelt?" if near else ""))

    def get(self, key: str, expected: str, *types: type) -> Any:
        if key not in self:
            self.missing(key, expected)
        if type(self.entries[key]) not in types:
            self.refuse(key, f"will not do; {expected}")
        return self.entries[key]

    def table(self, key: str) -> "Table":
        return Table(self.get(key, f"expected a table, [{self.field(key)}]", dict), self.field(key))

    def optional_table(self, key: str) -> "Table":
        return self.table(key) if key in self else Table({}, self.field(key))

    def tables(self, key: str) -> list["Table"]:
        """An array of tables, whose places count from 1."""
        expected = f"expected one [[{self.field(key)}]] table, in double brackets, for each"
        entries = self.get(key, expected, list)
        if not entries or not all(isinstance(entry, dict) for entry in entries):
            self.refuse(key, f"will not do; {expected}")
        listed = self.items(key, expected)
        return [listed.table(name) for name in listed.entries]

    def items(self, key: str, expected: str) -> "Table":
        """A list, as a table whose keys are `key`[1], `key`[2] and so on."""
        values = self.get(key, expected, list)
        if not values:
            self.refuse(key, f"is empty; {expected}")
        return Table({f"{key}[{k}]": value for k, value in enumerate(values, start=1)}, self.place)

    def quantities(
        self, key: str, kind: Measure, sign: Sign = "positive", *, n: float | None = None
    ) -> tuple[float, ...]:
        """A list of quantities, or ``{ values = [...], unit = "..." }``."""
        listed = self.listed(key, kind)
        return tuple(listed.quantity(name, kind, sign, n=n) for name in listed.entries)

    def listed(self, key: str, kind: Measure) -> "Table":
        """The quantities of such a list as they were typed, each with its unit."""
        expected = f'expected a list in brackets, or {{ values = [...], unit = "{kind.unit}" }}'
        if not isinstance(self.entries.get(key), dict):
            return self.items(key, expected)
        inner = self.table(key)
        inner.allow(["values", "unit"])
        listed, unit = inner.items("values", "expected a list of numbers"), inner.text("unit")
        numbers = {
            name: listed.get(name, "expected a number", int, float) for name in listed.entries
        }
        return Table({name: f"{x} {unit}" for name, x in numbers.items()}, listed.place)

    def text(self, key: str) -> str:
        return str(self.get(key, "expected text in quotes", str))

    def flag(self, key: str) -> bool:
        return bool(self.get(key, "expected true or false", bool))

    def choice(self, key: str, options: Collection[str]) -> str:
        text = self.get(key, f"expected one of: {', '.join(options)}", str)
        by_letters = {_letters(option): option for option in options}
        if _letters(text) not in by_letters:
            self.refuse(key, f"is not known. {suggest(text, options)}")
        return by_letters[_letters(text)]

    def whole(self, key: str, least: int) -> int:
        expected = f"expected a whole number, {least} or more"
        value = self.get(key, expected, int, float)
        if not least <= value < 2**63 or value != int(value):
            self.refuse(key, f"will not do; {expected}")
        return int(value)

    def parts(self, key: str, kind: Measure) -> tuple[float, str]:
        """The number and the unit as they were typed."""
        value = self.get(key, kind.expected(), str, int, float)
        try:
            return units.split(str(value))
        except ValueError as error:
            self.refuse(key, f"{error}; {kind.expected()}")

    def unit(self, key: str, kind: Measure) -> float:
        """The size, in the library's unit, of a unit that stands alone."""
        expected = f'expected the unit of {kind.name}, such as "{kind.unit}"'
        name = self.get(key, expected, str)
        try:
            return units.convert(
                *units.split(f"1 {name}"), kind, difference=True, name=self.field(key)
            )
        except (ValueError, ArithmeticError) as error:
            self.refuse(key, f"{error}; {expected}")

    def quantity(
        self,
        key: str,
        kind: Measure,
        sign: Sign = "positive",
        *,
        n: float | None = None,
        difference: bool = False,
    ) -> float:
        """The value in the library's unit. `n` is the flow index that goes with a consistency."""
        number, unit = self.parts(key, kind)
        try:
            name = re.sub(r"(\.values)?\[\d+\]$", "", self.field(key))  # One warning for a list.
            value = units.convert(number, unit, kind, difference=difference, n=n, name=name)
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


def _letters(name: str) -> str:
    """The same for "Power law", "power-law" and "PowerLaw"."""
    return re.sub(r"[\s_–-]+", "", name.lower())


def suggest(word: str, options: Collection[str]) -> str:
    near = difflib.get_close_matches(word.lower()[:60], options, 1)
    return (f"Did you mean {near[0]}? " if near else "") + f"Expected one of: {', '.join(options)}"
