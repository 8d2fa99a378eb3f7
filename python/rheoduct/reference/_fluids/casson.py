"""Casson's model."""

import math
from dataclasses import dataclass

from rheoduct.reference._fluids.base import PureFluid


@dataclass(frozen=True, kw_only=True)
class Casson(PureFluid):
    """``√τ = √τ_y + √(μ_p γ̇)``. See `rheoduct.Casson`.

    Parameters
    ----------
    yield_stress : float
        τ_y in Pa, zero or positive.
    plastic_viscosity : float
        μ_p in Pa·s, positive.
    density : float
        In kg/m³, positive.
    fitted_range : tuple of float, optional
        Accepted as the fast fluid accepts it, and not used.
    """

    yield_stress: float
    plastic_viscosity: float
    _may_be_zero = ("yield_stress",)

    def _viscous_stress(self, rate: float) -> float:
        viscous = self.plastic_viscosity * rate
        return viscous + 2 * math.sqrt(self.yield_stress * viscous)

    def _yield_stress(self) -> float:
        return self.yield_stress

    def _least_turbulent_index(self) -> float:
        return 0.36
