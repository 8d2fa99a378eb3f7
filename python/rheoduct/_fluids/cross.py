"""Cross's model."""

from dataclasses import dataclass

import numpy as np

from rheoduct._fluids.two_plateaus import TwoPlateaus
from rheoduct._support.convert import Values


@dataclass(frozen=True, eq=False, kw_only=True)
class Cross(TwoPlateaus):
    """Cross's fluid: ``η = η∞ + (η₀−η∞) / (1 + (λγ̇)^(1−n))``.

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
    >>> fluid = Cross(zero_shear_viscosity=1, time_constant=1, n=0.5, density=1000)
    >>> round(fluid.apparent_viscosity(9), 6)
    0.25
    """

    _name = "cross"

    @staticmethod
    def _pace(n: Values) -> Values:
        return np.hypot(1 - n, 0.1)  # Nearly |1 − n|, but smooth, and never zero.
