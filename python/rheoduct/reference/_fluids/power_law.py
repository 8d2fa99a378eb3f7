"""The power law."""

import math
from dataclasses import dataclass

from rheoduct.reference._fluids.base import PureFluid


@dataclass(frozen=True, kw_only=True)
class PowerLaw(PureFluid):
    """``τ = K γ̇ⁿ``. See `rheoduct.PowerLaw`.

    Parameters
    ----------
    consistency : float
        K in Pa·sⁿ, positive.
    n : float
        The flow index, positive.
    density : float
        In kg/m³, positive.
    fitted_range : tuple of float, optional
        Accepted as the fast fluid accepts it, and not used.
    """

    consistency: float
    n: float

    def _viscous_stress(self, rate: float) -> float:
        return self.consistency * math.pow(rate, self.n)

    def _deficit(self, rate: float, power: int) -> float:
        return power * self.n / (power * self.n + 1)
