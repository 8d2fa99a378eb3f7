"""What a line asks of each of its elements."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rheoduct.reference._fluids import Fluid
from rheoduct.reference._line.stream import Stream

GRAVITY = 9.80665


class Place(NamedTuple):
    """What an element sees of one flow."""

    fluid: Fluid
    flow: float  # Zero or more
    backwards: bool
    before: Stream | None  # The last pipe up to the element, in the line's order; a pipe's own.
    after: Stream | None  # The next pipe
    dose: float  # That reaches the element


@dataclass(frozen=True)
class Element:
    """The base of everything that can stand in a line. Pressures are in Pa."""

    label: str | None = field(default=None, kw_only=True)
    _changes_bore = False

    def _loss(self, place: Place) -> float:
        """The pressure that is dissipated."""
        return 0.0

    def _kinetic(self, place: Place) -> float:
        """What the profile's shape adds to inlet minus outlet, in either direction of flow."""
        return 0.0

    def _gain(self, fluid: Fluid, flow: float) -> float:
        """What the outlet gains from height or work, at a flow of either sign."""
        return 0.0

    def _dose_after(self, dose: float, fluid: Fluid) -> float:
        return dose

    def _misplaced(self, pipes_before: int, pipes_after: int) -> str | None:
        """Where the element must stand, if it does not."""
        return None
