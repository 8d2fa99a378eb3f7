"""Sutterby's model."""

from dataclasses import dataclass, field

import numpy as np

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.model import (
    INDEX,
    TIME,
    VISCOSITY,
    Model,
    ln,
)
from rheoduct._support.convert import Values


@dataclass(frozen=True, eq=False, kw_only=True)
class Sutterby(Model):
    """Sutterby's fluid: ``η = η₀ (asinh(λγ̇) / (λγ̇))^(1−n)``.

    Parameters
    ----------
    zero_shear_viscosity : float or array
        η₀ in Pa·s, positive.
    time_constant : float or array
        λ in s, zero or more.
    n : float or array
        The flow index, positive: below 1 the fluid thins. A line needs it below 2.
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
    >>> fluid = Sutterby(zero_shear_viscosity=1, time_constant=1, n=0.5, density=1000)
    >>> round(fluid.apparent_viscosity(1), 6)
    0.938815
    """

    _name = "sutterby"

    zero_shear_viscosity: Values = field(metadata=VISCOSITY)
    time_constant: Values = field(metadata=TIME)
    n: Values = field(metadata=INDEX)

    @classmethod
    def _bent_at(cls, rate: Values, n: Values) -> dict[str, Values]:
        return {"zero_shear_viscosity": 1 / rate, "time_constant": 1 / rate, "n": n}

    def _bend(self) -> tuple[Values, Values]:
        return ln(self.time_constant), 1.0

    def _shape_parameters(self) -> dict[str, Values]:
        return {"n": self.n}

    def _similar_at(self, z: Values, **shape: Values) -> Fluid:
        return self._unit(zero_shear_viscosity=1.0, time_constant=np.exp(z), **shape)
