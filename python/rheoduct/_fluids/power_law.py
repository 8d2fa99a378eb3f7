"""The power law."""

from dataclasses import dataclass, field

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.model import (
    CONSISTENCY,
    INDEX,
    Model,
)
from rheoduct._support.convert import Values


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerLaw(Model):
    """A power-law fluid: ``τ = K γ̇ⁿ``. Source: Yoo and Kim 1979, eq. 6.

    Parameters
    ----------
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
    >>> round(PowerLaw(consistency=2, n=0.5, density=1000).stress(100), 9)
    20.0
    """

    _name = "power-law"

    consistency: Values = field(metadata=CONSISTENCY)
    n: Values = field(metadata=INDEX)

    @classmethod
    def _bent_at(cls, rate: Values, n: Values) -> dict[str, Values]:
        return {"consistency": rate**-n, "n": n}

    def _bend(self) -> None:
        return None

    def _shape_parameters(self) -> dict[str, Values]:
        return {"n": self.n}

    def _similar_at(self, z: Values, **shape: Values) -> Fluid:
        return self._unit(consistency=1.0, **shape)
