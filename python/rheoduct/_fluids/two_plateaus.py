"""What the models share that thin from one Newtonian plateau to another."""

from dataclasses import dataclass, field

import numpy as np

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.model import FLOOR, INDEX, TIME, VISCOSITY, Model, ln
from rheoduct._support.convert import Values


@dataclass(frozen=True, eq=False, kw_only=True)
class TwoPlateaus(Model):
    zero_shear_viscosity: Values = field(metadata=VISCOSITY)
    time_constant: Values = field(metadata=TIME)
    n: Values = field(metadata=INDEX)
    infinite_shear_viscosity: Values = field(default=0.0, metadata=FLOOR)

    def __post_init__(self, fitted_range: tuple[float, float] | None) -> None:
        super().__post_init__(fitted_range)
        if not isinstance(self.infinite_shear_viscosity, float) or self.infinite_shear_viscosity:
            self._require("infinite_shear_viscosity", "at most", FLOOR["at_most"])

    @staticmethod
    def _pace(n: Values) -> Values:
        """How quickly the curve bends, in z for each unit of ln γ̇."""
        raise NotImplementedError

    @classmethod
    def _bent_at(cls, rate: Values, n: Values) -> dict[str, Values]:
        bend = {"zero_shear_viscosity": 1 / rate, "time_constant": 1 / rate, "n": n}
        return bend | {"infinite_shear_viscosity": np.zeros_like(rate)}

    def _bend(self) -> tuple[Values, Values]:
        pace = self._pace(self.n)
        return pace * ln(self.time_constant), pace

    def _shape_parameters(self) -> dict[str, Values]:
        floor = self.infinite_shear_viscosity
        return {"n": self.n, "floor": floor / self.zero_shear_viscosity if np.any(floor) else 0.0}

    def _similar_at(self, z: Values, **shape: Values) -> Fluid:
        return self._unit(
            zero_shear_viscosity=1.0,
            time_constant=np.exp(z / self._pace(shape["n"])),
            n=shape["n"],
            infinite_shear_viscosity=shape["floor"],
        )
