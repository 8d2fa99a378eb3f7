"""A fluid that is known at several temperatures."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from rheoduct._fluids.base import Fluid, require_fluid
from rheoduct._fluids.changing import ChangingFluid
from rheoduct._fluids.model import Model
from rheoduct._fluids.temperature_laws import checked_for_astm, interpolated, law_of
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.declarations import choice, parameter, rows
from rheoduct._support.domains import POSITIVE, Domain, reject
from rheoduct._support.errors import warn_that
from rheoduct._support.record import Record, apply
from rheoduct._support.temperature import TEMPERATURE, celsius, in_kelvin

# Makes a parameter from its name, its domain, its law, and its values at the measured temperatures.
Combine: TypeAlias = Callable[[str, Domain, str, list[Values]], Any]
# The stream carries these from the inlet, so they have no law of the temperature.
_CARRIED = ("dose_wppm", "decay_length")


@dataclass(frozen=True, eq=False)
class Measured(Record):
    """A fluid at one temperature. It unpacks as that pair.

    Parameters
    ----------
    temperature : float
        In K.
    fluid : Fluid
        As it is at that temperature.
    """

    temperature: float = field(metadata=TEMPERATURE)
    fluid: Fluid

    def __post_init__(self) -> None:
        super().__post_init__()
        if type(self.temperature) is not float or np.isnan(self.temperature):
            raise ValueError(f"temperature must be one number; got {self.temperature!r}")
        require_fluid(self.fluid)

    def __iter__(self) -> Iterator[Any]:
        return iter((self.temperature, self.fluid))


@dataclass(frozen=True, eq=False, kw_only=True)
class ThermalFluid(ChangingFluid):
    """A fluid whose parameters follow the temperature, from their values at two or more.

    Between those, the logarithms of viscosities, consistencies and time constants are linear in
    1/T. The other parameters, such as n, the density and the yield stress, are linear in T. A
    `Line` follows its temperature from the inlet on. Where heat plays no part, as in a duct, it is
    the fluid at its own `temperature`.

    Parameters
    ----------
    measured : dict
        A fluid for each temperature in K. All are of one model, or polymer solutions of one kind.
    temperature : float or array
        In K, where it enters a line.
    heat_capacity : float or array, optional
        In J/(kg K). With it, friction warms the fluid and `Surroundings` can cool it.
    conductivity : float or array, optional
        In W/(m K). `Surroundings` need it unless they have an overall coefficient.
    law : {"arrhenius", "astm_d341"}
        For the viscosity. The second is the petroleum industry's, in which ``log log (ν + 0.7)`` is
        about linear in ``log T``.

    Raises
    ------
    ValueError
        For fewer than two temperatures, mixed models, or a parameter outside its range.

    Warns
    -----
    RangeWarning
        When it is used beyond the measured temperatures, where it is extrapolated.

    Examples
    --------
    >>> import rheoduct as rd
    >>> cold, warm = (rd.Newtonian(viscosity=mu, density=900) for mu in (0.8, 0.05))
    >>> oil = ThermalFluid(measured={283.15: cold, 343.15: warm}, temperature=333.15)
    >>> round(oil.apparent_viscosity(1), 4)
    0.0741
    """

    measured: Any = field(metadata=rows(Measured))
    temperature: Values = field(metadata=TEMPERATURE)
    heat_capacity: Values = field(default=None, metadata=parameter(POSITIVE, "J/(kg*K)"))
    conductivity: Values = field(default=None, metadata=parameter(POSITIVE, "W/(m*K)"))
    law: str = field(default="arrhenius", metadata=choice("arrhenius", "astm_d341"))

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set("measured", tuple(sorted(self.measured, key=lambda each: each.temperature)))
        knots = self._knots()
        if len(knots) < 2 or np.any(np.diff(knots) <= 0):
            raise ValueError(
                f"measured must hold fluids at two or more different temperatures; got {knots} K"
            )
        for (cold, first), (warm, second) in pairwise(self.measured):
            if _kind(first) != _kind(second):
                raise ValueError(
                    "the fluids in measured must be of one model, but they are mixed: that at "
                    f"{cold:g} K is a {_kind(first)}, and that at {warm:g} K a {_kind(second)}"
                )
        self._check_parameters()
        if self._array_shapes():
            apply(lambda _: np.zeros(()), {"the fluid": self}, {})  # Its arrays must broadcast.

    def _check_parameters(self) -> None:
        members = self._members()
        if members[0]._members()[0] is not members[0] or members[0]._solids() is not None:
            raise ValueError(f"measured must hold plain fluids, not a {type(members[0]).__name__}")
        curves = [member._viscous() for member in members]
        if not isinstance(curves[0], Model):
            raise ValueError(
                "measured must hold fluids of a model, as a CustomFluid has no parameters to "
                "interpolate. Fit a model to each curve with rd.fit"
            )
        for name in _CARRIED:
            given: list[Any] = [getattr(member, name, None) for member in members]
            if not all(np.array_equal(given[0], other) for other in given[1:]):
                raise ValueError(f"{name} must be the same at every temperature in measured")
        if self.law == "astm_d341":
            names = [f.name for f in dataclasses.fields(curves[0]) if _is_astm(f)]
            if not names:
                raise ValueError(
                    f"law='astm_d341' is for a viscosity, and a {_kind(curves[0])} fluid has none"
                )
            for curve in curves:
                given_values = {"viscosity": getattr(curve, names[0]), "density": curve.density}
                elementwise(checked_for_astm, given_values)

    def at(self, temperature: Numbers) -> Fluid:
        """The plain fluid at a temperature.

        Parameters
        ----------
        temperature : float or array
            In K. It broadcasts with the parameters of the measured fluids.

        Returns
        -------
        Fluid
            Of the same model as those in `measured`.

        Raises
        ------
        ValueError
            If a parameter is extrapolated out of its range. A yield stress stops at zero instead.

        Warns
        -----
        RangeWarning
            Beyond the measured temperatures.

        Examples
        --------
        >>> import rheoduct as rd
        >>> cold, warm = (rd.Newtonian(viscosity=mu, density=900) for mu in (0.8, 0.05))
        >>> oil = rd.ThermalFluid(measured={283.15: cold, 343.15: warm}, temperature=333.15)
        >>> oil.at([283.15, 313.15]).viscosity.round(3)
        array([0.8  , 0.175])
        """
        return self._at(self._warned(in_kelvin("temperature", temperature)))

    def _at(self, kelvin: Values) -> Fluid:
        densities = {f"density {k}": each.density for k, each in enumerate(self._members())}

        def at_kelvin(name: str, domain: Domain, law: str, values: list[Values]) -> Values:
            given = {"temperature": kelvin} | {f"{name} {k}": x for k, x in enumerate(values)}
            given |= densities if law == "astm_d341" else {}
            return elementwise(partial(_within, name, domain, law, self._knots()), given)

        return self._combined(at_kelvin)

    def _combined(self, combine: Combine) -> Fluid:
        """The first measured fluid, with each parameter that varies made anew."""
        return _combined(self._members(), combine, self.law)

    def _warned(self, kelvin: Values) -> Values:
        return elementwise(partial(_warned, *self._knots()[[0, -1]]), {"temperature": kelvin})

    def _knots(self) -> Array:
        return np.array([each.temperature for each in self.measured])

    def _members(self) -> tuple[Fluid, ...]:
        return tuple(each.fluid for each in self.measured)

    def _entering(self) -> Fluid:
        return self._remembered("entering", lambda: self._at(self.temperature))

    def _mapped(self, change: Callable[[Fluid], Fluid]) -> Fluid:
        measured = tuple(each._with({"fluid": change(each.fluid)}) for each in self.measured)
        mapped: Fluid = self._with({"measured": measured})
        return mapped

    def _thermal(self) -> "ThermalFluid":
        return self

    def _check_use(self, in_line: bool) -> None:
        self._warned(self.temperature)


def warn_of_extrapolation(coldest: float, warmest: float, where: str, count: int) -> None:
    warn_that(
        "the measured temperatures",
        f"The fluid is extrapolated {where}, beyond the temperatures at which it was measured, "
        f"{coldest:g} to {warmest:g} K ({celsius(coldest)} to {celsius(warmest)}). Add a fluid to "
        "measured that covers this temperature.",
        count,
    )


def _warned(coldest: float, warmest: float, kelvin: Array) -> Array:
    beyond = (kelvin < coldest - 1e-9) | (kelvin > warmest + 1e-9)
    warn_of_extrapolation(coldest, warmest, "to the given temperature", int(np.sum(beyond)))
    return kelvin


def _within(name: str, domain: Domain, law: str, knots: Array, kelvin: Array, *at: Array) -> Array:
    found = interpolated(law, knots, kelvin, *at)
    if domain.low == 0:
        found = np.maximum(found, 0)
    if not np.any(impossible := domain.excludes(found)):
        return found
    near = f"near enough to those measured for the extrapolated {name} to be {domain.requirement}"
    return np.asarray(found + 0 * reject("temperature", kelvin, impossible, near))


def _combined(fluids: Sequence[Any], combine: Combine, viscosity_law: str) -> Fluid:
    changes = {}
    # The density comes first, as ASTM D341 needs it.
    for each in sorted(dataclasses.fields(fluids[0]), key=lambda f: f.name != "density"):
        values = [getattr(fluid, each.name) for fluid in fluids]
        if isinstance(values[0], Fluid):
            changes[each.name] = _combined(values, combine, viscosity_law)
        elif "domain" in each.metadata and each.name not in _CARRIED:
            is_needed = viscosity_law == "astm_d341" and (each.name == "density" or _is_astm(each))
            if is_needed or not all(_is_same(values[0], other) for other in values[1:]):
                law = law_of(each, viscosity_law)
                changes[each.name] = combine(each.name, each.metadata["domain"], law, values)
    combined: Fluid = fluids[0]._with(changes)
    return combined


def _is_astm(each: dataclasses.Field[Any]) -> bool:
    return "domain" in each.metadata and law_of(each, "astm_d341") == "astm_d341"


def _is_same(first: Values, second: Values) -> bool:
    return first is second or (type(first) is type(second) is float and first == second)


def _kind(fluid: Fluid) -> str:
    """What two fluids must share for one to turn into the other."""
    if (base := getattr(fluid, "base", None)) is None:
        return type(fluid).__name__
    words = [name for name in fluid._parameters() if name != "decay_length"] or ["saturation"]
    floor = fluid._polymer()["asymptote"].title()
    return f"{_kind(base)} with a polymer ({words[0]}, down to {floor}'s asymptote)"
