"""Bingham's plastic."""

from dataclasses import dataclass

from rheoduct.reference._fluids.base import PureFluid, viscoplastic_deficit


@dataclass(frozen=True, kw_only=True)
class Bingham(PureFluid):
    """``τ = τ_y + μ_p γ̇``. See `rheoduct.Bingham`.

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
        return self.plastic_viscosity * rate

    def _yield_stress(self) -> float:
        return self.yield_stress

    def _least_turbulent_index(self) -> float:
        return 0.36

    def _deficit(self, rate: float, power: int) -> float:
        return viscoplastic_deficit(self.yield_stress, self._viscous_stress(rate), 1, power)
