"""A Newtonian fluid."""

from dataclasses import dataclass

from rheoduct.reference._fluids.base import PureFluid


@dataclass(frozen=True, kw_only=True)
class Newtonian(PureFluid):
    """``τ = μ γ̇``. See `rheoduct.Newtonian`.

    Parameters
    ----------
    viscosity : float
        In Pa·s, positive.
    density : float
        In kg/m³, positive.
    fitted_range : tuple of float, optional
        Accepted as the fast fluid accepts it, and not used.
    """

    viscosity: float

    def _viscous_stress(self, rate: float) -> float:
        return self.viscosity * rate

    def _deficit(self, rate: float, power: int) -> float:
        return power / (power + 1)
