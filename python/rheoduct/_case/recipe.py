"""Fluids, sections and elements that wait for the values of the uncertain inputs."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rheoduct._case.distributions import CENTRAL_KEYS, Distribution, read_distribution
from rheoduct._case.table import CaseError, Sign, Table
from rheoduct._support.quantities import Kind


@dataclass(frozen=True)
class Variable:
    """Stands for an uncertain input, or for the diameter that is sought."""

    name: str


DIAMETER = Variable("diameter")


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
    try:
        return node.make(**arguments)
    except (ValueError, TypeError) as error:
        # The library counts elements from 0, and a case file from 1.
        problem = re.sub(r"elements\[(\d+)\]", lambda m: f"line[{int(m[1]) + 1}]", str(error))
        raise CaseError(f"{node.place}: {problem}") from error


class Inputs:
    """Reads the values that may be uncertain, and collects those that are."""

    def __init__(self) -> None:
        self.distributions: dict[str, Distribution] = {}
        self.medians: dict[str, float] = {}

    def read(
        self, table: Table, key: str, kind: Kind, sign: Sign = "positive", n: float | None = None
    ) -> float | Variable:
        if not isinstance(table.entries.get(key), dict):
            return table.quantity(key, kind, sign, n=n)
        name = table.field(key)
        self.distributions[name] = read_distribution(table.table(key), kind, sign, n)
        self.medians[name] = float(self.distributions[name].ppf(0.5))
        return Variable(name)

    def nominal(self, node: Any) -> Any:
        return build(node, self.medians)


def typed_unit(table: Table, key: str, kind: Kind) -> str:
    """The unit that a value, or the centre of its distribution, was written in."""
    if isinstance(table.entries[key], dict):
        table = table.table(key)
        key = next(name for name in CENTRAL_KEYS if name in table)
    return table.parts(key, kind)[1]
