"""The base of the frozen dataclasses whose numeric fields may be arrays."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np

from rheoduct import _core
from rheoduct._support.arrays import broadcast_shape, elementwise, with_shape
from rheoduct._support.convert import Array, Values
from rheoduct._support.declarations import Metadata
from rheoduct._support.declarations import parameter as parameter
from rheoduct._support.domains import Domain, reject
from rheoduct._support.labels import is_labelled
from rheoduct._support.temperature import in_kelvin

# The shapes of plain float arrays; None where there is any other kind of container.
_Shapes: TypeAlias = frozenset[tuple[int, ...]] | None
_NO_SHAPES: _Shapes = frozenset()
_Found = TypeVar("_Found")
_FLOAT = np.dtype(np.float64)
_NUMBERS = frozenset({float, np.float64})
_EXACT_INTEGERS = 2**53


class _Layout(NamedTuple):
    names: tuple[str, ...]
    # The name, domain and unit of each numeric field, and whether it may be None.
    numeric: tuple[tuple[str, Domain, str, bool], ...]
    others: tuple[str, ...]
    # Those of the others that are declared with a check, and whether they may be None.
    checked: tuple[tuple[str, Metadata, bool], ...]
    temperatures: tuple[str, ...]


class _Layouts(dict[type, _Layout]):
    def __missing__(self, kind: type) -> _Layout:
        return self.setdefault(kind, _layout_of(kind))


_LAYOUTS = _Layouts()


def _layout_of(kind: Any) -> _Layout:
    fields = dataclasses.fields(kind)
    return _Layout(
        tuple(field.name for field in fields),
        tuple(
            (field.name, field.metadata["domain"], field.metadata["unit"], field.default is None)
            for field in fields
            if "domain" in field.metadata
        ),
        tuple(field.name for field in fields if "domain" not in field.metadata),
        tuple((f.name, f.metadata, f.default is None) for f in fields if "check" in f.metadata),
        tuple(field.name for field in fields if field.metadata.get("unit") == "K"),
    )


class Record:
    """Converts and checks each declared field on construction, and compares by value."""

    def __post_init__(self) -> None:
        state, arrays, layout = self.__dict__, {}, _LAYOUTS[type(self)]
        for name in layout.temperatures:
            if state[name] is not None:
                state[name] = in_kelvin(name, state[name])
        for name, metadata, optional in layout.checked:
            if state[name] is not None or not optional:
                state[name] = metadata["check"](name, state[name], metadata)
        for name, domain, unit, optional in layout.numeric:
            value = getattr(self, name)
            if type(value) is float and domain.low <= value <= domain.high:
                continue
            if value is None and optional:
                continue
            state[name] = value = converted(name, domain, unit, value)
            if isinstance(value, np.ndarray):
                arrays[name] = value
        state.pop("_known_shapes", None)
        if len(arrays) > 1:
            broadcast_shape(arrays)

    def _set(self, name: str, value: Values) -> None:
        self.__dict__[name] = value
        self._forget()

    def _require(self, name: str, relation: Literal["below", "at most"], bound: str) -> None:
        """Check one field against another."""
        value, limit = getattr(self, name), getattr(self, bound)
        if _shapes_of((value, limit)) is not None:
            bad = value >= limit if relation == "below" else value > limit
            if bad is False or not np.any(bad):
                return
        check = partial(_ordered, name, relation, bound)
        self._set(name, elementwise(check, {name: value, bound: limit}))

    def _parameters(self) -> dict[str, Values]:
        """The numeric fields that are set."""
        return {
            name: value
            for name, _, _, _ in _LAYOUTS[type(self)].numeric
            if (value := getattr(self, name)) is not None
        }

    def _with(self, values: dict[str, Values]) -> Any:
        """A copy with other values, which have been checked already."""
        copy = object.__new__(type(self))
        copy.__dict__.update(self.__dict__, **values)
        copy._forget()
        return copy

    def _remembered(self, name: str, find: Callable[[], _Found]) -> _Found:
        """Something costly that follows from the fields, found once. Never hand it to a user."""
        derived: dict[str, _Found] = self.__dict__.setdefault("_derived", {})
        if name not in derived:
            derived[name] = find()
        return derived[name]

    def _forget(self) -> None:
        self.__dict__.pop("_known_shapes", None)
        self.__dict__.pop("_derived", None)

    @property
    def _is_one_case(self) -> bool:
        """Whether every numeric field, at any depth, is a float."""
        return self._array_shapes() == _NO_SHAPES

    def _array_shapes(self) -> _Shapes:
        """The shapes of the numeric fields that are not floats, at any depth."""
        shapes: _Shapes = self.__dict__.get("_known_shapes", ...)
        if shapes is ...:  # type: ignore[comparison-overlap]
            shapes = self.__dict__["_known_shapes"] = self._find_shapes()
        return shapes

    def _find_shapes(self) -> _Shapes:
        shapes = _shapes_of(self._parameters().values())
        for name in _LAYOUTS[type(self)].others:
            value = getattr(self, name)
            for part in value if isinstance(value, tuple) else (value,):
                if isinstance(part, Record) and (inner := part._array_shapes()) != _NO_SHAPES:
                    shapes = None if shapes is None or inner is None else shapes | inner
        return shapes

    def _values(self) -> list[Any]:
        return [getattr(self, name) for name in _LAYOUTS[type(self)].names]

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

    The function gets records whose fields, at any depth, are floats or plain arrays.
    """
    if out is None and (shape := _one_plain_shape(records, arguments)) is not None:
        arrays = [np.asarray(value) for value, _ in arguments.values()]
        result = function(*records.values(), *arrays)
        if outputs == 1:
            return with_shape(shape, result)
        return tuple(with_shape(shape, part) for part in result)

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


