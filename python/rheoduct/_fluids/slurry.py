"""Coarse solids in a carrier."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.custom import CustomFluid
from rheoduct._fluids.model import Model
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values
from rheoduct._support.declarations import parameter, part
from rheoduct._support.domains import NON_NEGATIVE, POSITIVE, Domain, reject
from rheoduct._support.errors import warn_that
from rheoduct._support.plain import Plain
from rheoduct._support.record import apply
from rheoduct._support.wording import kind_of

_LOADING = Domain(0, 0.65, "from 0 to 0.65, where particles pack (a fraction, not a percentage)")
_SIZE = Domain(1e-9, 0.5, "from 1e-9 to 0.5 (it is in metres, not millimetres)")
# The least τ_y/((ρ_s − ρ_l) g d) that holds a particle. A smooth sphere needs half of it.
_HOLDING = 0.1
# Particles finer than the first are part of the liquid, and from the second on they all settle.
_FINE, _COARSE = 40e-6, 150e-6
_DENSEST_CHECKED = 0.4
_FOUND = parameter(NON_NEGATIVE)
_DERIVED = ("_liquid_density", "_settling_fraction", "_held", "_doubted")


@dataclass(frozen=True, eq=False, kw_only=True)
class SettlingSlurry(Fluid):
    """Solids that settle in their carrier, such as sand or tailings in water.

    A level pipe loses the carrier's friction and Wilson's ``0.2 R C_v (V₅₀/V)^M`` on top, in heads
    of the carrier, so its loss has a minimum. Below `Line.deposit_flow_rate` a bed forms, with a
    `RangeWarning`. If the carrier's yield stress holds the particles up, the mixture is one fluid,
    which they make denser and thicker. These laws have not been compared with measurements here.

    Parameters
    ----------
    carrier : Fluid
        The liquid with its fines, without a polymer.
    particle_diameter : float or array
        The median size d₅₀ of the particles in m. The law is for 0.15 mm to 1.5 % of the bore.
    solids_density : float or array
        That of the particles themselves in kg/m³, above the carrier's.
    volume_fraction : float or array
        C_v, the share of the delivered volume that is solids, from 0 to 0.65.
    d85 : float or array, optional
        The size in m below which 85 % of the solids lie. Without it they are all of one size.

    Attributes
    ----------
    density : float or array
        That of the mixture, in kg/m³.
    is_supported : bool or array
        Whether the carrier's yield stress holds the particles up.

    Raises
    ------
    ValueError
        For a parameter outside its range.

    Examples
    --------
    >>> import rheoduct as rd
    >>> water = rd.Newtonian(viscosity=1e-3, density=998)
    >>> sand = SettlingSlurry(
    ...     carrier=water, particle_diameter=0.4e-3, solids_density=2650, volume_fraction=0.2
    ... )
    >>> line = rd.Line([rd.Pipe(1000, rd.Circle(0.2), 4.5e-5)])
    >>> round(line.deposit_flow_rate(sand), 3), round(line.pressure_drop(sand, 0.12), -4)
    (0.082, 930000.0)
    """

    carrier: Fluid = field(metadata=part(Fluid))
    particle_diameter: Values = field(metadata=parameter(_SIZE, "m"))
    solids_density: Values = field(metadata=parameter(POSITIVE, "kg/m**3"))
    volume_fraction: Values = field(metadata=parameter(_LOADING))
    d85: Values = field(default=None, metadata=parameter(_SIZE, "m"))
    # It has the mixture's density, and the kinematic viscosity of the liquid with the solids that
    # do not settle. So it has that liquid's Reynolds number and friction factor.
    _mixture: Fluid = field(init=False, repr=False)
    _liquid_density: Values = field(default=None, init=False, repr=False, metadata=_FOUND)
    _settling_fraction: Values = field(default=None, init=False, repr=False, metadata=_FOUND)
    _held: Values = field(default=None, init=False, repr=False, metadata=_FOUND)
    _doubted: Values = field(default=None, init=False, repr=False, metadata=_FOUND)

    def __post_init__(self) -> None:
        if not isinstance(self.carrier, Model | CustomFluid):
            raise TypeError(
                "carrier must be a plain fluid such as rd.Newtonian(...), with no polymer, solids "
                f"or temperature of its own; got {kind_of(self.carrier)}"
            )
        self._set("_mixture", None)
        super().__post_init__()
        if self.d85 is not None:
            self._require("particle_diameter", "at most", "d85")
        scaled = [name for name in self.carrier._parameters() if name != "n"]
        found = apply(partial(_mix, scaled), {"slurry": self}, {}, len(_DERIVED) + len(scaled))
        for name, value in zip(_DERIVED, found, strict=False):
            self._set(name, value)
        curve = dict(zip(scaled, found[len(_DERIVED) :], strict=True))
        self._set("_mixture", self.carrier._with(curve))

    @property
    def density(self) -> Values:
        """The density of the mixture, in kg/m³."""
        return self._mixture.density

    @property
    def fitted_range(self) -> tuple[float, float] | None:  # type: ignore[override]
        """The `fitted_range` of `carrier`."""
        return self.carrier.fitted_range

    @property
    def is_supported(self) -> Values:
        """Whether ``τ_y ≥ 0.1 (ρ_s − ρ_l) g d``, with `d85` for d if it is given."""
        return self._held == 1

    def _viscous(self) -> Fluid:
        return self._mixture

    def _warn_of_settling(self, where: str) -> None:
        warn_that(
            "the slurry",
            f"The slurry's solids settle, but {where} is left out of this result. It is that of a "
            "uniform mixture, and may be far too low.",
            np.count_nonzero(np.asarray(self._settling_fraction > 0)),
        )

    def _solids(self) -> dict[str, Any]:
        return {
            "particle_diameter": self.particle_diameter,
            "d85": self.d85,
            "solids_density": self.solids_density,
            "liquid_density": self._liquid_density,
            "settling_fraction": self._settling_fraction,
            "is_outside": self._doubted,
        }


def _mix(scaled: list[str], slurry: SettlingSlurry) -> tuple[Plain, ...]:
    """`_DERIVED`, and the mixture's values of the parameters that are `scaled`."""
    carrier, size, fraction = slurry.carrier, slurry.particle_diameter, slurry.volume_fraction
    solids = np.asarray(slurry.solids_density)
    floats = solids <= carrier.density
    excess = (
        reject("solids_density", solids, floats, "above the carrier's density") - carrier.density
    )
    density = carrier.density + fraction * excess

    held: Any = False
    if np.any(strength := carrier._yield_stress()):
        largest = size if slurry.d85 is None else slurry.d85
        held = strength >= _HOLDING * STANDARD_GRAVITY * excess * largest
    is_fine = size < _COARSE * (1 - 1e-12)
    liquid, settling, stress, rate = carrier.density, fraction, 1.0, 1.0
    if np.any(held) or np.any(is_fine):
        share = np.clip(np.log(_COARSE / size) / np.log(_COARSE / _FINE), 0, 1)
        suspended = fraction * np.where(held, 1.0, share)
        liquid, settling = liquid + suspended * excess, fraction - suspended
        # The liquid between the particles shears faster than the mixture does.
        thicker = thickening(suspended)
        stress, rate = np.sqrt(thicker * (1 - suspended)), np.sqrt(thicker / (1 - suspended))
    curve = carrier._scaled(stress * density / liquid, rate) | {"density": density}
    doubted = (is_fine & (fraction > 0) & ~np.asarray(held)) | (settling > _DENSEST_CHECKED)
    flags = (np.asarray(flag, np.float64) for flag in (held, doubted))
    return liquid, settling, *flags, *(curve[name] for name in scaled)


def thickening(fraction: Plain) -> Array:
    """Thomas's relative viscosity of a suspension, less the 0.27 % that it has without solids."""
    crowded = 0.00273 * (np.exp(16.6 * fraction) - np.exp(-100 * fraction))
    return np.asarray(1 + fraction * (2.5 + 10.05 * fraction) + crowded)
