"""The keys of a fluid, a section or an element, found from how its fields are declared."""

import dataclasses
import inspect
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import rheoduct
from rheoduct._case.inputs import Inputs
from rheoduct._case.recipe import Recipe, Variable, blaming
from rheoduct._case.table import Sign, Table
from rheoduct._report import noting
from rheoduct._support import quantities as units
from rheoduct._support.declarations import FromFile, arguments_of, help_of
from rheoduct._support.errors import user_stacklevel
from rheoduct._support.quantities import Measure

Field = dataclasses.Field[Any]
_OPTIONS = {"horizontal": "true", "units": '{ distance = "km" }', "columns": "{ distance = 1 }"}


class Special(NamedTuple):
    """A field that a file may spell in other ways, such as a bore by its nominal size.

    ``read(table, values)`` gives its value, or None for its default, from the fields before it.
    """

    keys: tuple[str, ...]
    read: Callable[[Table, dict[str, Any]], Any]


def by_name(classes: Iterable[Any]) -> dict[str, Any]:
    return {each._name: each for each in classes}


def fields_of(record: Any) -> list[Field]:
    """The arguments of a class. A consistency comes last, as its unit depends on n."""
    return sorted(arguments_of(record), key=lambda field: field.name == "consistency")


def key_of(field: Field) -> str:
    """A value in a file carries its unit, so its key does not."""
    return re.sub(r"_(deg|wppm)$", "", field.name)


def kind_of(field: Field) -> Measure:
    if field.name == "consistency":
        return units.CONSISTENCY
    if field.name in ("kv", "cv"):  # Ratings, whose units go without saying.
        return units.NUMBER
    kind = units.kind_for(field.metadata["unit"], field.metadata.get("datum", ""))
    domain = field.metadata.get("domain") or field.metadata.get("points")
    is_fraction = domain is not None and domain.high <= 1
    return units.FRACTION if kind is units.NUMBER and is_fraction else kind


def sign_of(field: Field) -> Sign:
    least = field.metadata["domain"].low if "domain" in field.metadata else -1
    return "positive" if least > 0 else "zero or more" if least == 0 else "any"


def keys_of(record: Any, special: Mapping[str, Special]) -> list[str]:
    keys: list[str] = []
    for field in fields_of(record):
        keys += special[field.name].keys if field.name in special else [key_of(field)]
        keys += [file.key] if (file := field.metadata.get("file")) else []
    return list(dict.fromkeys(keys))


def read_record(
    table: Table, record: Any, inputs: Inputs, special: Mapping[str, Special], *other_keys: str
) -> Recipe:
    """The class `record`, from a table that may hold its keys and the `other_keys`."""
    table.allow([*other_keys, *keys_of(record, special)])
    return Recipe(table.place, record, read_fields(table, record, inputs, special))


def read_fields(
    table: Table, record: Any, inputs: Inputs, special: Mapping[str, Special]
) -> dict[str, Any]:
    """The arguments for the class `record`. `special` is by the name of the field."""
    values: dict[str, Any] = {}
    for field in fields_of(record):
        key, file = key_of(field), field.metadata.get("file")
        is_needed = field.default is field.default_factory is dataclasses.MISSING
        if field.name in special:
            if (value := special[field.name].read(table, values)) is not None:
                values[field.name] = value
        elif file and table.one_of(file.key, key) == file.key:
            if (name := repr((file, table.entries[file.key]))) not in inputs.files:
                inputs.files[name] = _read_file(table, file, inputs)
            values[field.name] = getattr(inputs.files[name], field.name)
        elif key in table:
            values[field.name] = _read_field(table, field, inputs, values.get("n"))
        elif is_needed:
            expected = kind_of(field).expected() if "unit" in field.metadata else "expected a value"
            expected += f', in a list, or {file.key} = "a file"' if file else ""
            words = help_of(record, field.name).removesuffix(".")
            # Help that only gives the SI unit would mislead, as a file gives its own.
            table.missing(key, f"{expected}. {words}" if words[:3] not in ("", "In ") else expected)
    return values


