"""Drag-reducing polymer solutions."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.power_law import PowerLaw
from rheoduct._fluids.thermal import ThermalFluid
from rheoduct._support.arrays import elementwise
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import NON_NEGATIVE, POSITIVE, Domain, between, checked
from rheoduct._support.record import parameter
from rheoduct._support.temperature import ZERO_CELSIUS

_LIQUID_WATER = between(0, 100, "above 0 and below 100 °C")
# In °C. Between them a ThermalFluid's own law stays within 1 % of Kim and Ryu's formulas.
_TABULATED = (1, 1.35, 1.8, 2.4, 3.2, 4.2, 5.6, 7.5, 10, 13, 16, 20, 25, 32, 40, 50, 65, 80, 99)
_FRACTION = Domain(0, 1 - 2**-53, "at least 0 and below 1 (a fraction, not a percentage)")
_REACH = Domain(POSITIVE.low, np.inf, "positive")
_DOSE = ["dose_wppm", "max_drag_reduction", "half_dose_wppm"]
_DESCRIPTIONS = (
    ["saturated"],
    ["relaxation_time"],
    ["onset_stress", "slope_increment"],
    _DOSE,
    ["drag_reduction"],
)
_SUBLAYER = "0.36 ≤ n′ ≤ 1, roughness within the sublayer; beyond it real friction may be higher"
# Each with the range in which it was checked.
ASYMPTOTES = {
    "virk": _SUBLAYER,
    "tung": "Re′ ≤ 2.5e4, roughness within the sublayer; beyond them real friction may be higher",
}
_DEBORAH_TABLE = "5e3 ≤ Re ≤ 1e5, De ≤ 10, roughness / diameter ≤ 0.05, 0.36 ≤ n′ ≤ 1"


@dataclass(frozen=True, eq=False, kw_only=True)
class PolymerSolution(Fluid):
    """A fluid whose turbulent friction a polymer reduces. In laminar flow it behaves as `base`.

    Give one of five descriptions of the polymer. None passes the chosen `asymptote`.

    Parameters
    ----------
    base : Fluid
        The fluid without the polymer.
    saturated : bool
        True for a solution that follows the asymptote.
    relaxation_time : float or array, optional
        θ in s, zero or more. `friction.deborah_fit` gives the share of the friction that is left,
        at ``De = θ u*²/ν`` with ν at the wall.
    onset_stress, slope_increment : float or array, optional
        The wall stress in Pa, positive, at which `friction.polymeric` begins, and its δ, zero or
        more.
    dose_wppm, max_drag_reduction, half_dose_wppm : float or array, optional
        ``DR = DR_max / (1 + c_half/c)``, at the dose c in parts per million by weight, zero or
        more. DR_max is from 0 to below 1, and c_half is positive. A `Pump` destroys the dose, and
        an `Injection` adds to it.
    decay_length : float or array
        With a dose: the distance in m, positive, over which it falls by the factor e.
    drag_reduction : float or array, optional
        A vendor's plain figure, from 0 to below 1, for the whole line.
    asymptote : {"virk", "tung"}
        The least friction that the polymer may give. `friction.virk` is for dilute solutions.
        Shear-thinning ones, such as xanthan muds, reach the lower `friction.tung` in narrow pipes.

    Raises
    ------
    ValueError
        For a parameter outside its range, or unless exactly one description is given.

    Examples
    --------
    >>> import rheoduct as rd
    >>> water = rd.Newtonian(viscosity=1e-3, density=1000)
    >>> treated = PolymerSolution(base=water, drag_reduction=0.3)
    >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.05))])
    >>> round(line.pressure_drop(treated, 0.002) / line.pressure_drop(water, 0.002), 9)
    0.7
    """

    base: Fluid
    saturated: bool = False
    relaxation_time: Values = field(default=None, metadata=parameter(NON_NEGATIVE, "s"))
    onset_stress: Values = field(default=None, metadata=parameter(POSITIVE, "Pa"))
    slope_increment: Values = field(default=None, metadata=parameter(NON_NEGATIVE))
    dose_wppm: Values = field(default=None, metadata=parameter(NON_NEGATIVE, "ppm"))
    max_drag_reduction: Values = field(default=None, metadata=parameter(_FRACTION))
    half_dose_wppm: Values = field(default=None, metadata=parameter(POSITIVE, "ppm"))
    decay_length: Values = field(default=np.inf, metadata=parameter(_REACH, "m"))
    drag_reduction: Values = field(default=None, metadata=parameter(_FRACTION))
    asymptote: str = "virk"

    def __post_init__(self) -> None:
        is_one_fluid = isinstance(self.base, Fluid) and not self.base._batches()
        if not is_one_fluid or (first := self.base._members()[0])._viscous() is not first:
            raise TypeError(f"base must be a fluid without a polymer; got {self.base!r}")
        if not isinstance(self.saturated, bool | np.bool_):
            raise TypeError(f"saturated must be True or False; got {self.saturated!r}")
        if not isinstance(self.asymptote, str) or self.asymptote not in ASYMPTOTES:
            choices = " or ".join(map(repr, ASYMPTOTES))
            raise ValueError(f"asymptote must be {choices}; got {self.asymptote!r}")
        given = ["saturated"] * bool(self.saturated)
        given += [name for name in self._parameters() if name != "decay_length"]
        if given not in _DESCRIPTIONS:
            raise ValueError(
                "a PolymerSolution takes exactly one of: saturated=True; relaxation_time; "
                "onset_stress with slope_increment; dose_wppm with max_drag_reduction and "
                f"half_dose_wppm; drag_reduction. Got {', '.join(given) or 'none'}"
            )
        super().__post_init__()
        if given != _DOSE and not (
            type(self.decay_length) is float and self.decay_length == np.inf
        ):
            raise ValueError("decay_length goes only with dose_wppm")

    @property
    def density(self) -> Values:
        """The density of `base`, in kg/m³."""
        return self.base.density

    @property
    def fitted_range(self) -> tuple[float, float] | None:  # type: ignore[override]
        """The `fitted_range` of `base`."""
        return self.base.fitted_range

    def _viscous(self) -> Fluid:
        return self.base._viscous()

    def _check_use(self, in_line: bool) -> None:
        self.base._check_use(in_line)

    def _thermal(self) -> Any:
        thermal = self.base._thermal()
        return thermal and thermal._mapped(lambda base: self._with({"base": base}))

    def _members(self) -> tuple[Fluid, ...]:
        return thermal._members() if (thermal := self._thermal()) else (self,)

    def _mapped(self, change: Callable[[Fluid], Fluid]) -> Fluid:
        return thermal._mapped(change) if (thermal := self._thermal()) else change(self)

    def _polymer(self) -> dict[str, Any]:
        given = self._parameters() | {"asymptote": self.asymptote}
        if self.relaxation_time is not None:
            return {"kind": "relaxation", **given}
        if self.onset_stress is not None:
            return {"kind": "onset", **given}
        if self.drag_reduction is not None:  # A dose so great that it gives all it can.
            given |= {
                "dose_wppm": 1.0,
                "half_dose_wppm": 0.0,
                "max_drag_reduction": self.drag_reduction,
            }
        dosing = given | {"is_consumed": self.dose_wppm is not None}
        saturated = {"kind": "saturated", "asymptote": self.asymptote}
        return saturated if self.saturated else saturated | {"dosing": dosing}

    def _drag_reduction(self) -> Values:
        if self.dose_wppm is None:
            return 0.0 if self.drag_reduction is None else self.drag_reduction
        return self.max_drag_reduction * self.dose_wppm / (self.dose_wppm + self.half_dose_wppm)

    def _polymer_law(self) -> tuple[str, str] | None:
        if self.saturated:
            return self.asymptote, ASYMPTOTES[self.asymptote]
        if self.relaxation_time is not None:
            return "deborah_fit", _DEBORAH_TABLE
        if self.onset_stress is None:
            return None
        floor = "; on Tung's asymptote, Re′ ≤ 2.5e4" * (self.asymptote == "tung")
        return "polymeric", _SUBLAYER + floor


@overload
def polyacrylamide(
    concentration_wppm: Numbers, temperature_celsius: Numbers = ..., *, density: Numbers = ...
) -> PowerLaw: ...
@overload
def polyacrylamide(
    concentration_wppm: Numbers,
    temperature_celsius: Numbers = ...,
    *,
    density: Numbers = ...,
    heat_capacity: Numbers,
    conductivity: Numbers = ...,
) -> ThermalFluid: ...
def polyacrylamide(
    concentration_wppm: Numbers,
    temperature_celsius: Numbers = 10.0,
    *,
    density: Numbers = 1000.0,
    heat_capacity: Numbers | None = None,
    conductivity: Numbers = 0.6,
) -> PowerLaw | ThermalFluid:
    """Kim and Ryu's solutions of Separan AP-273 in water, as a power-law fluid.

    500 wppm: ``K = 1.380e-3 T^−0.71``, ``n = ln(1.95 T^0.047)``. 1000 wppm: ``K = 2.710e-3
    T^−0.64``, ``n = ln(1.88 T^0.04)``. Their Table 1 gives K no unit; we infer kgf·sⁿ/m² from the
    Reynolds numbers of their rig, and convert it. Between the two concentrations ln K and n are
    linear in ln c, which is rheoduct's own choice.

    Parameters
    ----------
    concentration_wppm : float or array
        In parts per million by weight, from 500 to 1000.
    temperature_celsius : float or array
        In °C, between 0 and 100. They state no range, and worked at 10 °C.
    density : float or array
        In kg/m³, positive.
    heat_capacity : float or array, optional
        In J/(kg K); water's is 4186. With it the result is a `ThermalFluid`, which enters a line at
        `temperature_celsius` and follows the formulas within 1 % from 1 to 99 °C.
    conductivity : float or array
        In W/(m K), of that `ThermalFluid`. By default it is water's.

    Returns
    -------
    PowerLaw or ThermalFluid
        Without drag reduction: make it the base of a `PolymerSolution` for that.

    Raises
    ------
    ValueError
        For an argument outside its range.

    Examples
    --------
    >>> fluid = polyacrylamide(1000, 10)
    >>> round(fluid.consistency, 5), round(fluid.n, 3)
    (0.00609, 0.723)
    >>> round(polyacrylamide(1000, 40, heat_capacity=4186).at(283.15).n, 3)
    0.723
    """
    if heat_capacity is not None:
        given = {"temperature_celsius": temperature_celsius}
        return ThermalFluid(
            measured={
                t + ZERO_CELSIUS: polyacrylamide(concentration_wppm, t, density=density)
                for t in _TABULATED
            },
            temperature=elementwise(_in_kelvin, given, dict.fromkeys(given, "degC")),
            heat_capacity=heat_capacity,
            conductivity=conductivity,
        )
    consistency, n = elementwise(
        _polyacrylamide,
        {"concentration_wppm": concentration_wppm, "temperature_celsius": temperature_celsius},
        {"concentration_wppm": "ppm", "temperature_celsius": "degC"},
        outputs=2,
    )
    return PowerLaw(consistency=consistency, n=n, density=density)


def _in_kelvin(celsius: Array) -> Array:
    return checked("temperature_celsius", _LIQUID_WATER, celsius) + ZERO_CELSIUS


def _polyacrylamide(concentration: Array, temperature: Array) -> tuple[Array, Array]:
    measured = Domain(500 - 1e-9, 1000 + 1e-9, "from 500 to 1000, the concentrations measured")
    weight = np.log2(checked("concentration_wppm", measured, concentration) / 500)
    t = checked("temperature_celsius", _LIQUID_WATER, temperature)
    consistency = (1.380e-3 * t**-0.71) ** (1 - weight) * (2.710e-3 * t**-0.64) ** weight
    n = (1 - weight) * np.log(1.95 * t**0.047) + weight * np.log(1.88 * t**0.04)
    return STANDARD_GRAVITY * consistency, n
