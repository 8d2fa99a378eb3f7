"""A point at which the fluid is heated or cooled."""

from dataclasses import dataclass, field

from rheoduct._developed import Description
from rheoduct._line.elements.base import Element, Pipes, Place
from rheoduct._support.convert import Values
from rheoduct._support.declarations import parameter
from rheoduct._support.domains import FINITE
from rheoduct._support.temperature import TEMPERATURE


@dataclass(frozen=True, eq=False, kw_only=True)
class Heater(Element):
    """Sets the temperature of a `ThermalFluid`, or adds a power to it. It loses no pressure.

    Parameters
    ----------
    outlet_temperature : float or array, optional
        In K. A fluid that arrives warmer than this is cooled to it.
    power : float or array, optional
        In W, in place of a temperature. It is negative for a cooler.
    label : str, optional
        Shown in reports and plots.

    Raises
    ------
    ValueError
        Unless exactly one of the two is given.

    Examples
    --------
    >>> import rheoduct as rd
    >>> cold, warm = (rd.Newtonian(viscosity=mu, density=900) for mu in (0.8, 0.05))
    >>> measured = {283.15: cold, 343.15: warm}
    >>> oil = rd.ThermalFluid(measured=measured, temperature=290, heat_capacity=2000)
    >>> line = rd.Line([Heater(power=360e3), rd.Pipe(10, rd.Circle(0.2))])
    >>> round(line.outlet_temperature(oil, 0.01), 2)
    310.0
    """

    _name = "heater"

    outlet_temperature: Values = field(default=None, metadata=TEMPERATURE)
    power: Values = field(default=None, metadata=parameter(FINITE, "W"))

    def __post_init__(self) -> None:
        if (self.outlet_temperature is None) == (self.power is None):
            raise ValueError("a Heater takes either an outlet_temperature or a power")
        super().__post_init__()

    def _thermal_needs(self) -> tuple[str, ...]:
        return ("temperature",) if self.power is None else ("temperature", "heat_capacity")

    def _describe(self, place: Place, pipes: Pipes) -> Description:
        return {"kind": "heater", "bore": pipes.bore(place.pipe), **self._parameters()}

    def _law(self, friction_law: Values, is_turbulent: Values, backwards: Values) -> Values:
        return "no loss"
