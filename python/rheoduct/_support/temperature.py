"""Temperatures, which the library takes in kelvin and most people think of in Celsius."""

from functools import partial

import numpy as np

from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Values, unit_of
from rheoduct._support.declarations import parameter
from rheoduct._support.domains import POSITIVE, checked
from rheoduct._support.errors import warn_that

ZERO_CELSIUS = 273.15
_ABSOLUTE = POSITIVE._replace(requirement="in kelvin, positive and finite (0 °C is 273.15 K)")
TEMPERATURE = parameter(_ABSOLUTE, "K")
# Only liquefied gases are piped colder than this, and few liquids hotter than as many °C.
_LOOKS_LIKE_CELSIUS = 200.0


def in_kelvin(name: str, value: Values) -> Values:
    """A temperature from a user, converted and checked. A record does this for its fields in K."""
    if type(value) is float and _LOOKS_LIKE_CELSIUS <= value < np.inf:
        return value
    if (unit := unit_of(value)) is not None and "delta_" in f"{unit:D}":
        raise TypeError(
            f"{name} must be a temperature, but {unit} is a difference of temperatures. Give it as "
            "Quantity(value, 'degC'), or in kelvin"
        )
    return elementwise(partial(_checked, name), {name: value}, {name: "K"})


def celsius(kelvin: float) -> str:
    """As a message or a label gives it."""
    return f"{round(kelvin - ZERO_CELSIUS, 2) + 0:g} °C"


def _checked(name: str, kelvin: Array) -> Array:
    kelvin = checked(name, _ABSOLUTE, kelvin)
    warn_that(
        "temperature",
        f"{name} is below {_LOOKS_LIKE_CELSIUS:g} K ({celsius(_LOOKS_LIKE_CELSIUS)}), and so looks "
        "like a value in degrees Celsius. It was taken as kelvin. If you meant Celsius, add "
        f"{ZERO_CELSIUS} or give the unit degC.",
        int(np.count_nonzero(kelvin < _LOOKS_LIKE_CELSIUS)),
    )
    return kelvin
