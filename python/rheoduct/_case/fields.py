"""The keys of a fluid, a section or an element, found from the fields of its class."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from rheoduct._case.inputs import Inputs
from rheoduct._case.recipe import Variable
from rheoduct._case.table import Sign, Table
from rheoduct._support import quantities as units
from rheoduct._support.quantities import Measure

Field = dataclasses.Field[Any]


class Special(NamedTuple):
    """A field that is not one key with one value.

    ``read(table, values)`` gives its value, or None for its default, from the fields before it.
    """

    keys: tuple[str, ...]
    read: Callable[[Table, dict[str, Any]], Any]


def by_name(classes: Iterable[Any]) -> dict[str, Any]:
    return {each._name: each for each in classes}


def fields_of(record: Any) -> list[Field]:
    """The arguments of a class. A consistency comes last, as its unit depends on n."""
    fields = (f for f in dataclasses.fields(record) if f.init and not f.name.startswith("_"))
    return sorted(fields, key=lambda field: field.name == "consistency")


def key_of(field: Field) -> str:
    """A value in a file carries its unit, so its key does not."""
    return re.sub(r"_(deg|wppm)$", "", field.name)


def kind_of(field: Field) -> Measure:
    if field.name == "consistency":
        return units.CONSISTENCY
    if field.name in ("kv", "cv"):  # Ratings, whose units go without saying.
        return units.NUMBER
    kind = units.kind_for(field.metadata["unit"])
    is_fraction = "domain" in field.metadata and field.metadata["domain"].high <= 1
    return units.FRACTION if kind is units.NUMBER and is_fraction else kind


def sign_of(field: Field) -> Sign:
    least = field.metadata["domain"].low if "domain" in field.metadata else -1
    return "positive" if least > 0 else "zero or more" if least == 0 else "any"


def keys_of(record: Any, special: Mapping[str, Special]) -> list[str]:
    return [
        key
        for field in fields_of(record)
        for key in (special[field.name].keys if field.name in special else [key_of(field)])
    ]


def read_fields(
    table: Table, record: Any, inputs: Inputs, special: Mapping[str, Special]
) -> dict[str, Any]:
    """The arguments for the class `record`. `special` is by the name of the field."""
    values: dict[str, Any] = {}
    for field in fields_of(record):
        if field.name in special:
            if (value := special[field.name].read(table, values)) is not None:
                values[field.name] = value
        elif key_of(field) in table or field.default is dataclasses.MISSING:
            values[field.name] = _read_field(table, field, inputs, values.get("n"))
    return values


def _read_field(table: Table, field: Field, inputs: Inputs, n: Any) -> Any:
    key = key_of(field)
    if field.metadata.get("points"):
        return table.quantities(key, kind_of(field), "any")
    if "domain" not in field.metadata:
        if isinstance(field.default, bool):
            return table.get(key, "expected true or false", bool)
        return table.text(key)
    index = None if isinstance(n, Variable) else n
    value = inputs.read(table, key, kind_of(field), sign_of(field), index)
    domain = field.metadata["domain"]
    if isinstance(value, float) and not domain.low <= value <= domain.high:
        table.refuse(key, f"must be {domain.requirement}")
    return value
