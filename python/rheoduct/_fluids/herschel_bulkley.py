"""A power law above a yield stress."""

from dataclasses import dataclass, field

import numpy as np

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.model import (
    CONSISTENCY,
    INDEX,
    YIELD_STRESS,
    Model,
    ln,
    shares,
)
from rheoduct._support.convert import Values


@dataclass(frozen=True, eq=False, kw_only=True)
class HerschelBulkley(Model):
    """Herschel and Bulkley's fluid, a power law above a yield stress: ``τ = τ_y + K γ̇ⁿ``.

    Parameters
    ----------
    yield_stress : float or array
        τ_y in Pa, zero or more.
    consistency : float or array
        K in Pa·sⁿ, positive.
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
    >>> round(HerschelBulkley(yield_stress=5, consistency=2, n=0.5, density=1000).stress(100), 9)
    25.0
    """

    _name = "herschel-bulkley"

    yield_stress: Values = field(metadata=YIELD_STRESS)
    consistency: Values = field(metadata=CONSISTENCY)
    n: Values = field(metadata=INDEX)

    @classmethod
    def _bent_at(cls, rate: Values, n: Values) -> dict[str, Values]:
        return {"yield_stress": np.ones_like(rate), "consistency": rate**-n, "n": n}

    def _yield_stress(self) -> Values:
        return self.yield_stress

    def _bend(self) -> tuple[Values, Values]:
        return ln(self.consistency) - ln(self.yield_stress), self.n

    def _shape_parameters(self) -> dict[str, Values]:
        return {"n": self.n}

    def _similar_at(self, z: Values, **shape: Values) -> Fluid:
        plastic, viscous = shares(z)
        return self._unit(yield_stress=plastic, consistency=viscous, **shape)
