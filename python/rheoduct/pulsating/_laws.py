"""Wall stress as a function of the instantaneous velocity, and its Fourier series over a cycle."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from rheoduct._developed import wall_stress
from rheoduct._fluids import Fluid, Newtonian, require_fluid
from rheoduct._sections import Section, require_section
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import Concern, collect_range_warnings, warn_all, warn_range
from rheoduct._support.kernels import Kernel, bind

Law: TypeAlias = Literal["park", "steady"] | Callable[[Values], Values]

_park_cycle = Kernel("park_cycle")
_park_wall_stress = bind("park_wall_stress")
_NODES_PER_STROKE = 96


@dataclass(frozen=True, eq=False)
class WallLaw:
    """A friction law applied to one fluid in one section."""

    law: Law
    fluid: Fluid
    section: Section
    roughness: Values

    def __post_init__(self) -> None:
        require_fluid(self.fluid)
        require_section(self.section)
        if not callable(self.law) and self.law not in ("park", "steady"):
            raise ValueError(
                "law must be 'park', 'steady' or a function of Re such as rd.friction.colebrook; "
                f"got {self.law!r}"
            )
        if self.law != "steady" and not isinstance(self.fluid, Newtonian):
            raise ValueError("this law is for Newtonian fluids; use law='steady' for others")
        if self.law != "steady" and self.roughness is not None:
            raise ValueError("roughness counts only with law='steady'")

    def _properties(self) -> tuple[Values, Values, Values]:
        assert isinstance(self.fluid, Newtonian)
        return self.fluid.density, self.fluid.viscosity, self.section.hydraulic_diameter

    def stress(self, velocity: Values) -> Values:
        """In Pa, with the sign of the velocity."""
        if self.law == "park":
            return _park_wall_stress(*self._properties(), velocity, None)
        if self.law == "steady":
            roughness = 0.0 if self.roughness is None else self.roughness
            return wall_stress(self.fluid, self.section, roughness, velocity)
        names = ("density", "viscosity", "hydraulic_diameter", "velocity")
        return elementwise(
            self._from_function, dict(zip(names, (*self._properties(), velocity), strict=True))
        )

    def _from_function(
        self, density: Array, viscosity: Array, bore: Array, velocity: Array
    ) -> Array:
        assert callable(self.law)
        re = density * np.abs(velocity) * bore / viscosity
        friction = self.law(np.where(re == 0, np.nan, re))
        return np.where(re == 0, 0.0, friction / 8 * density * velocity * np.abs(velocity))

    def mean_and_fundamental(self, velocity: Values, amplitude: Values) -> tuple[Values, Values]:
        if self.law == "park":
            mean, fundamental = _park_cycle(*self._properties(), velocity, amplitude)
        else:
            mean, fundamental = self.cosine_series(velocity, amplitude, 2)
        return mean, fundamental

    def cosine_series(self, velocity: Values, amplitude: Values, count: int) -> list[Values]:
        """By Gauss's rule on each side of the reversal, where the stress is not smooth."""
        nodes, weights = np.polynomial.legendre.leggauss(_NODES_PER_STROKE + count)
        turn = np.arccos(-1 / np.maximum(amplitude, 1.0))
        reversing = int(np.count_nonzero(np.asarray(amplitude > 1)))
        strokes = [(0.0, turn), (turn, np.pi - turn)] if reversing else [(0.0, turn)]
        terms: list[Values] = [0.0] * count
        outside: Counter[Concern] = Counter()
        for start, span in strokes:
            for node, weight in zip(nodes, weights, strict=True):
                phase = start + span * (node + 1) / 2
                with collect_range_warnings() as counts:
                    stress = self.stress(velocity * (1 + amplitude * np.cos(phase)))
                outside |= counts  # The phase with the most cases outside, not their sum.
                share = stress * span * weight / np.pi
                terms = [term + share * np.cos(k * phase) for k, term in enumerate(terms)]
        warn_range(
            "pulsating.cycle", "amplitude_ratio ≤ 1 (beyond it the flow reverses)", reversing
        )
        warn_all(outside)
        return [terms[0] / 2, *terms[1:]]
