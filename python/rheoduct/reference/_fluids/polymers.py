"""Drag-reducing polymer solutions."""

import math
from dataclasses import dataclass

from rheoduct.reference._fluids.base import Fluid, PureFluid
from rheoduct.reference._numerics import require, require_non_negative, require_positive

_DESCRIPTIONS = (
    ("saturated",),
    ("relaxation_time",),
    ("onset_stress", "slope_increment"),
    ("drag_reduction",),
    ("dose_wppm", "max_drag_reduction", "half_dose_wppm"),
)


@dataclass(frozen=True, kw_only=True)
class PolymerSolution(Fluid):
    """A fluid whose turbulent friction a polymer reduces. See `rheoduct.PolymerSolution`.

    Give one description of the polymer.

    Parameters
    ----------
    base : Fluid
        The reference's fluid without the polymer.
    saturated : bool
        Whether it follows the asymptote.
    relaxation_time : float, optional
        θ in s, zero or positive.
    onset_stress : float, optional
        The wall stress at which drag reduction begins, in Pa; with `slope_increment`.
    slope_increment : float, optional
        Virk's δ, zero or positive.
    drag_reduction : float, optional
        The fraction of turbulent friction that is saved, from 0 to below 1.
    dose_wppm : float, optional
        The dose at the upstream end, zero or positive; with the next two.
    max_drag_reduction : float, optional
        What an endless dose would give, from 0 to 1.
    half_dose_wppm : float, optional
        The dose that gives half of that, positive.
    decay_length : float
        The length in m over which a dose falls to 1/e.
    asymptote : {"virk", "tung"}
        The least friction that the polymer may give.
    """

    base: PureFluid
    saturated: bool = False
    relaxation_time: float | None = None
    onset_stress: float | None = None
    slope_increment: float | None = None
    drag_reduction: float | None = None
    dose_wppm: float | None = None
    max_drag_reduction: float | None = None
    half_dose_wppm: float | None = None
    decay_length: float = math.inf
    asymptote: str = "virk"

    def __post_init__(self) -> None:
        if not isinstance(self.base, PureFluid):
            raise TypeError(f"base must be a reference fluid without a polymer; got {self.base!r}")
        if self.asymptote not in ("virk", "tung"):
            raise ValueError(f"asymptote must be 'virk' or 'tung'; got {self.asymptote!r}")
        values = {name: getattr(self, name) for names in _DESCRIPTIONS for name in names}
        given = {name: v for name, v in values.items() if v is not None and v is not False}
        if tuple(given) not in _DESCRIPTIONS:
            choices = "; ".join(" with ".join(names) for names in _DESCRIPTIONS)
            raise ValueError(f"a PolymerSolution takes exactly one of: {choices}")
        for name, value in given.items():
            positive = name in ("onset_stress", "half_dose_wppm")
            (require_positive if positive else require_non_negative)(name, value)
            if name.endswith("drag_reduction"):
                require(value <= 1, name, value, "a fraction, not a percentage")
        require(self.decay_length > 0, "decay_length", self.decay_length, "positive")
        object.__setattr__(self, "density", self.base.density)

    def _curve(self) -> PureFluid:
        return self.base

    def _has_friction_law(self) -> bool:
        """Whether the description is a law of its own, and not a fraction of the base's."""
        return self.drag_reduction is None and self.dose_wppm is None

    def _drag_reduction(self, dose: float) -> float:
        """``DR_max / (1 + c_half/c)``, or the plain figure."""
        if self.max_drag_reduction is None or self.half_dose_wppm is None:
            return self.drag_reduction or 0.0
        return self.max_drag_reduction * dose / (dose + self.half_dose_wppm)