def _shapes_of(values: Iterable[Values]) -> _Shapes:
    shapes = set()
    for value in values:
        if type(value) is not float:
            if type(value) is not np.ndarray or value.dtype != _FLOAT:
                return None
            shapes.add(value.shape)
    return frozenset(shapes) if shapes else _NO_SHAPES


def _one_plain_shape(
    records: Mapping[str, Record], arguments: Mapping[str, tuple[Values, str]]
) -> tuple[int, ...] | None:
    """The shape of the result, if nothing needs converting and all the arrays have that shape."""
    shapes = _shapes_of([value for value, _ in arguments.values()])
    for record in records.values():
        if shapes is None or (inner := record._array_shapes()) is None:
            return None
        shapes |= inner
    if shapes is None or len(shapes := shapes - {()}) > 1:
        return None
    return next(iter(shapes), ())


def _on_plain_records(
    function: Callable[..., Any], templates: tuple[Record, ...], *arrays: Array
) -> Any:
    supply = iter(arrays)
    records = [map_arrays(lambda *_: next(supply), "", template) for template in templates]
    return function(*records, *supply)


def map_arrays(change: Callable[[str, Values], Values], path: str, item: Any) -> Any:
    """A copy of `item` with `change` applied to each numeric field that is not a float."""
    if isinstance(item, tuple):
        return tuple(
            map_arrays(change, f"{path}[{k}]", part) if _may_hold_arrays(part) else part
            for k, part in enumerate(item)
        )
    if not _may_hold_arrays(item):
        return item
    layout, changes = _LAYOUTS[type(item)], {}
    for name in layout.names:
        value = getattr(item, name)
        if name in layout.others:
            if _may_hold_arrays(value):
                changes[name] = map_arrays(change, f"{path}.{name}", value)
        elif value is not None and type(value) is not float:
            changes[name] = change(f"{path}.{name}", value)
    return item._with(changes) if changes else item


def _may_hold_arrays(item: object) -> bool:
    return item._array_shapes() != _NO_SHAPES if isinstance(item, Record) else type(item) is tuple


def converted(name: str, domain: Domain, unit: str, value: Values) -> Values:
    """A field's value in SI, checked, and out of the user's reach."""
    kind = type(value)
    if kind in _NUMBERS or (kind is int and abs(value) < _EXACT_INTEGERS):
        if domain.low <= value <= domain.high:
            return float(value)
    elif kind is np.ndarray and value.ndim and value.dtype == _FLOAT:
        return _owned(name, domain, value)
    return elementwise(partial(_owned, name, domain), {name: value}, {name: unit})


def _owned(name: str, domain: Domain, array: Array) -> Array:
    """A checked copy, which later changes to the user's array cannot spoil."""
    owned, possible = _core.checked_copy(array, domain.low, domain.high)
    if not possible:
        owned = reject(name, owned, domain.excludes(owned), domain.requirement)
    owned.setflags(write=False)
    return owned


def _ordered(name: str, relation: str, bound: str, values: Array, limits: Array) -> Array:
    bad = values >= limits if relation == "below" else values > limits

    def requirement(index: tuple[int, ...]) -> str:
        return f"{relation} {bound} ({float(np.broadcast_to(limits, bad.shape)[index])!r})"

    return reject(name, values, bad, requirement)


def _equal(first: Any, second: Any) -> bool:
    if type(first) is type(second) and is_labelled(first):
        return bool(first.equals(second))
    if hasattr(first, "shape") or hasattr(second, "shape"):
        return np.array_equal(first, second)
    return bool(first == second)
