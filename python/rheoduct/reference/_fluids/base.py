"""What follows from any flow curve."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple

from rheoduct.reference._numerics import (
    Function,
    integral,
    require_non_negative,
    require_positive,
    rising_root,
)

# Panels in the logarithm of a fraction of the wall's rate. What lies below the first is rounding.
_PANELS = (-36.0, -16.0, -8.0, -4.0, -1.5, 0.0)


class PipeLaw(NamedTuple):
    k_prime: float
    n_prime: float
    wall_stress: float


class Fluid:
    """The base of the reference's fluids. See `rheoduct.Fluid`."""

    density: float

    def stress(self, rate: float) -> float:
        """The shear stress.

        Parameters
        ----------
        rate : float
            The shear rate, in 1/s.

        Returns
        -------
        float
            In Pa, with the sign of `rate`.
        """
        curve = self._curve()
        viscous = curve._viscous_stress(abs(rate)) if rate else 0.0
        return math.copysign(curve._yield_stress() + viscous, rate)

    def apparent_viscosity(self, rate: float) -> float:
        """Stress over shear rate.

        Parameters
        ----------
        rate : float
            The shear rate, in 1/s; not zero.

        Returns
        -------
        float
            In Pa·s.
        """
        require_positive("rate", abs(rate))
        return self.stress(rate) / rate

    def pipe_law(self, nominal_shear_rate: float) -> PipeLaw:
        """The local power law ``τw = K′ (8V/D)^n′`` of laminar flow in a round pipe.

        Parameters
        ----------
        nominal_shear_rate : float
            ``8V/D`` in 1/s, positive.

        Returns
        -------
        PipeLaw
            `k_prime` in Pa·sⁿ, `n_prime`, and `wall_stress` in Pa.
        """
        require_positive("nominal_shear_rate", nominal_shear_rate)
        curve = self._curve()

        def surplus(ln_rate: float) -> float:
            nominal, _ = curve._mooney(math.exp(ln_rate), 3)
            return math.log(nominal / nominal_shear_rate)

        rate = math.exp(rising_root(surplus, math.log(nominal_shear_rate)))
        stress, (_, index) = self.stress(rate), curve._mooney(rate, 3)
        return PipeLaw(stress / math.pow(nominal_shear_rate, index), index, stress)

    def reynolds(self, velocity: float, diameter: float) -> float:
        """The generalised Reynolds number of a round pipe, ``8ρV²/τw`` in laminar flow.

        Parameters
        ----------
        velocity : float
            The mean velocity, in m/s.
        diameter : float
            In m, positive.

        Returns
        -------
        float
            Re′.
        """
        require_positive("diameter", diameter)
        if not velocity:
            return 0.0
        stress = self.pipe_law(8 * abs(velocity) / diameter).wall_stress
        return 8 * self.density * velocity**2 / stress

    def _mapped(self, change: Callable[[Any], "Fluid"]) -> "Fluid":
        """With `change` made to each fluid that it turns into along a line."""
        return change(self)

    def _settles(self) -> bool:
        return False

    def _gradient(
        self, smooth: float, speed: float, diameter: float, roughness: float, level: float
    ) -> float:
        """A pipe's loss for each metre, from that of `_curve`. `level` is its slope's cosine."""
        return smooth

    def _curve(self) -> "PureFluid":
        """The fluid that has the flow curve."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class PureFluid(Fluid):
    """A density and a flow curve. A model gives `_viscous_stress`; the rest has defaults."""

    density: float
    fitted_range: tuple[float, float] | None = None
    _may_be_zero: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self) if field.name != "fitted_range"):
            check = require_non_negative if name in self._may_be_zero else require_positive
            check(name, getattr(self, name))

    def _curve(self) -> "PureFluid":
        return self

    def _viscous_stress(self, rate: float) -> float:
        """The stress above the yield stress, at a positive rate."""
        raise NotImplementedError

    def _yield_stress(self) -> float:
        return 0.0

    def _least_turbulent_index(self) -> float:
        """The floor under n′ in the turbulent laws (docs/lines.md)."""
        return 0.0

    def _knots(self) -> tuple[float, ...]:
        """The rising rates at which the curve is not smooth."""
        return ()

    def _rate(self, viscous_stress: float, guess: float) -> float:
        """The inverse of `_viscous_stress`."""

        def surplus(ln_rate: float) -> float:
            return math.log(self._viscous_stress(math.exp(ln_rate)) / viscous_stress)

        return math.exp(rising_root(surplus, math.log(guess)))

    def _viscous_index(self, rate: float) -> float:
        """The slope of `_viscous_stress` on logarithmic axes, by a five-point difference."""

        def rise(step: float) -> float:
            above, below = rate * math.exp(step), rate * math.exp(-step)
            return math.log(self._viscous_stress(above) / self._viscous_stress(below))

        return (8 * rise(1e-3) - rise(2e-3)) / 12e-3

    def _mean_up_to(self, rate: float, function: Function) -> float:
        """The mean of ``function(viscous stress)`` over the shear rates from 0 to `rate`."""

        def integrand(ln_fraction: float) -> float:
            fraction = math.exp(ln_fraction)
            return function(self._viscous_stress(fraction * rate)) * fraction

        knots = (math.log(knot / rate) for knot in self._knots() if knot < rate)
        return integral(integrand, sorted({*_PANELS, *knots}))

    def _deficit(self, rate: float, power: int) -> float:
        """The mean of ``1 − (τ/τw)^power`` over the shear rates from 0 to the wall's."""
        viscous = self._viscous_stress(rate)
        wall = self._yield_stress() + viscous

        def shortfall(inside: float) -> float:
            gap = (viscous - inside) / wall  # 1 − τ/τw, with no loss of digits near a yield stress
            if power == 3:
                return gap * (3 - gap * (3 - gap))
            return gap * (2 - gap) if power == 2 else gap

        return self._mean_up_to(rate, shortfall)

    def _mooney(self, rate: float, power: int) -> tuple[float, float]:
        """The nominal shear rate and n′ of laminar flow with this shear rate at the wall.

        Rabinowitsch and Mooney's integral, by parts. In a round pipe `power` is 3 and the nominal
        rate 8V/D; between plates they are 2 and 12V/Dₕ.
        """
        deficit = self._deficit(rate, power)
        return rate * deficit * (power + 1) / power, deficit / (power * (1 - deficit))


def viscoplastic_deficit(yield_stress: float, viscous: float, n: float, power: int) -> float:
    """`PureFluid._deficit` of ``τ = τ_y + K γ̇ⁿ``, by the binomial theorem."""
    plug, sheared = yield_stress / (yield_stress + viscous), viscous / (yield_stress + viscous)
    total = 0.0
    for k in range(1, power + 1):
        total += math.comb(power, k) * plug ** (power - k) * sheared**k * k * n / (k * n + 1)
    return total
