"""Herschel and Bulkley's fluid."""

import math
from dataclasses import dataclass

from rheoduct.reference._fluids.base import PureFluid, viscoplastic_deficit


@dataclass(frozen=True, kw_only=True)
class HerschelBulkley(PureFluid):
    """``τ = τ_y + K γ̇ⁿ``. See `rheoduct.HerschelBulkley`.

    Parameters
    ----------
    yield_stress : float
        τ_y in Pa, zero or positive.
    consistency : float
        K in Pa·sⁿ, positive.
    n : float
        The flow index, positive.
    density : float
        In kg/m³, positive.
    fitted_range : tuple of float, optional
        Accepted as the fast fluid accepts it, and not used.
    """

    yield_stress: float
    consistency: float
    n: float
    _may_be_zero = ("yield_stress",)

    def _viscous_stress(self, rate: float) -> float:
        return self.consistency * math.pow(rate, self.n)

    def _yield_stress(self) -> float:
        return self.yield_stress

    def _least_turbulent_index(self) -> float:
        return 0.36 * min(self.n, 1)

    def _deficit(self, rate: float, power: int) -> float:
        return viscoplastic_deficit(self.yield_stress, self._viscous_stress(rate), self.n, power)
