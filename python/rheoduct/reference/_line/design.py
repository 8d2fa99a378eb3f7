"""The bore of a pipe, and the dose of a drag reducer, that meet a pressure drop."""

import math
from dataclasses import replace

from rheoduct.reference._fluids import Fluid, PolymerSolution
from rheoduct.reference._fluids.changing import ChangingFluid
from rheoduct.reference._line.line import Line
from rheoduct.reference._line.pipe import Pipe
from rheoduct.reference._numerics import require, require_positive, rising_root
from rheoduct.reference._sections import Circle


def size_pipe(
    fluid: Fluid, flow_rate: float, pressure_drop: float, length: float, roughness: float = 0
) -> float:
    """The diameter of the level round pipe that loses a pressure. See `rheoduct.size_pipe`.

    Parameters
    ----------
    fluid : Fluid
        One of the reference's fluids.
    flow_rate : float
        In m³/s, positive.
    pressure_drop : float
        In Pa, positive.
    length : float
        In m, positive.
    roughness : float
        In m, zero or positive.

    Returns
    -------
    float
        In m.

    Examples
    --------
    >>> from rheoduct.reference import Newtonian, size_pipe
    >>> round(size_pipe(Newtonian(viscosity=1e-3, density=1000), 0.002, 20e3, 100, 4.5e-5), 4)
    0.0521
    """
    require_positive("length", length)
    any_pipe = Pipe(length, Circle(1 + 4 * abs(roughness)), roughness)
    return Line([any_pipe]).diameter(fluid, flow_rate, pressure_drop)


def required_dose(
    line: Line,
    fluid: Fluid,
    flow_rate: float,
    pressure_drop: float,
    *,
    outlet_pressure: float | None = None,
    vapour_pressure: float = 0.0,
) -> float:
    """The dose with which a line meets a pressure drop. See `rheoduct.required_dose`.

    Parameters
    ----------
    line : Line
        The reference's line.
    fluid : PolymerSolution
        One that is described by a dose, which is ignored.
    flow_rate : float
        In m³/s, positive.
    pressure_drop : float
        The greatest drop allowed, in Pa.
    outlet_pressure, vapour_pressure : float, optional
        Absolute, in Pa. With the outlet's, the line may run slack.

    Returns
    -------
    float
        In ppm by weight; zero if the line needs none.

    Raises
    ------
    ValueError
        If no dose is enough.
    """
    polymer = fluid._entering() if isinstance(fluid, ChangingFluid) else fluid
    if not isinstance(polymer, PolymerSolution) or polymer.half_dose_wppm is None:
        raise TypeError(f"fluid must be a PolymerSolution with a dose; got {fluid!r}")
    require_positive("flow_rate", flow_rate)

    def drop(dose: float) -> float:
        return line.pressure_drop(
            fluid._mapped(lambda each: replace(each, dose_wppm=dose)),
            flow_rate,
            outlet_pressure=outlet_pressure,
            vapour_pressure=vapour_pressure,
        )

    if (undosed := drop(0.0)) <= pressure_drop:
        return 0.0
    most = math.log(polymer.half_dose_wppm) + 200
    best = drop(math.exp(most))
    require(
        not pressure_drop <= best, "pressure_drop", pressure_drop, f"above the best, {best:g} Pa"
    )

    def surplus(ln_dose: float) -> float:
        return (pressure_drop - drop(math.exp(min(ln_dose, most)))) / (undosed - best)

    return math.exp(rising_root(surplus, math.log(polymer.half_dose_wppm), 0.25))
