"""The base of the fluids that change along a line."""

from collections.abc import Callable
from typing import Any

from rheoduct._fluids.base import Fluid
from rheoduct._support.convert import Array, Values


class ChangingFluid(Fluid):
    """To whatever does not follow its change, it is the plain fluid that enters the line."""

    @property
    def density(self) -> Values:
        """Where the fluid enters, in kg/m³."""
        return self._entering().density

    @property
    def fitted_range(self) -> tuple[float, float] | None:  # type: ignore[override]
        """The shear rates that the entering fluid was fitted to."""
        return self._members()[0].fitted_range

    def _entering(self) -> Fluid:
        raise NotImplementedError

    def _mapped(self, change: Callable[[Fluid], Fluid]) -> Fluid:
        raise NotImplementedError

    def _warn_of_fit(self, count: int) -> None:
        fitted = [member for member in self._members() if member.fitted_range]
        for member in fitted[:1]:
            member._warn_of_fit(count)

    def _viscous(self) -> Fluid:
        return self._entering()._viscous()

    def _polymer(self) -> dict[str, Any]:
        first = self._members()[0]
        return (first if first._viscous() is first else self._entering())._polymer()

    def _polymer_law(self) -> tuple[str, str] | None:
        return self._members()[0]._polymer_law()

    def _drag_reduction(self) -> float | Array:
        return self._entering()._drag_reduction()
