"""A constant viscosity."""

from dataclasses import dataclass, field

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.model import (
    VISCOSITY,
    Model,
)
from rheoduct._support.convert import Values


@dataclass(frozen=True, eq=False, kw_only=True)
class Newtonian(Model):
    """A fluid of constant viscosity: ``τ = μ γ̇``.

    Parameters
    ----------
    viscosity : float or array
        μ in Pa·s, positive.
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
    >>> Newtonian(viscosity=1e-3, density=1000).stress(100)
    0.1
    """

    _name = "newtonian"
    _is_newtonian = True

    viscosity: Values = field(metadata=VISCOSITY)

    @classmethod
    def _bent_at(cls, rate: Values, n: Values) -> dict[str, Values]:
        return {"viscosity": 1 / rate}

    def _bend(self) -> None:
        return None

    def _similar_at(self, z: Values, **shape: Values) -> Fluid:
        return self._unit(viscosity=1.0)
