"""A fluid that changes: its temperature along a line, a shutdown, and batches that are pumped."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from rheoduct._fluids import Fluid
from rheoduct._line import Line, Profile
from rheoduct._line.change import is_well
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Numbers, Values, as_floats
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.temperature import ZERO_CELSIUS
from rheoduct.plot._axes import (
    BLUE,
    ORANGE,
    Unit,
    add_grid,
    add_legend,
    axes_or_new,
    checked_unit,
    plain,
)
from rheoduct.plot._profile import envelope_of, length_unit_of, single_cases

_HOUR = 3600.0


def temperature(
    profile: Profile | Mapping[str, Profile],
    *,
    length_unit: Unit | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The temperature along a line, in °C.

    Parameters
    ----------
    profile : Profile or dict of Profile
        A `Line.profile` of a `ThermalFluid` at one operating point, or several by label.
    length_unit : (str, float), optional
        The symbol of the unit of distance, and its size in m. By default a long line is in km.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If a profile is on arrays, or its fluid has no temperature.

    Examples
    --------
    >>> import rheoduct as rd
    >>> cold, warm = (rd.Newtonian(viscosity=mu, density=900) for mu in (0.1, 0.01))
    >>> oil = rd.ThermalFluid(measured={280: cold, 340: warm}, temperature=335, heat_capacity=2e3)
    >>> soil = rd.Surroundings(280, overall_coefficient=3)
    >>> line = rd.Line([rd.Pipe(30e3, rd.Circle(0.3), surroundings=soil)])
    >>> rd.plot.temperature(line.profile(oil, 0.05)).figure.savefig("temperature.png")
    """
    profiles = single_cases(profile)
    if any(np.isnan(each.temperature).all() for _, each, _ in profiles):
        raise ValueError("a plot of the temperature needs the profile of a ThermalFluid")
    symbol, size = length_unit_of(profiles[0][1], length_unit)
    ax = axes_or_new(ax)
    for name, each, colour in profiles:
        distance, kelvin = np.asarray(each.distance), np.asarray(each.temperature)
        kept = envelope_of(kelvin)
        ax.plot(distance[kept] / size, kelvin[kept] - ZERO_CELSIUS, color=colour, label=name)
    ax.set_xlabel(plain(f"Distance along the pipe, {symbol}"))
    ax.set_ylabel("Temperature, °C")
    add_grid(ax)
    if profiles[0][0]:
        add_legend(ax)
    return ax


def restart(
    line: Line,
    fluid: Fluid,
    flow_rate: Numbers,
    pressure_drop: Numbers | None = None,
    *,
    outlet_pressure: Numbers | None = None,
    vapour_pressure: Numbers = 0.0,
    unit: Unit = ("bar", 1e5),
    ax: Axes | None = None,
) -> Axes:
    """The pressure that restarts a line against the hours for which it has stood and cooled.

    Parameters
    ----------
    line : Line
        With one value for each parameter.
    fluid : ThermalFluid
        Likewise.
    flow_rate : float
        In m³/s, before the stop.
    pressure_drop : float, optional
        The most that is available, in Pa. With it the safe time is marked.
    outlet_pressure, vapour_pressure : float, optional
        Absolute, in Pa, as for `Line.pressure_drop`.
    unit : (str, float)
        The symbol of the unit of pressure, and its size in Pa.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If there is more than one operating point.

    Examples
    --------
    >>> import rheoduct as rd
    >>> wax = {"plastic_viscosity": 0.05, "density": 880}
    >>> cold, warm = rd.Bingham(yield_stress=40, **wax), rd.Bingham(yield_stress=0, **wax)
    >>> oil = rd.ThermalFluid(measured={280: cold, 330: warm}, temperature=325, heat_capacity=2e3)
    >>> soil = rd.Surroundings(280, overall_coefficient=2)
    >>> line = rd.Line([rd.Pipe(5000, rd.Circle(0.3), surroundings=soil)])
    >>> rd.plot.restart(line, oil, 0.1, 15e5).figure.savefig("restart.png")
    """
    symbol, size = checked_unit(unit)

    def needed(after: Numbers) -> Values:
        return line.restart_pressure(
            fluid,
            flow_rate=flow_rate,
            after=after,
            outlet_pressure=outlet_pressure,
            vapour_pressure=vapour_pressure,
        )

    if np.ndim(cold := needed(np.inf)):
        raise ValueError("the plot is of one operating point, not of an array of them")
    safe = np.inf
    with collect_range_warnings():
        tried = _HOUR * np.geomspace(0.01, 1e4, 61)
        left = np.abs(np.subtract(needed(np.append(0, tried)), cold))
        span = tried[np.argmax(left[1:] <= 0.03 * left[0])] if left[0] else 24 * _HOUR
        if pressure_drop is not None:
            safe = line.shutdown_time(
                fluid,
                flow_rate,
                pressure_drop,
                outlet_pressure=outlet_pressure,
                vapour_pressure=vapour_pressure,
            )
        times = np.linspace(0, max(span, 1.2 * safe if safe < np.inf else 0), 161)
        pressures = np.asarray(needed(times))
    ax = axes_or_new(ax)
    ax.plot(times / _HOUR, pressures / size, color=BLUE, label="Needed to restart")
    ax.axhline(np.divide(cold, size), color="0.5", linestyle=":", label="Needed once it is cold")
    if pressure_drop is not None:
        available = float(as_floats("pressure_drop", pressure_drop, "Pa")) / size
        ax.axhline(available, color=ORANGE, linestyle="--", label="Available")
        if 0 < safe < np.inf:
            label = f"Safe for {safe / _HOUR:.3g} hours"
            ax.axvspan(0, safe / _HOUR, color=BLUE, alpha=0.08, label=label)
    ax.set_xlim(0, times[-1] / _HOUR)
    ax.set_xlabel("Time since the stop, hours")
    ax.set_ylabel(plain(f"Pressure drop, {symbol}"))
    add_grid(ax)
    add_legend(ax, loc="lower right")
    return ax


