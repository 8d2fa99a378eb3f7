"""A surge's envelope over the terrain, and its history at the event."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rheoduct._support.constants import ATMOSPHERE, STANDARD_GRAVITY
from rheoduct._support.convert import Array
from rheoduct.plot._axes import (
    BLUE,
    GREEN,
    ORANGE,
    PINK,
    Unit,
    add_grid,
    add_legend,
    axes_or_new,
    checked_unit,
    plain,
    series,
)
from rheoduct.plot._profile import GROUND, envelope_of, fill_ground, length_unit_of
from rheoduct.surge import Surge


def surge(
    surge: Surge,
    *,
    length_unit: Unit | None = None,
    height_unit: Unit = ("m", 1.0),
    ax: Axes | None = None,
) -> Axes:
    """The highest and the lowest head of a surge, between the rating and the vapour pressure.

    Each pressure is drawn as a head of the fluid above the terrain. Stretches of the highest that
    exceed the rating are marked, and so are those where the lowest reaches the vapour pressure.

    Parameters
    ----------
    surge : Surge
        A result of `rheoduct.surge.simulate`, for one case.
    length_unit, height_unit : (str, float), optional
        The symbols of the units of distance and of height, and their sizes in m, such as
        ``("ft", 0.3048)``. By default a long line is in km.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If the surge is on arrays.

    Examples
    --------
    >>> import rheoduct as rd
    >>> route = rd.Route([0, 900, 2000], [0, 60, 20], rd.Circle(0.3), rating=2e6, wave_speed=1100)
    >>> water, valve = rd.Newtonian(viscosity=1e-3, density=1000), rd.surge.ValveClosure(5)
    >>> result = rd.surge.simulate(rd.Line([route]), water, 0.1, valve, 30, inlet_pressure=12e5)
    >>> rd.plot.surge(result).figure.savefig("envelope.png")
    """
    if not isinstance(surge, Surge):
        raise TypeError(f"surge must be a result of rd.surge.simulate; got {type(surge).__name__}")
    _require_one_case(surge)
    columns = surge.envelope.columns()
    distance, ground = columns["distance"], columns["elevation"]
    along, per_x = length_unit_of(surge.envelope, length_unit)
    up, per_y = checked_unit(height_unit, "height_unit")
    ax, x = axes_or_new(ax), distance / per_x

    def head(pressure: Any) -> Array:
        return np.asarray(ground + (pressure - ATMOSPHERE) / (surge.density * STANDARD_GRAVITY))

    def draw(y: Array, **style: Any) -> None:
        kept = envelope_of(y)
        ax.plot(x[kept], y[kept] / per_y, **style)

    highest, lowest, margin = head(columns["highest"]), head(columns["lowest"]), columns["margin"]
    draw(ground, color=GROUND, linewidth=1.2, label="Terrain")
    draw(
        head(columns["steady"]),
        color="0.15",
        linewidth=0.9,
        linestyle="-.",
        zorder=2.5,
        label="Steady",
    )
    draw(highest, color=BLUE, label="Highest")
    draw(lowest, color=GREEN, label="Lowest")
    kept = np.union1d(envelope_of(highest), envelope_of(lowest))
    ax.fill_between(x[kept], lowest[kept] / per_y, highest[kept] / per_y, color=BLUE, alpha=0.08)
    if np.isfinite(margin).any():
        allowed = head(columns["highest"] + np.where(np.isfinite(margin), margin, np.nan))
        draw(allowed, color=ORANGE, linestyle="--", linewidth=1, label="Rating")
    draw(head(surge.vapour_pressure), color=PINK, linestyle=":", label="Vapour pressure")
    marks = {
        "Above the rating": (margin < 0, highest, ORANGE),
        "The column parts": (surge._boils_at(), lowest, PINK),
    }
    for label, (where, y, colour) in marks.items():
        if where.any():
            style: dict[str, Any] = {
                "linewidth": 6,
                "marker": "o",
                "markersize": 6,
                "markeredgewidth": 0,
            }
            marked = np.where(where, y / per_y, np.nan)
            ax.plot(x, marked, color=colour, label=label, zorder=1.9, **style)

    fill_ground(ax, x, ground / per_y)
    ax.set_xlabel(plain(f"Distance along the pipe, {along}"))
    ax.set_ylabel(plain(f"Elevation and head, {up}"))
    add_grid(ax)
    add_legend(ax, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    return ax


def surge_history(
    surge: Surge | Mapping[str, Surge], *, unit: Unit = ("kPa", 1e3), ax: Axes | None = None
) -> Axes:
    """The absolute pressure at a surge's event against the time.

    Parameters
    ----------
    surge : Surge or dict of Surge
        A result of `rheoduct.surge.simulate` for one case, or several by label.
    unit : (str, float)
        The symbol of the unit of pressure and its size in Pa, such as ``("bar", 1e5)``.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If a surge is on arrays, or was run with ``history=False``.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(2000, rd.Circle(0.3), wave_speed=1100)])
    >>> water, valve = rd.Newtonian(viscosity=1e-3, density=1000), rd.surge.ValveClosure(5)
    >>> result = rd.surge.simulate(line, water, 0.1, valve, 30, inlet_pressure=12e5)
    >>> rd.plot.surge_history(result, unit=("bar", 1e5)).figure.savefig("history.png")
    """
    surges, (symbol, size) = list(series(surge, Surge)), checked_unit(unit)
    for _, each, _ in surges:
        _require_one_case(each)
        if each.time is None:
            raise ValueError("this surge has no history: run it with history=True")
    ax = axes_or_new(ax)
    for name, each, colour in surges:
        time, pressure = np.asarray(each.time), np.asarray(each.pressure)
        kept = envelope_of(pressure)
        ax.plot(time[kept], pressure[kept] / size, color=colour, linewidth=1.2, label=name or None)
    first = surges[0][1]
    allowed = first.highest + float(first.envelope.margin[first._event_point])
    if np.isfinite(allowed):
        ax.axhline(allowed / size, color=ORANGE, linestyle="--", linewidth=1, label="Rating")
    if any(each._boils_at()[each._event_point] for _, each, _ in surges):
        ax.axhline(first.vapour_pressure / size, color=PINK, linestyle=":", label="Vapour pressure")
    place = first.place.partition(" (elements")[0]
    ax.set_xlabel("Time, s")
    ax.set_title(plain(f"At {place}"), loc="left", fontsize="medium")
    ax.set_ylabel(plain(f"Absolute pressure, {symbol}"))
    ax.margins(x=0.01)
    add_grid(ax)
    if ax.get_legend_handles_labels()[0]:
        add_legend(ax)
    return ax


def _require_one_case(surge: Surge) -> None:
    if np.ndim(surge.highest):
        raise ValueError("surge must be for one case, not for an array of them")
