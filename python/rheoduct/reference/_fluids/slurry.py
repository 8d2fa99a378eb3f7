"""Coarse solids in a carrier, by Wilson's laws."""

import math
from dataclasses import dataclass
from functools import cached_property

from rheoduct.reference import friction
from rheoduct.reference._fluids.base import Fluid, PureFluid
from rheoduct.reference._numerics import Function, require, require_positive

_GRAVITY, _SLIDING = 9.80665, 0.4


@dataclass(frozen=True, kw_only=True)
class _Scaled(PureFluid):
    """``τ = of_stress · τ_carrier(of_rate · γ̇)``."""

    carrier: PureFluid
    of_stress: float
    of_rate: float

    def __post_init__(self) -> None:
        """Its numbers have been checked."""

    def _viscous_stress(self, rate: float) -> float:
        return self.of_stress * self.carrier._viscous_stress(self.of_rate * rate)

    def _yield_stress(self) -> float:
        return self.of_stress * self.carrier._yield_stress()

    def _least_turbulent_index(self) -> float:
        return self.carrier._least_turbulent_index()

    def _deficit(self, rate: float, power: int) -> float:
        return self.carrier._deficit(self.of_rate * rate, power)


@dataclass(frozen=True, kw_only=True)
class SettlingSlurry(Fluid):
    """Solids that settle unless a yield stress holds them. See `rheoduct.SettlingSlurry`.

    Parameters
    ----------
    carrier : Fluid
        One of the reference's fluids, without a polymer.
    particle_diameter : float
        d₅₀ in m, positive.
    solids_density : float
        In kg/m³, above the carrier's.
    volume_fraction : float
        From 0 to 0.65.
    d85 : float, optional
        In m, at least d₅₀.
    """

    carrier: PureFluid
    particle_diameter: float
    solids_density: float
    volume_fraction: float
    d85: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.carrier, PureFluid):
            raise TypeError(f"carrier must be a plain reference fluid; got {self.carrier!r}")
        require_positive("particle_diameter", self.particle_diameter)
        require(self._coarse >= self.particle_diameter, "d85", self._coarse, "at least d50")
        require(self._excess > 0, "solids_density", self.solids_density, "above the carrier's")
        loading = self.volume_fraction
        require(0 <= loading <= 0.65, "volume_fraction", loading, "from 0 to 0.65")
        object.__setattr__(self, "density", self.carrier.density + loading * self._excess)

    @property
    def is_supported(self) -> bool:
        """Whether the carrier's yield stress holds the particles up."""
        return self.carrier._yield_stress() >= 0.1 * self._excess * _GRAVITY * self._coarse

    @property
    def _coarse(self) -> float:
        return self.particle_diameter if self.d85 is None else self.d85

    @property
    def _excess(self) -> float:
        return self.solids_density - self.carrier.density

    @cached_property
    def _suspended(self) -> float:
        """The share of the volume that is solids which do not settle."""
        fine = math.log(150e-6 / self.particle_diameter) / math.log(150 / 40)
        return self.volume_fraction * (1 if self.is_supported else min(max(fine, 0), 1))

    @cached_property
    def _liquid(self) -> PureFluid:
        """The carrier with those solids."""
        c = self._suspended
        thicker = 1 + 2.5 * c + 10.05 * c**2 + 0.00273 * (math.exp(16.6 * c) - math.exp(-100 * c))
        return _Scaled(
            carrier=self.carrier,
            of_stress=math.sqrt(thicker * (1 - c)),
            of_rate=math.sqrt(thicker / (1 - c)),
            density=self.carrier.density + c * self._excess,
        )

    def _curve(self) -> PureFluid:
        """Fittings lose velocity heads of the mixture, at the liquid's Reynolds number."""
        heavier = self.density / self._liquid.density
        return _Scaled(carrier=self._liquid, of_stress=heavier, of_rate=1, density=self.density)

    def _settles(self) -> bool:
        return self.volume_fraction > self._suspended

    @property
    def _buoyancy(self) -> float:
        return self.solids_density / self._liquid.density - 1

    @cached_property
    def _viscosity(self) -> float:
        rate = math.sqrt(self._buoyancy * _GRAVITY / self.particle_diameter)
        return self._liquid.apparent_viscosity(rate) / self._liquid.density

    def _fall(self, size: float) -> float:
        """Zanke's."""
        nu, weight = self._viscosity, self._buoyancy * _GRAVITY
        return 10 * nu / size * math.expm1(math.log1p(weight * size**3 / (100 * nu**2)) / 2)

    def _lifting(self, size: float, diameter: float) -> float:
        least = 2.7 * math.cbrt(self._buoyancy * _GRAVITY * self._viscosity)
        return (0.9 * self._fall(size) + least) * math.cosh(min(60 * size / diameter, 30))

    def _darcy(self, speed: float, diameter: float, roughness: float) -> float:
        """The liquid's, held where Colebrook's law has lost its meaning."""
        f = friction.colebrook(speed * diameter / self._viscosity, roughness / diameter)
        return min(f, 8 / 25)

    def _gradient(
        self, smooth: float, speed: float, diameter: float, roughness: float, level: float
    ) -> float:
        liquid = smooth * self._liquid.density / self.density
        if not speed or not self._settles():
            return liquid
        shear = half = self._lifting(self.particle_diameter, diameter)
        for _ in range(60):
            half = shear * math.sqrt(8 / self._darcy(half, diameter, roughness))
        spread = math.log10(self._lifting(self._coarse, diameter) / shear)
        power = min(max(1 / math.sqrt(0.25 + 13 * spread**2), 0.25), 1.7)
        settling = self.volume_fraction - self._suspended
        stratified = min(0.5 * settling * math.pow(half / speed, power), 2 * 0.6)  # Or as a plug.
        weight = self._liquid.density * _GRAVITY * self._buoyancy
        return liquid + level * _SLIDING * weight * stratified

    def _deposit_speed(self, diameter: float, darcy: Function, is_steep: bool) -> float:
        """In turbulent flow. `darcy` gives the liquid's friction factor at a speed."""
        size, buoyancy = 1e3 * self.particle_diameter, self._buoyancy
        speed = 8.8 * math.pow(_SLIDING * buoyancy / 0.66, 0.55) * math.pow(diameter, 0.7)
        speed *= math.pow(size, 1.75) / (size**2 + 0.11 * math.pow(diameter, 0.7))
        cap = froude = math.sqrt(2 * _GRAVITY * diameter * buoyancy)
        for _ in range(30):
            cap = math.pow(0.018 / darcy(cap), 0.13) * froude
        return min(speed, cap, 2 * self._fall(self._coarse) if is_steep else math.inf)
