"""Carreau's fluid."""

import math
from dataclasses import dataclass

from rheoduct.reference._fluids.base import PureFluid
from rheoduct.reference._numerics import require


@dataclass(frozen=True, kw_only=True)
class Carreau(PureFluid):
    """``η = η∞ + (η₀−η∞) (1 + (λγ̇)²)^((n−1)/2)``. See `rheoduct.Carreau`.

    Parameters
    ----------
    zero_shear_viscosity : float
        η₀ in Pa·s, positive.
    time_constant : float
        λ in s, zero or positive.
    n : float
        The flow index, positive.
    infinite_shear_viscosity : float
        η∞ in Pa·s, from 0 to η₀.
    density : float
        In kg/m³, positive.
    fitted_range : tuple of float, optional
        Accepted as the fast fluid accepts it, and not used.
    """

    zero_shear_viscosity: float
    time_constant: float
    n: float
    infinite_shear_viscosity: float = 0.0
    _may_be_zero = ("time_constant", "infinite_shear_viscosity")

    def __post_init__(self) -> None:
        super().__post_init__()
        low, high = self.infinite_shear_viscosity, self.zero_shear_viscosity
        require(not low > high, "infinite_shear_viscosity", low, "at most zero_shear_viscosity")

    def _viscous_stress(self, rate: float) -> float:
        thinning = math.pow(math.hypot(1, self.time_constant * rate), self.n - 1)
        floor = self.infinite_shear_viscosity
        return rate * (floor + (self.zero_shear_viscosity - floor) * thinning)

    def _least_turbulent_index(self) -> float:
        return 0.36 - self.n if self.infinite_shear_viscosity else 0.0
