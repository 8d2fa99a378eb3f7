"""Seeded random cases, built alike from `rheoduct` and from `rheoduct.reference`."""

import dataclasses
import math

import rheoduct as rd


def twin(item, library=rd.reference):
    """The same fluid, section, element or line, from the other library's classes."""
    if isinstance(item, list | tuple):
        return type(item)(twin(part, library) for part in item)
    if not dataclasses.is_dataclass(item):
        return item.tolist() if hasattr(item, "tolist") else item
    given = {field.name: getattr(item, field.name) for field in dataclasses.fields(item)}
    arguments = {name: twin(value, library) for name, value in given.items() if value is not None}
    return getattr(library, type(item).__name__)(**arguments)


def spread(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))
