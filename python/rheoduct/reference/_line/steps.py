"""Sudden changes of bore, in every regime (docs/lines.md)."""

import math
from dataclasses import dataclass

from rheoduct.reference._line.element import Element, Place
from rheoduct.reference._line.stream import Stream
from rheoduct.reference._numerics import require

# Kim and Ryu's 1.35 and 1.85 heads at an area ratio of 1/4, less the acceleration.
_TURBULENT_LOSS = (1.35 - 0.9375) / 0.75
_POLYMER_LOSS = (1.85 - 1.35) / 0.75


@dataclass(frozen=True)
class _Step(Element):
    _changes_bore = True
    _narrows = True  # In the line's order
    _has_tank = False

    def _misplaced(self, pipes_before: int, pipes_after: int) -> str | None:
        if not self._has_tank:
            return None if pipes_before and pipes_after else "between two Pipes"
        if self._narrows:
            return "before the first Pipe" if pipes_before else None
        return "after the last Pipe" if pipes_after else None

    def _narrow_side(self, place: Place) -> tuple[Stream, float]:
        """The narrow pipe, and its area over the wide one's."""
        narrow, wide = (place.after, place.before) if self._narrows else (place.before, place.after)
        assert narrow
        ratio = narrow.section.area / wide.section.area if wide else 0.0
        require(ratio <= 1 + 1e-12, f"the area ratio of the {type(self).__name__}", ratio, "≤ 1")
        return narrow, min(ratio, 1.0)

    def _loss(self, place: Place) -> float:
        narrow, sigma = self._narrow_side(place)
        n, progress, head = narrow.state.n_prime, narrow.state.progress, narrow.velocity_head
        alpha = _kinetic_energy_factor(n)

        # 6π/Re heads are half of what Sampson's orifice loses in creeping flow.
        newtonian = 6 * math.pi * (1 - sigma) * (1 + 0.45 * sigma - 1.25 * sigma**2)
        thinning = math.exp((1.3 - 1.9 * sigma) / (1 + sigma) * (1 - n))
        creeping = newtonian * thinning * narrow.state.laminar_stress / 16

        if self._narrows != place.backwards:
            laminar = creeping + 0.3 * (alpha - 1) * (1 - sigma) * head
            turbulent = _TURBULENT_LOSS * (1 - sigma) * head
            polymer = narrow.share(place.dose) * _POLYMER_LOSS * (1 - sigma) * head
            return (1 - progress) * laminar + progress * turbulent + polymer

        turbulent = (1 - sigma) ** 2 * head  # Borda and Carnot
        jet = alpha * turbulent / (1 + 2 * math.sqrt(sigma) / (1 + 4 * n * n))
        plug = max(1 - 2 * n, 0) ** 2  # For a plug the two losses add.
        overlap = 2 * plug - 0.35 * (1 - sigma) ** 4 * (1 - plug)
        laminar = math.sqrt(creeping**2 + overlap * creeping * jet + jet**2)
        return (1 - progress) * laminar + progress * turbulent

    def _kinetic(self, place: Place) -> float:
        narrow, sigma = self._narrow_side(place)
        extra = (1 - narrow.state.progress) * (_kinetic_energy_factor(narrow.state.n_prime) - 1)
        return (1 if self._narrows else -1) * extra * (1 - sigma**2) * narrow.velocity_head


def _kinetic_energy_factor(n: float) -> float:
    """The mean of u³ over the cube of the mean, for a power law in a round pipe."""
    return 3 * (3 * n + 1) ** 2 / ((2 * n + 1) * (5 * n + 3))


@dataclass(frozen=True)
class Contraction(_Step):
    """A sudden step to a narrower pipe. See `rheoduct.Contraction`.

    Parameters
    ----------
    label : str, optional
        A name for the element.
    """


@dataclass(frozen=True)
class Expansion(_Step):
    """A sudden step to a wider pipe. See `rheoduct.Expansion`.

    Parameters
    ----------
    label : str, optional
        A name for the element.
    """

    _narrows = False


@dataclass(frozen=True)
class Entrance(_Step):
    """A sharp inlet from a tank. See `rheoduct.Entrance`.

    Parameters
    ----------
    label : str, optional
        A name for the element.
    """

    _has_tank = True


@dataclass(frozen=True)
class Exit(_Step):
    """An outlet into a tank. See `rheoduct.Exit`.

    Parameters
    ----------
    label : str, optional
        A name for the element.
    """

    _narrows = False
    _has_tank = True