def pumping(
    profile: Profile,
    pumped: Numbers,
    *,
    unit: Unit = ("bar", 1e5),
    volume_unit: Unit = ("m³", 1.0),
    ax: Axes | None = None,
) -> Axes:
    """The gauge pressure at the inlet against the volume pumped, and for a well that at its bottom.

    Parameters
    ----------
    profile : Profile
        A `Line.profile` of `Batches`, with a case for each volume.
    pumped : array
        Those volumes, in m³.
    unit, volume_unit : (str, float)
        The symbols of the units of pressure and volume, and their sizes in Pa and in m³.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        Unless the profile has one case for each volume.

    Examples
    --------
    >>> import numpy as np
    >>> import rheoduct as rd
    >>> water, oil = (rd.Newtonian(viscosity=mu, density=950) for mu in (1e-3, 0.3))
    >>> pumped = np.linspace(0, 1, 50)
    >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.1))])
    >>> profile = line.profile(rd.Batches([water, oil], [pumped]), 0.005)
    >>> rd.plot.pumping(profile, pumped).figure.savefig("flush.png")
    """
    (symbol, size), (of_volume, per_x) = (
        checked_unit(unit),
        checked_unit(volume_unit, "volume_unit"),
    )
    volumes = as_floats("pumped", pumped, "m**3") / per_x
    if not isinstance(profile, Profile) or np.shape(profile.pressure)[:-1] != volumes.shape != ():
        raise ValueError("profile must be a Profile with one case for each volume in pumped")
    inlet = (np.asarray(profile.pressure)[..., 0] - ATMOSPHERE) / size
    ax = axes_or_new(ax)
    ax.plot(volumes, inlet, color=BLUE, label="At the inlet")
    height = np.asarray(profile.elevation) - np.asarray(profile.elevation)[..., :1]
    if np.all(is_well(height.min(axis=-1), height[..., -1])):
        bottom = (np.asarray(profile.bottom_hole_pressure) - ATMOSPHERE) / size
        ax.plot(volumes, bottom, color=ORANGE, label="At the bottom of the hole")
        if np.any(falls := inlet < 0):
            ax.fill_between(
                volumes,
                0,
                1,
                falls.tolist(),
                color="0.5",
                alpha=0.15,
                linewidth=0,
                label="Free fall",
                transform=ax.get_xaxis_transform(),
            )
    ax.margins(x=0)
    ax.set_xlabel(plain(f"Volume pumped, {of_volume}"))
    ax.set_ylabel(plain(f"Gauge pressure, {symbol}"))
    add_grid(ax)
    add_legend(ax)
    return ax
