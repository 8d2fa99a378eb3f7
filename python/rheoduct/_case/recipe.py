"""Fluids, sections and elements that wait for the values of a case's variables."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from rheoduct._case.table import CaseError
from rheoduct._support.wording import in_case_terms


@dataclass(frozen=True)
class Variable:
    """Stands for an uncertain input, a list of values, or something known only on solving."""

    name: str


DIAMETER = Variable("diameter")
DOSE = Variable("dose")
SPEED = Variable("speed")
DENSITY = Variable("density")
# Bores for checking a line whose own is sought: wider than any roughness, or fit to be buried.
TRIAL_DIAMETER, BURIED_TRIAL_DIAMETER = 1e3, 0.05 + 2**-30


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


def is_constant(node: Any) -> bool:
    if isinstance(node, Recipe):
        return is_constant(list(node.arguments.values()))
    return all(map(is_constant, node)) if isinstance(node, list) else not isinstance(node, Variable)


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Turn the library's objection into one that names the place in the file."""
    try:
        yield
    except (ValueError, TypeError) as error:
        problem = in_case_terms(str(error))
        raise CaseError(f"{place}: {problem}" if place else problem) from error
