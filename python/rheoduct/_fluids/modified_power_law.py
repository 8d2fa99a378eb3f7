"""The modified power law."""

from dataclasses import dataclass, field

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.model import (
    CONSISTENCY,
    INDEX,
    VISCOSITY,
    Model,
    ln,
    shares,
)
from rheoduct._support.convert import Values


@dataclass(frozen=True, eq=False, kw_only=True)
class ModifiedPowerLaw(Model):
    """Newtonian when slow, then a power law: ``η = η₀ / (1 + (η₀/K) γ̇^(1−n))``.

    Source: Lee 2009, eq. 1.

    Parameters
    ----------
    zero_shear_viscosity : float or array
        η₀ in Pa·s, positive.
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
    >>> fluid = ModifiedPowerLaw(zero_shear_viscosity=0.8, consistency=2.5, n=0.45, density=1000)
    >>> round(fluid.apparent_viscosity(1), 6)
    0.606061
    """

    _name = "modified-power-law"

    zero_shear_viscosity: Values = field(metadata=VISCOSITY)
    consistency: Values = field(metadata=CONSISTENCY)
    n: Values = field(metadata=INDEX)

    @classmethod
    def _bent_at(cls, rate: Values, n: Values) -> dict[str, Values]:
        return {"zero_shear_viscosity": 1 / rate, "consistency": rate**-n, "n": n}

    def _bend(self) -> tuple[Values, Values]:
        return ln(self.zero_shear_viscosity) - ln(self.consistency), 1 - self.n

    def _shape_parameters(self) -> dict[str, Values]:
        return {"n": self.n}

    def _similar_at(self, z: Values, **shape: Values) -> Fluid:
        slow, fast = shares(z)
        return self._unit(zero_shear_viscosity=1 / slow, consistency=1 / fast, **shape)
