"""The density of an oil from its API gravity."""

import math

from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import between, checked
from rheoduct._support.quantities import density_of_api

_GRAVITY = between(-131.5, math.inf, "above -131.5, and finite")


def api_density(gravity: Numbers) -> Values:
    """The density of an oil at 60 °F (15.6 °C), ``999.016 · 141.5/(131.5 + API)``.

    Parameters
    ----------
    gravity : float or array
        In degrees API. Water has 10, and a light crude about 35.

    Returns
    -------
    float or array
        In kg/m³.

    Raises
    ------
    ValueError
        For a gravity of -131.5 or less.

    Examples
    --------
    >>> round(api_density(35), 1)
    849.0
    """
    return elementwise(_density, {"gravity": gravity})


def _density(gravity: Array) -> Values:
    return density_of_api(checked("gravity", _GRAVITY, gravity))
