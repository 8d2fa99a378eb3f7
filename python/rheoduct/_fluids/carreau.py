"""Carreau's model."""

from dataclasses import dataclass

from rheoduct._fluids.two_plateaus import TwoPlateaus
from rheoduct._support.convert import Values


@dataclass(frozen=True, eq=False, kw_only=True)
class Carreau(TwoPlateaus):
    """Carreau's fluid: ``η = η∞ + (η₀−η∞) (1 + (λγ̇)²)^((n−1)/2)``.

    Parameters
    ----------
    zero_shear_viscosity : float or array
        η₀ in Pa·s, positive.
    time_constant : float or array
        λ in s, zero or more.
    n : float or array
        The flow index, positive: below 1 the fluid thins. A line needs it below 2.
    infinite_shear_viscosity : float or array
        η∞ in Pa·s, from 0 (the default) to η₀.
    density : float or array
        In kg/m³, positive.
    fitted_range : (float, float), optional
        The shear rates in 1/s between which it was measured; use well beyond them warns.

    Raises
    ------
    ValueError
        For a parameter outside its range.

    Examples
    --------
    >>> fluid = Carreau(zero_shear_viscosity=1, time_constant=1, n=0.5, density=1000)
    >>> round(fluid.apparent_viscosity(1), 6)
    0.840896
    """

    _name = "carreau"

    @staticmethod
    def _pace(n: Values) -> Values:
        return 1.0
