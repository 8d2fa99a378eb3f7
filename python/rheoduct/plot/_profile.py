"""The grade line over the terrain, and a well's equivalent circulating density."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from rheoduct._line import Profile
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array
from rheoduct._support.tables import printable
from rheoduct.plot._axes import (
    PINK,
    Unit,
    add_grid,
    add_legend,
    axes_or_new,
    checked_unit,
    plain,
    series,
)

GROUND, _SOIL, _RATING = "#6b5335", "#e4d9c6", "#1a1a1a"
_MOST_DRAWN, _MOST_MARKED = 4000, 12


def profile(
    profile: Profile | Mapping[str, Profile],
    *,
    length_unit: Unit | None = None,
    height_unit: Unit = ("m", 1.0),
    ax: Axes | None = None,
) -> Axes:
    """The hydraulic grade line over the terrain, and under the head that the rating allows.

    The gap between the grade line and the terrain is the gauge pressure, as a head of the fluid.
    Stretches that run slack are marked on the terrain. Where a rating is exceeded at rest or at
    shut-off, that state's grade line is drawn too.

    Parameters
    ----------
    profile : Profile or dict of Profile
        A `Line.profile` of one operating point, or several of one line by label. The terrain and
        the rating are those of the first.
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
        If a profile is on arrays.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Route([0, 2000, 5000], [0, 80, 20], rd.Circle(0.25), rating=1e6)])
    >>> water = rd.Newtonian(viscosity=1e-3, density=1000)
    >>> rd.plot.profile(line.profile(water, 0.05)).figure.savefig("profile.png")
    """
    profiles = single_cases(profile)
    first = profiles[0][1]
    distance, ground = np.asarray(first.distance), np.asarray(first.elevation)
    along, per_x = length_unit_of(first, length_unit)
    up, per_y = checked_unit(height_unit, "height_unit")
    ax = axes_or_new(ax)

    def draw(x: Array, y: Array, **style: Any) -> None:
        kept = envelope_of(y)
        ax.plot(x[kept] / per_x, y[kept] / per_y, **style)

    draw(distance, ground, color=GROUND, linewidth=1.2, label="Terrain")
    for number, (name, each, colour) in enumerate(profiles):
        x, head, z, is_slack = each._with_ends_of_slack()
        draw(x, head, color=colour, label=name or "Hydraulic grade line")
        if is_slack.any():
            slack = np.where(is_slack, z, np.nan)
            label = "Slack flow" if number == 0 else None
            ax.plot(x / per_x, slack / per_y, color=colour, linewidth=5, alpha=0.35, label=label)

    weight = first.density * STANDARD_GRAVITY
    margin = np.asarray(first.margin)
    allowed = np.asarray(first.head) + np.where(np.isfinite(margin), margin, np.nan) / weight
    if np.isfinite(allowed).any():
        draw(distance, allowed, color=_RATING, linestyle="--", linewidth=1, label="Rating")
    standing = {"At rest": first.margin_at_rest, "At shut-off": first.margin_at_shut_off}
    for (label, margins), colour in zip(standing.items(), ("0.4", PINK), strict=True):
        if np.any(np.asarray(margins) < 0):
            head = allowed - np.asarray(margins) / weight
            draw(distance, head, color=colour, linestyle="-.", linewidth=1, label=label)

    fill_ground(ax, distance / per_x, ground / per_y)
    _mark_pumps(ax, first, per_x, per_y)
    ax.set_xlabel(plain(f"Distance along the pipe, {along}"))
    ax.set_ylabel(plain(f"Elevation and head, {up}"))
    add_grid(ax)
    add_legend(ax, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    return ax


def circulating_density(
    profile: Profile | Mapping[str, Profile],
    *,
    unit: Unit = ("kg/m³", 1.0),
    length_unit: Unit = ("m", 1.0),
    ax: Axes | None = None,
) -> Axes:
    """A well's equivalent circulating density against the vertical depth, up its annulus.

    Parameters
    ----------
    profile : Profile or dict of Profile
        A `Line.profile` of a line that goes down a well and returns, or several by label.
    unit, length_unit : (str, float)
        The symbols of the units of density and depth, and their sizes in kg/m³ and in m, such as
        ``("lb/gal", 119.826)``.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If a profile is on arrays, or no part of it lies below its outlet.

    Examples
    --------
    >>> import rheoduct as rd
    >>> string = rd.Route([0, 1000, 2500], [0, -1000, -1800], rd.Circle(0.1))
    >>> well = rd.Line([string, string.reversed(rd.Annulus(0.127, 0.216))])
    >>> mud = rd.Bingham(yield_stress=8, plastic_viscosity=0.02, density=1200)
    >>> rd.plot.circulating_density(well.profile(mud, 0.02)).figure.savefig("ecd.png")
    """
    profiles = single_cases(profile)
    (symbol, size), (down, per_y) = checked_unit(unit), checked_unit(length_unit, "length_unit")
    if any(np.isnan(each.equivalent_circulating_density).all() for _, each, _ in profiles):
        raise ValueError("a circulating density needs a line that lies below its outlet, as a well")
    ax = axes_or_new(ax)
    for name, each, colour in profiles:
        depth, density = each._up_the_annulus()
        ax.plot(density / size, depth / per_y, color=colour, label=name or "Circulating")
    ax.axvline(profiles[0][1].density / size, color="0.4", linestyle="--", label="The mud at rest")
    ax.set_ylim(ax.get_ylim()[1], 0)
    ax.set_xlabel(plain(f"Equivalent circulating density, {symbol}"))
    ax.set_ylabel(plain(f"Vertical depth, {down}"))
    add_grid(ax)
    add_legend(ax)
    return ax


def length_unit_of(profile: Any, given: Unit | None) -> Unit:
    if given is None:
        return ("km", 1e3) if np.ptp(np.asarray(profile.distance)) >= 3e3 else ("m", 1.0)
    return checked_unit(given, "length_unit")


def fill_ground(ax: Axes, distance: Array, ground: Array) -> None:
    """Down to the foot of the axes, once all else is drawn."""
    bottom, top = ax.get_ylim()
    kept = envelope_of(ground)
    ax.fill_between(distance[kept], bottom, ground[kept], color=_SOIL, zorder=0.6)
    ax.set_ylim(bottom, top)
    ax.margins(x=0.01)


def envelope_of(values: Array) -> NDArray[np.intp]:
    """The points to draw of a long curve: its ends, and the extremes of each short stretch."""
    if len(values) <= _MOST_DRAWN:
        return np.arange(len(values))
    width = 2 * len(values) // _MOST_DRAWN
    starts = np.arange(0, len(values) - width + 1, width)
    stretches = values[: len(starts) * width].reshape(-1, width)
    rest = np.arange(len(starts) * width - 1, len(values))
    extremes = [starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)]
    return np.unique(np.concatenate([[0], *extremes, rest]))


def single_cases(profile: Profile | Mapping[str, Profile]) -> list[tuple[str, Profile, str]]:
    profiles = list(series(profile, Profile))
    if any(np.ndim(each.pressure) != 1 for _, each, _ in profiles):
        raise ValueError("profile must be for one operating point, not for an array of them")
    return profiles


def _mark_pumps(ax: Axes, profile: Profile, per_x: float, per_y: float) -> None:
    """Names each element that raises the head where it stands."""
    head, distance = np.asarray(profile.head), np.asarray(profile.distance)
    lifts = (np.diff(distance) == 0) & (np.diff(head) > 0.03 * np.ptp(head))
    for point in np.flatnonzero(lifts)[:_MOST_MARKED] + 1:
        name = plain(printable(profile.names[profile.element[point]])[:30])
        place = distance[point] / per_x, head[point] / per_y
        ax.annotate(name, place, (3, 3), textcoords="offset points", fontsize="small", color="0.3")
