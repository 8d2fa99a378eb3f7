"""The modified power law."""

import math
from dataclasses import dataclass

from rheoduct.reference._fluids.base import PureFluid


@dataclass(frozen=True, kw_only=True)
class ModifiedPowerLaw(PureFluid):
    """``η = η₀ / (1 + (η₀/K) γ̇^(1−n))``. See `rheoduct.ModifiedPowerLaw`.

    Parameters
    ----------
    zero_shear_viscosity : float
        η₀ in Pa·s, positive.
    consistency : float
        K in Pa·sⁿ, positive.
    n : float
        The flow index, positive.
    density : float
        In kg/m³, positive.
    fitted_range : tuple of float, optional
        Accepted as the fast fluid accepts it, and not used.
    """

    zero_shear_viscosity: float
    consistency: float
    n: float

    def _viscous_stress(self, rate: float) -> float:
        plateau = self.zero_shear_viscosity
        return rate * plateau / (1 + plateau / self.consistency * math.pow(rate, 1 - self.n))
