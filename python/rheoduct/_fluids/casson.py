"""Casson's model."""

from dataclasses import dataclass, field

import numpy as np

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.model import (
    VISCOSITY,
    YIELD_STRESS,
    Model,
    ln,
    shares,
)
from rheoduct._support.convert import Values


@dataclass(frozen=True, eq=False, kw_only=True)
class Casson(Model):
    """Casson's fluid, as for chocolate, inks and blood: ``√τ = √τ_y + √(μ_p γ̇)``.

    Parameters
    ----------
    yield_stress : float or array
        τ_y in Pa, zero or more.
    plastic_viscosity : float or array
        μ_p in Pa·s, positive.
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
    >>> round(Casson(yield_stress=4, plastic_viscosity=0.01, density=1200).stress(100), 9)
    9.0
    """

    _name = "casson"

    yield_stress: Values = field(metadata=YIELD_STRESS)
    plastic_viscosity: Values = field(metadata=VISCOSITY)

    @classmethod
    def _bent_at(cls, rate: Values, n: Values) -> dict[str, Values]:
        return {"yield_stress": np.ones_like(rate) / 4, "plastic_viscosity": 0.25 / rate}

    def _yield_stress(self) -> Values:
        return self.yield_stress

    def _bend(self) -> tuple[Values, Values]:
        return (ln(self.plastic_viscosity) - ln(self.yield_stress)) / 2, 0.5

    def _similar_at(self, z: Values, **shape: Values) -> Fluid:
        plastic, viscous = shares(z)
        return self._unit(yield_stress=plastic**2, plastic_viscosity=viscous**2)
