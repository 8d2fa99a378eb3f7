"""Fluids: a density and a flow curve. Every parameter is in SI and may be an array."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, ClassVar, NamedTuple

import numpy as np

from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import NON_NEGATIVE, POSITIVE, checked
from rheoduct._support.kernels import Kernel
from rheoduct._support.record import Record, apply, parameter

_VISCOSITY = parameter(POSITIVE, "Pa*s")
_INDEX = parameter(POSITIVE)
_TIME = parameter(NON_NEGATIVE, "s")
_CONSISTENCY = parameter(POSITIVE)  # Its unit depends on n: see _consistency_in_si.

_kernel = cache(Kernel)


class PipeLaw(NamedTuple):
    """The local power law ``τw = K′ (8V/D)^n′`` of laminar flow in a round pipe."""

    k_prime: Values
    n_prime: Values
    wall_stress: Values


class Fluid(Record):
    """The base of all fluids. `density` is in kg/m³ and shear rates are in 1/s."""

    density: Values
    _model: ClassVar[str]

    def apparent_viscosity(self, rate: Values) -> Values:
        """Stress over shear rate, in Pa·s."""
        return self._apply(partial(_evaluate, "viscosity"), rate=(rate, "1/s"))

    def stress(self, rate: Values) -> Values:
        """The shear stress in Pa, with the sign of `rate`."""
        return self._apply(partial(_evaluate, "stress"), rate=(rate, "1/s"))

    def pipe_law(self, nominal_shear_rate: Values) -> PipeLaw:
        """K′, n′ and the wall stress of laminar flow in a round pipe at ``8V/D``.

        Source: Yoo and Kim 1979, eqs. 5 and 8–10.

        >>> law = PowerLaw(consistency=2, n=0.5, density=1000).pipe_law(100)
        >>> round(law.k_prime, 6), round(law.n_prime, 6)
        (2.236068, 0.5)
        """
        return PipeLaw(*self._apply(_pipe_law, 3, nominal_shear_rate=(nominal_shear_rate, "1/s")))

    def reynolds(self, velocity: Values, diameter: Values) -> Values:
        """The generalised Reynolds number of a round pipe, for which laminar ``f = 64/Re′``.

        ``Re′ = ρ D^n′ |V|^(2−n′) / (K′ 8^(n′−1))``, with K′ and n′ at the laminar wall stress.
        Source: Yoo and Kim 1979, eq. 14.

        >>> round(Newtonian(viscosity=1e-3, density=1000).reynolds(2, 0.05))
        100000
        """
        return self._apply(_reynolds, velocity=(velocity, "m/s"), diameter=(diameter, "m"))

    def _viscous(self) -> "Fluid":
        """The fluid that has the flow curve."""
        return self

    def _curve(self) -> tuple[Values, Values, Values, Values]:
        """The parameters as the kernels take them (cpp/kernels/fluid_model.hpp)."""
        raise NotImplementedError

    def _wall(self, nominal_shear_rate: Array, plates: bool = False) -> tuple[Array, Array]:
        """The laminar wall stress and n′, from plain arrays."""
        kernel = _kernel(f"{self._model}_wall")
        stress, index = kernel.on_arrays(nominal_shear_rate, float(plates), *self._curve())
        return stress, index

    def _apply(
        self, function: Callable[..., Any], outputs: int = 1, **arguments: tuple[Values, str]
    ) -> Values:
        """Call ``function(fluid, *arguments)`` with plain arrays in the fluid and the arguments."""
        return apply(function, {"fluid": self._viscous()}, arguments, outputs)


def require_fluid(fluid: object) -> None:
    if not isinstance(fluid, Fluid):
        raise TypeError(
            f"fluid must be a fluid such as rd.Newtonian(...); got {reprlib.repr(fluid)}"
        )


def _evaluate(quantity: str, fluid: Fluid, rate: Array) -> Any:
    return _kernel(f"{fluid._model}_{quantity}").on_arrays(rate, *fluid._curve())


def _pipe_law(fluid: Fluid, rate: Array) -> tuple[Array, Array, Array]:
    rate = checked("nominal_shear_rate", POSITIVE, rate)
    stress, index = fluid._wall(rate)
    return stress / rate**index, index, stress


def _reynolds(fluid: Fluid, velocity: Array, diameter: Array) -> Values:
    speed = checked("velocity", NON_NEGATIVE, np.abs(velocity))
    stress, _ = fluid._wall(8 * speed / checked("diameter", POSITIVE, diameter))
    return 8 * fluid.density * speed**2 / np.where(stress == 0, 1.0, stress)


@dataclass(frozen=True, eq=False, kw_only=True)
class _PureFluid(Fluid):
    density: Values = field(metadata=parameter(POSITIVE, "kg/m**3"))

    def __post_init__(self) -> None:
        if hasattr(type(consistency := getattr(self, "consistency", None)), "m_as"):
            self._set("consistency", _consistency_in_si(consistency, self._parameters()["n"]))
        super().__post_init__()


def _consistency_in_si(consistency: Any, n: Values) -> Values:
    exponents = dict(consistency.dimensionality)
    seconds = exponents.pop("[time]", 0) + 2
    if exponents != {"[mass]": 1, "[length]": -1} or not np.allclose(seconds, n, 0, 1e-9):
        raise TypeError(
            f"consistency must be convertible to Pa*s**n with n = {n}; "
            f"got a quantity in {consistency.units}"
        )
    return consistency.m_as(f"kg / m * s**({consistency.dimensionality['[time]']!r})")


@dataclass(frozen=True, eq=False, kw_only=True)
class Newtonian(_PureFluid):
    """A constant `viscosity`, in Pa·s.

    >>> Newtonian(viscosity=1e-3, density=1000).stress(100)
    0.1
    """

    viscosity: Values = field(metadata=_VISCOSITY)
    _model = "herschel_bulkley"

    def _curve(self) -> tuple[Values, Values, Values, Values]:
        return self.viscosity, 0.0, 1.0, 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerLaw(_PureFluid):
    """``η = K γ̇^(n−1)``, with the `consistency` K in Pa·sⁿ. Source: Yoo and Kim 1979, eq. 6.

    >>> round(PowerLaw(consistency=2, n=0.5, density=1000).stress(100), 9)
    20.0
    """

    consistency: Values = field(metadata=_CONSISTENCY)
    n: Values = field(metadata=_INDEX)
    _model = "herschel_bulkley"

    def _curve(self) -> tuple[Values, Values, Values, Values]:
        return self.consistency, 0.0, self.n, 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class HerschelBulkley(_PureFluid):
    """``τ = τ_y + K γ̇ⁿ``; Bingham's plastic at n = 1. For round pipes and parallel plates only.

    >>> round(HerschelBulkley(yield_stress=5, consistency=2, n=0.5, density=1000).stress(100), 9)
    25.0
    """

    yield_stress: Values = field(metadata=parameter(NON_NEGATIVE, "Pa"))
    consistency: Values = field(metadata=_CONSISTENCY)
    n: Values = field(metadata=_INDEX)
    _model = "herschel_bulkley"

    def _curve(self) -> tuple[Values, Values, Values, Values]:
        return self.consistency, self.yield_stress, self.n, 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class ModifiedPowerLaw(_PureFluid):
    """``η = η₀ / (1 + (η₀/K) γ̇^(1−n))``: Newtonian, then a power law. Source: Lee 2009, eq. 1.

    >>> fluid = ModifiedPowerLaw(zero_shear_viscosity=0.8, consistency=2.5, n=0.45, density=1000)
    >>> round(fluid.apparent_viscosity(1), 6)
    0.606061
    """

    zero_shear_viscosity: Values = field(metadata=_VISCOSITY)
    consistency: Values = field(metadata=_CONSISTENCY)
    n: Values = field(metadata=_INDEX)
    _model = "modified_power_law"

    def _curve(self) -> tuple[Values, Values, Values, Values]:
        return self.zero_shear_viscosity, self.consistency, self.n, 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Sutterby(_PureFluid):
    """``η = η₀ (asinh(λγ̇) / (λγ̇))^(1−n)``, with the `time_constant` λ in s.

    >>> fluid = Sutterby(zero_shear_viscosity=1, time_constant=1, n=0.5, density=1000)
    >>> round(fluid.apparent_viscosity(1), 6)
    0.938815
    """

    zero_shear_viscosity: Values = field(metadata=_VISCOSITY)
    time_constant: Values = field(metadata=_TIME)
    n: Values = field(metadata=_INDEX)
    _model = "sutterby"

    def _curve(self) -> tuple[Values, Values, Values, Values]:
        return self.zero_shear_viscosity, self.time_constant, self.n, 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class _TwoPlateaus(_PureFluid):
    zero_shear_viscosity: Values = field(metadata=_VISCOSITY)
    time_constant: Values = field(metadata=_TIME)
    n: Values = field(metadata=_INDEX)
    infinite_shear_viscosity: Values = field(default=0.0, metadata=parameter(NON_NEGATIVE, "Pa*s"))

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.infinite_shear_viscosity, float) or self.infinite_shear_viscosity:
            self._require("infinite_shear_viscosity", "at most", "zero_shear_viscosity")

    def _curve(self) -> tuple[Values, Values, Values, Values]:
        return self.zero_shear_viscosity, self.time_constant, self.n, self.infinite_shear_viscosity


@dataclass(frozen=True, eq=False, kw_only=True)
class Carreau(_TwoPlateaus):
    """``η = η∞ + (η₀−η∞) (1 + (λγ̇)²)^((n−1)/2)``, with the `time_constant` λ in s.

    >>> fluid = Carreau(zero_shear_viscosity=1, time_constant=1, n=0.5, density=1000)
    >>> round(fluid.apparent_viscosity(1), 6)
    0.840896
    """

    _model = "carreau"


@dataclass(frozen=True, eq=False, kw_only=True)
class Cross(_TwoPlateaus):
    """``η = η∞ + (η₀−η∞) / (1 + (λγ̇)^(1−n))``, with the `time_constant` λ in s.

    >>> fluid = Cross(zero_shear_viscosity=1, time_constant=1, n=0.5, density=1000)
    >>> round(fluid.apparent_viscosity(9), 6)
    0.25
    """

    _model = "cross"
