"""The speed of a pressure wave in an elastic pipe."""

import numpy as np

from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import POSITIVE, Domain, checked

_POISSON = Domain(0, 0.5, "between 0 and 0.5")
_STIFFNESS = Domain(POSITIVE.low, np.inf, "positive")


def wave_speed(
    bulk_modulus: Numbers,
    density: Numbers,
    diameter: Numbers,
    wall_thickness: Numbers,
    elastic_modulus: Numbers,
    poisson_ratio: Numbers = 0.3,
) -> Values:
    """The speed of a pressure wave in a round pipe that is anchored throughout, by Korteweg.

    It is ``√((K/ρ)/(1 + c K D/(E e)))``, with ``c = 2(e/D)(1 + ν) + (1 − ν²) D/(D + e)``, which
    holds for a thick wall too. Free gas in the fluid lowers it greatly, and is not counted.

    Parameters
    ----------
    bulk_modulus : float or array
        K of the fluid, in Pa. Water's is 2.19e9, and a crude oil's about 1.5e9.
    density : float or array
        ρ of the fluid, in kg/m³.
    diameter, wall_thickness : float or array
        The bore D and the wall e, in m.
    elastic_modulus : float or array
        Young's modulus E of the wall, in Pa. Steel's is 207e9, and a rigid wall's is infinite.
    poisson_ratio : float or array
        ν of the wall, from 0 to 0.5.

    Returns
    -------
    float or array
        In m/s.

    Raises
    ------
    ValueError
        For an argument outside its range.

    Examples
    --------
    >>> round(wave_speed(2.19e9, 998.2, 0.0221, 0.00163, 117e9, poisson_ratio=0.34))
    1320
    """
    moduli = {"bulk_modulus": bulk_modulus, "elastic_modulus": elastic_modulus}
    sizes = {"diameter": diameter, "wall_thickness": wall_thickness}
    units = dict.fromkeys(moduli, "Pa") | dict.fromkeys(sizes, "m") | {"density": "kg/m**3"}
    given = moduli | sizes | {"density": density, "poisson_ratio": poisson_ratio}
    return elementwise(_korteweg, given, units)


def _korteweg(
    bulk: Array, young: Array, bore: Array, wall: Array, density: Array, poisson: Array
) -> Array:
    bulk, density = checked("bulk_modulus", POSITIVE, bulk), checked("density", POSITIVE, density)
    thinness = checked("diameter", POSITIVE, bore) / checked("wall_thickness", POSITIVE, wall)
    young = checked("elastic_modulus", _STIFFNESS, young)
    poisson = checked("poisson_ratio", _POISSON, poisson)
    restraint = 2 * (1 + poisson) / thinness + (1 - poisson**2) * thinness / (thinness + 1)
    return np.sqrt(bulk / density / (1 + restraint * thinness * bulk / young))
