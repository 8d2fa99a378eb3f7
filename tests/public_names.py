"""Walks the public functions, classes and methods of rheoduct."""

import functools
import inspect

import rheoduct as rd


def _exports(module):
    for name in module.__all__:
        value, path = getattr(module, name), f"{module.__name__}.{name}"
        if inspect.ismodule(value):
            yield from _exports(value)
        elif callable(value):
            yield path, value


def _members(cls):
    """The methods and properties of a class, but for those of a public or foreign base."""
    for name in dir(cls):
        owner = next((base for base in cls.__mro__ if name in vars(base)), object)
        inherited = owner is not cls and owner in EXPORTS.values()
        if name.startswith("_") or inherited or not owner.__module__.startswith("rheoduct"):
            continue
        member = vars(owner)[name]
        if isinstance(member, property | functools.cached_property):
            yield name, member
        elif inspect.isroutine(member):
            yield name, getattr(cls, name)


EXPORTS = dict(_exports(rd))
MEMBERS = {
    f"{path}.{name}": member
    for path, cls in EXPORTS.items()
    if inspect.isclass(cls)
    for name, member in _members(cls)
}
