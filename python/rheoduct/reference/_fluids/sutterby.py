"""Sutterby's fluid."""

import math
from dataclasses import dataclass

from rheoduct.reference._fluids.base import PureFluid


@dataclass(frozen=True, kw_only=True)
class Sutterby(PureFluid):
    """``η = η₀ (asinh(λγ̇) / (λγ̇))^(1−n)``. See `rheoduct.Sutterby`.

    Parameters
    ----------
    zero_shear_viscosity : float
        η₀ in Pa·s, positive.
    time_constant : float
        λ in s, zero or positive.
    n : float
        The flow index, positive.
    density : float
        In kg/m³, positive.
    fitted_range : tuple of float, optional
        Accepted as the fast fluid accepts it, and not used.
    """

    zero_shear_viscosity: float
    time_constant: float
    n: float
    _may_be_zero = ("time_constant",)

    def _viscous_stress(self, rate: float) -> float:
        reduced = self.time_constant * rate
        thinning = math.pow(math.asinh(reduced) / reduced, 1 - self.n) if reduced else 1.0
        return rate * self.zero_shear_viscosity * thinning
