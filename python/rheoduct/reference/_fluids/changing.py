"""Fluids that change along a line: by their temperature, or from batch to batch."""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import accumulate
from typing import Any

from rheoduct.reference._fluids.base import Fluid, PureFluid
from rheoduct.reference._numerics import require, require_positive, rising_root

_VISCOSITIES = ("viscosity", "plastic_viscosity", "zero_shear_viscosity")
_LINEAR = (
    *("density", "n", "yield_stress", "onset_stress", "slope_increment"),
    *("max_drag_reduction", "half_dose_wppm", "drag_reduction"),
)


class ChangingFluid(Fluid):
    """Outside a line, it is the fluid that enters one."""

    @property
    def density(self) -> float:  # type: ignore[override]
        """Where it enters, in kg/m³."""
        return self._entering().density

    def _entering(self) -> Fluid:
        return self._local(0.0, getattr(self, "temperature", math.nan))

    def _local(self, volume: float, kelvin: float) -> Fluid:
        """The plain fluid so many m³ behind the inlet, at that temperature."""
        raise NotImplementedError

    def _fronts(self) -> list[float]:
        return []

    def _curve(self) -> PureFluid:
        return self._entering()._curve()


@dataclass(frozen=True, kw_only=True)
class ThermalFluid(ChangingFluid):
    """A fluid that is known at several temperatures. See `rheoduct.ThermalFluid`.

    Parameters
    ----------
    measured : dict
        One of the reference's fluids for each temperature in K.
    temperature : float
        In K, where it enters.
    heat_capacity, conductivity : float, optional
        In J/(kg K) and W/(m K).
    law : {"arrhenius", "astm_d341"}
        For the viscosity.
    """

    measured: Mapping[float, Fluid]
    temperature: float
    heat_capacity: float | None = None
    conductivity: float | None = None
    law: str = "arrhenius"

    def __post_init__(self) -> None:
        object.__setattr__(self, "measured", dict(sorted(dict(self.measured).items())))
        require_positive("temperature", self.temperature)
        if len(self.measured) < 2 or len({type(x._curve()) for x in self.measured.values()}) > 1:
            raise ValueError("measured must hold fluids of one model at two or more temperatures")
        if self.law not in ("arrhenius", "astm_d341"):
            raise ValueError(f"law must be 'arrhenius' or 'astm_d341'; got {self.law!r}")

    def at(self, temperature: float) -> Fluid:
        """The plain fluid at a temperature.

        Parameters
        ----------
        temperature : float
            In K.

        Returns
        -------
        Fluid
        """
        knots = list(self.measured)
        piece = min(max(bisect_left(knots, temperature), 1), len(knots) - 1)
        cold, warm = knots[piece - 1], knots[piece]
        return self._between(self.measured[cold], self.measured[warm], cold, warm, temperature)

    def _between(self, first: Any, second: Any, cold: float, warm: float, kelvin: float) -> Fluid:
        def along(low: float, high: float, scale: Callable[[float], float] = float) -> float:
            return low + (high - low) * (scale(kelvin) - scale(cold)) / (scale(warm) - scale(cold))

        changes: dict[str, Any] = {}
        for name in (field.name for field in fields(first) if field.name != "fitted_range"):
            low, high = getattr(first, name), getattr(second, name)
            if isinstance(low, Fluid):
                changes[name] = self._between(low, high, cold, warm, kelvin)
            elif self.law == "astm_d341" and name in _VISCOSITIES:
                levels = (
                    _walther(1e6 * mu / x.density) for mu, x in ((low, first), (high, second))
                )
                level = along(next(levels), next(levels), math.log)
                ln_nu = rising_root(lambda x, z=level: _walther(math.exp(x)) - z, 3.0, 0.3)  # type: ignore[misc]
                changes[name] = 1e-6 * math.exp(ln_nu) * along(first.density, second.density)
            elif low != high and (name in _LINEAR or low * high == 0):
                changes[name] = max(along(low, high), 0.0)
            elif low != high:
                changes[name] = math.exp(along(math.log(low), math.log(high), lambda t: 1 / t))
        fluid: Fluid = replace(first, **changes)
        return fluid

    def _local(self, volume: float, kelvin: float) -> Fluid:
        return self.at(kelvin)

    def _mapped(self, change: Callable[[Any], Fluid]) -> Fluid:
        return replace(self, measured={t: change(each) for t, each in self.measured.items()})


@dataclass(frozen=True)
class Batches(ChangingFluid):
    """Several fluids in one line. See `rheoduct.Batches`.

    Parameters
    ----------
    fluids : sequence of Fluid
        The reference's, from the inlet on.
    volumes : sequence of float
        In m³, of each but the last.
    """

    fluids: Sequence[Fluid]
    volumes: Sequence[float]

    def __post_init__(self) -> None:
        if len(self.fluids) != len(self.volumes) + 1:
            raise ValueError("volumes must hold a volume for each fluid but the last")
        for volume in self.volumes:
            require(not volume < 0, "a volume", volume, "zero or positive")

    def _local(self, volume: float, kelvin: float) -> Fluid:
        batch = self.fluids[sum(front <= volume for front in self._fronts())]
        return batch._entering() if isinstance(batch, ChangingFluid) else batch

    def _fronts(self) -> list[float]:
        return list(accumulate(self.volumes))

    def _mapped(self, change: Callable[[Any], Fluid]) -> Fluid:
        return replace(self, fluids=[each._mapped(change) for each in self.fluids])


def _walther(nu: float) -> float:
    """ASTM D341's log log Z, of a kinematic viscosity in cSt."""
    return math.log(math.log(max(nu + 0.7 + math.exp(-1.47 - 1.84 * nu - 0.51 * nu * nu), 1.001)))
