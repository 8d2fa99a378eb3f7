"""The values of a case that may be uncertain, or a list."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rheoduct._case import document
from rheoduct._case.distributions import CENTRAL_KEYS, read_distribution
from rheoduct._case.recipe import Variable, build
from rheoduct._case.table import Sign, Table
from rheoduct._report import Given, Source
from rheoduct._support import quantities as units
from rheoduct._support.convert import Array
from rheoduct._support.quantities import Measure

MOST_VALUES = 10_000


class Listed(NamedTuple):
    """The one quantity that has several values: its field, and the values as they were typed."""

    field: str
    values: Array
    unit: str


@dataclass(frozen=True)
class Scores:
    """A sweep's input that hands its normal scores on, for a covariance to shape."""

    names: tuple[str, ...]

    def _joint(self) -> "Scores":
        return self

    def draw(self, scores: Array) -> Array:
        return scores


class Inputs:
    """Reads quantities, and collects those that are not one number.

    `values` has what `Case.solve` takes for each: a distribution's median, or the whole list.
    `folder` is where the names of other files start from. `readers` are for records that a
    file names by their model or shape, wherever they stand: a slurry's carrier is a fluid.
    """

    def __init__(
        self, folder: Path, readers: Mapping[Any, Callable[..., Any]] | None = None
    ) -> None:
        self.folder, self.readers = folder, readers or {}
        self.distributions: dict[str, Any] = {}
        self.values: dict[str, Any] = {}
        self.listed: Listed | None = None
        self.sources: dict[Path, Source] = {}
        self.arguments = ""  # What names the case on the command line.
        self.files: dict[str, object] = {}  # What a reader made of a file that is named again.
        self._read: dict[str, tuple[float | Variable, str]] = {}

    def read(
        self, table: Table, key: str, kind: Measure, sign: Sign = "positive", n: float | None = None
    ) -> float | Variable:
        """A key that is read again gives the same variable."""
        if not isinstance(self._read.get(name := table.field(key), [None])[0], Variable):
            self._read[name] = self._value(table, key, kind, sign, n), kind.unit
        return self._read[name][0]

    def as_given(self, entries: dict[str, Any]) -> dict[str, Given]:
        """Each value of the file as it was typed. A distribution has its median beside it."""
        given = {}
        for name, typed in self._leaves(entries, ""):
            value, unit = self._read.get(name) or (
                units.plainly(typed) if name[-5:] != ".name" else (None, "")
            )
            text = typed if isinstance(typed, str) else _as_toml(typed)
            given[name] = Given(text, self.nominal(value), unit)
        return {name: x for name, x in given.items() if name not in ("format", "title")}

    def _leaves(self, node: Any, place: str) -> Iterator[tuple[str, Any]]:
        if isinstance(node, dict) and place not in self._read and "values" not in node:
            for key, value in node.items():
                yield from self._leaves(value, f"{place}.{key}".removeprefix("."))
        elif isinstance(node, list) and node and all(isinstance(x, dict) for x in node):
            for number, value in enumerate(node, start=1):
                yield from self._leaves(value, f"{place}[{number}]")
        else:
            yield place, node

    def _value(
        self, table: Table, key: str, kind: Measure, sign: Sign, n: float | None
    ) -> float | Variable:
        if _is_list(table.entries.get(key)):
            values = _read_list(table, key, kind, sign, n)
            unit = typed_unit(table, key, kind)
            if units.is_api(unit):  # The one scale that is not linear.
                gravities = _read_list(table, key, units.API_GRAVITY, "any", n)
                return self.add_list(table, key, units.density_of_api(gravities), gravities, unit)
            zero, one = (units.convert(x, unit, kind, n=n, name=None) for x in (0, 1))
            return self.add_list(table, key, values, (values - zero) / (one - zero), unit)
        if not isinstance(table.entries.get(key), dict):
            return table.quantity(key, kind, sign, n=n)
        name = table.field(key)
        self.distributions[name] = read_distribution(table.table(key), kind, sign, n)
        self.values[name] = float(self.distributions[name].ppf(0.5))
        return Variable(name)

    def path(self, table: Table, key: str) -> Path:
        """The file that `key` names."""
        if not os.path.isfile(path := self.folder / table.text(key)):
            table.refuse(key, f"is not a file; names start from {self.folder.resolve()}")
        self.sources[path] = Source(table.text(key), path)
        return path

    def text_of(self, path: Path) -> str:
        """That of a case file."""
        self.sources[path] = Source(path.name, path, text := document.read_text(path))
        return text

    def add_list(self, table: Table, key: str, values: Array, typed: Array, unit: str) -> Variable:
        if self.listed is not None:
            table.fail(key, f"only one quantity may be a list, and {self.listed.field} is one")
        if len(values) > MOST_VALUES:
            table.fail(key, f"has {len(values):,} values; the limit is {MOST_VALUES:,}")
        self.listed = Listed(table.field(key), typed, unit)
        self.values[self.listed.field] = values
        return Variable(self.listed.field)

    def add_scores(self, name: str, parameters: tuple[str, ...]) -> Variable:
        """Normal scores for parameters that are drawn together; None outside a sweep."""
        self.distributions[name], self.values[name] = Scores(parameters), None
        return Variable(name)

    def nominal(self, node: Any) -> Any:
        return build(node, self.values)


def typed_unit(table: Table, key: str, kind: Measure) -> str:
    """The unit of a value, of the first in its list, or of the centre of its distribution."""
    value = table.entries.get(key)
    if isinstance(value, list) or (isinstance(value, dict) and "values" in value):
        table = table.listed(key, kind)
        key = next(iter(table.entries))
    elif isinstance(value, dict):
        table = table.table(key)
        key = next((name for name in (*CENTRAL_KEYS, "to") if name in table), "")
    return table.parts(key, kind)[1] if key in table else ""


def typed_kind(table: Table, key: str, usual: Measure, other: Measure) -> Measure:
    """Which of two kinds a value was written in."""
    return units.which_kind(typed_unit(table, key, usual), usual, other)


def _as_toml(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_as_toml(item)}" for key, item in value.items())
    return json.dumps(value, ensure_ascii=False, default=str)


def _is_list(value: object) -> bool:
    if isinstance(value, dict) and "distribution" not in value:
        return not value.keys().isdisjoint(("values", "from", "to"))
    return isinstance(value, list)


def _read_list(table: Table, key: str, kind: Measure, sign: Sign, n: float | None) -> Array:
    if isinstance(table.entries[key], list) or "values" in table.entries[key]:
        return np.array(table.quantities(key, kind, sign, n=n))
    span = table.table(key)
    span.allow(["from", "to", "points", "spacing"])
    even = "spacing" not in span or span.choice("spacing", ["linear", "log"]) == "linear"
    first, last = (
        span.quantity(end, kind, sign if even else "positive", n=n) for end in ("from", "to")
    )
    points = span.whole("points", least=2) if "points" in span else 11
    if points > MOST_VALUES:
        span.refuse("points", f"is too many; the limit is {MOST_VALUES:,}")
    return np.linspace(first, last, points) if even else np.geomspace(first, last, points)
