"""Turns many lines of one structure into one whose numbers are arrays across them.

That axis is the last; any before it are those of the cases.
"""

import dataclasses
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np

from rheoduct._line.terrain import Terrain
from rheoduct._sections import Section
from rheoduct._support.record import Record, map_arrays


def places_by_key(keys: Iterable[Hashable]) -> dict[Any, list[int]]:
    places = defaultdict(list)
    for place, key in enumerate(keys):
        places[key].append(place)
    return places


def structures(items: Sequence[Any]) -> list[Hashable]:
    """A key for each item, equal for those that `stack` can join. It works a field at a time."""
    if len(set(map(_outline, items) if type(items[0]) is tuple else map(type, items))) > 1:
        keys: list[Hashable] = [None] * len(items)
        for outline, places in places_by_key(map(_outline, items)).items():
            for place, key in zip(places, structures([items[k] for k in places]), strict=True):
                keys[place] = outline, key
        return keys
    first = items[0]
    if type(first) is float:
        return [None] * len(items)
    if type(first) is np.ndarray:
        return [item.shape for item in items]
    if _stands_alone(first):
        return [item if item._is_one_case else id(item) for item in items]
    if isinstance(first, Record):
        columns: Iterable[Any] = (list(map(attrgetter(x), items)) for x in _fields(type(first)))
    elif type(first) is tuple:
        columns = zip(*items, strict=True)
    else:
        return list(items) if isinstance(first, str | int | None) else list(map(id, items))
    telling = [keys for keys in map(structures, columns) if keys.count(keys[0]) < len(keys)]
    return list(zip(*telling, strict=True)) if telling else [None] * len(items)


def is_plain(items: Sequence[Any]) -> bool:
    """Whether all their numbers are floats or NumPy's own arrays: no pandas, dask or masks."""
    kinds = set(map(type, items))
    for kind in kinds - {Terrain, float, np.ndarray, str, np.str_, bool, int, type(None)}:
        alike: Sequence[Any] = (
            items if len(kinds) == 1 else [item for item in items if type(item) is kind]
        )
        if kind is tuple:
            columns: Iterable[Any] = [list(chain.from_iterable(alike))]
        elif issubclass(kind, Record):
            columns = (list(map(attrgetter(name), alike)) for name in _fields(kind))
        else:
            return False
        if not all(map(is_plain, columns)):
            return False
    return True


def stack(items: Sequence[Any]) -> Any:
    first = items[0]
    if type(first) is float:
        return first if items.count(first) == len(items) else np.array(items)
    if type(first) is np.ndarray:
        return np.moveaxis(np.array(items), 0, -1)
    if _stands_alone(first):
        return for_every_link(first)
    if isinstance(first, Record):
        fields = _fields(type(first))
        return first._with({name: stack(list(map(attrgetter(name), items))) for name in fields})
    return tuple(map(stack, zip(*items, strict=True))) if type(first) is tuple else first


def for_every_link(record: Any) -> Any:
    """`record` with a last axis of length 1 on each of its arrays."""
    return map_arrays(lambda _, array: array[..., None], "", record)


def _outline(item: Any) -> Any:
    return len(item) if type(item) is tuple else type(item)


def _stands_alone(item: Any) -> bool:
    """A duct's law is a table, and one made for many shapes would differ from each link's own."""
    return isinstance(item, Section) and item._mooney_power is None


def _fields(kind: Any) -> tuple[str, ...]:
    """Those that the kernel reads."""
    fields = dataclasses.fields(kind)
    return tuple(x.name for x in fields if x.name != "label" and "points" not in x.metadata)