def _read_field(table: Table, field: Field, inputs: Inputs, n: Any) -> Any:
    key, declared = key_of(field), field.metadata
    if "domain" in declared:
        index = None if isinstance(n, Variable) else n
        value, domain = (
            inputs.read(table, key, kind_of(field), sign_of(field), index),
            declared["domain"],
        )
        if isinstance(value, float) and not domain.low <= value <= domain.high:
            table.refuse(key, f"must be {domain.requirement}")
        return value
    if declared.get("varies"):
        return _read_curve(table, key, kind_of(field), inputs)
    if "points" in declared:
        return table.quantities(key, kind_of(field), "any")
    if "words" in declared:
        return table.choice(key, declared["words"])
    if "part" in declared:
        for family, read in inputs.readers.items():
            if issubclass(declared["part"], family):
                return read(table.table(key), inputs)
        return read_record(table.table(key), declared["part"], inputs, {})
    if "rows" in declared:
        return _read_rows(table, key, declared["rows"], inputs)
    return table.flag(key) if isinstance(field.default, bool) else table.text(key)


def _read_curve(table: Table, key: str, kind: Measure, inputs: Inputs) -> Any:
    """A pump's, of which any point may be uncertain. One value stands for a level curve."""
    given = table.entries[key]
    if isinstance(given, list) and any(isinstance(point, dict) for point in given):
        points = table.items(key, kind.expected())
        return [inputs.read(points, name, kind, "zero or more") for name in points.entries]
    if key == "npsh_required" and not isinstance(given, list):
        if not isinstance(given, dict) or "values" not in given:
            value = inputs.read(table, key, kind, "zero or more")
            return [value] if isinstance(value, Variable) else value
    elif isinstance(given, dict) and "distribution" in given:
        table.fail(
            key,
            "is a curve. Give a distribution to some of the points in its list, or make the whole "
            "curve uncertain with head_ratio or speed_ratio",
        )
    return table.quantities(key, kind, "any")


def _read_file(table: Table, file: FromFile, inputs: Inputs) -> object:
    """The key holds the file's name, or a table of that `file` and of its reader's options."""
    read, options = getattr(rheoduct, file.reader), {}
    known = list(inspect.signature(read).parameters)[1:]
    if isinstance(table.entries[file.key], dict):
        inner = table.table(file.key)
        inner.allow(["file", *known])
        options = {key: value for key, value in inner.entries.items() if key != "file"}
        path = inputs.path(inner, "file")
    else:
        path = inputs.path(table, file.key)

    def as_keys(message: object) -> str:
        """The reader names its arguments in Python."""
        if not (option := re.search(rf"\b({'|'.join(known)})=", str(message))):
            return str(message)
        example = _OPTIONS.get(option[1], "...")
        keys = f'{file.key} = {{ file = "{inputs.sources[path].name}", {option[1]} = {example} }}'
        return f"{str(message).removesuffix('.')}. In a case file, that is written as {keys}."

    with blaming(table.field(file.key)), noting() as caught:
        try:
            found = read(path, **options)
        except ValueError as error:
            raise ValueError(as_keys(error)) from error
    for each in caught:
        warnings.warn(as_keys(each.message), each.category, user_stacklevel())
    return found


def _read_rows(table: Table, key: str, record: Any, inputs: Inputs) -> list[Recipe]:
    """Each row is a table, or a list of its values in order."""
    keys = [key_of(field) for field in arguments_of(record)]
    expected = f"expected a list of [{', '.join(keys)}]"
    listed, recipes = table.items(key, expected), []
    for name in listed.entries:
        row = listed.get(name, expected, list, dict)
        if isinstance(row, list) and len(row) > len(keys):
            listed.refuse(name, f"has too many values; {expected}")
        entries = row if isinstance(row, dict) else dict(zip(keys, row, strict=False))
        recipes.append(read_record(Table(entries, listed.field(name)), record, inputs, {}))
    return recipes
