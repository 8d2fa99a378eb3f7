"""What every element of a line says about itself."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from rheoduct._sections import Section
from rheoduct._support.convert import Values
from rheoduct._support.record import Record


class Pipes(Protocol):
    """The pipes of a line, by their number."""

    def bore(self, pipe: int) -> int: ...
    def area(self, pipe: int) -> Values: ...


class Place(NamedTuple):
    """Where an element stands."""

    number: int  # Among the elements.
    passed: int  # The pipes before it.
    total: int  # The pipes of the line.

    @property
    def pipe(self) -> int:
        """The pipe before it, or the first."""
        return max(self.passed - 1, 0)


@dataclass(frozen=True, eq=False)
class Element(Record):
    """The base of everything that can stand in a line.

    The private methods take parameters that are floats or plain arrays.
    """

    label: str | None = field(default=None, kw_only=True, repr=False)

    _name: ClassVar[str]  # In a case file and a report.
    _changes_bore: ClassVar[bool] = False  # Of which there may be one between two pipes.
    _drives: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if not isinstance(self.label, str | None):
            raise TypeError(f"label must be text; got {self.label!r}")
        super().__post_init__()

    def _describe(self, place: Place, pipes: Pipes) -> dict[str, Any]:
        """Its "kind" in cpp/line/elements/list.hpp, its "bore", and that kind's columns."""
        raise NotImplementedError

    def _wall(self) -> tuple[Section, Values] | None:
        """The section and roughness of a pipe."""
        return None

    def _extent(self) -> tuple[Values, Values]:
        """Its length and its rise."""
        return 0.0, 0.0

    def _leads_into(self, place: Place) -> int | None:
        """The pipe whose velocity the flow has taken on behind it, if it changes that velocity.

        The number after the last pipe is the outlet's tank.
        """
        return None

    def _fits(self, place: Place) -> tuple[bool, str]:
        """Whether it may stand there, and where it may."""
        return True, "anywhere"

    def _is_tank(self) -> bool:
        return False

    def _shaft_power(self, hydraulic_power: Values) -> Values:
        """NaN unless it drives the flow."""
        return np.nan

    def _title(self) -> str:
        return self._name

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        """For a report: the source of its loss, given the name of its pipe's friction."""
        raise NotImplementedError
