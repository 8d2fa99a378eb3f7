"""What lies around a pipe, and takes or gives heat."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np

from rheoduct._developed import Description
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Values
from rheoduct._support.declarations import parameter, rows, series
from rheoduct._support.domains import FINITE, NON_NEGATIVE, POSITIVE, reject
from rheoduct._support.record import Record, apply
from rheoduct._support.temperature import TEMPERATURE
from rheoduct._support.wording import listed

_CONDUCTIVITY = parameter(POSITIVE, "W/(m*K)")
_FILM = parameter(POSITIVE._replace(high=np.inf, requirement="positive"), "W/(m**2*K)")
_WAYS = (["overall_coefficient"], ["outside_coefficient"], ["burial_depth", "soil_conductivity"])


@dataclass(frozen=True, eq=False)
class Layer(Record):
    """A pipe's wall, its insulation or its coat. It unpacks as the pair that it was given as.

    Parameters
    ----------
    thickness : float or array
        In m, zero or more.
    conductivity : float or array
        In W/(m K), positive.
    """

    thickness: Values = field(metadata=parameter(NON_NEGATIVE, "m"))
    conductivity: Values = field(metadata=_CONDUCTIVITY)

    def __iter__(self) -> Any:
        return iter((self.thickness, self.conductivity))


@dataclass(frozen=True, eq=False)
class Surroundings(Record):
    """The air, water or soil around a `Pipe` or a `Route`, which cools or warms a `ThermalFluid`.

    Give an `overall_coefficient`, or an `outside_coefficient`, or a `burial_depth` with a
    `soil_conductivity`. With the last two, the film of fluid inside the pipe is computed, and so is
    the friction that its own temperature adds.

    Parameters
    ----------
    temperature : float or array
        In K. On a `Route`, an array with one value for each point of the survey lies along it.
    overall_coefficient : float or array, optional
        In W/(m² K) of wetted wall, zero or more. It includes the film inside.
    outside_coefficient : float or array, optional
        Of the air or water on the outermost layer, in W/(m² K).
    burial_depth : float or array, optional
        From the ground to the pipe's axis, in m.
    soil_conductivity : float or array, optional
        In W/(m K).
    layers : sequence of (thickness, conductivity)
        In m and W/(m K), from the bore outwards: the wall, then any insulation and coat.
    gradient : float or array, optional
        The rise of the temperature with the depth below the pipe's inlet, in K/m. Down a well it is
        about 0.03.
    variation : sequence or array, optional
        In K, to add to `temperature` at each point of a `Route`. Unlike temperatures along the
        route, it leaves `temperature` free to differ between cases.

    Raises
    ------
    ValueError
        For a parameter outside its range, or unless exactly one of the three ways is given.

    Examples
    --------
    >>> import rheoduct as rd
    >>> soil = Surroundings(278.15, burial_depth=1.5, soil_conductivity=1.2, layers=[(0.01, 45)])
    >>> buried = rd.Pipe(20e3, rd.Circle(0.3), surroundings=soil)
    """

    temperature: Values = field(metadata=TEMPERATURE)
    _: KW_ONLY
    overall_coefficient: Values = field(
        default=None, metadata=parameter(NON_NEGATIVE, "W/(m**2*K)")
    )
    outside_coefficient: Values = field(default=None, metadata=_FILM)
    burial_depth: Values = field(default=None, metadata=parameter(FINITE, "m"))
    soil_conductivity: Values = field(default=None, metadata=_CONDUCTIVITY)
    layers: Any = field(default=(), metadata=rows(Layer))
    gradient: Values = field(default=None, metadata=parameter(FINITE, "K/m"))
    variation: Values = field(default=None, metadata=series(FINITE, "delta_degC"))

    _points_guessed = -1  # How many temperatures were taken to lie along a route.

    def __post_init__(self) -> None:
        given = [name for way in _WAYS for name in way if getattr(self, name) is not None]
        if given not in _WAYS:
            got = listed(given, "and") if given else "none"
            raise ValueError(
                "Surroundings take exactly one of: overall_coefficient; outside_coefficient; "
                f"burial_depth with soil_conductivity. Got {got}"
            )
        super().__post_init__()
        if self.layers and self.overall_coefficient is not None:
            raise ValueError(
                "an overall_coefficient includes the pipe's layers, so give one or the other. With "
                "layers, give the outside_coefficient or the burial_depth"
            )
        if self.burial_depth is not None:
            self._set("burial_depth", apply(_buried, {"surroundings": self}, {}))

    def _around(self, section: Section) -> "Surroundings":
        """Itself, once a pipe that would stand out of the ground has raised or become NaN."""
        if self.burial_depth is None:
            return self
        depth = apply(_buried, {"surroundings": self, "section": section}, {})
        around: Surroundings = self._with({"burial_depth": depth})
        return around

    def _along(self, points: int) -> "Surroundings":
        """Around a route with so many points, or around a pipe, which has none."""
        if self.variation is not None and len(self.variation) != points:
            raise ValueError(
                f"the variation of the surroundings has {len(self.variation)} values, but needs "
                f"one for each point of a Route, and this one has {points or 'none'}"
            )
        if self.variation is not None or np.shape(self.temperature) != (points,):
            return self
        kelvin = np.asarray(self.temperature)
        along = replace(self, temperature=kelvin[0], variation=kelvin - kelvin[0])
        along._set("_points_guessed", points)
        return along

    def _moved(self, height: Values, variation: Callable[[Array], Array]) -> "Surroundings":
        """Around a part of the same pipe, whose inlet lies so much higher."""
        changes = {}
        if self.gradient is not None:
            changes["temperature"] = self.temperature - self.gradient * height
        if self.variation is not None:
            changes["variation"] = variation(self.variation)
        return replace(self, **changes)

    def _describe(self) -> Description:
        """As cpp/heat/surroundings.hpp reads it."""
        offsets = None if self.variation is None else (self.variation,)
        layers = [layer._parameters() for layer in self.layers] or None
        return self._parameters() | {"layers": layers, "offsets": offsets}


def _buried(around: Surroundings, section: Section | None = None) -> Array:
    radius: Values = sum(layer.thickness for layer in around.layers)
    if section is not None:
        radius = radius + section._geometry().perimeter / (2 * np.pi)
    is_exposed = np.asarray(around.burial_depth <= radius)

    def requirement(index: tuple[int, ...]) -> str:
        outer = np.broadcast_to(radius, is_exposed.shape)[index]
        size = f" of {outer:g} m" if section else ""
        return (
            f"more than the pipe's outer radius{size}, or the pipe would lie above the ground (it "
            "is measured down to the axis)"
        )

    return reject("burial_depth", np.asarray(around.burial_depth), is_exposed, requirement)
