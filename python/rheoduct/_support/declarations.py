"""How a field of a record is declared, once.

Each function gives the metadata of a dataclass field. From that follow the field's check and
conversion, its key in a case file, and its row among the inputs that `rheoduct run` shows. Its line
of help is its entry under "Parameters" in the class's docstring. A field without metadata is a flag
if its default is one, and otherwise text.
"""

import dataclasses
import inspect
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from rheoduct._support.convert import Array, as_floats
from rheoduct._support.domains import Domain, checked
from rheoduct._support.wording import kind_of, listed, with_article

Metadata = Mapping[str, Any]


class FromFile(NamedTuple):
    """The key that names a file in a case, and the public function that reads it.

    That function is given by name, as the readers lie above the records. Its result has an
    attribute of the field's name.
    """

    key: str
    reader: str


def parameter(domain: Domain, unit: str = "", *, datum: str = "") -> dict[str, Any]:
    """A number that broadcasts: its possible values and its SI unit.

    A pressure that is no difference has the `datum` "gauge" or "absolute".
    """
    return {"domain": domain, "unit": unit, "datum": datum}


def series(domain: Domain, unit: str = "", *, file: FromFile | None = None) -> dict[str, Any]:
    """Numbers along a route or a curve, which do not broadcast."""
    return {"points": domain, "unit": unit, "file": file, "check": _series}


def choice(*words: str) -> dict[str, Any]:
    """One of these words."""
    return {"words": words, "check": _word}


def part(record: type) -> dict[str, Any]:
    """Another record, such as a pipe's surroundings. Its numbers broadcast with its owner's."""
    return {"part": record, "check": _part}


def rows(record: type) -> dict[str, Any]:
    """A list of pairs or longer rows, or a dict. Each row is kept as a `record` of its items."""
    return {"rows": record, "check": _rows}


def arguments_of(record: Any) -> list[dataclasses.Field[Any]]:
    """The fields that a user gives."""
    return [f for f in dataclasses.fields(record) if f.init and not f.name.startswith("_")]


@cache
def help_of(record: type, name: str) -> str:
    """The first sentence on a field in the docstring of its class, or of a base."""
    entry = re.compile(rf"^(?:\w+, )*{name}(?:, \w+)* : .*\n((?: +.+\n?)+)", re.MULTILINE)
    for owner in record.__mro__:
        if found := entry.search(inspect.cleandoc(owner.__doc__ or "")):
            return re.split(r"(?<=\.) (?=[A-Z])", " ".join(found[1].replace("`", "").split()))[0]
    return ""


def described(record: Any, place: str) -> Iterator[dict[str, Any]]:
    """The name, value, unit and help of each field that is set, at any depth."""
    for field in arguments_of(record):
        name, value = f"{place}.{field.name}", getattr(record, field.name)
        if dataclasses.is_dataclass(value):
            yield from described(value, name)
        elif isinstance(value, tuple) and all(map(dataclasses.is_dataclass, value)):
            for number, row in enumerate(value, start=1):
                yield from described(row, f"{name.removesuffix('.elements')}[{number}]")
        elif isinstance(value, str | int | float | tuple | np.ndarray):
            unit, words = field.metadata.get("unit", ""), help_of(record.__class__, field.name)
            unit = "Pa*s^n" if field.name == "consistency" else unit
            yield {"field": name, "value": value, "unit": unit.replace("**", "^"), "help": words}


def _series(name: str, value: object, metadata: Metadata) -> Array:
    array = as_floats(name, value, metadata["unit"])
    if array.ndim != 1:
        raise ValueError(f"{name} must be one series of numbers; got the shape {array.shape}")
    array = checked(name, metadata["points"], array).copy()
    array.setflags(write=False)
    return array


def _word(name: str, value: object, metadata: Metadata) -> str:
    if not isinstance(value, str) or value not in metadata["words"]:
        words = listed(map(repr, metadata["words"]), "or")
        raise ValueError(f"{name} must be {words}; got {value!r}")
    return value


def _part(name: str, value: object, metadata: Metadata) -> object:
    if not isinstance(value, metadata["part"]):
        expected = with_article(metadata["part"].__name__)
        raise TypeError(f"{name} must be {expected}; got {kind_of(value)}")
    return value


def _rows(name: str, value: Any, metadata: Metadata) -> tuple[object, ...]:
    record, made = metadata["rows"], []
    names = ", ".join(field.name for field in arguments_of(record))
    if not isinstance(value, Mapping | list | tuple | np.ndarray):
        raise TypeError(f"{name} must be a list of ({names}); got {kind_of(value)}")
    for number, row in enumerate(value.items() if isinstance(value, Mapping) else value):
        try:
            made.append(row if isinstance(row, record) else record(*row))
        except (TypeError, ValueError) as error:
            raise type(error)(f"{name}[{number}] must be ({names}), but {error}") from None
    return tuple(made)
