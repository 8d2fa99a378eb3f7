"""The base of the frozen dataclasses whose numeric fields may be arrays."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np

from rheoduct._support.arrays import broadcast_shape, elementwise
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import Domain, checked, reject


def parameter(domain: Domain, unit: str = "") -> dict[str, Any]:
    """The metadata of a numeric field: its possible values and its SI unit."""
    return {"domain": domain, "unit": unit}


class Record:
    """Converts and checks each numeric field on construction, and compares by value."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if "domain" in field.metadata and not (value is None and field.default is None):
                check = partial(_owned, field.name, field.metadata["domain"])
                self._set(
                    field.name,
                    elementwise(check, {field.name: value}, {field.name: field.metadata["unit"]}),
                )
        plain = {name: v for name, v in self._parameters().items() if isinstance(v, np.ndarray)}
        broadcast_shape(plain)

    def _set(self, name: str, value: Values) -> None:
        object.__setattr__(self, name, value)
        self.__dict__.pop("_is_one_case", None)

    def _require(self, name: str, relation: Literal["below", "at most"], bound: str) -> None:
        """Check one field against another."""
        fields = {name: getattr(self, name), bound: getattr(self, bound)}
        self._set(name, elementwise(partial(_ordered, name, relation, bound), fields))

    def _parameters(self) -> dict[str, Values]:
        """The numeric fields that are set."""
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        values = {f.name: getattr(self, f.name) for f in fields if "domain" in f.metadata}
        return {name: value for name, value in values.items() if value is not None}

    def _with(self, values: dict[str, Values]) -> Any:
        """A copy with other values, which have been checked already."""
        copy = object.__new__(type(self))
        copy.__dict__.update(self.__dict__, **values)
        copy.__dict__.pop("_is_one_case", None)
        return copy

    @cached_property
    def _is_one_case(self) -> bool:
        """Whether every numeric field, at any depth, is a float."""
        parts = (
            part
            for value in self._values()
            for part in (value if isinstance(value, tuple) else (value,))
        )
        return all(type(value) is float for value in self._parameters().values()) and all(
            part._is_one_case for part in parts if isinstance(part, Record)
        )

    def _values(self) -> list[Any]:
        return [getattr(self, field.name) for field in dataclasses.fields(self)]  # type: ignore[arg-type]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Record) or type(other) is not type(self):
            return NotImplemented
        return all(map(_equal, self._values(), other._values()))

    def __hash__(self) -> int:
        return hash((type(self), *(getattr(value, "shape", value) for value in self._values())))


def apply(
    function: Callable[..., Any],
    records: Mapping[str, Record],
    arguments: Mapping[str, tuple[Values, str]],
    outputs: int = 1,
    out: Array | None = None,
) -> Values:
    """`elementwise` for ``function(*records, *arguments)``; `arguments` are (value, SI unit).

    The function gets copies of the records whose fields, at any depth, are floats or plain arrays.
    """
    leaves: dict[str, Values] = {}

    def take(path: str, value: Values) -> Values:
        leaves[path] = value
        return ...  # Marks the place, and keeps the user's container out of dask's tasks.

    templates = tuple(map_arrays(take, name, record) for name, record in records.items())
    return elementwise(
        partial(_on_plain_records, function, templates),
        leaves | {name: value for name, (value, _) in arguments.items()},
        {name: unit for name, (_, unit) in arguments.items()},
        outputs=outputs,
        out=out,
    )


def _on_plain_records(
    function: Callable[..., Any], templates: tuple[Record, ...], *arrays: Array
) -> Any:
    supply = iter(arrays)
    records = [map_arrays(lambda *_: next(supply), "", template) for template in templates]
    return function(*records, *supply)


def map_arrays(change: Callable[[str, Values], Values], path: str, item: Any) -> Any:
    """A copy of `item` with `change` applied to each numeric field that is not a float."""
    if isinstance(item, tuple):
        return tuple(map_arrays(change, f"{path}[{k}]", part) for k, part in enumerate(item))
    if not isinstance(item, Record) or item._is_one_case:
        return item
    changes = {}
    for field in dataclasses.fields(item):  # type: ignore[arg-type]
        value = getattr(item, field.name)
        if isinstance(value, Record | tuple):
            changes[field.name] = map_arrays(change, f"{path}.{field.name}", value)
        elif "domain" in field.metadata and not (value is None or type(value) is float):
            changes[field.name] = change(f"{path}.{field.name}", value)
    return item._with(changes) if changes else item


def _owned(name: str, domain: Domain, array: Array) -> Array:
    """A checked copy, which later changes to the user's array cannot spoil."""
    owned = checked(name, domain, array.copy())
    owned.flags.writeable = False
    return owned


def _ordered(name: str, relation: str, bound: str, values: Array, limits: Array) -> Array:
    bad = values >= limits if relation == "below" else values > limits

    def requirement(index: tuple[int, ...]) -> str:
        return f"{relation} {bound} ({float(np.broadcast_to(limits, bad.shape)[index])!r})"

    return reject(name, values, bad, requirement)


def _equal(first: Any, second: Any) -> bool:
    if hasattr(first, "shape") or hasattr(second, "shape"):
        return np.array_equal(first, second)
    return bool(first == second)
