"""What every element of a line says about itself."""

from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from rheoduct._developed import Description
from rheoduct._support.convert import Values
from rheoduct._support.plain import Plain
from rheoduct._support.record import Record


class Pipes(Protocol):
    """The pipes of a line, by their number."""

    def bore(self, pipe: int) -> int: ...
    def area(self, pipe: int) -> Plain: ...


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
    _is_tank: ClassVar[bool] = False
    _drives: ClassVar[bool] = False
    # What it does to a dose of drag reducer.
    _destroys_dose: ClassVar[bool] = False
    _adds_dose: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if not isinstance(self.label, str | None):
            raise TypeError(f"label must be text; got {self.label!r}")
        super().__post_init__()

    def _describe(self, place: Place, pipes: Pipes) -> Description:
        """Its "kind" in cpp/line/elements/list.hpp, its "bore", and that kind's columns."""
        raise NotImplementedError

    def _fits(self, place: Place) -> tuple[bool, str]:
        """Whether it may stand there, and where it may."""
        return True, "anywhere"

    def _shut_off_pressure(self, density: Plain) -> Plain:
        """What it adds to the pressure against a shut outlet."""
        return 0.0

    def _duty(self) -> Description:
        """What the kernel needs beyond `_describe` to find a pump's efficiency and power."""
        return {}

    def _flow_range(self) -> tuple[Plain, Plain]:
        """The least and the greatest flow of a pump's curve."""
        return 0.0, np.inf

    def _against(self, line_drop: Values) -> "Element":
        """Itself in a line with that pressure drop, which a displacement pump has to know."""
        return self

    def _thermal_needs(self) -> tuple[str, ...]:
        """The fields that a ThermalFluid must have to pass it, if it exchanges heat."""
        return ()

    def _describe_heat(self) -> Description:
        """What the kernel needs beyond `_describe` to follow the temperature through it."""
        return {}

    def _recovery(self) -> Plain | None:
        """F_L, if it throttles the flow and so can choke."""
        return None

    def _title(self) -> str:
        return self._name

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        """For a report: the source of its loss, given the name of its pipe's friction."""
        raise NotImplementedError

    def _laminar_doubt(self) -> str:
        """For a report: why its loss is in doubt unless the flow is turbulent, if it is."""
        return ""


def named(elements: tuple[Element, ...], number: int) -> str:
    """Such as "the pipe 'riser' (elements[3])"."""
    element = elements[number]
    label = f" {element.label!r}" if element.label else ""
    return f"the {element._title()}{label} (elements[{number}])"
