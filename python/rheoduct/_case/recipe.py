"""Fluids, sections and elements that wait for the values of a case's variables."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from rheoduct._case.table import CaseError


@dataclass(frozen=True)
class Variable:
    """Stands for an uncertain input, a list of values, or something known only on solving."""

    name: str


DIAMETER = Variable("diameter")
DOSE = Variable("dose")
DENSITY = Variable("density")


@dataclass(frozen=True)
class Recipe:
    """A call of `make`, described at `place` in the file."""

    place: str
    make: Callable[..., Any]
    arguments: dict[str, Any] = field(default_factory=dict)


def build(node: Any, values: Mapping[str, Any]) -> Any:
    """The object that `node` describes, with `values` for its variables."""
    if isinstance(node, Variable):
        return values[node.name]
    if isinstance(node, list):
        return [build(item, values) for item in node]
    if not isinstance(node, Recipe):
        return node
    arguments = {name: build(argument, values) for name, argument in node.arguments.items()}
    with blaming(node.place):
        return node.make(**arguments)


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Turn the library's objection into one that names the place in the file."""
    try:
        yield
    except (ValueError, TypeError) as error:
        problem = in_case_terms(str(error))
        raise CaseError(f"{place}: {problem}" if place else problem) from error


def in_case_terms(message: str) -> str:
    """The library counts elements from 0, and a case file from 1."""
    return re.sub(r"(?:line\.)?elements\[(\d+)\]", lambda m: f"line[{int(m[1]) + 1}]", message)
